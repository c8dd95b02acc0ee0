"""From one section to its drafts: one for each title, year across the columns, and size."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date

import polars as pl

from grilse.ingest.reading.assembly.constants import Constants
from grilse.ingest.reading.assembly.dating import Calendar
from grilse.ingest.reading.assembly.draft import UNREADABLE, WRITTEN, Draft
from grilse.ingest.reading.assembly.routing import (
    Route,
    has_column_for,
    report_other_species,
    routes,
    titled_species,
)
from grilse.ingest.reading.assembly.row_totals import check_row_totals
from grilse.ingest.reading.assembly.split_records import check_times_of_day, without_repeated_effort
from grilse.ingest.reading.assembly.total_rows import check_total_rows
from grilse.ingest.reading.assembly.typed_cells import mark_of, type_fields, value_of
from grilse.ingest.reading.layout.fields import Fields, assign_fields
from grilse.ingest.reading.layout.labels import Field
from grilse.ingest.reading.layout.ragged import check_widths
from grilse.ingest.reading.layout.recognition import DAY_FIELDS, Fit
from grilse.ingest.reading.layout.rows import Rows, sort_rows
from grilse.ingest.reading.layout.sections import Section
from grilse.ingest.reading.layout.unread_columns import report_unread_columns
from grilse.ingest.reading.log import Log, quoted
from grilse.ingest.reading.vocabulary.columns import OPEN_COUNTS, measures, sized_counts, stand_ins
from grilse.schemas.declaration import ROW
from grilse.schemas.rules.reading import (
    MARKED_NUMBER,
    MISSING_COLUMN,
)
from grilse.settings.files import ReadOptions

_PARTIAL_COLUMNS = ("status", "quality")


@dataclass(frozen=True)
class Assembled:
    drafts: list[Draft]
    had_records: bool


def assemble(section: Section, fit: Fit, options: ReadOptions, today: date, log: Log) -> Assembled:
    fields = assign_fields(section, fit, log)
    rows = sort_rows(section, fields, log)
    records = check_widths(section, fields, rows.records, log)
    misnamed = report_unread_columns(section, fields, records, log)
    assembly = _Assembly(section, fields, options, today, log, misnamed)
    return Assembled(assembly.drafts(Rows(records, rows.totals, rows.contexts)), records.height > 0)


@dataclass
class _Assembly:
    section: Section
    fields: Fields
    options: ReadOptions
    today: date
    log: Log
    reported: set[str]
    """Missing columns that already have a finding."""

    @property
    def header_row(self) -> int:
        return self.section.header_rows[-1]

    def drafts(self, rows: Rows) -> list[Draft]:
        fields, log = self.fields, self.log
        spans, records, totals = self._wanted_spans(rows)
        typed = type_fields(records, fields, self.section.grid, self.options, self.today, log)
        breaks = [*self.section.repeats, *(start for start, _ in rows.contexts[1:])]
        check_total_rows(typed, totals, breaks, fields, log)
        if records.is_empty():
            return []
        check_row_totals(typed.cells, fields, log)
        self._check_substance()
        check_times_of_day(typed.cells, fields, log)
        cells = without_repeated_effort(typed.cells, fields, log)
        by_period: dict[tuple[int | None, int | None], list[Field]] = defaultdict(list)
        only = next((each.period for each in fields.counts if any(each.period)), (None, None))
        for each in fields.counts:
            if each.name != "total" or ("total" in fields.table and not fields.wide):
                by_period[each.period if fields.wide else only].append(each)
        drafts = []
        for within, constants in spans:
            part = cells if within is None else cells.filter(within)
            for period, counts in (by_period or {only: []}).items():
                opens = [each for each in counts if each.name in OPEN_COUNTS]
                for route in routes(part, fields, opens, constants, self.header_row, log):
                    drafts.append(self._draft(route, counts, period, constants))
        return drafts

    def _wanted_spans(
        self, rows: Rows
    ) -> tuple[list[tuple[pl.Expr | None, Constants]], pl.DataFrame, pl.DataFrame]:
        """The runs of rows under each title, less those that are cumulative or of other fish."""
        table, records, totals = self.fields.table, rows.records, rows.totals
        spans = []
        ends = [start for start, _ in rows.contexts[1:]] + [2**31]
        for (start, context), end in zip(rows.contexts, ends, strict=True):
            within = pl.col(ROW).is_between(start, end - 1) if len(rows.contexts) > 1 else None
            numbers = (records if within is None else records.filter(within))[ROW]
            constants = Constants(table, self.options.set, context, numbers, self.log)
            species = titled_species(self.fields, context, constants)
            says_daily = any("daily" in each.heading.said for each in self.fields.counts)
            if context.value("form") == "cumulative" and sized_counts(table) and not says_daily:
                title = quoted(context.statements["form"].title)
                why = f"Counts under {title} are cumulative, and are not loaded."
                self.log.skipped(why, numbers)
            elif species and not has_column_for(self.fields, species):
                said = context.statements.get("species")
                where = f"under {quoted(said.title)}" if said else f"of {species}"
                if len(numbers):
                    report_other_species(species, where, numbers, table, self.log)
            else:
                spans += [(within, constants)] if len(numbers) else []
                continue
            outside = pl.lit(False) if within is None else ~within
            self.log.skipped("Totals of rows that are not loaded.", totals.filter(~outside)[ROW])
            records, totals = records.filter(outside), totals.filter(outside)
        return spans, records, totals

    def _draft(
        self,
        route: Route,
        counts: list[Field],
        period: tuple[int | None, int | None],
        constants: Constants,
    ) -> Draft:
        fields, table, cells = self.fields, self.fields.table, route.cells
        columns: dict[str, pl.Expr | pl.Series] = {}
        positions: dict[str, tuple[int, ...]] = {}
        others = [each for each in fields.read if each not in fields.counts and each.name in table]
        for each in (*others, *counts):
            name = route.columns.get(each, each.name)
            if not name:
                continue
            positions[name], columns[name] = (each.position,), value_of(each)
            if each in counts:
                columns[WRITTEN + name] = pl.col(each.cells).is_not_null()
            if each in counts and not route.readable:
                columns[name], columns[UNREADABLE + name] = pl.lit(None, pl.Float64), pl.lit(True)
            elif (mark := mark_of(cells, "unreadable", each)) is not None:
                columns[UNREADABLE + name] = mark
            if each not in counts and (constant := constants.option(name)) is not None:
                self.log.interpreted(
                    f"The file has its own {name}, so --set fills only its blanks."
                )
                columns[name] = (
                    pl.when(pl.col(each.cells).is_null())
                    .then(pl.lit(constant))
                    .otherwise(value_of(each))
                )

        written = (
            pl.any_horizontal(pl.col(each.cells).is_not_null() for each in counts)
            if fields.wide
            else pl.lit(True)
        )
        calendar = Calendar(
            cells, fields, constants, period, written, self.header_row, self.today, self.log
        )
        for each in fields.times:
            if each.name in DAY_FIELDS or each.name not in ("year", "month"):
                name = each.name if each.name in table else "date"
                dated = calendar.dated(each)
                positions[name], columns[name] = dated.positions, dated.dates
                if dated.unreadable is not None:
                    columns[UNREADABLE + name] = dated.unreadable

        frame = cells.with_columns(**columns).select(ROW, *columns)
        draft = Draft(
            table, self.section.grid.sheet, self.header_row, positions, frame, fields.wide
        )
        self._add_years(draft, period[0], constants)
        self._add_constants(draft, constants)
        self._mark_partial(draft, cells, counts)
        return draft

    def _add_years(self, draft: Draft, across: int | None, constants: Constants) -> None:
        table, frame = draft.table, draft.frame
        start = self.fields.named("from_year")
        if start and start.rank == 0 and "to_year" in table and "to_year" not in frame:
            self.log.interpreted(f"Each row is in force for its {quoted(start.label.text)} alone.")
            draft.frame, draft.positions["to_year"] = (
                frame.with_columns(to_year="from_year"),
                (start.position,),
            )
        if "year" not in table:
            return
        if across and "year" not in frame:
            draft.frame, draft.positions["year"] = (
                frame.with_columns(year=pl.lit(across, pl.Int64)),
                (),
            )
        elif "date" in frame and ("year" in frame or constants.option("year") is None):
            year = pl.col("date").dt.year().cast(pl.Int64)
            doubtful = [
                pl.col(name) for name in (UNREADABLE + "date", UNREADABLE + "year") if name in frame
            ]
            if "year" in frame:
                year = pl.col("year").fill_null(year)
            elif frame["date"].has_nulls() and (constant := constants.value("year")):
                year = year.fill_null(constant)
            draft.positions.setdefault("year", draft.positions["date"])
            unreadable = pl.any_horizontal(False, *doubtful) & year.is_null()
            draft.frame = frame.with_columns(
                year.alias("year"), unreadable.alias(UNREADABLE + "year")
            )

    def _add_constants(self, draft: Draft, constants: Constants) -> None:
        table = draft.table
        for column in table.columns:
            if column.name in draft.positions:
                continue
            # A title's "small salmon" does not make every row of a table with sizes small.
            titled = column.required or column.name == "river"
            value = (
                constants.value(column.name) if titled or column.name in self.options.set else None
            )
            if value is not None:
                draft.frame = draft.frame.with_columns(
                    pl.lit(value, column.dtype).alias(column.name)
                )
                draft.positions[column.name] = ()
            elif column.required:
                draft.frame = draft.frame.with_columns(pl.lit(True).alias(UNREADABLE + column.name))
                self._report_missing(column.name)
        usable = {*table.schema, *stand_ins(table)}
        if "size" not in table and not any(each.name in OPEN_COUNTS for each in self.fields.counts):
            usable.discard("size")
        for name in sorted(self.options.set.keys() - usable):
            self.log.skipped(f"--set {name} does not apply to these columns of {table.name}.")

    def _report_missing(self, name: str) -> None:
        if name not in self.reported:
            self.reported.add(name)
            constant = (
                "" if name == "date" else f"--set {name}=VALUE if it is the same for every row, or "
            )
            self.log.find(
                MISSING_COLUMN,
                f"This looks like {self.fields.table.name}, but it has no {name} column.",
                [self.header_row],
                column=name,
                remedy=f'Add the column, or give {constant}--map "HEADER={name}".',
            )

    def _check_substance(self) -> None:
        """A table of counts with no count in it must not pass for loaded."""
        table, fields = self.fields.table, self.fields
        wanted = [column.name for column in table.stored if column.name in measures(table)]
        if (
            not wanted
            or table.rows == "listed"
            or "name" in table
            or self.reported
            or fields.counts
        ):
            return
        if not (
            fields.named("status")
            and len(fields.read) == len(self.section.fit.labels if self.section.fit else ())
        ):
            self.log.find(
                MISSING_COLUMN,
                f"This looks like {table.name}, but it has none of {', '.join(wanted[:5])}.",
                [self.header_row],
                column=wanted[0],
                remedy='Use the headers of a blank form, or give --table or --map "HEADER=COLUMN". '
                "Counts must be daily, not cumulative.",
            )

    def _mark_partial(self, draft: Draft, cells: pl.DataFrame, counts: list[Field]) -> None:
        name = next((name for name in _PARTIAL_COLUMNS if name in draft.table), None)
        for each in counts:
            if (mark := mark_of(cells, "partial", each)) is None:
                continue
            partial = cells.select(mark).to_series()
            if name is None:
                message = pl.format("“{}” is in brackets, as a partial count is.", each.cells)
                found = cells.filter(partial).select(ROW, value=pl.col(each.cells), message=message)
                self.log.find_cells(MARKED_NUMBER, found, each.name, each.position)
                continue
            self.log.interpreted(
                f"A count in brackets makes the {name} partial.", cells[ROW].filter(partial)
            )
            stated = pl.col(name) if name in draft.frame else pl.lit(None, pl.String)
            unremarkable = stated.is_null() | (stated == draft.table[name].default)
            draft.frame = draft.frame.with_columns(
                pl.when(partial & unremarkable)
                .then(pl.lit("partial"))
                .otherwise(stated)
                .alias(name)
            )
            draft.positions.setdefault(name, ())
