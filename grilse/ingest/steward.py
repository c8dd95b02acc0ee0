"""The steward's decisions. Each records who, when and why, and takes effect at once."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Literal

import polars as pl

from grilse.errors import GrilseError, UsageError
from grilse.ingest.addresses import Row, column_letters, find_file, find_row
from grilse.ingest.admission import Admitted, admit, admit_all, commit
from grilse.ingest.batch import Outcome, held_again
from grilse.ingest.corrections import anchor, locate, row_texts
from grilse.ingest.disputes import ruling
from grilse.ingest.draft import Draft, Surroundings
from grilse.ingest.replacement import orphans
from grilse.ingest.submission import Read, Submission
from grilse.ingest.validation import validate
from grilse.schemas.declaration import BLOCK, ROW
from grilse.schemas.finding import MORE_OF_THE_KIND, Finding
from grilse.schemas.rules.structure import CONFLICT, DUPLICATE_KEY
from grilse.settings.files import ReadOptions
from grilse.store import kept
from grilse.store.database import Database
from grilse.store.entries import Decision, Load
from grilse.store.snapshot import Snapshot
from grilse.workspace import Workspace

DISPUTES = (CONFLICT.name, DUPLICATE_KEY.name)


@dataclass
class Decided:
    decisions: list[Decision] = field(default_factory=list)
    outcome: Outcome = field(default_factory=lambda: Outcome(0))


@dataclass
class _Sitting:
    draft: Draft
    reread: dict[str, Submission] = field(default_factory=dict)
    files: dict[str, Admitted] = field(default_factory=dict)
    decided: Decided = field(default_factory=Decided)

    def open(self, file: str) -> tuple[str, Read]:
        """The file's latest version, which will be tried again once the decision is made."""
        name = find_file(self.draft.workspace, self.draft.register.files, file)
        received = self.draft.register.files[name]
        if received.state == "withdrawn":
            raise UsageError(
                f"{name} is withdrawn. Undo that first; `grilse history` has its number."
            )
        if not received.sha256:
            raise UsageError(f"{name} could not be read at all. Mend the file itself.")
        self.reread[name] = Submission.recalled(self.draft.workspace, received)
        return name, self.reread[name].read(self.draft.today, self.draft.decisions)


