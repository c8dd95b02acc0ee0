"""A table's printed text and column widths.

Widths are measured here and not left to the page layout: that is faster, gives Word the same
table, and tells us which tables need a landscape page.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from itertools import groupby

from grilse.reports.assets import text_width
from grilse.reports.edition import MISSING, Edition
from grilse.reports.inline import plain
from grilse.reports.model import Cell, Column, Table, Value

PORTRAIT = 468
LANDSCAPE = 648
_SHORT = 24
"""Lines."""
_PADDING = 7
_TEXT_INDENT = 5
_DIGIT_GAP = {"en": 0, "fr": 3}
"""French spaces its thousands, so neighbouring numbers need more room to be told apart."""
_LONGEST_WORD = 130
"""Points. A longer word, such as a file name, is broken."""
_COMFORTABLE_TEXT = 85
"""Points. A column of text is not wrapped tighter than this."""


@dataclass(frozen=True)
class Grid:
    table: Table
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    """The body and then the summary."""
    widths: Sequence[float]
    font_size: float
    landscape: bool

    @property
    def is_short(self) -> bool:
        """Short enough to move whole to the next page without leaving half of this one blank."""
        return len(self.rows) + sum(1 + len(note) // 120 for note in self.table.notes) <= _SHORT

    def holds_to_next(self, index: int) -> bool:
        """Whether a page may not end after this row: near either end, or within a summary."""
        last = len(self.rows) - 1
        if index >= last:
            return False
        in_summary = index >= len(self.table.rows) and "strong" not in self.rows[index + 1][0].style
        return index < 2 or index >= last - 2 or in_summary

    @property
    def groups(self) -> list[tuple[str, int]]:
        """The upper row of headings, each with the columns it spans; empty if there is none."""
        spans = _spans(self.columns)
        return spans if any(group for group, _ in spans) else []


def grid_of(table: Table, t: Edition) -> Grid:
    values = [*table.rows, *table.summary]
    cells = [
        [_cell(value, column, t) for value, column in zip(row, table.columns, strict=True)]
        for row in values
    ]
    kept = [
        n
        for n, column in enumerate(table.columns)
        if not column.optional or any(row[n].value not in (None, "") for row in cells)
    ]
    columns = [table.columns[n] for n in kept]
    rows = [[row[n] for n in kept] for row in cells]
    for page, size in (
        (PORTRAIT, 9),
        (PORTRAIT, 8),
        (LANDSCAPE, 9),
        (LANDSCAPE, 8),
        (LANDSCAPE, 7),
    ):
        least, most = _measure(columns, rows, size, _DIGIT_GAP[t.lang])
        if sum(least) <= page:
            break
    return Grid(table, columns, rows, _share(least, most, page), size, page == LANDSCAPE)


def _cell(value: Value, column: Column, t: Edition) -> Cell:
    if isinstance(value, Cell):
        return value
    if value is None:
        return Cell(None, MISSING)
    if isinstance(value, str):
        return Cell(value, value)
    if isinstance(value, date):
        return Cell(value, t.day(value, short=True) if column.kind == "day" else value.isoformat())
    if column.kind == "number":
        return Cell(value, t.number(value, column.digits, signed=column.signed))
    return Cell(value, str(value))


def _spans(columns: Sequence[Column]) -> list[tuple[str, int]]:
    return [(group, len(list(run))) for group, run in groupby(c.group for c in columns)]


def _longest_word(text: str, size: float, bold: bool) -> float:
    return min(_LONGEST_WORD, max(text_width(word, size, bold) for word in text.split(" ")))


def _measure(
    columns: Sequence[Column], rows: Sequence[Sequence[Cell]], size: float, gap: float
) -> tuple[list[float], list[float]]:
    """The width that each column needs, and the width at which nothing in it wraps."""
    least, most = [], []
    for n, column in enumerate(columns):
        texts = {(plain(row[n].text), "strong" in row[n].style) for row in rows}
        whole = max((text_width(text, size, bold) for text, bold in texts), default=0)
        needed = whole + gap * (n > 0)
        if column.kind == "text":
            words = max((_longest_word(text, size, bold) for text, bold in texts), default=0)
            needed = max(words, min(whole, _COMFORTABLE_TEXT))
        heading = plain(column.heading)
        unwrapped = text_width(heading, size, True)
        padding = _PADDING + (_TEXT_INDENT if n and column.kind == "text" else 0)
        least.append(max(needed, _longest_word(heading, size, True), unwrapped / 3) + padding)
        most.append(max(whole, unwrapped if column.kind == "text" else 0.6 * unwrapped) + padding)
    start = 0
    for group, span in _spans(columns):
        needed = _longest_word(plain(group), size, True) + _PADDING + 2
        short = max(0, needed - sum(least[start : start + span]))
        least[start : start + span] = [
            width + short / span for width in least[start : start + span]
        ]
        start += span
    return least, [max(pair) for pair in zip(least, most, strict=True)]


def _share(least: Sequence[float], most: Sequence[float], page: float) -> list[float]:
    """Fill the page's width: first unwrap the columns nearest to it, then widen all alike."""
    if sum(least) > page:
        return [width * page / sum(least) for width in least]
    widths, spare = list(least), page - sum(least)
    wanting = sorted(range(len(least)), key=lambda n: most[n] - least[n])
    for place, n in enumerate(wanting):
        extra = min(most[n] - least[n], spare / (len(wanting) - place))
        widths[n] += extra
        spare -= extra
    return [width + spare / len(widths) for width in widths]
