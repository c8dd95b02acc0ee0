"""The record in force, arranged once for the rules that judge a figure against the rest."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import polars as pl

from grilse.schemas.breach import Breach
from grilse.schemas.declaration import BLOCK, Tables
from grilse.schemas.finding import Rule
from grilse.schemas.rules.salmon.batches import look_up
from grilse.schemas.rules.salmon.file import breaches
from grilse.schemas.tables.counts import SALMON

COUNTED = pl.any_horizontal(pl.col(SALMON).is_not_null())


@dataclass(frozen=True)
class History:
    tables: Tables

    @cached_property
    def days(self) -> pl.DataFrame:
        """Daily counts in order of site and date, with numbers in place of text for speed.

        `at` is the row's place in `daily_counts`. `place` numbers the sites and `season` the
        site-years, both in rising order.
        """
        daily = self.tables["daily_counts"]
        numbers = pl.int_range(self._sites.len(), dtype=pl.Int32, eager=True)
        days = daily.select(
            BLOCK,
            "date",
            *SALMON,
            at=pl.int_range(pl.len(), dtype=pl.UInt32),
            place=look_up(daily["site"], self._sites, numbers),
            estimated=pl.col("status") == "estimated",
        )
        order = days["place"].cast(pl.Int64) * 2**23 + days["date"].to_physical()
        if not order.is_sorted():
            days = days.rechunk()[order.arg_sort()]
        year = pl.col("date").dt.year()
        return days.with_columns(season=pl.col("place") * 10_000 + year)

    @cached_property
    def seasons(self) -> pl.DataFrame:
        """A row a site and year with counts: its totals, its counted `days`, and its last row."""
        return (
            self.days.lazy()
            .filter(COUNTED)
            .group_by("season")
            .agg(
                pl.col("place").first(),
                pl.col("at", BLOCK).last(),
                pl.col("date").last().alias("last_day"),
                pl.col(SALMON).sum(),
                pl.col(SALMON).count().name.suffix("_days"),
                days=pl.len(),
                best_day=pl.sum_horizontal(SALMON).max(),
            )
            .with_columns(
                *(pl.when(pl.col(f"{size}_days") > 0).then(size).alias(size) for size in SALMON),
                site=pl.lit(self._sites).gather("place"),
                year=(pl.col("season") % 10_000).cast(pl.Int64),
                total=pl.sum_horizontal(SALMON),
            )
            .sort("season")
            .collect()
        )

    @cached_property
    def _sites(self) -> pl.Series:
        return self.tables["daily_counts"]["site"].rle().struct["value"].unique(maintain_order=True)

    def counts_by_size(self) -> Iterator[tuple[str, pl.DataFrame]]:
        """For each size class that was counted, its counted days, with the figure as `count`."""
        for size in SALMON:
            if self.days[size].count():
                days = self.days.select("at", "place", "season", "date", "estimated", count=size)
                yield size, days.drop_nulls("count")

    def flag_days(
        self,
        rule: Rule,
        column: str | None,
        offending: pl.DataFrame,
        message: pl.Expr,
        suggestion: pl.Expr | None = None,
    ) -> list[Breach]:
        """The breach made by the daily rows that `offending` names by `at`."""
        if offending.is_empty():
            return []
        rows = self.tables["daily_counts"][offending["at"]]
        rows = rows.with_columns(offending.drop(rows.columns, strict=False))
        return breaches(rule, "daily_counts", column, rows, message, suggestion)


@dataclass(frozen=True)
class RecordCheck:
    rules: tuple[Rule, ...]
    run: Callable[[History], Iterator[Breach]]
    subjects: tuple[str, ...]
    """The tables whose rows it can flag. With none of them, it has nothing to do."""
    context: tuple[str, ...] = ()
    """The other tables that it reads."""

    @property
    def inputs(self) -> frozenset[str]:
        return frozenset((*self.subjects, *self.context))
