"""Seasons as they could have been assessed when they ended.

A count with missed days is raised by the run timing of all the site's complete seasons, later ones
too. A forecast may use nothing later than itself, so for forecasts such a count is raised again by
the timing of earlier seasons alone.
"""

import datetime

import polars as pl

from grilse.analytics.counts.seasons import season_counts
from grilse.analytics.flags import flags
from grilse.analytics.recruitment.recruits import recruits_of
from grilse.analytics.result_table import Source
from grilse.schemas.sizes import SIZES

_SEASONS_AT_ONCE = 400
"""Each brings a copy of its site's earlier days, so this bounds the memory used."""


class _Record(dict[str, pl.DataFrame]):
    date: datetime.date | None = None


def forecast_seasons(source: Source) -> pl.DataFrame:
    seasons = source["assessment"].with_columns(
        hindsight=(pl.col("timing_last_year") > pl.col("year")).fill_null(False)
    )
    raised = seasons.filter("hindsight").select("site", "year", "river")
    if raised.is_empty():
        return source["recruits"]
    counts = pl.concat(_recount(some, source) for some in raised.iter_slices(_SEASONS_AT_ONCE))
    now = source["season_counts"].select("site", "year", pl.col("^(small|large)_adjusted$"))
    seasons = seasons.join(counts.join(now, on=["site", "year"]), on=["site", "year"], how="left")
    for size in SIZES:
        counted = pl.col("hindsight") & pl.col(f"adopted_{size}").is_null()
        change = pl.col(f"{size}_then") - pl.col(f"{size}_adjusted")
        seasons = seasons.with_columns(
            pl.when(counted).then((pl.col(name) + change).clip(0)).otherwise(name).alias(name)
            for name in (f"returns_{size}", f"spawners_{size}")
        )
    return recruits_of(seasons, source).with_columns(
        flags(pl.col("flags"), raised_without_hindsight=pl.col("hindsight"))
    )


def _recount(raised: pl.DataFrame, source: Source) -> pl.DataFrame:
    """Count each season at a copy of its site that has no later days."""
    copies = raised.with_columns(copy=pl.int_range(pl.len()).cast(pl.String))
    days = (
        source["daily_counts"]
        .filter(pl.col("site").is_in(raised["site"].implode()))
        .join(copies.select("site", "year", "copy"), on="site")
        .filter(pl.col("date").dt.year() <= pl.col("year"))
        .with_columns(site="copy")
    )
    record = _Record(
        daily_counts=days.select(source["daily_counts"].columns),
        annual_counts=source["annual_counts"].clear(),
        sites=copies.select("river", site="copy"),
        parameters=source["parameters"],
        rivers=source["rivers"],
    )
    counts = season_counts(record).select(
        "year", copy="site", small_then="small_adjusted", large_then="large_adjusted"
    )
    return copies.join(counts, on=["copy", "year"]).drop("copy", "river")
