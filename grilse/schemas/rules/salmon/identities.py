"""One fish entered twice."""

from collections.abc import Iterator

import polars as pl

from grilse.schemas.breach import Breach
from grilse.schemas.finding import Rule
from grilse.schemas.rules.salmon.file import breaches
from grilse.schemas.rules.salmon.history import History, RecordCheck
from grilse.schemas.rules.salmon.wording import say

REPEATED_FISH = Rule(
    "repeated-fish",
    "warning",
    "A `fish_id` occurs twice in a river's season, or a tag is recovered twice on one day. Each "
    "row is taken as a fish, so this one counts twice.",
    "Remove the repeated row, or correct its number.",
)


def check_repeats(history: History) -> Iterator[Breach]:
    for table, number, when, text in (
        ("fish_samples", "fish_id", "year", "Fish {} is listed {} times for {} in {}."),
        ("tag_recoveries", "tag", "recaptured", "Tag {} is listed {} times for {} on {}."),
    ):
        fish = ["river", when, number]
        repeats = history.tables[table].drop_nulls(number).filter(pl.len().over(fish) > 1)
        message = say(text, number, pl.len().over(fish), "river", when)
        yield from breaches(REPEATED_FISH, table, number, repeats, message)


CHECKS = (RecordCheck((REPEATED_FISH,), check_repeats, ("fish_samples", "tag_recoveries")),)
