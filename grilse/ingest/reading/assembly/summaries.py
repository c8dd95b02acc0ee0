"""Summaries that stand beside a table. They are checked where they can be, and never loaded."""

import re
from collections.abc import Iterator, Sequence

import polars as pl

from grilse.ingest.reading.assembly.constants import constant_value
from grilse.ingest.reading.assembly.draft import UNREADABLE, Draft
from grilse.ingest.reading.layout.headers import filled
from grilse.ingest.reading.layout.sections import Section
from grilse.ingest.reading.log import Log, quoted
from grilse.ingest.reading.vocabulary.columns import match, measures, sized_counts, total_parts
from grilse.ingest.reading.vocabulary.heading import YEAR, heading
from grilse.schemas.declaration import ROW, Table
from grilse.schemas.rules.reading import SUMMARY_DIFFERS
from grilse.schemas.tables.columns import estimated_fish

_FIGURE = estimated_fish("total", "")
_MOST_ROWS = 200


def check_summary(summary: Section, drafts: Sequence[Draft], log: Log) -> None:
    """Compare `Total small: 331`, or a line for a year or for the total, with the daily rows."""
    daily = [
        draft for draft in drafts if draft.table.name == "daily_counts" and "date" in draft.frame
    ]
    if not daily or any(
        name.startswith(UNREADABLE) and d.frame[name].any()
        for d in daily
        for name in d.frame.columns
    ):
        return
    table = daily[0].table
    rows = pl.concat([draft.frame for draft in daily], how="diagonal")
    if "site" not in rows or rows["site"].n_unique() > 1:
        return
    for number, position, label, year, names, text in _stated_totals(summary, table):
        covered = rows.filter(pl.col("date").dt.year() == year) if year else rows
        present = [name for name in names if name in rows]
        stated = constant_value(_FIGURE, text)
        if stated is None or not present or covered.is_empty():
            continue
        summed = covered.select(pl.sum_horizontal(present).sum()).item()
        if abs(stated - summed) > 0.5:
            message = (
                f"The summary gives {text} for {quoted(label)}, but the rows come to {summed:.10g}."
            )
            log.find(
                SUMMARY_DIFFERS,
                message,
                [number],
                position=position,
                value=text,
                suggestion=f"{summed:.10g}",
            )


def _stated_totals(
    summary: Section, table: Table
) -> Iterator[tuple[int, int, str, int | None, list[str], str]]:
    fields = summary.fit.fields if summary.fit else ()
    by_position = {
        each.position: each
        for each in fields
        if each.name in measures(table) and not any(each.period)
    }
    for number, *cells in summary.body.head(_MOST_ROWS).iter_rows():
        placed = {
            int(name[1:]): text
            for name, text in zip(summary.body.columns[1:], cells, strict=True)
            if text
        }
        texts = filled(cells)
        if len(texts) < 2:
            continue
        said = heading(texts[0])
        if len(texts) == 2 and "total" in said.terms and not by_position:
            if (found := match(table, said)) and not said.month:
                names = total_parts(table, said) if found.column == "total" else [found.column]
                yield number, max(placed), texts[0], said.year, names, texts[1]
        elif said.terms == {"total"} or (
            re.fullmatch(YEAR, texts[0]) and not any(each.name == "month" for each in fields)
        ):
            is_sum_of_years = said.year is None and any(each.name == "year" for each in fields)
            for position, each in by_position.items():
                if position in placed and not is_sum_of_years:
                    names = sorted(sized_counts(table)) if each.name == "total" else [each.name]
                    yield (
                        number,
                        position,
                        f"{texts[0]} {each.label.text}",
                        said.year,
                        names,
                        placed[position],
                    )


def drop_restated_totals(drafts: Sequence[Draft], log: Log) -> None:
    """Where rows add up, a season's line beside the days that make it up would count twice."""
    summed = [draft for draft in drafts if draft.table.rows == "summed"]
    given = [(draft, {name for name in draft.table.key if name in draft.frame}) for draft in summed]
    for draft, key in given:
        finer = [other.frame for other, own in given if other.table is draft.table and own > key]
        if not finer or not key:
            continue
        rows = pl.concat(finer, how="diagonal_relaxed")
        names = [name for name in measures(draft.table) if name in draft.frame]
        if not names or not set(names) <= set(rows.columns):
            continue
        sums = rows.group_by(sorted(key)).agg(pl.sum(*names))
        agree = (
            (pl.col(name) - pl.col(f"{name}_right")).abs().fill_null(0) < 1e-6 for name in names
        )
        restated = draft.frame.join(sums, on=sorted(key)).filter(*agree)[ROW]
        why = "Totals of rows elsewhere in the file were checked, and are not loaded."
        log.at(draft.sheet).skipped(why, restated)
        draft.frame = draft.frame.filter(~pl.col(ROW).is_in(restated.implode()))
