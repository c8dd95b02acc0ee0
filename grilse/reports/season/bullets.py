"""The status and trend bullets that a manager reads first."""

import math
from collections import Counter
from collections.abc import Sequence

from grilse.reports.edition import Edition, rounded
from grilse.reports.paper.facts import Row
from grilse.reports.paper.parameters import parameter_values
from grilse.reports.paper.river import River
from grilse.reports.paper.wording import IN_ZONE, percent_of_limit, some_of

_RIVERS_NAMED = 20


def _with_percent(t: Edition, rivers: Sequence[River]) -> str:
    ordered = sorted(rivers, key=lambda river: river.now["percent_of_limit"] or 0)
    names, unit_given = [], False
    for river in ordered:
        if river.now["percent_of_limit"] is None:
            names.append(river.name)
            continue
        percent = percent_of_limit(t, river.now)
        if not unit_given:
            percent, unit_given = t("{percent} of limit", percent=percent), True
        names.append(f"{river.name} ({percent})")
    return some_of(t, names, _RIVERS_NAMED)


def assessed_sentence(t: Edition, assessed: Sequence[River], year: int) -> str:
    if not assessed:
        return t("Returns could not be estimated for any river in {year}.", year=year)
    return t.plural(
        "Returns were estimated for one river in {year}.",
        "Returns were estimated for {n} rivers in {year}.",
        len(assessed),
        year=year,
    )


def tally_sentence(t: Edition, assessed: Sequence[River]) -> str:
    """For an abstract with too many rivers to name."""
    zones = Counter(river.now["zone"] for river in assessed)
    parts = [
        t("{n} in the {zone}", n=t.number(zones[zone]), zone=t(words))
        for zone, words in IN_ZONE.items()
        if zones[zone]
    ]
    if not parts:
        return t("None could be given a zone.")
    if zones[None]:
        parts.append(t("{n} with no zone", n=t.number(zones[None])))
    return t("They comprised {counts}.", counts=t.series(parts))


def status_bullets(t: Edition, assessed: Sequence[River]) -> list[str]:
    critical, cautious, healthy, unzoned = (
        [river for river in assessed if river.now["zone"] == zone]
        for zone in ("critical", "cautious", "healthy", None)
    )
    found = []
    if critical:
        found.append(
            t.plural(
                "One river was in the <b>critical zone</b>, below its conservation limit: "
                "{rivers}.",
                "{n} rivers were in the <b>critical zone</b>, below their conservation limits: "
                "{rivers}.",
                len(critical),
                rivers=_with_percent(t, critical),
            )
        )
    elif cautious or healthy:
        found.append(t("None of the rivers given a zone was in the critical zone."))
    if cautious:
        found.append(
            t.plural(
                "One river was in the <b>cautious zone</b>: {rivers}.",
                "{n} rivers were in the <b>cautious zone</b>: {rivers}.",
                len(cautious),
                rivers=_with_percent(t, cautious),
            )
        )
    if healthy:
        found.append(
            t.plural(
                "One river was in the <b>healthy zone</b>: {rivers}.",
                "{n} rivers were in the <b>healthy zone</b>: {rivers}.",
                len(healthy),
                rivers=_with_percent(t, healthy),
            )
        )
    if unzoned:
        found.append(
            t.plural(
                "One river could not be given a zone: {rivers}.",
                "{n} rivers could not be given a zone: {rivers}.",
                len(unzoned),
                rivers=_with_percent(t, unzoned),
            )
        )
    return found


def return_changes(river: River) -> Row:
    return river.this_year("return_changes", measure="total")


def trend_bullets(t: Edition, assessed: Sequence[River], year: int) -> list[str]:
    found = []
    for name, reference in (
        ("previous_year_change", str(year - 1)),
        ("generation_change", t("the previous generation’s mean")),
    ):
        changes = [c for river in assessed if (c := return_changes(river)[name]) is not None]
        counts = {
            t("higher on {rivers}", rivers=_rivers(t, n := sum(c > 0 for c in changes))): n,
            t("lower on {rivers}", rivers=_rivers(t, n := sum(c < 0 for c in changes))): n,
            t("the same on {rivers}", rivers=_rivers(t, n := changes.count(0))): n,
        }
        if not changes:
            continue
        said = t(
            "Compared with {reference}, returns were {counts}.",
            reference=reference,
            counts=t.series(phrase for phrase, n in counts.items() if n),
        )
        if others := len(assessed) - len(changes):
            said += " " + t("No change can be given for {rivers}.", rivers=_rivers(t, others))
        found.append(said)
    return found + _steep_declines(t, assessed, year)


def _rivers(t: Edition, n: int) -> str:
    return t.plural("one river", "{n} rivers", n)


def _steep_declines(t: Edition, assessed: Sequence[River], year: int) -> list[str]:
    steep: dict[float, list[str]] = {}
    compared = [r for r in assessed if (return_changes(r)["generation_change"] or 0) < 0]
    for river in sorted(compared, key=lambda river: return_changes(river)["generation_change"]):
        change = return_changes(river)["generation_change"]
        threshold = 100 * parameter_values(river.facts, river.code, "notable_change", [year])[0][1]
        if -change > threshold:
            # A fall of 30.3% must not read as one of 30%, nor one of 99.7% as a fall to nothing.
            fall = t.short_of(-change, 100)
            if rounded(-change) <= rounded(threshold):
                fall = t.number(math.ceil(round(-10 * change, 9)) / 10, 1)
            steep.setdefault(threshold, []).append(f"{river.name} (−{t.with_percent_sign(fall)})")
    return [
        t(
            "Returns were more than {threshold} below the previous generation’s mean in {rivers}.",
            threshold=t.percent(threshold),
            rivers=some_of(t, names, _RIVERS_NAMED),
        )
        for threshold, names in steep.items()
    ]
