"""Total rows that do not say `Total`, and are known by their figures."""

import polars as pl

from grilse.ingest.reading.layout.fields import Fields
from grilse.ingest.reading.log import Log
from grilse.schemas.declaration import ROW
from grilse.schemas.rules.reading import ASSUMED_MEANING

_EVERYTHING = (
    r"(?i)^(?:all|both|combined|overall|whole|entire|season|annual|year"
    r"|tous|toutes?|ensemble|saison|année)\b"
)
_OF_A_PERIOD = r"(?i)^(?:week|month|season|sub|sous).{0,6}total$|^total.{1,8}(?:week|semaine|mois)"
_SKIPPED = "Rows that are the sum of others are totals, and are not loaded."


def without_unlabelled_totals(records: pl.DataFrame, fields: Fields, log: Log) -> pl.DataFrame:
    if records.height < 3 or not fields.counts:
        return records
    if _ends_with_bare_sums(records, fields):
        log.skipped(_SKIPPED, records[ROW].tail(1))
        records = records.head(-1)
    if fields.table.rows == "summed" or fields.table.name == "daily_counts":
        return _without_subtotals(records, fields, log)
    return records


def _figures(fields: Fields) -> list[pl.Expr]:
    """Read roughly, since they are only compared with each other."""
    return [
        pl.col(each.cells)
        .str.replace_all(r"[,\s](\d{3})", "$1")
        .str.replace(",", ".")
        .cast(pl.Float64, strict=False)
        for each in fields.counts
    ]


def _ends_with_bare_sums(records: pl.DataFrame, fields: Fields) -> bool:
    others = [each.cells for each in fields.read if each not in fields.counts]
    if not others or any(records[name][-1] for name in others):
        return False
    numbers = records.select(_figures(fields))
    pairs = [(column[-1], column.head(-1).sum()) for column in numbers if column[-1] is not None]
    return any(stated for stated, _ in pairs) and all(abs(a - b) < 1e-6 for a, b in pairs)


def _suspects(records: pl.DataFrame, fields: Fields) -> tuple[pl.Expr, pl.Expr]:
    """Whether a row says `Weekly total` or `All pools`, and whether it lacks its neighbour's date
    or pool. In a daily count, either of the last two is reported as an error elsewhere.
    """
    read = {each.cells: each for each in fields.read}
    unread = [name for name in records.columns[1:] if name not in read]
    remarks = [name for name, each in read.items() if each.name == "comment"]
    says_total = [pl.col(name).str.contains(_OF_A_PERIOD) for name in (*unread, *remarks)]
    if fields.table.rows != "summed":
        return pl.any_horizontal(False, *says_total).fill_null(False), pl.lit(False)
    named = [name for name, each in read.items() if each.name in ("reach", "location", "kind")]
    parts = [pl.col(name) for name in (*named, *unread)]
    days = [pl.col(each.cells) for each in fields.times if each.name != "year"]
    undated = pl.all_horizontal(True, *(day.is_null() for day in days))
    says_all = [part.str.contains(_EVERYTHING) & undated for part in parts]
    gaps = [
        part.is_null() & (part.shift(1).is_not_null() | part.shift(-1).is_not_null())
        for part in days or parts
    ]
    return (
        pl.any_horizontal(False, *says_total, *says_all).fill_null(False),
        pl.any_horizontal(False, *gaps) & undated,
    )


def _without_subtotals(records: pl.DataFrame, fields: Fields, log: Log) -> pl.DataFrame:
    """A total that passed for a record would count its fish twice.

    A suspect row is one if its figures are the sums of the rows before it, or of the other rows of
    its place and year.
    """
    says_all, has_gap = _suspects(records, fields)
    marked = records.with_columns(says_all=says_all, suspect=says_all | has_gap)
    if not marked["suspect"].any():
        return records

    season = [each.cells for each in fields.read if each.name in ("site", "river", "year")]
    suspect, counts = pl.col("suspect"), [pl.col(each.cells) for each in fields.counts]
    marked = marked.with_columns(
        *_figures(fields), run=suspect.cum_sum(reverse=True), file=pl.lit(0)
    )

    def is_sum_over(*group: str) -> pl.Expr:
        agree = (
            ((count - (count * ~suspect).sum().over(group)).abs() < 1e-6).fill_null(count.is_null())
            for count in counts
        )
        enough = (~suspect).sum().over(group) >= 2 - pl.col("says_all").cast(pl.Int8)
        return pl.all_horizontal(enough, *agree)

    unplaced = pl.any_horizontal(False, *(pl.col(name).is_null() for name in season))
    is_sum = (
        (unplaced & is_sum_over("run")) | is_sum_over("run", *season) | is_sum_over("file", *season)
    )
    totals = marked.filter(suspect & is_sum & (pl.sum_horizontal(counts) > 0))
    log.skipped(_SKIPPED, totals.filter("says_all")[ROW])
    if len(unsaid := totals.filter(~pl.col("says_all"))[ROW]):
        log.find(
            ASSUMED_MEANING,
            "These rows have no label, but are the sums of their neighbours. They were taken for "
            "totals, and are not loaded.",
            unsaid,
            remedy="Label them Total, or accept. If they are records, fill in their blank cells.",
        )
    has_parts = unplaced | (~pl.col("says_all")).any().over("file", *season)
    if len(unmatched := marked.filter("says_all", has_parts, ~is_sum.fill_null(False))[ROW]):
        log.find(
            ASSUMED_MEANING,
            "These rows are named like totals, but are not the sums of the rows beside them. They "
            "were loaded as records, so their fish may count twice.",
            unmatched,
            remedy="If they are totals, mend their figures or leave them out. If not, accept.",
        )
    return records.filter(~pl.col(ROW).is_in(totals[ROW].implode()))
