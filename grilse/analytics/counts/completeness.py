"""Whether a season's daily counts cover the run.

Two kinds of evidence are used. A season's own counts show whether fish were passing when counting
began, ended or was interrupted. The site's complete seasons show how much of the run usually
passes on the days that were missed.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from grilse.analytics.arrays import Floats, Mask
from grilse.analytics.counts.calendar import DAYS, SiteCalendar
from grilse.schemas.sizes import SIZES
from grilse.schemas.tables.counts import SALMON

WEEK = 7


@dataclass(frozen=True)
class Coverage:
    """One value a season."""

    complete: Mask
    reference: Mask
    """Complete seasons with fish, whose timing can stand for another's."""
    in_progress: Mask
    missed_share: Floats
    usual_missed_share: Floats
    """By the timing of the site's other complete seasons; NaN where there are none."""
    excused_share: Floats
    gap_share: Floats
    gap_days: Floats
    first_week_share: Floats
    last_week_share: Floats
    thin: Mask
    """Too few days, or too many of them missed, to be complete on its own evidence."""


def ratio(top: Floats, bottom: Floats) -> Floats:
    """NaN where the divisor is not positive."""
    shape = np.broadcast_shapes(top.shape, bottom.shape)
    return np.divide(top, bottom, out=np.full(shape, np.nan), where=bottom > 0)


def all_salmon(calendar: SiteCalendar) -> Floats:
    """Upstream movement: a day's negative net count has no share in the timing."""
    return np.sum([calendar.fish[column].clip(0) for column in SALMON], axis=0)


def missed_days(calendar: SiteCalendar, column: str) -> Mask:
    """A size that is blank all season is unknown, which is not the same as days missed."""
    counted = calendar.counted[column]
    return ~np.where(calendar.recorded[column][:, None], counted, calendar.counted["unsized"])


def coverage(calendar: SiteCalendar, limits: Mapping[str, Floats]) -> Coverage:
    """Judge every season of a site.

    `limits` holds each season's parameters, and `today`: the calendar day of the status date in
    the season that it falls in, otherwise NaN.
    """
    upstream = {column: calendar.fish[column].clip(0) for column in SALMON}
    missed = {column: missed_days(calendar, column) for column in SALMON}
    run = all_salmon(calendar)
    total = run.sum(axis=1)
    operated = calendar.counted["unsized"] | (run > 0)
    day, negligible = np.arange(DAYS), limits["negligible_share"]
    first = operated.argmax(axis=1)[:, None]
    last = DAYS - 1 - operated[:, ::-1].argmax(axis=1)[:, None]
    inside = (day >= first) & (day <= last) & operated.any(axis=1, keepdims=True)

    gap_fish = np.sum([_gap_fish(upstream[c], missed[c], inside) for c in SALMON], axis=0)
    gap_share = np.nan_to_num(ratio(gap_fish, total + gap_fish))
    gap_days = (inside & (missed[SIZES[0]] | missed[SIZES[1]])).sum(axis=1)
    first_week = np.nan_to_num(ratio((run * (day < first + WEEK)).sum(axis=1), total))
    last_week = np.nan_to_num(ratio((run * (day > last - WEEK)).sum(axis=1), total))
    span = inside.sum(axis=1)
    thin = (span - gap_days < limits["min_season_days"]) | (gap_days > WEEK)
    quiet = (np.maximum(first_week, last_week) <= limits["max_end_week_share"]) & (
        gap_share <= negligible
    )
    still_counting = limits["today"] - last[:, 0] <= WEEK
    self_evident = quiet & ~thin & ~still_counting

    def usually_missed(reference: Mask) -> tuple[Floats, Floats]:
        """The share usually passing on the missed days, and the part of it excused.

        A little of the usual run beyond an end is excused if this run had died away by then.
        """
        excused = np.zeros(len(run))
        for week, beyond in ((first_week, day < first), (last_week, day > last)):
            share = _usual_share({"all": run}, {"all": beyond}, reference)
            died_away = (week <= negligible) & (total > 0)
            excused += np.where(died_away & (share <= limits["max_missed_for_zone"]), share, 0)
        return (_usual_share(upstream, missed, reference) - excused).clip(0), excused

    # Seasons complete on their own evidence judge each other; those that pass then judge all.
    reference = self_evident & (total > 0)
    usual, excused = usually_missed(reference)
    passed = reference & ~(usual > negligible)
    if passed.any() and (passed != reference).any():
        reference = passed
        usual, excused = usually_missed(reference)
    complete = np.where(np.isnan(usual), self_evident, quiet & (usual <= negligible))
    to_come = _usual_share({"all": run}, {"all": day > limits["today"][:, None]}, reference)
    complete &= ~(to_come > negligible)
    return Coverage(
        complete=complete,
        reference=reference,
        in_progress=~complete & (still_counting | (to_come > negligible)),
        excused_share=excused,
        missed_share=np.where(
            np.isnan(usual) & ~complete, np.nan, np.maximum(np.nan_to_num(usual), gap_share)
        ),
        usual_missed_share=usual,
        gap_share=gap_share,
        gap_days=gap_days,
        first_week_share=first_week,
        last_week_share=last_week,
        thin=thin,
    )


def _gap_fish(fish: Floats, missed: Mask, inside: Mask) -> Floats:
    """Fish likely to have passed in each season's gaps, at the rate of the counted days nearby."""
    likely = np.zeros(len(fish))
    gaps = missed & inside
    for season in np.flatnonzero(gaps.any(axis=1) & fish.any(axis=1)):
        counted = np.flatnonzero(~missed[season])
        rate = np.zeros(gaps[season].sum())
        if len(counted):
            cumulative = np.concatenate([[0], fish[season, counted].cumsum()])
            place = np.searchsorted(counted, np.flatnonzero(gaps[season]))
            start, end = (place - WEEK // 2).clip(0), (place + WEEK // 2).clip(max=len(counted))
            rate = (cumulative[end] - cumulative[start]) / (end - start)
        # A part of a day with many fish suggests as many again in the part not counted.
        likely[season] = np.maximum(rate, fish[season, gaps[season]]).sum()
    return likely


def _usual_share(fish: Mapping[str, Floats], days: Mapping[str, Mask], reference: Mask) -> Floats:
    """The mean share of the other reference seasons' runs that passed on each season's `days`."""
    total = np.sum([counts.sum(axis=1) for counts in fish.values()], axis=0)
    weight = np.where(reference, np.nan_to_num(ratio(np.ones(1), total)), 0)[:, None]
    share = np.zeros(len(reference))
    for column, counts in fish.items():
        timing = counts * weight
        share += ((timing.sum(axis=0) - timing) * days[column]).sum(axis=1)
    return ratio(share, reference.sum() - reference.astype(float))
