"""Trying a batch's files in the order that their references need, and again as others load."""

from collections.abc import Callable, Sequence
from contextlib import suppress

from grilse.errors import GrilseError
from grilse.ingest.admission import Admitted, admit, is_settled, mark_tried
from grilse.ingest.corrections import Read
from grilse.ingest.draft import Draft, Surroundings
from grilse.ingest.replacement import orphans
from grilse.ingest.submission import Submission, as_json
from grilse.schemas.rules import structure
from grilse.schemas.tables import TABLES

READ_AHEAD_BYTES = 30_000_000
"""The smallest files, up to this much in all, are read first to learn which tables they hold."""
ROWS_A_REVISION = 1_000_000
"""A batch with more is saved in several revisions, to bound its memory."""

Progress = Callable[[int, int, str], None]
"""Told the files done, the files in all, and the next one's name."""

_HELD_BY_OTHERS = {
    r.name for r in (structure.CONFLICT, structure.STILL_REFERENCED, structure.UNKNOWN_REFERENCE)
}
_WARNED_BY_OTHERS = {
    r.name for r in (structure.RECORDS_DROPPED, structure.MAY_COUNT_TWICE, structure.SAME_FISH)
}


def admit_all(
    draft: Draft, submissions: Sequence[Submission], *, progress: Progress | None = None
) -> dict[str, Admitted]:
    """Held files are tried again for as long as others load, which may be what they lacked."""
    reads: dict[str, Read] = {}
    budget = READ_AHEAD_BYTES
    for submission in sorted(submissions, key=lambda submission: submission.size):
        if len(submissions) > 1 and (budget := budget - submission.size) >= 0:
            if progress:
                progress(0, len(submissions), f"{submission.name}, a first look")
            reads[submission.name] = submission.read(draft.register)

    def first_table(submission: Submission) -> int:
        blocks = reads[submission.name].corrected.blocks if submission.name in reads else []
        return min((list(TABLES).index(block.table.name) for block in blocks), default=len(TABLES))

    outcomes: dict[str, Admitted] = {}
    queue = ordered = sorted(submissions, key=first_table)
    while queue:
        again: list[Submission] = []
        held: list[Submission] = []
        for submission in queue:
            if progress:
                progress(len(outcomes), len(submissions), submission.name)
            outcome = outcomes[submission.name] = admit(
                draft, submission, reads.pop(submission.name, None)
            )
            if outcome.state == "held":
                held.append(submission)
            elif outcome.state == "loaded":
                again, held = [*again, *held], []
            if draft.storing and sum(block.rows for block in draft.change.blocks) > ROWS_A_REVISION:
                draft.commit()
        queue = again
    outcomes |= _together(draft, [s for s in ordered if _only_others_hold(draft, outcomes[s.name])])
    for submission in submissions:
        mark_tried(draft, submission)
    return outcomes


def _only_others_hold(draft: Draft, outcome: Admitted) -> bool:
    errors = {finding.rule for finding in outcome.findings if finding.severity == "error"}
    return bool(errors) and errors <= _HELD_BY_OTHERS and outcome.file in draft.loads


def _together(draft: Draft, submissions: Sequence[Submission]) -> dict[str, Admitted]:
    """Files mended alike are each at odds with the others' old versions, so try them as one."""
    if len(submissions) < 2:
        return {}
    take_back = draft.checkpoint()
    before = {name: Surroundings(draft)[name] for name in ("rivers", "sites")}
    for submission in submissions:
        draft.retire(submission.name)
    outcomes = {submission.name: admit(draft, submission) for submission in submissions}
    held = any(outcome.state == "held" for outcome in outcomes.values())
    if held or orphans(draft, before, Surroundings(draft)):
        take_back()
        return {}
    return outcomes


def worth_another_try(draft: Draft, beside: Sequence[Submission]) -> list[Submission]:
    """Other files whose outcome may now differ: the held, and any that lean on another file."""
    changing = bool(beside or draft.touched)
    rulings = {decision.id for decision in draft.decisions if decision.kind == "settle"}
    leaning = {name for name, load in draft.loads.items() if rulings.intersection(load.decisions)}
    leaning |= {f.file for f in draft.before.findings() if f.rule in _WARNED_BY_OTHERS}
    but = {submission.name for submission in beside}
    again = []
    for name, file in draft.register.files.items():
        wanted = file.state == "held" or (changing and file.state == "loaded" and name in leaning)
        if wanted and file.sha256 and name not in but:
            with suppress(GrilseError):  # `doctor` names a lost copy; the file stays as it is
                submission = Submission.recalled(draft.workspace, file)
                if changing or not is_settled(
                    draft, file, file.sha256, as_json(submission.options)
                ):
                    again.append(submission)
    return again
