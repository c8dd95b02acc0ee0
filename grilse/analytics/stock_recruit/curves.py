"""The three stock-recruit curves and their exact reference points.

Each is R = a S f(S / scale). `a` is recruits per spawner at low abundance, and `scale` is the
stock at which crowding tells: the peak of a Ricker curve, the half-saturation point of a
Beverton-Holt curve, the break of a hockey stick. A very large scale makes any of them a straight
line. Reference points are given as multiples of the scale, for `a` of at least one.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import lambertw

from grilse.analytics.arrays import Floats


@dataclass(frozen=True)
class Curve:
    log_survival: Callable[[Floats], Floats]
    """ln f(x): what crowding leaves of `a` at x = S / scale."""
    peak: float
    """The most recruits, as a multiple of a x scale."""
    s_msy: Callable[[Floats], Floats]
    """The stock with the largest surplus, R - S."""
    s_equilibrium: Callable[[Floats], Floats]
    """The stock that just replaces itself."""
    parents_of: Callable[[Floats, Floats], Floats]
    """The smaller stock that gives these recruits, given `a`."""


RICKER = Curve(
    log_survival=lambda x: -x,
    peak=1 / np.e,
    s_msy=lambda a: 1 - lambertw(np.e / a).real,
    s_equilibrium=np.log,
    parents_of=lambda recruits, a: -lambertw(-recruits / a).real,
)
"""R = a S exp(-b S), with b = 1 / scale."""

BEVERTON_HOLT = Curve(
    log_survival=lambda x: -np.log1p(x),
    peak=1,
    s_msy=lambda a: np.sqrt(a) - 1,
    s_equilibrium=lambda a: a - 1,
    parents_of=lambda recruits, a: recruits / (a - recruits),
)
"""R = a S / (1 + b S), with b = 1 / scale. In 2006/071, K = scale and Rmax = a K."""

HOCKEY_STICK = Curve(
    log_survival=lambda x: -np.log(np.maximum(x, 1)),
    peak=1,
    s_msy=lambda a: np.where(a > 1, 1.0, 0.0),
    s_equilibrium=lambda a: np.where(a > 1, a, 0.0),
    parents_of=lambda recruits, a: recruits / a,
)
"""R = a min(S, b), with b = scale."""

CURVES = {"ricker": RICKER, "beverton_holt": BEVERTON_HOLT, "hockey_stick": HOCKEY_STICK}


def yield_points(curve: Curve, a: Floats, scale: Floats) -> dict[str, Floats]:
    """Smsy, Umsy, Sgen and the unfished equilibrium. All are zero where `a` gives no surplus."""
    a = np.maximum(a, 1)
    s_msy = np.maximum(curve.s_msy(a), 0)
    return {
        "s_msy": s_msy * scale,
        "u_msy": np.maximum(1 - np.exp(-curve.log_survival(s_msy)) / a, 0),
        "s_gen": curve.parents_of(s_msy, a) * scale,
        "s_equilibrium": curve.s_equilibrium(a) * scale,
    }