@dataclass(frozen=True)
class Steward:
    workspace: Workspace
    author: str
    reason: str

    def __post_init__(self) -> None:
        if not self.author.strip() or not self.reason.strip():
            raise UsageError("Give your name and a reason: both go in the record.")

    def correct_cell(
        self, file: str, row: int, column: str, value: str, sheet: str | None = None
    ) -> Decided:
        with self._sitting() as sitting:
            name, read = sitting.open(file)
            at = _row_in(read, sheet, row)
            position = at.position(column)
            old = row_texts(at.grid, row)[position]
            if old == value.strip():
                raise UsageError(
                    f"The file has '{old}' there already. To take back a correction, undo it."
                )
            key = at.key if at.is_record else [place for place in at.key if place != position]
            detail = anchor(at.grid, at.header_row, row, key)
            detail |= {
                "position": position,
                "column": at.column_at(position),
                "value": value.strip(),
            }
            cell = f"{_sheet_prefix(at)}{column_letters(position)}{row}"
            summary = f"{cell}: '{old}' to '{value.strip()}'"
            sitting.draft.decide("correct", name, self.reason, summary, detail)
        return sitting.decided

    def skip_row(self, file: str, row: int, sheet: str | None = None) -> Decided:
        with self._sitting() as sitting:
            name, read = sitting.open(file)
            at = _row_in(read, sheet, row)
            detail = anchor(at.grid, at.header_row, row, at.key) | {"skip": True}
            summary = f"{_sheet_prefix(at)}row {row} left out"
            sitting.draft.decide("correct", name, self.reason, summary, detail)
        return sitting.decided

    def correct_throughout(self, file: str, column: str, old: str, value: str) -> Decided:
        """Every cell of a column that holds one text, in this and every later version."""
        with self._sitting() as sitting:
            name, read = sitting.open(file)
            detail = {"column": column, "old": old.strip(), "value": value.strip()}
            summary = f"every {column} '{old.strip()}' to '{value.strip()}'"
            decision = sitting.draft.decide("correct", name, self.reason, summary, detail)
            if not locate([decision], read.uncorrected).decisions:
                columns = sorted({c for block in read.uncorrected.blocks for c in block.positions})
                raise UsageError(
                    f"No {column} in {name} is '{old}'. Give the text exactly as the file has it, "
                    f"and one of its columns: {', '.join(columns)}."
                )
        return sitting.decided

    def take_suggestion(self, finding_id: str) -> Decided:
        """Type what a finding suggests: in its one cell, or wherever its value recurs."""
        finding = find_finding(Snapshot.of(self.workspace), finding_id)
        if finding.suggestion is None or finding.position is None or finding.row is None:
            raise UsageError(f"Finding {finding.id} suggests no value. {finding.remedy}")
        if recurs(finding):
            column, old = finding.column or "", finding.value or ""
            return self.correct_throughout(finding.file, column, old, finding.suggestion)
        letters = column_letters(finding.position)
        return self.correct_cell(
            finding.file, finding.row, letters, finding.suggestion, finding.sheet
        )

    def accept(
        self, finding_ids: Sequence[str], keep: Literal["this", "other"] | None = None
    ) -> Decided:
        """Accept warnings as true, or say which side of a conflict stands."""
        with self._sitting() as sitting:
            findings = {find_finding(sitting.draft.before, text) for text in finding_ids}
            # Every dispute is looked up before any is settled, as a ruling can reshape the others.
            rulings = {
                finding: _ruling(sitting, finding, keep)
                for finding in findings
                if finding.severity == "error"
            }
            for finding in sorted(findings, key=lambda f: (f.file, f.row or 0, f.id)):
                if finding in rulings:
                    side = "This value" if keep == "this" else "The other value"
                    summary = f"{side} stands. {finding.message}"
                    detail = {"table": finding.table, "rulings": rulings[finding]}
                    sitting.draft.decide("settle", finding.file, self.reason, summary, detail)
                else:
                    summary = f"{finding.rule}: {finding.message}"
                    accepted = {"finding": finding.id, "rule": finding.rule}
                    sitting.draft.decide("accept", finding.file, self.reason, summary, accepted)
        return sitting.decided

    def withdraw(self, file: str) -> Decided:
        """Take a file's rows out of force and close its findings, until the file changes."""
        with self._sitting() as sitting:
            draft = sitting.draft
            name = find_file(self.workspace, draft.register.files, file)
            if draft.register.files[name].state == "withdrawn":
                raise UsageError(f"{name} is withdrawn already.")
            load = draft.loads.get(name)
            draft.decide("withdraw", name, self.reason, "withdrawn", {"load": load and load.load})
            draft.retire(name)
            draft.receive(replace(draft.register.files[name], state="withdrawn"))
            draft.change.held_findings[name] = []
            sitting.files[name] = Admitted(name, "withdrawn")
        return sitting.decided

    def undo(self, number: int) -> Decided:
        with self._sitting() as sitting:
            draft = sitting.draft
            decision = next((d for d in draft.decisions if d.id == number), None)
            if decision is None:
                raise UsageError(
                    f"No decision {number} is in force. `grilse history` lists those that are."
                )
            summary = f"decision {number} undone ({decision.summary})"
            draft.decide("undo", decision.file, self.reason, summary, {"decision": number})
            if decision.kind != "accept":
                _reopen(sitting, decision)
        return sitting.decided

    @contextmanager
    def _sitting(self) -> Iterator[_Sitting]:
        with Database(self.workspace.store).changing():
            draft = Draft(self.workspace, self.author.strip())
            sitting = _Sitting(draft)
            yield sitting
            made = draft.change.decisions
            again = list(sitting.reread.values())
            if again or draft.touched:
                tried = admit_all(draft, [*again, *held_again(draft, again)], storing=True)
                sitting.files |= {
                    name: file
                    for name, file in tried.items()
                    if name in sitting.reread or file.state != "held"
                }
            for lost in orphans(draft, sitting.draft.before, Surroundings(draft)):
                raise GrilseError(
                    f"Nothing was changed. {lost.message} Withdraw those files first."
                )
            commit(draft, "; ".join(f"{d.file}: {d.summary}" for d in made))
            sitting.decided.decisions = made
            after = Snapshot.of(self.workspace)
            sitting.decided.outcome = Outcome.between(sitting.draft.before, after, sitting.files)


