"""A block before the rest of its file has had its say."""

from dataclasses import dataclass

import polars as pl

from grilse.ingest.reading.records import Block
from grilse.schemas.declaration import ROW, Table

UNREADABLE = "_unreadable_"
"""Prefix of a column that is true where the named one is null because of an error."""
WRITTEN = "_written_"
"""Prefix of a column that is true where the named one's cell has anything in it."""


@dataclass
class Draft:
    table: Table
    sheet: str | None
    header_row: int
    positions: dict[str, tuple[int, ...]]
    frame: pl.DataFrame
    """`_row`, the columns in `positions`, and their marks. Defaults are not yet filled."""
    wide: bool = False

    def block(self) -> Block:
        frame = self.frame
        columns = []
        for column in self.table.columns:
            cells = pl.col(column.name) if column.name in frame else pl.lit(None, column.dtype)
            if column.default and UNREADABLE + column.name in frame:
                cells = pl.when(~pl.col(UNREADABLE + column.name)).then(
                    cells.fill_null(column.default)
                )
            elif column.default:
                cells = cells.fill_null(column.default)
            columns.append(cells.cast(column.dtype).alias(column.name))
        unreadable = [
            frame.select(pl.col(ROW).filter(name), column=pl.lit(name.removeprefix(UNREADABLE)))
            for name in frame.columns
            if name.startswith(UNREADABLE) and frame[name].any()
        ]
        none = pl.DataFrame(schema={ROW: pl.UInt32, "column": pl.String})
        typed = frame.select(ROW, *columns)
        return Block(
            self.table,
            self.sheet,
            self.header_row,
            self.positions,
            typed,
            pl.concat([none, *unreadable]),
        )
