"""Daily counts as arrays with a row a season and a column a day, for the projection to work on.

Each season is described only by itself and by the earlier seasons at its site, and each day only
by that day and those before it. So one set of arrays serves today's status and any replay of it.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl

from grilse.analytics.arrays import Floats, Indices, Mask
from grilse.analytics.counts.calendar import COUNTED
from grilse.schemas.tables.counts import SALMON

DAYS = 366
HISTORY = 15
"""The most earlier seasons that a season is compared with."""
FEWEST_DAYS = 20
FEWEST_FISH = 20
"""A season with fewer days or fish than these is a stub, and no guide to later ones."""
PARTIAL_DAY = 0.5
"""The share of a `partial` day that is taken as counted."""
PACE_HALF_LIFE_DAYS = 2
STEADYING_SHARE = 0.02
"""Estimates of missed fish start from a usual season, given the weight of this much of a run."""
SITES_AT_ONCE = 100


def day_number(day: pl.Expr) -> pl.Expr:
    """The column of a date: 1 March is 60 and 31 December is 365 in every year."""
    return day.dt.ordinal_day().cast(pl.Int64) - day.dt.is_leap_year().cast(pl.Int64)


def date_of(year: pl.Expr, number: pl.Expr) -> pl.Expr:
    return pl.date(year, 3, 1) + pl.duration(days=number - 60)


def salmon_days(daily_counts: pl.DataFrame) -> pl.DataFrame:
    """Each recorded day with its `salmon` of all sizes, which is null if they were not counted."""
    return daily_counts.select(
        "site",
        "date",
        "status",
        "small",
        "large",
        year=pl.col("date").dt.year().cast(pl.Int64),
        salmon=pl.when(COUNTED).then(pl.sum_horizontal(SALMON)),
    )


@dataclass(frozen=True)
class Seasons:
    keys: pl.DataFrame
    """The `site` and `year` of each row, sorted, and whether it was declared `partial`."""
    daily: Floats
    """Salmon counted; zero on a day that was not."""
    effort: Floats
    """The share of each day that was counted."""
    opened: Indices
    """The first day with a record, even one that says the site was out."""

    @classmethod
    def of(cls, days: pl.DataFrame, annual_counts: pl.DataFrame) -> "Seasons":
        """From `salmon_days`."""
        partial = annual_counts.select("site", "year", partial=pl.col("quality") == "partial")
        keys = (
            days.group_by("site", "year")
            .agg(opened=day_number(pl.col("date").min()))
            .join(partial, on=["site", "year"], how="left")
            .with_columns(pl.col("partial").fill_null(False))
            .sort("site", "year")
        )
        cells = (
            days.drop_nulls("salmon")
            .join(keys.select("site", "year").with_row_index("row"), on=["site", "year"])
            .select(
                "row",
                "salmon",
                day=day_number(pl.col("date")),
                effort=pl.when(pl.col("status") == "partial").then(PARTIAL_DAY).otherwise(1.0),
            )
        )
        daily, effort = np.zeros((2, len(keys), DAYS))
        place = cells["row"].to_numpy(), cells["day"].to_numpy()
        daily[place] = cells["salmon"].to_numpy()
        effort[place] = cells["effort"].to_numpy()
        return cls(keys.drop("opened"), daily, effort, keys["opened"].to_numpy())

    @cached_property
    def years(self) -> Indices:
        return self.keys["year"].to_numpy()

    @cached_property
    def counted(self) -> Floats:
        """The count to each day."""
        return self.daily.cumsum(axis=1)

    @cached_property
    def days_counted(self) -> Indices:
        return (self.effort > 0).sum(axis=1)

    @cached_property
    def last_counted(self) -> Indices:
        """On each day, the latest day counted so far, or -1."""
        return np.maximum.accumulate(np.where(self.effort > 0, np.arange(DAYS), -1), axis=1)

    @cached_property
    def history(self) -> Indices:
        """For each season, the rows of the earlier seasons that can guide it."""
        guides = (self.days_counted >= FEWEST_DAYS) & (self.counted[:, -1] >= FEWEST_FISH)
        return self.earlier(guides & ~self.keys["partial"].to_numpy())

    @cached_property
    def history_size(self) -> Indices:
        return (self.history >= 0).sum(axis=1)

    def earlier(self, eligible: Mask) -> Indices:
        """Rows of the latest eligible seasons before each at its site, newest first, then -1."""
        rows = np.append(np.flatnonzero(eligible), -1)
        before: Indices = np.cumsum(eligible) - eligible
        candidates = rows[np.maximum(before[:, None] - 1 - np.arange(HISTORY), -1)]
        site = self.keys["site"].rle_id().to_numpy()
        return np.where((candidates >= 0) & (site[candidates] == site[:, None]), candidates, -1)

    def mean_share(self, history: Indices) -> Floats:
        """The mean share of the season's count that had passed by each day in these seasons."""
        shares = np.vstack([self.counted / np.maximum(self.counted[:, -1:], 1), np.zeros(DAYS)])
        total = np.zeros((len(history), DAYS))
        for rows in history.T:
            total += shares[rows]
        return total / np.maximum((history >= 0).sum(axis=1, keepdims=True), 1)

    @cached_property
    def usual_share(self) -> Floats:
        """The share of the run usually passed by each day; zero with no earlier season."""
        return np.maximum.accumulate(self.mean_share(self.history).clip(0, 1), axis=1)

    @cached_property
    def usual_daily_share(self) -> Floats:
        return np.diff(self.usual_share, axis=1, prepend=0)

    @cached_property
    def usual_total(self) -> Floats:
        """The geometric mean count of the earlier seasons."""
        logs = np.log(np.maximum(self.counted[self.history, -1], 1)) * (self.history >= 0)
        return np.exp(logs.sum(axis=1) / np.maximum(self.history_size, 1))

    @cached_property
    def _unwatched(self) -> Floats:
        """The share of each day that was lost between the season's first record and last count."""
        day = np.arange(DAYS)
        open_ = (day >= self.opened[:, None]) & (day <= self.last_counted[:, -1:])
        return open_ * (1 - self.effort)

    @cached_property
    def share_lost(self) -> Floats:
        """The share of a usual run that fell on those lost days, up to each day."""
        return (self.usual_daily_share * self._unwatched).cumsum(axis=1)

    @cached_property
    def missed(self) -> Floats:
        """Salmon estimated to have passed uncounted by each day.

        Lost days get their usual share of a run of the size that the counted days suggest.
        """
        watched = (self.usual_daily_share * self.effort).cumsum(axis=1)
        steadied = np.maximum(self.counted, 0) + STEADYING_SHARE * self.usual_total[:, None]
        return self.share_lost * steadied / (watched + STEADYING_SHARE)

    @cached_property
    def passed(self) -> Floats:
        """Salmon counted or missed by each day."""
        return np.maximum(self.counted, 0) + self.missed

    @cached_property
    def pace(self) -> Floats:
        """Salmon a day over the last few days: the latest weigh most, and outages are skipped."""
        keep = 0.5 ** (1 / PACE_HALF_LIFE_DAYS)
        days = np.stack([self.daily.T, 1 - self._unwatched.T], axis=1) * (1 - keep)
        days[0, 1] += keep
        for day in range(1, DAYS):
            days[day] += keep * days[day - 1]
        return np.maximum(days[:, 0] / np.maximum(days[:, 1], 1e-9), 0).T


def in_batches(daily_counts: pl.DataFrame, annual_counts: pl.DataFrame) -> Iterator[Seasons]:
    """The seasons of a few sites at a time, to bound memory. No data gives one empty batch."""
    rows = daily_counts.select("site").with_row_index().group_by("site").agg("index")["index"]
    for first in range(0, max(len(rows), 1), SITES_AT_ONCE):
        batch = rows.slice(first, SITES_AT_ONCE).explode().drop_nulls()
        yield Seasons.of(salmon_days(daily_counts[batch]), annual_counts)
