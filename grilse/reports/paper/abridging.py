"""Tables too long to be worth printing whole. The workbook keeps every row."""

from collections.abc import Sequence
from dataclasses import replace

from grilse.reports.edition import Edition
from grilse.reports.model import Table, Value

_LONGEST_SERIES = 25
_YEARS_PRINTED = 15


def abridged(table: Table, rows: Sequence[Sequence[Value]], note: str) -> list[Table]:
    """The table to print and, if it has fewer rows, the whole one for the workbook."""
    if len(rows) == len(table.rows):
        return [table] if rows else []
    whole = replace(table, key=f"all-{table.key}", printed=False)
    return [replace(table, rows=rows, notes=[note, *table.notes]), whole]


def excerpt(table: Table, rows: Sequence[Sequence[Value]], t: Edition) -> list[Table]:
    return abridged(table, rows, t("The workbook that comes with this document has the full list."))


def latest_years(table: Table, t: Edition) -> list[Table]:
    """For a supporting series. The assessment itself is always printed whole."""
    rows = table.rows[-_YEARS_PRINTED:] if len(table.rows) > _LONGEST_SERIES else table.rows
    return abridged(
        table, rows, t("Earlier years are in the workbook that comes with this document.")
    )
