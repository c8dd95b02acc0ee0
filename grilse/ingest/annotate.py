"""The steward's own sheets, given back with the bad cells coloured and commented.

Every cell keeps its place and its value, so the workbook can be mended and loaded in place of the
file. Formulas come back as their saved values, and the original formatting is not kept.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import islice
from pathlib import Path, PurePath
from typing import Any, TypeAlias

import polars as pl
import xlsxwriter
from xlsxwriter.exceptions import FileCreateError
from xlsxwriter.utility import xl_col_to_name, xl_rowcol_to_cell

from grilse.atomic import replacing
from grilse.errors import GrilseError
from grilse.ingest.reading.records import Block, Grid, Reading
from grilse.ingest.sheet_rows import row_height
from grilse.schemas.declaration import ROW
from grilse.schemas.finding import Finding
from grilse.schemas.rules.reading import AMBIGUOUS_NUMBER

FINDINGS_SHEET = "Grilse findings"
SHEET_ROWS = 1_048_576
"""Excel's limit. A longer file carries on in further sheets, each under the same header."""
MOST_COMMENTS = 2_000
"""On one sheet, beyond each finding's first. Spreadsheets crawl with more; all are coloured."""

_NAME_LENGTH, _CELL_LENGTH, _MOST_LINKS = 31, 32_767, 65_000
_FILLS = {"warning": "#FFE699", "error": "#F8B4B4"}
_SEVERITIES = (None, "warning", "error")
_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,10})(\.[0-9]{0,11}[1-9])?")
_DAY = re.compile(r"(19(?!00)|2[01])[0-9]{2}-[0-9]{2}-[0-9]{2}")
_LIST_COLUMNS = {
    "Severity": 9,
    "Go to": 9,
    "File": 22,
    "Sheet": 14,
    "Rows": 12,
    "Column": 16,
    "Value": 22,
    "What is wrong": 50,
    "What to do": 50,
    "Rule": 28,
}
_Marks: TypeAlias = dict[Finding, Sequence[int]]
"""The findings on a sheet, each with the positions that it colours."""


def write_annotated(output: Path, files: Sequence[tuple[str, Reading, Sequence[Finding]]]) -> None:
    """One workbook: every sheet of every file, then a list of the findings."""
    # Rows are streamed to disk, unless cells must be merged, which needs them in memory.
    merges = any(grid.merged for _, reading, _ in files for grid in reading.grids)
    try:
        with replacing(output) as draft, draft.open("wb") as content:
            book = _Book(content, streamed=not merges)
            listed = []
            for name, reading, findings in files:
                links = _write_file(book, name, reading, findings)
                listed += [(name, finding, links.get(finding)) for finding in findings]
            _write_list(book, listed)
            book.close()
    except (OSError, FileCreateError) as error:
        reason = getattr(error, "strerror", None) or error
        raise GrilseError(
            f"Cannot write {output}: {reason}. Close it if it is open, or choose another place."
        ) from error


class _Book:
    def __init__(self, content: Any, *, streamed: bool) -> None:
        self._book = xlsxwriter.Workbook(content, {"constant_memory": streamed, "use_zip64": True})
        self._taken = {FINDINGS_SHEET.casefold(), "history"}
        self._styles: dict[tuple[Any, ...], Any] = {}

    def add_sheet(self, wanted: str) -> Any:
        """A sheet with the nearest name that Excel allows and no other sheet has."""
        stem = re.sub(r"[\[\]:*?/\\\x00-\x1f]", "_", wanted)
        name, copy = stem[:_NAME_LENGTH].strip("' ") or "Sheet", 1
        while name.casefold() in self._taken:
            copy += 1
            name = stem[: _NAME_LENGTH - len(f" ({copy})")].strip("' ") + f" ({copy})"
        self._taken.add(name.casefold())
        return self._book.add_worksheet(name)

    def add_list(self) -> Any:
        return self._book.add_worksheet(FINDINGS_SHEET)

    def style(self, severity: str | None = None, **properties: Any) -> Any:
        key = (severity, *properties.items())
        if key not in self._styles:
            fill = {"bg_color": _FILLS[severity]} if severity else {}
            self._styles[key] = self._book.add_format({**fill, **properties})
        return self._styles[key]

    def close(self) -> None:
        next(sheet for sheet in self._book.worksheets() if not sheet.hidden).activate()
        self._book.close()


@dataclass(frozen=True)
class _Paging:
    """Where a row goes when a file is longer than a sheet."""

    header_rows: int

    def place(self, row: int) -> tuple[int, int]:
        """The sheet and its row, both from 0, for a row of the file counted from 1."""
        if row <= SHEET_ROWS:
            return 0, row - 1
        page, below_header = divmod(row - SHEET_ROWS - 1, SHEET_ROWS - self.header_rows)
        return page + 1, self.header_rows + below_header


