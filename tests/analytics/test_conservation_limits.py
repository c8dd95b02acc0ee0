import math
from datetime import date

import numpy as np
import polars as pl
import pytest
from pytest import approx

from grilse.analytics.limits.freshwater_production import eggs_required
from grilse.analytics.results import Results
from tests.analytics.seasons import codes, parameters, results, row
from tests.published.figure import published
from tests.tables import PUBLISHED, published_tables, table

ONE_AGE = "scope,age,proportion\nr,3,1"


def point(found, method, scope="r"):
    return row(found["reference_points"], scope=scope, method=method)


def angled(catches, first=2000):
    return [
        {"river": "r", "year": year, "effort_rod_days": 100, "small_released": catch}
        for year, catch in enumerate(catches, first)
        if catch is not None
    ]


def counted(small, first=2000, **more):
    return [
        {"site": "s", "year": year, "small": fish, "large": 0, **more}
        for year, fish in enumerate(small, first)
    ]


def test_catchability_by_hand_leaves_out_partial_and_excluded_years():
    found = results(
        angling=angled([50, 100, 200, 999, 999, 999]),
        annual_counts=counted([1000] * 4)
        + counted([10], 2004, quality="partial")
        + counted([9], 2005),
        periods="scope,name,from_year,to_year,exclude_years,applies_to\n"
        "North,fence,2000,2004,2003,catchability",
    )
    q = row(found["catchability"])
    sigma = math.log(2) * math.sqrt(2 / 3)
    assert (q["n"], q["sigma"], q["q"]) == approx((3, sigma, 0.001 * math.exp(sigma**2 / 2)))
    assert q["flags"] is None


def test_returns_from_angling_never_calibrate_angling():
    catches = [{**year, "small_retained": 30, "large_retained": 3} for year in angled([5] * 5)]
    found = results(angling=catches, parameters=parameters(angling_exploitation=0.1))
    assert found["assessment"]["returns"].count() == 5
    assert found["catchability"].is_empty()


def test_two_years_give_no_catchability():
    found = results(angling=angled([50, 100, 70]), annual_counts=counted([1000] * 2))
    assert codes(row(found["catchability"])) == {"catchability_too_few_years"}
    assert found["catch_rate_abundance"].is_empty()


def test_only_a_lone_gap_after_five_years_is_filled():
    catches = [100, 100, 100, 50, 100, None, 100, None, 100, 100, 100, 100, 100, None, None, 80]
    found = results(angling=angled(catches), annual_counts=counted([1000] * 3))
    abundance = found["catch_rate_abundance"]["abundance"].gather([5, 7, 13, 14, 15])
    assert abundance.to_list() == approx([900, None, None, None, 800])


def test_sand_hills_doubtful_years_are_not_used():
    years = published()["catch_rate_abundance"].filter(river="sand-hill")
    used = years.filter(pl.col("flags").is_null())["year"].to_list()
    assert used == [*range(1964, 1969), *range(1970, 1974), 1991, *range(1994, 2006)]
    cohorts = published()["cohort_eggs"].filter(river="sand-hill")
    assert cohorts.filter(pl.col("year").is_between(1978, 1999)).is_empty()
    assert "cohort_year_missing" in codes(row(cohorts, year=1970))
    assert "cohort_year_missing" not in codes(row(cohorts, year=1971))


def test_a_cohort_missing_a_large_share_has_no_eggs():
    found = results(
        annual_counts=counted([100, 200]),
        smolt_ages="scope,age,proportion\nr,2,0.2\nr,3,0.8",
        smolt_counts="site,year,smolts\ns,2004,2400\ns,2005,2000",
    )
    whole, part = found["cohort_eggs"].rows(named=True)
    assert (whole["eggs"], whole["egg_to_smolt_survival"]) == approx((120_000, 0.02))
    assert (part["eggs"], codes(part)) == (None, {"cohort_eggs_unknown"})


