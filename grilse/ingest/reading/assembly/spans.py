"""The runs of rows under each of a section's titles."""

from dataclasses import replace
from typing import NamedTuple

import polars as pl

from grilse.ingest.reading.assembly.constants import Constants
from grilse.ingest.reading.assembly.routing import (
    has_column_for,
    report_other_species,
    titled_species,
)
from grilse.ingest.reading.layout.fields import Fields
from grilse.ingest.reading.layout.rows import Rows
from grilse.ingest.reading.log import Log, quoted
from grilse.ingest.reading.vocabulary.columns import sized_counts
from grilse.ingest.reading.vocabulary.titles import NOT_THE_RUN
from grilse.schemas.declaration import ROW
from grilse.schemas.rules.reading import UNRECOGNISED_TABLE
from grilse.settings.files import ReadOptions


class Span(NamedTuple):
    within: pl.Expr | None
    """None if it is the whole section."""
    constants: Constants


def wanted_spans(
    rows: Rows, fields: Fields, options: ReadOptions, log: Log
) -> tuple[list[Span], Rows]:
    """The runs of rows under each title, less those that are not what the table holds."""
    table, records, totals = fields.table, rows.records, rows.totals
    spans = []
    ends = [start for start, _ in rows.contexts[1:]] + [2**31]
    for (start, context), end in zip(rows.contexts, ends, strict=True):
        within = pl.col(ROW).is_between(start, end - 1) if len(rows.contexts) > 1 else None
        numbers = (records if within is None else records.filter(within))[ROW]
        constants = Constants(table, options.set, context, numbers, log)
        species = titled_species(fields, context, constants)
        says_daily = any("daily" in each.heading.said for each in fields.counts)
        if context.value("form") == "cumulative" and sized_counts(table) and not says_daily:
            title = quoted(context.statements["form"].title)
            why = f"Counts under {title} are cumulative, and are not loaded."
            log.skipped(why, numbers)
        elif subject := _other_subject(constants, fields):
            if len(numbers):
                remedy = (
                    "Accept if that is right. If the title misled, reword it, or for counts of "
                    "the run give --set species=salmon."
                )
                message = f"Rows under {subject}, and are not loaded as {table.name}."
                log.find(UNRECOGNISED_TABLE, message, numbers, remedy=remedy)
        elif species and not has_column_for(fields, species):
            said = context.statements.get("species")
            where = f"under {quoted(said.title)}" if said else f"of {species}"
            if len(numbers):
                report_other_species(species, where, numbers, table, log)
        else:
            spans += [Span(within, constants)] if len(numbers) else []
            continue
        outside = pl.lit(False) if within is None else ~within
        log.skipped("Totals of rows that are not loaded.", totals.filter(~outside)[ROW])
        records, totals = records.filter(outside), totals.filter(outside)
    return spans, replace(rows, records=records, totals=totals)


def _other_subject(constants: Constants, fields: Fields) -> str | None:
    """The title and what it is about, if the columns only look like those of the table."""
    table, said = fields.table, constants.context.statements
    if "site" in table and sized_counts(table) and constants.option("species") is None:
        if (form := said.get("form")) and form.value in NOT_THE_RUN:
            return f"{quoted(form.title)} are {NOT_THE_RUN[form.value]}"
    elif "water_temp_c" in table and constants.context.value("measure") == "air":
        of_water = any("water" in each.heading.said for each in fields.counts)
        return None if of_water else f"{quoted(said['measure'].title)} are air temperatures"
    return None
