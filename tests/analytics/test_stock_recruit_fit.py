"""The fitting function, against independent optimisers and simulated stocks."""

import math
from dataclasses import FrozenInstanceError

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import optimize, stats

from grilse.analytics.stock_recruit.fit import fit_stock_recruit

CURVES = {
    "ricker": lambda s, a, b: a * s * np.exp(-b * s),
    "beverton_holt": lambda s, a, b: a * s / (1 + b * s),
    "hockey_stick": lambda s, a, b: a * np.minimum(s, b),
}
A = 4.0
B = {"ricker": 0.001, "beverton_holt": 0.001, "hockey_stick": 1000.0}
every_model = pytest.mark.parametrize("model", CURVES)


def simulate(model, seed, n=25, sigma=0.3):
    random = np.random.default_rng(seed)
    spawners = random.uniform(150, 3000, n)
    return spawners, CURVES[model](spawners, A, B[model]) * random.lognormal(0, sigma, n)


def yield_points(model, a, b):
    """Found by searching the curve, not from the closed forms under test."""
    curve = CURVES[model]
    s_msy = optimize.minimize_scalar(
        lambda s: s - curve(s, a, b), bounds=(0, 5000), options={"xatol": 1e-8}
    ).x
    return {
        "s_msy": s_msy,
        "u_msy": 1 - s_msy / curve(s_msy, a, b),
        "s_gen": optimize.brentq(lambda s: curve(s, a, b) - s_msy, 0, s_msy),
        "s_equilibrium": optimize.brentq(lambda s: curve(s, a, b) - s, 1, 1e5),
    }


def sse(model, spawners, recruits, a, b):
    return np.square(np.log(recruits / CURVES[model](spawners, a, b))).sum(axis=-1)


@every_model
def test_exact_data_give_back_the_curve_and_its_reference_points(model):
    fit = fit_stock_recruit(*simulate(model, 1, sigma=0), model)
    assert (fit.a, fit.b) == approx((A, B[model]), rel=1e-6)
    assert (fit.identified, fit.flags, fit.aicc) == (True, (), None)
    for name, value in yield_points(model, A, B[model]).items():
        assert getattr(fit, name) == approx(value, rel=1e-5)
    assert fit.r_max == approx(CURVES[model](np.geomspace(1, 1e10, 10**5), A, B[model]).max(), 1e-5)


@every_model
def test_many_noisy_points_recover_the_parameters(model):
    fit = fit_stock_recruit(*simulate(model, 2, n=1500), model)
    assert (fit.a, fit.b, fit.sigma) == approx((A, B[model], 0.3), rel=0.08)


@every_model
@pytest.mark.parametrize(("n", "sigma"), [(12, 0.3), (30, 0.5)])
def test_95_percent_intervals_cover_92_to_98_percent(model, n, sigma):
    truth = {"a": A, "b": B[model]} | yield_points(model, A, B[model])
    fits = [fit_stock_recruit(*simulate(model, seed, n, sigma), model) for seed in range(1000)]
    for name, value in truth.items():
        lower, upper = np.array([fit.intervals[name] for fit in fits]).T
        assert 0.92 <= np.mean((lower <= value) & (value <= upper)) <= 0.98, name
    lower, upper = np.array([fit.band([800]) for fit in fits])[:, :, 0].T
    on_curve = CURVES[model](800, A, B[model])
    assert 0.92 <= np.mean((lower <= on_curve) & (on_curve <= upper)) <= 0.98