def monitored(noise=0.0, covers="river", **given):
    """Smolts = 0.05 eggs / (1 + eggs / 400,000), with 1,000 eggs a spawner and 4,000 units."""
    spawners = np.array([60, 900, 150, 400, 2000, 250, 1200, 600, 100, 1500])
    smolts = 50 * spawners / (1 + spawners / 400) * np.exp(noise * (-1) ** np.arange(10))
    return results(
        sites=f"site,river,covers\ns,r,river\nwheel,r,{covers}",
        annual_counts=counted(spawners.tolist()),
        smolt_ages=ONE_AGE,
        smolt_counts=[
            {"site": "wheel", "year": 2004 + i, "smolts": n} for i, n in enumerate(smolts)
        ],
        parameters=parameters(**given),
    )


SURVIVAL = {"marine_survival_to_river": 0.06, "marine_survival_prefishery": 0.1}


def test_beverton_holt_points_by_hand():
    found = monitored(**SURVIVAL)
    expected = {
        "half_r_max": 100,
        "fished_equilibrium": (0.05 * 60 - 1) * 100,
        "fished_equilibrium_50": 100,
        "unfished_equilibrium": (0.05 * 100 - 1) * 100,
        "unfished_equilibrium_20": 80,
    }
    assert {m: point(found, m)["eggs_per_unit"] for m in expected} == approx(expected, rel=1e-5)


def test_counted_eggs_take_their_limits_from_the_fit():
    found = point(monitored(0.1, **SURVIVAL), "fished_equilibrium_50")
    assert (found["interval"], found["flags"]) == ("profile", None)
    assert found["fit_lower"] == found["lower"] < 100 < found["upper"] == found["fit_upper"]


def test_smsy_of_a_smolt_series_is_in_eggs():
    where = {"series": "smolts", "model": "beverton_holt"}
    fit = row(monitored(eggs_per_spawner=1000, **SURVIVAL)["stock_recruit_fits"], **where)
    assert fit["s_msy"] == approx((math.sqrt(5) - 1) * 400_000, rel=1e-5)
    fit = row(monitored()["stock_recruit_fits"], **where)
    assert (fit["s_msy"], codes(fit)) == (None, {"sr_replacement_unknown"})


@pytest.mark.parametrize(
    ("found", "reason"),
    [
        (monitored(), "limit_needs_marine_survival"),
        (monitored(marine_survival_to_river=0.01), "limit_no_equilibrium"),
        (monitored(covers="tributary", **SURVIVAL), "limit_needs_smolt_series"),
    ],
)
def test_a_missing_equilibrium_has_its_reason(found, reason):
    limit = point(found, "fished_equilibrium_50")
    assert (limit["eggs_per_unit"], codes(limit)) == (None, {reason})


def test_sand_hill_shows_that_its_fit_sets_no_upper_limit():
    limit = point(published(), "fished_equilibrium_50", "sand-hill")
    assert {"limit_few_points", "limit_catchability_interval"} <= codes(limit)
    assert (limit["fit_lower"] < limit["lower"], limit["fit_upper"]) == (True, None)


STICK = [
    {"stock": "r", "year": 2000 + i, "spawners": s, "recruits": 3 * min(s, 450)}
    for i, s in enumerate(range(100, 1100, 100))
]


def test_an_identified_break_becomes_eggs_per_unit():
    found = results(stock_recruit=STICK, parameters=parameters("North", prop_small=0.75))
    limit = point(found, "hockey_stick")
    assert (limit["spawners"], limit["eggs_per_spawner"]) == approx((450, 1750))
    assert limit["eggs_per_unit"] == approx(450 * 1750 / 4000)


def test_spawners_stay_when_they_cannot_become_eggs():
    limit = point(results(stock_recruit=STICK), "hockey_stick")
    assert (limit["spawners"], limit["eggs_per_unit"]) == (approx(450), None)
    assert "limit_needs_fecundity" in codes(limit)


def test_high_recruitment_takes_the_period_set_or_else_the_best():
    def limit(**given):
        rates = parameters(eggs_per_spawner=2000, **given)
        return point(results(stock_recruit=STICK, parameters=rates), "high_recruitment")

    assert limit()["eggs_per_unit"] == approx(0.3 * 1350 * 2000 / 4000)
    assert "limit_best_years" in codes(limit())
    early = limit(high_recruitment_first_year=2000, high_recruitment_years=3)
    assert early["spawners"] == approx(0.3 * 600)
    assert codes(limit(high_recruitment_first_year=2008)) == {"limit_needs_recruits"}


