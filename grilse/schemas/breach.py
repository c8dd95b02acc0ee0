"""What a check on typed records returns, before it is placed in a file and grouped by cause."""

from dataclasses import dataclass

import polars as pl

from grilse.schemas.finding import Rule


@dataclass(frozen=True)
class Breach:
    rule: Rule
    table: str
    column: str | None
    """The cell to mark in each row, or None for the row as a whole."""
    rows: pl.DataFrame
    """The offending records: `_block`, `_row`, the table's key, `column`, and `message`.

    Rows with the same message are one cause, and become one finding. A `suggestion` column (the
    text to type in the cell) and a `remedy` column (in place of the rule's) are optional.
    """
