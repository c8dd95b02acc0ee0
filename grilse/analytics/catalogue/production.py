"""Result tables: production."""

from grilse.analytics.result_table import ResultTable

TABLES: tuple[ResultTable, ...] = ()
NOTES: dict[str, str] = {}
