"""Which column an open count belongs in, given its row's size, species and fate."""

from collections.abc import Iterator
from dataclasses import dataclass

import polars as pl

from grilse.ingest.reading.assembly.constants import Constants, constant_value
from grilse.ingest.reading.assembly.typed_cells import any_unreadable, value_of
from grilse.ingest.reading.layout.fields import Fields
from grilse.ingest.reading.layout.labels import Field
from grilse.ingest.reading.log import Log, quoted
from grilse.ingest.reading.vocabulary.choices import QUALIFIERS
from grilse.ingest.reading.vocabulary.columns import OPEN_COUNTS, stand_ins
from grilse.ingest.reading.vocabulary.titles import Context
from grilse.ingest.reading.vocabulary.words import NOT_ADULT_SALMON
from grilse.schemas.declaration import ROW, Table
from grilse.schemas.rules.reading import MISSING_COLUMN, NOT_ALLOWED, OTHER_SPECIES

_OTHER_WHATEVER_THE_HEADER = ("foreign", "smolt", "kelt", "parr")
"""These too are called salmon."""


@dataclass(frozen=True)
class Route:
    """Rows whose counts go to the same columns."""

    cells: pl.DataFrame
    columns: dict[Field, str]
    """For each open count."""
    readable: bool = True
    """False if an error, already reported, leaves the columns in doubt."""


def is_foreign_to(table: Table, species: str | None) -> bool:
    about_smolts = "smolts" in table or ("size" in table and "smolt" in table["size"].choices)
    return species in NOT_ADULT_SALMON and not (species == "smolt" and about_smolts)


def titled_species(fields: Fields, context: Context, constants: Constants) -> str | None:
    """The other species that a title or `--set` says the rows are about, if any."""
    if "species" not in stand_ins(fields.table) or fields.named("species"):
        return None
    species = constants.option("species")
    if species is None and (said := context.statements.get("species")):
        species = constant_value(QUALIFIERS["species"], said.value) or "foreign"
        says_own = any(each.heading.said & {"salmon", "grilse"} for each in fields.counts)
        if any(each.name in NOT_ADULT_SALMON for each in fields.counts) or (
            says_own and species not in _OTHER_WHATEVER_THE_HEADER
        ):
            return None
    return species if is_foreign_to(fields.table, species) else None


def has_column_for(fields: Fields, species: str) -> bool:
    counts = {each.name for each in fields.counts} - {"total"}
    return species in fields.table and counts == {"count"}


def report_other_species(
    species: str, where: str, rows: pl.Series, table: Table, log: Log, **place: object
) -> None:
    why = (
        f"{table.name} holds one count of {species} a day, not by size"
        if species in table
        else f"{table.name} has no place for them"
    )
    log.find(
        OTHER_SPECIES,
        f"Rows {where} are not adult Atlantic salmon, and {why}. They are not loaded.",
        rows,
        **place,
    )


def routes(
    cells: pl.DataFrame,
    fields: Fields,
    opens: list[Field],
    constants: Constants,
    header_row: int,
    log: Log,
) -> Iterator[Route]:
    """`cells` are the rows under one title."""
    table = fields.table
    own = {name: each for name in QUALIFIERS if name not in table and (each := fields.named(name))}
    titled = titled_species(fields, constants.context, constants)
    if not own:
        yield _route(cells, fields, opens, {"species": titled}, constants, header_row, log)
        return
    keyed = cells.with_columns(
        *(value_of(each).alias(name) for name, each in own.items()),
        doubtful=any_unreadable(cells, own.values()),
    )
    for (*values, doubtful), part in keyed.partition_by(*own, "doubtful", as_dict=True).items():
        said: dict[str, str | None] = {"species": titled, **dict(zip(own, values, strict=True))}
        naming = own.get("species")
        if said.get("size") in NOT_ADULT_SALMON:
            said["species"], said["size"], naming = said["size"], None, own["size"]
        elif said["species"] in ("small", "large"):
            said["size"] = said.get("size") or said["species"]
        species = said["species"]
        if (
            "species" in own
            and species is None
            and not doubtful
            and not (species := constants.option("species"))
        ):
            doubtful = _report_blank(part, own["species"], fields, log)
        if doubtful:
            yield _in_doubt(part, table, opens)
        elif (
            species
            and is_foreign_to(table, species)
            and not (has_column_for(fields, species) and said.get("size") in (None, "unsized"))
        ):
            _report_named_species(part, species, naming, table, log)
        else:
            yield _route(
                part, fields, opens, said | {"species": species}, constants, header_row, log
            )


def _report_named_species(
    cells: pl.DataFrame, species: str, naming: Field | None, table: Table, log: Log
) -> None:
    """A finding for each way that the `naming` column spells it."""
    if naming is None:
        report_other_species(species, f"of {quoted(species)}", cells[ROW], table, log)
        return
    for (text,), named in cells.partition_by(naming.cells, as_dict=True).items():
        place = {"column": naming.name, "position": naming.position, "value": text}
        report_other_species(species, f"of {quoted(str(text))}", named[ROW], table, log, **place)


def _report_blank(cells: pl.DataFrame, species: Field, fields: Fields, log: Log) -> bool:
    counted = pl.any_horizontal(False, *(value_of(each) != 0 for each in fields.counts))
    rows = cells.filter(counted)[ROW]
    if len(rows):
        log.find(
            NOT_ALLOWED,
            "The species is blank.",
            rows,
            column="species",
            position=species.position,
            remedy="Name the species, or give --set species=salmon if a blank means salmon.",
        )
    return bool(len(rows))


def _route(
    cells: pl.DataFrame,
    fields: Fields,
    opens: list[Field],
    said: dict[str, str | None],
    constants: Constants,
    header_row: int,
    log: Log,
) -> Route:
    table, species = fields.table, said["species"]
    if not opens:
        return Route(cells, {})
    if "smolts" in table:
        return Route(cells, dict.fromkeys(opens, "smolts"))
    if species and is_foreign_to(table, species):
        log.interpreted(f"The counts are of {species}.", cells[ROW])
        return Route(cells, dict.fromkeys(opens, species))
    size = said.get("size") or constants.value("size")
    fate = said.get("fate") or (constants.value("fate") if "fate" in stand_ins(table) else None)
    if size is None and ("size" in said or all(each.heading.said for each in opens)):
        size = "unsized"
        log.interpreted("Salmon with no size class are unsized.", cells[ROW])
    columns = {each: _column(table, each, size, fate) for each in opens}
    if all(columns.values()):
        return Route(cells, {each: name or "" for each, name in columns.items()})
    lacking, choices = (
        ("size", "small, large or unsized")
        if size in (None, "unsized")
        else ("fate", "retained or released")
    )
    if size == "unsized":
        choices = "small or large"
    log.find(
        MISSING_COLUMN,
        f"Nothing says whether the counts are of {choices} salmon.",
        cells[ROW] if lacking in said else [header_row],
        column=lacking,
        remedy=f"Add a {lacking} column, or give --set {lacking}= with {choices}.",
    )
    return _in_doubt(cells, table, opens)


def _in_doubt(cells: pl.DataFrame, table: Table, opens: list[Field]) -> Route:
    columns = {each: _column(table, each, "unsized", None) or "" for each in opens}
    return Route(cells, columns, readable=False)


def _column(table: Table, each: Field, size: str | None, fate: str | None) -> str | None:
    fate = each.name if each.name in OPEN_COUNTS[1:] else fate
    names = (f"{size}_{fate}",) if fate else (f"{size}", f"{size}_caught")
    return next((name for name in names if name in table), None)
