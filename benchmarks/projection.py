"""Score the in-season projection on real daily counts, and fit its constants.

    python benchmarks/projection.py ../shared/data/alaska           # score the shipped constants
    python benchmarks/projection.py ../shared/data/alaska --fit     # refit, with rivers held out

The folder holds `daily_counts.csv`. Sites whose codes start with the same word are taken as one
river, and are held out together.
"""

import argparse
from dataclasses import asdict, dataclass, fields, replace
from pathlib import Path

import numpy as np
import polars as pl
from scipy.optimize import minimize

from grilse.analytics.arrays import Floats, Indices
from grilse.analytics.in_season.hindcast import STAGES, Trials
from grilse.analytics.in_season.projection import FITTED, Projection, Replays, Tuning, project
from grilse.analytics.in_season.seasons import Seasons, salmon_days
from grilse.analytics.in_season.sites import days_late
from grilse.analytics.seeds import generator
from grilse.schemas.parameters import PARAMETERS
from grilse.schemas.tables import TABLES

FOLDS = 4
START = Tuning(
    half_life_years=7,
    last_season_weight=2,
    alternate_year_weight=2,
    shift_days=8,
    count_likeness=0.3,
    pace_likeness=0.5,
    count_floor=0.05,
    pace_floor=0.005,
    remaining_floor=0.003,
    count_slope_start=0.3,
    count_slope_end=0.1,
    pace_slope_start=0.3,
    pace_slope_end=0.8,
    count_shrinkage=0.3,
    pace_shrinkage=0.5,
    carry_over=0.15,
    median_offset=0.05,
    base_variance=0.05,
    scatter_power=0.5,
    novelty_variance=0.05,
    short_history=3,
    spread_below=0.5,
    spread_above=0.5,
    missed_spread=0.25,
)
"""Round values that every fit starts from and is drawn weakly towards."""
NAMES = [field.name for field in fields(Tuning)]
INTERVAL = NAMES[NAMES.index("base_variance") :]
MEDIAN = NAMES[: NAMES.index("base_variance")]


@dataclass(frozen=True)
class Cases:
    replays: Replays
    final: Floats
    textbook: Floats
    stage: Floats
    fold: Indices

    def where(self, chosen: np.ndarray) -> "Cases":
        replays = Replays(**{name: array[chosen] for name, array in vars(self.replays).items()})
        rest = (self.final, self.textbook, self.stage, self.fold)
        return Cases(replays, *(array[chosen] for array in rest))


def read_seasons(folder: Path) -> Seasons:
    given = pl.read_csv(folder / "daily_counts.csv", try_parse_dates=True, infer_schema_length=None)
    daily = pl.concat([TABLES["daily_counts"].empty(), given], how="diagonal_relaxed")
    days = salmon_days(daily.with_columns(pl.col("status").fill_null("full")))
    return Seasons.of(days, TABLES["annual_counts"].empty())


def thinned(seasons: Seasons, fish: int) -> Seasons:
    """Each fish kept at random, so that a site's median season has about this many."""
    totals = seasons.keys.with_columns(total=seasons.counted[:, -1])
    keep = totals.select((fish / pl.col("total").median().over("site")).clip(0, 1)).to_numpy()
    daily = generator("thinned").binomial(np.maximum(seasons.daily, 0).astype(int), keep)
    return replace(seasons, daily=daily.astype(float))


def washed_out(seasons: Seasons, length: int) -> Seasons:
    """Every season loses this many days, somewhere in the first half of its run."""
    share = generator("washed out").uniform(0.05, 0.5, (len(seasons.daily), 1))
    first = (seasons.counted >= share * seasons.counted[:, -1:]).argmax(axis=1)[:, None]
    first = first - length // 2
    day = np.arange(seasons.daily.shape[1])
    kept = (day < first) | (day >= first + length)
    return replace(seasons, daily=seasons.daily * kept, effort=seasons.effort * kept)


def cases(
    seasons: Seasons,
    stages: tuple[float, ...] = STAGES,
    *,
    seen: Seasons | None = None,
    history: int | None = None,
) -> Cases:
    """The hindcast's trials, projected from a `seen` record or a shorter `history` if given."""
    trials = Trials.of(seasons, seasons.years.max() + 1, stages)
    seen = seen or seasons
    known = seen.history_size[trials.rows] > 0
    rows, days = trials.rows[known], trials.days[known]
    if history:
        shorter = np.where(np.arange(seen.history.shape[1]) < history, seen.history, -1)
        seen = replace(seen)
        vars(seen)["history"] = shorter
    rivers = seasons.keys["site"].str.split("-").list.first().rank("dense").to_numpy()
    return Cases(
        Replays.of(seen, rows, days),
        seasons.counted[rows, -1],
        np.maximum(seen.counted[rows, days], 1) / trials.shares[known],
        trials.stages[known],
        rivers[rows] % FOLDS,
    )


