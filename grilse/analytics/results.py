"""Every result table of a record, each computed when first asked for and then kept."""

from datetime import date

import polars as pl

from grilse.analytics.as_of import observed_by
from grilse.analytics.catalogue import NOTES, RESULT_TABLES
from grilse.schemas.declaration import Tables
from grilse.schemas.tables import TABLES


class Results:
    """Input and result tables by name. With a `date`, nothing observed after it is seen.

    `today` hides nothing, and only shows which seasons are still in progress.
    """

    def __init__(
        self, tables: Tables, date: date | None = None, *, today: date | None = None
    ) -> None:
        self.date = date
        self.today = date or today
        self._tables = tables
        self._frames: dict[str, pl.DataFrame] = {}

    def __getitem__(self, name: str) -> pl.DataFrame:
        if name not in self._frames:
            self._frames[name] = self._input(name) if name in TABLES else self._result(name)
        return self._frames[name]

    def _input(self, name: str) -> pl.DataFrame:
        frame = self._tables[name]
        return frame if self.date is None else observed_by(name, frame, self.date)

    def _result(self, name: str) -> pl.DataFrame:
        table = RESULT_TABLES[name]
        frame = table.compute(self)
        if "note" in table.columns:
            codes = pl.col("flags").str.split(";")
            worded = codes.list.eval(pl.element().replace_strict(NOTES, return_dtype=pl.String))
            frame = frame.with_columns(note=worded.list.join(" "))
        return frame.select(list(table.columns))
