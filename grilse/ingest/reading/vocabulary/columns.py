"""Which column of a table a header names.

A declared name always works, in any case or word order and in French where its words have French
spellings in `words`. Only wordings that use other words are listed here.
"""

from functools import cache, lru_cache
from typing import NamedTuple

from grilse.ingest.reading.vocabulary.heading import Heading, heading
from grilse.ingest.reading.vocabulary.units import UNITS
from grilse.ingest.reading.vocabulary.words import nearest, respelt, terms
from grilse.schemas.declaration import Column, Table
from grilse.schemas.tables import TABLES

IGNORE = "ignore"
DATE_PARTS = ("year", "month", "day", "day_of_year", "month_day", "time")
"""What a table with a `date` may have in place of it, or beside it."""
OPEN_COUNTS = ("count", "retained", "released")
"""Counts whose column depends on the `size`, `species` and `fate` given elsewhere."""
SIZES = ("small", "large", "unsized")

_WORDINGS = {
    "river": "river id, river name",
    "site": "site id, site name, counting site, count site, counting facility, facility, station,"
    "station name, station id, counting station, counting fence, site de denombrement",
    "date": "count date, date counted, sample date, date sampled, observation date, catch date,"
    "reporting date",
    "year": "count year, run year, return year, sample year",
    "day": "day of month",
    "day_of_year": "doy",
    "month_day": "day month, day and month",
    "size": "class, category, categorie, classe, stage, life stage, stade",
    "species": "species name, species id, common name",
    "fate": "disposition, outcome, sort, retained or released",
    "unsized": "unknown, unsized unknown",
    "other_fish": "other, autre",
    "status": "count status, day status, fence status, operation, operating status",
    "quality": "count quality, status, completeness",
    "area": "area id, management area",
    "drainage_km2": "drainage area, watershed area, catchment area, basin area, bassin versant,"
    "superficie du bassin, superficie du bassin versant",
    "covers": "coverage, couverture, couvre",
    "scope": "portee",
    "from_year": "from, effective year",
    "to_year": "to",
    "exclude_years": "excluded years, exclude, annees exclues",
    "applies_to": "s applique a",
    "low": "lower, min, bas, basse",
    "high": "upper, max, haut, haute",
    "fluvial_units": "fluvial, fluvial habitat, fluvial area, rearing units, habitat units,"
    "unites fluviales, habitat fluvial, unites d habitat",
    "lacustrine_ha": "lacustrine habitat, lacustrine area, lake habitat, lake area,"
    "habitat lacustre, lacustre",
    "eggs_per_unit": "oeufs par unite",
    "upper_ratio": "ratio superieur",
    "prop_female": "female, sex ratio female",
    "sample_size": "n, sample, sampled, number sampled, sample n, number sexed, sexed",
    "mean_weight_kg": "weight, mean female weight, female weight",
    "mean_length_cm": "length, mean female length, female length",
    "eggs_per_kg": "relative fecundity, fecundity eggs per kg, relative fecundity eggs per kg",
    "eggs_per_cm": "fecundity eggs per cm",
    "eggs_per_female": "fecundity, mean fecundity, fecundity eggs, fecundity eggs per female,"
    "eggs per fish",
    "fish_id": "fish no, sample id, sample no, scale no, envelope, tag, tag no, tag id, specimen",
    "river_age": "smolt age, freshwater age, fw age, age en eau douce",
    "sea_age": "sea winters, sw age, marine age",
    "repeat_spawner": "repeat, previous spawner, spawning mark, multifrayeur",
    "net_marked": "marque de filet",
    "eggs": "fecundity",
    "age": "smolt age, river age",
    "effort_rod_days": "effort, rod days, fishing effort, angling effort, effort de peche",
    "unsized_caught": "unsized, caught, unknown",
    "location": "above below, above or below, position, emplacement",
    "reach": "pool, camp, stretch, section, secteur, fosse, troncon",
    "water_temp_c": "temp, mean temp, mean water temp, river temp",
    "water_temp_min_c": "min temp",
    "water_temp_max_c": "max temp",
    "water_level_cm": "level, gauge, gauge height, water height, hauteur d eau, river level",
    "marked": "marked and released, marked released",
    "died": "handling deaths",
    "tag": "tag no, tag id, etiquette",
    "component": "composante",
    "recovery_stratum": "recapture stratum",
    "rivers.name": "river name",
    "sites.name": "site name",
    "periods.name": "period, periode, label",
    "removals.kind": "reason, cause",
    "tag_recoveries.released": "release date, date tagged, tagged, date de marquage",
    "tag_recoveries.recaptured": "recapture date, recovery date, recovered",
}
_LOOSE_WORDINGS = {
    "site": "river, river name, location, lieu, emplacement",
    "scope": "river, area, region",
    "stock": "river, region",
    "index_river": "river",
    "station": "site, location",
    "from_year": "year",
    "unsized": "returns, run",
    "proportion": "percent",
    "rivers.river": "id, river name",
    "sites.site": "id, site name",
    "annual_counts.unsized": "escapement",
}
"""Taken for the column only when no other header names it."""
_WORD_FOR_WORD = ("fish_id", "river", "site", "name", "scope", "stock", "index_river")
"""No word is passed over for these. `Salmon River` is a river, not a header."""


class Match(NamedTuple):
    column: str
    rank: int
    """2 for the declared name, 1 for another wording of it, 0 for a loose one."""


def is_numeric(column: Column) -> bool:
    return column.kind in ("integer", "number")


