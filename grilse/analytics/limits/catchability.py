"""Abundance from angling catch rates (Res. Doc. 2006/071, equations 1 to 5).

catch = q x abundance x effort, with lognormal error
sigma = sqrt(SSE / n)      q = exp(mean ln q + sigma² / 2)

The paper's equations 3 and 4 square the SSE, but its figures follow the forms above.
"""

import polars as pl

from grilse.analytics.confidence import Z_95
from grilse.analytics.flags import flags, has_flag
from grilse.analytics.result_table import Source
from grilse.analytics.scoped import periods_of

FEWEST_YEARS = 3
YEARS_BEFORE_A_GAP = 5
_SPREAD = (Z_95 * pl.col("sigma")).exp()
_SEASON = ["river", "year"]


def _seasons(source: Source) -> pl.DataFrame:
    """Each angling season with its catch rate, its count, and whether it calibrates q."""
    rates = source["angling_summary"].select(
        *_SEASON,
        "effort_rod_days",
        catch="caught",
        catch_rate=pl.when(~has_flag("some_effort_missing")).then("catch_per_rod_day"),
    )
    periods = (
        periods_of(source)
        .filter(applies_to="catchability")
        .filter(pl.col("breadth") == pl.min("breadth").over("river"))
    )
    chosen = periods.select("river", year="years", chosen=True).explode("year")
    all_years = ~pl.col("river").is_in(periods["river"].implode())
    measured = (pl.col("catch_rate") > 0) & (pl.col("counted") > 0)
    return (
        rates.join(_counted(source["assessment"]), on=_SEASON, how="left")
        .join(chosen.unique(), on=_SEASON, how="left")
        .with_columns(
            all_years=all_years,
            calibration=(measured & (all_years | pl.col("chosen"))).fill_null(False),
        )
        .sort(_SEASON)
    )


def _counted(assessment: pl.DataFrame) -> pl.DataFrame:
    """Whole returns of all sizes, where they owe nothing to the angling catch."""
    method = pl.col("computed_method")
    measured = (method == "mark_recapture") | (
        (method == "count") & (pl.col("count_quality") != "partial")
    )
    adopted = pl.col("adopted_small").is_not_null() & pl.col("adopted_large").is_not_null()
    no_size_missing = pl.col("returns_small").is_null() == pl.col("returns_large").is_null()
    whole = assessment.filter(adopted | measured, no_size_missing)
    return whole.select(*_SEASON, counted="returns")


def catchability(source: Source) -> pl.DataFrame:
    used = pl.col("calibration")
    log_q = (pl.col("catch_rate") / pl.col("counted")).filter(used).log()
    enough = pl.col("n") >= FEWEST_YEARS
    return (
        _seasons(source)
        .group_by("river", "all_years")
        .agg(
            n=used.sum().cast(pl.Int64),
            from_year=pl.col("year").filter(used).min(),
            to_year=pl.col("year").filter(used).max(),
            log_q=log_q.mean(),
            sigma=log_q.std(ddof=0),
        )
        .filter((pl.col("n") > 0) | ~pl.col("all_years"))
        .with_columns(pl.when(enough).then("sigma"))
        .with_columns(q=(pl.col("log_q") + pl.col("sigma") ** 2 / 2).exp())
        .with_columns(
            flags(
                catchability_all_years=enough & pl.col("all_years"),
                catchability_too_few_years=~enough,
            ),
            q_lower=pl.col("q") / _SPREAD,
            q_upper=pl.col("q") * _SPREAD,
        )
        .sort("river")
    )


def catch_rate_abundance(source: Source) -> pl.DataFrame:
    seasons = _seasons(source)
    fitted = source["catchability"].select("river", "q", "sigma").drop_nulls()
    rate, used = pl.col("catch_rate"), pl.col("calibration")
    beyond = rate > rate.filter(used).max().over("river") * _SPREAD
    sound = pl.when(~pl.col("beyond")).then(rate)
    before = sound.shift().rolling_mean(YEARS_BEFORE_A_GAP).over("river")
    lone_gap = rate.is_null() & sound.shift(-1).over("river").is_not_null()
    abundance = pl.coalesce(rate, "filled") / pl.col("q")
    return (
        seasons.group_by("river")
        .agg(year=pl.int_range(pl.min("year"), pl.max("year") + 1))
        .explode("year")
        .join(fitted, on="river")
        .join(seasons, on=_SEASON, how="left")
        .sort(_SEASON)
        .with_columns(used.fill_null(False), beyond=beyond)
        .with_columns(filled=pl.when(lone_gap).then(before))
        .with_columns(
            flags(
                catch_rate_missing=abundance.is_null(),
                catch_rate_filled=pl.col("filled").is_not_null(),
                catch_rate_beyond_calibration=pl.col("beyond"),
            ),
            abundance=abundance,
            lower=abundance / _SPREAD,
            upper=abundance * _SPREAD,
        )
    )
