from datetime import date, timedelta

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from polars.testing import assert_frame_equal

from grilse.analytics.catalogue.in_season import TABLES
from grilse.analytics.in_season import seasons
from grilse.analytics.results import Results
from tests.in_season.runs import ALASKA, PEAK, YEAR, history, out, results, run, site_row
from tests.tables import tables


@pytest.mark.parametrize("fish", [150, 1000, 200_000])
def test_a_usual_run_of_any_size_is_projected_near_its_total(fish):
    row = site_row(history(fish=fish), run(YEAR, fish))
    assert row["projected"] == pytest.approx(fish, rel=0.06)
    assert row["projected_p10"] < fish < row["projected_p90"]
    assert (row["strength"], row["timing"]) == ("usual", "usual")


def test_the_same_count_is_told_apart_as_late_or_weak_by_its_pace():
    day = PEAK + timedelta(days=3)
    late = site_row(history(), run(YEAR, 1000, late=7), day=day)
    weak = site_row(history(), run(YEAR, 560), day=day)
    assert late["count_to_date"] == pytest.approx(weak["count_to_date"], rel=0.03)
    assert (late["timing"], late["strength"]) == ("late", "usual")
    assert (weak["timing"], weak["strength"]) == ("usual", "weak")
    assert late["behind"] and weak["behind"]


def test_an_outage_is_not_read_as_a_lack_of_fish():
    whole = run(YEAR)
    first, last = date(YEAR, 7, 8), date(YEAR, 7, 14)
    lost = whole.filter(pl.col("date").is_between(first, last))["small"].sum()
    marked = site_row(history(), out(whole, first, last))
    absent = site_row(history(), whole.filter(~pl.col("date").is_between(first, last)))
    assert marked["missed"] == pytest.approx(lost, rel=0.1)
    assert marked["projected"] == absent["projected"] == pytest.approx(1000, rel=0.08)
    assert marked["days_out"] == absent["days_out"] == 7
    assert marked["behind"] is None


def test_a_silent_site_keeps_the_projection_and_comparisons_of_its_last_count():
    season = run(YEAR).filter(pl.col("date") <= PEAK)
    fresh = site_row(history(), season)
    silent = site_row(history(), season, day=PEAK + timedelta(days=12))
    for column in ("projected", "projected_p10", "generation_change_percent", "strength"):
        assert silent[column] == fresh[column]
    assert (silent["state"], silent["days_since_data"]) == ("silent", 12)
    assert silent["count_7_days"] is None and silent["count_yesterday"] is None


def test_a_late_start_is_flagged_and_not_called_weak():
    row = site_row(history(), run(YEAR).filter(pl.col("date") >= date(YEAR, 7, 12)))
    assert "counting_began_late" in row["flags"]
    assert row["strength"] is None and row["behind"] is None


def test_too_little_history_gives_the_count_and_the_reason():
    stub = run(YEAR - 9).slice(40, 10)
    row = site_row(history(4), stub, run(YEAR))
    assert (row["history_seasons"], row["seasons_needed"], row["projected"]) == (4, 5, None)
    assert row["count_to_date"] == 520 and "too few earlier seasons" in row["note"]
    fewer = "scope,parameter,value\nalpha,projection_seasons,4"
    assert site_row(history(4), run(YEAR), parameters=fewer)["projected"] > 520


def test_a_season_declared_partial_is_no_guide():
    partial = f"site,year,small,quality\na,{YEAR - 1},1000,partial"
    assert site_row(history(6), run(YEAR), annual_counts=partial)["history_seasons"] == 5


@settings(max_examples=15)
@given(st.lists(st.integers(-20, 3000), min_size=1, max_size=120), st.integers(0, 200))
def test_the_projection_is_ordered_and_never_below_the_count(counts, start):
    days = [date(YEAR, 2, 20) + timedelta(days=start + n) for n in range(len(counts))]
    season = pl.DataFrame(
        {"site": "a", "date": days, "small": counts, "large": 0, "status": "full"}
    ).cast({"small": float, "large": float})
    found = results(history(6), season, day=days[-1])
    row = found["in_season"].row(0, named=True)
    assert max(sum(counts), 0) <= row["projected_p10"] <= row["projected"] <= row["projected_p90"]
    assert row["projected_p90"] < 1e9
    assert found["in_season_curves"]["projected"].drop_nulls()[-1] == pytest.approx(
        row["projected"]
    )


def test_neither_other_sites_nor_later_days_move_a_site(monkeypatch):
    known = results(history(), run(YEAR).filter(pl.col("date") <= PEAK))
    more = (run(YEAR), run(YEAR + 1, 9000), history(site="b", fish=50), run(YEAR, 700, site="b"))
    crowded = results(history(), *more)
    for table in TABLES[2:-1] + TABLES[:1]:
        assert_frame_equal(
            crowded[table.name].filter(site="a"), known[table.name], check_exact=True
        )
    monkeypatch.setattr(seasons, "SITES_AT_ONCE", 1)
    assert_frame_equal(results(history(), *more)["in_season"], crowded["in_season"])


def test_every_table_has_the_same_schema_with_no_data():
    empty, full = Results(tables()), results(history(), run(YEAR))
    for table in TABLES:
        assert empty[table.name].is_empty()
        assert empty[table.name].schema == full[table.name].schema


def test_the_hindcast_is_what_the_status_would_have_said():
    record = (history(9), out(run(YEAR, 800, late=2), date(YEAR, 7, 5), date(YEAR, 7, 9)))
    replayed = results(*record, day=None)["hindcast"]
    assert replayed.select("year", "stage").rows() == [
        (year, stage) for year in (YEAR - 1, YEAR) for stage in (0.25, 0.5, 0.75)
    ]
    for past in replayed.iter_rows(named=True):
        then = site_row(*record, day=past["date"])
        for column in ("count_to_date", "projected", "projected_p10", "projected_p90"):
            assert past[column] == pytest.approx(then[column], rel=1e-12)


def test_the_textbook_projection_is_exact_when_timing_never_varies():
    record = [run(year, 100_000 * (1 + year % 3)) for year in range(YEAR - 8, YEAR + 1)]
    replayed = results(*record, day=None)["hindcast"]
    # A normal curve's quartiles lie 0.674 spreads, or 6.7 days, from its peak.
    assert [day.day for day in replayed["date"]] == [8, 15, 22]
    assert replayed["textbook"].to_list() == pytest.approx([200_000] * 3, rel=1e-4)


def test_a_season_still_running_is_not_scored():
    replayed = results(history(9), run(YEAR).filter(pl.col("date") <= PEAK), day=None)["hindcast"]
    assert set(replayed["year"]) == {YEAR - 1}


@pytest.mark.skipif(not ALASKA.is_dir(), reason="the Alaska counts are not beside the checkout")
def test_it_beats_the_textbook_on_the_alaska_counts():
    record = tables(daily_counts=(ALASKA / "daily_counts.csv").read_text(encoding="utf-8"))
    skill = Results(record, date(2025, 1, 1))["hindcast_skill"].filter(pl.col("site").is_null())
    overall, *stages = skill.to_dicts()
    assert overall["seasons"] == 801 and overall["error_ratio"] < 0.6
    for stage, textbook in zip(stages, (0.71, 0.43, 0.23), strict=True):
        assert stage["textbook_error"] == pytest.approx(textbook, abs=0.015)
        assert stage["error"] < stage["textbook_error"]
        assert 0.75 <= stage["coverage"] <= 0.85
