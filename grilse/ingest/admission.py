"""Loading one file into a draft, or holding it."""

import hashlib
import json
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field, replace
from datetime import UTC, datetime

from grilse.ingest.corrections import Read
from grilse.ingest.draft import Draft, Surroundings
from grilse.ingest.reading.records import Note, Reading
from grilse.ingest.submission import Submission, as_json
from grilse.schemas.finding import Finding, has_errors
from grilse.schemas.rules.structure import WITHDRAWN_FILE_CHANGED
from grilse.schemas.tables import TABLES
from grilse.store import kept
from grilse.store.entries import Load, ReceivedFile, StoredBlock
from grilse.version import __version__


@dataclass
class Admitted:
    file: str
    state: str
    """loaded, held, unchanged, withdrawn or skipped."""
    rows: dict[str, int] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    reading: Reading | None = None
    """Kept only by `check`."""


def is_settled(draft: Draft, file: ReceivedFile, sha256: str, options: str) -> bool:
    """Whether trying this version with these options would only repeat the last outcome."""
    if file.state == "withdrawn":
        return sha256 in (file.sha256, "")  # a file that is locked for a moment has not changed
    if file.state == "loaded":
        return file.attempt == _attempt(sha256, options)
    return bool(sha256) and file.attempt == _attempt(sha256, options, *_circumstances(draft))


def _attempt(*inputs: object) -> str:
    return hashlib.sha256(repr(inputs).encode()).hexdigest()


def _circumstances(draft: Draft) -> tuple[object, ...]:
    """Anything else that could release a held file."""
    return draft.revision, len(draft.register.decisions), draft.today, __version__


def mark_tried(draft: Draft, submission: Submission) -> None:
    """Note the circumstances in which a file was held, once its batch has no more to load."""
    if (file := draft.register.files[submission.name]).state == "held":
        attempt = _attempt(file.sha256, as_json(submission.options), *_circumstances(draft))
        draft.receive(replace(file, attempt=attempt))


def admit(draft: Draft, submission: Submission, read: Read | None = None) -> Admitted:
    name, options = submission.name, as_json(submission.options)
    earlier, in_force = draft.register.files.get(name), draft.loads.get(name)
    from grilse.ingest.validation import validate  # pandera is not needed until a file has changed

    with _keeping(draft, submission):
        read = read or submission.read(draft.register)
        verdict = validate(draft, submission, read.corrected)
    held = has_errors(verdict.findings)
    if not held and not in_force and (withdrawal := _withdrawal(draft, name)):
        verdict.findings.append(WITHDRAWN_FILE_CHANGED.finding(withdrawal))
    rivers, sites = _places(draft, [*verdict.blocks, *(draft.blocks_of(name) if held else ())])
    findings = [replace(finding, file=name, rivers=rivers) for finding in verdict.findings]
    decisions = tuple(sorted({*read.applied, *verdict.decisions}))

    same_version = earlier is not None and earlier.sha256 == submission.sha256
    draft.receive(
        ReceivedFile(
            name,
            submission.sha256,
            as_json(submission.given),
            "held" if held else "loaded",
            _attempt(submission.sha256, options),
            earlier.received_at if earlier and same_version else datetime.now(UTC),
            rivers,
            sites,
            json.dumps([asdict(note) for note in verdict.notes]),
        )
    )
    draft.change.held_findings[name] = findings if held else []
    load = Load(
        verdict.load, name, submission.sha256, options, decisions, draft.register.revision + 1
    )
    if held:
        state = "held"
    elif draft.storing and in_force and _version(in_force) == _version(load):
        state = "unchanged"
        draft.change.loaded_findings[name] = findings
    else:
        state = "loaded"
        draft.bring_in(load, verdict.blocks, verdict.rows)
        draft.change.loaded_findings[name] = findings
    reading = None if draft.storing else read.corrected
    return Admitted(name, state, rows_by_table(verdict.blocks), findings, verdict.notes, reading)


@contextmanager
def _keeping(draft: Draft, submission: Submission) -> Iterator[None]:
    """The file's copy is written while the block runs, and is on the disk when it ends."""
    if not draft.storing or not isinstance(submission.content, bytes):
        yield
        return
    with ThreadPoolExecutor(1) as beside:
        store = draft.workspace.store
        copied = beside.submit(kept.keep, store, submission.sha256, submission.content)
        yield
        copied.result()


def rows_by_table(blocks: Iterable[StoredBlock]) -> dict[str, int]:
    rows: dict[str, int] = {}
    for block in blocks:
        rows[block.table] = rows.get(block.table, 0) + block.rows
    return rows


def _version(load: Load) -> tuple[object, ...]:
    return load.sha256, load.options, load.decisions


def _withdrawal(draft: Draft, file: str) -> str | None:
    for decision in reversed(draft.decisions):
        if decision.kind == "withdraw" and decision.file == file:
            return (
                f"{decision.author} withdrew this file on {decision.made_at:%Y-%m-%d} "
                f"({decision.reason}). It has changed since, and is in force again."
            )
    return None


def _places(draft: Draft, blocks: Sequence[StoredBlock]) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The known rivers and sites that the blocks are about."""
    named: dict[str, set[str]] = {"site": set(), "river": set(), "scope": set()}
    for block in blocks:
        named.get(TABLES[block.table].key[0], set()).update(block.subjects)
    record = Surroundings(draft)
    sites = record["sites"].select("site", "river")
    sites = sites.filter(sites["site"].is_in(list(named["site"])))
    rivers = (named["river"] | named["scope"]).intersection(record["rivers"]["river"].to_list())
    return tuple(sorted({*rivers, *sites["river"]})), tuple(sites["site"])
