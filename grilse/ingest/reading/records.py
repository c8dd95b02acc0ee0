"""What reading a file gives."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

import polars as pl

from grilse.schemas.declaration import Table
from grilse.schemas.finding import Finding

Overrides: TypeAlias = Mapping[str | None, pl.DataFrame]
"""Corrected text by sheet, as frames of `_row`, `position` and `text` (null blanks the cell)."""


@dataclass(frozen=True)
class Grid:
    """A sheet as text, before any meaning is given to it."""

    sheet: str | None
    """None for a file that has no sheets."""
    cells: pl.DataFrame
    """`_row` (UInt32), then one String column a position: `c0`, `c1`, ... Blank cells are null."""
    separator: str | None = None
    """Of a text file. None for formats that store numbers as numbers."""
    widths: pl.Series | None = None
    """How many cells each line of a text file has, if they are not all alike."""
    merged: tuple["Merge", ...] = ()
    hidden: bool = False


class Merge(NamedTuple):
    """A cell that spans several rows."""

    position: int
    first_row: int
    last_row: int


@dataclass(frozen=True)
class Block:
    """Records of one table, one to a row of the grid, each column always from the same place.

    A sheet with years across its columns gives a block a year, and one with a `size` column a
    block a size. Blocks that give the same key are merged later.
    """

    table: Table
    sheet: str | None
    header_row: int
    positions: Mapping[str, tuple[int, ...]]
    """Where each column was read from. A split date has several places and a constant none."""
    frame: pl.DataFrame
    """`_row` and every declared column, typed, with defaults filled. Unreadable cells are null."""
    unreadable: pl.DataFrame
    """`_row` and `column` of each cell that is null because of an error already reported."""


@dataclass(frozen=True)
class Note:
    """Something that was skipped or interpreted, and needs no action."""

    kind: Literal["skipped", "interpreted"]
    message: str
    sheet: str | None = None
    rows: str = ""
    """The rows concerned, as ranges."""


@dataclass
class Reading:
    grids: list[Grid] = field(default_factory=list)
    blocks: list[Block] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    """Their `file` is left blank."""
    notes: list[Note] = field(default_factory=list)
