"""The record as it could have been known on a date."""

from datetime import date

import polars as pl


def observed_by(table: str, frame: pl.DataFrame, day: date) -> pl.DataFrame:
    """Drop rows observed after `day`. A figure for a whole season is known on 31 December."""
    last_season = day.year if (day.month, day.day) == (12, 31) else day.year - 1
    if table == "tag_recoveries":
        return frame.filter(pl.col("recaptured") <= day)
    if table == "biology":
        return frame.filter(_biology_known(day.year, last_season))
    if "date" in frame.columns and "year" in frame.columns:
        return frame.filter(pl.coalesce(pl.col("date") <= day, pl.col("year") <= last_season))
    if "date" in frame.columns:
        return frame.filter(pl.col("date") <= day)
    if "year" in frame.columns:
        return frame.filter(pl.col("year") <= last_season)
    return frame


def _biology_known(season: int, last_season: int) -> pl.Expr:
    """A row has no date of measurement, so its first season stands for one.

    A row with no end and no sample is a standing assumption, and holds from the day its first
    season opens. Any other row is known once its first season is over.
    """
    first = pl.col("from_year").fill_null(0)
    standing = pl.col("to_year").is_null() & pl.col("sample_size").is_null()
    return first <= pl.when(standing).then(season).otherwise(last_season)