def recurs(finding: Finding) -> bool:
    """Whether its cells all hold one wrong word, which would be wrong anywhere in the column."""
    one_word = finding.rule in ("unknown-reference", "ambiguous-name", "not-allowed")
    return one_word and finding.count > 1 and MORE_OF_THE_KIND not in finding.message


def find_finding(snapshot: Snapshot, finding_id: str) -> Finding:
    for finding in snapshot.findings():
        if finding.id == finding_id.lower():
            return finding
    raise UsageError(f"No open finding has the id '{finding_id}'. `grilse findings` lists them.")


def _row_in(read: Read, sheet: str | None, number: int) -> Row:
    """The row as understood with earlier corrections, holding the file's own text."""
    row = find_row(read.corrected, sheet, number)
    return replace(row, grid=next(g for g in read.uncorrected.grids if g.sheet == row.grid.sheet))


def _sheet_prefix(row: Row) -> str:
    return f"{row.grid.sheet}!" if row.grid.sheet else ""


def _ruling(sitting: _Sitting, finding: Finding, keep: str | None) -> list[tuple[str, ...]]:
    if finding.rule not in DISPUTES:
        raise UsageError(
            f"Finding {finding.id} is an error, which cannot be accepted. {finding.remedy}"
        )
    if keep is None:
        raise UsageError(f"{finding.message} Say which stands with --keep this or --keep other.")
    name, read = sitting.open(finding.file)
    verdict = validate(sitting.draft, name, read.corrected)
    if finding.id not in {replace(now, file=name).id for now in verdict.findings}:
        raise UsageError("The record has changed since that finding. Run `grilse ingest` first.")
    rows = [row for span in finding.row_ranges() for row in span]
    blocks = [
        block.block
        for block in verdict.blocks
        if block.sheet == finding.sheet
        and next(iter(block.positions.get(finding.column or "", ())), None) == finding.position
    ]
    return [
        ruled
        for breach in verdict.breaches
        if (breach.rule.name, breach.table, breach.column)
        == (finding.rule, finding.table, finding.column)
        for ruled in ruling(
            breach.rows.filter(pl.col(BLOCK).is_in(blocks), pl.col(ROW).is_in(rows)), keep
        )
    ]


def _reopen(sitting: _Sitting, undone: Decision) -> None:
    """Put each file that the decision shaped back to its last version that is good without it."""
    draft = sitting.draft
    shaped = [load for load in draft.loads.values() if undone.id in load.decisions]
    received = draft.register.files.get(undone.file)
    is_withdrawn = received is not None and received.state == "withdrawn"
    restoring = is_withdrawn and undone.kind == "withdraw"
    if restoring and undone.detail["load"]:
        shaped.append(draft.register.loads[undone.detail["load"]])
    shaped.sort(
        key=lambda load: load.file == undone.file
    )  # a conflict holds the file it held before
    names = [load.file for load in shaped] + (
        [undone.file] if restoring or not is_withdrawn else []
    )
    for name in names:
        if name in draft.register.files and draft.register.files[name].sha256:
            sitting.reread[name] = Submission.recalled(draft.workspace, draft.register.files[name])
    versions = [_versions(draft, load, undone) for load in shaped]
    for load in shaped:
        draft.retire(load.file)
    for candidates in versions:
        for load in candidates:
            content = kept.recall(draft.workspace.store, load.sha256)
            version = Submission(
                draft.workspace, load.file, content, ReadOptions.model_validate_json(load.options)
            )
            if admit(draft, version, version.read(draft.today, draft.decisions)).state != "held":
                break


def _versions(draft: Draft, latest: Load, undone: Decision) -> list[Load]:
    """The latest, then those before it that the decision did not shape, back to any withdrawal."""
    chain = [latest]
    for load in reversed(draft.register.loads.values()):
        if (
            load.file == latest.file
            and load.load < chain[-1].load
            and load.to_revision == chain[-1].from_revision
        ):
            chain.append(load)
    return [latest, *(load for load in chain[1:] if undone.id not in load.decisions)]
