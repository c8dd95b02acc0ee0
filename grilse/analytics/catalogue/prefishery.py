"""Result tables: pre-fishery abundance."""

import polars as pl

from grilse.analytics.flags import FLAG_COLUMNS
from grilse.analytics.prefishery.index_rivers import raised_angling
from grilse.analytics.result_table import ResultTable, Source


def _factors(source: Source) -> pl.DataFrame:
    from grilse.analytics.prefishery.raising_factors import raising_factors

    return raising_factors(source["prefishery_abundance"])


def _summary(source: Source) -> pl.DataFrame:
    from grilse.analytics.prefishery.raising_factors import summarise

    return summarise(source["prefishery_factors"])


def _predictions(source: Source) -> pl.DataFrame:
    from grilse.analytics.prefishery.raising_factors import predict

    years = source["prefishery_abundance"].join(
        source["prefishery_factors"], on=["region", "component", "year"], maintain_order="right"
    )
    return predict(years, source["prefishery_summary"])


_SERIES = {"region": "Region", "component": "maturing or non_maturing"}

TABLES = (
    ResultTable(
        "prefishery_factors",
        "The factor that raises the rest of a stock complex to its total with the region.",
        {
            **_SERIES,
            "year": "Year of the fishery on one-sea-winter salmon",
            "total_mid": "Mid-point for the complex",
            "region_mid": "Mid-point for the region",
            "others_mid": "The complex without the region",
            "percent_region": "The region as a percentage of the complex",
            "factor_min": "Total / (total - region), from the low estimates",
            "factor_mid": "From the mid-points",
            "factor_max": "From the high estimates",
            **FLAG_COLUMNS,
        },
        _factors,
    ),
    ResultTable(
        "prefishery_summary",
        "Raising factors over the years, and the regression of the region on the rest of the "
        "complex, all at mid-points.",
        {
            **_SERIES,
            "n": "Years",
            "from_year": "First year",
            "to_year": "Last year",
            "factor_mean": "Mean raising factor",
            "factor_sd": "Its standard deviation",
            "factor_low": "The lowest",
            "factor_high": "The highest",
            "slope": "Slope of the region on the rest",
            "intercept": "Intercept, in fish",
            "r_squared": "Share of variance explained",
            "p_value": "Two-sided t test of the slope",
            "spearman": "Spearman's rank correlation",
            "spearman_p_value": "Its two-sided test",
            **FLAG_COLUMNS,
        },
        _summary,
    ),
    ResultTable(
        "prefishery_predictions",
        "The region's recruits predicted from the rest of the complex, including years in which "
        "the region has no estimate.",
        {
            **_SERIES,
            "year": "Year",
            "others_mid": "The complex without the region",
            "observed": "The region's own mid-point, if it has one",
            "by_factor": "The region, by the mean raising factor",
            "by_regression": "The region, by regression",
            "total": "The complex, by the mean raising factor",
            "total_low": "In a year without the region: `others_min` x the lowest factor",
            "total_high": "In such a year: `others_max` x the highest factor",
            **FLAG_COLUMNS,
        },
        _predictions,
    ),
    ResultTable(
        "prefishery_angling",
        "Returns to a region's rivers, from the index rivers' angling catch raised by exploitation "
        "and by habitat.",
        {
            "region": "Region",
            "year": "Season; blank where the region has no index catch in any year",
            "size": "small or large",
            "index_rivers": "Number of index rivers",
            "rivers": "Number of surveyed rivers that they stand for, themselves included",
            "areas": "The fishing areas of those rivers",
            "index_units": "The index rivers' stream habitat in that year, in 100 m²",
            "fluvial_units": "That of all the rivers",
            "habitat_factor": "`fluvial_units` / `index_units`",
            "retained": "Salmon kept by anglers on the index rivers",
            "exploitation": "The region's angling exploitation rate",
            "exploitation_low": "Low end of its range",
            "exploitation_high": "High end of its range",
            "returns": "Retained / exploitation x habitat factor",
            "returns_low": "At the high exploitation rate",
            "returns_high": "At the low exploitation rate",
            **FLAG_COLUMNS,
        },
        raised_angling,
    ),
)

NOTES = {
    "prefishery_not_assessment": "This is not a stock assessment of the region; it serves only to "
    "complete the total for the stock complex.",
    "prefishery_year_incomplete": "The year lacks a low or high estimate for the region or the "
    "complex.",
    "prefishery_region_not_less": "The region's estimate is not less than that of the complex.",
    "prefishery_no_factors": "No year has estimates for both the region and the complex.",
    "prefishery_no_regression": "A regression needs three years that differ.",
    "prefishery_regression_negative": "The regression gives fewer than no fish.",
    "index_rivers_missing": "No rivers are named in `index_rivers`.",
    "index_habitat_missing": "An index river has no stream habitat in `habitat` for the year.",
    "index_catch_missing": "The retained catch is neither in `index_catch` nor in `angling` for "
    "every index river.",
    "index_exploitation_missing": "The region has no angling exploitation rate for the year in "
    "`parameters`.",
}
