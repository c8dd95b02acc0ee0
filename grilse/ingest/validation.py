"""Every check of one file against its schemas, the rules and the rest of the record."""

from dataclasses import replace

import polars as pl

from grilse.errors import GrilseError
from grilse.ingest.draft import Draft, Surroundings
from grilse.ingest.placing import place
from grilse.ingest.reading.records import Reading
from grilse.ingest.replacement import dropped_records, orphans, stranded_counts
from grilse.ingest.submission import Submission
from grilse.ingest.table_check import TableCheck, Verdict
from grilse.schemas.declaration import ROW
from grilse.schemas.finding import Finding, has_errors
from grilse.schemas.rules.structure import NOT_CHECKED
from grilse.schemas.tables import TABLES
from grilse.store.entries import StoredBlock


def validate(draft: Draft, submission: Submission, reading: Reading) -> Verdict:
    """All the file's faults at once. Its tables are taken in the order of their references."""
    try:
        return _validate(draft, submission, reading)
    except GrilseError:
        raise
    except (Exception, pl.exceptions.PanicException) as error:  # one file never stops the others
        failure = NOT_CHECKED.finding(f"The checks failed with {type(error).__name__}: {error}")
        return Verdict(next(draft.load_numbers), [], {}, [*reading.findings, failure])


def _validate(draft: Draft, submission: Submission, reading: Reading) -> Verdict:
    file = submission.name
    around = Surroundings(draft, file)
    verdict = Verdict(
        next(draft.load_numbers), around.blocks, around.rows, [*reading.findings], [*reading.notes]
    )
    places: dict[int, StoredBlock] = {}
    for table in TABLES.values():
        numbered = {
            next(draft.block_numbers): block
            for block in reading.blocks
            if block.table is table and block.frame.height
        }
        if numbered:
            places |= {
                n: StoredBlock(n, verdict.load, table.name, b.sheet, b.header_row, b.positions)
                for n, b in numbered.items()
            }
            TableCheck(draft, around, verdict, table, numbered, places).run()

    placed = place(verdict.breaches, places, lambda _: file)
    verdict.findings += [_as_written(finding, reading) for finding in placed]
    defined_places = any(block.table in ("rivers", "sites") for block in draft.blocks_of(file))
    if defined_places and not has_errors(reading.findings):
        verdict.findings += orphans(draft, Surroundings(draft), around)
        verdict.findings += stranded_counts(draft, around)
    if not has_errors(verdict.findings):
        verdict.findings += dropped_records(draft, file, submission.sha256, around)
    return verdict


def _as_written(finding: Finding, reading: Reading) -> Finding:
    """Give the cell's own text as the value, which is what the steward will look for."""
    if finding.position is None:
        return finding
    cells = next(grid.cells for grid in reading.grids if grid.sheet == finding.sheet)
    index = cells[ROW].search_sorted(finding.row)
    return replace(finding, value=cells[f"c{finding.position}"][index])
