"""Other ways of writing a column's choices."""

from functools import cache

from grilse.ingest.reading.vocabulary.heading import heading
from grilse.ingest.reading.vocabulary.words import NOT_ADULT_SALMON, by_spelling, nearest, words
from grilse.schemas.declaration import Column

_SPELLINGS = {
    "small": "s, p, small grilse",
    "large": "l, 2sw, 3sw",
    "unsized": "u, unknown",
    "salmon": "ats, as, atlantic, sasa, sal, sat",
    "female": "f",
    "male": "m",
    "yes": "y, oui, o, true, vrai, t, 1, x",
    "no": "n, non, false, faux, f, 0",
    "full": "complete, complet, completed, full day, ok, normal, operating, operational, in",
    "partial": "part, partiel, partielle, incomplete, incomplet, partial day",
    "out": "not operating, not counted, out of service, washout, washed out, hors service,"
    "inactive, inactif, non operationnel",
    "estimated": "est, estimate, estime, estimee, estimation, interpolated",
    "complete": "full, complet",
    "adjusted": "adj, ajuste, ajustee",
    "above": "upstream, above fence, above site, au dessus",
    "below": "downstream, below fence, below site, en dessous",
    "fence": "counting fence, weir, barriere, barriere de denombrement",
    "fishway": "fish ladder, fish pass, passe migratoire, echelle a poissons",
    "trap": "trapnet, trap net, piege, trappe",
    "counter": "fish counter, compteur",
    "river": "whole river, riviere entiere",
    "tributary": "trib, affluent, tributaire",
    "angling": "peche, peche recreative, peche sportive",
    "catchability": "capturabilite",
    "broodstock": "brood stock, brood, geniteurs",
    "trap_death": "mortalite au piege",
    "food_fishery": "fsc, peche alimentaire, peche de subsistance",
    "sampling": "echantillonnage",
    "poaching": "braconnage",
    "other": "autre",
    "maturing": "mature",
    "non_maturing": "nonmaturing, immature, non mature",
}
_NOT_KNOWN = ("u", "?", "unknown", "unsized", "i", "not determined", "not examined")

COUNTED_SIZE = Column("size", "choice", "", choices=("small", "large", "unsized"))
FATE = Column("fate", "choice", "", choices=("retained", "released"))
SPECIES = Column(
    "species", "choice", "", choices=("salmon", "small", "large", *sorted(NOT_ADULT_SALMON))
)
QUALIFIERS = {column.name: column for column in (COUNTED_SIZE, SPECIES, FATE)}
"""What says which column a count belongs in."""


def _key(text: str) -> frozenset[str]:
    said = heading(text)
    if said.unit or said.year or said.month:
        return frozenset(words(text))
    return said.terms or said.said or frozenset(words(text))


@cache
def _meanings(column: Column) -> dict[frozenset[str], str | None]:
    meanings: dict[frozenset[str], str | None] = {}
    if not (column.required or column.default or column in (SPECIES, FATE)):
        meanings |= dict.fromkeys(map(_key, _NOT_KNOWN))
    return meanings | {_key(spelling): choice for spelling, choice in _spellings(column).items()}


def _spellings(column: Column) -> dict[str, str]:
    others = by_spelling({name: _SPELLINGS[name] for name in column.choices if name in _SPELLINGS})
    return others | {choice: choice for choice in column.choices}


def choice(column: Column, text: str) -> str | None:
    """The choice that the text means, or None if it says "not known". KeyError if neither."""
    key = _key(text)
    if column in (SPECIES, COUNTED_SIZE) and len(named := key & NOT_ADULT_SALMON) == 1:
        return min(named)
    return _meanings(column)[key]


def nearest_choice(column: Column, text: str) -> str | None:
    long_enough = {spelling: name for spelling, name in _spellings(column).items() if spelling[2:]}
    return nearest(text, long_enough)
