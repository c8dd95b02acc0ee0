"""Files as other crews and agencies save them."""

from datetime import date

import polars as pl
import pytest

from grilse.schemas.tables import TABLES
from tests.reading.files import FENCE, found, read, records, unaccounted_rows, workbook
from tests.workspaces import new_bench

ALPHA = {"river": "alpha"}
DAYS = "Date,Small,Large\n1999-07-01,1,2\n"
POOLS = "River,Year,Pool,Small kept\nr,1999,Upper,1\nr,1999,Lower,2\n"
DATED_CATCH = "Date,Small kept,Notes\n1999-07-01,1,\n1999-07-02,2,\n"


def loaded(content, *columns, rules=(), **options):
    reading = read(content, **options)
    assert not unaccounted_rows(reading)
    assert [finding.rule for finding in reading.findings] == list(rules)
    return records(reading, *columns)


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "parquet"])
def test_every_export_loads_back_the_same(published_bench, tmp_path, suffix):
    before, files = published_bench.snapshot(), {}
    for number, name in enumerate(name for name in TABLES if before[name].height):
        output = tmp_path / f"{number}.{suffix}"
        assert published_bench.run("export", name, "--format", suffix, "--output", output).code == 0
        files[output.name.upper()] = output.read_bytes()
    after = new_bench(tmp_path / "fresh", files).snapshot()
    for name in TABLES:
        assert after[name].sort(pl.all()).equals(before[name].sort(pl.all())), name
    assert sorted(f.rule for f in after.findings()) == sorted(f.rule for f in before.findings())


def test_a_published_table_of_counts_loads_into_a_workspace(bench):
    text = """
        Site: alpha-fence
        Year,Small,Large,Total,% Large
        1984,"1,081",33,"1,114",3.0
        1985,(404),(30),(434),6.9
        84-89 Mean,742,31,774,4
        S.D.,479,2,481,
        () partial counts
    """
    assert not bench.load({"table 3.CSV": text}).findings
    assert bench.rows("annual_counts", "year", "small", "large", "quality") == [
        (1984, 1081, 33, "complete"),
        (1985, 404, 30, "partial"),
    ]


@pytest.mark.parametrize(
    "text",
    [
        ",1999,1995\nSmall,10,20\nLarge,1,2\nTotal,11,22",
        "Year,1999,1995\nSmall,10,20\nLarge,1,2\n% large,9,9",
        ",Small,Large\n1995,20,2\n1999,10,1",
        "Size,1999 (prelim.),1995a\nSmall,10,20\nLarge,1,2",
        "Size,1999²,1995\nSmall,10,20\nLarge,1,2",
        "Site,1999,1995\nSmall,,\nfence,10,20\nLarge,,\nfence,1,2",
        "Counts in thousands\nYear,Small,Large\n1995,0.02,0.002\n1999,0.01,0.001",
    ],
)
def test_layouts_of_the_same_two_seasons(text):
    assert loaded(text, "year", "small", "large", set=FENCE) == [(1995, 20, 2), (1999, 10, 1)]


@pytest.mark.parametrize(
    "header", ["Size,1999,1992-1996", "Size,1999,1992-96", "Size,Count,Forecast\n,1999,2000"]
)
def test_a_mean_or_a_forecast_is_not_a_year_of_counts(header):
    text = header + "\nSmall,1,2"
    assert loaded(text, "year", "small", set=FENCE, rules=["unknown-column"]) == [(1999, 1)]


@pytest.mark.parametrize("text", ["July 2-5", "2-5 July", "July 12 - 15"])
def test_a_run_of_days_is_not_a_date_in_another_year(text):
    assert found(read(f"{DAYS}{text},7,1", set=FENCE)) == [("not-a-date", "3")]


@pytest.mark.parametrize("text", ["Jul-02-05", "2-Jul-05", "July 2/05", '"July 2, 05"'])
def test_two_digit_years_beside_a_month_name(text):
    assert loaded(f"Date,Small\n{text},1", "date", set=FENCE) == ["2005-07-02"]


@pytest.mark.parametrize("title", ["Downstream counts", "Mortalities", "Mean daily counts"])
def test_counts_of_something_else_are_not_the_run(title):
    other = [["Date", "Small"], [date(1999, 7, 5), 9]]
    book = workbook(Upstream=[["Date", "Small"], [date(1999, 7, 1), 1]], **{title: other})
    below = f"{DAYS}\n{title}\nDate,Small,Large\n1999-07-05,9,9"
    for content in (book, below):
        assert loaded(content, "small", set=FENCE, rules=["unrecognised-table"]) == [1]
    assert loaded(below, "small", set=FENCE | {"species": "salmon"}) == [1, 9]


@pytest.mark.parametrize(
    "title", ["Fence 2 km downstream of the falls", "Counts and eggs (thousands)", "Run (1000)"]
)
def test_a_title_that_only_mentions_something_changes_nothing(title):
    assert loaded(f"{title}\n{DAYS}", "small", set=FENCE) == [1]


def test_a_cumulative_title_cut_by_its_comma():
    text = "Cumulative counts of small salmon, Alpha River\nDate,1998,1999\n1-Jul,1,2"
    assert not read(text, set=FENCE).blocks


