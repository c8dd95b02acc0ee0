"""Finding a corrected cell again in each new version of its file.

Grilse never edits a file. A correction is kept beside it and laid over its text at each reading.
It names its column by the heading and its row by the record's key, so it follows the record when
rows or columns are inserted. If the record cannot be told from others, or the cell's text is no
longer what was corrected, the correction lapses.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import polars as pl

from grilse.ingest.reading.records import Grid, Note, Reading
from grilse.schemas.declaration import ROW
from grilse.schemas.finding import Finding, row_ranges
from grilse.schemas.rules.structure import CORRECTION_LAPSED
from grilse.store.entries import Decision

_OVERRIDE = {ROW: pl.UInt32, "position": pl.Int32, "text": pl.String}
_HEADER_SEARCH_ROWS = 500


def text_at(position: int) -> pl.Expr:
    return pl.col(f"c{position}").str.strip_chars().fill_null("")


def row_texts(grid: Grid, row: int) -> list[str]:
    """A row's cells, trimmed, with "" for a blank. A row past the end has none."""
    cells = grid.cells.filter(pl.col(ROW) == row).drop(ROW)
    return [(text or "").strip() for text in cells.row(0)] if cells.height else []


def anchor(grid: Grid, header_row: int | None, row: int, key: Sequence[int]) -> dict[str, Any]:
    """What will identify a row of the uncorrected grid later. `key` holds its key's positions."""
    cells = row_texts(grid, row)
    twins = _matching(grid, dict(enumerate(cells)))
    return {
        "sheet": grid.sheet,
        "header": row_texts(grid, header_row) if header_row else [],
        "header_row": header_row,
        "row": row,
        "cells": cells,
        "key": list(key),
        "key_is_unique": bool(key) and len(_matching(grid, {at: cells[at] for at in key})) == 1,
        "twins": len(twins),
        "nth_twin": twins.index(row),
    }


@dataclass
class Applied:
    overrides: dict[str | None, pl.DataFrame] = field(default_factory=dict)
    decisions: list[int] = field(default_factory=list)
    cells: dict[int, list[tuple[str | None, pl.DataFrame]]] = field(default_factory=dict)
    """By decision: the sheets and cells that it changed."""
    findings: list[Finding] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)


def locate(corrections: Sequence[Decision], uncorrected: Reading) -> Applied:
    """Where each correction falls in this version. Of two on one cell, the later stands."""
    applied = Applied()
    for correction in corrections:
        detail = correction.detail
        if "row" in detail:
            found = _one_row(detail, uncorrected.grids)
        else:
            found = _throughout(detail, uncorrected)
        if isinstance(found, Finding):
            applied.findings.append(_lapsed(correction, found))
            continue
        applied.decisions.append(correction.id)
        applied.cells[correction.id] = found
        for sheet, cells in found:
            both = pl.concat([applied.overrides.get(sheet, cells.clear()), cells])
            applied.overrides[sheet] = both.unique([ROW, "position"], keep="last")
            message = f"Decision {correction.id} by {correction.author}: {correction.summary}"
            kind = "skipped" if detail.get("skip") else "interpreted"
            applied.notes.append(Note(kind, message, sheet, row_ranges(cells[ROW])))  # type: ignore[arg-type]
    return applied


def _lapsed(correction: Decision, why: Finding) -> Finding:
    message = f"Correction {correction.id} ({correction.summary}) no longer applies: {why.message}"
    place = {name: getattr(why, name) for name in ("sheet", "row", "position", "value")}
    return CORRECTION_LAPSED.finding(
        message,
        column=correction.detail.get("column"),
        fingerprint=f"{correction.id}|{why.value}",
        **place,
    )


def _one_row(
    detail: Mapping[str, Any], grids: Sequence[Grid]
) -> list[tuple[str | None, pl.DataFrame]] | Finding:
    same_name = [grid for grid in grids if grid.sheet == detail["sheet"]]
    grid = next(iter(same_name or (grids if len(grids) == 1 else [])), None)
    if grid is None:
        return CORRECTION_LAPSED.finding("its sheet is gone.")
    moved = _columns_now(detail, grid)
    row = _row_now(detail, grid, moved)
    if row is None or not (detail.get("skip") or detail["position"] in moved):
        return CORRECTION_LAPSED.finding("its row has changed or gone.", sheet=grid.sheet)
    now = row_texts(grid, row)
    if detail.get("skip"):
        cells = [(row, position, None) for position in range(len(now))]
    else:
        position = moved[detail["position"]]
        if now[position] != detail["cells"][detail["position"]]:
            holds = f"'{now[position]}'" if now[position] else "nothing"
            return CORRECTION_LAPSED.finding(
                f"the cell now holds {holds}, which is used as it stands.",
                sheet=grid.sheet,
                row=row,
                position=position,
                value=now[position],
            )
        cells = [(row, position, detail["value"] or None)]
    return [(grid.sheet, pl.DataFrame(cells, _OVERRIDE, orient="row"))]


def _columns_now(detail: Mapping[str, Any], grid: Grid) -> dict[int, int]:
    """Each old position's place in this version, by its heading. A removed column has none."""
    width, old = grid.cells.width - 1, detail["header"]
    unmoved = {position: position for position in range(min(width, len(detail["cells"])))}
    headings = [text for text in old if text]
    if not headings:
        return unmoved
    near = (pl.col(ROW).cast(pl.Int64) - detail["header_row"]).abs()
    likeness = pl.sum_horizontal(text_at(position).is_in(headings) for position in range(width))
    best = grid.cells.filter(near <= _HEADER_SEARCH_ROWS).select(ROW, like=likeness, near=near)
    if best.is_empty():
        return {}
    new = row_texts(grid, best.sort("like", "near", descending=[True, False])[ROW][0])
    moved = {}
    for position, heading in enumerate(old):
        places = [at for at, text in enumerate(new) if text == heading]
        if len(places) == old.count(heading):
            moved[position] = places[old[:position].count(heading)]
        elif position in places:
            moved[position] = position
    return moved


def _row_now(detail: Mapping[str, Any], grid: Grid, moved: Mapping[int, int]) -> int | None:
    old = detail["cells"]
    if detail["key_is_unique"] and not detail.get("skip") and moved.keys() >= set(detail["key"]):
        same_key = _matching(grid, {moved[at]: old[at] for at in detail["key"]})
        if len(same_key) == 1:
            return same_key[0]
    if not moved.keys() >= set(detail["key"]):
        return None
    twins = _matching(grid, {now: old[then] for then, now in moved.items()})
    return twins[detail["nth_twin"]] if len(twins) == detail["twins"] else None


def _matching(grid: Grid, texts: Mapping[int, str]) -> list[int]:
    if not texts:
        return []
    return grid.cells.filter(*(text_at(at) == text for at, text in texts.items()))[ROW].to_list()


def _throughout(
    detail: Mapping[str, Any], uncorrected: Reading
) -> list[tuple[str | None, pl.DataFrame]] | Finding:
    grids = {grid.sheet: grid.cells for grid in uncorrected.grids}
    found = []
    for block in uncorrected.blocks:
        for position in block.positions.get(detail["column"], ()):
            cells = grids[block.sheet].filter(
                pl.col(ROW).is_in(block.frame[ROW].implode()), text_at(position) == detail["old"]
            )
            if cells.height:
                text = pl.lit(detail["value"] or None, pl.String)
                changed = cells.select(ROW, position=pl.lit(position, pl.Int32), text=text)
                found.append((block.sheet, changed))
    return found or CORRECTION_LAPSED.finding(f"no {detail['column']} is '{detail['old']}' now.")
