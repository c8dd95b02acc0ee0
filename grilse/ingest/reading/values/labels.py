"""Choices, codes and free text."""

import polars as pl

from grilse.ingest.reading.values.source import TEXT, Parsed, Source
from grilse.ingest.reading.vocabulary.choices import SPECIES, choice, nearest_choice
from grilse.schemas.declaration import Column
from grilse.schemas.finding import CAUSES_SHOWN
from grilse.schemas.rules.reading import NOT_ALLOWED

_MOST_SPELLINGS = 2_000
"""A column with more distinct texts than this is not a column of choices. The rest are refused."""


def read_choices(source: Source, column: Column) -> Parsed:
    """Blanks stay null: defaults are filled once the whole file has been read."""
    texts = source.distinct
    others = texts.filter(~texts.is_in(column.choices))
    if others.is_empty():
        return Parsed(source.text)
    others, errors = source.set_aside(others)
    meanings: dict[str, str | None] = {name: name for name in column.choices}
    refused = []
    for text in others.head(_MOST_SPELLINGS):
        try:
            meanings[text] = choice(column, text)
        except KeyError:
            refused.append(text)
            continue
        if text.lower() != meanings[text] and meanings[text] != "foreign":
            meaning = meanings[text] or "not recorded"
            source.log.interpreted(
                f"{source.name} “{text}” means {meaning}.", source.rows_with([text])
            )
    values = source.text.replace_strict(meanings, default=None, return_dtype=pl.String)
    unknown = source.holds(
        pl.concat([pl.Series(refused, dtype=pl.String), others[_MOST_SPELLINGS:]])
    )
    if refused:
        listed = "the species that Grilse knows" if column is SPECIES else ", ".join(column.choices)
        if len(column.choices) > 15:
            listed = "those in the manual's list"
        nearest = {text: nearest_choice(column, text) for text in refused[:CAUSES_SHOWN]}
        suggestion = TEXT.replace_strict(nearest, default=None, return_dtype=pl.String)
        complaint = pl.lit(f"is not one of {listed}.") + pl.format(
            " Is it {}?", suggestion
        ).fill_null("")
        source.flag(NOT_ALLOWED, source.cells(unknown), complaint, suggestion=suggestion)
    return Parsed(values, unknown | source.holds(errors))


def read_text(source: Source, column: Column) -> Parsed:
    """A required code may be `NA`. In any other column that means not recorded."""
    texts = source.distinct
    texts_are_guarded = texts.str.starts_with("'").any()
    if column.required:
        texts = texts.filter(texts.str.starts_with("#"))
    if column.remark:
        texts = texts.filter(texts.str.contains(r"^(?:NA|NaN|NULL|-)$"))
    values, unreadable = source.text, None
    if len(texts):
        others, errors = source.set_aside(texts)
        if len(others) < len(texts):
            values = values.set(source.holds(texts) & ~source.holds(others), None)
            unreadable = source.holds(errors)
    if texts_are_guarded:  # An export guards text that a spreadsheet would run as a formula.
        values = values.str.replace(r"^'(\s*[-=+@])", "$1")
    if column.name in ("area", "scope"):  # A program that reads area 4 as a number writes 4.0.
        values = values.str.replace(r"^(\d+)\.0$", "$1")
    return Parsed(values, unreadable)
