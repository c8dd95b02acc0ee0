"""Result tables: conservation limits, and the catchability and cohort eggs behind some of them."""

import polars as pl

from grilse.analytics.flags import FLAG_COLUMNS
from grilse.analytics.limits import catchability, cohort_eggs
from grilse.analytics.result_table import ResultTable, Source


def _reference_points(source: Source) -> pl.DataFrame:
    from grilse.analytics.limits.reference_points import reference_points

    return reference_points(source)


TABLES = (
    ResultTable(
        "catchability",
        "The share of a river's salmon caught by one rod day, from years with both a count and "
        "angling effort.",
        {
            "river": "River code",
            "n": "Calibration years",
            "from_year": "The first of them",
            "to_year": "The last of them",
            "sigma": "Standard deviation of ln q, with divisor n",
            "q": "Catchability, corrected for bias: exp(mean ln q + sigma² / 2)",
            "q_lower": "q exp(-1.96 sigma)",
            "q_upper": "q exp(1.96 sigma)",
            **FLAG_COLUMNS,
        },
        catchability.catchability,
    ),
    ResultTable(
        "catch_rate_abundance",
        "Salmon in the river as estimated from catch per rod day, where catchability is known.",
        {
            "river": "River code",
            "year": "Season",
            "catch": "Salmon of all sizes, kept or released",
            "effort_rod_days": "Effort",
            "catch_rate": "Catch per rod day",
            "counted": "Returns from a count, mark-recapture or adoption, for comparison",
            "calibration": "Whether the year is one of those that gave q",
            "abundance": "Catch rate / q",
            "lower": "Its lower 95% limit",
            "upper": "Its upper 95% limit",
            **FLAG_COLUMNS,
        },
        catchability.catch_rate_abundance,
    ),
    ResultTable(
        "cohort_eggs",
        "The eggs behind each year's smolts: those of the parent years, weighted by smolt age.",
        {
            "river": "River code",
            "year": "Year in which the smolts leave",
            "eggs": "Cohort eggs",
            "eggs_lower": "With catch rates read at the upper limit of catchability",
            "eggs_upper": "With catch rates read at its lower limit",
            "missing_share": "Share of the cohort whose parent year has no figure",
            "smolts": "Smolts counted at a site that covers the river",
            "egg_to_smolt_survival": "Smolts / cohort eggs",
            **FLAG_COLUMNS,
        },
        cohort_eggs.cohort_eggs,
    ),
    ResultTable(
        "reference_points",
        "Candidate conservation limits side by side. Every river with habitat has the rate in "
        "force and the standard rate. A place with a series or parameter of its own, and every "
        "region, has each method, blank with the missing input where it cannot be applied.",
        {
            "scope": "River code, area or region",
            "level": "river, area or region",
            "method": "in_force, standard, symons, high_recruitment, hockey_stick, "
            "hockey_stick_supplied, freshwater_production, half_r_max, unfished_equilibrium_20, "
            "fished_equilibrium_50; and, for reference and not as limits, fished_equilibrium and "
            "unfished_equilibrium",
            "eggs_per_unit": "Eggs per 100 m² of stream habitat",
            "lower": "Its lower limit",
            "upper": "Its upper limit",
            "interval": "What the limits are: profile (95%, from the fit), catchability (95%, "
            "from q alone), percentiles (2.5 and 97.5) or range (as supplied)",
            "fit_lower": "Lower 95% profile limit of a fitted curve, whatever `interval` is",
            "fit_upper": "Its upper limit; blank if the data set none",
            "fluvial_units": "Stream habitat of the latest survey, in 100 m²",
            "eggs": "Eggs per unit x stream habitat",
            "spawners": "For a method that starts from spawners, their number",
            "eggs_per_spawner": "The figure that turned spawners into eggs",
            **FLAG_COLUMNS,
        },
        _reference_points,
    ),
)

NOTES = {
    "catchability_all_years": "No period is set for catchability, so every year with a count, "
    "catch and effort calibrates it.",
    "catchability_too_few_years": "Catchability needs three years with a complete count, a catch "
    "and its effort.",
    "catch_rate_missing": "The year has no catch with effort.",
    "catch_rate_filled": "The year has no catch rate, and takes the mean of the five before.",
    "catch_rate_beyond_calibration": "The catch rate is far above any in the calibration years, so "
    "this estimate is not used further.",
    "cohort_from_catch_rates": "Some eggs are estimated from angling catches, not counts.",
    "cohort_year_missing": "A minor parent year has no figure and is counted as no eggs, so the "
    "cohort's eggs are a little low.",
    "cohort_eggs_unknown": "Too many of the parent years have no figure for eggs.",
    "limit_needs_habitat": "No stream habitat is recorded in `habitat` or as the parameter "
    "`surveyed_fluvial_units`.",
    "limit_needs_fecundity": "Spawners cannot be turned into eggs: give the parameter "
    "`eggs_per_spawner`, or `prop_small` with `biology`.",
    "limit_needs_symons_rate": "Symons' default is for smolts of mean age 4 and over: give "
    "`smolt_ages` that show this, or the parameter `symons_eggs_per_unit`.",
    "limit_needs_recruits": "There is no unbroken series of recruits over the period of high "
    "recruitment.",
    "limit_needs_stock_recruit": "No series in `stock_recruit` has this place's name, and none can "
    "be reconstructed.",
    "limit_break_not_identified": "The break is not identified by the data: see its profile. An "
    "analyst may supply one as the parameter `hockey_stick_break`.",
    "limit_break_supplied": "The break was supplied by an analyst, not fitted.",
    "limit_needs_smolt_series": "It needs four years of smolt counts with their cohort eggs.",
    "limit_curve_on_bound": "The egg-to-smolt curve is not identified: its optimum is on a bound.",
    "limit_few_points": "It rests on only four or five points, which do not identify the curve.",
    "limit_curve_not_identified": "The data do not identify the egg-to-smolt curve, so the value "
    "is only indicative.",
    "limit_catchability_interval": "The limits reflect catchability alone, not the uncertainty of "
    "the curve.",
    "limit_needs_marine_survival": "It needs the parameter `marine_survival_to_river` for the "
    "fished stock, or `marine_survival_prefishery` for the unfished.",
    "limit_no_equilibrium": "At this marine survival the stock cannot replace itself.",
    "limit_needs_smolt_production": "It needs the parameters `potential_smolts` and "
    "`egg_to_smolt_survival`.",
    "limit_best_years": "No period of high recruitment is set, so the best on record is taken.",
    "limit_small_salmon_only": "It counts small salmon only.",
    "limit_spawners_as_fish": "The supplied series is taken to be in numbers of fish.",
    "limit_biology_from_rivers": "Fecundity is that of the rivers in it that have biology.",
    "limit_lakes_not_counted": "The eggs are all set against stream habitat, though there are "
    "lakes too.",
    "limit_lakes_extra": "Lake habitat has a rate of its own, which comes on top of this.",
    "rivers_without_habitat": "Rivers with no habitat survey are left out.",
}
