"""From one section to its drafts: one for each title, year across the columns, and size."""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import date

from grilse.ingest.reading.assembly.draft import Draft
from grilse.ingest.reading.assembly.drafting import Drafter
from grilse.ingest.reading.assembly.routing import (
    routes,
)
from grilse.ingest.reading.assembly.row_totals import check_row_totals
from grilse.ingest.reading.assembly.spans import wanted_spans
from grilse.ingest.reading.assembly.split_records import check_times_of_day, without_repeated_effort
from grilse.ingest.reading.assembly.total_rows import check_total_rows
from grilse.ingest.reading.assembly.typed_cells import type_fields
from grilse.ingest.reading.layout.fields import Fields, assign_fields
from grilse.ingest.reading.layout.labels import Field, Period
from grilse.ingest.reading.layout.ragged import check_widths
from grilse.ingest.reading.layout.recognition import Fit
from grilse.ingest.reading.layout.rows import sort_rows
from grilse.ingest.reading.layout.sections import Section
from grilse.ingest.reading.layout.unread_columns import report_unread_columns
from grilse.ingest.reading.log import Log
from grilse.ingest.reading.vocabulary.columns import OPEN_COUNTS, measures
from grilse.schemas.rules.reading import (
    MISSING_COLUMN,
)
from grilse.settings.files import ReadOptions


@dataclass(frozen=True)
class Assembled:
    drafts: list[Draft]
    had_records: bool


def assemble(section: Section, fit: Fit, options: ReadOptions, today: date, log: Log) -> Assembled:
    fields = assign_fields(section, fit, log)
    rows = sort_rows(section, fields, log)
    rows = replace(rows, records=check_widths(section, fields, rows.records, log))
    had_records = rows.records.height > 0
    misnamed = report_unread_columns(section, fields, rows.records, log)
    spans, rows = wanted_spans(rows, fields, options, log)

    typed = type_fields(rows.records, fields, section.grid, options, today, log)
    breaks = [*section.repeats, *(start for start, _ in rows.contexts[1:])]
    check_total_rows(typed, rows.totals, breaks, fields, log)
    if rows.records.is_empty():
        return Assembled([], had_records)
    check_row_totals(typed.cells, fields, log)
    if not misnamed:
        _check_substance(section, fit, fields, log)
    check_times_of_day(typed.cells, fields, log)
    cells = without_repeated_effort(typed.cells, fields, log)

    drafter = Drafter(section, fields, options, today, log, misnamed)
    drafts = []
    for within, constants in spans:
        part = cells if within is None else cells.filter(within)
        for period, counts in _by_period(fields).items():
            opens = [each for each in counts if each.name in OPEN_COUNTS]
            for route in routes(part, fields, opens, constants, drafter.header_row, log):
                drafts.append(drafter.draft(route, counts, period, constants))
    return Assembled(drafts, had_records)


def _by_period(fields: Fields) -> dict[Period, list[Field]]:
    """The counts under each year or month across the columns, or all of them under one."""
    by_period: dict[Period, list[Field]] = defaultdict(list)
    only = next((each.period for each in fields.counts if any(each.period)), (None, None))
    for each in fields.counts:
        if each.name != "total" or ("total" in fields.table and not fields.wide):
            by_period[each.period if fields.wide else only].append(each)
    return by_period or {only: []}


def _check_substance(section: Section, fit: Fit, fields: Fields, log: Log) -> None:
    """A table of counts with no count in it must not pass for loaded."""
    table = fields.table
    wanted = [column.name for column in table.stored if column.name in measures(table)]
    only_status = fields.named("status") and len(fields.read) == len(fit.labels)
    if not wanted or table.rows == "listed" or "name" in table or fields.counts or only_status:
        return
    log.find(
        MISSING_COLUMN,
        f"This looks like {table.name}, but it has none of {', '.join(wanted[:5])}.",
        section.header_rows[-1:],
        column=wanted[0],
        remedy='Use the headers of a blank form, or give --table or --map "HEADER=COLUMN". '
        "Counts must be daily, not cumulative.",
    )
