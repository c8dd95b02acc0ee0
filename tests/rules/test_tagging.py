import pytest

from tests.rules.checking import cells, in_file, in_record, messages


def stations(*rows):
    header = "river,year,size,station,marked,examined,recaptured"
    return "\n".join([header, *(f"a,2015,small,{row}" for row in rows)])


def strata(*rows):
    header = "river,year,size,release_stratum,recovery_stratum,marked,recaptured,unmarked"
    return "\n".join([header, *(f"a,2015,smolt,{row}" for row in rows)])


def test_recaptures_above_the_catch():
    found = in_file("mark_recapture", stations("estuary,100,,", "trap,,5,6", "fence,,5,5"))
    assert cells(found) == [("recaptures-above-catch", 3, "recaptured")]


def test_stations_add_up_against_the_marks():
    found = in_file("mark_recapture", stations("estuary,10,,", "trap,,50,6", "fence,,50,5"))
    assert [row for _, row, _ in cells(found, "recaptures-above-marks")] == [3, 4]
    assert messages(found) == [
        "For a 2015 small, 11 fish were recaptured, but only 10 were marked."
    ]


def test_marks_and_recaptures_may_be_in_separate_files():
    marks, catch = stations("estuary,10,,"), stations("trap,,50,11")
    assert not in_file("mark_recapture", catch)
    assert cells(in_file("mark_recapture", catch, mark_recapture=marks)) == [
        ("recaptures-above-marks", 2, "recaptured")
    ]
    assert cells(in_file("mark_recapture", marks, mark_recapture=catch)) == [
        ("recaptures-above-marks", 2, "marked")
    ]


def test_a_station_that_two_files_give_counts_once():
    both = stations("estuary,10,,", "trap,,50,8")
    assert not in_file("mark_recapture", stations("trap,,50,8"), mark_recapture=both)


def test_a_files_blank_does_not_hide_the_marks_that_another_gives_for_its_station():
    elsewhere = stations("trap,30,,", "estuary,2,,")
    assert not in_file("mark_recapture", stations("trap,,50,8"), mark_recapture=elsewhere)


@pytest.mark.parametrize(
    ("rows", "column"),
    [
        (["trap,,50,5"], "recaptured"),
        (["trap,10,,5"], "examined"),
        (["trap,10,50,"], "recaptured"),
    ],
)
def test_an_experiment_with_a_figure_missing(rows, column):
    assert cells(in_record(mark_recapture=stations(*rows))) == [
        ("experiment-incomplete", 2, column)
    ]


def test_a_sound_stratified_experiment():
    rows = strata("1,,20,,", ",1,,,300", "1,1,,20,")
    assert not in_file("mark_recapture_strata", rows)
    assert not in_record(mark_recapture_strata=rows)


@pytest.mark.parametrize(
    ("row", "column"),
    [
        (",,20,,", "release_stratum"),
        ("1,,,,", "marked"),
        (",1,,3,300", "recaptured"),
        ("1,1,20,3,", "marked"),
    ],
)
def test_the_shape_of_a_stratum_row(row, column):
    assert cells(in_file("mark_recapture_strata", strata(row))) == [
        ("stratum-row-shape", 2, column)
    ]


def test_recaptures_above_one_stratums_marks():
    rows = strata("1,,10,,", "2,,100,,", "1,1,,6,", "1,2,,5,", "2,2,,5,")
    found = in_file("mark_recapture_strata", rows)
    assert [row for _, row, _ in cells(found, "recaptures-above-marks")] == [4, 5]
    found = in_record(mark_recapture_strata=strata("1,1,,6,"))
    assert [column for *_, column in cells(found)] == ["recovery_stratum", "release_stratum"]


def test_a_tag_may_be_recaptured_on_the_day_but_not_before():
    rows = "river,released,recaptured\na,2015-07-02,2015-07-02\na,2015-07-02,2015-07-01"
    assert cells(in_file("tag_recoveries", rows)) == [("recapture-before-release", 3, "recaptured")]
