"""The estimators against textbook cases and independent calculations, and their coverage."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import optimize, stats

from grilse.analytics.tagging.stratified import darroch, pooling_test
from grilse.analytics.tagging.two_sample import NoEstimateError, bayes, chapman, petersen
from tests.analytics.seasons import codes, parameters, results, row

# Conne River smolts in 1992, from the documentation of the R package SPAS.
CONNE = (
    [1836, 1608, 1122, 289, 91, 29],
    np.diag([149, 308, 161, 67, 17, 13]) + np.diag([126, 65, 77, 7, 3], 1),
    [1895, 8503, 2184, 525, 155, 118],
)
ESTIMATORS = (petersen, chapman, bayes)


def strata(marked, recaptured, unmarked, size="smolt"):
    key = {"river": "r", "year": 1992, "size": size}
    return [
        *(key | {"release_stratum": i + 1, "marked": n} for i, n in enumerate(marked)),
        *(key | {"recovery_stratum": j + 1, "unmarked": n} for j, n in enumerate(unmarked)),
        *(
            key | {"release_stratum": i + 1, "recovery_stratum": j + 1, "recaptured": int(n)}
            for (i, j), n in np.ndenumerate(recaptured)
            if n
        ),
    ]


def estimates(rows, **given):
    header = "river,year,size,station,marked,examined,recaptured\n"
    text = header + "\n".join(f"r,2020,{line}" for line in rows)
    return results(mark_recapture=text, **given)["mark_recapture_estimates"]


def test_textbook_cases_from_the_table():
    found = estimates(["small,,948,421,167", "smolt,,500,149,7"])
    assert round(row(found, size="small", estimator="petersen")["estimate"]) == 2390
    assert round(row(found, size="small", estimator="chapman")["estimate"]) == 2383
    smolts = row(found, size="smolt", estimator="chapman")
    assert (round(smolts["estimate"]), round(smolts["se"])) == (9393, 3022)


def test_conne_river_from_the_table():
    found = results(mark_recapture_strata=strata(*CONNE))
    pooled, stratified = (
        row(found["mark_recapture_estimates"], estimator=name) for name in ("chapman", "darroch")
    )
    assert (round(pooled["estimate"]), round(pooled["se"])) == (71956, 1969)
    assert (round(stratified["estimate"]), round(stratified["se"])) == (71127, 2246)
    assert (stratified["preferred"], pooled["preferred"]) == (True, False)
    assert codes(pooled) == {"pooling_rejected"}
    assert found["assessment"].is_empty()


def test_pooling_tests_are_pearsons():
    marked, recaptured, unmarked = CONNE
    back = recaptured.sum(axis=1)
    test = pooling_test(*CONNE)
    assert test.mixing_p == approx(stats.chi2_contingency([back, marked - back]).pvalue, abs=0)
    assert test.proportions_chi2 == approx(
        stats.chi2_contingency([recaptured.sum(axis=0), unmarked]).statistic
    )


def test_either_test_passing_allows_pooling():
    even_recovery = ([100, 200], [[20, 0], [0, 40]], [900, 100])
    found = results(mark_recapture_strata=strata(*even_recovery))["mark_recapture_estimates"]
    assert row(found, preferred=True)["estimator"] == "chapman"


def test_strata_that_cannot_be_estimated_leave_a_doubted_pooled_estimate():
    rows = strata([100, 400], [[40, 20], [10, 40]], [900, 10], size="small")
    found = results(mark_recapture_strata=rows)
    assert codes(row(found["mark_recapture_estimates"], estimator="darroch")) == {
        "strata_not_estimable"
    }
    assert "pooling_rejected" in codes(row(found["assessment"]))


def test_unequal_numbers_of_strata_maximise_the_likelihood():
    marked, recaptured, unmarked = (
        np.array([500, 400]),
        np.array([[60, 30, 5], [4, 25, 70]]),
        np.array([700, 390, 420]),
    )

    def cost(logs):
        odds, expected = np.exp(logs[:2]), np.exp(logs[2:]).reshape(2, 3)
        cells = stats.poisson.logpmf(recaptured, expected).sum()
        return -cells - stats.poisson.logpmf(unmarked, odds @ expected).sum()

    best = optimize.minimize(cost, np.log([8, 8, *recaptured.ravel()]))
    found = darroch(marked, recaptured, unmarked)
    assert found.estimate == approx(marked @ (1 + np.exp(best.x[:2])), rel=1e-4)
    swapped = darroch(
        unmarked + recaptured.sum(axis=0), recaptured.T, marked - recaptured.sum(axis=1)
    )
    assert swapped.estimate == approx(found.estimate)


def test_one_stratum_is_petersen():
    assert darroch([948], [[167]], [254]).estimate == approx(948 * 421 / 167)


@pytest.mark.parametrize(("m", "c", "r"), [(143, 535, 16), (60, 50, 45)])
def test_the_posterior_matches_gazey_and_staleys_grid(m, c, r):
    sizes = np.linspace(m + c - r, 12 * m * c / r, 200_000)
    posterior = stats.binom.pmf(r, c, m / sizes)
    posterior /= posterior.sum()
    median = sizes[np.searchsorted(posterior.cumsum(), 0.5)]
    likeliest = np.argsort(-posterior * sizes)  # the density of log N
    within = sizes[likeliest[posterior[likeliest].cumsum() <= 0.95]]
    lower, upper = within.min(), within.max()
    sd = np.sqrt(posterior @ (sizes - posterior @ sizes) ** 2)
    found = bayes(m, c, r)
    assert (found.lower, found.estimate, found.upper, found.se) == approx(
        (lower, median, upper, sd), rel=2e-3
    )
    assert sizes[posterior.argmax()] == approx(petersen(m, c, r).estimate, abs=1)


@pytest.mark.parametrize(("m", "c", "r"), [(143, 535, 16), (30, 40, 1), (20_000, 30_000, 6000)])
def test_the_interval_inverts_the_hypergeometric(m, c, r):
    def mid_p(n):
        return stats.hypergeom.cdf(r, n, m, c) - stats.hypergeom.pmf(r, n, m, c) / 2

    found = chapman(m, c, r)
    assert mid_p(found.lower - 1) < 0.025 <= mid_p(found.lower)
    assert mid_p(found.upper) <= 0.975 < mid_p(found.upper + 1)


@pytest.mark.parametrize("estimator", ESTIMATORS)
@pytest.mark.parametrize(
    ("n", "m", "c"),
    [
        (2000, 100, 120),
        (3000, 150, 200),
        (5000, 143, 535),
        (9000, 500, 900),
        (70_000, 5000, 14_000),
    ],
)
def test_95_percent_intervals_cover(estimator, n, m, c):
    recaptures = np.random.default_rng(n).hypergeometric(m, n - m, c, 3000)
    values, times = np.unique(recaptures[recaptures >= 2], return_counts=True)
    found = [estimator(m, c, int(r)) for r in values]
    covered = np.average([each.lower <= n <= each.upper for each in found], weights=times)
    assert 0.92 <= covered <= 0.98
    if estimator is chapman and recaptures.min() >= 2:
        assert np.average([each.estimate for each in found], weights=times) == approx(n, rel=0.02)


@pytest.mark.parametrize(
    "movement",
    [
        [[0.7, 0.3, 0], [0, 0.7, 0.3], [0, 0, 1]],
        [[0.6, 0.3, 0.1, 0], [0, 0.6, 0.3, 0.1], [0, 0, 0.4, 0.6]],
        [[1, 0], [0.5, 0.5], [0, 1]],
    ],
    ids=["square", "more recoveries", "more releases"],
)
def test_darroch_recovers_a_population_that_pooling_misses(movement):
    rng, fish = np.random.default_rng(1), np.array([10_000, 20_000, 10_000])
    caught = np.array(movement) * np.linspace(0.3, 0.06, len(movement[0]))
    fates = np.column_stack([caught, 1 - caught.sum(axis=1)])
    found, pooled = [], []
    for _ in range(300):
        marked = rng.binomial(fish, [0.12, 0.05, 0.03])
        back = rng.multinomial(marked, fates)[:, :-1]
        unmarked = rng.multinomial(fish - marked, fates)[:, :-1].sum(axis=0)
        found.append(darroch(marked, back, unmarked))
        pooled.append(marked.sum() * (unmarked.sum() + back.sum()) / back.sum())
    assert 0.92 <= np.mean([each.lower <= 40_000 <= each.upper for each in found]) <= 0.98
    assert np.mean([each.estimate for each in found]) == approx(40_000, rel=0.02)
    assert np.mean(pooled) < 36_000


@given(st.integers(2, 3000), st.integers(0, 3000), st.integers(0, 3000))
def test_an_interval_holds_its_estimate_and_every_fish_seen(r, more_marked, more_examined):
    for estimator in ESTIMATORS:
        found = estimator(r + more_marked, r + more_examined, r)
        assert (
            r + more_marked + more_examined - 1e-6 <= found.lower <= found.estimate <= found.upper
        )


@pytest.mark.parametrize("estimator", ESTIMATORS)
@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((10, 50, 11), r"recaptured \(11\) cannot exceed marked \(10\)"),
        ((50, 10, 11), "cannot exceed examined"),
        ((-1, 10, 2), "marked must be a whole number"),
        ((10, 9.5, 2), "examined must be a whole number"),
        ((10, 10, float("nan")), "recaptured must be a whole number"),
        ((10, None, 2), "examined must be a whole number"),
        ((10, 10, 0), "No marks were recaptured"),
        ((10, 10, 2, 95), "level must be between 0 and 1"),
    ],
)
def test_impossible_input_is_explained(estimator, arguments, message):
    with pytest.raises(ValueError, match=message):
        estimator(*arguments)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        (([9, 9], [[1, 1]], [5, 5]), ValueError, "a row for each of the 2 values"),
        (([9, 9], [[1, 1], [1]], [5, 5]), ValueError, "rows of recaptured of one length"),
        (([9, 1], [[1, 1], [1, 1]], [5, 5]), ValueError, "stratum 2 has more recaptured"),
        (([9], [[1]], [-5]), ValueError, "unmarked must hold"),
        (([9], [[0]], [5]), NoEstimateError, "No marks were recaptured"),
        (([9, 9], [[1, 1], [2, 2]], [5, 5]), NoEstimateError, "Pool neighbouring strata"),
        (([9], [[3, 0]], [5, 5]), NoEstimateError, "Pool neighbouring strata"),
    ],
)
def test_impossible_strata_are_explained(arguments, error, message):
    with pytest.raises(error, match=message):
        darroch(*arguments)


@pytest.mark.parametrize(
    ("line", "estimated", "flag"),
    [
        ("small,,100,100,6", 3, "few_recaptures"),
        ("small,,100,100,1", 2, "one_recapture"),
        ("small,,100,100,0", 0, "no_recaptures"),
        ("small,,100,100,", 0, "experiment_incomplete"),
        ("small,,10,100,20", 0, "recaptures_impossible"),
    ],
)
def test_weak_experiments_are_flagged_and_never_raise(line, estimated, flag):
    found = estimates([line])
    assert found["estimate"].count() == estimated
    assert flag in codes(row(found, estimator="bayes"))


def test_a_station_with_blank_recaptures_is_not_a_station_with_none():
    found = estimates(["small,a,100,,", "small,b,,200,20", "small,c,,300,"])
    small = row(found, estimator="petersen")
    assert (small["estimate"], codes(small)) == (1000, {"station_left_out"})


def test_tag_loss_lowers_the_marks():
    found = estimates(["small,,200,100,10"], parameters=parameters(tag_retention=0.9))
    assert row(found, estimator="petersen")["estimate"] == 1800


def test_large_salmon_by_ratio_alone_or_not_at_all():
    def large(*rows):
        return row(estimates(rows), size="large", estimator="petersen")

    small = "small,,200,200,20"
    assert large(small, "large,,,40,")["estimate"] == approx(200)
    assert "large_ratio_disputed" in codes(large(small, "large,,8,8,6"))
    assert large(small, "large,,50,56,7")["estimate"] == 50 * 56 / 7
    none_caught = large(small, "large,,0,0,0")
    assert none_caught["estimate"] == 0 < none_caught["upper"]
    assert large("large,,50,50,10")["estimate"] == 250
    assert large(small, "large,,,,")["estimate"] is None
