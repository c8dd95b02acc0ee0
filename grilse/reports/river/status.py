"""Returns, spawners and eggs against the reference points."""

from grilse.reports.charts.marks import Chart
from grilse.reports.edition import message
from grilse.reports.model import Cell, Column, Figure, Table, Value
from grilse.reports.paper.comparisons import changes_since
from grilse.reports.paper.facts import Row, having, period_of, scaled
from grilse.reports.paper.river import River
from grilse.reports.paper.status_charts import percent_panel, returns_panel
from grilse.reports.paper.topic import Topic, citing
from grilse.reports.paper.wording import (
    METHODS,
    MILLION,
    at_least,
    bounded,
    counted_in_part,
    eggs_sentence,
    explained,
    fish,
    limits_note,
    lower_bound_note,
    notes_by_year,
    notes_of,
    percent_cell,
    percent_of_limit,
    zone_cell,
    zone_sentence,
)
from grilse.reports.river.status_methods import describe_methods

_RETURNS = {
    "count": message("Returns in {year}, based on the count, were {fish}."),
    "raised": message("Returns in {year}, based on a count adjusted for missed days, were {fish}."),
    "mark_recapture": message("Returns in {year}, estimated by mark-recapture, were {fish}."),
    "angling": message("Returns in {year}, estimated from the angling catch, were {fish}."),
    "adopted": message("The returns adopted for {year} were {fish}."),
}
_COMPUTED = {
    "count": message("The count would give {fish}."),
    "mark_recapture": message("The mark-recapture estimate would give {fish}."),
    "angling": message("The angling catch would give {fish}."),
}
_YEARS_ON_ONE_PAGE = 25
_SIZES = ("small", "large")
_SHOWN_BY_THE_TABLE = ("lower_bound", "returns_adopted", "returns_from_angling")


def status(river: River) -> Topic:
    t, now = river.t, river.now
    topic = Topic(t("Returns, spawners and egg deposition"))
    if river.assessed:
        describe_methods(river, topic)
    returned = returns_sentence(river)
    topic.summary.append(returned)
    shown = (
        topic.show(history_table(river, river.assessed), _figure(river)) if river.assessed else ""
    )
    if now["method"] is None:
        reasons = notes_of(t, [now], omit=["no_returns"])
        reasons = reasons or [t("No count, mark-recapture experiment or angling catch gives them.")]
        topic.gaps.append(explained(t("Returns and status in {year}", year=river.year), *reasons))
        topic.summary += reasons
        topic.result(returned, citing(_last_assessed(river), shown))
        topic.summary.append(_last_assessed(river))
    else:
        topic.result(citing(returned, shown), *_adoption(river), returns_changes(river))
        deposited = [eggs_sentence(t, now), zone_sentence(t, now)]
        topic.result(
            citing(_spawners(river), topic.show(_account(river))), *deposited, _last_year(river)
        )
        topic.summary += [returns_changes(river), *deposited, _last_year(river)]
        if now["zone"] is None:
            reasons = notes_of(t, [now], omit=["returns_adopted", "location_taken_as_above"])
            topic.gaps.append(
                explained(t("Stock status zone in {year}", year=river.year), *reasons)
            )
        elif notes := notes_of(t, [now], omit=["returns_adopted"]):
            topic.cautions.append(explained(t("Assessment of {year}", year=river.year), *notes))
    topic.result(_record(river))
    if blank := [
        row for row in river.rows("assessment") if not row["method"] and row["year"] < river.year
    ]:
        topic.gaps += notes_by_year(t, blank)
    if having(river.assessed, "eggs"):
        topic.cautions.append(
            explained(
                t("Egg deposition"),
                t(
                    "It is a potential figure: it makes no allowance for unreported removals, "
                    "natural deaths before spawning or eggs that are resorbed."
                ),
            )
        )
    return topic


def returns_sentence(river: River) -> str:
    t, now = river.t, river.now
    if now["method"] is None:
        return t("Returns in {year} could not be estimated.", year=river.year)
    returned = fish(
        t, now["returns_small"], now["returns_large"], now["returns_unsized"]
    ) or t.number(0)
    returned = at_least(t, returned, counted_in_part(now))
    raised = now["method"] == "count" and now["count_quality"] == "adjusted"
    return t(_RETURNS["raised" if raised else now["method"]], year=river.year, fish=returned)


def returns_changes(river: River) -> str:
    """Of all salmon or, where the large are not known, of the small."""
    t = river.t
    for measure, wording in (
        ("total", message("Total returns were {changes}.")),
        ("small", message("Returns of small salmon were {changes}.")),
    ):
        if changes := changes_since(
            t, river.this_year("return_changes", measure=measure), long_term=False
        ):
            return t(wording, changes=t.series(changes))
    return ""


def _adoption(river: River) -> list[str]:
    t, now = river.t, river.now
    if now["method"] != "adopted":
        return []
    found = []
    if now["adopted_reason"]:
        found.append(t("Their basis is given as “{reason}”.", reason=t.name(now["adopted_reason"])))
    if computed := fish(t, now["computed_small"], now["computed_large"]):
        partial = now["computed_method"] == "count" and now["count_quality"] == "partial"
        found.append(t(_COMPUTED[now["computed_method"]], fish=at_least(t, computed, partial)))
    return found


def _spawners(river: River) -> str:
    t, now = river.t, river.now
    if spawners := fish(t, now["spawners_small"], now["spawners_large"]):
        spawners = at_least(t, spawners, now["returns_lower_bound"])
        return t("The spawning escapement was {fish}.", fish=spawners)
    return t("The spawning escapement could not be estimated for either size class.")


