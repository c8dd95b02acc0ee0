from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.rules.checking import cells, in_file, in_record, messages


@pytest.mark.parametrize(
    ("figures", "expected"),
    [
        ("release_mortality,0,,", []),
        ("release_mortality,,0.05,0.15", []),
        ("release_mortality,1.5,,", [("parameter-out-of-range", "value")]),
        ("release_mortality,0.1,-0.1,0.2", [("parameter-out-of-range", "low")]),
        ("generation_years,5.5,,", [("parameter-out-of-range", "value")]),
        ("release_mortality,,,", [("parameter-without-value", "value")]),
        ("release_mortality,,0.1,", [("parameter-without-value", "value")]),
        ("release_mortality,0.1,0.05,", [("parameter-half-range", "high")]),
        ("release_mortality,0.1,0.2,0.05", [("range-reversed", "low")]),
        ("release_mortality,0.3,0.05,0.2", [("value-outside-low-high", "value")]),
    ],
)
def test_a_parameters_figures(figures, expected):
    found = in_file("parameters", f"scope,parameter,value,low,high\na,{figures}")
    assert [(rule, column) for rule, _, column in cells(found)] == expected


def test_the_message_gives_the_range():
    found = in_file("parameters", "scope,parameter,value\na,generation_years,20")
    assert messages(found) == ["generation_years must be a whole number from 3 to 12 (years)."]


@pytest.mark.parametrize(
    ("text", "rule"),
    [
        ("1987", None),
        ("1985; 1987 1988", None),
        ("87", "excluded-years-unreadable"),
        ("1985-87", "excluded-years-unreadable"),
        ("19851987", "excluded-years-unreadable"),
        ("1978", "excluded-year-outside-period"),
    ],
)
def test_excluded_years(text, rule):
    found = in_file("periods", f"scope,name,from_year,to_year,exclude_years\na,p,1984,1989,{text}")
    assert cells(found) == ([(rule, 2, "exclude_years")] if rule else [])


@pytest.mark.parametrize(
    ("table", "rows", "expected"),
    [
        ("periods", "from_year,to_year\n1990,1989", ("years-reversed", 2, "from_year")),
        (
            "environment",
            "water_temp_min_c,water_temp_max_c\n15,12",
            ("range-reversed", 2, "water_temp_min_c"),
        ),
        ("prefishery_abundance", "total_min,total_max\n9,8", ("range-reversed", 2, "total_min")),
        ("prefishery_abundance", "others_min,others_max\n9,8", ("range-reversed", 2, "others_min")),
        (
            "prefishery_abundance",
            "total_max,region_max\n8,9",
            ("region-above-complex", 2, "region_max"),
        ),
    ],
)
def test_bounds_the_wrong_way_round(table, rows, expected):
    assert cells(in_file(table, rows)) == [expected]


def mortality(*runs, scope="a"):
    row = {"scope": scope, "parameter": "release_mortality", "value": 0.1}
    return [{**row, "from_year": first, "to_year": last} for first, last in runs]


def test_an_overlap_names_both_runs_of_years():
    found = in_file("parameters", mortality((None, 1995), (1993, 1999), (2000, None)))
    assert cells(found) == [("years-overlap", 3, "from_year")]
    assert messages(found) == [
        "For a release_mortality, this row (1993 to 1999) overlaps another (up to 1995)."
    ]


def test_other_places_and_sizes_do_not_overlap():
    assert not in_file("parameters", mortality((1990, 1999)) + mortality((1995, 1996), scope="b"))
    rows = "river,area,from_year,size\na,,,small\na,,1990,large\n,a,1995,small\na,,1999,small"
    assert cells(in_file("biology", rows)) == [("years-overlap", 5, "from_year")]


RUNS = st.lists(
    st.tuples(st.none() | st.integers(1990, 1999), st.none() | st.integers(1990, 1999)).filter(
        lambda run: None in run or run[0] <= run[1]
    ),
    max_size=3,
)


@settings(max_examples=120)
@given(RUNS.filter(bool), RUNS)
def test_a_file_is_held_exactly_when_one_of_its_runs_shares_a_year(here, elsewhere):
    def years(run):
        return set(range(run[0] or 1900, (run[1] or 2100) + 1))

    overlapping = {
        run
        for pair in combinations({*here, *elsewhere}, 2)
        if years(pair[0]) & years(pair[1])
        for run in pair
        if run in here
    }
    found = in_file("parameters", mortality(*here), parameters=mortality(*elsewhere))
    named = {here[row - 2] for _, row, _ in cells(found)}
    assert named <= overlapping
    assert bool(named) == bool(overlapping)


def test_smolt_ages_sum_to_one_allowing_for_rounding():
    rows = "scope,age,proportion\na,3,0.33\na,4,0.33\na,5,0.33\nb,3,0.37\nb,4,0.53"
    found = in_file("smolt_ages", rows)
    assert [row for _, row, _ in cells(found, "proportions-do-not-sum")] == [5, 6]
    assert messages(found) == ["The shares for b sum to 0.9, not 1."]


def test_a_repeated_or_unreadable_share_is_not_also_a_wrong_sum():
    rows = "scope,age,proportion\na,3,0.4\na,3,0.4\na,4,0.6\nb,3,0.5\nb,4,"
    assert not in_file("smolt_ages", rows)


def test_smolt_ages_that_each_file_gives_in_full():
    found = in_record(smolt_ages="scope,age,proportion\na,2,1\na,3,0.5\na,4,0.5\nb,3,1")
    assert [row for _, row, _ in cells(found, "smolt-ages-split")] == [2, 3, 4]


def test_habitat_needs_its_rate():
    found = in_file(
        "habitat",
        """
        river,fluvial_units,lacustrine_ha,eggs_per_unit,eggs_per_ha
        a,100,,,
        b,100,50,240,
        c,100,50,240,0
        d,100,0,240,
        """,
    )
    assert cells(found) == [
        ("habitat-without-rate", 2, "eggs_per_unit"),
        ("habitat-without-rate", 3, "eggs_per_ha"),
    ]
