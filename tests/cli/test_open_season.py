"""A season that is still being counted must not pass for a whole one."""

from datetime import date

import pytest

from grilse.workspace import Workspace
from tests.workspaces import steady_june


@pytest.fixture
def on(bench, monkeypatch):
    bench.load(steady_june(2001))
    return lambda day: monkeypatch.setattr(Workspace, "today", lambda _: day)


def test_export_cautions_while_counts_are_recent_and_its_figures_ignore_the_clock(bench, on):
    on(date(2001, 7, 1))
    during = bench.run("export", "assessment")
    assert "counts run to 2001-06-30" in during.err
    assert "--date 2001-07-01" in during.err
    on(date(2001, 7, 8))
    after = bench.run("export", "assessment")
    assert (after.err, after.out) == ("", during.out)


def test_with_the_date_there_is_no_zone_and_no_caution(bench, on):
    on(date(2001, 7, 1))
    ran = bench.run("export", "assessment", "--date", "2001-07-01")
    assert ([row["zone"] for row in ran.rows], ran.err) == ([""], "")


def test_a_document_on_the_current_season_comes_with_the_caution(bench, on, tmp_path):
    on(date(2001, 7, 1))
    ran = bench.run("report", "river", "--river", "alpha", "-o", tmp_path / "alpha.html")
    assert (ran.code, "grilse report status" in ran.err) == (0, True)
