"""Whether the service is doing its work. The reasons hold no path or address, so anyone may ask."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from grilse.jobs.ledger import utc_now
from grilse.jobs.timetable import Timetable
from grilse.store.database import Database
from grilse.store.runs import Ledger, Message, Run
from grilse.workspace import Workspace

_FAILED = ("partial", "failed", "timed-out", "interrupted")


@dataclass(frozen=True)
class Health:
    reasons: list[str]

    @property
    def ok(self) -> bool:
        return not self.reasons


def health(workspace: Workspace, now: datetime | None = None) -> Health:
    """Never raises. Held files are the stewards' business, and no fault of the service."""
    now = now or utc_now()
    try:
        workspace = Workspace.open(workspace.root)
    except Exception:
        return Health(["The settings cannot be read. `grilse doctor` says why."])
    try:
        ledger = Ledger(Database(workspace.store))
        runs, unsent = ledger.bearing_on_schedule(), ledger.unsent()
    except Exception:
        return Health(["The store cannot be read. `grilse doctor` says why."])
    timetable = Timetable(workspace.settings.schedule, workspace.zone)
    unsent = [m for m in unsent if m.audience in workspace.settings.notifications.audiences]
    return Health(
        [
            *_overdue(timetable, now, runs),
            *_failing(timetable, now, runs),
            *_stuck(timetable, now, unsent),
        ]
    )


def _overdue(timetable: Timetable, now: datetime, runs: list[Run]) -> list[str]:
    """A run under cron counts at whatever hour it came, provided that its date had begun."""
    owed = timetable.nightly_owed(now - timedelta(minutes=timetable.settings.overdue_minutes), runs)
    published = [
        run.subject
        for run in runs
        if run.job == "nightly"
        and run.folder
        and run.subject <= str(run.started_at.astimezone(timetable.zone).date())
    ]
    if owed is None or max(published, default="") >= str(owed):
        return []
    last = f"The last was for {max(published)}." if published else "None has been published."
    return [f"The nightly update for {owed} is overdue. {last}"]


def _failing(timetable: Timetable, now: datetime, runs: list[Run]) -> list[str]:
    ended = [run for run in runs if run.outcome not in ("running", "stopped")]
    year = str(timetable.season_owed(now))
    lasts = (
        next((run for run in ended if run.job == "ingest"), None),
        next((run for run in ended if (run.job, run.subject) == ("season", year)), None),
    )
    return [
        f"The last {run.job} run ended as {run.outcome}. `grilse runs` says why."
        for run in lasts
        if run and run.outcome in _FAILED
    ]


def _stuck(timetable: Timetable, now: datetime, unsent: list[Message]) -> list[str]:
    """Whoever watches health may be the only one who can learn that mail is not going out."""
    patience = timedelta(minutes=timetable.settings.overdue_minutes)
    late = [
        m for m in unsent if m.state == "waiting" and m.attempts and now - m.queued_at > patience
    ]
    return [f"Notifications waiting: {len(late)}. `grilse doctor` says why."] if late else []
