"""Which sheets and sections of a file are loaded, and accounting for those that are not."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import polars as pl

from grilse.ingest.reading.layout.headers import filled, is_figure
from grilse.ingest.reading.layout.labels import Field, field_of, is_count
from grilse.ingest.reading.layout.recognition import DAY_FIELDS, Fit
from grilse.ingest.reading.layout.rows import TOTAL_LABEL, note_text
from grilse.ingest.reading.layout.sections import Section, find_sections
from grilse.ingest.reading.log import Log, Refused, quoted
from grilse.ingest.reading.records import Grid
from grilse.ingest.reading.vocabulary.columns import IGNORE
from grilse.ingest.reading.vocabulary.titles import is_for_people
from grilse.ingest.reading.vocabulary.words import plain, terms
from grilse.schemas.declaration import ROW
from grilse.schemas.rules.reading import HIDDEN_SHEET, MISSING_SHEET, UNRECOGNISED_TABLE
from grilse.schemas.tables import TABLES
from grilse.settings.files import ReadOptions

_OWN_SHEETS = ("Grilse help", "Grilse findings")
"""Of blank forms and annotated workbooks. They quote headers and cells."""

_LONGEST_SUMMARY = 25
"""Rows of figures above a table, past which they are more likely a table that was missed."""


@dataclass
class Selection:
    tables: list[tuple[Section, Fit]] = field(default_factory=list)
    others: list[Section] = field(default_factory=list)


def select_sections(
    grids: Sequence[Grid], options: ReadOptions, file_name: str, log: Log
) -> Selection:
    sections = []
    for grid in _wanted_grids(grids, options.sheet, log):
        if grid.sheet in _OWN_SHEETS:
            log.at(grid.sheet).skipped("The sheet is Grilse's own.", grid.cells[ROW])
            continue
        found = find_sections(grid, options, file_name)
        has_counts = any(s.fit and s.fit.sound and s.fit.has_counts for s in found)
        unwanted = (
            (grid.hidden or is_for_people(grid.sheet)) and not options.sheet and len(grids) > 1
        )
        if unwanted and not has_counts:
            log.at(grid.sheet).skipped("The sheet holds no table.", grid.cells[ROW])
        elif unwanted and grid.hidden:
            log.at(grid.sheet).find(
                HIDDEN_SHEET, "The sheet is hidden, and is not loaded.", grid.cells[ROW]
            )
        elif not found and grid.sheet is not None:
            log.at(grid.sheet).skipped("The sheet is empty.")
        else:
            sections += found

    daily = [s for s in sections if s.fit and s.fit.sound and s.fit.table.name == "daily_counts"]
    loaded = [
        s
        for s in sections
        if s.fit and _is_table(s, s.fit, options) and not _summarises(s, s.fit, daily)
    ]
    if not loaded:  # Read the likeliest anyway, so that its findings say what it lacks.
        scored = [
            (s.fit.score, -at)
            for at, s in enumerate(sections)
            if s.fit and s.fit.score > 0 and (s.fit.share >= 0.4 or len(s.fit.fields) > 2)
        ]
        loaded = [sections[-max(scored)[1]]] if scored else []
    selection = Selection(others=[s for s in sections if not any(s is table for table in loaded)])
    for section in loaded:
        section = _with_total_from_above(section, selection.others)
        selection.tables += [(section, fit) for fit in _with_water(section, options)]
    return selection


def _wanted_grids(grids: Sequence[Grid], sheet: str | None, log: Log) -> Sequence[Grid]:
    if sheet is None or all(grid.sheet is None for grid in grids):
        return grids
    wanted = [grid for grid in grids if grid.sheet == sheet] or [
        grid for grid in grids if plain(grid.sheet or "").strip() == plain(sheet).strip()
    ]
    if not wanted:
        names = ", ".join(quoted(grid.sheet or "") for grid in grids)
        raise Refused(
            MISSING_SHEET,
            f"There is no sheet {quoted(sheet)}. The sheets are {names}.",
            value=sheet,
        )
    for grid in grids:
        if grid is not wanted[0]:
            log.at(grid.sheet).skipped(
                "The sheet is not the one given with --sheet.", grid.cells[ROW]
            )
    return wanted[:1]


def _is_table(section: Section, fit: Fit, options: ReadOptions) -> bool:
    """Sound, or lacking only what its title may give."""
    if fit.sound:
        return True
    missing = {c.name for c in fit.table.columns if c.required} - fit.names - options.set.keys()
    return fit.has_counts and fit.share > 0.5 and missing <= section.context.statements.keys()


def _summarises(section: Section, fit: Fit, daily: Sequence[Section]) -> bool:
    """Season totals beside the daily counts that they add up are not a table of annual counts."""
    if not daily or not (fit.table.name == "annual_counts" or fit.presumed):
        return False
    firm = {each.name for each in fit.fields if each.rank}
    same_sheet = any(table.grid is section.grid for table in daily)
    if firm >= {"site", "year"} and all(each.rank for each in fit.fields):
        return same_sheet and _is_called_summary(section)
    has_own_site = all(table.fit and "site" in table.fit.names for table in daily)
    by_year = "year" in firm or any(each.heading.year for each in fit.fields)
    return (
        same_sheet
        or not by_year
        or (has_own_site and "site" not in fit.names)
        or _is_called_summary(section)
    )


def _is_called_summary(section: Section) -> bool:
    texts = (section.grid.sheet or "", *section.titles.values())
    return any({"summary", "cumulative"} & set(terms(text)) for text in texts)


def _with_total_from_above(section: Section, others: list[Section]) -> Section:
    """A lone total row above the header, with its figures over the counts, is the table's own."""
    above = next((s for s in others if s.grid is section.grid and not s.header_rows), None)
    if above is None or section.fit is None or above.body.width != section.body.width:
        return section
    figures = above.body.filter(pl.any_horizontal(is_figure(pl.exclude(ROW))))
    first_row = min((*section.titles, *section.header_rows))
    if figures.height != 1 or not 0 < first_row - figures[ROW][0] <= 2:
        return section
    label, *_ = filled(figures.row(0)[1:])
    counts = {each.cells for each in section.fit.fields if is_count(section.fit.table, each.name)}
    used = {column.name for column in figures.drop(ROW) if column[0] and column[0] != label}
    if not re.search(TOTAL_LABEL, label) or used != counts:
        return section
    others[next(at for at, s in enumerate(others) if s is above)] = replace(
        above, body=above.body.filter(pl.col(ROW) != figures[ROW][0])
    )
    return replace(section, body=pl.concat([figures, section.body]))