def test_a_regions_totals_are_not_inherited_by_its_rivers():
    totals = parameters(
        "North",
        surveyed_fluvial_units=100_000,
        potential_smolts=200_000,
        hockey_stick_break=9000,
        egg_to_smolt_survival=0.01,
        eggs_per_spawner=2000,
    )
    found = results(stock_recruit=STICK, parameters=totals)
    assert point(found, "freshwater_production", "North")["eggs_per_unit"] == approx(200)
    assert point(found, "hockey_stick_supplied", "North")["eggs_per_unit"] == approx(180)
    river = point(found, "freshwater_production")
    assert (river["fluvial_units"], codes(river)) == (4000, {"limit_needs_smolt_production"})
    assert found["reference_points"].filter(scope="r", method="hockey_stick_supplied").is_empty()


def test_an_area_sums_its_rivers_and_inherits_from_its_region():
    found = results(
        rivers="river,area,region\nr,1,North\nq,1,North\np,1,North\no,2,North",
        habitat="river,fluvial_units,eggs_per_unit\nr,1000,240\nq,3000,160\no,500,240",
        parameters=parameters("1", hockey_stick_break=400)
        + parameters("North", eggs_per_spawner=2000),
    )
    assert point(found, "in_force", "1")["eggs_per_unit"] == approx(180)
    limit = point(found, "hockey_stick_supplied", "1")
    assert (limit["eggs_per_unit"], "rivers_without_habitat" in codes(limit)) == (200, True)


def test_symons_default_is_only_for_old_smolts():
    def limit(age, **given):
        ages = f"scope,age,proportion\nNorth,{age},1"
        found = results(smolt_ages=ages, parameters=parameters("North", **given))
        return point(found, "symons", "North")["eggs_per_unit"]

    assert (limit(4), limit(3), limit(3, symons_eggs_per_unit=160)) == (100, None, 200)


def test_a_date_hides_later_habitat():
    before = point(Results(published_tables(), date(2003, 12, 31)), "in_force", "sand-hill")
    assert (before["fluvial_units"], before["eggs_per_unit"]) == (18936, 240)


@pytest.mark.parametrize("smolts", [(46e3, 86e3), (5e4, 5e4)])
@pytest.mark.parametrize("survival", [(0.0033, 0.013), (0.01, 0.01)])
def test_freshwater_percentiles_agree_with_the_papers_simulation(smolts, survival):
    random = np.random.default_rng(1)
    eggs = random.uniform(*smolts, 400_000) / random.uniform(*survival, 400_000)
    for share in (0.025, 0.5, 0.975):
        assert eggs_required(smolts, survival, share) == approx(np.quantile(eggs, share), rel=0.003)


def test_without_the_analysts_inputs_the_rest_still_stands():
    record = published_tables() | {
        "parameters": table("parameters", (PUBLISHED / "parameters.csv").read_text("utf-8")),
        "index_rivers": table("index_rivers", []),
        "index_catch": table("index_catch", []),
    }
    found = Results(record)
    assert "`hockey_stick_break`" in point(found, "hockey_stick", "Labrador")["note"]
    assert point(found, "symons", "Labrador")["eggs_per_unit"] == 100
    assert "limit_best_years" in codes(point(found, "high_recruitment", "Labrador"))
    assert point(found, "fished_equilibrium_50", "sand-hill")["eggs_per_unit"] == approx(187, 0.02)
    raised = row(found["prefishery_angling"], size="small")
    assert codes(raised) >= {"index_rivers_missing", "index_catch_missing"}


@pytest.mark.parametrize(("year", "rate"), [(2020, 190), (2031, 200)])
def test_a_rivers_own_rate_outranks_its_regions_while_it_is_in_force(year, rate):
    rates = """
        scope,parameter,to_year,value
        r,standard_eggs_per_unit,2030,190
        North,standard_eggs_per_unit,,200
    """
    points = results(date(year, 12, 31), parameters=rates)["reference_points"]
    assert row(points, scope="r", method="standard")["eggs_per_unit"] == rate
