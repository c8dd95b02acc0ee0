"""What a title or a sheet's name says about the rows under it."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from grilse.ingest.reading.vocabulary.heading import YEAR, heading
from grilse.ingest.reading.vocabulary.words import MONTHS, NOT_ADULT_SALMON, plain, terms
from grilse.schemas.declaration import Table

FOOTNOTE = (
    r"(?i)^(?:[*†‡¹²³]+\s*\(?\pL|#+\s|\(?[0-9a-z]\)\s|\d\.\s+\pL"
    r"|(?:notes?|n\.?b\.?|sources?|remarques?)(?:[\s:]|$))"
)
_FOOTNOTE = re.compile(FOOTNOTE.replace(r"\pL", r"[^\W\d]"))

_WATERS = r"river|r|brook|bk|creek|lake|pond|pool|cove|bay|falls|arm|stream|point|harbour|hole"
_PLACE_NAME = re.compile(
    rf"(?:\b(?:little|big|grand|small|large) )?\b\w+[ _-](?:{_WATERS})\b(?! (?:trout|char))"
    r"|(?:\b(?:petite?|grande?) )?\b(?:riviere|ruisseau|lac)[ _-]"
    r"(?:(?:a la|a l'|aux?|de la|du|des?) ?)?\w+"
)
_MONTH = "|".join(MONTHS)
_FULL_DATE = re.compile(
    rf"\d{{1,4}}[-/.]\d{{1,2}}[-/.]\d{{1,4}}|\b\d{{1,2}}[ -](?:{_MONTH})\b\.?[ -,]*\d{{0,4}}"
    rf"|\b(?:{_MONTH})\.? \d{{1,2}}\b(?:[a-z]{{2}})?,? *\d{{0,4}}"
)
_ABOUT_THE_FILE = re.compile(r"print|updat|export|revis|creat|prepar|imprim|mis a jour|version")
_SENTENCE = re.compile(r"\b(?:not|see|exclud\w+|includ\w+|also|next|other|pas|voir|sauf|aussi)\b")
"""`Trout were not counted` is a remark, and not a title for rows of trout."""
_STATED = {
    frozenset(wording.split()): name
    for name, wordings in {
        "site": ("site", "site name", "site id", "station", "facility"),
        "river": ("river", "river name", "river id"),
        "year": ("year",),
        "size": ("size",),
        "species": ("species",),
    }.items()
    for wording in wordings
}
_TABLE_WORDS = {
    "daily_counts": ("daily",),
    "annual_counts": ("annual",),
    "smolt_counts": ("smolt",),
    "environment": ("temp", "environnement"),
    "angling": ("caught", "peche"),
    "removals": ("broodstock", "retrait", "prelevement", "died"),
    "adopted_returns": ("adopted", "adopte", "return", "retour"),
    "biology": ("biologie",),
    "fish_samples": ("sample",),
}


@dataclass(frozen=True)
class Statement:
    value: str
    title: str
    """The words it came from."""
    explicit: bool
    """The title says this and nothing else, or says it as `Year: 1999`."""


@dataclass(frozen=True)
class Context:
    """By `site`, `river`, `year`, `month`, `size`, `species`, and `form` (daily or cumulative)."""

    statements: dict[str, Statement] = field(default_factory=dict)

    def __or__(self, later: "Context") -> "Context":
        return Context(self.statements | later.statements)

    def followed_by(self, later: "Context") -> "Context":
        """A title further down that names a species also ends the size class before it."""
        return self.only(without=["size"] if "species" in later.statements else []) | later

    def in_sheet(self, sheet: "Context") -> "Context":
        """A sheet named `Trout` or `1998` outranks a title that is copied on every sheet."""
        firm = {
            name: said
            for name, said in sheet.only(explicit=True).statements.items()
            if said.value not in ("salmon", "daily")
            and (name == "species" or name not in self.only(explicit=True).statements)
        }
        return sheet | self | Context(firm)

    def value(self, name: str) -> str | None:
        return self.statements[name].value if name in self.statements else None

    def only(self, *, explicit: bool = False, without: Iterable[str] = ()) -> "Context":
        kept = self.statements.keys() - without
        return Context(
            {n: s for n, s in self.statements.items() if n in kept and (s.explicit or not explicit)}
        )


def is_footnote(text: str) -> bool:
    return bool(_FOOTNOTE.match(text))


def stated_name(label: str) -> str | None:
    """`site` for a label such as `Site name:`."""
    return _STATED.get(heading(label).terms)


def title_context(cells: Sequence[str]) -> Context:
    """From the filled cells of one row."""
    title = " ".join(cells)
    if is_footnote(title) and not title.startswith("# "):
        return Context()
    pairs = [cell.removeprefix("# ").split(":", 1) for cell in cells if re.search(r":\s*\S", cell)]
    pairs += [
        [label, value] for label, value in pairwise(cells) if label.endswith(":") or len(cells) == 2
    ]
    stated = {
        name: Statement(value.strip(), title, explicit=True)
        for label, value in pairs
        if (name := stated_name(label)) and not stated_name(value)
    }
    if stated or _ABOUT_THE_FILE.search(plain(title)) or _SENTENCE.search(plain(title)):
        return Context(stated)
    return Context(dict(_implied(title)))


def _implied(title: str) -> Iterable[tuple[str, Statement]]:
    text = _FULL_DATE.sub(" date ", plain(title[:300])).replace("to date", "as of")
    text = text.replace("brook trout", "trout").replace("grand total", "total")
    in_order = terms(_PLACE_NAME.sub(" place ", text))
    found = set(in_order)
    years = {term for term in found if re.fullmatch(YEAR, term)}
    months = found & MONTHS.keys()
    sizes = found & {"small", "grilse", "large", "unsized"}
    others = found & NOT_ADULT_SALMON
    neutral = {"salmon", "count", "daily", "cumulative", "fish", "total", "adult", "year", "de"}
    explicit = not found - years - months - sizes - others - neutral

    def statement(name: str, value: object) -> tuple[str, Statement]:
        return name, Statement(str(value), title, explicit)

    if len(years) == 1 and not re.search(rf"{YEAR}\s*[-–/]\s*\d\d", text):
        yield statement("year", min(years))
    if len(months) == 1 and explicit:
        yield statement("month", MONTHS[min(months)])
    if "daily" in found or "cumulative" in found:
        yield statement("form", "daily" if "daily" in found else "cumulative")
    # "Trout and salmon" is about both; "pink salmon" and "salmon smolts" are not about adults.
    both = (
        found & {"and", "et"} or "&" in text or not others <= {"foreign", "smolt", "kelt", "parr"}
    )
    if others and not (both and found & {"salmon", "grilse", "adult"}):
        yield statement("species", min(others) if len(others) == 1 else "foreign")
    elif found & {"salmon", "grilse"} or (sizes and explicit):
        yield statement("species", "salmon")
        classes = {"small" if size == "grilse" else size for size in sizes}
        # Not "grilse and salmon", nor "salmon of the Grand Codroy".
        next_to_salmon = any(f"{size} salmon" in " ".join(in_order) for size in sizes)
        is_class = "salmon" not in found if sizes == {"grilse"} else explicit or next_to_salmon
        if len(classes) == 1 and is_class:
            yield statement("size", min(classes))


def names_table(table: Table, texts: Iterable[str]) -> bool:
    """Whether a file's name, a sheet's name or a title points to this table."""
    for text in texts:
        found = set(terms(text[:300]))
        if set(terms(table.name)) <= found or found & set(_TABLE_WORDS.get(table.name, ())):
            return True
    return False


def is_for_people(sheet: str | None) -> bool:
    """Whether a sheet's name shows that it holds instructions or drop-down lists."""
    pattern = (
        r"read ?me|lisez|instruction|^(lists?|listes?|lookups?|notes?|help|aide|about|metadata)$"
    )
    return bool(sheet and re.search(pattern, plain(sheet).strip(" _")))
