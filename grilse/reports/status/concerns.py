"""The headline, the rivers of concern and the data that need chasing."""

from collections import Counter

from grilse.reports.edition import Edition
from grilse.reports.inline import bold, printable
from grilse.reports.status import phrases
from grilse.reports.status.board import Board, Row

AT_RISK = 0.25
"""A river is of concern from this probability of missing its limit."""
MOST_LISTED = 7
MOST_NAMED = 4


def may_miss_limit(row: Row) -> bool:
    if row["lower_bound"]:
        return row["percent_of_limit"] is not None and row["zone_at_least"] is None
    return (row["p_critical"] or 0) >= AT_RISK


def of_concern(board: Board) -> list[Row]:
    """Warm water first, since it calls for a decision today; then the furthest under the limit."""
    rows = [
        row
        for row in board.sites
        if may_miss_limit(row) or row["strength"] == "weak" or row["behind"] or row["warm_water"]
    ]
    return sorted(
        rows,
        key=lambda row: (
            not row["warm_water"],
            not may_miss_limit(row),
            row["percent_of_limit"]
            if may_miss_limit(row)
            else row["projected_change_percent"] or 0,
        ),
    )


def concern(row: Row, t: Edition) -> str:
    behind = None
    if row["behind"]:
        change = t.percent(row["generation_change_percent"], signed=True)
        behind = t("count {change} on the previous generation", change=change)
    parts = [
        phrases.outlook(row, t),
        phrases.strength(row, t) if row["strength"] == "weak" else behind,
        phrases.timing(row, t) if row["timing"] != "usual" else None,
        phrases.warm_water(row, t),
        phrases.interruption(row, t),
    ]
    text = t("; ").join(filter(None, parts))
    return t.labelled(bold(phrases.subject(row, t)), text if text.endswith(".") else f"{text}.")


def concerns(board: Board, t: Edition) -> list[str]:
    rows = of_concern(board)
    if not rows:
        judged = any(row["p_critical"] is not None or row["strength"] for row in board.sites)
        return [t("None among those that can be judged.") if judged else t("None can be judged.")]
    listed = len(rows) if len(rows) <= MOST_LISTED + 1 else MOST_LISTED
    lines = [concern(row, t) for row in rows[:listed]]
    if rest := [phrases.subject(row, t) for row in rows[listed:]]:
        lines.append(t.labelled(bold(t("Also")), phrases.few(rest, MOST_NAMED, t)) + ".")
    return lines


def interrupted(board: Board) -> list[Row]:
    rows = [row for row in board.sites if row["state"] in ("silent", "out")]
    return sorted(rows, key=lambda row: row["count_to_date"] is None)


def quiet_sites(board: Board, t: Edition) -> list[str]:
    return [
        t.labelled(bold(phrases.site_name(row, t)), f"{phrases.interruption(row, t)}.")
        for row in interrupted(board)
    ]


def data_gaps(board: Board, t: Edition) -> list[str]:
    quiet = [
        f"{phrases.site_name(row, t)} ({phrases.interruption(row, t)})"
        for row in interrupted(board)
    ]
    kinds = {
        t("No fresh count"): quiet,
        t("Files held for errors, not used here"): [printable(h.file) for h in board.held],
    }
    return [
        t.labelled(bold(kind), phrases.few(items, 2, t)) + "."
        for kind, items in kinds.items()
        if items
    ]


def headline(board: Board, t: Edition) -> str:
    """The state of the whole region in a sentence or two."""
    counted = [row for row in board.sites if row["count_to_date"] is not None]
    if not counted:
        return t("No site has reported a count this season.")
    if len(board.sites) == 1:
        return _of_one_site(counted[0], t)
    judged = [row for row in counted if row["p_critical"] is not None]
    projected = [row for row in counted if row["strength"]]
    sentences = []
    if judged:
        under = sum(row["zone"] == "critical" for row in judged)
        sentences.append(
            t("Rivers heading under their limit: {n} of {all}.", n=under, all=len(judged))
        )
    if projected:
        verdicts = Counter(row[column] for row in projected for column in ("strength", "timing"))
        sentences.append(
            t(
                "Runs: {weak} weak and {late} late, of {all}.",
                weak=verdicts["weak"],
                late=verdicts["late"],
                all=len(projected),
            )
        )
    due = [row for row in board.sites if row["state"] not in ("closed", "not_started")]
    counting = sum(row["state"] == "counting" for row in due)
    sentences.append(
        t("Sites counting: {n} of {all}.", n=counting, all=len(due))
        if due
        else t("Counting has ended.")
    )
    return " ".join(sentences)


def _of_one_site(row: Row, t: Edition) -> str:
    count = t(
        "{fish} salmon counted to {day}",
        fish=t.number(row["count_to_date"]),
        day=t.day(row["last_counted"]),
    )
    projected = t("too few earlier seasons for a projection")
    if row["projected"] is not None:
        projected = t("{fish} projected", fish=t.number(row["projected"]))
    parts = [count, phrases.interruption(row, t), projected, phrases.outlook(row, t)]
    return t.labelled(phrases.site_name(row, t), phrases.sentence(parts, t))
