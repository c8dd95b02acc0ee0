"""Is a series rising or falling? Least squares, and the rank test of Mann and Kendall."""

import math
from dataclasses import asdict, dataclass

import numpy as np
import polars as pl
from numpy.typing import ArrayLike
from scipy.special import ndtr, stdtr, stdtrit

from grilse.analytics.confidence import SIGNIFICANCE, Z_95
from grilse.analytics.flags import flags

FEWEST_POINTS = 3
FEWEST_YEARS = 5
"""A line can be drawn through fewer years, but no direction is declared."""


@dataclass(frozen=True)
class Line:
    slope: float
    slope_lower: float
    slope_upper: float
    intercept: float
    r_squared: float
    p_value: float


def least_squares(x: ArrayLike, y: ArrayLike) -> Line | None:
    """The line of y on x with its two-sided t test, or None where there is none to test."""
    x, y = np.asarray(x, float), np.asarray(y, float)
    if len(x) < FEWEST_POINTS or np.ptp(x) == 0:
        return None
    if np.ptp(y) <= 1e-12 * np.abs(y).max():
        return Line(0, 0, 0, float(y[0]), 0, 1)
    dx, dy, freedom = x - x.mean(), y - y.mean(), len(x) - 2
    slope = float(dx @ dy / (dx @ dx))
    sse = float(np.square(dy - slope * dx).sum())
    se = math.sqrt(sse / freedom / (dx @ dx))
    half_width = se * float(stdtrit(freedom, 1 - SIGNIFICANCE / 2))
    return Line(
        slope,
        slope - half_width,
        slope + half_width,
        intercept=float(y.mean() - slope * x.mean()),
        r_squared=max(1 - sse / float(dy @ dy), 0),
        p_value=2 * float(stdtr(freedom, -abs(slope) / se)) if se else 0,
    )


def mann_kendall(years: ArrayLike, values: ArrayLike) -> tuple[float, float, float]:
    """Kendall's tau-b against time, its two-sided p, and Sen's slope. Years must not repeat.

    The p value is the normal approximation, corrected for ties and continuity.
    """
    years, values = np.asarray(years, float), np.asarray(values, float)
    later = years[:, None] > years
    slopes = (values[:, None] - values)[later] / (years[:, None] - years)[later]
    score, untied = np.sign(slopes).sum(), np.count_nonzero(slopes)
    if not untied:
        return 0, 1, 0
    n, ties = len(values), np.unique(values, return_counts=True)[1]
    variance = (n * (n - 1) * (2 * n + 5) - (ties * (ties - 1) * (2 * ties + 5)).sum()) / 18
    z = max(abs(score) - 1, 0) / math.sqrt(variance)
    return score / math.sqrt(len(slopes) * untied), 2 * float(ndtr(-z)), float(np.median(slopes))


def autocorrelation(years: ArrayLike, residuals: ArrayLike) -> float | None:
    """The correlation of each residual with the next year's. Years must be in order."""
    residuals = np.asarray(residuals, float)
    adjacent = np.diff(years) == 1
    if adjacent.sum() < FEWEST_POINTS or np.abs(residuals).max() < 1e-7:
        return None
    return float((residuals[1:] * residuals[:-1])[adjacent].sum() / (residuals @ residuals))


def runs_in_streaks() -> pl.Expr:
    """Whether `autocorrelation` is higher than `n` independent errors would give."""
    return pl.col("autocorrelation") > Z_95 / pl.col("n").sqrt()


_TESTS = (*Line.__annotations__, "tau", "tau_p_value", "sen_slope", "autocorrelation")


def trends(series: pl.DataFrame) -> pl.DataFrame:
    """Test each of a frame's series. Its columns are `river`, `series`, `year` and `value`."""
    groups = (
        series.drop_nulls("value")
        .sort("river", "series", "year")
        .group_by("river", "series", maintain_order=True)
        .agg("year", "value", from_year=pl.min("year"), to_year=pl.max("year"), n=pl.len())
    )
    tests = pl.DataFrame(
        [_tests(years, values) for years, values in groups.select("year", "value").iter_rows()],
        schema=dict.fromkeys(_TESTS, pl.Float64),
    )
    few = pl.col("n") < FEWEST_YEARS
    direction = (
        pl.when(pl.col("p_value") >= SIGNIFICANCE)
        .then(pl.lit("none"))
        .when(pl.col("slope") > 0)
        .then(pl.lit("rising"))
        .otherwise(pl.lit("falling"))
    )
    return groups.hstack(tests).with_columns(
        flags(trend_too_few_years=few, trend_residuals_correlated=runs_in_streaks()),
        direction=pl.when(~few).then(direction),
        n=pl.col("n").cast(pl.Int64),
    )


def _tests(years: list[int], values: list[float]) -> dict[str, float | None]:
    x, y = np.array(years, float), np.array(values)
    line = least_squares(x, y)
    if line is None:
        return dict.fromkeys(_TESTS)
    tau, tau_p_value, sen_slope = mann_kendall(x, y)
    residuals = (y - line.intercept - line.slope * x) / (np.abs(y).max() or 1)
    return asdict(line) | {
        "tau": tau,
        "tau_p_value": tau_p_value,
        "sen_slope": sen_slope,
        "autocorrelation": autocorrelation(x, residuals),
    }
