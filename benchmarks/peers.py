"""Validate a daily counts file with another tool: `peers.py TOOL COUNTS.csv SITES.csv`.

Each has the rules of Grilse's that it can state: types, required cells, ranges, allowed values,
known sites, no future date and a unique key, and for pointblank the rules on whole, negative and
`out` counts. `pointblank-history` adds three rules on a site's history. None reads a layout or
stores anything.
"""

import csv
import os
import sys
from datetime import date
from functools import partial
from pathlib import Path

COUNTS = ("small", "large", "trout")
STATUSES = ["full", "partial", "out", "estimated"]
MOST_FISH = 100_000_000


def with_pointblank(path: Path, sites: dict[str, str], *, history: bool = False) -> bool:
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
    row_steps = len(plan.validation_info)
    if history:
        for holds in history_rules():
            plan = plan.col_vals_expr(holds.fill_null(True))
    failures = plan.interrogate().n_failed()
    return not any(failures[step] for step in range(1, row_steps + 1))  # the others only warn


def history_rules() -> list:
    """Plainer forms of Grilse's rules on spikes, gaps and running totals."""
    import polars as pl

    def by_site(days: pl.Expr) -> pl.Expr:
        return days.over("site", order_by="date")

    fish = pl.sum_horizontal("small", "large")
    before = by_site(fish.rolling_max(2).shift())
    spike = (fish >= 40) & (fish > 3 * before) & (fish > 3 * fish.quantile(0.999).over("site"))
    gap = by_site(pl.col("date").diff().dt.total_days()).is_between(4, 30)
    climbing = by_site((fish.diff() > 0).cast(pl.Int8).rolling_sum(14)) == 14
    return [~spike, ~gap, ~climbing]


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
    validate = {
        "pointblank": with_pointblank,
        "pointblank-history": partial(with_pointblank, history=True),
        "frictionless": with_frictionless,
    }[sys.argv[1]]
    sys.exit(0 if validate(Path(sys.argv[2]), kinds) else "The file was found invalid.")
