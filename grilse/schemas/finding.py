"""The one record for anything wrong with a file, and the grouping of bad cells by cause."""

import hashlib
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import polars as pl

from grilse.schemas.declaration import ROW

Severity: TypeAlias = Literal["error", "warning"]

CAUSES_SHOWN = 50
"""Causes of one rule and column that get a finding each. The rest share one, with a true total."""
MORE_OF_THE_KIND = "more of the same kind"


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
    rivers: tuple[str, ...] = ()
    """The rivers that it bears on, as far as can be told."""

    @property
    def id(self) -> str:
        """What `accept` takes. It changes when the records or values behind the finding do."""
        # Only a warning is accepted, so only its id must outlast an inserted column.
        position = self.position if self.severity == "error" else None
        cause = self.fingerprint or f"{self.value}|{self.message}|{position}"
        parts = (self.file, self.sheet, self.table, self.rule, self.column, cause)
        return hashlib.sha256(repr(parts).encode()).hexdigest()[:8]

    def row_ranges(self) -> Iterator[range]:
        for span in filter(None, self.rows.split(", ")):
            first, _, last = span.partition("-")
            yield range(int(first), int(last or first) + 1)

    def as_json(self) -> dict[str, Any]:
        fields = {**vars(self), "rivers": list(self.rivers)}
        del fields["fingerprint"]
        return {"id": self.id, **fields}


def has_errors(findings: Iterable[Finding]) -> bool:
    return any(finding.severity == "error" for finding in findings)


def row_ranges(rows: pl.Series) -> str:
    """Row numbers as text: 2, 3, 4, 9 becomes `2-4, 9`."""
    return str(rows.unique().sort().to_frame(ROW).select(_ranges()).item())


def _ranges() -> pl.Expr:
    row = pl.col(ROW).unique().sort().cast(pl.Int64)
    first = row.filter((row.diff() != 1).fill_null(True)).cast(pl.String)
    last = row.filter((row.diff(-1) != -1).fill_null(True)).cast(pl.String)
    return pl.when(first == last).then(first).otherwise(first + "-" + last).str.join(", ")


def group_by_cause(
    rule: Rule, cells: pl.DataFrame, within: Sequence[str] = (), **place: Any
) -> list[Finding]:
    """One finding per distinct `message` among the bad cells of one column.

    `cells` has `_row`, `value` (text) and `message`. It may have other fields of a finding, and
    `record`: text that identifies the record and its values wherever its row moves. Cells that
    differ in a column of `within` are never one cause.
    """
    if cells.is_empty():
        return []
    opens_cause = pl.struct(*within, "message").is_first_distinct()
    nth = pl.int_range(pl.len())
    shown = (
        cells.filter(opens_cause)
        .select(*within, "message")
        .filter((nth.over(within) if within else nth) < CAUSES_SHOWN)
        .with_columns(cause=pl.col("message"))
    )
    fields = [name for name in cells.columns if name in _FIELDS and name not in within]
    causes = (
        cells.join(shown, on=[*within, "message"], how="left", nulls_equal=True)
        .group_by(*within, "cause")
        .agg(
            pl.col(*fields).get(pl.col(ROW).arg_min()),
            row=pl.col(ROW).min(),
            rows=_ranges(),
            count=pl.len(),
            records=pl.col("record").sort().str.join("\n") if "record" in cells else pl.lit(""),
        )
        .sort("row", *within, "message")
    )
    return [_finding(rule, cause, place) for cause in causes.iter_rows(named=True)]


_FIELDS = frozenset(Finding.__dataclass_fields__)


def _finding(rule: Rule, cause: dict[str, Any], place: dict[str, Any]) -> Finding:
    fields = {name: value for name, value in cause.items() if name in _FIELDS and value is not None}
    if cause["cause"] is None:
        fields["message"] = f"{cause['count']:,} {MORE_OF_THE_KIND}. The first: {cause['message']}"
        fields.pop("suggestion", None)
    if cause["records"]:
        # The message's figures are what the records were judged against; its words may change.
        judged = cause["records"] + " ".join(re.findall(r"\d+", cause["message"]))
        fields["fingerprint"] = hashlib.sha256(judged.encode()).hexdigest()
    if cause.get("river"):
        fields["rivers"] = (cause["river"],)
    return rule.finding(**{**place, **fields})
