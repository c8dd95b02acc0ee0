import pytest

from tests.rules.checking import cells, in_file, messages


def test_only_a_counter_may_be_negative():
    found = in_file(
        "daily_counts",
        """
        site,date,small,trout
        fence,2015-07-01,-1,0
        counter,2015-07-01,-1,-2
        misspelt,2015-07-01,-1,0
        fence,2015-07-02,0,-3
        """,
    )
    assert cells(found) == [("negative-count", 2, "small"), ("negative-count", 5, "trout")]


@pytest.mark.parametrize("status", ["full", "partial", "estimated"])
def test_only_an_estimate_may_be_fractional(status):
    found = in_file("daily_counts", f"site,date,large,status\nfence,2015-07-01,2.5,{status}")
    assert cells(found) == ([] if status == "estimated" else [("fractional-count", 2, "large")])


def test_only_an_adjusted_year_may_be_fractional():
    rows = "site,year,small,quality\nfence,2014,10.5,adjusted\nfence,2015,10.5,partial"
    assert cells(in_file("annual_counts", rows)) == [("fractional-count", 3, "small")]


def test_a_day_out_may_be_blank_or_zero_but_has_no_fish():
    found = in_file(
        "daily_counts",
        """
        site,date,small,status
        fence,2015-07-01,,out
        fence,2015-07-02,0,out
        fence,2015-07-03,4,out
        """,
    )
    assert cells(found) == [("fish-while-out", 4, "small")]


def test_net_marks_are_among_the_fish_examined():
    rows = "river,year,size,examined,net_marked\na,2015,small,5,5\na,2015,large,5,6"
    found = in_file("net_marks", rows)
    assert cells(found) == [("net-marked-above-examined", 3, "net_marked")]


def test_a_sheet_may_be_laid_out_ahead_but_not_filled_in():
    found = in_file(
        "daily_counts",
        """
        site,date,small
        fence,2020-07-15,3
        fence,2020-07-16,
        fence,2020-07-17,0
        fence,2021-07-01,5
        """,
    )
    assert cells(found) == [("future-date", 4, "date"), ("future-date", 5, "date")]
    assert messages(found) == ["The date is in the future: today is 2020-07-15."]


def test_observations_cannot_be_of_next_year_but_assumptions_can():
    rows = "site,year,small\nfence,2020,3\nfence,2021,3"
    assert cells(in_file("annual_counts", rows)) == [("future-date", 3, "year")]
    assert not in_file("habitat", "river,from_year,fluvial_units,eggs_per_unit\na,2030,10,240")


def test_a_year_of_three_digits():
    found = in_file("daily_counts", "site,date,small\nfence,0199-07-01,3")
    assert cells(found) == [("ancient-date", 2, "date")]


def test_a_date_is_in_its_season_which_runs_on_to_march():
    found = in_file(
        "removals",
        """
        river,year,date,small
        a,2015,2016-03-31,1
        a,2015,2016-04-01,1
        a,2015,2014-12-31,1
        a,2015,,1
        """,
    )
    assert cells(found) == [("date-outside-year", 3, "date"), ("date-outside-year", 4, "date")]
