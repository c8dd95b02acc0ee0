"""One draft from typed cells: its own columns, then its dates, years and constants."""

from dataclasses import dataclass
from datetime import date

import polars as pl

from grilse.ingest.reading.assembly.constants import SHEET_NAME, Constants
from grilse.ingest.reading.assembly.dating import Calendar
from grilse.ingest.reading.assembly.draft import UNREADABLE, WRITTEN, Draft
from grilse.ingest.reading.assembly.routing import (
    Route,
)
from grilse.ingest.reading.assembly.typed_cells import mark_of, value_of
from grilse.ingest.reading.layout.fields import Fields
from grilse.ingest.reading.layout.labels import Field, Period
from grilse.ingest.reading.layout.sections import Section
from grilse.ingest.reading.log import Log, quoted
from grilse.ingest.reading.vocabulary.columns import OPEN_COUNTS, stand_ins
from grilse.schemas.declaration import ROW
from grilse.schemas.rules.reading import (
    MARKED_NUMBER,
    MISSING_COLUMN,
)
from grilse.settings.files import ReadOptions

_PARTIAL_COLUMNS = ("status", "quality")


@dataclass
class Drafter:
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

    def draft(
        self,
        route: Route,
        counts: list[Field],
        period: Period,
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
            pl.any_horizontal(False, *(pl.col(each.cells).is_not_null() for each in counts))
            if fields.wide
            else pl.lit(True)
        )
        calendar = Calendar(
            cells, fields, constants, period, written, self.header_row, self.today, self.log
        )
        for each in fields.times:
            if each.name not in ("year", "month"):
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
            titled = column.required or column.name in ("river", "location")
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
            if name in ("site", "river") and self.section.grid.sheet:
                constant += f"--set {name}={SHEET_NAME} if each sheet is named for one, or "
            self.log.find(
                MISSING_COLUMN,
                f"This looks like {self.fields.table.name}, but it has no {name} column.",
                [self.header_row],
                column=name,
                remedy=f'Add the column, or give {constant}--map "HEADER={name}".',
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
