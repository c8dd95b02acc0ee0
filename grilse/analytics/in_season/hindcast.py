"""How the projection would have done in past seasons, beside the textbook projection.

The textbook projection divides the count to date by the mean share of the run that had passed by
that date in the last 15 seasons.
"""

from dataclasses import dataclass

import numpy as np
import polars as pl

from grilse.analytics.arrays import Floats, Indices
from grilse.analytics.in_season.projection import Replays, project
from grilse.analytics.in_season.seasons import Seasons, date_of, in_batches
from grilse.analytics.in_season.today import Current, current_seasons
from grilse.analytics.result_table import Source

STAGES = (0.25, 0.5, 0.75)
"""Seasons are replayed on the days when these shares of the run had usually passed."""
TEST_DAYS = 30
TEST_FISH = 100
TEST_HISTORY = 8
"""A season is tested if it has this many days and fish, and this many such seasons before it."""
OVER = 0.95
"""A site's latest season may still be running until this share of the run has usually passed."""


@dataclass(frozen=True)
class Trials:
    """Seasons to replay, each with a day and the textbook's share of the run by that day."""

    rows: Indices
    days: Indices
    stages: Floats
    shares: Floats

    @classmethod
    def of(
        cls, seasons: Seasons, this_year: int | None, stages: tuple[float, ...] = STAGES
    ) -> "Trials":
        """Seasons before `this_year`, if it is known, are over however early they stopped."""
        sound = (seasons.days_counted >= TEST_DAYS) & (seasons.counted[:, -1] >= TEST_FISH)
        sound &= ~seasons.keys["partial"].to_numpy()
        history = seasons.earlier(sound)
        latest = seasons.keys["site"].is_last_distinct().to_numpy()
        reached = seasons.usual_share[np.arange(len(sound)), seasons.last_counted[:, -1]]
        running = latest & (reached < OVER) & (seasons.years >= (this_year or 0))
        rows = np.flatnonzero(sound & ~running & ((history >= 0).sum(axis=1) >= TEST_HISTORY))
        share = seasons.mean_share(history[rows])
        days = np.column_stack([(share >= stage).argmax(axis=1) for stage in stages])
        return cls(
            rows.repeat(len(stages)),
            days.ravel(),
            np.tile(stages, len(rows)),
            np.take_along_axis(share, days, axis=1).ravel(),
        )


def replay(seasons: Seasons, rows: Indices, days: Indices, shares: Floats) -> pl.DataFrame:
    """Both projections of past seasons on the given days, and how far each was from the count."""
    projection = project(Replays.of(seasons, rows, days))
    final = pl.col("final_count")

    def error(column: str) -> pl.Expr:
        return (pl.col(column).clip(1) / final).log().abs()

    return (
        seasons.keys[rows]
        .select(
            "site",
            "year",
            day=days,
            share=shares,
            count_to_date=seasons.counted[rows, days],
            final_count=seasons.counted[rows, -1],
            projected=projection.quantile(0.5),
            projected_p10=projection.quantile(0.1),
            projected_p90=projection.quantile(0.9),
        )
        .with_columns(
            date=date_of(pl.col("year"), pl.col("day")),
            textbook=pl.when(pl.col("share") > 0).then(
                pl.col("count_to_date").clip(1) / pl.col("share")
            ),
        )
        .with_columns(
            error=error("projected"),
            textbook_error=error("textbook"),
            covered=final.is_between("projected_p10", "projected_p90"),
        )
    )


def hindcast(source: Source) -> pl.DataFrame:
    replayed = []
    for seasons in in_batches(source["daily_counts"], source["annual_counts"]):
        trials = Trials.of(seasons, source.date.year if source.date else None)
        frame = replay(seasons, trials.rows, trials.days, trials.shares)
        replayed.append(frame.with_columns(stage=trials.stages))
    return pl.concat(replayed).sort("site", "year", "stage")


_SCORES = (
    pl.col("error").mean(),
    pl.col("textbook_error").mean(),
    pl.col("covered").mean().alias("coverage"),
)


def hindcast_skill(source: Source) -> pl.DataFrame:
    """Mean errors by site and stage. A blank site or stage stands for all of them."""
    replayed = source["hindcast"]
    seasons = pl.struct("site", "year").n_unique().cast(pl.Int64).alias("seasons")
    levels = [
        replayed.group_by(site_=site, stage_=stage).agg(seasons, *_SCORES)
        for site in (pl.lit(None, pl.String), pl.col("site"))
        for stage in (pl.lit(None, pl.Float64), pl.col("stage"))
    ]
    textbook = pl.col("textbook_error")
    return (
        pl.concat(levels)
        .rename({"site_": "site", "stage_": "stage"})
        .filter(pl.col("seasons") > 0)
        .with_columns(error_ratio=pl.when(textbook > 0).then(pl.col("error") / textbook))
        .sort("site", "stage")
    )


def skill_at_date(source: Source) -> pl.DataFrame:
    """Each projected site's recent seasons, replayed on the day that this one has reached."""
    replayed = pl.concat(map(_replay_history, current_seasons(source)))
    return (
        replayed.group_by("site")
        .agg(
            *_SCORES,
            seasons=pl.len().cast(pl.Int64),
            seasons_covered=pl.col("covered").sum().cast(pl.Int64),
        )
        .sort("site")
    )


def _replay_history(current: Current) -> pl.DataFrame:
    current = current.projectable()
    seasons = current.seasons
    history = seasons.history[current.rows]
    days = np.broadcast_to(current.last_counted[:, None], history.shape)
    needed = current.sites["projection_seasons"].to_numpy()[:, None]
    fair = (history >= 0) & (seasons.history_size[history] >= needed)
    fair &= seasons.last_counted[history, days] >= 0
    rows, days = history[fair], days[fair]
    return replay(seasons, rows, days, seasons.usual_share[rows, days])
