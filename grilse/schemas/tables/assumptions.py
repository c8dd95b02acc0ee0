"""Scientific choices. They are versioned data, never settings or constants in code."""

from dataclasses import replace

from grilse.schemas.declaration import Column, Table
from grilse.schemas.parameters import PARAMETERS as PARAMETER_NAMES
from grilse.schemas.tables.columns import FROM_YEAR, SCOPE, SOURCE, TO_YEAR

PARAMETERS = Table(
    "parameters",
    "Rates and assumptions, each with its source. A row gives a value, a range, or both.",
    (
        SCOPE,
        FROM_YEAR,
        TO_YEAR,
        Column(
            "parameter",
            "choice",
            "A name from the list of parameters",
            required=True,
            choices=tuple(PARAMETER_NAMES),
        ),
        Column("value", "number", "Best value"),
        Column("low", "number", "Low end of its range"),
        Column("high", "number", "High end of its range"),
        SOURCE,
    ),
    key=("scope", "parameter", "from_year", "to_year"),
)

PERIODS = Table(
    "periods",
    "Named runs of years that a season is compared with.",
    (
        SCOPE,
        Column("name", "text", "The label that reports print, such as `1984-89`", required=True),
        replace(FROM_YEAR, description="First season", required=True),
        replace(TO_YEAR, description="Last season", required=True),
        Column("exclude_years", "text", "Years left out, separated by spaces or semicolons"),
        Column(
            "applies_to",
            "choice",
            "Means of counts, means of angling, or the years that calibrate catchability",
            choices=("counts", "angling", "catchability"),
            default="counts",
        ),
    ),
    key=("scope", "name", "applies_to"),
)
