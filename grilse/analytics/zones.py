"""Stock status: eggs against the limit and the upper reference point."""

import polars as pl

ZONES = ("critical", "cautious", "healthy")
PRECISION = 9
"""Decimals kept in a ratio, so that a river exactly on a reference point is not put below it."""


def percent_of_limit(eggs: pl.Expr) -> pl.Expr:
    """Needs `limit_eggs`. Blank where the limit is blank or zero."""
    limit = pl.col("limit_eggs")
    return pl.when(limit > 0).then(100 * eggs / limit)


def reaches(eggs: pl.Expr, reference: str) -> pl.Expr:
    return pl.when(pl.col(reference) > 0).then((eggs / pl.col(reference)).round(PRECISION) >= 1)


def zone(eggs: pl.Expr) -> pl.Expr:
    """Needs `limit_eggs` and `upper_eggs`. Blank above a limit that has no upper reference."""
    return (
        pl.when(~reaches(eggs, "limit_eggs"))
        .then(pl.lit("critical"))
        .when(~reaches(eggs, "upper_eggs"))
        .then(pl.lit("cautious"))
        .when(reaches(eggs, "upper_eggs"))
        .then(pl.lit("healthy"))
    )


def zone_at_least(eggs: pl.Expr) -> pl.Expr:
    """The zone that a lower bound on eggs guarantees. Blank below the limit: it shows nothing."""
    return (
        pl.when(reaches(eggs, "upper_eggs"))
        .then(pl.lit("healthy"))
        .when(reaches(eggs, "limit_eggs"))
        .then(pl.lit("cautious"))
    )