def test_ricker_is_the_regression_of_log_recruits_per_spawner():
    spawners, recruits = simulate("ricker", 3)
    line = stats.linregress(spawners, np.log(recruits / spawners))
    t = stats.t.ppf(0.975, 23) * np.array([-1, 1])
    fit = fit_stock_recruit(list(spawners), tuple(recruits))
    assert (fit.a, fit.b) == approx((math.exp(line.intercept), -line.slope), rel=1e-10)
    assert fit.intervals["b"] == approx(-line.slope + t * line.stderr, rel=1e-6)
    assert fit.intervals["a"] == approx(np.exp(line.intercept + t * line.intercept_stderr), 1e-4)
    errors = np.log(recruits / fit.predict(spawners))
    assert fit.sigma == approx(errors.std())
    log_likelihood = stats.norm.logpdf(errors, scale=errors.std()).sum()
    assert fit.aicc == approx(-2 * log_likelihood + 2 * 3 + 2 * 3 * 4 / (25 - 3 - 1))


def test_the_interval_of_smsy_is_its_profile():
    spawners, recruits = simulate("beverton_holt", 4)
    fit = fit_stock_recruit(spawners, recruits, "beverton_holt")
    cutoff = 25 * fit.sigma**2 * (1 + stats.f.ppf(0.95, 1, 23) / 23)
    a = np.linspace(1.5, 20, 20_000)[:, None]
    for s_msy in fit.intervals["s_msy"]:
        fixed = sse("beverton_holt", spawners, recruits, a, (np.sqrt(a) - 1) / s_msy)
        assert fixed.min() == approx(cutoff, rel=1e-4)


@every_model
@given(seed=st.integers(0, 10**6), n=st.integers(4, 20))
def test_no_curve_on_a_fine_grid_fits_better(model, seed, n):
    spawners, recruits = simulate("beverton_holt", seed, n, sigma=0.8)
    scales = np.geomspace(1, 1e7, 3000)[:, None]
    b = scales if model == "hockey_stick" else 1 / np.maximum(scales, 10)
    least = np.log(recruits / CURVES[model](spawners, 1, b)).std(axis=1).min()
    assert fit_stock_recruit(spawners, recruits, model).sigma <= least + 1e-9


@every_model
@given(seed=st.integers(0, 10**6), power=st.integers(-9, 9))
def test_units_and_order_do_not_matter(model, seed, power):
    spawners, recruits = simulate(model, seed, n=10, sigma=0.5)
    unit = 10.0**power
    fit = fit_stock_recruit(spawners, recruits, model)
    other = fit_stock_recruit(
        spawners[::-1] * unit, recruits[::-1] * 7, model, spawners_per_recruit=unit / 7
    )
    assert other.flags == fit.flags
    assert (other.sigma, other.aicc) == approx((fit.sigma, fit.aicc))
    assert other.predict(spawners * unit) == approx(7 * fit.predict(spawners), rel=1e-5)
    if fit.identified and fit.s_msy:
        assert (other.s_msy / unit, other.u_msy) == approx((fit.s_msy, fit.u_msy), rel=1e-4)
        assert np.divide(other.intervals["s_gen"], unit) == approx(fit.intervals["s_gen"], rel=1e-3)


STOCKS = np.arange(100.0, 1100, 100)
NOISE = np.exp([0.2, -0.2, -0.2, 0.2, 0, 0, 0.2, -0.2, -0.2, 0.2])


@every_model
@pytest.mark.parametrize("power", [1, 1.3])
def test_an_optimum_on_a_straight_line_gives_only_its_slope(model, power):
    fit = fit_stock_recruit(STOCKS, 2 * STOCKS**power, model)
    assert (fit.identified, fit.flags) == (False, ("sr_no_density_dependence",))
    assert fit.a == approx(stats.gmean(2 * STOCKS ** (power - 1)))
    assert (fit.b, fit.s_msy, fit.u_msy, fit.s_gen, fit.r_max) == (None,) * 5


@pytest.mark.parametrize("model", ["beverton_holt", "hockey_stick"])
@pytest.mark.parametrize("slope", [0, -0.2])
def test_an_optimum_on_a_level_line_gives_only_its_height(model, slope):
    recruits = 5000 + slope * STOCKS
    fit = fit_stock_recruit(STOCKS, recruits, model)
    assert (fit.identified, fit.flags) == (False, ("sr_flat_recruits",))
    assert fit.r_max == approx(stats.gmean(recruits))
    assert (fit.a, fit.b, fit.s_msy) == (None,) * 3


