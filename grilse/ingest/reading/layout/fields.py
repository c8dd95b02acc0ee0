"""What each column of a section is read as, given the columns around it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import polars as pl

from grilse.ingest.reading.layout.labels import MAPPED, Field, is_count
from grilse.ingest.reading.layout.recognition import DAY_FIELDS, Fit
from grilse.ingest.reading.layout.sections import Section
from grilse.ingest.reading.log import Log, column_letter, quoted
from grilse.ingest.reading.vocabulary.choices import QUALIFIERS
from grilse.ingest.reading.vocabulary.columns import (
    DATE_PARTS,
    IGNORE,
    OPEN_COUNTS,
    is_numeric,
    sized_counts,
    total_parts,
)
from grilse.ingest.reading.vocabulary.units import conversions
from grilse.ingest.reading.vocabulary.words import words
from grilse.schemas.declaration import Column, Table
from grilse.schemas.rules.reading import ASSUMED_MEANING, DUPLICATE_COLUMN, WRONG_UNIT
from grilse.schemas.tables.columns import YEAR, estimated_fish


@dataclass
class Fields:
    table: Table
    read: list[Field]
    explained: set[int] = field(default_factory=set)
    """Positions that are not read, and that a note or finding has already accounted for."""
    wide: bool = False
    """Years or months run across the columns."""

    def named(self, name: str) -> Field | None:
        return next((each for each in self.read if each.name == name), None)

    @property
    def counts(self) -> list[Field]:
        """The numbers that a row reports."""
        return [each for each in self.read if is_count(self.table, each.name)]

    @property
    def times(self) -> list[Field]:
        """What places a row in time."""
        dates = {column.name for column in self.table.columns if column.kind == "date"}
        return [each for each in self.read if each.name in {*dates, *DATE_PARTS} - {"time"}]

    @property
    def naming(self) -> list[Field]:
        """What tells one row from another."""
        names = {*self.table.key, *QUALIFIERS}
        return [each for each in self.read if each.name in names or each in self.times]

    def column(self, each: Field) -> Column:
        """The declaration that a numeric field's cells are read by."""
        if each.name in self.table:
            return self.table[each.name]
        if each.name in DATE_PARTS:
            return YEAR if each.name == "year" else Column(each.name, "integer", "")
        if "water_temp_c" in self.table:
            return self.table["water_temp_c"]
        like = self.table[min(sized_counts(self.table) or {"smolts"})]
        return replace(estimated_fish(each.name, ""), kind=like.kind, minimum=like.minimum)

    def drop(self, dropped: Sequence[Field]) -> None:
        self.read = [each for each in self.read if each not in dropped]

    def rename(self, each: Field, name: str, unit: str | None = None) -> None:
        said = replace(each.heading, unit=each.heading.unit or unit)
        self.read[self.read.index(each)] = replace(each, name=name, heading=said)


def assign_fields(section: Section, fit: Fit, log: Log) -> Fields:
    fields = Fields(fit.table, list(fit.fields))
    for each in [each for each in fields.read if each.name == IGNORE]:
        if each.rank == MAPPED:
            log.skipped(f"Column {column_letter(each.position)} is ignored, as --map asks.")
        fields.explained.add(each.position)
        fields.drop([each])
    _settle_days(fields, section.body, log)
    _settle_periods(fields)
    _settle_from_titles(fields, section)
    _check_units(fields, section, log)
    _settle_open_counts(fields, section, log)
    _settle_duplicates(fields, section, log)
    for each in fields.read:
        if each.heading.said and words(each.label.text) != words(each.name):
            log.interpreted(f"{quoted(each.label.text)} is {each.name}.")
    return fields


def _settle_days(fields: Fields, body: pl.DataFrame, log: Log) -> None:
    """`Day` may hold a date or a weekday, and `Date` only a day of the month."""
    day, whole = fields.named("day"), fields.named("date")
    if whole and not day and whole.rank < MAPPED and _mostly(body, whole, r"^\d{1,3}(?:\.0)?$"):
        fields.rename(whole, "day")
    elif (
        day
        and not whole
        and day.rank < MAPPED
        and _mostly(body, day, r"\d\D+\d\d|\pL{3}.*\d|\d\W+\pL{3}|^\d{5}")
    ):
        fields.rename(day, "date")
    best = next(filter(None, map(fields.named, ("date", "month_day", "day_of_year", "day"))), None)
    if best is None:
        fields.drop([each for each in fields.read if each.name in ("month", "time")])
        return
    if best.name == "day_of_year" and fields.named("month") and fields.named("day"):
        best = fields.named("day") or best
    spare = {*DAY_FIELDS, *(() if best.name == "day" else ("month",))} - {best.name}
    for each in [each for each in fields.read if each.name in spare]:
        log.skipped(f"{quoted(each.label.text)} is not needed beside {quoted(best.label.text)}.")
        fields.explained.add(each.position)
        fields.drop([each])


def _mostly(body: pl.DataFrame, each: Field, pattern: str) -> bool:
    texts = body[each.cells].head(200).drop_nulls()
    return texts.str.contains(pattern).sum() > len(texts) / 2


