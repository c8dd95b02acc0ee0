"""What every result table promises."""

import polars as pl
import pytest
from polars.testing import assert_frame_equal

from grilse.analytics.catalogue import NOTES, RESULT_TABLES, TOPICS
from grilse.analytics.results import Results
from tests.published.figure import published
from tests.tables import published_tables, tables

NOTHING = Results(tables())


@pytest.mark.parametrize("name", RESULT_TABLES)
def test_every_table_has_one_schema_with_or_without_data(name):
    empty, full = NOTHING[name], published()[name]
    assert empty.is_empty()
    assert empty.schema == full.schema
    assert pl.Null not in empty.dtypes
    assert all(full[c].is_finite().all() for c in full.columns if full[c].dtype.is_float())


def test_the_order_of_input_rows_changes_nothing():
    ordered = Results(published_tables())
    shuffled = Results(
        {
            name: rows.sample(fraction=1, shuffle=True, seed=1)
            for name, rows in published_tables().items()
        }
    )
    for name in RESULT_TABLES:
        assert_frame_equal(ordered[name], shuffled[name])


def test_no_table_or_flag_is_declared_twice():
    assert sum(len(topic.TABLES) for topic in TOPICS) == len(RESULT_TABLES)
    assert sum(len(topic.NOTES) for topic in TOPICS) == len(NOTES)
