"""The true runs: eggs make smolts, smolts survive the sea, and what is not caught spawns."""

from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray

from grilse.demo.simulated.geography import Geography
from grilse.schemas.sizes import SIZES

SMOLT_AGES = {3: 0.45, 4: 0.5, 5: 0.05}
RELEASE_MORTALITY = 0.1
KEPT = 0.12
"""The share of small salmon that anglers keep. They keep no large ones."""
NETTED = 0.55
"""The share of recruits that a commercial fishery took at sea, until it was closed."""
_RELEASED = 0.1
_BURN_IN = 20


@dataclass(frozen=True)
class Population:
    """Arrays have a row a river and a column a year. The last year is its whole season."""

    years: NDArray[np.int64]
    smolts: NDArray
    returns: dict[str, NDArray]
    released: dict[str, NDArray]
    kept: NDArray
    kept_below: NDArray
    """The part of `kept` taken below the counting site."""
    spawners: dict[str, NDArray]

    def by_year(self, geography: Geography, **arrays: NDArray) -> pl.DataFrame:
        """A row a river and year, with the river's place in the arrays as `number`."""
        number = np.repeat(np.arange(len(geography)), self.years.size)
        places = geography.rivers.select("river", "site", "region", "part")[number]
        return places.with_columns(
            number=number,
            year=np.tile(self.years, len(geography)),
            **{name: values.ravel() for name, values in arrays.items()},
        )


def last_year_of_nets(years: NDArray[np.int64]) -> int | None:
    """A third of the way through a long record. The recovery gives stock and recruits a range."""
    return int(years[years.size // 3]) if years.size >= 15 else None


def wander(rng: np.random.Generator, shape: tuple[int, ...], memory: float) -> NDArray:
    """Noise of unit variance in which each value along the last axis recalls the one before."""
    noise = rng.standard_normal(shape)
    for step in range(1, shape[-1]):
        noise[..., step] = memory * noise[..., step - 1] + np.sqrt(1 - memory**2) * noise[..., step]
    return noise


def draw_population(
    geography: Geography, years: NDArray[np.int64], rng: np.random.Generator
) -> Population:
    shape = (len(geography), _BURN_IN + years.size)
    limit, settled = geography["limit_eggs"], geography["limit_eggs"] * geography["share_of_limit"]
    eggs_each = {
        size: geography[f"female_{size}"] * geography[f"weight_{size}"] * geography["eggs_per_kg"]
        for size in SIZES
    }
    share = {"small": 1 - geography["share_large"], "large": geography["share_large"]}
    escape = {size: 1 - KEPT * (size == "small") - _RELEASED * RELEASE_MORTALITY for size in SIZES}
    eggs_a_return = sum(share[size] * escape[size] * eggs_each[size] for size in SIZES)

    def beverton_holt(eggs: NDArray) -> NDArray:
        return 1.4 * geography["smolt_capacity"] * eggs / (eggs + 0.3 * limit)

    # Each river's survival at sea is whatever makes it settle where it is meant to.
    survival = settled / eggs_a_return / beverton_holt(settled)
    sea = np.exp(0.2 * wander(rng, shape[1:], 0.6) + 0.14 * wander(rng, shape, 0.2))
    if closure := last_year_of_nets(years):
        sea[:, : _BURN_IN + closure - years[0] + 1] *= 1 - NETTED
    fresh_water = rng.lognormal(0, 0.15, shape)

    eggs, smolts = np.empty(shape), np.empty(shape)
    eggs[:], smolts[:] = settled[:, None], beverton_holt(settled)[:, None]
    returns = {size: np.zeros(shape) for size in SIZES}
    for year in range(max(SMOLT_AGES) + 1, shape[1]):
        parents = sum(part * eggs[:, year - age - 1] for age, part in SMOLT_AGES.items())
        smolts[:, year] = beverton_holt(np.asarray(parents)) * fresh_water[:, year]
        for winters, size in enumerate(SIZES, start=1):
            returns[size][:, year] = (
                smolts[:, year - winters] * survival * share[size] * sea[:, year]
            )
        eggs[:, year] = sum(
            returns[size][:, year] * escape[size] * eggs_each[size] for size in SIZES
        )

    # The last two runs are held near that level, so that every seed has rivers in every zone.
    held = settled[:, None] / eggs[:, -2:] * rng.uniform(0.92, 1.08, (shape[0], 2))
    for size in SIZES:
        returns[size][:, -2:] *= held
    fish = {size: rng.poisson(returns[size][:, _BURN_IN:]) for size in SIZES}
    kept = rng.binomial(fish["small"], KEPT * rng.uniform(0.8, 1.2, fish["small"].shape))
    released = {size: rng.binomial(fish[size], _RELEASED) for size in SIZES}
    spawners = {size: fish[size] - RELEASE_MORTALITY * released[size] for size in SIZES}
    spawners["small"] -= kept
    return Population(
        years=years,
        smolts=smolts[:, _BURN_IN:].round().astype(np.int64),
        returns=fish,
        released=released,
        kept=kept,
        kept_below=rng.binomial(kept, 0.2),
        spawners=spawners,
    )
