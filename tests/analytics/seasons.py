"""A made-up river whose figures can be checked in the head.

Its limit is 1,000,000 eggs and its upper reference 1,500,000. A small spawner lays 1,000 eggs and
a large one 4,000, so ten small spawners are one percent of the limit.
"""

import math
from datetime import date, timedelta

from grilse.analytics.results import Results
from tests.tables import tables

RIVER = {
    "rivers": "river,area,region\nr,1,North",
    "sites": "site,river,kind,covers\ns,r,counter,river",
    "habitat": "river,fluvial_units,eggs_per_unit,upper_ratio\nr,4000,250,1.5",
    "biology": "river,size,prop_female,eggs_per_female\nr,small,0.5,2000\nr,large,0.8,5000",
}


def results(on=None, **given):
    return Results(tables(**RIVER | given), on)


def row(frame, **where):
    return frame.filter(**where).row(named=True) if where else frame.row(named=True)


def codes(found):
    return set(found["flags"].split(";")) if found["flags"] else set()


def annual(small=1000, large=50, **more):
    return [{"site": "s", "year": 2020, "small": small, "large": large, **more}]


def parameters(scope="r", **values):
    return [{"scope": scope, "parameter": name, "value": value} for name, value in values.items()]


def run(year, first=0, last=100, peak=50, height=40):
    """Days from 1 June of a bell-shaped run: about 1,200 small and 120 large salmon."""
    days = []
    for day in range(first, last + 1):
        small = height * math.exp(-(((day - peak) / 12) ** 2) / 2)
        days.append(
            {
                "site": "s",
                "date": date(year, 6, 1) + timedelta(day),
                "small": round(small),
                "large": round(small / 10),
                "status": "full",
            }
        )
    return days


def total(days, size="small"):
    return sum(day[size] for day in days)
