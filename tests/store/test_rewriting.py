"""No kill or failed write can harm the store, since the file in use is only ever replaced."""

import os
import subprocess
import sys

import pytest

from grilse.store import migrations
from grilse.store.database import Database

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX limits, links and permissions")

WRITER = """
import os, pathlib, sys
from grilse.errors import GrilseError
from grilse.store.database import Database
database = Database(pathlib.Path(sys.argv[1]))
"""
KILLED = """
with database.writing() as connection:
    connection.execute("DELETE FROM loads; COMMIT")
    os._exit(9)
"""
# The log of these 0.8 MB fits under the limit, so the commit succeeds. The checkpoint does not.
NO_ROOM_TO_GROW = """
import resource
resource.setrlimit(resource.RLIMIT_FSIZE, (database.path.stat().st_size,) * 2)
try:
    with database.writing() as connection:
        for n in range(40):
            connection.execute(f"CREATE TABLE t{n} AS SELECT random() FROM range(2500)")
except GrilseError as error:
    sys.exit(str(error))
"""
OUTSIDER = """
import duckdb
connection = duckdb.connect(database.path)
connection.execute("UPDATE revisions SET summary = 'logged'")
os._exit(9)
"""


def database_of(bench):
    return Database(bench.root / "store")


def in_another_process(bench, program):
    command = [sys.executable, "-c", WRITER + program, bench.root / "store"]
    return subprocess.run(command, capture_output=True, text=True)


def drafts(bench):
    return list((bench.root / "store").glob(".*"))


def add_a_river(bench, _=None):
    bench.load({"more.csv": "river,name\ngamma,Gamma\n"})


def migrate(bench, monkeypatch):
    step = {migrations.FORMAT_VERSION: lambda c: c.execute("CREATE TABLE added (n INTEGER)")}
    monkeypatch.setattr(migrations, "MIGRATIONS", step)
    monkeypatch.setattr(migrations, "FORMAT_VERSION", migrations.FORMAT_VERSION + 1)
    bench.snapshot()


@pytest.mark.parametrize("change", [add_a_river, migrate])
def test_no_byte_of_the_file_in_use_is_overwritten(bench, monkeypatch, tmp_path, change):
    path, same_file = database_of(bench).path, tmp_path / "same-file"
    os.link(path, same_file)
    before = path.read_bytes()
    change(bench, monkeypatch)
    assert (same_file.read_bytes() == before, path.read_bytes() == before) == (True, False)


def test_the_copy_that_a_kill_leaves_counts_for_nothing_and_is_cleared(bench):
    assert in_another_process(bench, KILLED).returncode == 9
    assert drafts(bench)
    add_a_river(bench)
    assert bench.rows("rivers", "river") == [("alpha",), ("beta",), ("gamma",)]
    assert drafts(bench) == []


@posix
def test_a_disk_that_fills_after_the_commit_is_an_error_and_changes_nothing(bench):
    before = database_of(bench).path.read_bytes()
    ran = in_another_process(bench, NO_ROOM_TO_GROW)
    assert (ran.returncode, "Check that the disk has space" in ran.stderr) == (1, True)
    assert (database_of(bench).path.read_bytes() == before, drafts(bench)) == (True, [])


def test_a_log_that_another_program_left_is_kept_in_the_next_change(bench):
    in_another_process(bench, OUTSIDER)
    log = bench.root / "store" / "grilse.duckdb.wal"
    assert log.exists()
    add_a_river(bench)
    summaries = [revision.summary for revision in bench.snapshot().register.revisions]
    assert (summaries, log.exists()) == (["logged", "Loaded more.csv"], False)


@posix
def test_a_linked_store_keeps_its_place_and_its_permissions(bench, tmp_path):
    path = database_of(bench).path
    elsewhere = path.rename(tmp_path / "elsewhere.duckdb")
    elsewhere.chmod(0o660)
    path.symlink_to(elsewhere)
    add_a_river(bench)
    assert (path.is_symlink(), elsewhere.stat().st_mode & 0o777) == (True, 0o660)
    assert len(bench.rows("rivers", "river")) == 3
