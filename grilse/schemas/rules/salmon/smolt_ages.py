"""Shares of smolts by age, which must sum to one."""

from collections.abc import Iterator

import polars as pl

from grilse.schemas.breach import Breach
from grilse.schemas.finding import Rule
from grilse.schemas.rules.salmon.file import File, breaches
from grilse.schemas.rules.salmon.history import History, RecordCheck
from grilse.schemas.rules.salmon.wording import figure, say

_ROUNDING = 0.02

DO_NOT_SUM = Rule(
    "proportions-do-not-sum",
    "error",
    f"A scope's shares of smolt ages do not sum to 1, allowing {_ROUNDING} for rounding.",
    "Correct the shares, and give all of a scope's ages in one file.",
)
SPLIT = Rule(
    "smolt-ages-split",
    "warning",
    "A scope's smolt ages come from several files, and together do not sum to 1.",
    "Keep all of the scope's ages in one file, and remove them from the others.",
)
RULES = (DO_NOT_SUM,)

_OFF = (pl.col("sum") - 1).abs().round(9) > _ROUNDING


def check_shares(file: File) -> Iterator[Breach]:
    share = file.in_range("proportion")
    sums = (
        file.rows.unique(["scope", "age", "proportion"])
        .group_by("scope")
        .agg(
            sum=share.sum(),
            # A share that is blank, impossible or given twice has a finding of its own.
            clear=share.is_not_null().all() & pl.col("age").is_unique().all(),
        )
        .filter("clear", _OFF)
    )
    message = say("The shares for {} sum to {}, not 1.", "scope", figure("sum", 3))
    yield from breaches(
        DO_NOT_SUM, file.table, "proportion", file.rows.join(sums, on="scope"), message
    )


def check_merged_shares(history: History) -> Iterator[Breach]:
    ages = history.tables["smolt_ages"].with_columns(sum=pl.col("proportion").sum().over("scope"))
    message = say("Over all files, the shares for {} sum to {}, not 1.", "scope", figure("sum", 3))
    yield from breaches(SPLIT, "smolt_ages", "proportion", ages.filter(_OFF), message)


CHECKS = (RecordCheck((SPLIT,), check_merged_shares, ("smolt_ages",)),)
