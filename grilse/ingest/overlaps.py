"""The same fish told two ways by two files, under keys or columns that do not collide."""

import polars as pl

from grilse.schemas.breach import Breach
from grilse.schemas.declaration import BLOCK, ROW, Table
from grilse.schemas.finding import Rule
from grilse.schemas.rules.structure import MAY_COUNT_TWICE, SAME_FISH, SIZED_AND_UNSIZED


def double_counts(table: Table, rows: pl.DataFrame, others: pl.DataFrame) -> list[Breach]:
    """`others` are other files' records about the same places and years."""
    if others.is_empty():
        return []
    if table.rows == "listed":
        return _same_fish(table, rows, others)
    if table.rows == "summed":
        return _whole_beside_parts(table, rows, others)
    return _sized_and_unsized(table, rows, others) if "unsized" in table else []


def _breach(rule: Rule, table: Table, rows: pl.DataFrame, message: str) -> Breach:
    return Breach(rule, table.name, None, rows.with_columns(message=pl.lit(message)))


def _sized_and_unsized(table: Table, rows: pl.DataFrame, others: pl.DataFrame) -> list[Breach]:
    """A counter's total beside the video's sizes would merge into twice the fish."""
    unsized = (pl.col("unsized") != 0) & pl.all_horizontal(pl.col("small", "large").is_null())
    sized = pl.any_horizontal(pl.col("small", "large") != 0) & pl.col("unsized").is_null()
    both = pl.concat(
        rows.filter(ours).join(others.filter(theirs), on=table.key, how="semi")
        for ours, theirs in ((unsized, sized), (sized, unsized))
    )
    message = "One file gives these salmon unsized and another by size, so both would be counted."
    return [_breach(SIZED_AND_UNSIZED, table, both, message)]


def _whole_beside_parts(table: Table, rows: pl.DataFrame, others: pl.DataFrame) -> list[Breach]:
    """A season's catch with no location, beside the same catch by location, would be added."""
    season = ["river", "year"]
    parts = [name for name in table.key if name not in (*season, "date")]
    breaches = []
    for part in parts:
        is_whole = pl.col(part).eq_missing(pl.lit(table[part].default, pl.String))
        sides = []
        for column in (c.name for c in table.stored if c.name not in table.key and not c.remark):
            given = pl.col(column) > 0
            for ours, theirs in ((is_whole, ~is_whole), (~is_whole, is_whole)):
                sides.append(
                    rows.filter(given, ours).join(
                        others.filter(given, theirs), on=season, how="semi"
                    )
                )
        message = (
            f"One file gives these seasons by {part} and another with no {part}. They are added, "
            "so a total given beside its parts counts twice."
        )
        breaches.append(
            _breach(MAY_COUNT_TWICE, table, pl.concat(sides).unique([BLOCK, ROW]), message)
        )
    return breaches


def _same_fish(table: Table, rows: pl.DataFrame, others: pl.DataFrame) -> list[Breach]:
    """Rows with no tag or id are the same fish only if every value is. Either way may be wrong."""
    identity = table.key[-1]
    fish = [column.name for column in table.stored if not column.remark]
    rows = rows.filter(pl.col(identity).is_null())
    merged = rows.join(others, on=fish, how="semi", nulls_equal=True)
    if merged.height in (rows.height, others.height):  # one file is a copy of the other, or more
        return []
    breaches = [
        _breach(SAME_FISH, table, merged, "These rows are also in another file, and count once.")
    ]
    shared = [name for name in fish if rows[name].count() and others[name].count()]
    alike = rows.join(others, on=shared, how="semi", nulls_equal=True)
    alike = alike.join(merged, on=[BLOCK, ROW], how="anti")
    if alike.height > rows.height / 2:
        message = "These rows match another file's in every column that both fill, and count again."
        breaches.append(_breach(MAY_COUNT_TWICE, table, alike, message))
    return breaches
