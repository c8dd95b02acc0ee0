"""A season's water temperatures and levels at each site."""

import polars as pl

from grilse.analytics.result_table import Source
from grilse.analytics.scoped import with_parameters


def environment_summary(source: Source) -> pl.DataFrame:
    """A day with no mean temperature takes the midpoint of its lowest and highest."""
    days = (
        source["environment"]
        .join(source["sites"].select("site", "river"), on="site")
        .with_columns(year=pl.col("date").dt.year().cast(pl.Int64))
    )
    days = with_parameters(days, source, "warm_water_c")
    readings = ("water_temp_c", "water_temp_min_c", "water_temp_max_c")
    mean = pl.coalesce(readings[0], (pl.col(readings[1]) + pl.col(readings[2])) / 2)
    highest, level = pl.max_horizontal(readings), pl.col("water_level_cm")
    warm_days = (highest > pl.col("warm_water_c")).sum().cast(pl.Int64)
    return (
        days.group_by("site", "year", "river")
        .agg(
            pl.first("warm_water_c"),
            first_day=pl.min("date"),
            last_day=pl.max("date"),
            temperature_days=highest.count().cast(pl.Int64),
            mean_temp_c=mean.mean(),
            min_temp_c=pl.min_horizontal(readings).min(),
            max_temp_c=highest.max(),
            warm_days=pl.when(highest.count() > 0).then(warm_days),
            level_days=level.count().cast(pl.Int64),
            mean_level_cm=level.mean(),
            min_level_cm=level.min(),
            max_level_cm=level.max(),
        )
        .sort("site", "year")
    )
