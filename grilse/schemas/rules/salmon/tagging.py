"""Mark-recapture experiments and tag recoveries."""

from collections.abc import Iterator

import polars as pl

from grilse.schemas.breach import Breach
from grilse.schemas.finding import Rule
from grilse.schemas.rules.salmon.file import File, breaches
from grilse.schemas.rules.salmon.history import History, RecordCheck
from grilse.schemas.rules.salmon.wording import figure, say

_EXPERIMENT = ["river", "year", "size"]

ABOVE_CATCH = Rule(
    "recaptures-above-catch",
    "error",
    "More marked fish were recaptured at a station than were examined there.",
    "Correct one of the two. `examined` includes the marked fish.",
)
ABOVE_MARKS = Rule(
    "recaptures-above-marks",
    "error",
    "More fish were recaptured than were marked, over all the stations of an experiment or in "
    "one release stratum, counting those in other files.",
    "Correct the marks or the recaptures, or add the marking station that is missing.",
)
BEFORE_RELEASE = Rule(
    "recapture-before-release",
    "error",
    "A tag was recaptured before the day it was released.",
    "Swap or correct the two dates.",
)
STRATUM_SHAPE = Rule(
    "stratum-row-shape",
    "error",
    "A row of `mark_recapture_strata` does not give the one figure that its strata call for.",
    "With a release stratum alone give `marked`; with a recovery stratum alone, `unmarked`; with "
    "both, `recaptured`. Leave the other figures blank.",
)
INCOMPLETE = Rule(
    "experiment-incomplete",
    "warning",
    "Recaptures are given without the marks or the catch that they came from, or a catch is "
    "given with its recaptures blank.",
    "Add the missing figure or row. Write 0 where fish were examined and none had a mark.",
)
RULES = (ABOVE_CATCH, ABOVE_MARKS, BEFORE_RELEASE, STRATUM_SHAPE)

_RELEASE, _RECOVERY = (pl.col(f"{end}_stratum").is_not_null() for end in ("release", "recovery"))
_SHAPES = {
    "marked": (_RELEASE & ~_RECOVERY, "a release stratum alone"),
    "unmarked": (~_RELEASE & _RECOVERY, "a recovery stratum alone"),
    "recaptured": (_RELEASE & _RECOVERY, "both strata"),
}


def check_stations(file: File) -> Iterator[Breach]:
    yield from file.flag(
        ABOVE_CATCH,
        "recaptured",
        pl.col("recaptured") > file.in_range("examined"),
        say("{} fish were recaptured, but only {} were examined.", "recaptured", "examined"),
    )
    yield from _check_marks(file, _EXPERIMENT, say("{} {} {}", *_EXPERIMENT))


def check_strata(file: File) -> Iterator[Breach]:
    message = "The row names neither a release nor a recovery stratum."
    yield from file.flag(STRATUM_SHAPE, "release_stratum", ~_RELEASE & ~_RECOVERY, message)
    for needed, (shape, strata) in _SHAPES.items():
        for column in _SHAPES:
            if column == needed:
                wrong, fault = pl.col(column).is_null(), "needs"
            else:
                wrong, fault = pl.col(column).is_not_null(), "cannot give"
            message = f"A row with {strata} {fault} `{column}`."
            yield from file.flag(STRATUM_SHAPE, column, shape & wrong, message)
    stratum = [*_EXPERIMENT, "release_stratum"]
    yield from _check_marks(file, stratum, say("{} {} {}, release stratum {}", *stratum))


def _check_marks(file: File, group: list[str], name: pl.Expr) -> Iterator[Breach]:
    marked, recaptured = file.in_range("marked"), file.in_range("recaptured")
    excess = (
        file.with_record()
        .group_by(group)
        .agg(
            marks=pl.when(marked.count() > 0).then(marked.sum()),
            recaptures=recaptured.sum(),
            recaptured_here=(pl.col("here") & (recaptured > 0)).any(),
        )
        .filter(pl.col("recaptures") > pl.col("marks"))
    )
    rows = file.rows.join(excess, on=group)
    message = say(
        "For {}, {} fish were recaptured, but only {} were marked.",
        name,
        figure("recaptures"),
        figure("marks"),
    )
    for column, at_fault in (
        ("recaptured", recaptured > 0),
        ("marked", marked.is_not_null() & ~pl.col("recaptured_here")),
    ):
        yield from breaches(ABOVE_MARKS, file.table, column, rows.filter(at_fault), message)


def check_recoveries(file: File) -> Iterator[Breach]:
    yield from file.flag(
        BEFORE_RELEASE,
        "recaptured",
        pl.col("recaptured") < pl.col("released"),
        "The tag was recaptured before it was released.",
    )


def check_experiments(history: History) -> Iterator[Breach]:
    recaptures = pl.col("recaptured") > 0
    name = say("{} {} {}", *_EXPERIMENT)

    def none_given(column: str, *within: str) -> pl.Expr:
        return pl.col(column).count().over(*_EXPERIMENT, *within) == 0

    faults = {
        "mark_recapture": (
            ("recaptured", recaptures & none_given("marked"), "recaptures, but no fish marked"),
            (
                "examined",
                recaptures & pl.col("examined").is_null(),
                "recaptures at a station with no fish examined",
            ),
            (
                "recaptured",
                (pl.col("examined") > 0) & pl.col("recaptured").is_null(),
                "fish examined at a station whose recaptures are blank",
            ),
        ),
        "mark_recapture_strata": (
            (
                "release_stratum",
                recaptures & none_given("marked", "release_stratum"),
                "recaptures from a release stratum with no `marked` row",
            ),
            (
                "recovery_stratum",
                recaptures & none_given("unmarked", "recovery_stratum"),
                "recaptures in a recovery stratum with no `unmarked` row",
            ),
        ),
    }
    for table, kinds in faults.items():
        for column, fault, words in kinds:
            rows = history.tables[table].filter(fault)
            yield from breaches(INCOMPLETE, table, column, rows, name + f" has {words}.")


CHECKS = (
    RecordCheck((INCOMPLETE,), check_experiments, ("mark_recapture", "mark_recapture_strata")),
)
