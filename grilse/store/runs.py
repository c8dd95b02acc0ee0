"""The run ledger and the outbox of notifications."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Literal, TypeAlias

from duckdb import DuckDBPyConnection

from grilse.settings.service import Audience
from grilse.store.database import Database
from grilse.store.transfer import insert_records, select_records

Job: TypeAlias = Literal["ingest", "nightly", "season"]
RunOutcome: TypeAlias = Literal[
    "running", "done", "partial", "failed", "timed-out", "interrupted", "stopped"
]
"""`partial`: published, but with failures. `interrupted`: killed. `stopped`: asked to stop."""

RUNS_A_SUBJECT = 50
"""How far back the scheduler looks. It is more than the most retries that can be set."""


@dataclass(frozen=True)
class Run:
    job: Job
    subject: str
    """The nightly's date or the season's year, if it has one."""
    started_by: Literal["schedule", "command"]
    started_at: datetime
    inputs: str = ""
    """A digest of the inbox or of the season's data: when it changes, the job is due again."""
    outcome: RunOutcome = "running"
    ended_at: datetime | None = None
    revision: int | None = None
    folder: str | None = None
    """What it published, within the workspace."""
    summary: str = ""
    failures: tuple[str, ...] = ()
    held: tuple[str, ...] = ()
    run: int = 0


@dataclass(frozen=True)
class Message:
    """It names an audience and never an address, which may hold a secret."""

    audience: Audience
    title: str
    body: str
    queued_at: datetime
    attachments: tuple[str, ...] = ()
    """Within the workspace."""
    state: Literal["waiting", "sent", "abandoned"] = "waiting"
    attempts: int = 0
    tried_at: datetime | None = None
    reached: tuple[str, ...] = ()
    """Digests of the addresses that have it, as the settings write them."""
    problem: str = ""
    message: int = 0


@dataclass(frozen=True)
class Announcement:
    """A message, and the things that it makes known so that they are not told twice."""

    topic: str
    names: Collection[str]
    """These replace the topic's earlier names."""
    message: Message | None


class Ledger:
    def __init__(self, database: Database) -> None:
        self._database = database

    def start(self, run: Run) -> Run:
        with self._database.writing() as connection:
            run = replace(run, run=_next(connection, "runs", "run"))
            insert_records(connection, "runs", [vars(run)])
        return run

    def finish(self, run: Run, announcements: Sequence[Announcement] = ()) -> None:
        """One transaction, so that a kill neither loses a run's messages nor doubles them."""
        with self._database.writing() as connection:
            connection.execute(f"DELETE FROM runs WHERE run = {run.run:d}")
            insert_records(connection, "runs", [vars(run)])
            for each in announcements:
                connection.execute("DELETE FROM announced WHERE topic = ?", [each.topic])
                names = [{"topic": each.topic, "name": name} for name in each.names]
                insert_records(connection, "announced", names)
                if each.message:
                    number = _next(connection, "messages", "message")
                    insert_records(
                        connection, "messages", [{**vars(each.message), "message": number}]
                    )

    def newest(self, limit: int) -> list[Run]:
        return self._runs(f"ORDER BY run DESC LIMIT {limit:d}")

    def bearing_on_schedule(self) -> list[Run]:
        """Each job and subject's last runs, newest first."""
        return self._runs(
            "QUALIFY row_number() OVER (PARTITION BY job, subject ORDER BY run DESC) "
            f"<= {RUNS_A_SUBJECT} ORDER BY run DESC"
        )

    def revision(self) -> int:
        with self._database.reading() as connection:
            return _next(connection, "revisions", "revision") - 1

    def announced(self, topic: str) -> set[str]:
        with self._database.reading() as connection:
            query = connection.execute("SELECT name FROM announced WHERE topic = ?", [topic])
            return {name for (name,) in query.fetchall()}

    def unsent(self) -> list[Message]:
        """Messages that are waiting or were abandoned, oldest first."""
        with self._database.reading() as connection:
            query = "SELECT * FROM messages WHERE state <> 'sent' ORDER BY message"
            return [Message(**record) for record in select_records(connection, query)]

    def tried(self, message: Message) -> None:
        with self._database.writing() as connection:
            connection.execute(f"DELETE FROM messages WHERE message = {message.message:d}")
            insert_records(connection, "messages", [vars(message)])

    def _runs(self, clauses: str) -> list[Run]:
        with self._database.reading() as connection:
            records = select_records(connection, f"SELECT * FROM runs {clauses}")
        return [Run(**record) for record in records]


def _next(connection: DuckDBPyConnection, table: str, column: str) -> int:
    query = connection.execute(f"SELECT coalesce(max({column}), 0) + 1 FROM {table}")
    return int(query.fetchall()[0][0])
