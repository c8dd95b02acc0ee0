"""Sending queued messages, and trying again when that fails."""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime, timedelta

from grilse.jobs.channels import channels
from grilse.jobs.locks import lock_held
from grilse.store.database import Database
from grilse.store.runs import Ledger, Message
from grilse.workspace import Workspace

LONGEST_WAIT_MINUTES = 60
GIVE_UP_AFTER = timedelta(days=3)


def deliver(
    workspace: Workspace,
    now: datetime,
    *,
    at_once: bool = False,
    stopping: Callable[[], bool] = lambda: False,
) -> list[str]:
    """Try each waiting message whose turn has come, and say what went wrong.

    The wait doubles with each failure. A recipient who has a message is never sent it again.
    """
    if not workspace.settings.notifications.audiences:
        return []
    ledger = Ledger(Database(workspace.store))
    problems: list[str] = []
    with lock_held(workspace, "outbox") as free:  # else another process is sending them
        for message in ledger.unsent() if free else ():
            if stopping():
                break
            if message.state == "waiting" and (at_once or now >= _next_try(message)):
                tried = attempt(workspace, message, now)
                ledger.tried(tried)
                problems += tried.problem.splitlines()
    return list(dict.fromkeys(problems))


def attempt(workspace: Workspace, message: Message, now: datetime) -> Message:
    """One try, to the audience's addresses as they are now. The store is not needed."""
    found, problems = channels(workspace.settings.notifications, message.audience)
    attachments = [workspace.root / name for name in message.attachments]
    reached = list(message.reached)
    for channel in found:
        if channel.mark not in reached:
            if problem := channel.send(message.title, message.body, attachments):
                problems.append(problem)
            else:
                reached.append(channel.mark)
    expired = now - message.queued_at > GIVE_UP_AFTER
    return replace(
        message,
        state="sent" if not problems else "abandoned" if expired else "waiting",
        attempts=message.attempts + 1,
        tried_at=now,
        reached=tuple(reached),
        problem="\n".join(dict.fromkeys(problems)),
    )


def _next_try(message: Message) -> datetime:
    if message.tried_at is None:
        return message.queued_at
    wait = min(2 ** (message.attempts - 1), LONGEST_WAIT_MINUTES)
    return message.tried_at + timedelta(minutes=wait)
