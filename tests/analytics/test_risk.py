"""The risk analysis against distributions that can be worked out by hand."""

import pytest
from pytest import approx
from scipy import stats

from grilse.analytics.risk.simulation import draws
from tests.analytics.seasons import RIVER, annual, codes, parameters, results, row, run

SEASON = {"river": "r", "year": 2020}
SMALL = {"river": "r", "size": "small", "prop_female": 0.5, "eggs_per_female": 2000}


def risk(**given):
    return row(results(**given)["risk"], **SEASON)


def percentiles(found, name="percent"):
    return [found[f"{name}_p{p}"] for p in ("05", "50", "95")]


def test_uniform_fecundity_gives_uniform_eggs():
    found = risk(annual_counts=annual(1250, 0), parameters=parameters(fecundity_spread=0.4))
    assert percentiles(found) == approx([80, 125, 170], rel=0.015)
    zones = [found[f"p_{zone}"] for zone in ("critical", "cautious", "healthy")]
    assert zones == approx([0.25, 0.5, 0.25], abs=0.02)
    assert (sum(zones), found["p_above_limit"]) == (approx(1), approx(1 - zones[0]))
    assert percentiles(found, "returns") == [1250] * 3


def test_the_sex_ratio_is_as_uncertain_as_its_sample():
    found = risk(annual_counts=annual(1000, 0), biology=[SMALL | {"sample_size": 20}])
    assert percentiles(found) == approx(200 * stats.beta.ppf([0.05, 0.5, 0.95], 10, 10), rel=0.02)


def test_shares_of_variance():
    by_weight = {"eggs_per_female": None, "eggs_per_kg": 1000, "mean_weight_kg": 2}
    found = risk(
        annual_counts=annual(1000, 0),
        biology=[SMALL | by_weight | {"sample_size": 99, "sd_weight_kg": 1}],
        parameters=parameters(fecundity_spread=0.3),
    )
    variances = {"sex_ratio": 1 / 100, "mean_size": 0.25 / 99, "fecundity": 0.09 / 3}
    for name, variance in variances.items():
        assert found[f"share_{name}"] == approx(variance / sum(variances.values()), abs=0.02)
    assert (found["main_uncertainty"], found["share_returns"], found["note"]) == (
        "fecundity",
        0,
        None,
    )


def test_a_range_of_exploitation_carries_into_returns():
    found = risk(
        angling=[SEASON | {"small_retained": 100}],
        parameters="scope,parameter,low,high\nr,angling_exploitation,0.1,0.2",
    )
    assert percentiles(found, "returns") == approx([100 / 0.195, 100 / 0.15, 100 / 0.105], rel=0.01)


def test_a_range_of_release_mortality_carries_into_eggs():
    found = risk(
        annual_counts=annual(1000, 0),
        angling=[SEASON | {"small_released": 500}],
        parameters="scope,parameter,low,high\nr,release_mortality,0,0.4",
    )
    assert percentiles(found) == approx([81, 90, 99], rel=0.005)


def test_a_raised_count_keeps_its_interval():
    found = results(daily_counts=run(2018) + run(2019) + run(2020, first=42))
    count = row(found["season_counts"], year=2020)
    ends = [count[f"small_{end}"] + count[f"large_{end}"] for end in ("low", "adjusted", "high")]
    assert percentiles(row(found["risk"], year=2020), "returns") == approx(ends, rel=0.02)


def test_one_recapture_allows_a_far_larger_run():
    found = risk(
        mark_recapture=[SEASON | {"size": "small", "marked": 50, "examined": 50, "recaptured": 1}]
    )
    assert found["returns_p95"] > 10 * found["returns_p50"] > 0


def test_adopted_returns_move_the_simulation_with_them():
    tags = [SEASON | {"size": "small", "marked": 400, "examined": 400, "recaptured": 80}]
    found = risk(mark_recapture=tags, adopted_returns=[SEASON | {"small": 900, "large": 0}])
    assert found["returns_p50"] == approx(900, rel=0.01)
    assert found["returns_p95"] == approx(900 / (1 - 1.645 * 0.1), rel=0.02)


def test_no_stated_uncertainty_is_said():
    found = risk(annual_counts=annual(1000, 0))
    assert (percentiles(found), found["p_cautious"]) == ([100] * 3, 1)
    assert "risk_nothing_varies" in codes(found)


@pytest.mark.parametrize(
    ("given", "flag"),
    [
        ({"annual_counts": annual(quality="partial")}, "risk_of_lower_bound"),
        ({"annual_counts": annual(), "biology": []}, "risk_of_returns_only"),
        ({"annual_counts": annual(), "habitat": []}, "risk_of_returns_only"),
    ],
)
def test_no_probability_without_a_whole_assessment(given, flag):
    found = risk(**given, parameters=parameters(fecundity_spread=0.1))
    assert [found[f"p_{name}"] for name in ("above_limit", "critical", "healthy")] == [None] * 3
    assert found["returns_p50"] == 1050
    assert flag in codes(found)


def test_adding_a_river_or_a_year_moves_no_other():
    spread = parameters("North", fecundity_spread=0.2)
    assert risk(annual_counts=annual(), parameters=spread) == risk(
        rivers=RIVER["rivers"] + "\na,1,North",
        sites=RIVER["sites"] + "\nt,a,fence,river",
        annual_counts=annual(site="t") + annual(year=2019) + annual(),
        parameters=spread,
    )


def test_the_draws_are_those_behind_the_table():
    found = results(
        annual_counts=annual(900, 0), parameters=parameters(fecundity_spread=0.2, risk_draws=800)
    )
    percent = draws(found, "r", 2020)["percent_of_limit"]
    assert (percent.len(), (percent >= 100).mean()) == (800, row(found["risk"])["p_above_limit"])
    assert draws(found, "r", 1999).is_empty()
