"""How a result table is declared. Its export and its manual entry derive from this."""

import datetime
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Protocol

import polars as pl


class Source(Protocol):
    """Any input or result table by name."""

    @property
    def date(self) -> datetime.date | None:
        """The last day whose observations may be used, or None for the whole record."""

    @property
    def today(self) -> datetime.date | None:
        """The day on which a season may be in progress, or None to take every one as ended."""

    def __getitem__(self, name: str) -> pl.DataFrame: ...


@dataclass(frozen=True)
class ResultTable:
    name: str
    description: str
    columns: Mapping[str, str]
    """Each column in order, with its meaning and unit."""
    compute: Callable[[Source], pl.DataFrame]
    """Gives the declared columns. `note` need not be among them: it is worded from `flags`."""
