"""Long series that come from outside the monitored rivers."""

from grilse.schemas.declaration import Column, Table
from grilse.schemas.tables.columns import REGION, YEAR, estimated_fish

REGIONAL_SPAWNERS = Table(
    "regional_spawners",
    "Spawners in a whole region.",
    (
        REGION,
        YEAR,
        estimated_fish("small", "Small spawners"),
        estimated_fish("large", "Large spawners"),
    ),
    key=("region", "year"),
)

STOCK_RECRUIT = Table(
    "stock_recruit",
    "Pairs of spawners and their recruits, already aligned, in any unit.",
    (
        Column("stock", "text", "Name of the series; any name will do", required=True),
        YEAR,
        Column("spawners", "number", "Parent stock", minimum=0),
        Column("recruits", "number", "Their offspring", minimum=0),
    ),
    key=("stock", "year"),
)

PREFISHERY_ABUNDANCE = Table(
    "prefishery_abundance",
    "Salmon at sea before any fishery: the whole stock complex, and one region's part of it.",
    (
        REGION,
        YEAR,
        Column(
            "component",
            "choice",
            "One-sea-winter salmon that will return this year, or stay at sea",
            required=True,
            choices=("maturing", "non_maturing"),
        ),
        estimated_fish("total_min", "Low estimate for the complex, the region included"),
        estimated_fish("total_max", "High estimate for the complex"),
        estimated_fish("region_min", "Low estimate for the region"),
        estimated_fish("region_max", "High estimate for the region"),
    ),
    key=("region", "year", "component"),
)

SERIES_TABLES = (REGIONAL_SPAWNERS, STOCK_RECRUIT, PREFISHERY_ABUNDANCE)
