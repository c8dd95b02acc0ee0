"""Checking a `Total` column against the counts beside it."""

import polars as pl

from grilse.ingest.reading.assembly.typed_cells import any_unreadable, value_of
from grilse.ingest.reading.layout.fields import Fields
from grilse.ingest.reading.layout.labels import Field
from grilse.ingest.reading.log import Log, quoted
from grilse.ingest.reading.values.numbers import shown
from grilse.ingest.reading.vocabulary.columns import OPEN_COUNTS, total_parts
from grilse.ingest.reading.vocabulary.words import NOT_ADULT_SALMON
from grilse.schemas.declaration import ROW
from grilse.schemas.rules.reading import WRONG_TOTAL


def differs(stated: pl.Expr, summed: pl.Expr) -> pl.Expr:
    """Beyond the rounding that a sum of fractions is shown with."""
    is_whole = stated == stated.round()
    fractional_sum = (summed - summed.round()).abs() > 1e-6
    allowed = pl.when(~is_whole).then(0.0501).when(fractional_sum).then(0.5001).otherwise(1e-6)
    return ((stated - summed).abs() > allowed).fill_null(False)


def check_row_totals(cells: pl.DataFrame, fields: Fields, log: Log) -> None:
    for total in (each for each in fields.counts if each.name == "total"):
        beside = [
            each
            for each in fields.counts
            if each.name != "total" and (each.period == total.period or not any(total.period))
        ]
        names = {*total_parts(fields.table, total.heading), *OPEN_COUNTS}
        parts = [each for each in beside if each.name in names]
        if parts:
            _check(
                cells,
                total,
                parts,
                [each for each in beside if each.name in NOT_ADULT_SALMON],
                fields,
                log,
            )


def _check(
    cells: pl.DataFrame,
    total: Field,
    parts: list[Field],
    other_fish: list[Field],
    fields: Fields,
    log: Log,
) -> None:
    stated = value_of(total).cast(pl.Float64)
    summed = pl.sum_horizontal(map(value_of, parts)).cast(pl.Float64)
    readable = ~any_unreadable(cells, parts)
    wrong = cells.filter(differs(stated, summed) & readable)
    label = quoted(total.label.text)
    if wrong.height and other_fish:
        with_others = summed + pl.sum_horizontal(map(value_of, other_fish))
        wrong_with_others = cells.filter(differs(stated, with_others) & readable)
        if wrong_with_others.height < wrong.height:
            log.interpreted(f"{label} includes the other species.")
            wrong, summed, parts = wrong_with_others, with_others, parts + other_fish
    if wrong.height > 1 and _is_running(cells, stated, summed, fields):
        log.skipped(f"{label} is a running total. It agrees with the counts, and is not loaded.")
        return
    if wrong.is_empty():
        log.skipped(f"{label} was checked against the counts beside it, and is not stored.")
        return
    names = (
        "the years"
        if fields.wide and not any(total.period)
        else " + ".join(each.name for each in parts)
    )
    no_parts = pl.all_horizontal(value_of(each).is_null() for each in parts)
    message = (
        pl.when(no_parts)
        .then(pl.lit("There is a total, but no counts that make it up."))
        .otherwise(
            pl.format(
                "The total is {}, but " + names + " come to {}.", shown(stated), shown(summed)
            )
        )
    )
    found = wrong.select(
        ROW,
        value=pl.col(total.cells),
        message=message,
        suggestion=pl.when(~no_parts).then(shown(summed)),
        remedy=pl.when(no_parts).then(
            pl.lit("Give the counts by size, or put salmon of unknown size under unsized.")
        ),
    )
    log.find_cells(WRONG_TOTAL, found, "total", total.position)


def _is_running(cells: pl.DataFrame, stated: pl.Expr, summed: pl.Expr, fields: Fields) -> bool:
    season = [value_of(each) for each in fields.read if each.name in ("site", "river", "year")]
    if day := fields.named("date"):
        season.append(value_of(day).dt.year())
    running = summed.cum_sum().over(season) if season else summed.cum_sum()
    return not cells.select(differs(stated, running).any()).item()