@cache
def measures(table: Table) -> frozenset[str]:
    """The numeric columns that a row reports, as against those that identify it."""
    numeric = {column.name for column in table.columns if is_numeric(column)}
    return frozenset(numeric - {*table.key, "from_year", "to_year"})


@cache
def sized_counts(table: Table) -> frozenset[str]:
    """The columns that count salmon of one size class."""
    return frozenset(name for name in measures(table) if name.partition("_")[0] in SIZES)


@cache
def stand_ins(table: Table) -> tuple[str, ...]:
    """Columns that a file may have and the table does not, from which its own are worked out."""
    names = [*DATE_PARTS] if "date" in table else []
    if any(column.kind == "date" for column in table.columns):
        names += ["year"]
    if sized_counts(table):
        names += ["size", "count", "total"]
    if "small_released" in table:
        names += ["fate", "retained", "released"]
    if table.name in ("smolt_counts", "environment"):  # For a bare year, or `Count`.
        names += ["count"]
    if sized_counts(table) or "size" in table or "smolts" in table:
        names += ["species"]
    return tuple(name for name in dict.fromkeys(names) if name not in table)


def names_in(table: Table) -> list[str]:
    return [*(column.name for column in table.columns), *stand_ins(table)]


@cache
def _index(table: Table) -> tuple[dict[frozenset[str], Match], dict[frozenset[str], Match]]:
    """The table's columns by all that a header says, and by its telling terms."""
    by_said: dict[frozenset[str], Match] = {}
    by_terms: dict[frozenset[str], Match] = {}
    listings = ((2, None), (1, _WORDINGS), (0, _LOOSE_WORDINGS))
    for rank, listed in listings:
        for name in names_in(table):
            wordings = name
            if listed is not None:
                wordings = f"{listed.get(name, '')},{listed.get(f'{table.name}.{name}', '')}"
            for wording in filter(None, wordings.split(",")):
                said = heading(wording)
                by_said.setdefault(said.said, Match(name, rank))
                if said.terms and name not in _WORD_FOR_WORD:
                    by_terms.setdefault(said.terms, Match(name, min(rank, 1)))
    return by_said, by_terms


def match(table: Table, header: Heading) -> Match | None:
    by_said, by_terms = _index(table)
    if not (header.said or header.is_count):
        return by_said.get(header.said) if header.unit == "%" else None
    found = by_said.get(header.said) or by_terms.get(header.terms)
    if found is None and header.is_count and "count" in stand_ins(table):
        found = Match("count", 1)
    if found is None and "total" in header.terms:
        if len(total_parts(table, header)) > 1:
            return Match("total", 1)
        rest = by_terms.get(header.terms - {"total"})
        # Total length runs to the tip of the tail, and is not fork length.
        if rest and rest.column in measures(table) and "length" not in header.terms:
            found = Match(rest.column, 0)
    if found and (header.year or header.month or (header.unit and found.column in _WORD_FOR_WORD)):
        return found if found.column in {*measures(table), *OPEN_COUNTS, "total"} else None
    return found


def total_parts(table: Table, header: Heading) -> list[str]:
    """The columns that a total with this header adds up: `Total released` adds two."""
    wanted = header.terms - {"total", "caught"}
    return sorted(name for name in sized_counts(table) if wanted <= set(name.split("_")))


def resembled(table: Table, header: Heading) -> str | None:
    """The column that a header names if a typing slip is mended, or extra words are dropped."""
    by_said, by_terms = _index(table)
    by_terms = {said: found for said, found in by_said.items() if len(said) == 1} | by_terms
    if header.terms & {"2sw", "3sw"} and "large" in table:
        return "large"
    if header.terms in ({"small"}, {"large"}) and "small_retained" in table:
        return f"{min(header.terms)}_retained"
    own_words = {term for wording in by_terms for term in wording}
    mended = {
        term
        if term in own_words or term in ("site", "size")
        else nearest(term, own_words, 0.8) or respelt(term)
        for term in header.terms
    }
    said = heading(" ".join(sorted(mended)))
    if found := match(table, said):
        return found.column
    run_together = nearest("".join(sorted(header.terms)), _run_together(table), 0.85)
    within = [wording for wording in by_terms if wording < said.terms and by_terms[wording].rank]
    within.sort(key=lambda wording: (len(wording), by_terms[wording].column in measures(table)))
    return by_terms[within[-1]].column if within else run_together


def _run_together(table: Table) -> dict[str, str]:
    return {f"{name}{fish}": name for name in names_in(table) for fish in ("", "salmon", "count")}


@cache
def _known_terms() -> frozenset[frozenset[str]]:
    return frozenset(key for table in TABLES.values() for index in _index(table) for key in index)


@lru_cache(maxsize=50_000)
def is_known_header(text: str) -> bool:
    """Whether some table has a column with this header."""
    if not text.strip() or len(text) > 120:
        return False
    said = heading(text)
    keys = {said.said, said.terms, said.terms - {"total"}, said.terms - {"cumulative"}}
    return bool(said.said & {"salmon", "fish", "count"} and not said.terms) or any(
        key and key in _known_terms() for key in keys
    )


def is_unit(text: str) -> bool:
    """Whether a cell under a header gives only its unit or format."""
    said = heading(text)
    rest = said.terms - {"date", "rod_day", "egg", "per", "proportion", "day", "year", *UNITS}
    return not rest and not said.year and not said.month and not any(map(str.isdigit, terms(text)))
