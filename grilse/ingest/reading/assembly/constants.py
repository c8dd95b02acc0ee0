"""Values that hold for many rows: those given with `--set`, and those that a title states."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any

import polars as pl

from grilse.errors import UsageError
from grilse.ingest.reading.assembly.typed_cells import month_number
from grilse.ingest.reading.log import Log, quoted
from grilse.ingest.reading.values.dates import read_dates
from grilse.ingest.reading.values.numbers import Notation, read_numbers
from grilse.ingest.reading.values.source import Source
from grilse.ingest.reading.vocabulary.choices import QUALIFIERS, choice
from grilse.ingest.reading.vocabulary.columns import is_numeric
from grilse.ingest.reading.vocabulary.titles import Context
from grilse.schemas.declaration import Column, Table
from grilse.schemas.rules.reading import ASSUMED_MEANING, CONTRADICTED_OPTION
from grilse.schemas.tables.columns import YEAR

SHEET_NAME = "{sheet}"
"""As a constant, stands for the name of each sheet."""

_MONTH = Column("month", "integer", "")
CONSTANT_STAND_INS = {**QUALIFIERS, "year": YEAR, "month": _MONTH}


def constant_value(column: Column, text: str) -> Any:
    """The typed value, or None if the text is not one."""
    text = text.strip()
    if column is _MONTH:
        return month_number(text)
    if column.kind == "choice":
        try:
            return choice(column, text)
        except KeyError:
            return None
    source = Source(
        column.name,
        pl.Series([1], dtype=pl.UInt32),
        pl.Series([text or None], dtype=pl.String),
        None,
        Log(),
    )
    if is_numeric(column):
        value = read_numbers(source, column, Notation("point")).values[0]
        is_year = column.name.endswith("year")
        return None if is_year and value and not YEAR.minimum <= value <= YEAR.maximum else value
    if column.kind == "date":
        (days,) = read_dates([source], "ymd", date.max, stored=False)
        return days.dates[0] if days.yearless is None and text[:4].isdigit() else None
    return text or None


def unusable_constant(column: Column, text: object) -> UsageError:
    expected = {
        "choice": f"one of {', '.join(column.choices)}",
        "date": "a date such as 1999-07-20",
        "integer": "a year such as 1999" if column.name.endswith("year") else "a whole number",
        "number": "a number",
    }
    wanted = "a month" if column is _MONTH else expected.get(column.kind, "some text")
    return UsageError(f"--set {column.name}={text}: the value must be {wanted}.")


@dataclass
class Constants:
    """For the rows under one title. Each is reported when it is first used."""

    table: Table
    options: Mapping[str, str | int]
    context: Context
    rows: pl.Series
    log: Log
    _values: dict[str, Any] = field(default_factory=dict)

    def option(self, name: str) -> Any:
        """The value given with `--set`, or None."""
        if name not in self.options:
            return None
        text = str(self.options[name]).replace(SHEET_NAME, self.log.sheet or "")
        return constant_value(self._column(name), text)

    def value(self, name: str) -> Any:
        """The option's value, else the title's, else None."""
        if name not in self._values:
            self._values[name] = self._settled(name)
        return self._values[name]

    def _column(self, name: str) -> Column:
        return self.table[name] if name in self.table else CONSTANT_STAND_INS[name]

    def _settled(self, name: str) -> Any:
        given, said = self.option(name), self.context.statements.get(name)
        stated = constant_value(self._column(name), said.value) if said else None
        if given is not None:
            # A site may be named in the title and coded in the option, so those are not compared.
            comparable = self._column(name).kind in ("choice", "integer")
            if (
                said
                and comparable
                and stated not in (None, given)
                and (said.explicit or name == "size")
            ):
                message = (
                    f"--set gives {name} as {given}, but the rows are under {quoted(said.title)}."
                )
                self.log.find(
                    CONTRADICTED_OPTION, message, self.rows, column=name, value=str(given)
                )
            self.log.interpreted(f"{name} is {given}, as --set gives.")
            return given
        if said is None or stated is None:
            return None
        message = f"{name} was taken to be {stated}, from {quoted(said.title)}."
        if said.explicit:
            self.log.interpreted(message, self.rows)
        else:
            remedy = f"Accept if that is right, or give --set {name}={stated}."
            self.log.find(ASSUMED_MEANING, message, self.rows, column=name, remedy=remedy)
        return stated
