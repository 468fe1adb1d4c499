"""What a daily series was on the same dates of earlier years. Higher values are the poorer ones."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from sunledger.analytics.numerics.arrays import Floats, Mask, first_known, known_median

YEAR_DAYS = 365
# A year speaks for a date with so many days, if they lie this near to it.
LEAST_DAYS, NEAR_DAYS = 4, 12


def usual_values(values: Floats, firm: Mask, sound: Mask) -> Floats:
    """For each day, the poorer of the last two earlier years whose `sound` days speak for its date; else NaN.

    So a better level becomes the usual one only when it has lasted for two years. Days that are not `firm` count
    where those are too few.
    """
    usual = np.full(len(values), np.nan)
    if len(values) <= YEAR_DAYS or not sound.any():
        return usual
    around = first_known(*(_around(values, days) for days in (sound & firm, sound)))
    last = before = np.full(YEAR_DAYS, np.nan)
    for first in range(YEAR_DAYS, len(values), YEAR_DAYS):
        year = around[first - YEAR_DAYS : first]
        last, before = first_known(year, last), np.where(np.isnan(year), before, last)
        usual[first : first + YEAR_DAYS] = np.fmax(last, before)[: len(values) - first]
    return usual


def _around(values: Floats, days: Mask) -> Floats:
    padded = np.pad(np.where(days, values, np.nan), NEAR_DAYS, constant_values=np.nan)
    near = sliding_window_view(padded, 2 * NEAR_DAYS + 1)
    return np.where(np.isfinite(near).sum(axis=1) >= LEAST_DAYS, known_median(near), np.nan)


def mostly_median(values: Floats) -> float:
    """The median of those that are known, if that is most of them; else NaN."""
    known = values[np.isfinite(values)]
    return float(np.median(known)) if 2 * len(known) > len(values) else np.nan
