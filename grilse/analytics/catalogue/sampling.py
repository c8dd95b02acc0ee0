"""Result tables of the angling fishery and of sampled fish."""

from grilse.analytics.angling import angling_summary, exploitation_rates
from grilse.analytics.biology.summaries import biological_summaries, net_mark_incidence
from grilse.analytics.flags import FLAG_COLUMNS
from grilse.analytics.result_table import ResultTable

_SEASON = {"river": "The river's code", "year": "Season"}

ANGLING_SUMMARY = ResultTable(
    "angling_summary",
    "Each season's angling catch and effort. A figure that no row records is blank.",
    {
        **_SEASON,
        "effort_rod_days": "Effort (rod days)",
        "small_retained": "Small salmon kept",
        "small_released": "Small salmon released",
        "small_caught": "Small salmon kept or released",
        "large_retained": "Large salmon kept",
        "large_released": "Large salmon released",
        "large_caught": "Large salmon kept or released",
        "unsized_caught": "Salmon of unknown size and fate",
        "retained": "Small and large salmon kept",
        "released": "Small and large salmon released",
        "caught": "All salmon caught, unsized ones included",
        "catch_per_rod_day": "All salmon caught per rod day",
        **FLAG_COLUMNS,
    },
    angling_summary,
)

EXPLOITATION_RATES = ResultTable(
    "exploitation_rates",
    "The share of returns that anglers kept, where returns were not derived from the catch.",
    {
        **_SEASON,
        "size": "small or large",
        "retained": "Salmon kept by anglers",
        "returns": "Returns",
        "exploitation_rate": "Retained over returns (proportion)",
        "removal_rate": "All removals, release deaths included, over returns (proportion)",
        **FLAG_COLUMNS,
    },
    exploitation_rates,
)

BIOLOGICAL_SUMMARIES = ResultTable(
    "biological_summaries",
    "The fish in `fish_samples`, of both sexes, by size class, sea age and river age.",
    {
        "river": "The river's code",
        "year": "Season; blank: all seasons together",
        "grouping": "all, size, sea_age or river_age",
        "group": "all, a size class or an age; repeat spawners are the sea age `repeat`",
        "fish": "Fish sampled",
        "percent": "Those as a percentage of the fish whose group is known",
        "n_length": "Fish measured",
        "mean_length_cm": "Mean fork length (cm)",
        "sd_length_cm": "Its standard deviation (cm)",
        "n_weight": "Fish weighed",
        "mean_weight_kg": "Mean whole weight (kg)",
        "sd_weight_kg": "Its standard deviation (kg)",
        "n_sexed": "Fish sexed",
        "percent_female": "Females as a percentage of those",
        "mean_river_age": "Mean river age (years)",
        "percent_repeat": "Repeat spawners as a percentage of the fish whose scales were read",
    },
    biological_summaries,
)

NET_MARK_INCIDENCE = ResultTable(
    "net_mark_incidence",
    "Salmon with net marks, from `net_marks` or else from `fish_samples`.",
    {
        **_SEASON,
        "size": "small, large or all",
        "examined": "Salmon examined",
        "net_marked": "Salmon with net marks",
        "percent": "Percent with net marks",
        "lower": "Low end of its 95% Wilson interval",
        "upper": "High end of that interval",
        **FLAG_COLUMNS,
    },
    net_mark_incidence,
)

TABLES = (ANGLING_SUMMARY, EXPLOITATION_RATES, BIOLOGICAL_SUMMARIES, NET_MARK_INCIDENCE)

NOTES = {
    "no_effort": "No effort is recorded, so there is no catch per rod day.",
    "no_catch_recorded": "No catch is recorded.",
    "some_effort_missing": "Some catch has no effort, so catch per rod day is overstated.",
    "exploitation_needs_returns": "Returns are unknown, a lower bound, or less than the removals.",
    "too_few_examined": "The salmon examined are none, or fewer than those with marks.",
}