def _write_file(
    book: _Book, name: str, reading: Reading, findings: Sequence[Finding]
) -> dict[Finding, tuple[str, str]]:
    """Write a file's sheets, and give the sheet and cell where each finding starts."""
    links = {}
    for grid in reading.grids:
        if grid.sheet == FINDINGS_SHEET:
            continue
        blocks = [block for block in reading.blocks if block.sheet == grid.sheet]
        placed = [finding for finding in findings if finding.sheet == grid.sheet and finding.row]
        marks = {finding: _positions(finding, grid, blocks) for finding in placed}
        paging = _Paging(min((block.header_row for block in blocks), default=0) % SHEET_ROWS)
        sheets = _write_grid(book, grid.sheet or PurePath(name).stem, grid, blocks, marks, paging)
        for finding, positions in marks.items():
            page, at = paging.place(finding.row or 1)
            links[finding] = (sheets[page].name, xl_rowcol_to_cell(at, positions[0]))
    return links


def _positions(finding: Finding, grid: Grid, blocks: Sequence[Block]) -> Sequence[int]:
    """The cells to colour in each row: one, all the parts of a split date, or the whole row."""
    if finding.position is None:
        return range(max(grid.cells.width - 1, 1))
    places = (block.positions.get(finding.column or "", ()) for block in blocks)
    parts = next((parts for parts in places if finding.position in parts), ())
    return [finding.position, *(part for part in parts if part != finding.position)]


def _spans(finding: Finding) -> list[range]:
    return list(finding.row_ranges()) or [range(finding.row or 1, (finding.row or 1) + 1)]


