"""Result tables of the yearly assessment, gathered with those of counts, tagging and risk."""

import polars as pl

from grilse.analytics.assessment import assessment
from grilse.analytics.catalogue import (
    assessment_counts,
    assessment_notes,
    assessment_sampling,
    assessment_uncertainty,
)
from grilse.analytics.flags import FLAG_COLUMNS
from grilse.analytics.requirements import requirements
from grilse.analytics.result_table import ResultTable, Source
from grilse.analytics.returns import river_seasons
from grilse.analytics.spawner_biology import biology_for

_SEASON = {"river": "The river's code", "year": "Season"}


def _by_size(name: str, meaning: str) -> dict[str, str]:
    return {f"{name}_{size}": meaning.format(size) for size in ("small", "large")}


def _spawner_biology(source: Source) -> pl.DataFrame:
    return biology_for(river_seasons(source), source)


REQUIREMENTS = ResultTable(
    "requirements",
    "The conservation limit of each habitat row, in eggs, smolts and spawners.",
    {
        "river": "The river's code",
        "from_year": "First season in force; blank: always",
        "limit_eggs": "Limit reference point (eggs)",
        "upper_eggs": "Upper reference point (eggs)",
        "smolt_capacity": "Smolts that the habitat can produce",
        "spawners_required": "Small salmon whose eggs would meet the limit",
        "to_year": "Last season in force; blank: no end",
        "fluvial_eggs": "The part of the limit for stream habitat (eggs)",
        "lacustrine_eggs": "The part of the limit for lake habitat (eggs)",
        "eggs_per_spawner": "Eggs per small spawner, by the first biology in force with this row",
        "biology_source": "Source of that biology",
        "source": "Source of the habitat",
        **FLAG_COLUMNS,
    },
    requirements,
)

SPAWNER_BIOLOGY = ResultTable(
    "spawner_biology",
    "The biology used for each river, year and size class, and where each part came from.",
    {
        **_SEASON,
        "size": "small or large",
        "eggs_per_spawner": "Eggs per spawner of either sex",
        "prop_female": "Proportion female",
        "sample_size": "Fish sexed",
        "mean_weight_kg": "Mean whole weight of females (kg)",
        "sd_weight_kg": "Its standard deviation (kg)",
        "mean_length_cm": "Mean fork length of females (cm)",
        "sd_length_cm": "Its standard deviation (cm)",
        "size_sample": "Fish behind the mean size in use; for a `biology` row, the fish sexed",
        "fecundity": "Eggs per kilogram, per centimetre or per female",
        "fecundity_form": "eggs_per_kg, eggs_per_cm or eggs_per_female",
        "sex_from": "Origin of the proportion female: river (its `biology` row), samples (the "
        "season's), pooled_samples (all seasons'), area (its default row) or few_samples",
        "size_from": "Origin of the mean size in use, likewise; blank for eggs per female",
        "fecundity_from": "Origin of the fecundity, likewise, or other_year (the nearest row)",
        "from_year": "First season of the `biology` row that gave the fecundity",
        "to_year": "Last season of that row",
        "source": "Sources of the `biology` rows used",
        **FLAG_COLUMNS,
    },
    _spawner_biology,
)

ASSESSMENT = ResultTable(
    "assessment",
    "Returns, spawners, eggs and status for each river and year with a record of adult salmon.",
    {
        **_SEASON,
        "method": "Where the returns come from: adopted, count, mark_recapture or angling",
        **_by_size("returns", "Returns of {} salmon"),
        **_by_size("spawners", "Returns of {} salmon less their removals"),
        **_by_size("eggs", "Eggs from {} salmon"),
        "eggs": "Eggs from all spawners; with unsized fish, the fewest that they allow",
        "limit_eggs": "Limit reference point in force (eggs)",
        "percent_of_limit": "Eggs as a percentage of the limit",
        "zone": "critical (below the limit), cautious, or healthy (at the upper reference point "
        "or above); blank when it is in doubt",
        "lower_bound": "Whether `eggs` and `percent_of_limit` are only a least value",
        "returns_lower_bound": "Whether the returns and spawners of each size are only that too",
        "zone_at_least": "cautious or healthy, where the least value already reaches that zone",
        "upper_eggs": "Upper reference point in force (eggs)",
        "habitat_from_year": "`from_year` of the habitat row in force",
        "returns": "Returns of all salmon known, unsized ones included",
        "total_lower_bound": "Whether `returns` is only a least value, as when one size is unknown",
        "returns_unsized": "Returns of unknown size, in neither size's figure",
        "computed_method": "The method of the computed returns, whether or not some were adopted",
        **_by_size("computed", "Computed returns of {} salmon"),
        **_by_size("adopted", "Adopted returns of {} salmon"),
        "adopted_reason": "Who adopted them, and on what basis",
        "site": "The whole-river site with the best count",
        "count_quality": "That count's quality: complete, adjusted or partial",
        "timing_last_year": "The latest season whose run timing raised that count",
        "estimator": "The preferred mark-recapture estimator, where there was an experiment",
        **_by_size("removals", "All removals of {} salmon: the next three added"),
        **_by_size("retained", "Angled {} salmon kept"),
        **_by_size("release_deaths", "Released {} salmon taken to have died"),
        **_by_size("other_removals", "Other removals of {} salmon"),
        **_by_size("below", "Of all removals of {} salmon, those below the counting site"),
        "removals_unsized": "Unsized removals, and angled fish of unknown size and fate",
        "release_mortality": "Proportion of released salmon taken to die",
        **_by_size("exploitation", "Angling exploitation rate given for {} salmon"),
        **_by_size("eggs_per_spawner", "Eggs per {} spawner; see `spawner_biology`"),
        **FLAG_COLUMNS,
    },
    assessment,
)

TABLES: tuple[ResultTable, ...] = (
    REQUIREMENTS,
    SPAWNER_BIOLOGY,
    ASSESSMENT,
    *assessment_counts.TABLES,
    *assessment_sampling.TABLES,
    *assessment_uncertainty.TABLES,
)
NOTES: dict[str, str] = assessment_notes.NOTES
