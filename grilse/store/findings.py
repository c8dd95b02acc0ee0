"""Findings as stored: each open from one revision until it is mended."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import fields
from typing import Literal, TypeAlias

from duckdb import DuckDBPyConnection

from grilse.schemas.finding import Finding
from grilse.store.layout import quoted
from grilse.store.transfer import insert_records, select_records

Origin: TypeAlias = Literal["held", "loaded", "record"]
"""From a file's held version, from its version in force, or from comparing it with other files."""

_FIELDS = [field.name for field in fields(Finding)]


def open_at(connection: DuckDBPyConnection, revision: int) -> list[Finding]:
    """Errors first, then by place. Accepted warnings are among them."""
    records = select_records(
        connection,
        f"""SELECT {", ".join(map(quoted, _FIELDS))} FROM findings
        WHERE from_revision <= {revision:d} AND coalesce(to_revision > {revision:d}, true)
        ORDER BY severity, file, sheet, "row", position, rule, message, origin""",
    )
    # A held version often repeats the warnings of the version in force.
    distinct: dict[str, Finding] = {}
    for record in records:
        finding = Finding(**record)
        distinct.setdefault(finding.id, finding)
    return list(distinct.values())


def add(
    connection: DuckDBPyConnection, findings: Iterable[Finding], origin: Origin, revision: int
) -> None:
    stamp = {"origin": origin, "from_revision": revision}
    records = [{"id": finding.id, **vars(finding), **stamp} for finding in findings]
    insert_records(connection, "findings", records)


def close_for_files(
    connection: DuckDBPyConnection, files: Sequence[str], origins: Sequence[Origin], revision: int
) -> None:
    if files:
        _close(
            connection,
            "file IN (SELECT unnest(?)) AND origin IN (SELECT unnest(?))",
            [list(files), list(origins)],
            revision,
        )


def close_rechecked(
    connection: DuckDBPyConnection,
    rules: Collection[str],
    rivers: Collection[str] | None,
    revision: int,
) -> None:
    """Close what these record rules found for these rivers (None: all) or for no one river."""
    if not rules:
        return
    condition, values = "origin = 'record' AND rule IN (SELECT unnest(?))", [list(rules)]
    if rivers is not None:
        condition += " AND (len(rivers) = 0 OR list_has_any(rivers, ?::TEXT[]))"
        values.append(list(rivers))
    _close(connection, condition, values, revision)


def _close(connection: DuckDBPyConnection, condition: str, values: list, revision: int) -> None:
    where = f"to_revision IS NULL AND {condition}"
    connection.execute(
        f"DELETE FROM findings WHERE from_revision = {revision:d} AND {where}", values
    )
    connection.execute(f"UPDATE findings SET to_revision = {revision:d} WHERE {where}", values)
