"""`ingest` and `check`: a batch of files, from their paths to what became of each."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from grilse.ingest.admission import Admitted, is_settled, rows_by_table
from grilse.ingest.draft import Draft, login_name
from grilse.ingest.gathering import Gathered, gather
from grilse.ingest.ordering import Progress, admit_all, worth_another_try
from grilse.ingest.reading.records import Note
from grilse.ingest.submission import SHEET_MARK, Submission, as_json, path_part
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

    @classmethod
    def between(cls, before: Snapshot, after: Snapshot, files: dict[str, Admitted]) -> "Outcome":
        known = {finding.id for finding in before.findings()}
        findings = [f for f in after.findings() if f.file in files or f.id not in known]
        return cls(after.revision, _in_order(files), findings)

    @property
    def held(self) -> list[str]:
        return [file.file for file in self.files if file.state == "held"]


def ingest(
    workspace: Workspace,
    paths: Sequence[Path] | None = None,
    options: ReadOptions | None = None,
    *,
    forget: bool = False,
    author: str | None = None,
    progress: Progress | None = None,
) -> Outcome:
    """Load the files, or all of the inbox, and try every held file again."""
    with Database(workspace.store).changing():
        draft = Draft(workspace, author or login_name())
        gathered = gather(draft, paths, options, forget=forget)
        outcomes, changed = _settled(draft, gathered, ("loaded", "held", "withdrawn"))
        gone = {} if paths else _held_and_gone(draft)
        asked = {*outcomes, *(submission.name for submission in changed)}
        tried = admit_all(draft, [*changed, *worth_another_try(draft, changed)], progress=progress)
        outcomes |= {n: o for n, o in tried.items() if n in asked or o.state == "loaded"}
        saved = (
            draft.change.files or draft.change.forgotten or draft.revision != draft.before.revision
        )
        draft.commit()
        after = Snapshot.of(workspace) if saved else draft.before

    if not paths:
        for name in (file.name for file in draft.register.files.values() if file.state == "held"):
            outcomes.setdefault(name, Admitted(name, "held"))
        for name, note in gone.items():
            outcomes.setdefault(name, Admitted(name, "skipped")).notes.append(note)
    return Outcome.between(draft.before, after, outcomes)


def read_again(workspace: Workspace, name: str, options: ReadOptions, author: str) -> str:
    """Try a received file's kept copy with these options alone. Return its name, which a newly
    chosen sheet changes."""
    from grilse.ingest.reading.read import check_options

    check_options(options)
    with Database(workspace.store).changing():
        draft = Draft(workspace, author)
        again = replace(Submission.recalled(workspace, draft.register.files[name]), given=options)
        if options.sheet and SHEET_MARK not in name:
            again.name = f"{name}{SHEET_MARK}{options.sheet}"
            if name not in draft.loads:
                draft.forget(name)
        admit_all(draft, [again, *worth_another_try(draft, [again])])
        draft.commit()
    return again.name


def check(
    workspace: Workspace,
    paths: Sequence[Path],
    options: ReadOptions | None = None,
    *,
    forget: bool = False,
    progress: Progress | None = None,
) -> Outcome:
    """What `ingest` would find. Nothing is stored."""
    from grilse.ingest.record_checks import recheck

    draft = Draft(workspace, login_name(), storing=False)
    outcomes, changed = _settled(
        draft, gather(draft, paths, options, forget=forget), ("withdrawn",)
    )
    outcomes |= admit_all(draft, changed, progress=progress)
    known = {finding.id for finding in draft.before.findings()}
    findings = [finding for outcome in outcomes.values() for finding in outcome.findings]
    findings += [f for f in recheck(draft).find() if f.file in outcomes or f.id not in known]
    findings.sort(key=lambda f: (f.severity, f.file, f.sheet or "", f.row or 0, f.position or 0))
    open_findings = [finding for finding in findings if finding.id not in draft.before.accepted]
    return Outcome(draft.register.revision, _in_order(outcomes), open_findings)


def _settled(
    draft: Draft, gathered: Gathered, states: Sequence[str]
) -> tuple[dict[str, Admitted], list[Submission]]:
    """The outcomes known without reading, for files in these states; and the files to be read."""
    outcomes = {
        name: Admitted(name, "skipped", notes=[Note("skipped", f"Left alone because {reason}.")])
        for name, reason in gathered.left_alone.items()
    }
    changed = []
    while gathered.submissions:  # so that an unchanged file's bytes are let go
        submission = gathered.submissions.pop(0)
        file = draft.register.files.get(submission.name)
        options = as_json(submission.options)
        if file and file.state in states and is_settled(draft, file, submission.sha256, options):
            state = "unchanged" if file.state == "loaded" else file.state
            rows = rows_by_table(draft.blocks_of(file.name)) if state == "unchanged" else {}
            outcomes[file.name] = Admitted(file.name, state, rows)
        else:
            changed.append(submission)
    return outcomes, changed


def _held_and_gone(draft: Draft) -> dict[str, Note]:
    """Held files that have left the inbox. One that never loaded has nothing to keep in force."""
    notes = {}
    decided = {decision.file for decision in draft.register.decisions}
    for name, file in list(draft.register.files.items()):
        path = Path(path_part(name))
        if file.state != "held" or path.is_absolute() or (draft.workspace.inbox / path).exists():
            continue
        if name in decided or any(load.file == name for load in draft.register.loads.values()):
            notes[name] = Note("skipped", "It has left the inbox. Put it back, or withdraw it.")
        else:
            notes[name] = Note("skipped", "It left the inbox without loading; its findings close.")
            draft.forget(name)
    return notes


def _in_order(outcomes: dict[str, Admitted]) -> list[Admitted]:
    return [outcomes[name] for name in sorted(outcomes)]
