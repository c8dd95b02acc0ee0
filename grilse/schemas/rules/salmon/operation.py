"""When a site was counting: days left out, and days that do not belong."""

from collections.abc import Iterator

import polars as pl

from grilse.schemas.breach import Breach
from grilse.schemas.declaration import BLOCK
from grilse.schemas.finding import Rule
from grilse.schemas.rules.salmon.history import COUNTED, History, RecordCheck
from grilse.schemas.rules.salmon.wording import counted, say, span
from grilse.schemas.tables.counts import SALMON

_SEASON_DAYS = 10
"""Counted days that make a season, as against a few visits."""
_GAP_DAYS = 3
_GAP_SHARE = 0.02
_BREAK_DAYS = 30
_STRAY_DAYS = 2
_WINTER_MONTHS = (12, 1, 2, 3)

GAP = Rule(
    "gap-in-operation",
    "warning",
    f"Days are absent from the middle of a season: {_GAP_DAYS} or more in a row, or fewer when "
    f"the counts on either side suggest that {_GAP_SHARE:.0%} of the run passed. The finding "
    "marks the first day after each gap.",
    "Add the missing days. If the site was not counting, add them with `status` set to `out`.",
)
OUT_OF_SEASON = Rule(
    "out-of-season",
    "warning",
    f"Counts are dated more than {_BREAK_DAYS} days from any time of year at which the site has "
    "otherwise operated. A site with little history is questioned only about a few days "
    "between December and March.",
    "Correct the date, looking for a swapped day and month. Accept the warning if the site "
    "did operate then.",
)
STRAY_YEAR = Rule(
    "stray-year",
    "warning",
    "One or two days are all that a site has for a year, in a sheet that holds a whole season of "
    "another year. They would be assessed as a season of their own.",
    "Correct the year. Accept the warning if only those days were counted.",
)


def check_operation(history: History) -> Iterator[Breach]:
    days = history.days.select("at", "place", "season", "date", *SALMON, counted=COUNTED)
    apart = (pl.col("date").to_physical().diff() > _BREAK_DAYS + 1) | (pl.col("season").diff() != 0)
    spells = days.filter("counted").with_columns(spell=apart.fill_null(True).cum_sum())
    lone = _lone_spells(spells)
    strays = spells.filter(pl.col("spell").is_in(lone["spell"].implode())).join(lone, on="spell")
    yield from history.flag_days(
        OUT_OF_SEASON,
        "date",
        strays,
        say(
            "{} has counts for {}, but has not otherwise operated near that time of year.",
            "site",
            span(pl.col("first"), pl.col("last")),
        ),
    )
    if strays.height:
        days = days.filter(~pl.col("at").is_in(strays["at"].implode()))
    yield from _check_gaps(history, days)
    yield from _check_stray_years(history, days)


def _lone_spells(days: pl.DataFrame) -> pl.DataFrame:
    """Spells of counting that are far, in the calendar, from every other spell at their site."""
    first, last = pl.col("first").dt, pl.col("last").dt
    spells = (
        days.group_by("spell")
        .agg(
            pl.col("place").first(),
            first=pl.col("date").first(),
            last=pl.col("date").last(),
            days=pl.len(),
        )
        .with_columns(
            middle=(first.ordinal_day() + last.ordinal_day()) / 2,
            reach=(last.ordinal_day() - first.ordinal_day()) / 2,
            other_days=pl.col("days").sum().over("place") - pl.col("days"),
        )
    )
    in_winter = first.month().is_in(_WINTER_MONTHS) & last.month().is_in(_WINTER_MONTHS)
    judged = spells.filter(
        (pl.col("other_days") >= pl.max_horizontal(2 * pl.col("days"), _SEASON_DAYS))
        | (in_winter & (pl.col("reach") < _BREAK_DAYS / 2))
    )
    between = (pl.col("middle") - pl.col("middle_right")).abs()
    clear = pl.min_horizontal(between, 365 - between) - pl.col("reach") - pl.col("reach_right")
    timing = ("place", "spell", "middle", "reach")
    in_company = (
        judged.lazy()
        .select(timing)
        .join(spells.lazy().select(timing), on="place")
        .filter((pl.col("spell") != pl.col("spell_right")) & (clear <= _BREAK_DAYS))
        .select(pl.col("spell").unique())
        .collect(engine="streaming")
    )
    return judged.join(in_company, on="spell", how="anti").select("spell", "first", "last")


def _check_gaps(history: History, days: pl.DataFrame) -> Iterator[Breach]:
    absent = pl.col("absent")
    step = pl.when(pl.col("season").diff() == 0).then(pl.col("date").to_physical().diff())
    after = days.select(pl.arg_where(step > 1)).to_series()
    if after.is_empty():
        return
    fish = pl.sum_horizontal(SALMON)
    before = days[after - 1].select(previous="date", fish_before=fish)
    seasons = history.seasons.select(
        "season", "total", "days", seasons=pl.len().over("place")
    ).filter(pl.col("days") >= _SEASON_DAYS)
    gaps = (
        days[after]
        .with_columns(before)
        .with_columns(absent=(pl.col("date") - pl.col("previous")).dt.total_days() - 1)
        .join(seasons, on="season")
    )
    missed = absent * (fish + pl.col("fish_before")) / 2
    # A site that closes between a spring and an autumn run does so in most years.
    closed = absent > _BREAK_DAYS
    closures = pl.col("season").filter(closed).n_unique().over("place")
    usual = closed & (closures >= 3) & (2 * closures >= pl.col("seasons"))
    in_the_run = (missed >= _GAP_SHARE * pl.col("total")) & (missed >= 3)
    gaps = gaps.filter(((absent >= _GAP_DAYS) | in_the_run) & ~usual).sort("season", "date")
    first = span(pl.col("previous") + pl.duration(days=1), pl.col("date") - pl.duration(days=1))
    one = say("{} has no rows for {} ({}).", "site", first, counted(absent, "day"))
    several = say(
        "{} has no rows for {}, in {} gaps. The first is {}.",
        "site",
        counted(absent.sum().over("season"), "day"),
        pl.len().over("season"),
        first.first().over("season"),
    )
    message = pl.when(pl.len().over("season") == 1).then(one).otherwise(several)
    yield from history.flag_days(GAP, "date", gaps, message)


def _check_stray_years(history: History, days: pl.DataFrame) -> Iterator[Breach]:
    year = pl.col("year")
    just_begun = (year == year.max().over("place")) & (year.diff().over("place") == 1)
    strays = history.seasons.filter(
        (pl.col("days") <= _STRAY_DAYS)
        & (pl.col("days").max().over("place", BLOCK) >= _SEASON_DAYS)
        & ~just_begun
    ).select("season", "days", "year")
    if strays.height:
        yield from history.flag_days(
            STRAY_YEAR,
            "date",
            days.filter("counted", pl.col("season").is_in(strays["season"].implode())).join(
                strays, on="season"
            ),
            say("{} has only {} in {}.", "site", counted(pl.col("days"), "counted day"), "year"),
        )


CHECKS = (RecordCheck((GAP, OUT_OF_SEASON, STRAY_YEAR), check_operation, ("daily_counts",)),)
