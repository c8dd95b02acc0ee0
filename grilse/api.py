"""Reading a workspace from Python."""

import datetime
import difflib
import os

import polars as pl

from grilse.analytics.catalogue import RESULT_TABLES
from grilse.analytics.results import Results
from grilse.errors import UsageError
from grilse.schemas.tables import TABLES
from grilse.store.snapshot import Snapshot
from grilse.workspace import Workspace


class Dataset:
    """A workspace's tables at one revision, from `open_workspace`. It holds nothing open."""

    def __init__(self, snapshot: Snapshot) -> None:
        self._snapshot = snapshot
        self._results: dict[datetime.date | None, Results] = {}

    @property
    def revision(self) -> int:
        return self._snapshot.revision

    @property
    def names(self) -> list[str]:
        return [*TABLES, *RESULT_TABLES]

    def table(self, name: str, *, date: datetime.date | None = None) -> pl.DataFrame:
        """The table as `grilse export` gives it. With a date, nothing later is used."""
        if name not in self.names:
            close = difflib.get_close_matches(name, self.names, n=1)
            hint = f"Did you mean {close[0]}? " if close else ""
            raise UsageError(
                f"There is no table '{name}'. {hint}The tables: {', '.join(self.names)}."
            )
        if date is not None and type(date) is not datetime.date:
            raise UsageError(f"date must be a datetime.date, such as date(1999, 7, 20): {date!r}")
        if date not in self._results:
            self._results = {date: Results(self._snapshot, date)}
        return self._results[date][name].clone()


def open_workspace(
    path: str | os.PathLike[str] | None = None, *, revision: int | None = None
) -> Dataset:
    """The workspace at `path`, else at `GRILSE_WORKSPACE`, else in the current folder."""
    return Dataset(Snapshot.of(Workspace.open(path), revision))
