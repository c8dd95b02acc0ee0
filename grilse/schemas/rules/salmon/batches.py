"""A large record taken a few rivers at a time, so that the rules need little memory."""

from collections.abc import Iterator, Set

import polars as pl

from grilse.schemas.declaration import Tables

DAYS_A_BATCH = 500_000


def by_rivers(record: Tables, names: Set[str]) -> Iterator[Tables]:
    """The named tables in parts that keep each river whole. Rows of no river are in the first."""
    days = record["daily_counts"].height if "daily_counts" in names else 0
    if days <= DAYS_A_BATCH:
        yield record
        return
    count = -(-days // DAYS_A_BATCH)
    rank = pl.col("river").rank("dense").cast(pl.Int64) - 1
    sites = record["sites"].select("site", "river", batch=rank * count // (rank.max() + 1))

    def batch_of(rows: pl.DataFrame) -> pl.Series:
        for place in ("site", "river"):
            if place in rows:
                known = sites.unique(place)
                return look_up(rows[place], known[place], known["batch"].cast(pl.UInt16))
        return pl.zeros(rows.height, pl.UInt16, eager=True)

    batches = {name: batch_of(record[name]) for name in names}
    for number in range(count):
        yield {name: record[name].filter(batch == number) for name, batch in batches.items()}


def look_up(codes: pl.Series, known: pl.Series, numbers: pl.Series) -> pl.Series:
    """Each code's number, or 0. Codes come in long runs, so each run is looked up once."""
    runs = codes.rle().struct.unnest()
    found = runs["value"].replace_strict(known, numbers, default=0, return_dtype=numbers.dtype)
    return found.repeat_by(runs["len"]).explode() if runs.height else found
