"""Smolts and their survival at sea."""

from grilse.reports.model import Column, Table, Value
from grilse.reports.paper.abridging import latest_years
from grilse.reports.paper.facts import having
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
        rows: list[list[Value]] = [
            [r["year"], r["smolts"], r["returns_small"], r["survival_percent"]] for r in runs
        ]
        columns = [
            Column(t("Year"), "year"),
            Column(t("Smolts")),
            Column(t("Small salmon a year later")),
            Column(t("Survival (%)"), digits=1),
        ]
        caption = t("Smolts at {site}, and their survival to small salmon.", site=name)
        latest = t.plural(
            "The latest smolt run at {site}, in {year}, was {n} fish.",
            "The latest smolt run at {site}, in {year}, was {n} fish.",
            runs[-1]["smolts"],
            site=name,
            year=runs[-1]["year"],
        )
        found = [
            citing(
                latest,
                topic.show(*latest_years(Table(f"smolts-{number}", caption, columns, rows), t)),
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
