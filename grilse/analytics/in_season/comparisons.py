"""This season's count against earlier seasons' counts to the same calendar date.

That date is the site's last day counted, so that data yet to arrive never read as a decline.
"""

import numpy as np
import polars as pl

from grilse.analytics.blanks import percent_change
from grilse.analytics.flags import flags
from grilse.analytics.in_season.seasons import DAYS, FEWEST_FISH, date_of, day_number
from grilse.analytics.in_season.today import Current, current_seasons
from grilse.analytics.result_table import Source
from grilse.analytics.scoped import periods_of, with_parameters

MOST_UNCOUNTED = 0.2
"""A season is left out of a mean if more of the usual run than this fell on uncounted days."""
KINDS = ("last_year", "generation", "period")


def comparisons(source: Source) -> pl.DataFrame:
    sites, earlier = (
        pl.concat(frames)
        for frames in zip(*map(_counts_to_date, current_seasons(source)), strict=True)
    )
    spans = _spans(sites, source).with_row_index("span")
    means = (
        spans.join(earlier, on="site")
        .filter(pl.col("years").list.contains(pl.col("season")))
        .sort("span", "season")
        .group_by("span")
        .agg(
            seasons=pl.col("to_date").count().cast(pl.Int64),
            mean_to_date=pl.col("to_date").mean(),
            started_later=pl.col("before_opening").filter(pl.col("to_date").is_not_null()).mean()
            > MOST_UNCOUNTED,
            whole_seasons=pl.col("whole").count().cast(pl.Int64),
            mean_season=pl.col("whole").mean(),
        )
    )
    seasons, years = pl.col("seasons"), pl.col("years").list.len()
    return (
        spans.join(means, on="span", how="left")
        .with_columns(seasons.fill_null(0))
        .with_columns(
            flags(
                none_to_compare=seasons == 0,
                few_to_compare=(seasons > 0) & (2 * seasons < years),
                compared_started_later=pl.col("started_later"),
            ),
            change_percent=pl.when(~pl.col("started_later")).then(
                percent_change("count_to_date", "mean_to_date")
            ),
            mean_season=pl.when(2 * pl.col("whole_seasons") >= years).then("mean_season"),
        )
        .sort("site", pl.col("comparison").cast(pl.Enum(KINDS)), "from_year", "to_year", "name")
    )


def _counts_to_date(current: Current) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The sites, and each of their earlier seasons with its count to date and in all."""
    seasons = current.seasons
    sites = current.sites.select(
        "site",
        "river",
        "year",
        now=current.rows,
        count_to_date=seasons.counted[current.rows, -1],
        counted_to=date_of(pl.col("year"), pl.lit(pl.Series(current.last_counted))),
    )
    years_back = pl.format("{}y", pl.col("season") - pl.col("year"))
    earlier = (
        seasons.keys.rename({"year": "season"})
        .with_row_index("row")
        .join(sites, on="site")
        .filter(pl.col("season") < pl.col("year"))
        .with_columns(day=day_number(pl.col("counted_to").dt.offset_by(years_back)))
    )
    row, now, day = (earlier[name].to_numpy() for name in ("row", "now", "day"))
    uncounted = seasons.usual_daily_share[now] * (1 - seasons.effort[row])
    uncounted_by_then = (uncounted * (np.arange(DAYS) <= day[:, None])).sum(axis=1)
    comparable = (seasons.last_counted[row, day] >= 0) & (uncounted_by_then <= MOST_UNCOUNTED)
    whole = (uncounted.sum(axis=1) <= MOST_UNCOUNTED) & ~earlier["partial"].to_numpy()
    return sites, earlier.select(
        "site",
        "season",
        before_opening=seasons.counted[now, np.maximum(seasons.opened[row] - 1, 0)]
        / np.maximum(seasons.counted[now, -1], FEWEST_FISH),
        to_date=pl.Series(np.where(comparable, seasons.counted[row, day], np.nan)).fill_nan(None),
        whole=pl.Series(np.where(whole, seasons.passed[row, -1], np.nan)).fill_nan(None),
    )


def _spans(sites: pl.DataFrame, source: Source) -> pl.DataFrame:
    """For each site, the runs of years that it is compared with."""
    year = pl.col("year")
    sites = with_parameters(sites, source, "generation_years")
    periods = periods_of(source).filter(applies_to="counts")
    spans = [
        sites.with_columns(comparison=pl.lit("last_year"), from_year=year - 1, to_year=year - 1),
        sites.with_columns(
            comparison=pl.lit("generation"),
            from_year=year - pl.col("generation_years").cast(pl.Int64),
            to_year=year - 1,
        ),
        sites.join(periods, on="river")
        .filter(pl.col("from_year") < year)
        .with_columns(comparison=pl.lit("period"), to_year=pl.min_horizontal("to_year", year - 1)),
    ]
    span = pl.int_ranges("from_year", pl.col("to_year") + 1)
    return pl.concat(spans, how="diagonal_relaxed").with_columns(
        years=span.list.set_intersection(pl.coalesce("years", span))
    )
