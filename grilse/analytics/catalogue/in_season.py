"""Result tables: in-season."""

from grilse.analytics.result_table import ResultTable

TABLES: tuple[ResultTable, ...] = ()
NOTES: dict[str, str] = {}
