"""What a blank count means, which depends on the rest of the file.

A site's operating period in a year runs from its first to its last day with a count or a status.
Outside it a blank says nothing. Inside it, it is either a zero that was not typed or a day that
was not counted, and only the crew knows which.
"""

from collections.abc import Sequence

import polars as pl

from grilse.ingest.reading.assembly.draft import UNREADABLE, WRITTEN, Draft
from grilse.ingest.reading.log import Log
from grilse.schemas.declaration import ROW
from grilse.schemas.rules.reading import BLANK_COUNT

_SEASON = ["site", "season"]
_SIZED = ("small", "large")


def settle_blanks(drafts: Sequence[Draft], *, zero: bool, log: Log) -> None:
    daily = [draft for draft in drafts if draft.table.name == "daily_counts"]
    placed = [draft for draft in daily if "site" in draft.frame and "date" in draft.frame]
    with_blanks = [draft.frame.filter(_is_open(draft)) for draft in placed]
    if any(days.height for days in with_blanks):
        sites = pl.concat(days["site"] for days in with_blanks).unique()
        periods = _operating_periods(placed, sites)
        for draft, days in zip(placed, with_blanks, strict=True):
            _settle_daily(draft, days, periods, zero, log.at(draft.sheet, draft.table.name))
    for draft in drafts:
        if draft.table.name != "daily_counts" and (draft.wide or "date" in draft.table.key[1:2]):
            _skip(
                draft,
                _says_nothing(draft),
                "Rows with no values are not loaded.",
                log.at(draft.sheet),
            )


def _counts(draft: Draft) -> list[str]:
    return [name for name in draft.positions if WRITTEN + name in draft.frame and name != "total"]


def _is_open(draft: Draft) -> pl.Expr:
    """Whether a day has a blank to settle. One marked `out` has its reason for being blank."""
    blank = pl.any_horizontal(False, *(pl.col(name).is_null() for name in _counts(draft)))
    if draft.positions.get("status"):
        blank &= pl.col("status").ne_missing("out")
    return blank | _says_nothing(draft)


def _says_nothing(draft: Draft) -> pl.Expr:
    stated = [
        pl.col(name).is_not_null()
        for name, positions in draft.positions.items()
        if positions and name not in draft.table.key and name != "total"
    ]
    faults = [
        pl.col(name)
        for name in draft.frame.columns
        if name.startswith(UNREADABLE) and not (draft.wide and name == UNREADABLE + "date")
    ]
    return ~pl.any_horizontal(False, *stated, *faults)


def _among(days: pl.DataFrame) -> pl.Expr:
    return pl.col(ROW).is_in(days[ROW].implode())


def _skip(draft: Draft, where: pl.Expr, why: str, log: Log) -> None:
    skipped = draft.frame.with_columns(_skipped=where)["_skipped"].fill_null(False)
    log.skipped(why, draft.frame[ROW].filter(skipped))
    draft.frame = draft.frame.filter(~skipped)


def _operating_periods(drafts: Sequence[Draft], sites: pl.Series) -> pl.DataFrame:
    """By site and season: the `first` and `last` day, and which columns are in use."""
    days = []
    for draft in drafts:
        used = {
            name: pl.col(name).is_not_null() | _mark(draft, UNREADABLE + name)
            for name in _counts(draft)
        }
        running = pl.col("status") != "out" if draft.positions.get("status") else pl.lit(False)
        days.append(
            draft.frame.filter(pl.col("site").is_in(sites.implode()))
            .filter(pl.any_horizontal(running, *used.values()))
            .with_columns(
                season=pl.col("date").dt.year(),
                **{f"uses_{name}": mask for name, mask in used.items()},
            )
            .select(*_SEASON, "date", pl.col("^uses_.*$"))
        )
    return (
        pl.concat(days, how="diagonal")
        .group_by(_SEASON)
        .agg(pl.col("^uses_.*$").any(), first=pl.min("date"), last=pl.max("date"))
    )


def _mark(draft: Draft, name: str) -> pl.Expr:
    return pl.col(name) if name in draft.frame else pl.lit(False)


def _settle_daily(
    draft: Draft, days: pl.DataFrame, periods: pl.DataFrame, zero: bool, log: Log
) -> None:
    """`days` are the draft's rows that have a blank."""
    days = days.with_columns(season=pl.col("date").dt.year())
    days = days.join(periods, on=_SEASON, how="left", maintain_order="left")
    operating = pl.col("date").is_between(pl.col("first"), pl.col("last")).fill_null(False)
    outside = ~operating & _says_nothing(draft) & (pl.col("date").is_not_null() | draft.wide)
    why = "Days with no count outside the operating period are not loaded."
    _skip(draft, _among(days.filter(outside)), why, log)
    if "status" in draft.frame:
        operating &= pl.col("status").ne_missing("out")

    sized = pl.any_horizontal(_mark(draft, WRITTEN + name) for name in _SIZED)
    for name in _counts(draft):
        blank = operating & ~pl.col(WRITTEN + name)
        # A form has columns that a site never uses, and a day's fish are sized or they are not.
        if name in _SIZED:
            blank &= pl.any_horizontal(f"uses_{size}" for size in _SIZED if f"uses_{size}" in days)
            blank &= sized | ~_mark(draft, WRITTEN + "unsized")
        else:
            blank &= pl.col(f"uses_{name}")
        if name == "unsized" and not zero:
            blank &= ~sized
        cells = days.filter(blank)
        if cells.is_empty():
            continue
        if zero:
            log.interpreted(
                "A blank count inside the operating period is 0, as --blanks gives.", cells[ROW]
            )
            draft.frame = draft.frame.with_columns(
                pl.when(_among(cells)).then(0.0).otherwise(name).alias(name)
            )
            continue
        found = cells.select(
            ROW,
            value=pl.lit(None, pl.String),
            message=pl.format(
                "The "
                + name
                + " count is blank while {} was operating in {}. It loads as not counted.",
                "site",
                "season",
            ),
            record=pl.format("{} {}", "site", "date"),
        )
        log.find_cells(BLANK_COUNT, found, name, draft.positions[name][0])


def share_choices(drafts: Sequence[Draft]) -> None:
    """A status stated in one block holds for the same record in another that states none.

    Otherwise the default would put `(12)` small in conflict with 3 large on the same day.
    """
    for table in {draft.table.name: draft.table for draft in drafts}.values():
        key = list(table.key)
        peers = [d for d in drafts if d.table is table and set(key) <= set(d.frame.columns)]
        if len(peers) < 2:
            continue
        for name in (
            column.name for column in table.columns if column.default and column.name not in key
        ):
            stated = [
                d.frame.select(*key, _shared=name).drop_nulls() for d in peers if name in d.frame
            ]
            if not stated:
                continue
            is_default = pl.col("_shared") == table[name].default
            shared = pl.concat(stated).filter(~is_default).unique(key, keep="first")
            for draft in peers if shared.height else ():
                own = pl.col(name) if name in draft.frame else pl.lit(None, pl.String)
                joined = draft.frame.join(shared, on=key, how="left", maintain_order="left")
                draft.frame = joined.with_columns(
                    own.fill_null(pl.col("_shared")).alias(name)
                ).drop("_shared")
