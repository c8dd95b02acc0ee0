"""Southwest Brook's 1999 season (98 days, 331 small, 43 large) in each form that crews save."""

import pytest

from tests.reading.files import DATA, read, records, unaccounted_rows
from tests.tables import PUBLISHED
from tests.workspaces import new_bench

SITE = ("--set", "site=southwest-brook-fence")


@pytest.fixture
def run(tmp_path):
    places = {name: (PUBLISHED / name).read_bytes() for name in ("rivers.csv", "sites.csv")}
    return new_bench(tmp_path, places).run


def total(rows, column, year="1999"):
    return sum(int(row[column]) for row in rows if row["date"].startswith(year))


@pytest.mark.parametrize(
    ("name", "options", "warnings"),
    [
        ("french-excel.csv", (), []),
        ("split-date-tabs.csv", (), []),
        ("long-by-size.csv", (), []),
        ("weekly-subtotals.csv", SITE, ["unknown-column"]),
        ("two-row-header.xlsx", (*SITE, "--set", "year=1999"), []),
    ],
)
def test_the_season_loads_the_same_from_each_form(run, name, options, warnings):
    ran = run("ingest", DATA / name, *options, "--json")
    assert (ran.code, [finding["rule"] for finding in ran.json["findings"]]) == (0, warnings)
    rows = run("export", "daily_counts").rows
    assert (len(rows), total(rows, "small"), total(rows, "large")) == (98, 331, 43)
    assert (rows[0]["date"], rows[-1]["date"]) == ("1999-06-18", "1999-09-23")


def test_trout_beside_a_two_row_header():
    content = (DATA / "two-row-header.xlsx").read_bytes()
    assert sum(records(read(content, set={"site": "s", "year": 1999}), "trout")) == 310


def test_years_across_columns_load_without_the_dummy_year_or_the_cumulative_block(run):
    assert run("ingest", DATA / "wide-by-year.xlsx", *SITE, "--set", "size=small").code == 0
    rows = run("export", "daily_counts").rows
    assert (total(rows, "small"), total(rows, "small", "1998")) == (331, 67)
    assert [row["date"][:4] for row in rows] == ["1998"] * 59 + ["1999"] * 98


def test_an_ambiguous_date_is_held_until_its_order_is_given(run):
    ran = run("ingest", DATA / "ambiguous-dates.csv", "--json")
    (finding,) = ran.json["findings"]
    assert (ran.code, finding["rule"]) == (1, "ambiguous-date")
    assert "day/month order" in finding["message"] and "--date-order" in finding["remedy"]
    assert run("ingest", DATA / "ambiguous-dates.csv", "--date-order", "mdy").code == 0
    assert [row["date"] for row in run("export", "daily_counts").rows] == ["1999-07-08"]


def test_six_faults_are_found_at_once(run):
    ran = run("check", DATA / "six-faults.csv", "--json")
    errors = {f["row"]: f for f in ran.json["findings"] if f["severity"] == "error"}
    assert ran.code == 1
    assert {row: finding["rule"] for row, finding in errors.items()} == {
        3: "not-a-number",
        4: "negative-count",
        5: "unknown-reference",
        6: "not-a-date",
        7: "wrong-total",
        8: "duplicate-key",
    }
    assert [errors[row]["suggestion"] for row in (3, 5)] == ["10", "southwest-brook-fence"]


@pytest.mark.parametrize("path", sorted(DATA.glob("*.*s*")), ids=lambda path: path.name)
def test_every_row_of_every_form_is_accounted_for(path):
    reading = read(path.read_bytes(), path.name, set={"site": "s", "year": 1999, "size": "small"})
    assert not unaccounted_rows(reading)
