"""Rules that know salmon: those on one file's records, and those that need the whole record."""

from collections.abc import Callable, Iterator, Mapping, Set
from datetime import date

import polars as pl

from grilse.schemas.breach import Breach
from grilse.schemas.declaration import Tables
from grilse.schemas.finding import Rule
from grilse.schemas.rules.salmon import assumptions, biology, counts, dates, habitat, ranges, units
from grilse.schemas.rules.salmon.file import File

RULES: tuple[Rule, ...] = tuple(
    rule
    for subject in (counts, dates, units, ranges, assumptions, biology, habitat)
    for rule in subject.RULES
)
RECORD_RULES: Mapping[Rule, frozenset[str]] = {}

_EVERY_TABLE = (dates.check_dates, units.check_units, ranges.check_bounds)
_BY_TABLE: dict[str, tuple[Callable[[File], Iterator[Breach]], ...]] = {
    "habitat": (habitat.check_rates,),
    "parameters": (assumptions.check_parameters, ranges.check_overlaps),
    "periods": (assumptions.check_periods,),
    "biology": (biology.check_means, ranges.check_overlaps),
    "daily_counts": (counts.check_days,),
    "annual_counts": (counts.check_years,),
    "fish_samples": (biology.check_samples,),
    "net_marks": (counts.check_net_marks,),
}


def check_file(table: str, rows: pl.DataFrame, record: Tables, today: date) -> list[Breach]:
    """Errors and warnings on one file's records of one table, given what else is in force."""
    file = File(table, rows, record, today)
    checks = (*_EVERY_TABLE, *_BY_TABLE.get(table, ()))
    return [breach for check in checks for breach in check(file)]


def check_record(record: Tables, changed: Set[str]) -> list[Breach]:
    """Warnings that span files or need history."""
    return []
