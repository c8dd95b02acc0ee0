"""Reading the record."""

import pytest
from polars.testing import assert_frame_equal

from grilse.errors import UsageError
from grilse.schemas.tables import TABLES
from tests.tables import published_tables


@pytest.mark.parametrize("name", TABLES)
def test_the_store_gives_back_the_published_files(published_bench, name):
    stored = published_bench.snapshot()[name]
    assert_frame_equal(stored, published_tables()[name], check_row_order=False)


@pytest.mark.parametrize("read_first", [False, True])
def test_a_rivers_part_has_its_own_rows_and_those_of_wider_scopes(published_bench, read_first):
    snapshot = published_bench.snapshot()
    if read_first:
        dict(snapshot)
    part = snapshot.for_rivers(["paradise"])
    assert part["rivers"]["river"].to_list() == ["paradise"]
    assert (part["daily_counts"].height, part["annual_counts"].height) == (157, 0)
    assert {"paradise", "Labrador"} <= set(part["parameters"]["scope"])
    assert "gander" not in part["parameters"]["scope"]
    assert part["biology"]["river"].to_list() == [None, "paradise", "paradise"]


def test_a_rivers_sources_are_the_files_that_bear_on_it(published_bench):
    files = {source.file for source in published_bench.snapshot().sources("gander")}
    assert {"annual_counts.csv", "angling.csv", "habitat.csv"} <= files
    assert not {"daily_counts.csv", "stock_recruit.csv", "mark_recapture.csv"} & files


def test_a_snapshot_does_not_move_when_the_record_does(bench):
    bench.load({"counts.csv": "site,date,small\nalpha-fence,2000-07-01,5\n"})
    snapshot = bench.snapshot()
    bench.load({"counts.csv": "site,date,small\nalpha-fence,2000-07-01,6\n"})
    assert snapshot["daily_counts"]["small"].to_list() == [5]


def test_a_revision_that_does_not_exist_is_bad_usage(bench):
    with pytest.raises(UsageError, match="The latest is 1"):
        bench.snapshot(7)
