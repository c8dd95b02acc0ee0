"""Result tables of mark-recapture and risk."""

import polars as pl

from grilse.analytics.flags import FLAG_COLUMNS
from grilse.analytics.result_table import ResultTable, Source

_SEASON = {"river": "The river's code", "year": "Season"}


def _estimates(source: Source) -> pl.DataFrame:
    from grilse.analytics.tagging.experiments import estimates

    return estimates(source)


ESTIMATES = ResultTable(
    "mark_recapture_estimates",
    "Fish present at marking, by each estimator. Large salmon are estimated by ratio to small.",
    {
        **_SEASON,
        "size": "small, large or smolt",
        "estimator": "petersen, chapman, bayes or darroch",
        "estimate": "Fish; for bayes, the posterior median (its mode is Petersen's estimate)",
        "se": "Standard error; for bayes, the posterior standard deviation",
        "lower": "Low end of the 95% interval",
        "upper": "High end of the 95% interval",
        "preferred": "The one an assessment uses: chapman, or darroch where pooling is rejected",
        "marked": "Fish marked and released",
        "tag_retention": "Proportion of tags still on at recapture",
        "marks_available": "Marked fish that kept their tags (M)",
        "examined": "Fish examined for marks (C)",
        "recaptured": "Marks recaptured (R)",
        "caught": "Fish of this size in all gear: marked, died and examined",
        "large_per_small": "Large salmon caught per small one, where large are by ratio",
        "mixing_p": "P-value that marks of every release stratum are as likely to be recovered",
        "proportions_p": "P-value that every recovery stratum has the same share of marks",
        **FLAG_COLUMNS,
    },
    _estimates,
)

TABLES = (ESTIMATES,)