def _last_year(river: River) -> str:
    t, before = river.t, river.facts.row("assessment", river=river.code, year=river.year - 1)
    if before["percent_of_limit"] is None:
        return ""
    percent = percent_of_limit(t, before)
    return t(
        "In {year}, egg deposition was {percent} of the limit.",
        year=before["year"],
        percent=percent,
    )


def _last_assessed(river: River) -> str:
    t, earlier = river.t, having(river.assessed, "percent_of_limit")
    if not earlier:
        return t("Earlier years have returns but no status.") if river.assessed else ""
    return t(
        "The last year assessed was {year}, at {percent} of the limit.",
        year=earlier[-1]["year"],
        percent=percent_of_limit(t, earlier[-1]),
    )


def _record(river: River) -> str:
    """How often the limit was met, among the years in which that is known."""
    t = river.t
    known = [row for row in river.assessed if row["zone"] or row["zone_at_least"]]
    met = [row["year"] for row in known if row["zone"] != "critical"]
    if len(known) < 2:
        return ""
    values = {"n": len(known), "years": period_of(known)}
    if not met:
        return t(
            "The limit was not met in any of the {n} years for which this is known ({years}).",
            **values,
        )
    if len(met) == len(known):
        return t(
            "The limit was met in each of the {n} years for which this is known ({years}).",
            **values,
        )
    if len(met) == 1:
        return t(
            "Of the {n} years for which this is known ({years}), the limit was met only in {last}.",
            last=met[0],
            **values,
        )
    return t(
        "The limit was met in {met} of the {n} years for which this is known ({years}), most "
        "recently in {last}.",
        met=len(met),
        last=met[-1],
        **values,
    )


def history_table(river: River, seasons: list[Row]) -> Table:
    t = river.t
    sizes = (t("Small"), t("Large"))
    columns = [
        Column(t("Year"), "year"),
        Column(t("Method"), "text"),
        *(Column(size, group=t("Returns"), optional=True) for size in sizes),
        Column(t("Unsized"), group=t("Returns"), optional=True),
        *(Column(size, group=t("Spawners"), optional=True) for size in sizes),
        *(
            Column(size, digits=3, group=t("Eggs (millions)"), optional=True)
            for size in (*sizes, t("Total"))
        ),
        Column(t("% of limit")),
        Column(t("Zone"), "text"),
    ]

    def cells(row: Row) -> list[Value]:
        partial = row["returns_lower_bound"]
        return [
            row["year"],
            t(METHODS[row["method"]]),
            *(bounded(t, row[f"returns_{size}"], partial) for size in _SIZES),
            bounded(t, row["returns_unsized"] or None, counted_in_part(row)),
            *(bounded(t, row[f"spawners_{size}"], partial) for size in _SIZES),
            *(scaled(row[f"eggs_{size}"], 1 / MILLION) for size in _SIZES),
            bounded(t, scaled(row["eggs"], 1 / MILLION), row["lower_bound"], 3),
            percent_cell(t, row),
            zone_cell(t, row),
        ]

    caption = t(
        "Returns, spawners, egg deposition and stock status, {years}.",
        years=period_of(seasons),
    )
    notes = notes_by_year(t, seasons, omit=_SHOWN_BY_THE_TABLE)
    notes = [*lower_bound_note(t, seasons), *filter(None, [limits_note(t, seasons)]), *notes]
    return Table(
        "assessment",
        caption,
        columns,
        [cells(row) for row in seasons],
        notes=notes,
        style="together" if len(seasons) <= _YEARS_ON_ONE_PAGE else "",
    )


def _account(river: River) -> Table | None:
    """The year's arithmetic from returns to eggs."""
    t, now = river.t, river.now
    if not having([now], "spawners_small", "spawners_large"):
        return None
    steps = {
        "returns": t("Returns"),
        "retained": t("Less salmon kept by anglers"),
        "release_deaths": t("Less deaths after release"),
        "other_removals": t("Less other removals"),
        "spawners": t("Spawners"),
        "eggs_per_spawner": t("Eggs per spawner"),
        "eggs": t("Eggs"),
    }
    rows: list[list[Value]] = []
    for step, label in steps.items():
        total = step in ("returns", "spawners", "eggs")
        values = [now[f"{step}_{size}"] for size in _SIZES]
        if total or any(value is not None for value in values):
            bound = total and now["returns_lower_bound"]
            rows.append(
                [Cell(label, label, "strong" * total), *(bounded(t, v, bound) for v in values)]
            )
    columns = [Column(t("Step"), "text"), Column(t("Small salmon")), Column(t("Large salmon"))]
    caption = t("Calculation of spawners and eggs for {year}.", year=river.year)
    notes = []
    if now["returns_unsized"] or now["removals_unsized"]:
        notes.append(
            t(
                "Salmon of unknown size are in neither column (returns {returns}, removals "
                "{removals}), so the total of eggs may differ from the sum of the two.",
                returns=t.number(now["returns_unsized"]),
                removals=t.number(now["removals_unsized"]),
            )
        )
    return Table("calculation", caption, columns, rows, notes=notes)


def _figure(river: River) -> Figure | None:
    t, seasons = river.t, river.assessed
    if len(seasons) < 2:
        return None
    years = period_of(seasons)
    panels = [returns_panel(river, t("Returns"))]
    caption = t("Returns of salmon, {years}.", years=years)
    if having(seasons, "percent_of_limit"):
        panels.append(percent_panel(river, t("Egg deposition")))
        caption = t(
            "Returns of salmon, and egg deposition as a percentage of the conservation limit, "
            "{years}.",
            years=years,
        )
    alt = f"{caption} {returns_sentence(river)} {_record(river)}"
    return Figure("status", caption, alt, Chart(panels, plot_height=95))
