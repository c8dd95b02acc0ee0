"""Many rivers' conservation requirements in one table."""

from collections.abc import Sequence
from unicodedata import normalize

from grilse.reports.model import Column, Table, Value
from grilse.reports.paper.facts import Facts, scaled
from grilse.reports.paper.river import River
from grilse.reports.paper.wording import MILLION, lettered_notes, significant_cell

_SHOWN_BY_A_DASH = ("no_smolt_rate", "no_biology_small")


def rivers_in_order(facts: Facts) -> list[River]:
    """By region, fishing area (2 before 14B) and name."""

    def place(river: River) -> tuple[str, int, str, str]:
        area = river.place["area"] or ""
        digits = "".join(filter(str.isdecimal, area))
        return (
            river.place["region"] or "",
            int(digits or 0),
            area,
            normalize("NFKD", (river.place["name"] or river.code).casefold()),
        )

    return sorted((River(facts, row["river"]) for row in facts.rows("rivers")), key=place)


def requirements_table(facts: Facts, rivers: Sequence[River], caption: str) -> Table | None:
    t = facts.t
    required = [(river, river.requirement) for river in rivers]
    letters, notes = lettered_notes(t, [row for _, row in required], omit=_SHOWN_BY_A_DASH)
    rows: list[list[Value]] = [
        [
            river.name,
            t.name(river.place["area"]) or None,
            row["fluvial_units"],
            significant_cell(t, row["eggs_per_unit"]),
            row["lacustrine_ha"],
            significant_cell(t, row["eggs_per_ha"] if row["lacustrine_ha"] is not None else None),
            scaled(row["limit_eggs"], 1 / MILLION),
            scaled(row["upper_eggs"], 1 / MILLION),
            row["smolt_capacity"] or None,
            row["spawners_required"],
            noted,
        ]
        for (river, row), noted in zip(required, letters, strict=True)
    ]
    columns = [
        Column(t("River"), "text"),
        Column(t("SFA"), "text", optional=True),
        Column(t("Units"), group=t("Streams")),
        Column(t("Eggs per unit"), group=t("Streams")),
        Column(t("Hectares"), group=t("Lakes"), optional=True),
        Column(t("Eggs per ha"), group=t("Lakes"), optional=True),
        Column(t("Limit"), digits=3, group=t("Eggs (millions)")),
        Column(t("Upper"), digits=3, group=t("Eggs (millions)"), optional=True),
        Column(t("Smolts"), optional=True),
        Column(t("Small spawners needed"), optional=True),
        Column(t("Notes"), "text", optional=True),
    ]
    notes.append(
        t(
            "SFA is the Salmon Fishing Area, and a unit of stream habitat is 100 m². Smolts and "
            "spawners are given only where production rates and biology are on record."
        )
    )
    if sources := dict.fromkeys(t.name(row["source"]) for _, row in required if row["source"]):
        notes.append(
            t("Source: {source}.", source="; ".join(list(sources)[:12]) + "…" * (len(sources) > 12))
        )
    return Table("requirements", caption, columns, rows, notes=notes) if rows else None


def regions_name(facts: Facts) -> str:
    """What a regional document covers."""
    regions = dict.fromkeys(row["region"] for row in facts.rows("rivers"))
    if None in regions or len(regions) > 3:
        return facts.t("all rivers")
    return facts.t.series(map(facts.t.name, regions))
