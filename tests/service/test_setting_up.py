"""Bad settings are named at the start, and `doctor` finds what is wrong."""

import pytest

from grilse.jobs.locks import lock_held
from grilse.settings.service import NotificationSettings
from tests.service.rig import BAD_DAILY, configure


@pytest.mark.parametrize(
    ("setting", "value", "remedy"),
    [
        ("schedule.nightly_at", '"25:00"', "24-hour clock"),
        ("schedule.nightly_at", "5", "24-hour clock"),
        ("schedule.season_start", '"31-05"', '"05-01"'),
        ("schedule.season_end", '"02-29"', "every year has"),
        ("schedule.documents_on", "2026-11-15", "month and day"),
        ("schedule.poll_seconds", "0", "greater than"),
        ("schedule.retry_minutes", "nan", "than or equal"),
        ("schedule.nightly", '"05:00"', "no such setting"),
        ("notifications.managers", '"boss@example.org"', "Apprise URL"),
        ("notifications.managers", '"mailto://me:hunter2@127.0.0.1"', "environment variable"),
        ("notifications.managers", '"mailto://127.0.0.1?pass=hunter2"', "environment variable"),
        ("notifications.operator", '"json://127.0.0.1/hunter2"', "environment variable"),
        ("notifications.stewards", '"${GRILSE_TEST_UNSET}"', "variable GRILSE_TEST_UNSET"),
        ("notifications.stewards", '"${GRILSE_TEST_ODD}"', "Apprise cannot use it"),
    ],
)
def test_serve_names_a_bad_setting_and_repeats_no_secret(
    bench, monkeypatch, setting, value, remedy
):
    monkeypatch.setenv("GRILSE_TEST_ODD", "nonesuch://hunter2")
    configure(bench, f"{setting} = {value}")
    ran = bench.run("serve", "--port", "0")
    assert ran.code == 2
    assert setting in ran.err
    assert remedy in ran.err
    assert "hunter2" not in ran.err


@pytest.mark.parametrize(
    "address",
    [
        "mailto://127.0.0.1:25/boss@example.org",
        "mailto://127.0.0.1:25?to=boss@example.org",
        "mailtos://me:${SECRET}@127.0.0.1:587/boss@example.org",
        "mailtos://127.0.0.1?user=me&pass=${SECRET}&to=boss@example.org",
    ],
)
def test_an_address_with_no_password_in_it_is_taken(address):
    assert NotificationSettings(managers=address).managers == [address]


def test_a_workspace_has_one_service(bench):
    with lock_held(bench.workspace, "serve"):
        ran = bench.run("serve", "--port", "0")
    assert ran.code == 1
    assert "already running" in ran.err


def states(bench):
    ran = bench.run("doctor", "--json")
    return ran.code, {check["name"]: check["state"] for check in ran.json["checks"]}


def test_doctor_passes_a_sound_workspace_and_mentions_held_files(bench):
    bench.load({"beta.csv": BAD_DAILY})
    code, found = states(bench)
    assert (code, found["store"], found["pdf"], found["held files"]) == (0, "ok", "ok", "note")


def test_doctor_reports_every_problem_at_once(bench):
    configure(bench, 'notifications.operator = "${GRILSE_TEST_UNSET}"')
    (bench.root / "inbox").rename(bench.root / "unmounted")
    next((bench.root / "store" / "files").glob("*/*")).write_bytes(b"rot")
    code, found = states(bench)
    problems = {name for name, state in found.items() if state == "problem"}
    assert (code, problems) == (1, {"folders", "kept files", "notifications"})


@pytest.mark.parametrize(("spare", "state"), [(-1, "problem"), (0, "ok")])
def test_doctor_wants_room_for_a_copy_of_the_store(bench, monkeypatch, spare, state):
    needed = 200_000_000 + (bench.root / "store" / "grilse.duckdb").stat().st_size
    monkeypatch.setattr("grilse.jobs.doctor._free_bytes", lambda _: needed + spare)
    assert states(bench)[1]["folders"] == state
