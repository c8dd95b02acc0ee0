"""Messages as Polars expressions, so that a million bad rows are worded in one pass."""

import polars as pl


def say(template: str, *parts: pl.Expr | str) -> pl.Expr:
    """Fill each `{}` from a column or expression. A blank cell never blanks the message."""
    cells = (pl.col(part) if isinstance(part, str) else part for part in parts)
    return pl.format(template, *(cell.cast(pl.String).fill_null("(blank)") for cell in cells))


def as_typed(number: pl.Expr) -> pl.Expr:
    """A number as one would type it in a cell: `56.3`, `240`."""
    return number.cast(pl.Float64).round(6).cast(pl.String).str.strip_suffix(".0")


def figure(number: pl.Expr | str, decimals: int = 1) -> pl.Expr:
    """A number for a sentence: `12,480`, `0.6`."""
    number = pl.col(number) if isinstance(number, str) else number
    text = as_typed(number.cast(pl.Float64).round(decimals))
    whole = text.str.extract(r"^(-?\d+)")
    grouped = whole.str.reverse().str.replace_all(r"(\d{3})\B", "${1},").str.reverse()
    return grouped + text.str.replace(r"^-?\d+", "")


def counted(number: pl.Expr, noun: str) -> pl.Expr:
    """`1 day`, `12 days`."""
    return figure(number) + pl.when(number == 1).then(pl.lit(f" {noun}")).otherwise(
        pl.lit(f" {noun}s")
    )


def span(first: pl.Expr, last: pl.Expr) -> pl.Expr:
    """`1974 to 1993`, or one value where the two are the same."""
    return pl.when(first == last).then(say("{}", first)).otherwise(say("{} to {}", first, last))
