"""Seasons as they could have been assessed when they ended.

An assessment judges and raises a count by the run timing of all the site's complete seasons, later
ones too. A forecast may use nothing later than itself, so for forecasts each count is judged and
raised again by earlier seasons alone.
"""

import polars as pl

from grilse.analytics.assessment import assessment
from grilse.analytics.counts.seasons import season_counts
from grilse.analytics.flags import flags
from grilse.analytics.recruitment.recruits import recruits_of
from grilse.analytics.result_table import Source

_SEASON = ["river", "year"]


class _Recounted:
    """A record whose `season_counts` owe nothing to later seasons."""

    def __init__(self, source: Source) -> None:
        self.date, self.today = source.date, source.today
        self._source = source
        self._counts = season_counts(source, hindsight=False)

    def __getitem__(self, name: str) -> pl.DataFrame:
        return self._counts if name == "season_counts" else self._source[name]


def forecast_seasons(source: Source) -> pl.DataFrame:
    now = source["recruits"]
    if source["daily_counts"].is_empty():
        return now
    fish = ("returns_small", "spawners_large")
    differs = pl.any_horizontal(
        (pl.col(name).fill_null(-1) - pl.col(f"{name}_now").fill_null(-1)).abs() > 1e-6
        for name in fish
    )
    return (
        recruits_of(assessment(_Recounted(source)), source)
        .join(now.select(*_SEASON, *fish), on=_SEASON, how="left", suffix="_now")
        .with_columns(flags(pl.col("flags"), raised_without_hindsight=differs))
        .sort(_SEASON)
    )
