"""Refusing options that could apply to no file."""

import codecs
from collections.abc import Iterable

from grilse.errors import UsageError
from grilse.ingest.reading.assembly.constants import (
    CONSTANT_STAND_INS,
    SHEET_NAME,
    constant_value,
    unusable_constant,
)
from grilse.ingest.reading.vocabulary.columns import IGNORE, names_in, stand_ins
from grilse.ingest.reading.vocabulary.words import nearest
from grilse.schemas.declaration import Column
from grilse.schemas.tables import TABLES
from grilse.settings.files import ReadOptions


def check_options(options: ReadOptions) -> None:
    """Raises `UsageError` for an unknown table, column or encoding, or an unusable constant."""
    if options.table and options.table not in TABLES:
        raise _unknown("--table", "table", options.table, TABLES)
    tables = [TABLES[options.table]] if options.table else list(TABLES.values())
    what = f"column of {options.table}" if options.table else "column"

    columns: dict[str, list[Column]] = {}
    for table in tables if options.set else ():
        standing_in = (
            CONSTANT_STAND_INS[name] for name in stand_ins(table) if name in CONSTANT_STAND_INS
        )
        for column in (*standing_in, *table.stored):
            columns.setdefault(column.name, []).append(column)
    for name, value in options.set.items():
        if name not in columns:
            raise _unknown("--set", what, name, columns)
        text = str(value)
        if SHEET_NAME not in text and all(
            constant_value(column, text) is None for column in dict.fromkeys(columns[name])
        ):
            raise unusable_constant(
                max(columns[name], key=lambda column: column in CONSTANT_STAND_INS.values()), text
            )

    if options.table == "daily_counts":
        tables.append(TABLES["environment"])
    names = {IGNORE, *(name for table in tables for name in names_in(table))}
    for name in options.map.values():
        if name not in names:
            raise _unknown("--map", what, name, names)

    if options.encoding:
        try:
            codecs.lookup(options.encoding)
            "".encode(options.encoding)
        except (LookupError, ValueError):
            raise UsageError(
                f"--encoding: {options.encoding!r} is not a text encoding. Try utf-8 or cp1252."
            ) from None


def _unknown(option: str, what: str, name: str, known: Iterable[str]) -> UsageError:
    near = nearest(name, sorted(known))
    advice = f"Did you mean {near}?" if near else "The manual lists the tables and their columns."
    return UsageError(f"{option}: there is no {what} named {name!r}. {advice}")
