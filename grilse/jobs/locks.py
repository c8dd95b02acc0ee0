"""Locks between the processes of one workspace. The system frees a lock when its holder dies."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Literal

from filelock import FileLock, Timeout

from grilse.workspace import Workspace


@contextmanager
def lock_held(
    workspace: Workspace, name: Literal["job", "outbox", "serve"], wait_s: float = 0
) -> Iterator[bool]:
    """Whether the lock could be had within `wait_s`."""
    lock = FileLock(workspace.store / f"{name}.lock", timeout=wait_s)
    with suppress(Timeout):
        lock.acquire()
    try:
        yield lock.is_locked
    finally:
        lock.release()
