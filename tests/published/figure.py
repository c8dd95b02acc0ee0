"""A printed figure, and how to get Grilse's own from the published CSV files."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import polars as pl

from grilse.analytics.results import Results
from tests.tables import published_tables


@cache
def published():
    """The published data, with the one mis-scanned digit put right as the demo's steward does."""
    record = dict(published_tables())
    record["prefishery_abundance"] = record["prefishery_abundance"].with_columns(
        pl.col("total_min").replace(537_788, 557_788)
    )
    return Results(record)


def cell(table, column, scale=1, results=published, **where):
    """A function that gives one value of one row. `column` may be an expression."""
    return lambda: results()[table].filter(**where).select(column).item() / scale


def number(text):
    return float(text.replace(",", ""))


def half_a_digit(text):
    return 0.5 * 10 ** -len(text.partition(".")[2])


@dataclass(frozen=True)
class Figure:
    name: str
    printed: str
    compute: Callable[[], float]
    within: str = ""
    """A percentage or an amount. Without one, the figure must round to what is printed."""
    right: str = ""
    """Where the paper is wrong, the value that its own inputs give by an outside calculation."""
    why: str = ""

    @property
    def expected(self):
        return self.right or self.printed

    @property
    def tolerance(self):
        if self.within.endswith("%"):
            return abs(number(self.expected)) * number(self.within[:-1]) / 100
        return number(self.within) if self.within else half_a_digit(self.expected)

    def computed(self):
        """To the decimals of the expected figure."""
        return f"{self.compute():,.{len(self.expected.partition('.')[2])}f}"
