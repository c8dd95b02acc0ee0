"""`run nightly`, with real PDFs."""

import errno
import io
from datetime import date
from pathlib import Path

import pytest

from grilse.jobs.nightly import run_nightly
from tests.service.rig import BAD_DAILY, DAILY, body, configure, contents, outcomes, pdf_text


@pytest.fixture(scope="module")
def _published(_places, tmp_path_factory):
    bench = _places.copy(tmp_path_factory.mktemp("nightly") / "workspace")
    bench.save("daily.csv", DAILY)
    return bench, bench.run("run", "nightly", "--date", "2021-07-02")


@pytest.fixture
def published(_published, tmp_path):
    return _published[0].copy(tmp_path / "workspace")


def test_the_inbox_is_taken_in_and_the_update_published(_published):
    bench, ran = _published
    shelf = bench.root / "reports" / "nightly"
    assert ran.code == 0, ran.err
    assert str(shelf / "2021-07-02" / "status-en.pdf") in ran.out
    assert "737" in pdf_text(shelf / "latest" / "status-en.pdf")  # 400 + 20 + 300 + 17
    assert contents(shelf / "latest") == contents(shelf / "2021-07-02")
    [run] = bench.run("runs", "--json").json["runs"]
    assert (run["outcome"], run["revision"]) == ("done", 2)
    assert run["folder"] == "reports/nightly/2021-07-02"


def test_a_held_file_is_named_and_fails_the_command_but_not_the_update(published):
    published.save("beta.csv", BAD_DAILY)
    ran = published.run("run", "nightly", "--date", "2021-07-03")
    assert ran.code == 1
    assert "beta.csv is held" in ran.err
    assert "beta.csv" in pdf_text(published.root / "reports/nightly/latest/status-en.pdf")
    assert published.run("runs", "--json").json["runs"][0]["held"] == ["beta.csv"]


def test_without_its_inbox_the_update_is_still_published_from_the_record(published):
    (published.root / "inbox").rename(published.root / "unmounted")
    result = run_nightly(published.workspace, date(2021, 7, 3))
    assert (result.outcome, result.folder.name) == ("partial", "2021-07-03")
    assert "The inbox was not taken in" in result.failures[0]


def test_a_failed_write_leaves_the_last_good_update_and_tells_the_operator(
    published, post, monkeypatch
):
    configure(published, post.settings)
    before, write = contents(published.root / "reports"), Path.write_bytes

    def until_the_disk_fills(path, content):
        if path.suffix == ".pdf":
            write(path, content[:100])
            raise OSError(errno.ENOSPC, "No space left on device", str(path))
        return write(path, content)

    monkeypatch.setattr(Path, "write_bytes", until_the_disk_fills)
    ran = published.run("run", "nightly", "--date", "2021-07-03")
    assert ran.code == 1
    assert "No space left" in ran.err
    assert "Traceback" not in ran.err
    assert contents(published.root / "reports") == before
    assert outcomes(published, "nightly")[-1] == ("2021-07-03", "failed")
    assert "The latest published update is for 2021-07-02" in body(post.to("operator")[0])
    assert post.to("managers") == []


def test_managers_get_each_update_once_and_again_only_if_it_is_revised(published, post):
    configure(published, post.settings)

    def run(day, *options):
        assert published.run("run", "nightly", "--date", day, *options).code == 0
        return len(post.to("managers"))

    assert run("2021-07-03", "--no-notify") == 0
    assert run("2021-07-03") == run("2021-07-03") == run("2021-07-01") == 1
    published.save("daily.csv", DAILY.replace("400", "500"))
    assert run("2021-07-03") == 2
    first, second = post.to("managers")
    assert "3 July 2021" in first["subject"]
    assert second["subject"].startswith("Revised: ")
    [attached] = second.iter_attachments()
    assert attached.get_filename() == "status-en.pdf"
    assert "837" in pdf_text(io.BytesIO(attached.get_content()))
