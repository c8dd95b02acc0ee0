"""Run timing: the first day by which each share of a season's count had passed."""

import polars as pl

from grilse.analytics.flags import flags, has_flag
from grilse.analytics.result_table import Source
from grilse.schemas.tables.counts import SALMON

PERCENTILES = (5, 10, 25, 50, 75, 90, 95)
_KEY = ["site", "year"]


def run_timing(source: Source) -> pl.DataFrame:
    """Dates are blank unless the days cover the run, since missed days would shift them."""
    day, fish = pl.col("date"), pl.col("fish")
    days = source["daily_counts"].lazy().with_columns(year=day.dt.year().cast(pl.Int64))
    sizes = {"small": pl.col("small"), "large": pl.col("large"), "all": pl.sum_horizontal(SALMON)}
    passed = (fish.cum_sum() / fish.sum()).over(_KEY)
    dates = {
        f"date_p{p:02}": pl.when(pl.col("passed") >= p / 100).then(day).min() for p in PERCENTILES
    }
    timing = pl.concat(
        days.select(*_KEY, day, fish=counted)
        .filter(fish != 0)
        .sort(day)
        .with_columns(passed=passed, peak=pl.when(fish == fish.max().over(_KEY)).then(day))
        .group_by(_KEY)
        .agg(fish.sum(), **dates, peak_date=pl.min("peak"))
        .filter(fish > 0)
        .with_columns(size=pl.lit(size))
        .collect()
        for size, counted in sizes.items()
    )
    # An annual row that calls the season complete vouches for its days only if it matches them.
    covered = (pl.col("quality") == "complete") & ~(
        (pl.col("basis") == "annual") & has_flag("annual_count_differs")
    )
    seasons = source["season_counts"].select(*_KEY, "river", covered=covered)
    return (
        timing.join(seasons, on=_KEY)
        .with_columns(
            pl.when("covered").then(pl.col(*dates, "peak_date")),
            flags(timing_needs_whole_run=~pl.col("covered")),
        )
        .with_columns(median_day=pl.col("date_p50").dt.ordinal_day().cast(pl.Int64))
        .sort(*_KEY, "size")
    )
