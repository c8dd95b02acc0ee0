"""A child process that runs functions, can be ended at any moment and dies with its parent."""

import logging
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import Any, Self

from grilse.errors import GrilseError


class WorkerDied(GrilseError):
    pass


class Worker:
    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")  # a fork hangs once Polars has run
        self.connection, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=(theirs,))
        self._process.start()
        theirs.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.end()

    def begin(self, function: Callable[..., Any], *arguments: Any) -> None:
        """`connection` becomes readable when the function has returned or the process has died."""
        try:
            self.connection.send((function, arguments))
        except OSError:
            self._process.kill()  # `answer` says what became of it

    def answer(self) -> Any:
        try:
            return self.connection.recv()
        except (EOFError, OSError):
            self._process.join(5)
            raise WorkerDied(
                f"Its process ended unexpectedly (status {self._process.exitcode}). "
                "Check whether the machine ran out of memory."
            ) from None

    def end(self) -> None:
        """There is no gentler way to stop, and none is needed: every write survives a kill."""
        self._process.kill()
        self._process.join()
        self.connection.close()


def _serve(connection: Connection) -> None:
    # Ctrl-C and service managers signal every process. The parent decides what that means.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    logging.getLogger("grilse").addHandler(logging.StreamHandler())
    threading.Thread(target=_die_with_parent, daemon=True).start()
    while True:
        try:
            function, arguments = connection.recv()
        except EOFError:
            return
        connection.send(function(*arguments))


def _die_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