def pinball(projection: Projection, final: Floats, probabilities: tuple[float, ...]) -> float:
    """The quantile loss on the log scale, slightly smoothed. At 0.5 it is half the mean error."""
    loss = 0.0
    for probability in probabilities:
        miss = np.log(final / np.maximum(projection.quantile(probability), 1))
        loss += np.mean(np.sqrt(miss**2 + 1e-4) / 2 + (probability - 0.5) * miss)
    return loss


def fit(training: list[Cases]) -> Tuning:
    """The median's constants, then the interval's, each on a log scale."""

    def fit_some(tuning: Tuning, names: list[str], probabilities: tuple[float, ...]) -> Tuning:
        def moved(steps: Floats) -> Tuning:
            values = np.array([getattr(tuning, name) for name in names]) * np.exp(steps)
            return replace(tuning, **dict(zip(names, values.tolist(), strict=True)))

        def loss(steps: Floats) -> float:
            tried = moved(steps)
            losses = [pinball(project(c.replays, tried), c.final, probabilities) for c in training]
            mean = np.average(losses, weights=[len(c.final) for c in training])
            return 100 * mean + 0.01 * np.sum(steps**2)

        best = minimize(loss, np.zeros(len(names)), method="L-BFGS-B", options={"maxiter": 15})
        return moved(best.x)

    return fit_some(fit_some(START, MEDIAN, (0.5,)), INTERVAL, (0.1, 0.9))


def score(name: str, trial: Cases, tunings: list[Tuning]) -> None:
    """Print a row of errors, with each fold projected by its own constants."""
    low, median, high = quantiles = np.zeros((3, len(trial.final)))
    for fold, tuning in enumerate(tunings):
        projection = project(trial.where(trial.fold == fold).replays, tuning)
        quantiles[:, trial.fold == fold] = [projection.quantile(p) for p in (0.1, 0.5, 0.9)]
    error = np.abs(np.log(np.maximum(median, 1) / trial.final))
    textbook = np.abs(np.log(trial.textbook / trial.final))
    covered = (low <= trial.final) & (trial.final <= high)

    def by_stage(values: np.ndarray, style: str) -> str:
        stages = np.unique(trial.stage)
        return ", ".join(format(values[trial.stage == stage].mean(), style) for stage in stages)

    print(
        f"| {name} | {np.sum(trial.stage == trial.stage[0])} | {by_stage(textbook, '.2f')} "
        f"| {by_stage(error, '.2f')} | {error.sum() / textbook.sum():.3f} "
        f"| {by_stage(covered, '.0%')} |"
    )


def score_timing(seasons: Seasons) -> None:
    """Whether runs called late or early did reach their midpoint after or before the usual day."""
    trials = Trials.of(seasons, seasons.years.max() + 1)
    rows, days = trials.rows, trials.days
    late = days_late(seasons, rows, days, project(Replays.of(seasons, rows, days)).quantile(0.5))
    midpoint = (seasons.counted[rows] >= seasons.counted[rows, -1:] / 2).argmax(axis=1)
    truly_late = midpoint - (seasons.usual_share[rows] >= 0.5).argmax(axis=1)
    called = np.abs(late) >= PARAMETERS["late_run_days"].default
    right = np.mean(late[called] * truly_late[called] > 0)
    print(f"Shipped constants: {called.sum()} calls of late or early, {right:.0%} of them right.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--fit", action="store_true", help="refit; takes about a minute")
    arguments = parser.parse_args()
    seasons = read_seasons(arguments.folder)
    trials = {
        "As published": cases(seasons),
        "Early and late (5%, 10%, 90%)": cases(seasons, (0.05, 0.1, 0.9)),
        "Thinned to 300 fish a season": cases(thinned(seasons, 300)),
        "Five earlier seasons only": cases(seasons, history=5),
        "A five-day washout every season": cases(seasons, seen=washed_out(seasons, 5)),
    }
    published, *variants = trials.values()
    tunings = [FITTED] * FOLDS
    if arguments.fit:
        training = [published, *(c.where(np.arange(len(c.final)) % 5 == 0) for c in variants)]
        print("Fitted to all rivers:")
        for name, value in asdict(fit(training)).items():
            print(f"    {name}: float = {value:.3g}", flush=True)
        tunings = [fit([c.where(c.fold != fold) for c in training]) for fold in range(FOLDS)]
        print("Each river scored with constants fitted to other rivers:")
    print("| Record | Seasons | Textbook error | Grilse error | Ratio | 80% interval covers |")
    print("|---|---|---|---|---|---|")
    for name, trial in trials.items():
        score(name, trial, tunings)
    collapsed = published.final < published.replays.usual_total / 3
    score("Seasons that ended under a third of usual", published.where(collapsed), tunings)
    score_timing(seasons)


if __name__ == "__main__":
    main()