def _with_water(section: Section, options: ReadOptions) -> list[Fit]:
    """A fence log is also a table of `environment` if it names its columns as that table does."""
    fit = section.fit
    assert fit is not None
    environment = TABLES["environment"]
    candidates = [field_of(environment, label, options.map) for label in fit.labels]
    water = [
        each
        for each in candidates
        if each
        and each.name.startswith("water")
        and (each.rank > 2 or plain(each.label.text) == each.name)
    ]
    if fit.table.name != "daily_counts" or not water:
        return [fit]
    shared = [each for each in fit.fields if each.name in {"site", "year", "month", *DAY_FIELDS}]

    def left_to_the_other(fields: Sequence[Field]) -> list[Field]:
        return [replace(each, name=IGNORE, rank=0) for each in fields]

    taken = {each.label for each in (*shared, *water)}
    rest = [Field(label, IGNORE, water[0].heading, 0) for label in fit.labels if label not in taken]
    return [
        replace(fit, fields=(*fit.fields, *left_to_the_other(water))),
        replace(fit, table=environment, fields=(*shared, *water, *rest)),
    ]


def report_unloaded(section: Section, selection: Selection, log: Log) -> bool:
    """Account for a section that is not loaded. Returns whether it is a summary."""
    body = section.body
    has_text = pl.any_horizontal(pl.exclude(ROW).is_not_null())
    log.skipped("Blank rows.", body.filter(~has_text)[ROW])
    body = body.filter(has_text)
    is_data = pl.any_horizontal(is_figure(pl.exclude(ROW))) & (
        pl.sum_horizontal(pl.exclude(ROW).is_not_null()) > 1
    )
    data_rows = body.filter(is_data).height
    rows = pl.concat(
        [pl.Series([*section.header_rows, *section.repeats], dtype=pl.UInt32), body[ROW]]
    )
    if not data_rows and not (section.fit and body.height):
        if any(table.grid is section.grid for table, _ in selection.tables):
            note_text(section.grid.cells.filter(pl.col(ROW).is_in(rows.implode())), log)
        else:
            log.skipped("The sheet holds no table.", rows)
        return False
    start = rows.sort()[0]
    above_a_table = any(
        table.grid is section.grid and table.header_rows[0] > start for table, _ in selection.tables
    )
    is_short = data_rows <= _LONGEST_SUMMARY
    by_day = bool(section.fit and section.fit.names & DAY_FIELDS) and data_rows > 3
    if (above_a_table and is_short and not by_day) or _is_called_summary(section):
        log.skipped("A summary, which is not loaded.", rows)
        return True
    first = section.grid.cells.filter(pl.col(ROW) == start).row(0)[1:]
    if section.fit and section.fit.sound:
        message = "These season totals stand beside daily counts, and are not loaded."
        log.find(
            UNRECOGNISED_TABLE,
            message,
            rows,
            remedy="Accept, or give them a site and a year column to load them as annual_counts.",
        )
        return True
    message = (
        f"The rows from {quoted(', '.join(filled(first)))} on match no table, and are not loaded."
    )
    log.find(UNRECOGNISED_TABLE, message, rows)
    return False
