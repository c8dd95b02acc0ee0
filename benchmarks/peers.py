"""Validate a daily counts file with another tool: `peers.py TOOL COUNTS.csv SITES.csv`.

Each has the rules of Grilse's that it can state: types, required cells, ranges, allowed values,
known sites, no future date and a unique key, and for pointblank the rules on whole, negative and
`out` counts. Neither reads a layout, judges a site's history or stores anything.
"""

import csv
import os
import sys
from datetime import date
from pathlib import Path

COUNTS = ("small", "large", "trout")
STATUSES = ["full", "partial", "out", "estimated"]
MOST_FISH = 100_000_000


def with_pointblank(path: Path, sites: dict[str, str]) -> bool:
    import pointblank as pb
    import polars as pl

    rows = pl.read_csv(
        path, schema_overrides={"date": pl.Date, **dict.fromkeys(COUNTS, pl.Float64)}
    )
    counters = [site for site, kind in sites.items() if kind == "counter"]
    plan = (
        pb.Validate(rows)
        .col_vals_not_null(["site", "date"])
        .col_vals_in_set("site", list(sites))
        .col_vals_in_set("status", STATUSES)
        .col_vals_between("date", date(1800, 1, 1), date.today())
        .col_vals_between(list(COUNTS), -MOST_FISH, MOST_FISH, na_pass=True)
        .rows_distinct(["site", "date"])
    )
    count, status = pl.col(COUNTS).fill_null(0), pl.col("status")
    for holds in (
        (count >= 0) | pl.col("site").is_in(counters),
        (count == count.floor()) | (status == "estimated"),
        (count == 0) | (status != "out"),
    ):
        plan = plan.col_vals_expr(pl.all_horizontal(holds))
    return plan.interrogate().all_passed()


def with_frictionless(path: Path, sites: dict[str, str]) -> bool:
    from frictionless import Resource, Schema

    def field(name: str, kind: str, **constraints: object) -> dict[str, object]:
        return {"name": name, "type": kind, "constraints": constraints}

    fields = [
        field("site", "string", required=True, enum=list(sites)),
        field("date", "date", required=True, maximum=date.today().isoformat()),
        *(field(name, "number", minimum=-MOST_FISH, maximum=MOST_FISH) for name in COUNTS),
        field("status", "string", enum=STATUSES),
    ]
    os.chdir(path.parent)  # it refuses a whole path
    schema = Schema.from_descriptor({"fields": fields, "primaryKey": ["site", "date"]})
    return Resource(path.name, schema=schema).validate().valid


if __name__ == "__main__":
    with Path(sys.argv[3]).open(encoding="utf-8", newline="") as file:
        kinds = {row["site"]: row["kind"] for row in csv.DictReader(file)}
    validate = {"pointblank": with_pointblank, "frictionless": with_frictionless}[sys.argv[1]]
    sys.exit(0 if validate(Path(sys.argv[2]), kinds) else "The file was found invalid.")
