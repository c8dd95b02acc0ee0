"""One candidate conservation limit, or the reason that there is none."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Self, TypeAlias

Scope: TypeAlias = Mapping[str, Any]
"""A row of `described_scopes`."""

_AMOUNTS = ("value", "lower", "upper", "fit_lower", "fit_upper")


@dataclass(frozen=True)
class Point:
    """Its amounts begin as spawners or eggs, and end as eggs per unit."""

    value: float | None = None
    lower: float | None = None
    upper: float | None = None
    interval: str | None = None
    fit_lower: float | None = None
    fit_upper: float | None = None
    eggs: float | None = None
    spawners: float | None = None
    eggs_per_spawner: float | None = None
    flags: tuple[str, ...] = ()

    def flagged(self, **conditions: object) -> Self:
        return replace(self, flags=(*self.flags, *(c for c, holds in conditions.items() if holds)))

    def _times(self, factor: float | None) -> Self:
        scaled: dict[str, Any] = dict.fromkeys(_AMOUNTS)
        for name in _AMOUNTS:
            amount = getattr(self, name)
            if factor and amount is not None and math.isfinite(amount):
                scaled[name] = amount * factor
        return replace(self, **scaled)

    def from_eggs(self, scope: Scope) -> Self:
        """Spread a number of eggs over the place's stream habitat."""
        units = scope["fluvial_units"]
        spread = replace(self, eggs=self.value)._times(units and 1 / units)
        return spread.flagged(
            limit_needs_habitat=not units,
            limit_lakes_not_counted=spread.value and scope["lakes"],
            rivers_without_habitat=spread.value and scope["unsurveyed"],
        )

    def from_spawners(self, scope: Scope, series: str) -> Self:
        """A river's own series is of small salmon, so their fecundity alone applies to it."""
        small_only = series == "adults"
        fecundity = scope["eggs_per_small_spawner" if small_only else "eggs_per_spawner"]
        borrowed = scope["level"] != "river" and not scope["eggs_per_spawner_given"]
        return (
            replace(self, spawners=self.value, eggs_per_spawner=fecundity)
            ._times(fecundity)
            .flagged(
                limit_small_salmon_only=small_only,
                limit_spawners_as_fish=series == "supplied",
                limit_needs_fecundity=not fecundity,
                limit_biology_from_rivers=fecundity and borrowed,
            )
            .from_eggs(scope)
        )


def lacking(*reasons: str) -> Point:
    return Point(flags=reasons)
