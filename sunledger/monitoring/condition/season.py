"""What the season does to the optical factor, as the same dates of other years show it."""

import numpy as np

from sunledger.analytics.numerics.arrays import Floats, Mask, known_median
from sunledger.analytics.numerics.regression import DAYS_PER_YEAR

# Another year speaks for a date if it has a sunny day this near.
NEAR_DAYS = 10
# A greater change in another year was a fault of that year, and no season.
DEEPEST = 0.08


def possible_fall(days: Floats) -> Floats:
    """How far a season can have lowered the factor in so many `days`: by `DEEPEST` in half a year."""
    return DEEPEST * np.clip((days - NEAR_DAYS) / (DAYS_PER_YEAR / 2), 0, 1)


def seasonal_fall(day: Floats, factor: Floats, sound: Mask, before: slice) -> tuple[Floats, Mask]:
    """For each day after `before`: how far the factor fell in other years, from the dates of `before` to its own.

    It is the median over those years of their `sound` days, negative where they rose, and 0 without such years.
    With it come the days that other years speak for.
    """
    fall, told, later = np.zeros(len(day)), np.zeros(len(day), bool), slice(before.stop, None)
    onset, known, values = day[before.stop], day[sound], factor[sound]
    years = np.arange(np.ceil((day[0] - onset) / DAYS_PER_YEAR), (day[-1] - onset) / DAYS_PER_YEAR)
    if not (shifts := np.round(DAYS_PER_YEAR * years[years != 0])[:, None]).size:
        return fall, told

    def on(dates: Floats) -> Floats:
        wanted = dates + shifts
        near = known.searchsorted(wanted + NEAR_DAYS, "right") > known.searchsorted(wanted - NEAR_DAYS)
        return np.where(near, np.interp(wanted, known, values), np.nan)

    # Folded into the year after the onset, so that no other year's two dates lie on either side of it.
    folded = np.floor(onset + (day[later] - onset) % DAYS_PER_YEAR)
    falls = known_median(known_median(on(day[before])) - on(folded).T)
    told[later] = np.isfinite(falls)
    last_told = np.maximum.accumulate(np.where(told[later], np.arange(len(falls)), 0))
    fall[later] = np.clip(np.nan_to_num(falls[last_told]), -DEEPEST, DEEPEST)
    return fall, told
