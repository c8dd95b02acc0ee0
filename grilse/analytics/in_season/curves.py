"""A site's cumulative count, the band of its earlier seasons, and the fan of the projection."""

import numpy as np
import polars as pl

from grilse.analytics.arrays import Floats
from grilse.analytics.in_season.seasons import DAYS, date_of
from grilse.analytics.in_season.today import Current, current_seasons
from grilse.analytics.result_table import Source

ENDS = 0.005
"""The curves leave out this share of the usual run at each end, where stray days lie."""


def curves(source: Source) -> pl.DataFrame:
    return pl.concat(map(_curves, current_seasons(source))).sort("site", "date")


def _curves(current: Current) -> pl.DataFrame:
    seasons, rows, day = current.seasons, current.rows, np.arange(DAYS)
    last, share = current.last_counted[:, None], seasons.usual_share[rows]
    counting = (day >= seasons.opened[rows, None]) & (day <= last)
    guided = seasons.history_size[rows, None] > 0
    running = (share > ENDS) & (share - seasons.usual_daily_share[rows] < 1 - ENDS) & guided
    wanted = running | counting
    shown = np.maximum.accumulate(wanted, axis=1)
    shown &= np.maximum.accumulate(wanted[:, ::-1], axis=1)[:, ::-1]
    values = {
        "count": np.where(counting, seasons.counted[rows], np.nan),
        **_band(current),
        **_fan(current, end=DAYS - 1 - shown[:, ::-1].argmax(axis=1)),
    }
    site, number = np.nonzero(shown)
    return (
        current.sites[site]
        .select(
            "site",
            date=date_of(pl.col("year"), pl.lit(pl.Series(number))),
            counted=(seasons.effort[rows] > 0)[shown],
            **{name: array[shown] for name, array in values.items()},
        )
        .fill_nan(None)
    )


def _band(current: Current) -> dict[str, Floats]:
    """Percentiles of the earlier seasons' counts to each day."""
    history = current.seasons.history[current.rows]
    sizes = current.seasons.history_size[current.rows]
    band = np.full((3, len(history), DAYS), np.nan)
    for size in np.unique(sizes[sizes > 0]):
        counts = current.seasons.counted[history[sizes == size, :size]]
        band[:, sizes == size] = np.quantile(counts, (0.1, 0.5, 0.9), axis=1)
    return dict(zip(("usual_p10", "usual_median", "usual_p90"), band, strict=True))


def _fan(current: Current, end: np.ndarray) -> dict[str, Floats]:
    """From the fish passed so far to each end-of-season figure, along the usual run's shape."""
    projectable = current.projectable()
    chosen = np.isin(current.rows, projectable.rows)
    seasons, rows, last = current.seasons, projectable.rows, projectable.last_counted
    share, day, each = seasons.usual_share[rows], np.arange(DAYS), np.arange(len(rows))
    so_far, at_end = share[each, last, None], share[each, end[chosen], None]
    progress = np.divide(
        share - so_far, at_end - so_far, out=np.ones_like(share), where=at_end > so_far
    )
    progress[day < last[:, None]] = np.nan
    projection, passed = projectable.projection(), seasons.passed[rows, -1:]
    fan = {}
    for name, probability in (("projected_p10", 0.1), ("projected", 0.5), ("projected_p90", 0.9)):
        final = projection.quantile(probability)[:, None]
        start = np.minimum(passed, final)
        fan[name] = np.full((len(current.rows), DAYS), np.nan)
        fan[name][chosen] = start + (final - start) * progress
    return fan
