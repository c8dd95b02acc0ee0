"""Result tables: trends, stock-recruit, conservation limits and pre-fishery abundance."""

from grilse.analytics.catalogue import (
    production_limits,
    production_prefishery,
    production_stock_recruit,
    production_trends,
)
from grilse.analytics.result_table import ResultTable

TABLES: tuple[ResultTable, ...] = (
    *production_trends.TABLES,
    *production_stock_recruit.TABLES,
    *production_limits.TABLES,
    *production_prefishery.TABLES,
)
NOTES: dict[str, str] = {
    **production_trends.NOTES,
    **production_stock_recruit.NOTES,
    **production_limits.NOTES,
    **production_prefishery.NOTES,
}
