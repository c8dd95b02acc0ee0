"""Figures entered in another unit than their column's."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import polars as pl

from grilse.schemas.breach import Breach
from grilse.schemas.finding import Rule
from grilse.schemas.rules.salmon.file import File
from grilse.schemas.rules.salmon.wording import as_typed
from grilse.schemas.tables import TABLES

MILLIMETRES = Rule(
    "length-in-millimetres",
    "error",
    "A length is impossible in centimetres, and would be a salmon's in millimetres.",
    "Divide by 10 to give centimetres.",
)
GRAMS = Rule(
    "weight-in-grams",
    "error",
    "A weight is impossible in kilograms, and would be a salmon's in grams.",
    "Divide by 1,000 to give kilograms.",
)
PERCENT = Rule(
    "percent-for-proportion",
    "error",
    "A proportion is well above 1, and would be possible as a percentage.",
    "Divide by 100: 78% is 0.78.",
)
FAHRENHEIT = Rule(
    "temperature-in-fahrenheit",
    "error",
    "A water temperature is impossible in Celsius, and would be possible in Fahrenheit.",
    "Convert to Celsius: subtract 32, then divide by 1.8.",
)
RULES = (MILLIMETRES, GRAMS, PERCENT, FAHRENHEIT)


@dataclass(frozen=True)
class Slip:
    rule: Rule
    message: str
    convert: Callable[[pl.Expr], pl.Expr]
    least: float = 0
    """Below this a value is more likely a near miss in the right unit."""

    def explains(self, value: pl.Expr, minimum: float, maximum: float) -> pl.Expr:
        """Too high as it stands, and within range once converted."""
        too_high = (value > maximum) & (value >= self.least)
        return too_high & self.convert(value).is_between(minimum, maximum)

    def flag(self, file: File, column: str, when: pl.Expr) -> list[Breach]:
        meant = as_typed(self.convert(pl.col(column)))
        return file.flag(self.rule, column, when, self.message, meant)


SLIPS = {
    "cm": Slip(
        MILLIMETRES,
        "The length looks like millimetres; centimetres are expected.",
        lambda length: length / 10,
    ),
    "kg": Slip(
        GRAMS,
        "The weight looks like grams; kilograms are expected.",
        lambda weight: weight / 1000,
        least=100,
    ),
    "proportion": Slip(
        PERCENT,
        "The value looks like a percentage; a proportion from 0 to 1 is expected.",
        lambda share: share / 100,
        least=2,
    ),
    "°C": Slip(
        FAHRENHEIT,
        "The temperature looks like Fahrenheit; Celsius is expected.",
        lambda degrees: ((degrees - 32) / 1.8).round(1),
    ),
}
"""By the unit that a column or parameter declares."""


def check_units(file: File) -> Iterator[Breach]:
    for column in TABLES[file.table].stored:
        slip = SLIPS.get(column.unit)
        if slip is None or column.minimum is None or column.maximum is None:
            continue
        if slip.rule is MILLIMETRES and "length" not in column.name:
            continue
        slipped = slip.explains(pl.col(column.name), column.minimum, column.maximum)
        if slip.rule is FAHRENHEIT:
            # Near freezing, a reading in Fahrenheit is within the range for Celsius.
            slipped |= (slipped.mean() > 0.5) & pl.col(column.name).is_between(32, column.maximum)
        yield from slip.flag(file, column.name, slipped)
