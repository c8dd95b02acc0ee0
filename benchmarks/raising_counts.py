"""How well raised counts recover real seasons from which days were taken away.

    python benchmarks/raising_counts.py FOLDER

FOLDER holds `rivers.csv`, `sites.csv` and `daily_counts.csv` with unsized counts. Each complete
season loses its start, its end or a week, a quarter of a site's seasons at a time, and is raised
by the timing of the seasons left whole.
"""

import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import polars as pl

from grilse.analytics.results import Results
from grilse.schemas.tables import TABLES

KEY = ["site", "year"]
FOLDS = 4


def read(folder: Path) -> dict[str, pl.DataFrame]:
    record = {name: table.empty() for name, table in TABLES.items()}
    for name in ("rivers", "sites", "daily_counts"):
        rows = pl.read_csv(folder / f"{name}.csv", schema_overrides=TABLES[name].schema)
        record[name] = pl.concat([record[name], rows], how="diagonal")
    return record


def trials(record: dict[str, pl.DataFrame], complete: pl.DataFrame) -> Iterator[pl.DataFrame]:
    rng = np.random.default_rng(1)
    days = record["daily_counts"].with_columns(year=pl.col("date").dt.year().cast(pl.Int64))
    day, cut = pl.col("date"), pl.col("cut")
    losses = {
        "late start": ((0.02, 0.4), day < cut),
        "early end": ((0.6, 0.98), day > cut),
        "week out": ((0.05, 0.95), day.is_between(cut, cut + pl.duration(days=6))),
    }
    fish = pl.col("unsized").clip(0)
    for loss, (shares, lost) in losses.items():
        for fold in range(FOLDS):
            chosen = complete.filter(pl.col("year") % FOLDS == fold)
            chosen = chosen.with_columns(share=rng.uniform(*shares, chosen.height))
            reached = day.filter(fish.cum_sum() >= pl.col("share") * fish.sum()).min()
            cuts = days.join(chosen, on=KEY).sort("date").group_by(KEY).agg(cut=reached)
            kept = days.join(cuts, on=KEY, how="left").filter(~lost.fill_null(False))
            counts = Results(record | {"daily_counts": kept.drop("year", "cut")})["season_counts"]
            yield counts.join(chosen, on=KEY).with_columns(loss=pl.lit(loss))


def main(folder: Path) -> None:
    record = read(folder)
    seasons = Results(record)["season_counts"]
    complete = seasons.filter(pl.col("quality") == "complete", pl.col("total") >= 100)
    tried = pl.concat(trials(record, complete.select(*KEY, truth="total")))
    truth = pl.col("truth")
    summary = tried.group_by("loss", "quality").agg(
        seasons=pl.len(),
        median_lost=(1 - pl.col("total") / truth).median(),
        most_lost_p95=(1 - pl.col("total") / truth).quantile(0.95),
        median_error=(pl.col("total_adjusted") / truth - 1).abs().median(),
        bias=(pl.col("total_adjusted") / truth - 1).median(),
        interval_covers=truth.is_between("unsized_low", "unsized_high").mean(),
    )
    with pl.Config(float_precision=3, tbl_cols=-1, tbl_width_chars=140):
        print(seasons["quality"].value_counts(sort=True), summary.sort("loss", "quality"), sep="\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
