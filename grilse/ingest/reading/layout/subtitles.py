"""Lines of text among a table's rows that change what the rows below them are about."""

import re

import polars as pl

from grilse.ingest.reading.layout.fields import Fields
from grilse.ingest.reading.layout.headers import filled
from grilse.ingest.reading.layout.sections import Section
from grilse.ingest.reading.log import Log, quoted
from grilse.ingest.reading.vocabulary.titles import Context, title_context
from grilse.ingest.reading.vocabulary.words import plain
from grilse.schemas.declaration import ROW
from grilse.schemas.rules.reading import ASSUMED_MEANING

_MOST_LABELS = 5_000
_PLACE = re.compile(
    r"(?!.*(?:above|below))(?:[\w'.]+[ -]){1,4}(?:river|brook|creek|fence|fishway|counter|trap)"
    r"|(?:riviere|ruisseau)(?:[ -][\w']+){1,4}"
)


def contexts_of(section: Section, notes: pl.DataFrame) -> list[tuple[int, Context]]:
    """A line among the rows is a title if it says only `Trout` or `1998`, or a header follows."""
    contexts = [(0, section.context)]
    numbers, repeats = section.grid.cells[ROW], set(section.repeats)
    labels = notes.head(_MOST_LABELS)
    text_rows = set(labels[ROW])
    for number, *cells in labels.iter_rows():
        said = title_context(filled(cells))
        if not said.statements:
            continue
        following = section.grid.cells.slice(numbers.search_sorted(number) + 1, 6)
        next_row = next(
            (row[0] for row in following.iter_rows() if any(row[1:]) and row[0] not in text_rows),
            None,
        )
        if next_row not in repeats:
            is_short = len(" ".join(filled(cells)).split()) <= 6
            form = {
                name: each for name, each in said.statements.items() if name == "form" and is_short
            }
            said = said.only(explicit=True) | Context(form)
        if said.statements:
            contexts.append((number, contexts[-1][1].followed_by(said)))
    return contexts


def warn_of_other_places(
    section: Section, fields: Fields, records: pl.DataFrame, notes: pl.DataFrame, log: Log
) -> None:
    """One site given for the whole table must not quietly take in another's rows."""
    name = next((name for name in ("site", "river") if name in fields.table), None)
    if name is None or fields.named(name) or records.is_empty():
        return
    titles = plain(" ".join(section.titles.values()))
    among = notes.filter(pl.col(ROW).is_between(records[ROW][0], records[ROW][-1]))
    for number, *cells in among.head(_MOST_LABELS).iter_rows():
        text = " ".join(filled(cells))
        if _PLACE.fullmatch(plain(text)) and plain(text) not in titles:
            log.find(
                ASSUMED_MEANING,
                f"{quoted(text)} may name another {name}, but the rows under it were given the "
                f"same {name} as those above.",
                [number],
                value=text,
                remedy=f"Accept if that is right. If not, add a {name} column.",
            )
