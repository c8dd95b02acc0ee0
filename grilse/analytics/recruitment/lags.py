"""Tying a year's fish to the years in which their parents spawned, by smolt age."""

import polars as pl

from grilse.analytics.scoped import narrowest

YEARS_BEYOND_SMOLT_AGE = {"smolt": 1, "small": 2, "large": 3}
"""Eggs hatch the spring after spawning. Small salmon spend one winter at sea, large ones two."""


def age_shares(smolt_ages: pl.DataFrame, rivers: pl.DataFrame) -> pl.DataFrame:
    """Each river's smolt ages, with `proportion` rescaled to undo rounding and `ages` counted."""
    share = pl.col("proportion")
    return (
        narrowest(smolt_ages, rivers)
        .filter(share > 0)
        .sort("river", "age")
        .select("river", "age", share / share.sum().over("river"), ages=pl.len().over("river"))
    )


def lag(stage: str) -> pl.Expr:
    """Years from the parents' spawning to this stage, for each `age`."""
    return pl.col("age") + YEARS_BEYOND_SMOLT_AGE[stage]


def lagged(
    series: pl.DataFrame, columns: list[str], ages: pl.DataFrame, stage: str
) -> pl.DataFrame:
    """The weighted sum of each column over the parent years of each year's fish.

    `missing_share` is the share of those fish whose parent year has no value, and so adds none.
    """
    return (
        series.select("river", "year", *columns)
        .drop_nulls()
        .join(ages, on="river", maintain_order="left_right")
        .group_by("river", year=pl.col("year") + lag(stage))
        .agg(
            (pl.col(columns) * pl.col("proportion")).sum(),
            missing_share=pl.when(pl.len() == pl.first("ages"))
            .then(0.0)
            .otherwise(1 - pl.sum("proportion")),
        )
    )


def parents(spawners: pl.DataFrame, size: str, ages: pl.DataFrame) -> pl.DataFrame:
    """Lagged spawners of one size, in the years for which every parent year is known."""
    whole = lagged(spawners, [f"spawners_{size}"], ages, size).filter(pl.col("missing_share") == 0)
    return whole.select("river", "year", pl.col(f"spawners_{size}").alias(f"parents_{size}"))
