"""Angling and other removals."""

from collections.abc import Iterator

import polars as pl

from grilse.schemas.breach import Breach
from grilse.schemas.finding import Rule
from grilse.schemas.rules.salmon.file import File, breaches
from grilse.schemas.rules.salmon.history import History, RecordCheck
from grilse.schemas.rules.salmon.spikes import above_other_years
from grilse.schemas.rules.salmon.wording import counted, figure, say, span
from grilse.schemas.tables.counts import SALMON

_CATCH = ("small_retained", "small_released", "large_retained", "large_released", "unsized_caught")
_SEASON = ["river", "year"]
_HIGH_RATE = 3
_ABOVE_USUAL = 3

CATCH_WITHOUT_EFFORT = Rule(
    "catch-without-effort",
    "warning",
    "Salmon were caught with an effort of zero.",
    "Enter the rod days, or leave effort blank if it was not recorded.",
)
CATCH_OUT_OF_LINE = Rule(
    "angling-out-of-line",
    "warning",
    f"A season's catch is over {_HIGH_RATE} salmon a rod day and over {_ABOVE_USUAL} times the "
    "river's usual rate, or dwarfs its catch in every other year. Seasons without effort are "
    "included when they lie among such seasons and have as high a catch.",
    "Check the catch and effort against their source: they may belong to a wider area or to "
    "another fishery. Accept the warning if they are right.",
)
DAYS_BESIDE_TOTAL = Rule(
    "dated-beside-season-total",
    "warning",
    "A season has both dated rows and an undated row of angling, or of one kind of removal. Rows "
    "add up, so a season total would count the dated fish twice.",
    "Remove the dated rows or the total. Accept the warning if the undated row holds other fish.",
)
RULES = (CATCH_WITHOUT_EFFORT,)


def check_effort(file: File) -> Iterator[Breach]:
    yield from file.flag(
        CATCH_WITHOUT_EFFORT,
        "effort_rod_days",
        (pl.col("effort_rod_days") == 0) & (pl.sum_horizontal(_CATCH) > 0),
        say("Salmon were caught on {} in {} with no rod days.", "river", "year"),
    )


def check_catch(history: History) -> Iterator[Breach]:
    angling = history.tables["angling"].with_columns(caught=pl.sum_horizontal(_CATCH))
    catch, effort, rate, year = map(pl.col, ("catch", "effort", "rate", "year"))
    seasons = (
        angling.group_by(_SEASON)
        .agg(catch=pl.col("caught").sum(), effort=pl.col("effort_rod_days").sum())
        .filter(catch > 0)
        .with_columns(rate=pl.when(effort > 0).then(catch / effort))
    )
    # The usual rate comes from the believable seasons, since the others may be the majority.
    believable = rate.filter(rate <= _HIGH_RATE)
    usual = pl.when(believable.len() >= 3, 4 * believable.len() >= rate.count())
    seasons = seasons.with_columns(usual=usual.then(believable.median()).over("river"))
    high = (rate > _HIGH_RATE) & (rate > _ABOVE_USUAL * pl.col("usual")) & (catch >= 50)
    seasons = seasons.with_columns(high=high.fill_null(False))
    first, last, least = (
        bound.over("river")
        for bound in (
            year.filter("high").min(),
            year.filter("high").max(),
            catch.filter("high").min(),
        )
    )
    among = rate.is_null() & year.is_between(first, last) & (catch >= least)
    odd = seasons.filter(pl.col("high") | among)
    message = say(
        "Angling on {} is far above its other years in {} ({}): {} salmon a rod day, against a "
        "usual {}.",
        "river",
        counted(pl.len().over("river"), "season"),
        span(year.min().over("river"), year.max().over("river")),
        figure(rate.median().over("river")),
        figure("usual", 2),
    )
    spikes, spike_message = above_other_years(seasons, "river", "catch", "salmon angled")
    for flagged, words in ((odd, message), (spikes.filter(~pl.col("high")), spike_message)):
        if flagged.height:
            worded = flagged.select(*_SEASON, words=words)
            rows = angling.filter(pl.col("caught") > 0).join(worded, on=_SEASON)
            yield from breaches(CATCH_OUT_OF_LINE, "angling", None, rows, pl.col("words"))


def check_double_counting(history: History) -> Iterator[Breach]:
    for table, columns, same, apart in (
        ("angling", _CATCH, _SEASON, ("location", "reach")),
        ("removals", SALMON, [*_SEASON, "kind"], ("location",)),
    ):
        rows = history.tables[table].filter(pl.sum_horizontal(columns) > 0)
        if rows["date"].null_count() in (0, rows.height):
            continue
        dated = rows.drop_nulls("date").select(*same, *apart).unique()
        elsewhere = pl.any_horizontal(
            pl.col(name).replace("unknown", None)
            != pl.col(f"{name}_right").replace("unknown", None)
            for name in apart
        )
        totals = (
            rows.filter(pl.col("date").is_null())
            .join(dated, on=same)
            .filter(~elsewhere.fill_null(False))
            .unique(rows.columns)
        )
        message = say(
            "{} has dated rows in {} as well as this undated one, and they are added together.",
            "river",
            "year",
        )
        yield from breaches(DAYS_BESIDE_TOTAL, table, None, totals, message)


CHECKS = (
    RecordCheck((CATCH_OUT_OF_LINE,), check_catch, ("angling",)),
    RecordCheck((DAYS_BESIDE_TOTAL,), check_double_counting, ("angling", "removals")),
)
