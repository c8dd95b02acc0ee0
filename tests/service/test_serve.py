"""The real `grilse serve`, in a process of its own."""

import contextlib
import io
import json
import re
import signal
import subprocess
import sys
import urllib.error
import urllib.request
from datetime import UTC, datetime

import pytest

from grilse.jobs.locks import lock_held
from grilse.jobs.publishing import latest
from tests.service.rig import BAD_DAILY, PASSWORD, body, configure, outcomes, pdf_text, until

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no SIGTERM to send")


def at_midday(bench, more=""):
    """Settings under which today's nightly is overdue, in a zone where midnight is far off."""
    zone = f"Etc/GMT{datetime.now(UTC).hour - 12:+d}"
    schedule = 'nightly_at="01:00", season_start="01-01", season_end="12-31", poll_seconds=1'
    configure(bench, f'time_zone = "{zone}"\nschedule = {{{schedule}}}\n{more}')
    return bench.workspace.today()


class Service:
    def __init__(self, process):
        self.process, self.log = process, ""
        while not (url := re.search(r"http://127\.0\.0\.1:\d+", self.log)):
            line = process.stderr.readline()
            assert line, self.log
            self.log += line
        self.url = url[0]

    def get(self, path):
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        try:
            response = direct.open(self.url + path, timeout=600)
        except urllib.error.HTTPError as error:
            response = error
        with response:
            return response.status, response.read()

    def stop(self, how):
        """Child processes share the pipe, so this returns only when all have gone."""
        self.process.send_signal(how)
        self.log += self.process.communicate(timeout=600)[1]
        return self.process.returncode


@contextlib.contextmanager
def serving(bench):
    command = [sys.executable, "-m", "grilse", "serve", "--port", "0", "-w", str(bench.root)]
    with subprocess.Popen(command, stderr=subprocess.PIPE, encoding="utf-8") as process:
        try:
            yield Service(process)
        finally:
            process.kill()


def test_a_dropped_file_becomes_a_pdf_and_a_mail_while_commands_work(bench, post):
    today = at_midday(bench, post.settings)
    with contextlib.ExitStack() as stack:
        with lock_held(bench.workspace, "job"):  # the night waits until the file has come
            service = stack.enter_context(serving(bench))
            status, answer = service.get("/health")
            assert status == 503
            assert f"{today} is overdue" in json.loads(answer)["reasons"][0]
            bench.save("crew/today.csv", f"site,date,small,large\nalpha-fence,{today},700,37\n")

        def commands_work_and_mail_came():
            assert len(bench.run("export", "rivers").rows) == 2
            assert bench.run("ingest", bench.root / "inbox" / "sites.csv").code == 0
            return bench.run("runs").code == 0 and post.to("managers")

        [mail] = until(commands_work_and_mail_came, pause=1)
        [attached] = mail.iter_attachments()
        assert "737" in pdf_text(io.BytesIO(attached.get_content()))
        assert service.get(f"/reports/nightly/{today}/status-en.pdf") == (
            200,
            attached.get_content(),
        )
        assert latest(bench.workspace, "nightly").covers == str(today)
        assert service.get("/health")[0] == 200

        bench.save("crew/beta.csv", BAD_DAILY)
        until(lambda: any("crew/beta.csv" in body(mail) for mail in post.to("stewards")))
        assert bench.run("backup").code == 0
        assert service.stop(signal.SIGTERM) == 0

    assert outcomes(bench, "nightly") == [(str(today), "done")]
    assert len(post.to("managers")) == 1
    assert post.to("operator") == []
    assert PASSWORD not in service.log
    assert "Traceback" not in service.log


@pytest.mark.parametrize(
    ("how", "code", "outcome"), [("SIGTERM", 0, "stopped"), ("SIGKILL", -9, "interrupted")]
)
def test_the_job_in_hand_ends_with_the_service(bench, how, code, outcome):
    at_midday(bench)
    with lock_held(bench.workspace, "changes"), serving(bench) as service:  # so that it cannot end
        until(lambda: outcomes(bench, "nightly"), pause=1)
        assert service.stop(getattr(signal, how)) == code
    assert [run["outcome"] for run in bench.run("runs", "--json").json["runs"]] == [outcome]
