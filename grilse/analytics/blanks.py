"""Arithmetic in which a blank means "not recorded", and never becomes a zero."""

import polars as pl


def recorded_sum(column: str) -> pl.Expr:
    """The sum down a column, which stays blank when nothing was recorded."""
    return pl.when(pl.col(column).count() > 0).then(pl.col(column).sum()).alias(column)


def any_recorded(*columns: str) -> pl.Expr:
    return pl.any_horizontal(pl.col(columns).is_not_null())


def recorded_total(*columns: str) -> pl.Expr:
    """The sum across columns, which stays blank when nothing was recorded."""
    return pl.when(any_recorded(*columns)).then(pl.sum_horizontal(columns))


def percent_change(value: str, base: str) -> pl.Expr:
    """Blank unless the base is above zero."""
    return pl.when(pl.col(base) > 0).then(100 * (pl.col(value) / pl.col(base) - 1))
