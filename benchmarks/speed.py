"""Time whole Grilse processes beside their peers, and compare each with its target.

    python benchmarks/speed.py [PART...] [--repeats N] [--folder DIR]

The parts are start, ingest, reports, scaling and atlantic; the default is all. Every input is
simulated. pointblank and frictionless go in an environment of their own, made on first use, so
that what they install cannot slow Grilse. Needs Linux, for each process's peak memory.
"""

import argparse
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import polars as pl

from grilse.demo.simulated import write_region

DAY = date(2026, 7, 20)
GRILSE = (sys.executable, "-m", "grilse")
PEERS = Path(__file__).with_name("peers.py")

Line = tuple[str, str, str, bool | None]
"""The work, what was measured, the target, and whether it was met (None with no target)."""

MET = {True: "yes", False: "NO", None: ""}


@dataclass(frozen=True)
class Cost:
    seconds: float
    gigabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s" if self.seconds < 10 else f"{self.seconds:.0f} s"


def once(*command: object, expect: int = 0) -> Cost:
    """Started from a small process, since a child's peak memory begins at its parent's."""
    timer = (sys.executable, "-S", str(Path(__file__).with_name("stopwatch.py")))
    ran = subprocess.run([*timer, *map(str, command)], capture_output=True, text=True)
    if ran.returncode != expect:
        sys.exit(f"{command} ended with {ran.returncode}, not {expect}:\n{ran.stderr[-2000:]}")
    return Cost(*map(float, ran.stdout.split()))


@dataclass(frozen=True)
class Run:
    command: Sequence[object]
    before: Callable[[], object] = lambda: None
    expect: int = 0


IMPORT = Run((sys.executable, "-c", "import polars, duckdb, weasyprint"))


class Bench:
    def __init__(self, folder: Path, repeats: int) -> None:
        self.folder, self.repeats = folder, repeats

    def timed(self, *runs: Run) -> list[Cost]:
        """Each one's median time and highest peak. They take turns, as a machine's speed drifts."""
        costs: list[list[Cost]] = [[] for _ in runs]
        for _ in range(self.repeats):
            for run, its in zip(runs, costs, strict=True):
                run.before()
                its.append(once(*run.command, expect=run.expect))
        return [
            Cost(statistics.median(c.seconds for c in its), max(c.gigabytes for c in its))
            for its in costs
        ]

    def against_import(self, work: str, run: Run, most: float) -> Line:
        once(*IMPORT.command)
        return against(work, *self.timed(run, IMPORT), "the import", most)

    def workspace(self, name: str, rivers: int = 0, years: int = 40) -> Path:
        root = self.folder / name
        shutil.rmtree(root, ignore_errors=True)
        once(*GRILSE, "init", root)
        if rivers:
            write_region(root / "inbox", rivers=rivers, years=years, last_day=DAY, faults=False)
            settle(root / "inbox")
        return root

    def peers(self) -> Path:
        python = self.folder / "peers" / "bin" / "python"
        if not python.exists():
            subprocess.run([sys.executable, "-m", "venv", self.folder / "peers"], check=True)
            packages = ("pointblank", "frictionless", f"polars=={pl.__version__}")
            subprocess.run([python, "-m", "pip", "install", "-q", *packages], check=True)
        return python


def settle(folder: Path) -> None:
    """Date files back, as Grilse waits a moment to see whether a new one is still growing."""
    for path in folder.iterdir():
        os.utime(path, (time.time() - 3600,) * 2)


def against(work: str, cost: Cost, peer: Cost, name: str, most: float) -> Line:
    ratio = cost.seconds / peer.seconds
    return work, f"{cost}, {ratio:.2f}× {name} ({peer})", f"{most}×", ratio <= most


def start(bench: Bench) -> Iterator[Line]:
    yield bench.against_import("`--help`", Run((*GRILSE, "--help")), 0.3)
    source = bench.workspace("source", rivers=25)
    root = bench.workspace("thousand")
    for name in ("rivers.csv", "sites.csv"):
        shutil.copy(source / "inbox" / name, root / "inbox")
    seasons = daily_rows(source).with_columns(year=pl.col("date").str.head(4))
    parts = [*seasons.partition_by("site", "year", as_dict=True).items()]
    parts += [((site, f"{year}-copy"), part) for (site, year), part in parts]
    for (site, year), part in parts[:998]:
        part.drop("year").write_csv(root / "inbox" / f"{site}-{year}.csv")
    settle(root / "inbox")
    first = once(*GRILSE, "ingest", "-w", root)
    yield "First `ingest` of 1,000 files", str(first), "none", None
    again = Run((*GRILSE, "ingest", "-w", root))
    yield bench.against_import("`ingest` of 1,000 unchanged files", again, 1)


def daily_rows(root: Path) -> pl.DataFrame:
    files = sorted((root / "inbox").glob("daily_counts-*.csv"))
    rows = pl.concat(pl.read_csv(path, infer_schema=False) for path in files)
    return rows.select("site", "date", "small", "large", "trout", "status")


