"""When the run passed a site."""

from datetime import date

from grilse.reports.charts.marks import RUST, Axis, Chart, Panel, Points, Whiskers
from grilse.reports.edition import message
from grilse.reports.model import Column, Figure, Table
from grilse.reports.paper.facts import Row, column, having
from grilse.reports.paper.river import River
from grilse.reports.paper.status_charts import by_size
from grilse.reports.paper.topic import Topic, citing

_STATUS = {
    "full": message("Full day"),
    "partial": message("Part of the day"),
    "out": message("Not operating"),
    "estimated": message("Estimated"),
}


def describe_timing(river: River, site: str, number: int, topic: Topic) -> list[str]:
    t, days = river.t, river.days("daily_counts", site)
    count = river.this_year("season_counts", site=site)
    if not count["first_day"]:
        return []
    operated = t(
        "Counting ran from {first} to {last}.",
        first=t.day(count["first_day"]),
        last=t.day(count["last_day"]),
    )
    found = [
        citing(
            operated,
            topic.show(_figure(river, site, number, days), _table(river, site, number, days)),
        )
    ]
    if count["days_missed"]:
        found.append(
            t.plural(
                "One day in that time was not fully counted.",
                "{n} days in that time were not fully counted.",
                count["days_missed"],
            )
        )
    timing = river.this_year("run_timing", site=site, size="all")
    if timing["date_p50"]:
        found.append(
            t(
                "A tenth of the run had passed by {early}, half by {median} and nine tenths by "
                "{late}; the highest daily count was on {peak}.",
                early=t.day(timing["date_p10"]),
                median=t.day(timing["date_p50"]),
                late=t.day(timing["date_p90"]),
                peak=t.day(timing["peak_date"]),
            )
        )
    return found


def daily_panel(river: River, days: list[Row], title: str) -> Panel:
    t = river.t
    counted = [day for day in having(days, "small", "large", "unsized") if day["status"] != "out"]
    sizes = (column(counted, size) for size in ("small", "large", "unsized"))
    whole = {day["date"] for day in counted if day["status"] != "partial"}
    span = range(days[0]["date"].toordinal(), days[-1]["date"].toordinal() + 1)
    missed = [day for day in map(date.fromordinal, span) if day not in whole]
    marks = by_size(t, column(counted, "date"), *sizes)
    marks.append(Points(missed, [0] * len(missed), t("Not fully counted"), RUST, "diamond"))
    return Panel(
        Axis(kind="date", low=span[0] - 1, high=span[-1] + 1), Axis(t("Salmon a day")), marks, title
    )


def _figure(river: River, site: str, number: int, days: list[Row]) -> Figure:
    t, name = river.t, river.facts.site_name(site)
    seasons = having(river.rows("run_timing", site=site, size="all"), "date_p50")
    caption = t("Daily counts of salmon at {site} in {year}.", site=name, year=river.year)
    alt = t(
        "Bar chart of daily counts from {first} to {last}.",
        first=t.day(days[0]["date"]),
        last=t.day(days[-1]["date"]),
    )
    if len(seasons) < 3:
        return Figure(
            f"daily-counts-{number}",
            caption,
            alt,
            Chart([daily_panel(river, days, "")], plot_height=120),
        )
    # Any leap year will do to set the seasons' dates on one axis.
    early, median, late = (
        [day.replace(year=2000) for day in column(seasons, f"date_p{p}")] for p in (10, 50, 90)
    )
    years = column(seasons, "year")
    ends = [[day.toordinal() for day in dates] for dates in (early, median, late)]
    timing = Panel(
        Axis(kind="year"),
        Axis(kind="date", low=min(ends[0]) - 3, high=max(ends[2]) + 3),
        [
            Whiskers(years, ends[0], ends[2], t("10% to 90% of the run")),
            Points(years, ends[1], t("Median")),
        ],
        t("Run timing"),
    )
    caption = t(
        "Daily counts of salmon at {site} in {year}, and the timing of each complete run.",
        site=name,
        year=river.year,
    )
    panels = [daily_panel(river, days, t("Daily counts")), timing]
    return Figure(f"daily-counts-{number}", caption, alt, Chart(panels, plot_height=100))


def _table(river: River, site: str, number: int, days: list[Row]) -> Table:
    t = river.t
    return Table(
        f"days-{number}",
        t(
            "Daily counts of salmon at {site} in {year}.",
            site=river.facts.site_name(site),
            year=river.year,
        ),
        [
            Column(t("Date"), "date"),
            *(Column(name, optional=True) for name in (t("Small"), t("Large"), t("Unsized"))),
            Column(t("Coverage"), "text"),
        ],
        [[d["date"], d["small"], d["large"], d["unsized"], t(_STATUS[d["status"]])] for d in days],
        printed=False,
    )
