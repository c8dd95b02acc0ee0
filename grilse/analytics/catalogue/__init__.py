"""Every result table, and the words for every flag."""

from grilse.analytics.catalogue import assessment, in_season, production
from grilse.analytics.result_table import ResultTable

RESULT_TABLES: dict[str, ResultTable] = {
    table.name: table for table in (*assessment.TABLES, *production.TABLES, *in_season.TABLES)
}
NOTES: dict[str, str] = {**assessment.NOTES, **production.NOTES, **in_season.NOTES}
