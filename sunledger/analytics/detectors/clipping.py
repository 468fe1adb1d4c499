"""A sensor whose range ends below what it should read. Inputs are regular series of 10-minute means."""

import numpy as np

from sunledger.analytics.numerics.arrays import Floats, Mask
from sunledger.analytics.numerics.days import Days
from sunledger.analytics.numerics.runs import nearby_values

# The ceiling must show on two days, from so many before a day to so many after it.
DAYS_BACK, DAYS_ON = 6, 2
_SAME = 1e-6


def at_level(values: Floats, level: Floats) -> Mask:
    """Equal but for the rounding of a mean."""
    return np.abs(values - level) <= _SAME * np.abs(level)


def ceilings(values: Floats, active: Mask, days: Days, least: int, band: float) -> Floats:
    """For each day whose highest reading is a ceiling, that reading; else NaN.

    A ceiling is the highest of two days. Each holds it exactly in `least` of its `active` intervals, and more
    often than all the `band` below it, where a set point's scatter lies. A day that begins or ends at its
    highest may have a stuck sensor, and does not count.
    """
    top = np.fmax.reduceat(values, days.firsts)
    at_top = at_level(values, days.spread(top))
    if ((count := days.count(active & at_top)) >= least).sum() < 2:
        return np.full(len(top), np.nan)
    known = np.flatnonzero(np.isfinite(values))
    turns = np.diff(days.index[known], prepend=-1, append=-1) != 0
    ends = known[turns[:-1] | turns[1:]]
    top[days.index[ends[at_top[ends]]]] = np.nan
    near = days.count(active & (values >= days.spread(top) - band))
    held = np.where((count >= least) & (count > near - count), top, np.nan)
    around = nearby_values(held, DAYS_BACK, DAYS_ON)
    return np.where(at_level(around, top[:, None]).sum(axis=1) >= 2, top, np.nan)


def resolution(readings: Floats) -> float:
    """The smallest step between any two of them."""
    return float(np.diff(np.unique(readings[np.isfinite(readings)])).min(initial=np.inf))
