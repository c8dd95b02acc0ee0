"""A few of the trials of `benchmarks/kills.py`, which fails on anything lost or half-published."""

from benchmarks.kills import trials


def test_kills_in_ingest_and_reporting_lose_nothing(tmp_path):
    jobs = ["ingest", "ingest", "nightly"]
    assert [job for job, _ in trials(tmp_path, jobs, seed=3)] == jobs