def test_a_second_place_under_one_site_is_questioned():
    text = f"Site: alpha\n{DAYS}\nBeta Brook\nDate,Small,Large\n1999-07-02,5,6"
    assert found(read(text)) == [("assumed-meaning", "5")]


@pytest.mark.parametrize(
    ("text", "catch", "rules"),
    [
        (POOLS + "r,1999,All pools,3", 3, []),
        (POOLS + "r,1999,Mean,1.5", 3, []),
        (POOLS + "r,1999,,3", 3, ["assumed-meaning"]),
        (POOLS + "r,1999,,4", 7, []),
        (POOLS + "r,2000,,3", 6, []),
        (POOLS + "r,2000,All pools,5", 8, []),
        (DATED_CATCH + "1999-07-02,3,Weekly total", 3, []),
        (DATED_CATCH + "1999-07-09,8,Weekly total", 11, ["assumed-meaning"]),
        (POOLS + "r,1999,All pools,4", 7, ["assumed-meaning"]),
        (DATED_CATCH + ",3,\n1999-07-08,4,\n1999-07-09,5,\n,9,", 12, ["assumed-meaning"]),
        ("Summary\nYear,Small kept\n1998,7\n1999,3\n\n" + DATED_CATCH, 10, []),
    ],
)
def test_a_total_under_any_name_is_not_added_to_the_catch(text, catch, rules):
    reading = read(text, set=ALPHA)
    assert [finding.rule for finding in reading.findings] == rules
    assert sum(block.frame["small_retained"].sum() for block in reading.blocks) == catch
    assert not unaccounted_rows(reading)


def test_a_dated_weekly_total_is_not_a_day():
    text = "Date,Small,Notes\n1999-07-01,1,\n1999-07-02,3,\n1999-07-03,4,Weekly total"
    assert loaded(text, "small", set=FENCE) == [1, 3]


@pytest.mark.parametrize(
    "header",
    [
        "Angling below the fence\nYear,Small kept,Large kept",
        "Year,Below fence,\n,Small kept,Large kept",
        "Year,Below fence,\n,Small,Large\n,Kept,Kept",
    ],
)
def test_catch_below_the_fence(header):
    assert loaded(header + "\n1999,1,2", "location", "large_retained", set=ALPHA) == [("below", 2)]


@pytest.mark.parametrize("options", [{}, {"table": "environment"}])
@pytest.mark.parametrize(
    ("title", "cell", "expected"),
    [("Water level (m)", 0.25, (None, 25)), ("Water temperature (°F)", 33.8, (1, None))],
)
def test_a_title_says_what_is_under_bare_years(title, cell, expected, options):
    text = f"{title}\nDate,1999,1997\n1-Jul,{cell},"
    assert loaded(text, "water_temp_c", "water_level_cm", set=FENCE, **options) == [expected]


def test_air_is_not_water():
    assert not read("Air temperature\nDate,Min temp,Max temp\n1999-07-01,5,25", set=FENCE).blocks


def test_statistics_under_a_list_of_fish_are_not_fish():
    text = "Fish no,Length,Sex\n1,55,F\n2,57,?\nMean,56,\nSD,1.4,\nMax,57,\nn =,2,"
    fish = loaded(text, "fork_length_cm", "sex", set=ALPHA | {"year": 1999})
    assert fish == [(55, "female"), (57, None)]


def test_columns_beside_fish_that_resemble_others():
    total_length = read("Date,Total length (cm),Sex\n1999-07-01,55,F", set=ALPHA)
    assert found(total_length) == [("misnamed-column", "1")]
    site = read("Site,Date,Length,Sex\nfence,1999-07-01,55,F", set=ALPHA)
    assert found(site) == [("unknown-column", "1")]


@pytest.mark.parametrize(
    ("header", "rate"),
    [("Eggs/m²", 2.4), ("Eggs per 100 m2", 240), ("Eggs per unit (100 m²)", 240)],
)
def test_egg_rates_by_area(header, rate):
    assert loaded(f"River,Fluvial units,{header}\nr,10,{rate}", "eggs_per_unit") == [240]


@pytest.mark.parametrize("header", ["Code,River name", "Code,River", "River,River name"])
def test_a_code_beside_a_name(header):
    text = f"{header},SFA\nt,Total Brook,4"
    assert loaded(text, "river", "name") == [("t", "Total Brook")]


def test_a_river_is_not_a_footnote():
    text = "River,Area\nGander,4\nSource Brook,4\nSource: DFO, 1999"
    assert loaded(text, "river") == ["Gander", "Source Brook"]


def test_a_long_line_is_not_hidden_by_a_short_one():
    text = "Date,Small,Large\n1999-07-01,1,234,5\n1999-07-02,3"
    assert {("long-row", "2"), ("short-row", "3")} <= set(found(read(text, set=FENCE)))


def test_a_year_in_an_impossible_unit():
    reading = read("Date,Temp,1997\n,°F,m\n1999-07-01,59,0.4", set=FENCE)
    assert "wrong-unit" in [finding.rule for finding in reading.findings]
