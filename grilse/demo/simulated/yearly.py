"""A river's yearly records: catches, removals and season totals."""

from datetime import date

import numpy as np
import polars as pl

from grilse.demo.simulated.geography import Geography, Part
from grilse.demo.simulated.population import Population
from grilse.demo.simulated.seasons import at_site, first_daily_year
from grilse.schemas.sizes import SIZES

_WEEKLY_CATCH = np.array([4, 10, 18, 22, 18, 12, 8, 5, 3]) / 100
_FIRST_WEEK_ENDS = (7, 4)


def yearly_tables(
    geography: Geography, population: Population, last_day: date, rng: np.random.Generator
) -> dict[str, pl.DataFrame]:
    passing = at_site(geography, population)
    counted = population.by_year(geography, smolts=population.smolts, **passing)
    past = counted.filter(pl.col("year") < last_day.year)
    true = population.by_year(geography, **population.returns)
    return {
        "angling": _angling(geography, population, last_day, rng),
        "removals": _removals(past, rng),
        "annual_counts": past.filter(
            pl.col("part") == Part.OLD_TOTALS, pl.col("year") < first_daily_year(population.years)
        ).select("site", "year", *SIZES, quality=pl.lit("complete")),
        "smolt_counts": past.filter(part=Part.SMOLT_FENCE).select("site", "year", "smolts"),
        "adopted_returns": true.filter(part=Part.FISHWAY, year=last_day.year - 4).select(
            "river",
            "year",
            pl.col(SIZES) + pl.col(SIZES) // 20,
            reason=pl.lit("Simulated data: raised for fish that leapt the falls"),
        ),
    }


def _angling(
    geography: Geography, population: Population, last_day: date, rng: np.random.Generator
) -> pl.DataFrame:
    """Season totals for past years, and the weeks reported so far for the last."""
    catch = {
        "small_retained": population.kept - population.kept_below,
        "small_released": population.released["small"],
        "large_released": population.released["large"],
    }
    usual_catch = sum(catch.values()).mean(axis=1, keepdims=True)  # type: ignore[union-attr]
    effort = usual_catch / rng.uniform(0.3, 0.7, (len(geography), 1))
    effort = (effort * rng.lognormal(0, 0.12, population.kept.shape)).astype(np.int64) + 50
    above = population.by_year(geography, effort_rod_days=effort, **catch)
    below = population.by_year(
        geography, effort_rod_days=effort // 8, small_retained=population.kept_below
    )
    figures = ["effort_rod_days", *catch]
    seasons = pl.concat(
        [
            above.with_columns(location=pl.lit("above")),
            below.with_columns(location=pl.lit("below"), small_released=0, large_released=0),
        ],
        how="diagonal_relaxed",
    ).select("river", "year", "location", *figures, large_retained=0)

    current = seasons.filter(year=last_day.year)
    weeks = _WEEKLY_CATCH.size
    week_ends = np.datetime64(date(last_day.year, *_FIRST_WEEK_ENDS)) + 7 * np.arange(weeks)
    weekly = current[np.repeat(np.arange(current.height), weeks)].with_columns(
        date=np.tile(week_ends, current.height),
        **{
            name: rng.multinomial(current[name].to_numpy(), _WEEKLY_CATCH).ravel()
            for name in figures
        },
    )
    weekly = weekly.with_columns(pl.col("effort_rod_days").clip(1), reach=pl.lit("Main stem"))
    return (
        pl.concat(
            [
                seasons.filter(pl.col("year") < last_day.year),
                weekly.filter(pl.col("date") <= last_day),
            ],
            how="diagonal",
        )
        .sort("river", "year", maintain_order=True)
        .select("river", "year", "location", "date", "reach", *figures, "large_retained")
    )


def _removals(past: pl.DataFrame, rng: np.random.Generator) -> pl.DataFrame:
    kinds = (
        (Part.SMOLT_FENCE, "trap_death", "above", 0.001),
        (Part.WARM, "broodstock", "above", 0.01),
        (Part.COUNTER, "food_fishery", "below", 0.02),
    )
    removals = []
    for part, kind, location, share in kinds:
        runs = past.filter(part=part)
        taken = {size: rng.binomial(runs[size].to_numpy(), share) for size in SIZES}
        removals.append(
            runs.select("river", "year").with_columns(
                kind=pl.lit(kind), location=pl.lit(location), **taken
            )
        )
    return pl.concat(removals)
