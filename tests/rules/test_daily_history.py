from itertools import accumulate

import pytest

from tests.rules.checking import RUN, cells, days, in_record, messages, seasons


def rules(rows):
    return {rule for rule, _, _ in cells(in_record(daily_counts=rows))}


def replaced(counts, at, *values):
    return [*counts[:at], *values, *counts[at + len(values) :]]


def test_ordinary_seasons_draw_nothing():
    assert not rules(seasons(2005, 2015))


def test_an_extra_digit_in_a_first_season():
    found = in_record(daily_counts=days(replaced(RUN, 10, 260)))
    assert cells(found) == [("daily-spike", 12, "small")]
    assert messages(found) == [
        "260 small salmon at fence on 2015-07-11: its highest ordinary day is 30."
    ]


def test_two_spikes_in_a_row_do_not_hide_each_other():
    found = in_record(daily_counts=days(replaced(RUN, 9, 300, 260)))
    assert [row for _, row, _ in cells(found, "daily-spike")] == [11, 12]


def test_a_lone_day_is_judged_against_earlier_seasons():
    assert rules(seasons(2013, 2014) + days([2600])) == {"daily-spike"}


def test_a_count_is_judged_against_its_own_site():
    large_river = days([100 * count for count in RUN], site="counter")
    found = in_record(daily_counts=days(replaced(RUN, 10, 260)) + large_river)
    assert cells(found) == [("daily-spike", 12, "small")]


def test_the_first_pulse_at_a_new_site_is_no_spike():
    assert not rules(days([0, 0, 1, 0, 2, 90]))


def test_a_strong_year_is_no_spike_but_a_hundredfold_one_is():
    history = seasons(2008, 2014)
    assert not rules(history + days([3 * count for count in RUN]))
    assert "yearly-spike" in rules(history + days([100 * count for count in RUN]))


def test_an_estimate_is_no_spike():
    rows = days(replaced(RUN, 10, ...)) + days([260], "2015-07-11", status="estimated")
    assert not rules(rows)


def test_running_totals():
    found = in_record(daily_counts=days(list(accumulate(RUN))))
    assert [row for _, row, _ in cells(found, "cumulative-counts")] == list(range(3, 22))
    assert messages(found) == [
        "The count of small salmon at fence climbs from 1 to 179 without falling, over 19 days "
        "from 2015-07-02. These look like running totals."
    ]


def test_running_totals_are_seen_early_in_a_season():
    assert rules(seasons(2013, 2014) + days(list(accumulate(RUN[:9])))) == {"cumulative-counts"}


def test_running_totals_from_part_way_through():
    assert "cumulative-counts" in rules(days([*RUN[:7], *accumulate(RUN[6:])]))


@pytest.mark.parametrize(
    "counts",
    [
        [1, 2, 4, 7, 11, 16, 22, 29, 35, 30, 21, 12, 5],
        [2, 1, 2, 4, 7, 11, 16, 22, 29, 35],
        [3] * 25,
        [0] * 25,
    ],
)
def test_a_run_that_builds_or_holds_steady_is_not_cumulative(counts):
    assert not rules(days(counts))


def test_a_gap_is_one_finding_on_the_day_after():
    found = in_record(daily_counts=days(replaced(RUN, 5, ..., ..., ...)))
    assert cells(found) == [("gap-in-operation", 7, "date")]
    assert messages(found) == ["fence has no rows for 2015-07-06 to 2015-07-08 (3 days)."]


def test_one_absent_day_matters_only_while_fish_are_running():
    assert rules(days(replaced(RUN, 9, ...))) == {"gap-in-operation"}
    assert not rules(days(replaced(RUN, 18, ...)))


def test_days_declared_out_are_no_gap():
    out = days([None] * 3, "2015-07-06", status="out")
    assert not rules(days(replaced(RUN, 5, ..., ..., ...)) + out)


def test_a_long_closure_is_a_gap_unless_it_comes_every_year():
    autumns = [row for year in (2013, 2014, 2015) for row in days(RUN[2:], f"{year}-10-01")]
    assert not rules(seasons(2013, 2015) + autumns)
    assert rules(days(RUN) + days(RUN, "2015-10-01")) == {"gap-in-operation"}


def test_a_swapped_day_and_month_is_out_of_season_and_opens_no_gap():
    found = in_record(daily_counts=days([3], "2015-01-07") + days(RUN[1:], "2015-07-02"))
    assert cells(found) == [("out-of-season", 2, "date")]


def test_a_whole_season_at_the_wrong_time_of_year():
    assert rules(seasons(2012, 2014) + days(RUN[1:], "2015-11-01")) == {"out-of-season"}


@pytest.mark.parametrize("month", range(1, 13))
def test_a_river_may_run_in_any_month(month):
    rows = [
        row
        for year in (2012, 2013, 2014)
        for row in days([year - 2012, *RUN], f"{year}-{month:02}-03")
    ]
    assert not rules(rows)


def test_a_counter_that_runs_all_year_carries_on_into_january():
    assert not rules(days((RUN * 19)[:366], "2014-01-01", site="counter"))


def test_without_history_only_a_few_winter_days_are_questioned():
    assert rules(days([4], "2015-01-15")) == {"out-of-season"}
    assert not rules(days([4], "2015-10-15"))
    assert not rules(days(RUN * 3, "2015-01-01"))


def test_a_mistyped_year_but_not_a_new_season():
    assert rules(days(RUN) + days([1], "2005-07-21")) == {"stray-year"}
    assert not rules(days(RUN) + days([1], "2016-07-01"))


def test_swapped_size_columns():
    history = seasons(2011, 2014, large=1)
    assert not rules(history + days(RUN, large=2))
    assert "sizes-swapped" in rules(history + days(RUN, column="large", small=1))


def test_last_years_sheet_saved_under_a_new_year():
    found = in_record(daily_counts=days(RUN, "2014-07-01") + days(RUN))
    assert messages(found) == ["fence has the same counts in 2015 as in 2014, day for day."]
    assert not rules(days(RUN, "2014-07-01") + days(RUN[::-1]))
