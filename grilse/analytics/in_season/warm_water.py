"""The warm-water flag: so many days in a row above a temperature, up to the latest reading."""

from datetime import date

import polars as pl

from grilse.analytics.in_season.today import with_river
from grilse.analytics.result_table import Source


def warm_water(source: Source, day: date) -> pl.DataFrame:
    """One row a site with a reading this season. Stale readings leave the flag blank."""
    when = pl.col("date")
    readings = (
        source["environment"]
        .filter(when.is_between(date(day.year, 1, 1), day))
        .select(
            "site",
            "date",
            year=pl.lit(day.year, pl.Int64),
            temperature=pl.coalesce("water_temp_c", "water_temp_max_c", "water_temp_min_c"),
        )
        .drop_nulls("temperature")
    )
    readings = with_river(readings, source, "warm_water_c", "warm_water_days", "silent_days")
    unbroken = (when.max() - when).dt.total_days() == pl.int_range(pl.len())
    warm = unbroken & (pl.col("temperature") > pl.col("warm_water_c"))
    fresh = (pl.lit(day) - pl.col("water_temp_date")).dt.total_days() < pl.col("silent_days")
    return (
        readings.sort("date", descending=True)
        .group_by("site")
        .agg(
            pl.col("warm_water_c", "warm_water_days", "silent_days").first(),
            water_temp_c=pl.col("temperature").first(),
            water_temp_date=when.first(),
            warm_days=warm.cast(pl.Int64).cum_min().sum(),
        )
        .select(
            "site",
            "water_temp_c",
            "water_temp_date",
            "warm_days",
            "warm_water_c",
            warm_water=pl.when(fresh).then(pl.col("warm_days") >= pl.col("warm_water_days")),
        )
    )
