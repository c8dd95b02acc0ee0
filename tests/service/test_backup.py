import hashlib
import json
import shutil
import zipfile

import duckdb
import pytest

from grilse.schemas.tables import TABLES
from tests.service.rig import ANNUAL, BAD_DAILY, configure, contents
from tests.workspaces import Bench, grilse


def test_a_backup_restores_to_identical_exports_and_history(published_bench, tmp_path):
    bench = published_bench.copy(tmp_path / "workspace")
    configure(bench, 'documents.logo = "brand/logo.png"')
    own = ["brand/logo.png", "text/river/gander/discussion.md", "reports/nightly/latest/a.pdf"]
    for name in own:
        (bench.root / name).parent.mkdir(parents=True)
        (bench.root / name).write_text(name, encoding="utf-8")
    bench.load({"équipe/beta.csv": BAD_DAILY})
    correction = ("annual_counts.csv", "--row", 2, "--column", "small", "--value", 7744)
    assert bench.run("correct", *correction, "--reason", "Recount").code == 0

    ran = bench.run("backup")
    assert grilse("restore", ran.out.strip(), tmp_path / "restored").code == 0
    restored = Bench(tmp_path / "restored")

    for folder in ("inbox", "store/files", "text", "brand", "reports"):
        assert contents(restored.root / folder) == contents(bench.root / folder) != {}
    assert restored.workspace.settings == bench.workspace.settings
    before, after = bench.snapshot(), restored.snapshot()
    assert all(after[name].equals(before[name]) for name in TABLES)
    for command in (
        ("export", "assessment"),
        ("export", "annual_counts"),
        ("export", "annual_counts", "--revision", 1),
        ("findings", "--json"),
        ("history",),
    ):
        assert restored.run(*command).out == bench.run(*command).out != ""
    assert restored.load().revision == bench.snapshot().revision


@pytest.fixture(scope="module")
def archive(_places, tmp_path_factory):
    folder = tmp_path_factory.mktemp("backup")
    assert _places.copy(folder / "workspace").run("backup", "-o", folder / "good.zip").code == 0
    return folder / "good.zip"


def repacked(archive, path, changes, *, vouched):
    with zipfile.ZipFile(archive) as zipped:
        members = {name: zipped.read(name) for name in zipped.namelist()}
    if vouched:
        manifest = json.loads(members["grilse-backup.json"])
        manifest["files"] |= {n: hashlib.sha256(c).hexdigest() for n, c in changes.items()}
        members["grilse-backup.json"] = json.dumps(manifest).encode()
    with zipfile.ZipFile(path, "w") as zipped:
        for name, content in (members | changes).items():
            if content is not None:
                zipped.writestr(name, content)
    return path


def refused(bad, tmp_path):
    ran = grilse("restore", bad, tmp_path / "restored")
    assert ran.code == 1
    assert [path.name for path in tmp_path.iterdir()] == [bad.name]
    return ran.err


@pytest.mark.parametrize(
    ("changes", "vouched", "reason"),
    [
        ({"inbox/rivers.csv": b"altered"}, False, "does not match its checksum"),
        ({"inbox/rivers.csv": None}, False, "lacks inbox/rivers.csv"),
        ({"grilse-backup.json": None}, False, "not made by `grilse backup`"),
        ({"grilse-backup.json": b"[]"}, False, "cannot be read"),
        ({"../../escaped.txt": b"x"}, True, "outside the workspace"),
        ({"inbox\\..\\..\\escaped.txt": b"x"}, True, "outside the workspace"),
        ({"C:escaped.txt": b"x"}, True, "outside the workspace"),
        ({"store/grilse.duckdb": b"not a database"}, True, "could not be used"),
    ],
)
def test_a_bad_archive_restores_nothing(archive, tmp_path, changes, vouched, reason):
    bad = repacked(archive, tmp_path / "bad.zip", changes, vouched=vouched)
    assert reason in refused(bad, tmp_path)


def test_an_absolute_name_is_refused(archive, tmp_path):
    changes = {(tmp_path / "escaped.txt").as_posix(): b"x"}
    bad = repacked(archive, tmp_path / "bad.zip", changes, vouched=True)
    assert "outside the workspace" in refused(bad, tmp_path)


@pytest.mark.parametrize(
    "damage", [lambda b: b[: len(b) // 2], lambda b: b[:99] + bytes(99) + b[198:]]
)
def test_a_cut_or_rotten_archive_restores_nothing(archive, tmp_path, damage):
    (bad := tmp_path / "bad.zip").write_bytes(damage(archive.read_bytes()))
    assert "not a sound backup" in refused(bad, tmp_path)


def test_an_archive_larger_than_the_disk_is_not_unpacked(archive, tmp_path, monkeypatch):
    usage = shutil.disk_usage(tmp_path)._replace(free=1000)
    monkeypatch.setattr(shutil, "disk_usage", lambda path: usage)
    copy = shutil.copyfile(archive, tmp_path / "large.zip")
    assert "more than the disk has free" in refused(copy, tmp_path)


def test_a_backup_from_a_newer_format_is_refused(bench, tmp_path):
    bench.run("backup", tmp_path / "old.zip")
    database = bench.root / "store" / "grilse.duckdb"
    with duckdb.connect(database) as connection:
        connection.execute("UPDATE meta SET value = '99' WHERE name = 'format_version'")
    changes = {"store/grilse.duckdb": database.read_bytes()}
    newer = repacked(tmp_path / "old.zip", tmp_path / "new.zip", changes, vouched=True)
    assert "Install a newer Grilse" in grilse("restore", newer, tmp_path / "restored").err
    assert not (tmp_path / "restored").exists()


def test_a_restore_never_overwrites(archive, bench):
    bench.load({"annual.csv": ANNUAL.format(alpha=1)})
    before = contents(bench.root)
    for ran in (bench.run("restore", archive), grilse("restore", archive, bench.root / "inbox")):
        assert ran.code == 2
        assert "never overwrites" in ran.err
    assert contents(bench.root) == before


def test_a_killed_restore_can_be_run_again(archive, tmp_path):
    (tmp_path / ".restoring-1234" / "inbox").mkdir(parents=True)
    assert grilse("restore", archive, "--workspace", tmp_path).code == 0
    assert Bench(tmp_path).rows("rivers", "river") == [("alpha",), ("beta",)]


@pytest.mark.parametrize("name", ["grilse.toml", "inbox/backup.zip", "reports/backup.zip"])
def test_a_backup_neither_overwrites_nor_goes_inside_itself(bench, name):
    before = contents(bench.root)
    assert bench.run("backup", bench.root / name).code == 2
    assert contents(bench.root) == before