def _write_comments(sheets: list[Any], marks: _Marks, paging: _Paging) -> None:
    comments = defaultdict(list)
    share = 1 + MOST_COMMENTS // max(len(marks), 1)
    for finding, positions in marks.items():
        for row in islice((row for span in _spans(finding) for row in span), share):
            meant = finding.suggestion if row == finding.row else None
            lines = [
                f"{finding.severity.capitalize()}: {finding.message}",
                f"Probably meant: {meant}" if meant else "",
                finding.remedy,
                f"One of {finding.count:,} with this cause." if finding.count > 1 else "",
            ]
            comments[row, positions[0]].append("\n".join(filter(None, lines)).replace("`", ""))
    for (row, position), notes in comments.items():
        page, at = paging.place(row)
        text = _as_text("\n\n".join(notes))[:4000]
        height = 30 + 19 * sum(len(line) // 48 + 1 for line in text.splitlines())
        size = {"width": 360, "height": min(height, 600), "font_size": 10, "author": "Grilse"}
        sheets[page].write_comment(at, position, text, size)


def _write_grid(
    book: _Book,
    name: str,
    grid: Grid,
    blocks: Sequence[Block],
    marks: _Marks,
    paging: _Paging,
) -> list[Any]:
    ends = [span[-1] for finding in marks for span in _spans(finding)]
    last_row = max([1, *grid.cells[ROW].tail(1), *ends])
    severities: dict[int, bytearray] = defaultdict(lambda: bytearray(last_row + 1))
    for finding in sorted(marks, key=lambda finding: _SEVERITIES.index(finding.severity)):
        mark = bytes([_SEVERITIES.index(finding.severity)])
        for position in marks[finding]:
            for span in _spans(finding):
                severities[position][span.start : span.stop] = mark * len(span)

    width = max([grid.cells.width - 1, *(position + 1 for position in severities)])
    cells = (
        pl.select(pl.int_range(1, last_row + 1, dtype=pl.UInt32).alias(ROW))
        .join(
            _with_doubts(_with_plain_numbers(grid, blocks), marks),
            on=ROW,
            how="left",
            maintain_order="left",
        )
        .with_columns(pl.lit(None).alias(f"c{n}") for n in range(grid.cells.width - 1, width))
    )
    sheets = [book.add_sheet(name) for _ in range(paging.place(last_row)[0] + 1)]
    for sheet in sheets:
        _lay_out(sheet, grid, paging.header_rows)
    for position, first, last in grid.merged:
        sheets[0].merge_range(first - 1, position, last - 1, position, "", book.style())

    # Before the cells, since a row that has been streamed out takes no comment.
    _write_comments(sheets, marks, paging)
    headers = {block.header_row for block in blocks}
    for row, *texts in cells.iter_rows():
        page, at = paging.place(row)
        for sheet in sheets if row <= paging.header_rows else (sheets[page],):
            for position, text in enumerate(texts):
                level = severities[position][row] if position in severities else 0
                if text is not None or level:
                    look = {"bold": True} if row in headers else {}
                    _write_cell(book, sheet, at, position, text, _SEVERITIES[level], look)
    if grid.hidden:
        sheets[0].hide()
    return sheets


def _lay_out(sheet: Any, grid: Grid, header_rows: int) -> None:
    # Titles above the header spill over their neighbours, so they do not set the widths.
    sample = grid.cells.filter(pl.col(ROW) >= header_rows).head(2_000).drop(ROW)
    for position, column in enumerate(sample):
        lengths = column.str.len_chars()
        longest = max(lengths.head(1).sum(), lengths.quantile(0.95) or 0)
        sheet.set_column(position, position, min(max(longest + 2, 12), 45))
    sheet.fit_to_pages(1, 0)
    if 0 < header_rows <= 6:
        sheet.freeze_panes(header_rows, 0)


def _with_plain_numbers(grid: Grid, blocks: Sequence[Block]) -> pl.DataFrame:
    """The cells, with `1.234,5` as 1234.5 wherever that is how it was read.

    A text file's separator helps to say what its points and commas mean, and a workbook has none.
    """
    cells = grid.cells
    if grid.separator is None:
        return cells
    for block in blocks:
        for name, positions in block.positions.items():
            if len(positions) != 1 or name not in block.table:
                continue
            place = f"c{positions[0]}"
            if not block.table[name].dtype.is_numeric() or place not in cells:
                continue
            text, read = pl.col(place), pl.col("read")
            pointed = cells.select(ROW, place).filter(text.str.contains("[.,]"))
            digits = text.str.replace_all(r"[\s'’]", "")
            by_point = digits.str.replace_all(",", "")
            by_comma = digits.str.replace_all(".", "", literal=True).str.replace(",", ".")
            as_read = [way.cast(pl.Float64, strict=False) == read for way in (by_point, by_comma)]
            plain = (
                pointed.join(block.frame.select(ROW, read=pl.col(name).cast(pl.Float64)), on=ROW)
                .filter(pl.any_horizontal(as_read))
                .select(ROW, read.cast(pl.String).str.strip_suffix(".0").alias(place))
            )
            cells = cells.update(plain.unique(ROW), on=ROW)
    return cells


def _with_doubts(cells: pl.DataFrame, marks: _Marks) -> pl.DataFrame:
    """The cells, with a question mark on each number that could be read two ways.

    A workbook would settle the doubt unasked. This way the cell is an error until it is retyped.
    """
    for finding in marks:
        if finding.rule == AMBIGUOUS_NUMBER.name and finding.position is not None:
            text = pl.col(f"c{finding.position}")
            doubtful = pl.col(ROW).is_in([row for span in _spans(finding) for row in span])
            cells = cells.with_columns(pl.when(doubtful).then(text + " (?)").otherwise(text))
    return cells


def _write_cell(
    book: _Book,
    sheet: Any,
    row: int,
    position: int,
    text: str | None,
    severity: str | None,
    look: dict[str, Any],
) -> None:
    """A number or a date only where it reads back as the very same text; otherwise text."""
    style = book.style(severity, **look) if severity or look else None
    if text is None:
        sheet.write_blank(row, position, None, style)
    elif len(text) <= 15 and text != "-0" and _NUMBER.fullmatch(text):
        sheet.write_number(row, position, float(text), style)
    elif day := _as_date(text):
        dated = book.style(severity, num_format="yyyy-mm-dd", **look)
        sheet.write_datetime(row, position, day, dated)
    else:
        sheet.write_string(row, position, _as_text(text), style)


def _as_date(text: str) -> date | None:
    try:
        return date.fromisoformat(text) if _DAY.fullmatch(text) else None
    except ValueError:
        return None


def _as_text(text: str) -> str:
    """Text that a workbook can hold. XlsxWriter would take `<r>...</r>` for its own markup."""
    text = re.sub("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]", "\ufffd", text)
    if len(text) >= _CELL_LENGTH:
        return text[: _CELL_LENGTH - 1] + "…"
    return text + " " if text.endswith("</r>") else text


def _write_list(book: _Book, listed: list[tuple[str, Finding, tuple[str, str] | None]]) -> None:
    sheet = book.add_list()
    for position, (heading, width) in enumerate(_LIST_COLUMNS.items()):
        sheet.set_column(position, position, width)
        sheet.write_string(0, position, heading, book.style(bold=True, bottom=1))
    sheet.freeze_panes(1, 0)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    if not listed:
        sheet.write_string(1, 0, "Nothing to fix.")
    wrapped: dict[str, Any] = {"text_wrap": True, "valign": "top"}
    errors_first = sorted(listed, key=lambda entry: entry[1].severity != "error")
    for row, (file, finding, link) in enumerate(errors_first, start=1):
        sheet.write_string(row, 0, finding.severity, book.style(finding.severity, **wrapped))
        if link and row <= _MOST_LINKS:
            target = "internal:'{}'!{}".format(link[0].replace("'", "''"), link[1])
            linked = book.style(font_color="#0563C1", underline=1, **wrapped)
            sheet.write_url(row, 1, target, linked, link[1])
        texts = list(_described(file, finding))
        sheet.set_row(row, row_height([None, None, *texts], _LIST_COLUMNS.values()))
        for position, text in enumerate(texts, start=2):
            if text:
                sheet.write_string(row, position, _as_text(text), book.style(**wrapped))


def _described(file: str, finding: Finding) -> Iterator[str | None]:
    rows = finding.rows
    if len(rows) > 60:
        rows = f"{rows[:60].rpartition(',')[0]}, … ({finding.count:,} in all)"
    column = finding.column
    if column is None and finding.position is not None:
        column = xl_col_to_name(finding.position)
    meant = f"Probably meant: {finding.suggestion}. " if finding.suggestion else ""
    yield from (PurePath(file).name, finding.sheet, rows, column, finding.value)
    yield from (text.replace("`", "") for text in (finding.message, meant + finding.remedy))
    yield finding.rule
