"""Which table a header belongs to."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from grilse.ingest.reading.layout.labels import Field, Label, field_of, is_count
from grilse.ingest.reading.vocabulary.columns import DATE_PARTS, IGNORE, resembled
from grilse.ingest.reading.vocabulary.heading import heading
from grilse.ingest.reading.vocabulary.titles import names_table
from grilse.ingest.reading.vocabulary.words import words
from grilse.schemas.declaration import Table
from grilse.schemas.tables import TABLES
from grilse.settings.files import ReadOptions

DAY_FIELDS = frozenset(("date", "day", "day_of_year", "month_day"))

_COUNT_TABLES = ("daily_counts", "annual_counts")
_IN_ANY_COUNT_FILE = frozenset(
    (
        *("site", "river", "date", *DATE_PARTS, "location", "size", "species", "comment"),
        *("small", "large", "unsized", "unsized_caught", "count", "total"),
    )
)
_OFTEN_LEFT_OUT = ("site", "river", "year")
"""Required columns that a file about one place or season tends to give only in its title."""


@dataclass(frozen=True)
class Fit:
    table: Table
    labels: tuple[Label, ...]
    fields: tuple[Field, ...]
    score: float
    sound: bool
    """It says what its rows are about and something about them. It may still lack a site."""
    rivals: tuple[str, ...] = ()
    """Other tables that fit as well."""
    presumed: bool = False
    """Nothing in the header is peculiar to this table."""

    @property
    def share(self) -> float:
        return len(self.fields) / len(self.labels)

    @property
    def names(self) -> set[str]:
        return {field.name for field in self.fields}

    @property
    def has_counts(self) -> bool:
        return any(is_count(self.table, field.name) for field in self.fields)


def recognise(labels: Sequence[Label], options: ReadOptions, hints: Sequence[str]) -> Fit | None:
    """`hints` are the names of the file and sheet, and any titles. They settle close calls."""
    tables = [TABLES[options.table]] if options.table else TABLES.values()
    fits = [fit for table in tables if (fit := _fit(table, tuple(labels), options, hints))]
    if any(fit.table.name == "daily_counts" and _counts_fish(fit) for fit in fits):
        fits = [fit for fit in fits if fit.table.name != "environment"]
    if any("effort_rod_days" in fit.names for fit in fits):
        fits = [fit for fit in fits if "effort_rod_days" in fit.names or _names_a_site(fit)]
    if not fits:
        return None

    def standing(fit: Fit) -> tuple[float, bool, int]:
        return round(fit.score, 2), fit.sound, -len(set(fit.table.key) - _supplied(fit, options))

    best = max(fits, key=standing)
    rivals = [fit for fit in fits if fit is not best and standing(fit) == standing(best)]
    return replace(best, rivals=tuple(fit.table.name for fit in rivals))


def _names_a_site(fit: Fit) -> bool:
    return any(field.name == "site" and field.rank for field in fit.fields)


def _counts_fish(fit: Fit) -> bool:
    return any(is_count(fit.table, field.name) and field.heading.said for field in fit.fields)


def _fit(
    table: Table, labels: tuple[Label, ...], options: ReadOptions, hints: Sequence[str]
) -> Fit | None:
    found = [field for label in labels if (field := field_of(table, label, options.map))]
    if "site" in options.set:
        found = [field for field in found if field.name != "site" or field.rank]
    if table.name in ("rivers", "sites"):
        found = _with_code_and_name(found, table.key[0])
    firm = {field.name for field in found if field.rank}
    fields = tuple(field for field in found if field.rank or field.name not in firm)
    used = [field for field in fields if field.name != IGNORE]
    alone = options.table or (len(labels) == 1 and table.name == "rivers")
    if not firm - {IGNORE} or (len(used) < 2 and not alone):
        return None

    fit = Fit(table, labels, fields, 0, False)
    supplied = _supplied(fit, options)
    missing = {column.name for column in table.columns if column.required} - supplied
    # A mistyped header must not make a table of fish pass for something else.
    mistyped = _mistyped(fit, missing) if fit.share >= 0.5 else set()
    says_something = _says_something(fit) or any(is_count(table, name) for name in mistyped)
    sound = says_something and missing - mistyped <= {"site", "river"}
    score = sum(1 if field.rank else 0.6 for field in used) + 0.9 * len(missing & mistyped)
    score -= sum(0.4 if name in _OFTEN_LEFT_OUT else 1 for name in missing)
    score += 0.45 * sum(name in table and name not in fit.names for name in options.set)
    named = bool(options.table) or names_table(table, hints)
    presumed = not named and table.name not in _COUNT_TABLES and fit.names <= _IN_ANY_COUNT_FILE
    presumed &= fit.has_counts
    if named:
        score += 0.7 if table.name == "smolt_counts" else 0.5
    elif presumed:
        # Counts are the usual thing. Only exact headers make it something else.
        exact = fit.share == 1 and fit.names >= set(table.key) and all(f.rank > 1 for f in used)
        score -= 0.3 if exact else 1.5
    return replace(fit, score=score, sound=sound, presumed=presumed)


def _with_code_and_name(found: list[Field], key: str) -> list[Field]:
    """Of `Code` and `River`, or `River` and `River name`, the first is the key."""
    claims = [field for field in found if field.name == key]
    if len(claims) != 2 or any(field.name == "name" for field in found):
        return found
    for code, name in (claims, claims[::-1]):
        if "name" in name.heading.said or "code" in words(code.label.text):
            settled = {
                code: replace(code, rank=max(code.rank, 1)),
                name: replace(name, name="name"),
            }
            return [settled.get(field, field) for field in found]
    return found


def _supplied(fit: Fit, options: ReadOptions) -> set[str]:
    supplied = fit.names | options.set.keys()
    if supplied & DAY_FIELDS:
        supplied |= {"date", "year"}
    if any(field.heading.year for field in fit.fields):
        supplied.add("year")
    return supplied


def _says_something(fit: Fit) -> bool:
    """Whether it has more than a key and remarks."""
    table = fit.table
    if fit.has_counts or table.name == "tag_recoveries":
        return True
    others = {column.name for column in table.columns if not column.remark} - set(table.key)
    if "index_river" in table:
        others = (
            {"index_river"}
            if any(field.rank and field.name == "index_river" for field in fit.fields)
            else set()
        )
    return fit.share > 0.5 and bool(fit.names & others)


def _mistyped(fit: Fit, missing: set[str]) -> set[str]:
    """The columns that unread headers resemble, if only one thing is wanting."""
    read = {field.label for field in fit.fields}
    unread = [label for label in fit.labels if label not in read]
    if len(missing - {"site", "river"}) + (not _says_something(fit)) != 1 or len(unread) > 8:
        return set()
    return {name for label in unread if (name := resembled(fit.table, heading(label.text)))}
