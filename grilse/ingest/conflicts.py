"""A file's records against the same records from other files."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import polars as pl

from grilse.ingest.disputes import OTHER, compared_columns, disputes
from grilse.schemas.breach import Breach
from grilse.schemas.declaration import BLOCK, ROW, Table
from grilse.schemas.rules.structure import CONFLICT
from grilse.store.entries import Decision
from grilse.store.layout import RANK
from grilse.store.standing import summed


@dataclass
class Overlap:
    records: int = 0
    """How many of the file's records other files give too."""
    ranks: pl.DataFrame | None = None
    """`_block`, `_row` and `_rank` of those records."""
    breaches: list[Breach] = field(default_factory=list)
    decisions: list[int] = field(default_factory=list)
    ruled_blocks: list[int] = field(default_factory=list)
    """The other files' blocks whose records here were ranked by a ruling."""


def find_overlap(
    table: Table,
    rows: pl.DataFrame,
    others: pl.DataFrame,
    decisions: Sequence[Decision],
    load: int,
    file_of: Callable[[int], str],
) -> Overlap:
    """`others` is the merged record of other files, with provenance.

    A row that agrees takes the standing rank. One that a steward prefers outranks every earlier
    load, and one that they reject ranks below them all, so it stands only if they are withdrawn.
    """
    if others.is_empty():
        return Overlap()
    if table.rows == "listed":
        fish = [column.name for column in table.stored if not column.remark]
        return Overlap(rows.join(others, on=fish, how="semi", nulls_equal=True).height)
    columns = compared_columns(table, rows)
    records = summed(table, rows) if table.rows == "summed" else rows
    pairs = records.select(BLOCK, ROW, *table.key, *columns).join(
        others.select(*table.key, pl.col(BLOCK, ROW, RANK, *columns).name.suffix(OTHER)),
        on=table.key,
        nulls_equal=True,
        maintain_order="left",
    )
    if pairs.is_empty():
        return Overlap()
    ranks = pairs.select(BLOCK, ROW, pl.col(RANK + OTHER).alias(RANK))
    overlap = Overlap(pairs.height)
    overlap.ruled_blocks = pairs.filter(pl.col(RANK + OTHER) != 0)[BLOCK + OTHER].unique().to_list()
    if columns:
        disputed = disputes(table, pairs, columns, decisions)
        ruled = disputed.filter(pl.col("keep").is_not_null())
        rank = pl.when(keep="this").then(load).otherwise(-load).cast(pl.Int32).alias(RANK)
        ranks = ranks.update(ruled.select(BLOCK, ROW, rank), on=[BLOCK, ROW])
        overlap.decisions = ruled["decision"].unique().to_list()
        overlap.breaches = _conflicts(table, disputed.filter(pl.col("keep").is_null()), file_of)
    if table.rows == "summed":
        by_key = pairs.select(BLOCK, ROW, *table.key).join(ranks, on=[BLOCK, ROW])
        ranks = rows.join(by_key.drop(BLOCK, ROW), on=table.key, nulls_equal=True).select(
            BLOCK, ROW, pl.col(RANK + "_right").alias(RANK)
        )
    overlap.ranks = ranks
    return overlap


def _conflicts(table: Table, disputed: pl.DataFrame, file_of: Callable[[int], str]) -> list[Breach]:
    """Disagreeing with one file about one column is one cause."""
    files = {block: file_of(block) for block in disputed[BLOCK + OTHER].unique().to_list()}
    rival = pl.col(BLOCK + OTHER).replace_strict(files, return_dtype=pl.String)
    breaches = []
    for part in disputed.with_columns(rival=rival).partition_by("rival", "column"):
        first = part.row(0, named=True)
        message = (
            f"This file gives {first['this']} for {first['record']}, which conflicts with "
            f"{first['other']} from {first['rival']} (row {first[ROW + OTHER]})."
        )
        if part.height > 1:
            message += f" They differ on {part.height:,} records in all."
        rows = part.drop("column").with_columns(message=pl.lit(message))
        breaches.append(Breach(CONFLICT, table.name, first["column"], rows))
    return breaches
