"""Reading one file."""

from datetime import date

import polars as pl

from grilse.errors import UsageError
from grilse.ingest.reading.records import Block, Grid, Overrides, Reading
from grilse.schemas.rules.reading import NOT_A_NUMBER, UNRECOGNISED_FILE
from grilse.schemas.finding import group_by_cause
from grilse.schemas.tables import TABLES
from grilse.settings.files import ReadOptions


def check_options(options: ReadOptions) -> None:
    if options.table and options.table not in TABLES:
        raise UsageError(f"There is no table named {options.table!r}.")


def read_file(
    content: bytes,
    name: str,
    options: ReadOptions,
    *,
    today: date,
    overrides: Overrides | None = None,
) -> Reading:
    check_options(options)
    cells = pl.read_csv(content, has_header=False, infer_schema=False, encoding="utf8-lossy")
    cells.columns = [f"c{i}" for i in range(cells.width)]
    cells = cells.with_row_index("_row", 1)
    for row, position, text in (overrides or {}).get(None, pl.DataFrame()).iter_rows():
        cells[row - 1, f"c{position}"] = text
    reading = Reading([Grid(None, cells)])
    header = {text: i for i, text in enumerate(cells.row(0)[1:])}
    given = {*header, *options.set}
    fits = [
        t
        for t in TABLES.values()
        if all(h in t for h in given) and all(c.name in given for c in t.columns if c.required)
    ]
    fits = (
        [TABLES[options.table]] if options.table else sorted(fits, key=lambda t: t.name not in name)
    )
    if not fits:
        reading.findings.append(UNRECOGNISED_FILE.finding("No header matches a table."))
        return reading
    table, body = fits[0], cells[1:]
    frame, unreadable = (
        body.select("_row"),
        [pl.DataFrame(schema={"_row": pl.UInt32, "column": pl.String})],
    )
    for column in table.columns:
        constant = options.set.get(column.name)
        text = (
            body[f"c{header[column.name]}"]
            if column.name in header
            else pl.Series([constant and str(constant)] * body.height, dtype=pl.String)
        )
        value = (
            text.str.to_date("%Y-%m-%d", strict=False)
            if column.kind == "date"
            else text.cast(column.dtype, strict=False)
        )
        bad = body.select("_row", value=text, message=text + " cannot be read.").filter(
            text.is_not_null() & value.is_null()
        )
        reading.findings += group_by_cause(
            NOT_A_NUMBER,
            bad,
            table=table.name,
            column=column.name,
            position=header.get(column.name),
        )
        unreadable.append(bad.select("_row", column=pl.lit(column.name)))
        frame = frame.with_columns(
            (value.fill_null(column.default) if column.default else value).alias(column.name)
        )
    positions = {h: (i,) for h, i in header.items()} | dict.fromkeys(options.set, ())
    reading.blocks.append(Block(table, None, 1, positions, frame, pl.concat(unreadable)))
    return reading
