"""Accounting for each column that has values and is not read."""

from typing import Any

import polars as pl

from grilse.ingest.reading.layout.fields import Fields
from grilse.ingest.reading.layout.labels import DERIVED, Label, is_count
from grilse.ingest.reading.layout.recognition import DAY_FIELDS
from grilse.ingest.reading.layout.sections import Section
from grilse.ingest.reading.log import Log, column_letter, quoted
from grilse.ingest.reading.vocabulary.columns import (
    OPEN_COUNTS,
    match,
    names_in,
    resembled,
    sized_counts,
)
from grilse.ingest.reading.vocabulary.heading import heading
from grilse.ingest.reading.vocabulary.words import NOT_ADULT_SALMON, nearest
from grilse.schemas.declaration import ROW
from grilse.schemas.rules.reading import MISNAMED_COLUMN, UNKNOWN_COLUMN
from grilse.schemas.tables import TABLES

_SAYS_NOTHING_NEW = ({"weekday"}, {"week"})
_CHANGES_THE_ROWS = ("status", "quality", "size", "species", "location", "from_year", "to_year")


def report_unread_columns(
    section: Section, fields: Fields, records: pl.DataFrame, log: Log
) -> set[str]:
    """Returns the columns that a misnamed one was probably meant to be."""
    labels = {label.position: label for label in section.fit.labels} if section.fit else {}
    accounted = fields.explained | {each.position for each in fields.read}
    misnamed = set()
    for name in section.body.columns[1:]:
        position = int(name[1:])
        if position in accounted:
            continue
        texts = records[name].drop_nulls()
        if label := labels.get(position):
            misnamed.add(_report_named(label, texts, section, fields, log))
        elif len(texts):
            log.find(
                UNKNOWN_COLUMN,
                f"Column {column_letter(position)} has values but no header. It is not loaded.",
                records[ROW].filter(records[name].is_not_null()),
                column=column_letter(position),
                position=position,
                value=texts[0],
                fingerprint="no header",
            )
    return misnamed - {""}


def _report_named(
    label: Label, texts: pl.Series, section: Section, fields: Fields, log: Log
) -> str:
    table, said, shown = fields.table, heading(label.text), quoted(label.text)
    counts_salmon = bool(sized_counts(table)) and bool(fields.counts)
    is_derived = said.unit == "%" or (
        said.terms & DERIVED
        and (fields.wide or said.terms - DERIVED <= {"total", *names_in(table)})
    )
    if (counts_salmon and is_derived) or (said.terms in _SAYS_NOTHING_NEW and fields.named("date")):
        log.skipped(f"{shown} is worked out from other columns, and is not loaded.")
        return ""

    present = {each.name for each in fields.read}
    present |= {"date", *DAY_FIELDS} if present & DAY_FIELDS else set()
    meant = resembled(table, said)
    place: dict[str, Any] = {"column": label.text, "position": label.position, "value": label.text}
    header_row = section.header_rows[-1:]
    if said.terms == {"direction"} and texts.str.contains(r"(?i)^(?:down|d$|aval)").any():
        log.find(
            MISNAMED_COLUMN,
            f"{shown} shows fish going downstream, which would load as fish going up.",
            header_row,
            remedy="Give upstream counts only, or the net count for a counter.",
            **place,
        )
        return ""
    if meant and meant not in present and _would_be_missed(meant, label, texts, fields):
        log.find(
            MISNAMED_COLUMN,
            f"{shown} is not a column of {table.name}, and the file has no {meant}. Is it {meant}?",
            header_row,
            suggestion=meant,
            remedy=f'Rename it {meant}, or give --map "{label.text}={meant}". If it is something '
            f'else, give --map "{label.text}=ignore".',
            **place,
        )
        return meant

    message = f"{shown} is not a column of {table.name}, and is not loaded."
    absent = [column.name for column in table.columns if column.name not in present]
    suggestion = meant if meant in absent else nearest(label.text, absent, 0.7)
    if table.name == "daily_counts" and (water := match(TABLES["environment"], said)):
        suggestion = water.column if water.column.startswith("water") else suggestion
    if fields.wide:
        message, suggestion = f"{shown} belongs to no one year, and is not loaded.", None
    if suggestion:
        place["remedy"] = (
            f'If it is {suggestion}, rename it or give --map "{label.text}={suggestion}". '
            "If it is not wanted, accept."
        )
    log.find(UNKNOWN_COLUMN, message, header_row, suggestion=suggestion, **place)
    return ""


def _would_be_missed(meant: str, label: Label, texts: pl.Series, fields: Fields) -> bool:
    table, said = fields.table, heading(label.text)
    if texts.is_empty() or said.year or said.month or meant == "total":
        return False
    is_slip = len(said.terms) <= len(heading(meant).terms) or not said.terms & heading(meant).terms
    if not is_count(table, meant):
        required = meant in table and table[meant].required
        return required or (meant in _CHANGES_THE_ROWS and is_slip)
    if texts.head(200).str.contains(r"^[-(]?\d").mean() < 0.5:  # type: ignore[operator]
        return False
    if meant in OPEN_COUNTS or (meant.startswith("unsized") and not is_slip):
        return not fields.counts
    return not (
        said.terms & NOT_ADULT_SALMON and meant in sized_counts(table) and fields.counts
    ) and (is_slip or meant not in NOT_ADULT_SALMON)