def _settle_periods(fields: Fields) -> None:
    """Decide whether years or months run across the columns, and drop what does not fit."""
    if fields.named("month") or not fields.named("day"):
        fields.drop([each for each in fields.counts if each.heading.month])
    dated = [each for each in fields.counts if any(each.period)]
    salmon = {*sized_counts(fields.table), *OPEN_COUNTS}
    if any(each.name in salmon and not any(each.period) for each in fields.counts):
        # Last year's counts beside this year's, for comparison.
        fields.drop(dated)
    elif len({each.period for each in dated}) > 1 or any(not each.heading.said for each in dated):
        fields.wide = True
        shared = {*fields.table.key, *DAY_FIELDS, "month", "size", "species", "fate", "total"}
        if any(each.heading.year for each in dated):
            shared.discard("year")
        else:
            shared.add("year")
        fields.drop([each for each in fields.read if each not in dated and each.name not in shared])


def _settle_from_titles(fields: Fields, section: Section) -> None:
    """A title may say that fish are in thousands, or what is measured under bare years."""
    unit, measure = section.context.value("unit"), section.context.value("measure") or ""
    for each in fields.counts:
        if each.name == "count" and "water_temp_c" in fields.table and not each.heading.said:
            fields.rename(each, measure if measure in fields.table else "water_temp_c", unit)
        elif unit == "thousands" and fields.column(each).unit == "fish":
            fields.rename(each, each.name, unit)


def _settle_open_counts(fields: Fields, section: Section, log: Log) -> None:
    table = fields.table
    if not sized_counts(table):
        if "water_temp_c" in table:
            fields.drop([each for each in fields.counts if each.name == "count"])
        return
    for each in fields.counts:
        others = [
            other for other in fields.counts if other is not each and other.period == each.period
        ]
        sized = [other for other in others if other.name in sized_counts(table)]
        if each.name == "total":
            parts = set(total_parts(table, each.heading))
            opens = [other for other in fields.counts if other.name in OPEN_COUNTS]
            if opens and not fields.wide and len(opens) < 2:
                fields.drop([each])
            elif not opens and not any(other.name in parts for other in fields.counts):
                if each.heading.terms & {"small", "large"}:
                    fields.drop([each])
                else:
                    fields.rename(
                        each, min(each.heading.terms & {"retained", "released"} or {"count"})
                    )
        elif each.name in OPEN_COUNTS and sized and each.rank < MAPPED:
            _settle_beside_sizes(fields, each, sized, section, log)
        elif each.heading.terms == {"caught"} and each.rank < MAPPED and others:
            fields.rename(each, "total")


def _settle_beside_sizes(
    fields: Fields, each: Field, sized: list[Field], section: Section, log: Log
) -> None:
    """Beside `Grilse`, `Salmon` means the large ones. Beside both sizes it is their total."""
    large = "large" if each.name == "count" else f"large_{each.name}"
    says_salmon = "salmon" in each.heading.said
    if any(other.name == large for other in sized):
        if says_salmon or each.name != "count":
            fields.rename(each, "total")
            return
    elif says_salmon and large in fields.table and any("grilse" in o.heading.said for o in sized):
        fields.rename(each, large)
        log.find(
            ASSUMED_MEANING,
            f"Beside grilse, {quoted(each.label.text)} was read as {large}.",
            section.header_rows[-1:],
            column=large,
            position=each.position,
            value=each.label.text,
        )
        return
    fields.drop([each])


def _settle_duplicates(fields: Fields, section: Section, log: Log) -> None:
    claims = defaultdict(list)
    for each in fields.read:
        claims[each.name, each.period, each.heading.terms if each.name == "total" else None].append(
            each
        )
    body = section.body
    for claimants in claims.values():
        first, *others = sorted(
            claimants, key=lambda each: (not body[each.cells].count(), -each.rank)
        )
        fields.drop(others)
        for other in others:
            is_number = is_count(fields.table, other.name)
            is_remark = other.name in fields.table and fields.table[other.name].remark
            if (
                body[other.cells].count() == 0
                or is_remark
                or (other.rank < first.rank and other.name in ("site", "river"))
            ):
                continue
            fields.explained.add(other.position)
            letters = f"{column_letter(first.position)} and {column_letter(other.position)}"
            if body[other.cells].equals(body[first.cells]) and not is_number:
                log.skipped(f"Columns {letters} are the same, and are read once.")
                continue
            log.find(
                DUPLICATE_COLUMN,
                f"Columns {letters}, {quoted(first.label.text)} and {quoted(other.label.text)}, "
                f"are both {other.name}.",
                section.header_rows[-1:],
                column=other.name,
                position=other.position,
                value=other.label.text,
                remedy=f'Rename one, or give --map "{column_letter(other.position)}=ignore".',
            )


def _check_units(fields: Fields, section: Section, log: Log) -> None:
    for each in fields.counts:
        column, unit = fields.column(each), each.heading.unit
        if not is_numeric(column) or unit is None or unit in conversions(column):
            continue
        fields.drop([each])
        if unit == "%" or fields.named(each.name) or not section.body[each.cells].count():
            continue
        fields.explained.add(each.position)
        log.find(
            WRONG_UNIT,
            f"{quoted(each.label.text)} is in {unit}, but {each.name} is in {column.unit}.",
            section.header_rows[-1:],
            column=each.name,
            position=each.position,
            value=each.label.text,
        )
