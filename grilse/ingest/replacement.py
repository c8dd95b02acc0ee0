"""What would be lost if a file's version in force gave way to a new one, or to none."""

from collections.abc import Sequence

import polars as pl

from grilse.ingest.draft import Draft, Surroundings
from grilse.ingest.references import known
from grilse.schemas.cell_text import record_text
from grilse.schemas.declaration import Tables
from grilse.schemas.finding import Finding
from grilse.schemas.rules.structure import RECORDS_DROPPED, STILL_REFERENCED
from grilse.schemas.tables import TABLES
from grilse.store.entries import StoredBlock

MANY_RECORDS = 10
"""Fewer than this is a crew mending its rows."""


def orphans(draft: Draft, before: Tables, after: Surroundings) -> list[Finding]:
    """Rivers, sites, areas and regions that would go while other files still refer to them."""
    kinds = {c.references for table in TABLES.values() for c in table.columns if c.references}
    had = {kind: known(kind, before).codes for kind in kinds}
    lost = {kind: had[kind] - known(kind, after).codes for kind in kinds}
    users: dict[str, set[str]] = {}
    for table in TABLES.values():
        for column in table.columns:
            if not column.references or not lost[column.references]:
                continue
            for block in after.others(draft.blocks(table.name)):
                named = (
                    block.subjects
                    if column.name == table.key[0]
                    else draft.record([block])[table.name][column.name].to_list()
                )
                for code in lost[column.references].intersection(named):
                    users.setdefault(code, set()).add(draft.file_of(block.block))
    if not users:
        return []
    files = sorted(set().union(*users.values()))
    message = f"{_some(sorted(users))} would be gone, while still used in {_some(files)}."
    return [STILL_REFERENCED.finding(message, value=min(users), count=len(users))]


def dropped_records(draft: Draft, file: str, after: Surroundings) -> list[Finding]:
    findings = []
    for name in dict.fromkeys(block.table for block in draft.blocks_of(file)):
        table = TABLES[name]
        old = [block for block in draft.blocks_of(file) if block.table == name]
        new = [block for block in after.blocks if block.table == name]
        if _extends(new, old):
            continue
        gone = draft.record(old)[name]
        if new:
            keys = pl.concat(after.rows[block.block].select(table.key) for block in new)
            gone = gone.join(
                keys, on=table.key, how="anti", nulls_equal=True, maintain_order="left"
            )
        if gone.height >= MANY_RECORDS or not new:
            first = gone.select(record_text(table, table.key).first()).item()
            message = (
                f"This version lacks {gone.height:,} of the {name} records that the last one "
                f"gave, starting with {first}. Revision {draft.register.revision} still has them."
            )
            findings.append(RECORDS_DROPPED.finding(message, table=name, count=gone.height))
    return findings


def _extends(new: Sequence[StoredBlock], old: Sequence[StoredBlock]) -> bool:
    """Whether the new blocks are at least as long, as wide and as many-yeared as the old."""

    def spans(blocks: Sequence[StoredBlock]) -> set[object]:
        years = {y for b in blocks for y in range(b.first_year or 0, (b.last_year or 0) + 1)}
        return {*years, *(subject for block in blocks for subject in block.subjects)}

    return sum(b.rows for b in new) >= sum(b.rows for b in old) and spans(new) >= spans(old)


def _some(names: Sequence[str], shown: int = 5) -> str:
    more = f" and {len(names) - shown:,} more" if len(names) > shown else ""
    return ", ".join(names[:shown]) + more
