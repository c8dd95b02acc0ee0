"""A column's header, which may take several rows, and the column that it names."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from grilse.ingest.reading.log import column_letter
from grilse.ingest.reading.vocabulary.columns import (
    DATE_PARTS,
    IGNORE,
    OPEN_COUNTS,
    SIZES,
    match,
    measures,
    names_in,
)
from grilse.ingest.reading.vocabulary.heading import Heading, heading
from grilse.ingest.reading.vocabulary.words import NOT_ADULT_SALMON, words
from grilse.schemas.declaration import Table

Row: TypeAlias = Sequence[str | None]
Period: TypeAlias = tuple[int | None, int | None]
"""The year and the month that a header names."""

MAPPED = 3
"""The rank of a column named with `--map`, above any that a header earns."""

DERIVED = frozenset(("cumulative", "mean", "median", "min", "max", "sd", "proportion", "cpue"))
"""Terms for a column that is worked out from the others."""

_CHANGES_MEANING = frozenset(
    (
        *NOT_ADULT_SALMON,
        *SIZES,
        *DERIVED,
        *("retained", "released", "downstream", "previous", "precedente", "to", "week", "air"),
        *("wild", "hatchery", "farmed", "sauvage", "male", "female", "died", "estimated"),
        *("adjusted", "ajuste", "forecast", "prevision", "predicted", "projected", "target"),
    )
)
"""Terms in an upper header that the one below it cannot be read without."""


@dataclass(frozen=True)
class Label:
    position: int
    parts: tuple[str, ...]
    """From the top row down."""

    @property
    def text(self) -> str:
        return " ".join(self.parts)


@dataclass(frozen=True)
class Field:
    """A column of the file that is read."""

    label: Label
    name: str
    """A declared column, or one that stands in for it."""
    heading: Heading
    rank: int

    @property
    def position(self) -> int:
        return self.label.position

    @property
    def cells(self) -> str:
        """The name of its column in the grid."""
        return f"c{self.position}"

    @property
    def period(self) -> Period:
        return self.heading.year, self.heading.month


def stacked_labels(rows: Sequence[Row]) -> list[Label]:
    """An upper cell spreads to the right over the cells below it, as a merged cell does."""
    labels = []
    spreading: list[str | None] = [None] * len(rows)
    for position, cells in enumerate(zip(*rows, strict=True)):
        cells = tuple(None if cell in ("-", "–", "—") else cell for cell in cells)
        parts = []
        for level, cell in enumerate(cells):
            has_below = any(cells[level + 1 :])
            if cell or not has_below or any(cells[:level]):
                spreading[level] = cell if has_below else None
            if part := cell or spreading[level]:
                parts.append(part)
        if parts:
            labels.append(Label(position, tuple(parts)))
    return labels


def is_count(table: Table, name: str) -> bool:
    return name in measures(table) or name == "total" or (name in OPEN_COUNTS and name not in table)


def mapped_name(label: Label, mapping: Mapping[str, str]) -> str | None:
    """What `--map` says of this column, by its header or else by its letter."""
    if not mapping:
        return None
    by_words = {_map_key(header): name for header, name in mapping.items()}
    for text in (label.text, *label.parts[-1:]):
        if name := by_words.get(_map_key(text)):
            return name
    return mapping.get(column_letter(label.position))


def _map_key(header: str) -> str:
    return " ".join([*words(header), *re.findall("[<>%#]", header)])


def field_of(table: Table, label: Label, mapping: Mapping[str, str]) -> Field | None:
    if name := mapped_name(label, mapping):
        fits = name == IGNORE or name in names_in(table)
        return Field(label, name, heading(label.text), MAPPED) if fits else None
    for top in range(len(label.parts)):
        said = heading(" ".join(label.parts[top:]))
        if found := match(table, said):
            dropped = heading(" ".join(label.parts[:top]))
            matters = dropped.terms & _CHANGES_MEANING or dropped.unit
            if matters and is_count(table, found.column):
                return None
            if "cumulative" in dropped.terms and found.column in ("date", *DATE_PARTS):
                return None
            if dropped.year and is_count(table, found.column):
                said = heading(" ".join((str(dropped.year), *label.parts[top:])))
            return Field(label, found.column, said, found.rank)
    return None
