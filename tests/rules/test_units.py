import pytest

from tests.rules.checking import cells, in_file, in_record, messages, suggestions


@pytest.mark.parametrize(
    ("table", "column", "value", "rule", "meant"),
    [
        ("fish_samples", "fork_length_cm", 563, "length-in-millimetres", "56.3"),
        ("fish_samples", "weight_kg", 1630, "weight-in-grams", "1.63"),
        ("biology", "sd_weight_kg", 370, "weight-in-grams", "0.37"),
        ("biology", "prop_female", 64.3, "percent-for-proportion", "0.643"),
        ("smolt_ages", "proportion", 37, "percent-for-proportion", "0.37"),
        ("environment", "water_temp_c", 68, "temperature-in-fahrenheit", "20"),
        ("habitat", "eggs_per_unit", 2.4, "egg-rate-per-square-metre", "240"),
    ],
)
def test_a_slip_is_named_with_what_was_meant(table, column, value, rule, meant):
    place = {"river": "a"} if table == "biology" else {}
    found = in_file(table, [{column: value, **place}])
    assert cells(found) == [(rule, 2, column)]
    assert suggestions(found) == [meant]


@pytest.mark.parametrize(
    ("table", "column", "value"),
    [
        ("fish_samples", "fork_length_cm", 170),
        ("fish_samples", "fork_length_cm", 56_300),
        ("fish_samples", "weight_kg", 60),
        ("smolt_ages", "proportion", 1.2),
        ("environment", "water_temp_c", 180),
        ("environment", "water_level_cm", 4000),
    ],
)
def test_what_no_slip_explains_is_left_to_the_declared_range(table, column, value):
    assert not in_file(table, [{column: value}])


def test_a_column_in_the_wrong_unit_is_one_cause():
    found = in_file("fish_samples", [{"fork_length_cm": mm} for mm in (540, 610, 720)])
    assert len(messages(found)) == 1
    assert suggestions(found) == ["54", "61", "72"]


def test_near_freezing_is_fahrenheit_when_the_rest_is():
    found = in_file("environment", [{"water_temp_c": degrees} for degrees in (33.8, 41, 50)])
    assert suggestions(found) == ["1", "5", "10"]


def test_parameters_slip_too():
    rows = "scope,parameter,value\na,release_mortality,10\na,warm_water_c,68"
    found = in_file("parameters", rows)
    assert cells(found) == [
        ("percent-for-proportion", 2, "value"),
        ("temperature-in-fahrenheit", 3, "value"),
    ]
    assert suggestions(found) == ["0.1", "20"]


def test_habitat_in_square_metres_is_too_large_for_its_river():
    found = in_record(
        rivers="river,drainage_km2\na,6398\nb,6398",
        habitat="river,fluvial_units\na,159560\nb,15956000",
    )
    assert cells(found) == [("habitat-against-drainage", 3, "fluvial_units")]
    assert "1,595.6 km²" in messages(found)[0]
