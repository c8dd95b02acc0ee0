"""Tables too long to be worth printing whole. The workbook keeps every row."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from grilse.reports.edition import Edition
from grilse.reports.model import Table, Value
from grilse.reports.paper.facts import Row

_LONGEST_SERIES = 25
_YEARS_PRINTED = 15


def excerpt(table: Table, rows: Sequence[Sequence[Value]], t: Edition) -> list[Table]:
    """The table to print and, if that has fewer rows, the whole one for the workbook."""
    if len(rows) == len(table.rows):
        return [table] if rows else []
    note = t("The workbook that comes with this document has the full list.")
    return _pair(replace(table, rows=rows), table, note)


def latest_years(
    tabulate: Callable[[list[Row]], Table], rows: list[Row], t: Edition
) -> list[Table]:
    """The same for a supporting series. The assessment itself is always printed whole."""
    years = sorted({row["year"] for row in rows})
    if len(years) <= _LONGEST_SERIES:
        return [tabulate(rows)]
    latest = [row for row in rows if row["year"] >= years[-_YEARS_PRINTED]]
    note = t("Earlier years are in the workbook that comes with this document.")
    return _pair(tabulate(latest), tabulate(rows), note)


def _pair(printed: Table, whole: Table, note: str) -> list[Table]:
    return [
        replace(printed, notes=[note, *printed.notes]),
        replace(whole, key=f"all-{whole.key}", printed=False),
    ]
