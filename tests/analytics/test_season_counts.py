"""Completeness, raising, and daily counts beside annual ones."""

from datetime import date, timedelta

import pytest
from pytest import approx

from tests.analytics.seasons import annual, codes, parameters, results, row, run, total

HISTORY = run(2017, peak=47) + run(2018) + run(2019, peak=53)
WHOLE = total(run(2020))


def counted(days, on=None, **given):
    return row(results(on, daily_counts=days, **given)["season_counts"], year=2020)


def with_days(days, numbers, **changes):
    return [day | changes if number in numbers else day for number, day in enumerate(days)]


@pytest.mark.parametrize("history", [[], HISTORY])
def test_a_whole_run_is_complete(history):
    season = counted(history + run(2020))
    assert (season["quality"], season["small_adjusted"], season["note"]) == (
        "complete",
        WHOLE,
        None,
    )


@pytest.mark.parametrize(
    "days",
    [
        run(2020, first=42),
        run(2020, last=58),
        run(2020, last=44) + run(2020, first=53),
        with_days(run(2020), range(45, 53), status="out", small=None, large=None),
        with_days(run(2020), range(45, 53), status="out", small=0, large=0),
        with_days(run(2020), range(45, 53), status="partial", small=5),
        with_days(run(2020), range(45, 53), small=None),
    ],
    ids=["late", "early", "absent", "out", "out with zeros", "partial", "blank"],
)
def test_missed_days_are_raised_by_other_seasons_and_partial_without_them(days):
    raised = counted(HISTORY + days)
    assert raised["quality"] == "adjusted"
    assert raised["small_adjusted"] == approx(WHOLE, rel=0.02)
    assert raised["small"] <= raised["small_low"] < WHOLE < raised["small_high"]
    assert (raised["timing_seasons"], raised["timing_last_year"]) == (3, 2019)
    alone = counted(days)
    assert (alone["quality"], alone["small_adjusted"]) == ("partial", None)
    assert "no_timing_to_raise_by" in codes(alone)


def test_raising_divides_by_the_mean_share_on_the_same_dates_in_leap_years_too():
    shares = [total(run(1, first=42, peak=p)) / total(run(1, peak=p)) for p in (47, 50, 53)]
    days = run(2020, first=42)
    assert counted(HISTORY + days)["small_adjusted"] == approx(total(days) / (sum(shares) / 3))


def test_too_much_missed_is_refused_and_the_threshold_is_a_parameter():
    days = HISTORY + run(2020, first=55)
    season = counted(days)
    assert (season["quality"], season["small_adjusted"]) == ("partial", None)
    assert "too_much_missed" in codes(season)
    assert counted(days, parameters=parameters(max_missed_for_raising=0.8))["quality"] == "adjusted"


@pytest.mark.parametrize("history", [[], HISTORY])
def test_a_day_missed_in_the_tail_is_mentioned_but_harmless(history):
    season = counted(history + with_days(run(2020), [85], status="out"))
    assert (season["quality"], season["days_missed"]) == ("complete", 1)
    assert codes(season) == {"days_not_counted"}


@pytest.mark.parametrize("history", [[], HISTORY])
def test_a_few_empty_days_are_not_a_run_of_none(history):
    assert counted(history + run(2020, last=5))["quality"] == "partial"


@pytest.mark.parametrize("history", [[], HISTORY])
def test_a_whole_season_without_a_fish_is_a_run_of_none(history):
    season = counted(history + run(2020, height=0))
    assert (season["quality"], season["small_adjusted"]) == ("complete", 0)


def days_of(fish, year=2020, first=30):
    start = date(year, 6, 1) + timedelta(first)
    return [
        {"site": "s", "date": start + timedelta(day), "small": small, "large": 0, "status": "full"}
        for day, small in enumerate(fish)
    ]


PULSE = [0, 1, 3, 8, 15, 25, 34, 40, 33, 26, 14, 9, 4, 2, 1, 0]


@pytest.mark.parametrize(
    ("fish", "quality"),
    [
        (PULSE, "complete"),
        ([10] * 28, "complete"),
        ([7, 12, 9, 14, 8] * 9, "complete"),
        ([10] * 20, "partial"),
        ([*PULSE[:8], *[40] * 22], "partial"),
        ([*range(40, 0, -1)], "partial"),
        ([0] * 7 + [3] + [0] * 8, "partial"),
    ],
    ids=["rose and fell", "steady", "uneven", "brief", "stopped", "began late", "few fish"],
)
def test_a_short_season_is_judged_by_its_shape(fish, quality):
    season = counted(days_of(fish))
    assert (season["quality"], season["small"]) == (quality, sum(fish))


@pytest.mark.parametrize("fish", [PULSE, [10] * 28])
def test_longer_seasons_outrank_the_shape_of_a_short_one(fish):
    assert counted(HISTORY + days_of(fish, first=40))["quality"] != "complete"


