import pytest

from tests.rules.checking import cells, in_file, in_record, messages, suggestions


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ({"area": "5"}, ("river-or-area", "area")),
        ({"river": None}, ("river-or-area", "river")),
        ({"eggs_per_kg": 1665, "prop_female": 0.7}, ("fecundity-without-size", "mean_weight_kg")),
        ({"eggs_per_cm": 68, "mean_weight_kg": 2}, ("fecundity-without-size", "mean_length_cm")),
        ({"eggs_per_kg": 1665, "eggs_per_cm": 68}, ("several-fecundities", "eggs_per_cm")),
        ({"eggs_per_cm": 68, "eggs_per_female": 3e3}, ("several-fecundities", "eggs_per_female")),
        ({"mean_length_cm": 70}, ("size-against-length", "size")),
        ({"mean_length_cm": 56, "mean_weight_kg": 4}, ("weight-against-length", "mean_weight_kg")),
        ({"mean_length_cm": 56, "sd_length_cm": 29}, ("spread-against-mean", "sd_length_cm")),
    ],
)
def test_a_biology_row_has_one_fault(row, expected):
    found = in_file("biology", [{"river": "a", "size": "small", **row}])
    assert [(rule, column) for rule, _, column in cells(found)] == [expected]


def test_a_fecundity_alone_waits_for_the_samples():
    assert cells(in_file("biology", [{"river": "a", "size": "small", "eggs_per_kg": 1665}])) == []


def test_large_begins_at_63_cm():
    rows = "size,fork_length_cm\nsmall,62.9\nsmall,63\nlarge,63\nlarge,62.9\n,70"
    found = in_file("fish_samples", rows)
    assert cells(found) == [("size-against-length", 3, "size"), ("size-against-length", 5, "size")]
    assert suggestions(found) == ["large", "small"]


def test_a_kelt_and_a_fat_fish_pass_but_a_slipped_digit_does_not():
    found = in_file("fish_samples", "fork_length_cm,weight_kg\n80,3.1\n80,6.9\n55,16.6\n55,0.6")
    assert [row for _, row, _ in cells(found)] == [4, 5]
    assert messages(found)[0] == "A salmon of 55 cm weighs about 1.7 kg, not 16.6 kg."


def test_a_file_in_pounds_is_one_cause():
    found = in_file("fish_samples", "fork_length_cm,weight_kg\n55,3.7\n60,4.8\n80,11")
    assert len(messages(found)) == 1
    assert suggestions(found) == ["1.68", "2.18", "4.99"]


def test_a_length_in_millimetres_is_not_also_the_wrong_size_and_weight():
    found = in_file("fish_samples", "size,fork_length_cm,weight_kg\nsmall,550,1.7")
    assert cells(found) == [("length-in-millimetres", 2, "fork_length_cm")]


def test_males_have_no_eggs():
    found = in_file("fish_samples", "sex,eggs\nfemale,3000\nmale,3000\nmale,")
    assert cells(found) == [("eggs-in-male", 3, "sex")]


def test_a_fish_listed_twice_in_a_season():
    rows = "river,year,fish_id\na,2015,7\na,2015,7\na,2016,7\nb,2015,7\na,2015,\na,2015,"
    found = in_record(fish_samples=rows)
    assert cells(found) == [("repeated-fish", 2, "fish_id"), ("repeated-fish", 3, "fish_id")]
