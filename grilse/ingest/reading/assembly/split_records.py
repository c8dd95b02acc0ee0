"""Records that are split over several rows in a way that merging them would get wrong."""

import polars as pl

from grilse.ingest.reading.assembly.typed_cells import value_of
from grilse.ingest.reading.layout.fields import Fields
from grilse.ingest.reading.log import Log
from grilse.ingest.reading.values.date_spellings import TIME
from grilse.schemas.declaration import ROW
from grilse.schemas.rules.reading import ASSUMED_MEANING, PART_OF_DAY


def _record_key(fields: Fields) -> list[pl.Expr]:
    return [
        value_of(each)
        for each in fields.read
        if each.name in fields.table.key or each in fields.times
    ]


def check_times_of_day(cells: pl.DataFrame, fields: Fields, log: Log) -> None:
    """Hourly counts of one fish each would otherwise pass for one day's count, repeated."""
    clock, day = fields.named("time"), fields.named("date")
    if fields.table.rows != "keyed" or not (each := clock or day):
        return
    if not clock and not cells[each.cells].head(500).str.contains(":", literal=True).any():
        return
    time = pl.col(each.cells) if clock else pl.col(each.cells).str.extract(TIME, 0)
    key = [
        *_record_key(fields),
        *(value_of(f) for f in fields.read if f.name in ("size", "species")),
    ]
    rows = cells.filter(time.n_unique().over(key) > 1)[ROW]
    if len(rows):
        message = "Several rows give different times of the same day."
        log.find(PART_OF_DAY, message, rows, column="date", position=each.position)


def without_repeated_effort(cells: pl.DataFrame, fields: Fields, log: Log) -> pl.DataFrame:
    """With a row for each size, a day's effort is often copied to both, and rows add up."""
    effort = fields.named("effort_rod_days")
    kinds = [value_of(each) for each in fields.read if each.name in ("size", "fate")]
    if effort is None or not kinds or not (key := _record_key(fields)):
        return cells
    same = [*key, value_of(effort)]
    kind = pl.struct(kinds)
    copied = (kind != kind.first().over(same)) & (value_of(effort) > 0)
    rows = cells.filter(copied)[ROW]
    if len(rows):
        log.find(
            ASSUMED_MEANING,
            "The same effort is on the rows for each size or fate. It was counted once.",
            rows,
            column=effort.name,
            position=effort.position,
            remedy="Accept if that is right. If not, put the whole effort on one of the rows.",
        )
    return cells.with_columns(
        pl.when(~copied.fill_null(False)).then(value_of(effort)).alias(f"value{effort.position}")
    )
