"""Each run spread over its days, as the counting site would have seen it."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import polars as pl
from numpy.typing import NDArray

from grilse.demo.simulated.geography import Geography, Part
from grilse.demo.simulated.population import Population, wander
from grilse.schemas.sizes import SIZES

SEASON_DAYS = 102
_TRIBUTARY_SHARE = 0.3
_NEW_SITE_SEASONS = 3
_SEASONS_WITH_WATER = 5
_SILENT_DAYS, _FLOOD_DAYS, _WARM_DAYS = 9, 3, 5
_STATUSES = pl.Series(["full", "partial", "out", "estimated"])
_FULL, _PARTIAL, _OUT, _ESTIMATED = range(4)


@dataclass(frozen=True)
class Weather:
    """What the whole region shares: a row a year and, where it varies, a column a day of it."""

    lateness: NDArray
    warmth: NDArray
    flow: NDArray


def draw_weather(years: int, rng: np.random.Generator) -> Weather:
    earlier_each_year = np.linspace(min(0.12 * years, 8), 0, years)
    return Weather(
        lateness=earlier_each_year + rng.normal(0, 3.5, years),
        warmth=wander(rng, (years, 366), 0.88),
        flow=wander(rng, (years, 366), 0.75),
    )


def at_site(geography: Geography, population: Population) -> dict[str, NDArray]:
    """The salmon that pass each river's site in a whole season."""
    share = np.where(geography.playing(Part.MARK_RECAPTURE), _TRIBUTARY_SHARE, 1)[:, None]
    below = {"small": population.kept_below, "large": 0}
    return {
        size: np.round((population.returns[size] - below[size]) * share).astype(np.int64)
        for size in SIZES
    }


