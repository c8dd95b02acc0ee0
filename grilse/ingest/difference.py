"""What changed between two revisions: in the data, and in each river's status."""

from dataclasses import dataclass

import polars as pl

from grilse.analytics.results import Results
from grilse.schemas.cell_text import cell_text, record_text
from grilse.schemas.declaration import Table
from grilse.schemas.tables import TABLES
from grilse.store.snapshot import Snapshot

_AFTER = "_after"
DATA_COLUMNS = ("table", "change", "record", "column", "before", "after")
STATUS_FIGURES = (
    "returns_small",
    "returns_large",
    "eggs",
    "limit_eggs",
    "percent_of_limit",
    "zone",
)


@dataclass(frozen=True)
class Difference:
    data: pl.DataFrame
    """A row for each record added or removed, and for each cell changed."""
    status: pl.DataFrame
    """Each river and year whose assessment moved, with its figures before and after."""


def difference(before: Snapshot, after: Snapshot) -> Difference:
    changes = [pl.DataFrame(schema=dict.fromkeys(DATA_COLUMNS, pl.String))]
    for name, table in TABLES.items():
        moved = {block.block: block for block in before.blocks(name)}
        for block in after.blocks(name):
            if moved.pop(block.block, None) is None:
                moved[block.block] = block
        if moved:
            subjects = {table.key[0]: {s for block in moved.values() for s in block.subjects}}
            changes += _changes(table, before.only(subjects)[name], after.only(subjects)[name])
    return Difference(pl.concat(changes), _status(before, after))


def _changes(table: Table, before: pl.DataFrame, after: pl.DataFrame) -> list[pl.DataFrame]:
    key = list(table.key)
    if table.rows == "listed":  # a fish has no key, so a changed one is one removed and one added
        key = [*table.schema, "_nth"]
        nth = pl.int_range(pl.len()).over(list(table.schema)).alias("_nth")
        before, after = before.with_columns(nth), after.with_columns(nth)
    values = [name for name in table.schema if name not in table.key]

    def rows(frame: pl.DataFrame, change: str, **cells: pl.Expr) -> pl.DataFrame:
        given = {"table": pl.lit(table.name), "change": pl.lit(change), **cells}
        given["record"] = record_text(table, table.key)
        return frame.select(given.get(c, pl.lit(None, pl.String)).alias(c) for c in DATA_COLUMNS)

    def only_in(frame: pl.DataFrame, other: pl.DataFrame) -> pl.DataFrame:
        return frame.join(other, on=key, how="anti", nulls_equal=True, maintain_order="left")

    cells = [f"{name} " + cell_text(table, name) for name in values] or [pl.lit("")]
    whole = pl.concat_str(cells, separator=", ", ignore_nulls=True)
    both = before.join(after, on=key, suffix=_AFTER, nulls_equal=True, maintain_order="left")
    changed = [
        rows(
            both.filter(pl.col(name).ne_missing(pl.col(name + _AFTER))),
            "changed",
            column=pl.lit(name),
            before=cell_text(table, name),
            after=cell_text(table, name, _AFTER),
        )
        for name in values
        if name not in key
    ]
    added = rows(only_in(after, before), "added", after=whole)
    return [*changed, added, rows(only_in(before, after), "removed", before=whole)]


def _status(before: Snapshot, after: Snapshot) -> pl.DataFrame:
    old, new = (
        Results(snapshot)["assessment"].select(
            "river", "year", pl.col(STATUS_FIGURES).name.suffix(suffix)
        )
        for snapshot, suffix in ((before, "_before"), (after, "_after"))
    )

    def moved(name: str) -> pl.Expr:
        was, now = pl.col(f"{name}_before"), pl.col(f"{name}_after")
        return (
            was.ne_missing(now)
            if name == "zone"
            else ~was.is_close(now).fill_null(was.eq_missing(now))
        )

    both = old.join(new, on=["river", "year"], how="full", coalesce=True)
    return both.filter(pl.any_horizontal(map(moved, STATUS_FIGURES))).sort("river", "year")
