"""Which biology applies, and biology derived from samples."""

import pytest
from pytest import approx

from tests.analytics.seasons import annual, codes, results, row

HEADER = "river,area,from_year,to_year,size,prop_female,mean_weight_kg,eggs_per_kg,source\n"
AREA = ",1,,,small,0.5,1,1000,Area survey\n"


def samples(year=2020, females=8, males=4, **female):
    fish = {"river": "r", "year": year, "fork_length_cm": 55.0}
    return [fish | {"sex": "female", "weight_kg": 2.0, **female}] * females + [
        fish | {"sex": "male", "weight_kg": 1.0}
    ] * males


def chosen(biology, fish=(), size="small"):
    found = results(annual_counts=annual(), biology=biology, fish_samples=list(fish))
    return row(found["spawner_biology"], size=size)


def origins(biology):
    return biology["sex_from"], biology["size_from"], biology["fecundity_from"]


@pytest.mark.parametrize(
    ("columns", "eggs"),
    [
        ({"mean_weight_kg": 2, "eggs_per_kg": 1500}, 1500),
        ({"mean_length_cm": 50, "eggs_per_cm": 70}, 1750),
        ({"eggs_per_female": 4000}, 2000),
        ({"mean_length_cm": 50, "eggs_per_kg": 1500}, None),
    ],
)
def test_the_three_forms_of_fecundity(columns, eggs):
    biology = [{"river": "r", "size": "small", "prop_female": 0.5, **columns}]
    assert chosen(biology)["eggs_per_spawner"] == eggs


def test_the_rivers_row_in_force_outranks_samples_and_the_area():
    rows = "r,,,,small,0.1,1,1000,Old\nr,,2020,2020,small,0.6,2,1500,New\nr,,2021,,small,1,1,900,\n"
    biology = chosen(HEADER + AREA + rows, samples())
    assert (biology["eggs_per_spawner"], biology["source"]) == (approx(1800), "New")
    assert origins(biology) == ("river",) * 3


def test_the_areas_default_is_named():
    biology = chosen(HEADER + AREA + "r,,,2019,small,0.6,2,1500,Lapsed")
    assert (biology["eggs_per_spawner"], biology["source"]) == (500, "Area survey")
    assert codes(biology) == {"area_biology"}


def test_samples_give_sex_and_the_weight_of_females_and_the_area_gives_fecundity():
    biology = chosen(HEADER + AREA, samples())
    assert biology["eggs_per_spawner"] == approx(8 / 12 * 2 * 1000)
    assert (biology["sample_size"], biology["size_sample"]) == (12, 8)
    assert origins(biology) == ("samples", "samples", "area")


def test_counted_ovaries_give_fecundity():
    biology = chosen(HEADER + AREA, samples(females=10, males=10, eggs=3600))
    assert (biology["fecundity"], biology["eggs_per_spawner"]) == (1800, 1800)
    assert origins(biology) == ("samples",) * 3


def test_fecundity_alone_is_borrowed_from_the_nearest_year():
    rows = HEADER + "r,,,2000,small,0.1,1,900,\nr,,2001,2018,small,0.1,1,1500,"
    biology = chosen(rows, samples())
    assert biology["eggs_per_spawner"] == approx(8 / 12 * 2 * 1500)
    assert "fecundity_from_other_year" in codes(biology)
    assert chosen(rows)["eggs_per_spawner"] is None


def test_a_thin_season_is_pooled_then_yields_to_the_area_then_is_used_with_a_warning():
    thin = samples(females=3, males=0)
    assert chosen(HEADER + AREA, thin + samples(2015))["prop_female"] == approx(11 / 15)
    assert origins(chosen(HEADER + AREA, thin)) == ("area",) * 3
    last_resort = chosen(HEADER + "r,,,,small,,,1500,", thin)
    assert (last_resort["eggs_per_spawner"], codes(last_resort)) == (
        3000,
        {"biology_from_few_samples"},
    )


def test_samples_without_fecundity_give_no_eggs():
    biology = chosen([], samples())
    assert (biology["eggs_per_spawner"], codes(biology)) == (None, {"no_fecundity"})


def test_a_fish_of_63_cm_is_large_and_unsexed_fish_are_not_males():
    fish = samples(females=12, males=0, fork_length_cm=63.0) + samples(
        males=0, sex=None, fork_length_cm=70.0
    )
    assert chosen([], fish, "large")["prop_female"] == 1


def test_the_assessment_and_the_requirement_use_derived_biology_and_say_so():
    found = results(annual_counts=annual(900, 0), biology=HEADER + AREA, fish_samples=samples())
    season = row(found["assessment"])
    assert (season["percent_of_limit"], season["zone"]) == (approx(120), "cautious")
    assert codes(season) == {"area_biology", "biology_from_samples"}
    assert row(found["requirements"])["spawners_required"] == approx(750)


def test_a_few_fish_give_eggs_but_no_zone():
    biology, few = HEADER + "r,,,,small,,,1500,", samples(females=3, males=0)
    season = row(
        results(annual_counts=annual(900, 0), biology=biology, fish_samples=few)["assessment"]
    )
    assert (season["eggs"], season["zone"], season["zone_at_least"]) == (900 * 3000, None, None)
    assert "too_few_samples_for_zone" in codes(season)