def test_a_steady_run_raises_a_late_start_and_its_own_ends_stay_unchecked():
    days = days_of([10] * 40, 2018) + days_of([20] * 40, 2019) + days_of([5] * 30, first=40)
    seasons = results(daily_counts=days)["season_counts"]
    assert seasons["small_adjusted"].to_list() == approx([400, 800, 200])
    assert codes(row(seasons, year=2019)) == {"ends_not_checked"}


def test_scattered_days_missed_in_the_tails_are_harmless_but_a_long_gap_is_not():
    scattered = with_days(run(2020), [*range(2, 12, 2), *range(88, 98, 2)], status="out")
    assert counted(scattered)["quality"] == "complete"
    assert counted(with_days(run(2020), range(88, 98), status="out"))["quality"] == "partial"


def test_an_early_run_that_had_died_away_is_not_raised():
    season = counted(HISTORY + run(2020, last=70, peak=35))
    assert (season["quality"], codes(season)) == ("complete", {"quiet_at_short_end"})


def test_a_lull_before_the_autumn_run_is_not_the_end():
    def two_runs(year):
        return run(year, last=80, peak=35) + run(year, first=81, last=160, peak=120, height=20)

    season = counted(two_runs(2019) + run(2020, last=80, peak=35))
    assert season["small_adjusted"] == approx(total(two_runs(2020)))


def test_a_run_so_late_that_timing_sees_nothing_missed_is_partial():
    season = counted(HISTORY + run(2020, peak=95))
    assert season["quality"] == "partial"
    assert {"ended_during_run", "timing_does_not_fit"} <= codes(season)


def test_a_silent_site_is_not_raised_for_days_that_have_not_come():
    season = counted(HISTORY + run(2020, last=52), on=date(2020, 8, 3))
    assert "season_in_progress" in codes(season)


def test_a_season_is_complete_once_the_usual_run_is_over():
    assert counted(HISTORY + run(2020), on=date(2020, 9, 5))["quality"] == "complete"
    assert counted(run(2020), on=date(2020, 9, 5))["quality"] == "partial"
    assert counted(run(2020), on=date(2020, 10, 5))["quality"] == "complete"


def test_estimated_days_and_days_of_unsized_fish_are_counted():
    days = with_days(run(2020), [50], small=None, large=None, unsized=44)
    season = counted(with_days(days, [51], status="estimated", small=39.5))
    assert (season["quality"], season["unsized"]) == ("complete", 44)
    assert codes(season) == {"days_estimated"}


def test_a_size_never_recorded_stays_blank():
    season = counted([day | {"large": None} for day in run(2020)])
    assert (season["quality"], season["large"], season["large_adjusted"]) == (
        "complete",
        None,
        None,
    )


def test_a_season_that_was_out_throughout_has_no_count():
    season = counted(
        HISTORY + with_days(run(2020), range(101), status="out", small=None, large=None)
    )
    assert (season["quality"], season["total"]) == ("partial", None)


LATE = run(2020, first=42)


@pytest.mark.parametrize(
    ("days", "stated", "quality", "small", "adjusted", "differs"),
    [
        (run(2020), (WHOLE, "complete"), "complete", WHOLE, WHOLE, False),
        (run(2020), (2000, "complete"), "complete", WHOLE, WHOLE, True),
        (run(2020), (WHOLE, "partial"), "partial", WHOLE, None, False),
        (run(2020), (10, "partial"), "partial", WHOLE, None, True),
        (LATE, (total(LATE), "complete"), "complete", total(LATE), total(LATE), False),
        (LATE, (2000, "complete"), "complete", 2000, 2000, True),
        (LATE, (2000, "adjusted"), "adjusted", total(LATE), 2000, False),
        (LATE, (10, "complete"), "partial", total(LATE), None, True),
    ],
)
def test_an_annual_row_beside_days_is_never_added(days, stated, quality, small, adjusted, differs):
    stated = annual(stated[0], total(days, "large"), quality=stated[1])
    season = counted(days, annual_counts=stated)
    assert (season["quality"], season["small"], season["small_adjusted"]) == (
        quality,
        small,
        adjusted,
    )
    assert ("annual_count_differs" in codes(season)) == differs


def test_sites_are_judged_apart_whatever_the_order_of_rows():
    other = [day | {"site": "a"} for day in run(2019, peak=30) + run(2020, last=40, peak=30)]
    days = HISTORY + LATE
    together = results(daily_counts=(other + days)[::-1], sites="site,river\ns,r\na,r")
    assert row(together["season_counts"], site="s", year=2020) == counted(days)


def test_raising_does_not_turn_a_negative_count_into_none():
    season = counted(HISTORY + [day | {"large": -1} for day in LATE])
    assert season["large_adjusted"] == -len(LATE)
    assert "negative_count" in codes(season)
