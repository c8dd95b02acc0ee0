"""The one record for anything wrong with a file, and the grouping of bad cells by cause."""

import hashlib
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass
from typing import Any, Literal, TypeAlias

import polars as pl

from grilse.schemas.declaration import ROW

Severity: TypeAlias = Literal["error", "warning"]

CAUSES_SHOWN = 50
"""Causes of one rule and column that get a finding each. The rest share one, with a true total."""


@dataclass(frozen=True)
class Rule:
    name: str
    """Stable: stewards' acceptances and other programs refer to it."""
    severity: Severity
    """An error holds the file. A warning loads, and stays open until fixed or accepted."""
    description: str
    remedy: str

    def finding(self, message: str, **place: Any) -> "Finding":
        """A finding of this rule. `place` takes any other field, `remedy` included."""
        if place.get("row") is not None:
            place.setdefault("rows", str(place["row"]))
        place.setdefault("remedy", self.remedy)
        return Finding(severity=self.severity, rule=self.name, message=message, **place)


@dataclass(frozen=True, kw_only=True)
class Finding:
    """One thing to fix, however many rows it touches."""

    severity: Severity
    rule: str
    file: str = ""
    sheet: str | None = None
    row: int | None = None
    """The first row touched, as the spreadsheet or editor shows it."""
    column: str | None = None
    """The declared column's name, or the file's own header if it matches none."""
    value: str | None = None
    message: str
    remedy: str
    count: int = 1
    rows: str = ""
    """Every row touched, as ranges: `2-40, 57`."""
    table: str | None = None
    position: int | None = None
    """The column's place in the sheet, from 0 for A."""
    suggestion: str | None = None
    """The value that was probably meant."""
    fingerprint: str = ""
    """Stands for the records touched and not for their rows, so it outlasts inserted rows."""

    @property
    def id(self) -> str:
        """What `accept` takes. It changes when the records or values behind the finding do."""
        cause = self.fingerprint or f"{self.value}|{self.message}"
        parts = (self.file, self.sheet, self.table, self.rule, self.column, cause)
        return hashlib.sha256(repr(parts).encode()).hexdigest()[:8]

    def row_ranges(self) -> Iterator[range]:
        for span in filter(None, self.rows.split(", ")):
            first, _, last = span.partition("-")
            yield range(int(first), int(last or first) + 1)

    def as_json(self) -> dict[str, Any]:
        fields = asdict(self)
        del fields["fingerprint"]
        return {"id": self.id, **fields}


def has_errors(findings: Iterable[Finding]) -> bool:
    return any(finding.severity == "error" for finding in findings)


def row_ranges(rows: pl.Series) -> str:
    """Row numbers as text: 2, 3, 4, 9 becomes `2-4, 9`."""
    row = pl.col("row")
    ordered = rows.unique().sort().cast(pl.Int64).to_frame("row")
    spans = ordered.select(
        first=row.filter((row.diff() != 1).fill_null(True)),
        last=row.filter((row.diff(-1) != -1).fill_null(True)),
    )
    text = (
        pl.when(pl.col("first") == pl.col("last"))
        .then(pl.col("first").cast(pl.String))
        .otherwise(pl.format("{}-{}", "first", "last"))
    )
    return str(spans.select(text.str.join(", ")).item())


def group_by_cause(rule: Rule, cells: pl.DataFrame, **place: Any) -> list[Finding]:
    """One finding per distinct `message` among the bad cells of one sheet and column.

    `cells` has `_row`, `value` (text) and `message`. It may have `suggestion`, `remedy`, and
    `record`: text that identifies the record and its values wherever its row moves.
    """
    if cells.is_empty():
        return []
    shown = cells.get_column("message").unique(maintain_order=True).head(CAUSES_SHOWN)
    is_shown = pl.col("message").is_in(shown.implode())
    findings = [
        _finding(rule, cause, cause["message"][0], place)
        for cause in cells.filter(is_shown).partition_by("message", maintain_order=True)
    ]
    rest = cells.filter(~is_shown).drop("suggestion", strict=False)
    if rest.height:
        message = f"{rest.height:,} more of the same kind. The first: {rest['message'][0]}"
        findings.append(_finding(rule, rest, message, place))
    return findings


def _finding(rule: Rule, cells: pl.DataFrame, message: str, place: dict[str, Any]) -> Finding:
    first = cells.row(int(cells[ROW].arg_min() or 0), named=True)
    fingerprint = ""
    if "record" in cells.columns:
        records = cells["record"].sort().str.join("\n").item()
        fingerprint = hashlib.sha256(records.encode()).hexdigest()
    extras = {name: first[name] for name in ("suggestion", "remedy") if first.get(name)}
    return rule.finding(
        message,
        row=first[ROW],
        rows=row_ranges(cells[ROW]),
        count=cells.height,
        value=first["value"],
        fingerprint=fingerprint,
        **{**place, **extras},
    )
