"""Reports in dated folders, with a `latest` folder beside them.

`reports/nightly/1999-07-20/` and `reports/season/1999/` each hold a manifest of their documents.
`latest/` holds a copy of the newest of each series: the update, or one river's document.
"""

import re
import shutil
import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Literal, TypeAlias

from pydantic import BaseModel, TypeAdapter

from grilse.atomic import write_bytes
from grilse.jobs.folders import copy_file, files_under, replace_folder
from grilse.workspace import Workspace

Reporting: TypeAlias = Literal["nightly", "season"]

LATEST = "latest"
MANIFEST = "manifest.json"
_DRAFT = ".draft-"
_DATED = re.compile(r"\d{4}(-\d\d-\d\d)?")


class Entry(BaseModel):
    """One document, with the files that go beside it."""

    covers: str
    """Its date or year."""
    revision: int
    published_at: datetime
    files: list[str]
    inputs: str = ""


_ENTRIES = TypeAdapter(dict[str, Entry])


@dataclass(frozen=True)
class Publication:
    folder: Path
    entries: dict[str, Entry]
    """By series."""

    @classmethod
    def at(cls, folder: Path) -> "Publication":
        """Without a readable manifest it has no entries, so its documents are written again."""
        try:
            entries = _ENTRIES.validate_json((folder / MANIFEST).read_bytes())
        except (OSError, ValueError):
            entries = {}
        inside = {s: e for s, e in entries.items() if all(map(_stays_inside, e.files))}
        return cls(folder, inside)

    @property
    def name(self) -> str:
        return self.folder.name

    @property
    def covers(self) -> str:
        return max(entry.covers for entry in self.entries.values())

    @property
    def revision(self) -> int:
        return max(entry.revision for entry in self.entries.values())

    @property
    def published_at(self) -> datetime:
        return max(entry.published_at for entry in self.entries.values())

    @property
    def files(self) -> list[Path]:
        return [self.folder / name for entry in self.entries.values() for name in entry.files]

    def has_whole(self, series: str) -> bool:
        entry = self.entries.get(series)
        return entry is not None and all((self.folder / name).is_file() for name in entry.files)


def publications(workspace: Workspace, job: Reporting) -> list[Publication]:
    """The dated folders, newest first."""
    folders = [path for path in (workspace.reports / job).glob("*") if _DATED.fullmatch(path.name)]
    found = map(Publication.at, sorted(folders, reverse=True))
    return [publication for publication in found if publication.entries]


def latest(workspace: Workspace, job: Reporting) -> Publication | None:
    publication = Publication.at(workspace.reports / job / LATEST)
    return publication if publication.entries else None


@contextmanager
def drafting(workspace: Workspace) -> Iterator[Path]:
    """A hidden folder on the reports' own disk, so that a rename can publish it."""
    draft = workspace.reports / f"{_DRAFT}{uuid.uuid4().hex[:8]}"
    draft.mkdir(parents=True)
    try:
        yield draft
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def sweep_drafts(workspace: Workspace) -> None:
    """Remove what killed runs left. Only the holder of the job lock may."""
    for draft in workspace.reports.glob(f"{_DRAFT}*"):
        shutil.rmtree(draft, ignore_errors=True)


def publish(draft: Path, old: Publication, entries: Mapping[str, Entry]) -> None:
    """Make `entries` the folder's documents. Their files are in `draft`, or in the folder already.

    Files that people have put in the folder themselves stay.
    """
    wanted = {name for entry in entries.values() for name in entry.files}
    outdated = {name for entry in old.entries.values() for name in entry.files} - wanted
    draft.mkdir(exist_ok=True)
    for name in set(files_under(old.folder)) - outdated - {MANIFEST, *files_under(draft)}:
        with suppress(FileNotFoundError):  # such as the lock file of a workbook just closed
            copy_file(old.folder / name, draft / name)
    write_bytes(draft / MANIFEST, _ENTRIES.dump_json(dict(sorted(entries.items())), indent=1))
    replace_folder(draft, old.folder, last=MANIFEST)


def refresh_latest(workspace: Workspace, job: Reporting) -> None:
    """A run for an old date leaves `latest` as it is, and so does one for a day yet to come."""
    today = workspace.today().isoformat()
    old = Publication.at(workspace.reports / job / LATEST)
    homes: dict[str, Publication] = {}
    for publication in publications(workspace, job):
        for series in publication.entries:
            if series not in homes and publication.name <= today and publication.has_whole(series):
                homes[series] = publication
    entries = {series: home.entries[series] for series, home in homes.items()}
    if entries == old.entries and all(map(old.has_whole, entries)):
        return
    with drafting(workspace) as draft:
        for series, home in homes.items():
            for name in entries[series].files:
                copy_file(home.folder / name, draft / name)
        publish(draft, old, entries)


def _stays_inside(name: str) -> bool:
    return not Path(name).anchor and ".." not in Path(name).parts
