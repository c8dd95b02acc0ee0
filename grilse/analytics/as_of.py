"""The record as it could have been known on a date."""

from datetime import date

import polars as pl


def observed_by(table: str, frame: pl.DataFrame, day: date) -> pl.DataFrame:
    """Drop rows observed after `day`. A figure for a whole season is known on 31 December."""
    last_season = day.year if (day.month, day.day) == (12, 31) else day.year - 1
    if table == "tag_recoveries":
        return frame.filter(pl.col("recaptured") <= day)
    if table == "biology":
        return frame.filter(pl.col("from_year").fill_null(0) <= last_season)
    if "date" in frame.columns and "year" in frame.columns:
        return frame.filter(pl.coalesce(pl.col("date") <= day, pl.col("year") <= last_season))
    if "date" in frame.columns:
        return frame.filter(pl.col("date") <= day)
    if "year" in frame.columns:
        return frame.filter(pl.col("year") <= last_season)
    return frame
