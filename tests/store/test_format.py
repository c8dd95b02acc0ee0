"""The store's format version, its migrations and its locks."""

import subprocess
import sys
import threading

import duckdb
import pytest

from grilse.errors import GrilseError
from grilse.store import database, migrations
from grilse.store.database import Database


def path_of(bench):
    return bench.root / "store" / "grilse.duckdb"


def execute(bench, sql):
    with duckdb.connect(path_of(bench)) as connection:
        return connection.execute(sql).fetchall()


@pytest.mark.parametrize("command", [("ingest",), ("export", "rivers"), ("findings",)])
def test_a_store_from_a_newer_version_is_refused_untouched(bench, command):
    execute(bench, "UPDATE meta SET value = '99' WHERE name = 'format_version'")
    bench.save("more.csv", "river,name\ngamma,Gamma\n")
    before = path_of(bench).read_bytes()
    ran = bench.run(*command)
    assert (ran.code, path_of(bench).read_bytes() == before) == (1, True)
    assert "Install a newer Grilse" in ran.err


def test_an_older_store_is_copied_and_then_migrated(bench, monkeypatch):
    monkeypatch.setattr(migrations, "FORMAT_VERSION", migrations.FORMAT_VERSION + 1)
    step = {migrations.FORMAT_VERSION - 1: lambda c: c.execute("CREATE TABLE added (n INTEGER)")}
    monkeypatch.setattr(migrations, "MIGRATIONS", step)
    assert bench.rows("rivers", "river") == [("alpha",), ("beta",)]
    assert execute(bench, "SELECT count(*) FROM added") == [(0,)]
    assert len(list((bench.root / "store").glob("grilse.format-*.duckdb"))) == 1


def test_a_failed_migration_leaves_the_store_as_it_was(bench, monkeypatch):
    def half_done(connection):
        connection.execute("DELETE FROM loads")
        raise RuntimeError("interrupted")

    with monkeypatch.context() as patch:
        patch.setattr(migrations, "MIGRATIONS", {migrations.FORMAT_VERSION: half_done})
        patch.setattr(migrations, "FORMAT_VERSION", migrations.FORMAT_VERSION + 1)
        with pytest.raises(RuntimeError):
            bench.snapshot()
    assert bench.rows("rivers", "river") == [("alpha",), ("beta",)]


def test_a_newly_declared_column_is_added_to_an_existing_store(bench):
    execute(
        bench,
        "DROP VIEW daily_counts; ALTER TABLE received.daily_counts DROP COLUMN eel;"
        "UPDATE meta SET value = 'earlier' WHERE name = 'declarations'",
    )
    bench.load({"eels.csv": "site,date,small,eel\nalpha-fence,2000-07-01,1,7\n"})
    assert bench.rows("daily_counts", "eel") == [(7,)]


def test_a_damaged_store_gives_a_remedy(bench):
    path_of(bench).write_bytes(b"not a database" * 1000)
    ran = bench.run("export", "rivers")
    assert ran.code == 1
    assert "grilse doctor" in ran.err


def test_a_store_with_torn_blocks_is_named_as_damaged(bench):
    content = bytearray(path_of(bench).read_bytes())
    for block in range(3 * 4096, len(content), 256 * 1024):  # after DuckDB's three headers
        content[block + 5000] ^= 0xFF
    path_of(bench).write_bytes(content)
    ran = bench.run("export", "rivers")
    assert (ran.code, "is damaged" in ran.err, "grilse restore" in ran.err) == (1, True, True)


def test_a_lost_store_is_not_quietly_replaced_by_an_empty_one(bench):
    path_of(bench).unlink()
    ran = bench.run("export", "assessment")
    assert (ran.code, "grilse restore" in ran.err, path_of(bench).exists()) == (1, True, False)


def test_a_failed_transaction_writes_nothing(bench):
    with pytest.raises(RuntimeError), Database(bench.root / "store").writing() as connection:
        connection.execute("DELETE FROM loads")
        raise RuntimeError
    assert len(bench.rows("rivers", "river")) == 2


def test_a_reader_waits_for_a_writer(bench):
    seen = []
    reader = threading.Thread(
        target=lambda: seen.append(bench.snapshot().register.revisions[0].summary)
    )
    with Database(bench.root / "store").writing() as connection:
        reader.start()
        connection.execute("UPDATE revisions SET summary = 'written'")
        reader.join(0.2)
    reader.join()
    assert seen == ["written"]


def test_another_program_holding_the_store_is_named_as_the_cause(bench, monkeypatch):
    monkeypatch.setattr(database, "OUTSIDER_WAIT_S", 0.2)
    hold = "import duckdb, sys; c = duckdb.connect(sys.argv[1]); print(flush=True); input()"
    with subprocess.Popen(
        [sys.executable, "-c", hold, path_of(bench)], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as holder:
        holder.stdout.readline()
        with pytest.raises(GrilseError, match="Another program has"):
            bench.snapshot()
        holder.communicate(b"\n")
