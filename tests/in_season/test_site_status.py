from datetime import date, timedelta

import polars as pl
import pytest

from grilse.analytics.as_of import observed_by
from grilse.analytics.results import Results
from tests.in_season.runs import PEAK, RIVERS, SITES, YEAR, history, out, results, run, site_row
from tests.tables import published_tables, table, tables


def one_a_day(*years):
    days = [pl.date_range(date(y, 2, 20), date(y, 3, 31), eager=True) for y in years]
    return pl.DataFrame({"site": "a", "date": pl.concat(days), "small": 1.0})


def test_southwest_brook_on_20_july_1999():
    record = published_tables()
    fish = {
        day: small + large
        for day, small, large in record["daily_counts"]["date", "small", "large"].rows()
    }

    def between(first, last):
        return sum(n for day, n in fish.items() if first <= day <= last)

    day = date(1999, 7, 20)
    found = Results(record, day)
    (row,) = found["in_season"].to_dicts()
    assert row["count_to_date"] == between(date(1999, 1, 1), day)
    assert row["count_7_days"] == between(date(1999, 7, 14), day)
    assert (row["latest_count"], row["count_yesterday"]) == (fish[day], fish[date(1999, 7, 19)])
    assert row["last_year_to_date"] == between(date(1998, 1, 1), date(1998, 7, 20))
    assert row["last_year_change_percent"] is None  # the 1998 fence went in on 13 July
    assert row["projected"] is None
    assert found["in_season_rivers"]["river", "returns", "flags"].rows() == [
        ("paradise", None, "index_site_only")
    ]


def test_a_year_that_had_not_begun_counting_is_blank_and_not_zero():
    row = Results(published_tables(), date(1999, 7, 10))["in_season"].row(0, named=True)
    assert row["last_year_to_date"] is None


@pytest.mark.parametrize(
    ("day", "count", "last_year"),
    [
        (date(2021, 2, 28), 9, 9),
        (date(2021, 3, 1), 10, 11),
        (date(2020, 2, 28), 9, 9),
        (date(2020, 2, 29), 10, 9),
        (date(2020, 3, 1), 11, 10),
    ],
)
def test_comparisons_are_by_calendar_date_across_leap_years(day, count, last_year):
    row = site_row(one_a_day(2019, 2020, 2021), day=day)
    assert (row["count_to_date"], row["last_year_to_date"]) == (count, last_year)


def test_a_rivers_own_period_hides_only_the_wider_one_of_its_name():
    periods = """
        scope,name,from_year,to_year,exclude_years
        North,Base,2010,2012,
        North,Recent,2018,2025,2023 2024
        alpha,Base,2013,2014,
    """
    found = results(history(), run(YEAR), periods=periods)["in_season_comparisons"]
    compared = found.filter(comparison="period").select("name", "from_year", "seasons", "flags")
    assert compared.rows() == [("Base", 2013, 2, None), ("Recent", 2018, 2, None)]


def test_generation_and_period_means():
    seasons = [run(YEAR - n, 1000 * n) for n in range(1, 7)]
    washed_out = out(run(YEAR - 7, 7000), date(YEAR - 7, 7, 1), date(YEAR - 7, 7, 20))
    compared = results(
        *seasons,
        washed_out,
        run(YEAR, 1000),
        day=date(YEAR, 8, 28),
        parameters="scope,parameter,value\nNorth,generation_years,4",
        periods="scope,name,from_year,to_year,exclude_years\n4,Early,2013,2016,2015",
    )["in_season_comparisons"]
    assert compared["comparison", "seasons", "mean_to_date"].rows() == [
        ("last_year", 1, 1000),
        ("generation", 4, 2500),
        ("period", 2, 5000),
    ]
    assert compared["change_percent"].to_list() == pytest.approx([0, -60, -80])


def test_without_a_date_it_is_the_last_day_counted():
    season = out(run(YEAR), PEAK + timedelta(days=1), date(YEAR, 12, 31))
    row = site_row(history(), season, day=None)
    assert (row["date"], row["state"], row["days_out"]) == (PEAK, "counting", 0)


def test_the_week_ends_yesterday_when_today_has_no_count_yet():
    row = site_row(one_a_day(2021), day=date(2021, 4, 1))
    assert (row["count_7_days"], row["count_yesterday"], row["state"]) == (7, 1, "counting")


def test_a_site_is_out_silent_or_closed():
    later, autumn = PEAK + timedelta(days=5), date(YEAR, 10, 1)
    stopped = run(YEAR).filter(pl.col("date") <= PEAK)
    assert site_row(history(), out(run(YEAR), PEAK, later), day=later)["state"] == "out"
    assert site_row(history(), stopped, day=autumn)["state"] == "silent"
    assert site_row(history(), run(YEAR), day=autumn)["state"] == "closed"


@pytest.mark.parametrize(("day", "state"), [(date(YEAR, 5, 20), "not_started"), (PEAK, "silent")])
def test_a_site_with_nothing_yet_is_awaited_and_has_no_zero(day, state):
    found = results(history(), run(YEAR - 4, site="b"), day=day)
    assert found["in_season"].is_empty()
    assert found["in_season_awaited"]["site", "state", "usual_start"].rows() == [
        ("a", state, date(YEAR, 6, 1))
    ]
    assert found["in_season_rivers"]["count_to_date", "zone", "flags"].rows() == [
        (None, None, "nothing_counted_yet")
    ]


def test_a_site_out_since_spring_is_awaited():
    found = results(out(run(YEAR), date(YEAR, 1, 1), PEAK))
    assert found["in_season"].is_empty()
    assert found["in_season_awaited"]["state"].to_list() == ["out"]


@pytest.mark.parametrize(
    ("readings", "limit", "days", "warm"),
    [
        ({13: 21, 14: 20.5, 15: 22}, 20, 3, True),
        ({13: 21, 14: 20, 15: 22}, 20, 1, False),
        ({13: 21, 14: 20, 15: 22}, 18, 3, True),
        ({12: 21, 13: 21, 15: 21}, 20, 1, False),
        ({14: 21, 15: 21, 16: 21}, 20, 2, False),
        ({1: 21, 2: 21, 3: 21}, 20, 3, None),
    ],
)
def test_warm_water_needs_fresh_warm_days_in_a_row(readings, limit, days, warm):
    row = site_row(
        run(YEAR),
        environment=[
            {"site": "a", "date": date(YEAR, 7, day), "water_temp_c": float(degrees)}
            for day, degrees in readings.items()
        ],
        parameters=f"scope,parameter,value\nalpha,warm_water_c,{limit}",
    )
    assert (row["warm_days"], row["warm_water"]) == (days, warm)


def test_biology_measured_later_is_hidden_and_a_standing_assumption_is_not():
    rows = table(
        "biology",
        """
        source,from_year,to_year,sample_size
        always,,,16
        last season,2019,2019,50
        standing from this season,2020,,
        sampled this season,2020,,40
        this season only,2020,2020,
        next season,2021,,
        """,
    )
    known = observed_by("biology", rows, PEAK)["source"].to_list()
    assert known == ["always", "last season", "standing from this season"]
    assert observed_by("biology", rows, date(YEAR, 12, 31)).height == 5


def test_days_with_only_other_species_are_not_counts_of_salmon():
    trout = "site,date,trout\na,2020-07-15,4"
    found = Results(tables(rivers=RIVERS, sites=SITES, daily_counts=trout), PEAK)
    assert found["in_season"].is_empty()
