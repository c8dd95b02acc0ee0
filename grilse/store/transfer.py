"""Moving Polars frames in and out of DuckDB through the Arrow stream interface, without pyarrow."""

from collections.abc import Mapping, Sequence
from datetime import UTC, datetime
from typing import Any

import polars as pl
from duckdb import DuckDBPyConnection

_TYPED = {"Null": pl.String(), "List(Null)": pl.List(pl.String)}


class _Stream:
    """DuckDB asks for pyarrow when it sees a Polars frame, but not when it sees only a stream."""

    def __init__(self, frame: pl.DataFrame) -> None:
        self._frame = frame

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return self._frame.__arrow_c_stream__(requested_schema)


def insert(connection: DuckDBPyConnection, table: str, frame: pl.DataFrame) -> None:
    """`table` is SQL, so it never comes from a user."""
    connection.register("incoming", _Stream(frame))
    connection.execute(f"INSERT INTO {table} BY NAME SELECT * FROM incoming")
    connection.unregister("incoming")


def insert_records(
    connection: DuckDBPyConnection, table: str, records: Sequence[Mapping[str, Any]]
) -> None:
    if records:
        columns = {name: [_storable(record[name]) for record in records] for name in records[0]}
        frame = pl.DataFrame(columns)
        # DuckDB refuses Arrow's null type, which is what a column with no values is given.
        untyped = {
            n: _TYPED[str(dtype)] for n, dtype in frame.schema.items() if str(dtype) in _TYPED
        }
        insert(connection, table, frame.cast(pl.Schema(untyped)))


def select(connection: DuckDBPyConnection, query: str, values: Sequence[Any] = ()) -> pl.DataFrame:
    return pl.DataFrame(connection.sql(query, params=list(values) or None))


def select_records(
    connection: DuckDBPyConnection, query: str, values: Sequence[Any] = ()
) -> list[dict[str, Any]]:
    cursor = connection.execute(query, list(values) or None)
    names = [column[0] for column in cursor.description]
    return [dict(zip(names, map(_loaded, row), strict=True)) for row in cursor.fetchall()]


def _storable(value: Any) -> Any:
    """Times are stored as UTC with no zone."""
    if isinstance(value, datetime):
        return value.astimezone(UTC).replace(tzinfo=None)
    return list(value) if isinstance(value, tuple) else value


def _loaded(value: Any) -> Any:
    if isinstance(value, datetime):
        return value.replace(tzinfo=UTC)
    return tuple(value) if isinstance(value, list) else value
