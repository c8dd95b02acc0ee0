"""Parameters and named periods."""

from collections.abc import Iterator

import polars as pl

from grilse.schemas.breach import Breach
from grilse.schemas.finding import Rule
from grilse.schemas.parameters import PARAMETERS
from grilse.schemas.parameters.declaration import Parameter
from grilse.schemas.rules.salmon.file import File
from grilse.schemas.rules.salmon.units import SLIPS
from grilse.schemas.rules.salmon.wording import say

OUT_OF_RANGE = Rule(
    "parameter-out-of-range",
    "error",
    "A parameter's value is outside the range that the list of parameters gives it, or is a "
    "fraction where a whole number is needed.",
    "Correct the value, in the unit that the list of parameters gives.",
)
WITHOUT_VALUE = Rule(
    "parameter-without-value",
    "error",
    "A parameter has neither a value nor both ends of a range.",
    "Give `value`, or both `low` and `high`, or all three. Delete the row to use the default.",
)
HALF_A_RANGE = Rule(
    "parameter-half-range",
    "warning",
    "A parameter has a value and only one end of a range.",
    "Give both `low` and `high`, or neither.",
)
OUTSIDE_OWN_RANGE = Rule(
    "value-outside-low-high",
    "error",
    "A parameter's `value` is not between its own `low` and `high`.",
    "Correct the value or widen the range.",
)
UNREADABLE_YEARS = Rule(
    "excluded-years-unreadable",
    "error",
    "`exclude_years` is not a list of four-digit years.",
    "Write each year in full, separated by spaces or semicolons: `1987; 1990`.",
)
YEAR_NOT_IN_PERIOD = Rule(
    "excluded-year-outside-period",
    "warning",
    "`exclude_years` names a year that is not in the period, so it leaves nothing out.",
    "Correct the year, or remove it.",
)
RULES = (
    OUT_OF_RANGE,
    WITHOUT_VALUE,
    HALF_A_RANGE,
    OUTSIDE_OWN_RANGE,
    UNREADABLE_YEARS,
    YEAR_NOT_IN_PERIOD,
)

_FIGURES = ("value", "low", "high")


def check_parameters(file: File) -> Iterator[Breach]:
    value, low, high = map(pl.col, _FIGURES)
    name = pl.col("parameter")
    minimum, maximum, whole = (
        name.replace_strict(
            {key: float(getattr(parameter, field)) for key, parameter in PARAMETERS.items()},
            default=None,
            return_dtype=pl.Float64,
        )
        for field in ("minimum", "maximum", "whole")
    )
    impossible = {
        column: ~pl.col(column).is_between(minimum, maximum)
        | ((whole == 1) & (pl.col(column) % 1 != 0))
        for column in _FIGURES
    }
    for column, wrong in impossible.items():
        for key in file.rows.filter(wrong)["parameter"].unique(maintain_order=True):
            yield from _flag_impossible(file, column, wrong & (name == key), PARAMETERS[key])
    yield from file.flag(
        WITHOUT_VALUE,
        "value",
        value.is_null() & (low.is_null() | high.is_null()),
        "The row gives neither a value nor both `low` and `high`.",
    )
    for missing, given in (("low", "high"), ("high", "low")):
        yield from file.flag(
            HALF_A_RANGE,
            missing,
            value.is_not_null() & pl.col(missing).is_null() & pl.col(given).is_not_null(),
            f"The range has `{given}` but no `{missing}`.",
        )
    reported = pl.any_horizontal(*impossible.values(), low > high).fill_null(False)
    yield from file.flag(
        OUTSIDE_OWN_RANGE,
        "value",
        ((value < low) | (value > high)) & ~reported,
        say("The value of {} is not between its `low` and `high`.", "parameter"),
    )


def _flag_impossible(
    file: File, column: str, wrong: pl.Expr, parameter: Parameter
) -> Iterator[Breach]:
    if slip := SLIPS.get(parameter.unit):
        slipped = slip.explains(pl.col(column), parameter.minimum, parameter.maximum)
        yield from slip.flag(file, column, wrong & slipped)
        wrong &= ~slipped
    kind = "a whole number " if parameter.whole else ""
    yield from file.flag(
        OUT_OF_RANGE,
        column,
        wrong,
        f"{parameter.name} must be {kind}from {parameter.minimum:,.10g} to "
        f"{parameter.maximum:,.10g} ({parameter.unit}).",
    )


def check_periods(file: File) -> Iterator[Breach]:
    text = pl.col("exclude_years")
    readable = text.str.contains(r"^[\s;,]*([0-9]{4}([\s;,]+|$))*$")
    yield from file.flag(
        UNREADABLE_YEARS,
        "exclude_years",
        ~readable,
        say("'{}' is not a list of four-digit years.", text),
    )
    years = text.str.extract_all(r"[0-9]{4}").cast(pl.List(pl.Int64))
    first, last = pl.col("from_year"), pl.col("to_year")
    yield from file.flag(
        YEAR_NOT_IN_PERIOD,
        "exclude_years",
        readable & (first <= last) & ((years.list.min() < first) | (years.list.max() > last)),
        say("'{}' names a year outside the period, {} to {}.", text, first, last),
    )
