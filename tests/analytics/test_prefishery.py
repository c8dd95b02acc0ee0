import pytest
from pytest import approx

from tests.analytics.seasons import codes, results, row
from tests.published.figure import published

HEADER = "region,component,year,total_min,total_max,region_min,region_max,others_min,others_max\n"
YEARS = ["1990,100,120,10,10,,", "1991,200,280,30,50,,", "1992,300,480,80,100,,"]


def abundance(*years):
    return results(prefishery_abundance=HEADER + "\n".join(f"North,maturing,{y}" for y in years))


def test_a_year_without_the_region_is_raised_by_the_others():
    # The rest of the complex is 100, 200 and 300, the region 10, 40 and 90: factors 1.1 to 1.3.
    found = row(abundance(*YEARS, "1993,,,,,200,300")["prefishery_predictions"], year=1993)
    assert (found["total_low"], found["total"], found["total_high"]) == approx((220, 300, 390))
    assert found["by_factor"] == approx(50)
    assert found["by_regression"] == approx(140 / 3 + 0.4 * 50)
    assert found["observed"] is None


def test_a_regression_never_gives_fewer_than_no_fish():
    found = row(abundance(*YEARS, "1993,,,,,10,20")["prefishery_predictions"], year=1993)
    assert (found["by_regression"], "prefishery_regression_negative" in codes(found)) == (
        None,
        True,
    )


@pytest.mark.parametrize(
    ("year", "reason"),
    [
        ("1993,50,60,50,60,,", "prefishery_region_not_less"),
        ("1993,50,60,5,,,", "prefishery_year_incomplete"),
    ],
)
def test_an_unusable_year_is_named_and_left_out(year, reason):
    found = abundance(*YEARS, year)
    assert reason in codes(row(found["prefishery_factors"], year=1993))
    summary = row(found["prefishery_summary"])
    assert (summary["n"], summary["factor_mean"], summary["spearman"]) == approx((3, 1.2, 1))


def test_two_years_give_factors_but_no_regression():
    summary = row(abundance(*YEARS[:2])["prefishery_summary"])
    assert (summary["factor_high"], summary["slope"]) == (1.2, None)
    assert "prefishery_no_regression" in codes(summary)


def test_labradors_1971_is_the_first_row_of_table_2():
    found = row(published()["prefishery_factors"], year=1971, component="maturing")
    factors = [round(found[f"factor_{end}"], 2) for end in ("min", "max", "mid")]
    assert (factors, round(found["percent_region"], 1)) == ([1.26, 1.44, 1.37], 26.8)


@pytest.mark.parametrize("name", ["factors", "summary", "predictions", "angling"])
def test_every_row_carries_the_papers_caution(name):
    assert published()[f"prefishery_{name}"]["note"].str.contains("not a stock assessment").all()


def raised(**changes):
    """Index rivers r and q have 400 of area 1's 1,000 units. Area 2 has no index river."""
    given = {
        "rivers": "river,area,region\nr,1,North\nq,1,North\np,1,North\no,2,North",
        "habitat": "river,from_year,fluvial_units\nr,,100\nq,,300\np,,600\np,2001,9000\no,,5000",
        "index_rivers": "region,index_river\nNorth,r\nNorth,q",
        "angling": "river,year,location,small_retained\n"
        "r,2000,above,10\nr,2000,below,5\nq,2000,above,25\np,2000,above,99",
        "parameters": "scope,parameter,low,high\nNorth,angling_exploitation,0.1,0.4",
    }
    return row(results(**given | changes)["prefishery_angling"], size="small")


def test_index_catch_is_summed_from_angling_and_raised_by_that_years_habitat():
    found = raised()
    assert (found["retained"], found["habitat_factor"], found["areas"]) == (40, 2.5, "1")
    assert (found["returns_low"], found["returns"], found["returns_high"]) == approx(
        (250, 400, 1000)
    )


def test_a_combined_catch_outranks_the_sum():
    assert raised(index_catch="region,year,small_retained\nNorth,2000,80")["returns"] == approx(800)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"angling": "river,year,small_retained\nr,2000,10"}, "index_catch_missing"),
        ({"habitat": "river,fluvial_units\nr,100\np,600"}, "index_habitat_missing"),
        ({"index_catch": "region,year,small_retained\nNorth,2000,0"}, "none_retained"),
        ({"parameters": []}, "index_exploitation_missing"),
    ],
)
def test_a_missing_input_is_named(change, reason):
    found = raised(**change)
    assert (found["returns"], codes(found)) == (None, {reason, "prefishery_not_assessment"})
