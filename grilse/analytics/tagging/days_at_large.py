"""Days between tagging and recapture (Res. Doc. 2000/044, Table 3)."""

import polars as pl

from grilse.analytics.result_table import Source


def days_at_large(source: Source) -> pl.DataFrame:
    """By year of release: all recoveries, those of each size, and those of each station."""
    days = pl.col("days")
    tags = source["tag_recoveries"].with_columns(
        year=pl.col("released").dt.year().cast(pl.Int64),
        days=(pl.col("recaptured") - pl.col("released")).dt.total_days(),
    )
    groups = {"all": pl.lit("all"), "size": pl.col("size"), "station": pl.col("station")}
    return (
        pl.concat(tags.with_columns(grouping=pl.lit(by), group=of) for by, of in groups.items())
        .drop_nulls("group")
        .filter(days >= 0)
        .group_by("river", "year", "grouping", "group")
        .agg(
            n=pl.len().cast(pl.Int64),
            mean_days=days.mean(),
            median_days=days.median(),
            min_days=days.min(),
            max_days=days.max(),
        )
        .sort("river", "year", "grouping", "group")
    )
