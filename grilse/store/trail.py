"""Every row that was ever loaded, in force or not."""

import polars as pl

from grilse.schemas.declaration import Table
from grilse.store.database import Database
from grilse.store.layout import quoted, rows_table
from grilse.store.transfer import select


def rows_ever(database: Database, table: Table, subject: str | None) -> pl.DataFrame:
    """With their provenance. `subject` narrows them to one value of the first key column."""
    query = f"SELECT * FROM {rows_table(table.name)}"
    with database.reading() as connection:
        if subject is None:
            return select(connection, query)
        return select(connection, f"{query} WHERE {quoted(table.key[0])} = ?", [subject])