def ingest(bench: Bench) -> Iterator[Line]:
    source = bench.workspace("source", rivers=300)
    clean = daily_rows(source).head(1_000_000)
    assert clean.height == 1_000_000
    places = [source / "inbox" / name for name in ("rivers.csv", "sites.csv")]
    row = pl.int_range(pl.len()).cast(pl.String)
    half = clean.head(500_000)
    other = half.with_columns(pl.col("small").cast(pl.Float64).fill_null(0).cast(pl.Int64) + 1)
    files = {
        "clean": clean,
        "every row bad, each in its own way": clean.with_columns(small="x" + row),
        "every row at an unknown site": clean.with_columns(site=pl.col("site") + "-x"),
        "every key twice, alike": pl.concat([half, half]),
        "every key twice, in conflict": pl.concat([half, other.cast(pl.String)]),
    }
    paths = {name: bench.folder / "million" / f"{n}.csv" for n, name in enumerate(files)}
    (bench.folder / "million").mkdir(exist_ok=True)
    for name, rows in files.items():
        rows.write_csv(paths[name])
    settle(bench.folder / "million")

    def load(name: str, expect: int = 0) -> Run:
        def fresh() -> None:
            once(*GRILSE, "ingest", *places, "-w", bench.workspace("million-rows"))

        root = bench.folder / "million-rows"
        return Run((*GRILSE, "ingest", paths[name], "-w", root), fresh, expect)

    peers = [
        Run((bench.peers(), PEERS, peer, paths["clean"], places[1]))
        for peer in ("pointblank", "pointblank-history", "frictionless")
    ]
    faulty = {name: load(name, int("alike" not in name)) for name in list(files)[1:]}
    ours, pointblank, with_history, frictionless, *others = bench.timed(
        load("clean"), *peers, *faulty.values()
    )
    work = "`ingest` of 1M daily rows"
    yield against(work, ours, with_history, "pointblank with row and history rules", 2)
    yield against("The same", ours, pointblank, "pointblank with row rules only", 2)
    faster = frictionless.seconds / ours.seconds
    measured = f"{faster:.0f}× frictionless's rows a second ({frictionless})"
    yield "The same", measured, "20× or more", faster >= 20
    yield "The same, peak memory", f"{ours.gigabytes:.2f} GB", "1 GB", ours.gigabytes < 1
    for name, cost in zip(faulty, others, strict=True):
        yield against(f"The same, {name}", cost, ours, "clean", 2)


def reports(bench: Bench) -> Iterator[Line]:
    root = bench.workspace("nightly", rivers=25)
    nightly = (*GRILSE, "run", "nightly", "--date", DAY, "-w", root)
    once(*nightly)
    changed = root / "inbox" / f"make-believe-fence-{DAY.year}.csv"

    def change() -> None:
        is_last = pl.int_range(pl.len()) == pl.len() - 1
        pl.read_csv(changed).with_columns(pl.col("small") + is_last).write_csv(changed)
        settle(root / "inbox")

    work = "Nightly to PDF, 25 rivers × 40 years, one changed file"
    yield bench.against_import(work, Run(nightly, change), 7)
    published = bench.folder / "published"
    once(*GRILSE, "demo", published, "--no-reports")
    for name, workspace, river, year in (
        ("Gander River, 1995", published, "gander", 1995),
        ("a simulated river with 40 years of every table", root, "make-believe", DAY.year - 1),
    ):
        options = ("--river", river, "--year", year, "-o", bench.folder / "river.pdf")
        report = Run((*GRILSE, "report", "river", *options, "-w", workspace))
        yield bench.against_import(f"Research document: {name}", report, 5)


def scaling(bench: Bench) -> Iterator[Line]:
    steps = {
        "`ingest`": ("ingest",),
        "`export assessment`": ("export", "assessment"),
        "`export in_season`": ("export", "in_season", "--date", DAY),
        "`export risk`": ("export", "risk"),
        "`run nightly`": ("run", "nightly", "--date", DAY),
        "`run season`": ("run", "season", "--year", DAY.year - 1),
    }
    costs = []
    for rivers in (25, 250):
        root = bench.workspace("scaled", rivers=rivers)
        costs.append({name: once(*GRILSE, *step, "-w", root) for name, step in steps.items()})
    for name in steps:
        yield against(f"{name}, 250 rivers", costs[1][name], costs[0][name], "25 rivers", 11)


def atlantic(bench: Bench) -> Iterator[Line]:
    root = bench.workspace("atlantic", rivers=2500)
    for step in (("ingest",), ("export", "assessment"), ("export", "in_season", "--date", DAY)):
        cost = once(*GRILSE, *step, "-w", root)
        work = f"`{' '.join(map(str, step[:2]))}`, 2,500 rivers × 40 years"
        yield work, f"{cost}, {cost.gigabytes:.1f} GB", "4 GB", cost.gigabytes < 4


def main() -> None:
    parts = {part.__name__: part for part in (start, ingest, reports, scaling, atlantic)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(parts))
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--folder", type=Path, help="Keep the workspaces and the peers here.")
    given = parser.parse_args()
    if unknown := set(given.parts) - set(parts):
        parser.error(f"no such part: {', '.join(unknown)}")
    missed = False
    with tempfile.TemporaryDirectory() as temporary:
        bench = Bench((given.folder or Path(temporary)).resolve(), given.repeats)
        print("| Work | Measured | Target | Met |\n|---|---|---|---|")
        for name in given.parts or parts:
            for work, measured, target, met in parts[name](bench):
                print(f"| {work} | {measured} | {target} | {MET[met]} |", flush=True)
                missed |= met is False
    sys.exit(missed)


if __name__ == "__main__":
    main()
