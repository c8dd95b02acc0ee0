"""Warnings that span files or need a site's history, looked for again after each change."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import polars as pl

from grilse.ingest.placing import place
from grilse.schemas.declaration import Tables
from grilse.schemas.rules.salmon import RECORD_RULES, check_record
from grilse.schemas.tables import TABLES
from grilse.store.entries import StoredBlock

if TYPE_CHECKING:
    from grilse.ingest.draft import Draft


def recheck(draft: "Draft") -> None:
    """Put into the draft's change what the record rules find for the rivers that it touches."""
    changed = {block.table for block in draft.touched}
    rules = [rule.name for rule, inputs in RECORD_RULES.items() if inputs & changed]
    if not rules:
        return
    record = draft.record(draft.blocks(), provenance=True)
    codes = record["rivers"]["river"].to_list()
    river_of_site = dict(record["sites"].select("site", "river").rows())
    rivers = touched_rivers(draft.touched, record)

    def river_of(table: str) -> pl.Expr:
        subject = TABLES[table].key[0]
        rivers = river_of_site if subject == "site" else {code: code for code in codes}
        if subject not in ("site", "river", "scope"):
            return pl.lit(None, pl.String)
        return pl.col(subject).replace_strict(rivers, default=None, return_dtype=pl.String)

    breaches = check_record(record if rivers is None else record.for_rivers(rivers), changed)
    draft.change.record_findings = place(breaches, draft.register.blocks, draft.file_of, river_of)
    draft.change.rechecked_rules = rules
    draft.change.rechecked_rivers = rivers


def touched_rivers(blocks: Iterable[StoredBlock], record: Tables) -> set[str] | None:
    """None means all: the change is to an area or region, or may have moved a site."""
    codes = set(record["rivers"]["river"])
    river_of_site = dict(record["sites"].select("site", "river").rows())
    rivers: set[str] = set()
    for block in blocks:
        subject = TABLES[block.table].key[0]
        if block.table in ("rivers", "sites"):
            return None
        if subject == "site":
            rivers.update(river_of_site[site] for site in block.subjects if site in river_of_site)
        elif subject in ("river", "scope"):
            if not codes.issuperset(block.subjects):
                return None
            rivers.update(block.subjects)
    return rivers
