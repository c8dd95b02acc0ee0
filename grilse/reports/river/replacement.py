"""Whether the spawners replace their parents."""

from grilse.reports.charts.marks import INK, RUST, Axis, Chart, Line, Mark, Panel, Points
from grilse.reports.model import Figure
from grilse.reports.paper.facts import Row, column, flags_of, having
from grilse.reports.paper.river import River
from grilse.reports.paper.topic import Topic, citing
from grilse.reports.paper.wording import explained


def describe_replacement(river: River, topic: Topic) -> None:
    t, rows = river.t, having(river.rows("replacement"), "replaced")
    if not rows:
        reason = t("They need spawners in each parent year of at least one year’s returns.")
        missing = any("smolt_ages_missing" in flags_of(row) for row in river.rows("productivity"))
        reasons = t.notes("smolt_ages_missing") if missing else [reason]
        topic.gaps.append(explained(t("Recruits per spawner and replacement"), *reasons))
        return
    recent = [row for row in rows if row["year"] > rows[-1]["year"] - 10]
    above, below = (
        [row["year"] for row in recent if row["replaced"] == side] for side in (True, False)
    )
    said = t(
        "Since {first}, small spawners replaced their parents in {above}, but not in {below}.",
        first=recent[0]["year"],
        above=t.years(above),
        below=t.years(below),
    )
    if not below:
        said = t("Small spawners replaced their parents in {years}.", years=t.years(above))
    elif not above:
        said = t("Small spawners did not replace their parents in {years}.", years=t.years(below))
    topic.result(citing(said, topic.show(_replacement_figure(river, rows, said))))


def _replacement_figure(river: River, rows: list[Row], alt: str) -> Figure:
    t = river.t
    most = max(*column(rows, "parents_small"), *column(rows, "spawners_small"))
    marks: list[Mark] = [Line([0, most], [0, most], t("Replacement"), INK, width=0.8)]
    if required := river.requirement["spawners_required"]:
        marks.append(Line([0, most], [required] * 2, t("Requirement"), RUST, "dashed", 1.1))
    names = [str(row["year"]) if row in rows[-16:] else "" for row in rows]
    marks.append(Points(column(rows, "parents_small"), column(rows, "spawners_small"), names=names))
    caption = t(
        "Small spawners against their parents, labelled by year of spawning. Above the diagonal, "
        "the stock replaced itself."
    )
    chart = Chart(
        [Panel(Axis(t("Parents")), Axis(t("Spawners")), marks)], width=340, plot_height=150
    )
    return Figure("replacement", caption, f"{caption} {alt}", chart)
