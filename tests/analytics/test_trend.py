import numpy as np
import polars as pl
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from grilse.analytics.trend import autocorrelation, least_squares, mann_kendall, trends
from tests.analytics.seasons import codes, row

series = st.dictionaries(st.integers(1950, 2020), st.integers(0, 12), min_size=6).filter(
    lambda values: len(set(values.values())) > 2
)


def trend_of(values):
    frame = pl.DataFrame(
        {"year": range(2000, 2000 + len(values)), "value": list(map(float, values))}
    )
    return row(trends(frame.with_columns(river=pl.lit("r"), series=pl.lit("s"))))


@given(series)
def test_least_squares_agrees_with_scipy(values):
    x, y = list(values), list(values.values())
    ours, theirs = least_squares(x, y), stats.linregress(x, y)
    assert (ours.slope, ours.intercept, ours.r_squared, ours.p_value) == approx(
        (theirs.slope, theirs.intercept, theirs.rvalue**2, theirs.pvalue), abs=1e-7
    )
    reach = stats.t.ppf(0.975, len(x) - 2) * theirs.stderr
    assert ours.slope_upper - ours.slope == approx(reach, abs=1e-7)


@given(series)
def test_mann_kendall_agrees_with_scipy(values):
    x, y = np.array(list(values)), np.array(list(values.values()))
    tau, p_value, slope = mann_kendall(x, y)
    theirs = stats.kendalltau(x, y, method="asymptotic")
    assert (tau, slope) == approx((theirs.statistic, stats.theilslopes(y, x).slope))
    # SciPy makes no correction for continuity, which takes one from the score.
    score = abs(np.sum(np.sign(x[:, None] - x) * np.sign(y[:, None] - y))) / 2
    z = stats.norm.isf(theirs.pvalue / 2) * (score - 1) / score if score else 0
    assert p_value == approx(2 * stats.norm.sf(z))


def test_autocorrelation_does_not_reach_across_a_gap():
    assert autocorrelation([1, 2, 3, 4, 9], [1, 1, -1, -1, 2]) == approx((1 - 1 + 1) / 8)


def test_directions():
    assert trend_of([1, 2, 3, 4, 5])["direction"] == "rising"
    assert trend_of([9, 8, 5, 4, 1])["direction"] == "falling"
    assert trend_of([3, 9, 1, 8, 4])["direction"] == "none"
    level = trend_of([0.1] * 7)
    assert (level["direction"], level["p_value"], level["flags"]) == ("none", 1, None)


def test_four_years_declare_no_direction():
    found = trend_of([1, 2, 3, 4])
    assert (found["slope"], found["direction"], codes(found)) == (1, None, {"trend_too_few_years"})


def test_a_cycle_is_flagged():
    assert codes(trend_of(10 + np.sin(np.arange(30) / 3))) == {"trend_residuals_correlated"}
