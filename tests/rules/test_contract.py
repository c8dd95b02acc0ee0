"""What the pipeline relies on, whatever the rows hold."""

import re
from datetime import date

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from grilse.schemas.rules.salmon import RECORD_RULES, RULES, batches, check_record
from grilse.schemas.rules.salmon.wording import figure
from grilse.schemas.tables import TABLES
from tests.rules.checking import RUN, SITES, cells, days, in_file, in_record, numbered, seasons
from tests.tables import tables

NUMBERS = [-1, 0, 1, 3, 63, 500, 1999, 2015, 2**62]
CELLS = {
    "code": st.sampled_from(["fence", "counter", "alpha", "{}"]),
    "text": st.sampled_from(["alpha", "1987", "{0} %s", "١٩٨٧"]),
    "integer": st.sampled_from(NUMBERS),
    "number": st.sampled_from([*map(float, NUMBERS), 0.5, 1e300]),
    "date": st.sampled_from([date(1, 1, 1), date(2015, 7, 1), date(2015, 7, 9), date.max]),
}


def rows_of(declared):
    cells = {
        column.name: st.none() | CELLS.get(column.kind, st.sampled_from(column.choices or [None]))
        for column in declared.stored
    }
    rows = st.lists(st.fixed_dictionaries(cells), max_size=5)
    return rows.map(lambda rows: pl.DataFrame(rows, schema=declared.schema))


def test_rules_have_distinct_kebab_case_names_and_a_manual_entry():
    assert len({rule.name for rule in RULES}) == len(RULES)
    for rule in RULES:
        assert re.fullmatch(r"[a-z]+(-[a-z]+)+", rule.name)
        assert rule.description.endswith(".") and rule.remedy.endswith(".")


def test_record_rules_only_warn():
    assert {rule.severity for rule in RECORD_RULES} == {"warning"}
    assert set().union(*RECORD_RULES.values()) <= set(TABLES)


@pytest.mark.parametrize("name", TABLES)
@settings(max_examples=15)
@given(st.data())
def test_any_rows_give_well_formed_breaches(name, data):
    for breach in in_file(name, data.draw(rows_of(TABLES[name]))):
        assert breach.rule in RULES and breach.rule not in RECORD_RULES
        needed = {"_block", "_row", "message", *TABLES[name].key, breach.column}
        assert needed <= set(breach.rows.columns)
        assert breach.rows.height == breach.rows["message"].count() > 0
        assert breach.rows["_row"].is_unique().all()


def test_a_record_rule_runs_only_when_one_of_its_inputs_changed():
    spiked = days([*RUN, 900])
    record = {n: numbered(rows) for n, rows in tables(sites=SITES, daily_counts=spiked).items()}
    assert not check_record(record, {"angling", "habitat"})
    assert check_record(record, {"daily_counts"})


@pytest.mark.parametrize("days_a_batch", [5, 30])
def test_a_record_taken_in_batches_gives_the_same_warnings(monkeypatch, days_a_batch):
    record = {
        "daily_counts": days([*RUN, 900]) + days([*RUN, ..., ..., ..., 1], site="counter"),
        "angling": "river,year,small_retained\nbeta,2015,500",
        "smolt_ages": "scope,age,proportion\nNorth,3,0.5",
        "fish_samples": "river,year,fish_id\nuncounted,2015,7\nuncounted,2015,7",
    }
    whole = cells(in_record(**record))
    monkeypatch.setattr(batches, "DAYS_A_BATCH", days_a_batch)
    assert cells(in_record(**record)) == whole
    assert len({rule for rule, _, _ in whole}) == 5


COUNTS = st.lists(st.sampled_from([..., None, 0, 2, 9, 45, 700]), min_size=1, max_size=30)


@given(COUNTS, COUNTS, st.sampled_from(["2015-01-05", "2015-07-01"]), st.randoms())
def test_a_sites_warnings_depend_on_neither_other_sites_nor_row_order(own, other, start, random):
    def about_the_fence(rows):
        return sorted(
            (breach.rule.name, *row)
            for breach in in_record(daily_counts=rows)
            for row in breach.rows.filter(site="fence").select("date", "message").rows()
        )

    alone = seasons(2013, 2014) + days(own, start)
    together = alone + days(other, site="counter") + seasons(2010, 2012, site="brook")
    random.shuffle(together)
    assert about_the_fence(together) == about_the_fence(alone)


@pytest.mark.parametrize("number", [0, 7, 999, 1000, -123456, 1234567.5, 0.5])
def test_figures_are_grouped_as_python_groups_them(number):
    assert pl.select(figure(pl.lit(number))).item() == f"{number:,}"
