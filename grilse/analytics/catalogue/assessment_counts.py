"""Result tables of counts, angling and sampling."""

from grilse.analytics.counts.seasons import season_counts
from grilse.analytics.flags import FLAG_COLUMNS
from grilse.analytics.result_table import ResultTable
from grilse.schemas.tables.counts import OTHER_SPECIES, SALMON

SEASON_COUNTS = ResultTable(
    "season_counts",
    "Each site's season totals as counted, and for the whole run where that can be said.",
    {
        "site": "The site's code",
        "year": "Season",
        "small": "Small salmon counted",
        "large": "Large salmon counted",
        "unsized": "Unsized salmon counted",
        "small_adjusted": "Small salmon in the whole run: the count if complete, blank if partial",
        "large_adjusted": "Large salmon in the whole run, likewise",
        "quality": "complete, adjusted (raised for missed days) or partial (a lower bound)",
        "river": "The site's river",
        "total": "All salmon counted",
        "total_adjusted": "All salmon in the whole run, likewise",
        "percent_large": "Large salmon as a percentage of the sized salmon in the whole run",
        "unsized_adjusted": "Unsized salmon in the whole run, likewise",
        **{
            f"{name}_{end}": f"{end.capitalize()} end of the 90% interval of raised {name} salmon"
            for name in SALMON
            for end in ("low", "high")
        },
        "basis": "daily or annual: which table gave the figures for the whole run",
        "first_day": "First day with a count",
        "last_day": "Last day with a count",
        "days_counted": "Days counted in full or estimated",
        "days_missed": "Days between the first and the last that were out, partial, blank or absent",
        "days_estimated": "Days whose count is an estimate",
        "missed_share": "Proportion of the run likely to have passed on days not counted",
        "timing_seasons": "The site's other complete seasons, which gave the run timing",
        "timing_last_year": "The latest of them, where the count was raised",
        **{name: f"{text}: fish counted" for name, text in OTHER_SPECIES.items()},
        **{f"{name}_adjusted": f"{text}: the whole run" for name, text in OTHER_SPECIES.items()},
        **FLAG_COLUMNS,
    },
    season_counts,
)

TABLES = (SEASON_COUNTS,)
