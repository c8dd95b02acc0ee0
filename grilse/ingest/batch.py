"""`ingest` and `check`: a batch of files, from their paths to what became of each."""

import getpass
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from grilse.errors import UsageError
from grilse.ingest.admission import (
    Admitted,
    Progress,
    admit_all,
    commit,
    is_settled,
    rows_by_table,
)
from grilse.ingest.draft import Draft
from grilse.ingest.reading import arrivals
from grilse.ingest.reading.records import Note
from grilse.ingest.submission import SHEET_MARK, Submission, as_json, file_name, path_part
from grilse.schemas.finding import Finding
from grilse.settings.files import ReadOptions
from grilse.store.database import Database
from grilse.store.snapshot import Snapshot
from grilse.workspace import Workspace


@dataclass
class Outcome:
    revision: int
    files: list[Admitted] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    """Those open on these files, and any that they have raised on others."""
    changed: bool = False
    """Whether the batch made a revision."""

    @classmethod
    def between(cls, before: Snapshot, after: Snapshot, files: dict[str, Admitted]) -> "Outcome":
        known = {finding.id for finding in before.findings()}
        findings = [f for f in after.findings() if f.file in files or f.id not in known]
        return cls(after.revision, _in_order(files), findings, after.revision > before.revision)

    @property
    def held(self) -> list[str]:
        return [file.file for file in self.files if file.state == "held"]


def login_name() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):
        return "unknown"


def ingest(
    workspace: Workspace,
    paths: Sequence[Path] | None = None,
    options: ReadOptions | None = None,
    *,
    author: str | None = None,
    progress: Progress | None = None,
) -> Outcome:
    """Load the files, or all of the inbox, and try every held file again."""
    with Database(workspace.store).changing():
        draft = Draft(workspace, author or login_name())
        before = draft.before
        outcomes: dict[str, Admitted] = {}
        changed = []
        for submission in _submissions(draft, paths, options, outcomes):
            file = draft.register.files.get(submission.name)
            if file and is_settled(draft, file, submission.sha256, as_json(submission.options)):
                state = "unchanged" if file.state == "loaded" else file.state
                rows = {} if state == "held" else rows_by_table(draft.blocks_of(file.name))
                outcomes[file.name] = Admitted(file.name, state, rows)
            else:
                changed.append(submission)
        asked = {*outcomes, *(submission.name for submission in changed)}
        waiting = held_again(draft, changed)
        outcomes |= admit_all(draft, [*changed, *waiting], storing=True, progress=progress)
        saved = bool(draft.change.files) or draft.revision != before.revision
        commit(draft)
        after = Snapshot.of(workspace) if saved else before

    if paths is None:
        for file in draft.register.files.values():
            if file.state == "held":
                outcomes.setdefault(file.name, Admitted(file.name, "held"))
    else:
        outcomes = {n: o for n, o in outcomes.items() if n in asked or o.state != "held"}
    return Outcome.between(before, after, outcomes)


def read_again(workspace: Workspace, name: str, options: ReadOptions, author: str) -> None:
    """Try a received file's kept copy with other options, which then stay with the file."""
    from grilse.ingest.reading.read import check_options

    check_options(options)
    with Database(workspace.store).changing():
        draft = Draft(workspace, author)
        again = [replace(Submission.recalled(workspace, draft.register.files[name]), given=options)]
        admit_all(draft, [*again, *held_again(draft, again)], storing=True)
        commit(draft)


def check(
    workspace: Workspace,
    paths: Sequence[Path],
    options: ReadOptions | None = None,
    *,
    progress: Progress | None = None,
) -> Outcome:
    """What `ingest` would find. Nothing is stored."""
    from grilse.ingest.record_checks import recheck

    draft = Draft(workspace, login_name())
    outcomes: dict[str, Admitted] = {}
    submissions = list(_submissions(draft, paths, options, outcomes))
    outcomes |= admit_all(draft, submissions, storing=False, progress=progress)
    recheck(draft)
    known = {finding.id for finding in draft.before.findings()}
    accepted = {d.detail["finding"] for d in draft.decisions if d.kind == "accept"}
    findings = [finding for outcome in outcomes.values() for finding in outcome.findings]
    findings += [f for f in draft.change.record_findings if f.file in outcomes or f.id not in known]
    findings.sort(key=lambda f: (f.severity, f.file, f.sheet or "", f.row or 0, f.position or 0))
    open_findings = [finding for finding in findings if finding.id not in accepted]
    return Outcome(draft.register.revision, _in_order(outcomes), open_findings)


def held_again(draft: Draft, beside: Sequence[Submission]) -> list[Submission]:
    """The other held files worth another try. Any file beside them may bring what they lack."""
    but = {submission.name for submission in beside}
    waiting = []
    for file in draft.register.files.values():
        if file.state == "held" and file.sha256 and file.name not in but:
            submission = Submission.recalled(draft.workspace, file)
            if beside or not is_settled(draft, file, file.sha256, as_json(submission.options)):
                waiting.append(submission)
    return waiting


def _in_order(outcomes: dict[str, Admitted]) -> list[Admitted]:
    return [outcomes[name] for name in sorted(outcomes)]


def _submissions(
    draft: Draft,
    paths: Sequence[Path] | None,
    options: ReadOptions | None,
    skipped: dict[str, Admitted],
) -> Iterator[Submission]:
    """Each file's bytes with the options that apply. Files left alone go into `skipped`."""
    workspace = draft.workspace
    given = options if options and as_json(options) != "{}" else None
    if given:
        from grilse.ingest.reading.read import check_options

        check_options(given)
    earlier: dict[str, list[str]] = {}
    for name in draft.register.files:
        earlier.setdefault(path_part(name), []).append(name)

    ready, left_alone = _arrivals(workspace, paths)
    for name, path in {file_name(workspace, path): path for path in ready}.items():
        try:
            content = arrivals.read_bytes(path)
        except arrivals.StillBeingWritten:
            left_alone[path] = "it is still being written"
            continue
        if given and given.sheet:
            _forget_whole(draft, name)
            yield Submission(workspace, f"{name}{SHEET_MARK}{given.sheet}", content, given)
        elif given or name not in earlier:
            yield Submission(workspace, name, content, given or ReadOptions())
        else:
            for part in earlier[name]:
                remembered = ReadOptions.model_validate_json(draft.register.files[part].options)
                yield Submission(workspace, part, content, remembered)
    for path, reason in left_alone.items():
        name = file_name(workspace, path)
        note = Note("skipped", f"Left alone because {reason}.")
        skipped[name] = Admitted(name, "skipped", notes=[note])


def _arrivals(
    workspace: Workspace, paths: Sequence[Path] | None
) -> tuple[list[Path], dict[Path, str]]:
    ready: list[Path] = []
    left_alone: dict[Path, str] = {}
    for path in [workspace.inbox] if paths is None else paths:
        if path.is_dir():
            found = arrivals.scan_inbox(path)
            ready += found.ready
            left_alone |= found.left_alone
        elif not path.exists():
            remedy = "Create that folder." if paths is None else "Check the name and the folder."
            raise UsageError(f"There is no {path}. {remedy}")
        elif reason := arrivals.reason_to_leave_alone(path.name):
            left_alone[path] = reason
        else:
            ready.append(path)
    return ready, left_alone


def _forget_whole(draft: Draft, name: str) -> None:
    """Choosing a sheet answers a workbook that was held whole and has never loaded."""
    file = draft.register.files.get(name)
    if file and file.state == "held" and name not in draft.loads:
        del draft.register.files[name]
        draft.change.forgotten.append(name)
        draft.change.held_findings[name] = []
