"""Smolts and their survival at sea."""

from functools import partial

from grilse.reports.model import Column, Table
from grilse.reports.paper.abridging import latest_years
from grilse.reports.paper.facts import Row, having
from grilse.reports.paper.river import River
from grilse.reports.paper.topic import Topic, citing


def smolts(river: River) -> Topic:
    t = river.t
    topic = Topic(t("Smolts and survival at sea"))
    for number, site in enumerate(river.sites, 1):
        runs = having(river.rows("smolt_survival", site=site["site"]), "smolts")
        if not runs:
            continue
        name = river.facts.site_name(site["site"])
        latest = t.plural(
            "The latest known smolt run at {site}, in {year}, was {n} fish.",
            "The latest known smolt run at {site}, in {year}, was {n} fish.",
            runs[-1]["smolts"],
            site=name,
            year=runs[-1]["year"],
        )
        found = [
            citing(
                latest,
                topic.show(*latest_years(partial(_table, river, number), runs, t)),
            )
        ]
        if survived := having(runs, "survival_percent"):
            found.append(
                t(
                    "Survival of the smolts of {year} to small salmon was {percent}.",
                    year=survived[-1]["year"],
                    percent=t.percent(survived[-1]["survival_percent"], 1),
                )
            )
        topic.result(*found)
    if having(river.rows("smolt_survival"), "survival_percent"):
        topic.method(
            t(
                "Survival at sea is the number of small salmon returning in a year as a percentage "
                "of the smolts that left the year before. Repeat spawners are not removed."
            )
        )
    return topic


def _table(river: River, number: int, runs: list[Row]) -> Table:
    t, name = river.t, river.facts.site_name(runs[0]["site"])
    columns = {
        "year": Column(t("Year"), "year"),
        "smolts": Column(t("Smolts")),
        "returns_small": Column(t("Small salmon a year later")),
        "survival_percent": Column(t("Survival (%)"), digits=1),
    }
    caption = t("Smolts at {site}, and their survival to small salmon.", site=name)
    rows = [[run[name] for name in columns] for run in runs]
    return Table(f"smolts-{number}", caption, list(columns.values()), rows)
