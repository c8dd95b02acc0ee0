"""A few of the trials of `benchmarks/kills.py`, which fails on anything lost or half-published."""

import pytest

from benchmarks.kills import check_whole, trials


def test_kills_in_ingest_and_reporting_lose_nothing(tmp_path):
    jobs = ["ingest", "ingest", "nightly"]
    assert [job for job, _ in trials(tmp_path, jobs, seed=3)] == jobs

    pdf = tmp_path / "trial" / "reports" / "nightly" / "latest" / "status-en.pdf"
    pdf.write_bytes(pdf.read_bytes()[:1000])
    with pytest.raises(AssertionError, match="status-en"):  # the check can fail
        check_whole(tmp_path / "trial")
