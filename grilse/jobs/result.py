"""What a job did."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from polars.exceptions import PanicException

from grilse.errors import GrilseError
from grilse.store.runs import RunOutcome

log = logging.getLogger("grilse")
log.addHandler(logging.NullHandler())


@dataclass
class JobResult:
    summary: str = ""
    """One line."""
    details: str = ""
    """What managers are told."""
    revision: int | None = None
    folder: Path | None = None
    """Where its reports are, if it has any."""
    files: list[Path] = field(default_factory=list)
    """Those written by this run; documents whose inputs had not changed are not among them."""
    failures: list[str] = field(default_factory=list)
    held: list[str] = field(default_factory=list)
    undelivered: list[str] = field(default_factory=list)
    """Why messages could not be sent. They wait in the outbox."""
    inputs: str = ""
    """A digest of the season's data as the run read them."""
    cut_short: RunOutcome | None = None

    @property
    def outcome(self) -> RunOutcome:
        if self.cut_short or not self.failures:
            return self.cut_short or "done"
        return "partial" if self.folder else "failed"

    @property
    def ok(self) -> bool:
        return self.outcome == "done" and not self.held


@contextmanager
def failures_noted(result: JobResult, about: str = "") -> Iterator[None]:
    """An error ends the block and becomes one of the result's failures."""
    try:
        yield
    except (Exception, PanicException) as error:
        result.failures.append(about + explain(error))


def explain(error: BaseException) -> str:
    """An error as one failure of a run. Only a fault in Grilse itself logs its traceback."""
    if isinstance(error, GrilseError):
        return str(error)
    if isinstance(error, OSError):
        return (
            f"Could not use {error.filename2 or error.filename or 'a file'}: "
            f"{error.strerror or error}. Check that it is not open elsewhere, that Grilse may "
            "write there and that the disk has space."
        )
    log.error("An unexpected error", exc_info=error)
    return f"An unexpected error ({type(error).__name__}: {error}). Please report it."
