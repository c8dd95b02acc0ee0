"""Forms occur in any combination. Whatever the file, no row goes unmentioned."""

import csv
import io
from datetime import date, timedelta

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.reading.files import FENCE, found, read, records, unaccounted_rows, workbook

TABLES = {
    "daily_counts": {
        "site": ["site", "Site name"],
        "date": ["date", "DATE"],
        "small": ["small", "Grilse", "Petits saumons", "Small (<63 cm)"],
        "large": ["large", "Large salmon", "Grands saumons"],
    },
    "annual_counts": {
        "site": ["Site"],
        "year": ["year", "Année"],
        "small": ["No. small", "Madeleineaux"],
        "large": ["LARGE", "Rédibermarins"],
    },
    "angling": {
        "river": ["river", "Rivière"],
        "year": ["Year", "Saison"],
        "effort_rod_days": ["Rod days", "Effort (jours-pêche)"],
        "small_retained": ["Small kept", "Petits saumons conservés"],
    },
    "smolt_counts": {"site": ["Site"], "year": ["Yr"], "smolts": ["Smolts", "Saumoneaux"]},
}
DATES = [
    lambda day: day.isoformat(),
    lambda day: f"{day:%d/%m/%Y}",
    lambda day: f"{day:%A, %B} {day.day}, {day.year}",
    lambda day: f"{day.day} juil. {day.year}",
    lambda day: str((day - date(1899, 12, 30)).days),
]
NUMBERS = [str, "{}.0".format, "{},0".format, lambda n: f"{n:,}".replace(",", "\u00a0")]
TITLES = [["Counting fence report"], [], ["Prepared by:", "the crew"], ["Days worked", "12"]]


def saved(rows, form):
    if form == "xlsx":
        return workbook(Data=rows)
    separator, end, encoding = form
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator=end).writerows(rows)
    return text.getvalue().encode(encoding)


FORMS = st.just("xlsx") | st.tuples(
    st.sampled_from(",;\t|"),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
)


@settings(max_examples=80)
@given(st.data(), st.sampled_from(list(TABLES)), FORMS)
def test_any_combination_of_forms_gives_the_same_records(data, table, form):
    def one_of(choices):
        return data.draw(st.sampled_from(choices))

    names = data.draw(st.permutations(list(TABLES[table])))
    place, time, *counts = TABLES[table]
    spell_date, spell_number = one_of(DATES), one_of(NUMBERS)
    figures = st.lists(st.integers(0, 3000), min_size=len(counts), max_size=len(counts))
    series = data.draw(st.lists(figures, min_size=2, max_size=6))

    def line(where, when, numbers):
        cells = {place: where, time: when}
        cells |= dict(zip(counts, map(spell_number, numbers), strict=True))
        return [cells[name] for name in names]

    body, expected = [], []
    for nth, numbers in enumerate(series):
        day = date(1999, 7, 12) + timedelta(nth)
        when, stored = (spell_date(day), day.isoformat()) if time == "date" else [1990 + nth] * 2
        body.append(line("gander", when, numbers))
        expected.append(("gander", stored, *numbers))
    sums = [sum(column) for column in zip(*series, strict=True)]
    total = one_of([line("Total", "", sums), line("", "TOTAL", sums), []])
    body.insert(one_of([0, len(body)]), total)
    rows = [
        *data.draw(st.lists(st.sampled_from(TITLES), max_size=19)),
        [one_of(TABLES[table][name]) for name in names],
        *body,
        *one_of([[], [[], ["* Counts are provisional."]]]),
    ]
    margin = one_of([[], [""]])
    reading = read(saved([margin + row for row in rows], form))
    assert found(reading) == []
    assert records(reading, *TABLES[table]) == expected
    assert not unaccounted_rows(reading)


HEADERS = [
    ["Date", "Small", "Large", "Total"],
    ["site", "date", "size", "count"],
    ["Date", "1998", "1999"],
    ["Year", "Month", "Day", "Salmon", "Trout"],
    ["river", "year", "Effort", "Kept", "Species"],
    ["river", "size", "% female", "Weight"],
    ["river", "name", "area"],
    ["Day", "June", "July", "status"],
]
CELLS = st.sampled_from(
    [
        *("", "", "", "0", "7", "31", "1999", "1,234", "2,5", "(404)", "-", "NA", "1O", "#REF!"),
        *("1999-07-01", "1999-07-02", "07/08/1999", "29-Feb", "June", "small", "Large", "Trout"),
        *(
            "Total",
            "Week 1",
            "Mean",
            "CUMULATIVE",
            "* a note",
            "Site:",
            "gander",
            "out",
            "kg",
            "Date",
        ),
    ]
)
ROWS = st.lists(CELLS, max_size=6)


@settings(max_examples=150)
@given(
    st.lists(ROWS, max_size=3),
    st.sampled_from(HEADERS),
    st.lists(ROWS | ROWS | ROWS | st.sampled_from(HEADERS), min_size=1, max_size=10),
    st.sampled_from([{}, FENCE, FENCE | {"year": 1999, "size": "small"}]),
    FORMS,
)
def test_every_row_is_loaded_skipped_or_named_in_a_finding(above, header, below, constants, form):
    reading = read(saved([*above, header, *below], form), set=constants)
    assert not unaccounted_rows(reading)
    for block in reading.blocks:
        declared = {column.name: column.dtype for column in block.table.columns}
        assert dict(block.frame.drop("_row").schema) == declared
        assert block.unreadable.is_empty() or any(f.severity == "error" for f in reading.findings)