def first_daily_year(years: NDArray[np.int64]) -> pl.Expr:
    """By `part`. Earlier years are known from season totals, or only from angling."""
    return (
        pl.when(part=Part.NEW_SITE)
        .then(int(years[-1]) - _NEW_SITE_SEASONS + 1)
        .when(part=Part.OLD_TOTALS)
        .then(int(years[years.size // 3]))
        .otherwise(int(years[0]))
    )


def draw_days(
    geography: Geography,
    population: Population,
    weather: Weather,
    rivers: slice,
    last_day: date,
    rng: np.random.Generator,
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The daily counts and the water readings of some rivers, up to the last day."""
    here = Geography(geography.rivers[rivers])
    years = population.years
    shape = (len(here), years.size, SEASON_DAYS)
    day = np.arange(SEASON_DAYS)
    day_of_year = np.broadcast_to(here["opening_day"][:, None, None] + day, shape)
    new_year = (years - 1970).astype("datetime64[Y]").astype("datetime64[D]")
    dates = new_year[None, :, None] + (day_of_year - 1)
    days_ago = (np.datetime64(last_day) - dates).astype(np.int64)

    def lately(part: Part, days: int) -> NDArray[np.bool_]:
        return here.playing(part)[:, None, None] & (days_ago < days)

    regional = (np.arange(years.size)[None, :, None], day_of_year)
    flow = 0.7 * weather.flow[regional] + 0.7 * wander(rng, shape, 0.6)
    water = (
        9
        + 7.5 * np.exp(-(((day_of_year - 210) / 42) ** 2))
        + rng.normal(0, 0.7, (shape[0], 1, 1))
        + 1.5 * weather.warmth[regional]
        - 0.4 * flow
    )
    warm_spell = lately(Part.WARM, _WARM_DAYS) & (days_ago >= 0)
    water = np.where(warm_spell, rng.uniform(21, 23, shape), water)

    # Salmon move on rising water and hold in warm water. Large ones come first.
    urge = np.exp(0.35 * flow + rng.normal(0, 0.2, shape) - 0.3 * np.maximum(water - 19, 0))
    middle = (
        rng.uniform(38, 49, (shape[0], 1, 1))
        + weather.lateness[None, :, None]
        + rng.normal(0, 2, (*shape[:2], 1))
    ).clip(20, 65)
    spread = rng.uniform(0.24, 0.33, (shape[0], 1, 1))
    passing = at_site(geography, population)
    counts = {}
    for size, lead in zip(SIZES, (0, 5), strict=True):
        curve = np.exp(-0.5 * (np.log((day + 1) / (middle - lead)) / spread) ** 2) / (day + 1)
        chance = curve * urge
        chance /= chance.sum(axis=-1, keepdims=True)
        counts[size] = rng.multinomial(passing[size][rivers], chance)

    status = _outages(shape, rng)
    status[days_ago < 2 * _SILENT_DAYS] = _FULL
    status[lately(Part.FLOODED, _FLOOD_DAYS)] = _OUT
    counts = _as_counted(counts, status, here, rng)
    counts["trout"] = rng.poisson(3 * np.exp(-(((day - 62) / 18) ** 2)) * urge)

    number = np.repeat(np.arange(shape[0]), shape[1] * shape[2])
    days = here.rivers.select("site", "part")[number].with_columns(
        date=dates.ravel(),
        status=_STATUSES.gather(status.ravel()),
        reported=((days_ago >= 0) & ~lately(Part.SILENT, _SILENT_DAYS)).ravel(),
        water=water.ravel(),
        flow=flow.ravel(),
        **{name: values.ravel() for name, values in counts.items()},
    )
    days = days.filter("reported", pl.col("date").dt.year() >= first_daily_year(years))
    return _count_sheet(days), _water_sheet(days, last_day)


def _outages(shape: tuple[int, int, int], rng: np.random.Generator) -> NDArray:
    """One season in ten loses a few days to high water. Half of those are estimated later."""
    each = (*shape[:2], 1)
    start = np.where(rng.random(each) < 0.1, rng.integers(5, SEASON_DAYS - 10, each), -99)
    into = np.arange(SEASON_DAYS) - start
    lost = (into > 0) & (into <= rng.integers(1, 6, each))
    afterwards = np.where(rng.random(each) < 0.5, _ESTIMATED, _OUT)
    return np.where(lost, afterwards, np.where(into == 0, _PARTIAL, _FULL))


def _as_counted(
    passing: dict[str, NDArray], status: NDArray, here: Geography, rng: np.random.Generator
) -> dict[str, NDArray]:
    counts = {}
    for size, fish in passing.items():
        counts[size] = fish.copy()
        counts[size][status == _PARTIAL] //= 2
        guessed = status == _ESTIMATED
        counts[size][guessed] = rng.poisson(fish[guessed])
    # A counter cannot size every fish, and nets out those that drop back and climb again.
    counter = here.playing(Part.COUNTER)
    counts["unsized"] = np.zeros_like(counts["small"])
    for size in SIZES:
        unseen = rng.binomial(counts[size][counter], 0.008)
        counts[size][counter] -= unseen
        counts["unsized"][counter] += unseen
    dropped = rng.poisson(0.04, counts["small"][counter].shape)
    dropped[..., -1] = 0
    counts["small"][counter] += np.roll(dropped, 1, axis=-1) - dropped
    return counts


def _count_sheet(days: pl.DataFrame) -> pl.DataFrame:
    counting = pl.col("status") != "out"
    counter = pl.col("part") == Part.COUNTER
    return days.select(
        "site",
        "date",
        pl.when(counting).then(pl.col(SIZES)),
        pl.when(counting & counter).then("unsized"),
        pl.when(counting & ~counter).then("trout"),
        "status",
        comment=pl.when(pl.col("status") != "full").then(pl.lit("High water")),
    )


def _water_sheet(days: pl.DataFrame, last_day: date) -> pl.DataFrame:
    water, flow = pl.col("water"), pl.col("flow")
    swing = (1.6 - 0.3 * flow).clip(0.5, 3)
    return days.filter(pl.col("date").dt.year() > last_day.year - _SEASONS_WITH_WATER).select(
        "site",
        "date",
        water_temp_c=water.round(1),
        water_temp_min_c=(water - swing).round(1),
        water_temp_max_c=(water + swing).round(1),
        water_level_cm=(55 * (0.3 * flow).exp()).round().cast(pl.Int64),
    )
