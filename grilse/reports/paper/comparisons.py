"""A season set beside earlier ones, in words and in a table's last rows."""

from collections.abc import Iterable, Sequence

from grilse.reports.edition import Edition
from grilse.reports.model import Cell, Value
from grilse.reports.paper.facts import Row
from grilse.reports.paper.wording import change


def changes_since(t: Edition, row: Row, *, long_term: bool = True) -> list[str]:
    """From a row of `generation_changes` or `return_changes`."""
    if row["value"] is None:
        return []
    last_year = str(row["year"] - 1)
    phrases = [change(t, row["previous_year_change"], last_year)]
    if row["previous_year"] == 0:
        phrases = [change(t, None if row["value"] else 0, last_year, from_none=True)]
    phrases.append(change(t, row["generation_change"], t("the previous generation’s mean")))
    if long_term:
        phrases.append(change(t, row["three_generation_change"], t("the three-generation mean")))
    return list(filter(None, phrases))


def changes_from_periods(t: Edition, rows: Iterable[Row]) -> list[str]:
    """From rows of `period_changes`. A season is not compared with a mean that holds it."""
    phrases = (
        change(t, row["percent_change"], t("the {period} mean", period=t.name(row["period"])))
        for row in rows
        if row["to_year"] < row["year"]
    )
    return list(filter(None, phrases))


def period_rows(
    t: Edition, means: Sequence[Row], measures: Sequence[str | None], year: int
) -> list[list[Value]]:
    """Each period's mean, limits and number of seasons, under the columns after the first."""
    known = [row for row in means if row["mean"] is not None and row["to_year"] <= year]
    rows: list[list[Value]] = []
    for period in dict.fromkeys(row["period"] for row in known):
        found = {row["measure"]: row for row in known if row["period"] == period}
        labels = {
            "mean": t("Mean, {period}", period=t.name(period)),
            "lower": t("Lower 95% limit"),
            "upper": t("Upper 95% limit"),
            "n": t("Seasons"),
        }
        for statistic, label in labels.items():
            values = [found[m][statistic] if m in found else None for m in measures]
            if statistic == "n":
                values = [None if n is None else Cell(n, str(n)) for n in values]
            cells = [
                Cell(None, "") if m is None else v for m, v in zip(measures, values, strict=True)
            ]
            if any(value is not None for value in values):
                rows.append([Cell(label, label, "strong" if statistic == "mean" else ""), *cells])
    return rows
