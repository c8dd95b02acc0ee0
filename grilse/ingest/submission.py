"""A version of a file on its way in: what it is called, and how it is read."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path

from grilse.errors import UsageError
from grilse.ingest.corrections import Applied, locate
from grilse.ingest.reading.records import Reading
from grilse.schemas.finding import Finding
from grilse.settings.files import ReadOptions
from grilse.store import kept
from grilse.store.entries import Decision, ReceivedFile
from grilse.workspace import Workspace

SHEET_MARK = " :: "
"""A workbook taken in with `--sheet` is a file a sheet, so one sheet never replaces another."""


def file_name(workspace: Workspace, path: Path) -> str:
    """A file's identity. Two files called `counts.csv` in different folders are two files."""
    whole = path.parent.resolve() / path.name
    inbox = workspace.inbox.resolve()
    name = (whole.relative_to(inbox) if whole.is_relative_to(inbox) else whole).as_posix()
    return name.encode(errors="backslashreplace").decode()


def path_part(name: str) -> str:
    return name.partition(SHEET_MARK)[0]


@dataclass
class Submission:
    workspace: Workspace
    name: str
    content: bytes | Finding
    """The finding says why there are no bytes."""
    given: ReadOptions
    sha256: str = field(init=False)

    def __post_init__(self) -> None:
        self.sha256 = kept.digest(self.content) if isinstance(self.content, bytes) else ""

    @classmethod
    def recalled(cls, workspace: Workspace, file: ReceivedFile) -> "Submission":
        content = kept.recall(workspace.store, file.sha256)
        return cls(workspace, file.name, content, ReadOptions.model_validate_json(file.options))

    @property
    def size(self) -> int:
        return len(self.content) if isinstance(self.content, bytes) else 0

    @property
    def options(self) -> ReadOptions:
        return self.workspace.settings.options_for(path_part(self.name)).overridden_by(self.given)

    def read(self, today: date, decisions: Sequence[Decision]) -> "Read":
        from grilse.ingest.reading.read import read_file

        if isinstance(self.content, Finding):
            nothing = Reading(findings=[self.content])
            return Read(nothing, nothing, locate([], nothing))
        name = path_part(self.name)
        uncorrected = corrected = read_file(self.content, name, self.options, today=today)
        own = [d for d in decisions if d.kind == "correct" and d.file == self.name]
        applied = locate(own if uncorrected.grids else [], uncorrected)
        if applied.overrides:
            corrected = read_file(
                self.content, name, self.options, today=today, overrides=applied.overrides
            )
        corrected = replace(
            corrected,
            findings=[*corrected.findings, *applied.findings],
            notes=[*applied.notes, *corrected.notes],
        )
        return Read(uncorrected, corrected, applied)


@dataclass(frozen=True)
class Read:
    uncorrected: Reading
    corrected: Reading
    corrections: Applied


def as_json(options: ReadOptions) -> str:
    return options.model_dump_json(exclude_defaults=True)


def typed_options(
    constants: Sequence[str] | None, headers: Sequence[str] | None, **others: str | None
) -> ReadOptions:
    """Options as a person types them: `COLUMN=VALUE` constants and `HEADER=COLUMN` headers."""
    constants, headers = ([p for p in pairs or () if p.strip()] for pairs in (constants, headers))
    for form, pairs in (("COLUMN=VALUE", constants), ("HEADER=COLUMN", headers)):
        for pair in pairs:
            if "=" not in pair:
                raise UsageError(f"'{pair}' has no equals sign. Write it as {form}.")
    # A header may hold an equals sign, as in "Large (>=63 cm)"; a column's name cannot.
    set_ = {name.strip(): value for name, _, value in (p.partition("=") for p in constants)}
    map_ = {header: name.strip() for header, _, name in (p.rpartition("=") for p in headers)}
    given = {name: value for name, value in others.items() if value}
    return ReadOptions.model_validate({"set": set_, "map": map_, **given})
