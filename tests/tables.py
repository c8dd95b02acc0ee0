"""Input tables for tests: the published CSV files, or rows written in the test."""

import io
from functools import cache
from importlib.resources import files

import polars as pl

from grilse.schemas.tables import TABLES

PUBLISHED = files("grilse.demo") / "published"


def table(name, rows):
    """A typed frame with every stored column, from CSV text, a list of dicts or a frame."""
    declared = TABLES[name]
    if isinstance(rows, str):
        text = "\n".join(line.strip() for line in rows.strip().splitlines())
        frame = pl.read_csv(io.StringIO(text), infer_schema=False)
    else:
        frame = pl.DataFrame(rows, infer_schema_length=None) if isinstance(rows, list) else rows
    if frame.is_empty():
        return declared.empty()
    assert set(frame.columns) <= set(declared.schema), f"unknown columns for {name}"

    def typed(column):
        cells = pl.col(column.name) if column.name in frame else pl.lit(None)
        if column.kind == "date" and frame.schema.get(column.name) == pl.String:
            cells = cells.str.to_date()
        cells = cells.cast(column.dtype).alias(column.name)
        return cells.fill_null(column.default) if column.default else cells

    return frame.with_columns(map(typed, declared.stored)).select(list(declared.schema))


def tables(**given):
    """Every input table: those given, and the others empty."""
    assert set(given) <= set(TABLES)
    return {name: table(name, given.get(name, [])) for name in TABLES}


@cache
def published_tables():
    """The papers' data. A file is named for its table, with an optional `-suffix`."""
    record = tables()
    for path in sorted(PUBLISHED.iterdir(), key=lambda path: path.name):
        if path.name.endswith(".csv"):
            name = path.name.removesuffix(".csv").partition("-")[0]
            record[name] = pl.concat([record[name], table(name, path.read_text(encoding="utf-8"))])
    return record