def test_a_bend_that_could_be_chance_keeps_the_curve_but_not_a_distant_smsy():
    fit = fit_stock_recruit(STOCKS, CURVES["ricker"](STOCKS, 3, 2e-5) * NOISE)
    assert (fit.identified, fit.s_msy) == (False, None)
    assert fit.flags == ("sr_weak_density_dependence", "sr_msy_out_of_reach")
    assert (fit.a, fit.b) == approx((3, 2e-5))
    assert (fit.intervals["b"][0], fit.intervals["s_msy"][1]) == (0, math.inf)


@every_model
def test_proportional_recruitment_is_seldom_called_identified(model):
    random = np.random.default_rng(5)
    fits = [
        fit_stock_recruit(STOCKS, STOCKS * random.lognormal(1, 0.4, 10), model) for _ in range(300)
    ]
    assert np.mean([fit.identified for fit in fits]) <= 0.05


def test_a_stock_that_cannot_replace_itself_has_no_yield():
    fit = fit_stock_recruit(STOCKS, CURVES["ricker"](STOCKS, 0.8, 0.002) * NOISE)
    assert (fit.identified, fit.flags, fit.s_msy) == (True, ("sr_no_surplus",), None)


@every_model
def test_few_points(model):
    spawners = np.array([200.0, 600, 1500, 2500, 900, 2000])
    recruits = CURVES[model](spawners, A, B[model])
    none, three, five, six = (
        fit_stock_recruit(spawners[:n], recruits[:n], model) for n in (0, 3, 5, 6)
    )
    assert none.flags == three.flags == ("sr_too_few_points",)
    assert (three.a, three.sigma, three.identified) == (None, None, False)
    assert (five.a, five.s_msy, five.identified) == (approx(A), None, False)
    assert six.identified
    with pytest.raises(ValueError, match="No curve was fitted"):
        three.predict([100])


def test_one_stock_size_gives_no_curve():
    assert fit_stock_recruit([50] * 8, range(1, 9)).flags == ("sr_no_spread",)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"spawners": [1, 0, 3]}, r"spawners\[1\] is 0"),
        ({"recruits": [1, 2, -3]}, r"recruits\[2\] is -3"),
        ({"recruits": [None, 2, 3]}, r"recruits\[0\] is nan"),
        ({"spawners": [1, math.inf, 3]}, r"spawners\[1\] is inf"),
        ({"spawners": ["a", "b", "c"]}, "sequence of numbers"),
        ({"spawners": 5}, "flat sequence"),
        ({"recruits": [1, 2]}, "3 spawners but 2 recruits"),
        ({"model": "shepherd"}, "Choose from ricker, beverton_holt, hockey_stick"),
        ({"level": 95}, "between 0 and 1"),
        ({"spawners_per_recruit": 0}, "above 0"),
    ],
)
def test_impossible_input_is_named(change, message):
    with pytest.raises(ValueError, match=message):
        fit_stock_recruit(**{"spawners": [1, 2, 3], "recruits": [1, 2, 3]} | change)


def test_a_fit_cannot_be_changed():
    with pytest.raises(FrozenInstanceError):
        fit_stock_recruit(*simulate("ricker", 1)).a = 1


@every_model
@given(st.lists(st.tuples(*[st.floats(1e-6, 1e12)] * 2), min_size=4, max_size=12))
def test_any_positive_pairs_give_ordered_limits(model, pairs):
    fit = fit_stock_recruit(*zip(*pairs, strict=True), model)
    for name, (lower, upper) in fit.intervals.items():
        value = getattr(fit, name)
        assert lower <= upper
        assert value is None or (math.isfinite(value) and lower <= value <= upper)
