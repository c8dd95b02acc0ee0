"""Running the salmon rules on rows written in a test. Rows are numbered from 2, under a header."""

from datetime import date, timedelta

import polars as pl

from grilse.schemas.rules.salmon import check_file, check_record
from tests.tables import table, tables

TODAY = date(2020, 7, 15)
SITES = """
    site,river,kind,covers
    fence,alpha,fence,river
    counter,beta,counter,river
    brook,gamma,fence,tributary
"""


def numbered(frame):
    return frame.with_row_index("_row", 2).with_columns(_block=pl.lit(1, pl.Int32))


def in_file(name, rows, **record):
    return check_file(name, numbered(table(name, rows)), tables(sites=SITES, **record), TODAY)


def in_record(**given):
    record = {name: numbered(rows) for name, rows in tables(**{"sites": SITES, **given}).items()}
    return check_record(record, set(record))


def cells(breaches, rule=None):
    """`(rule, row, column)` of every cell named."""
    return sorted(
        (breach.rule.name, row, breach.column)
        for breach in breaches
        if rule in (None, breach.rule.name)
        for row in breach.rows["_row"]
    )


def messages(breaches):
    return list(dict.fromkeys(text for breach in breaches for text in breach.rows["message"]))


def suggestions(breaches):
    return [text for breach in breaches for text in breach.rows["suggestion"]]


def days(counts, start="2015-07-01", site="fence", column="small", **constant):
    """Daily rows from a first day. `...` leaves a day out."""
    first = date.fromisoformat(start)
    return [
        {"site": site, "date": first + timedelta(offset), column: count, **constant}
        for offset, count in enumerate(counts)
        if count is not ...
    ]


RUN = [0, 1, 0, 3, 8, 5, 14, 22, 9, 30, 26, 12, 18, 7, 11, 4, 6, 2, 0, 1]
"""An ordinary season of 179 fish."""


def seasons(first, last, **options):
    """Ordinary seasons, each a little different from the rest."""
    return [
        row
        for year in range(first, last + 1)
        for row in days([*RUN[:-1], year - first], f"{year}-07-01", **options)
    ]
