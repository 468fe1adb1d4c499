"""Heat and light that were logged by different clocks. Inputs are regular series of 10-minute means.

A field's heat follows a cloud within minutes. If it does so an hour later, or sooner, one of the clocks is wrong.
"""

import numpy as np

from sunledger.analytics.detectors.lines import bend
from sunledger.analytics.detectors.thermometers import CLOUD_W_M2, DAYS_BACK
from sunledger.analytics.numerics.arrays import Floats, Mask, ratio
from sunledger.analytics.numerics.days import Days
from sunledger.analytics.numerics.grid import PER_HOUR
from sunledger.analytics.numerics.runs import nearby

# In intervals: the lags that collectors, pipes and stamps explain, and the most that time zones differ by.
# One interval beyond the first two tells nothing.
EARLIEST, LATEST, FARTHEST = -1, 3, 14 * PER_HOUR
# A day can tell with so many hours and logger steps of operation.
HOURS, STEPS = 3, 5
# The heat follows the light from the first correlation up, and does not below the second.
FOLLOWS, UNRELATED = 0.7, 0.4
PROVING_DAYS = 3


def daily_lags(heat: Floats, light: Floats, running: Mask, days: Days, period: int) -> Floats:
    """For each day, the minutes by which the heat follows the clouds; 0 if it is on time, NaN if it cannot be told.

    The logger's step is `period` intervals.
    """
    reach, size = period * -(-PER_HOUR // 2 // period), len(days.dates)
    gained = bend(heat, reach)
    clouds = np.pad(np.nan_to_num(bend(light, reach)), FARTHEST)
    at = np.flatnonzero(np.isfinite(gained) & (nearby(running, reach, reach) > 0))
    at = at[
        (np.bincount(days.index[at], minlength=size) >= max(HOURS * PER_HOUR, STEPS * period))[days.index[at]]
    ]
    lags, found = np.arange(-FARTHEST, FARTHEST + 1), np.full(size, np.nan)
    lags = lags[lags % period == 0]
    beyond = np.maximum(EARLIEST - lags, lags - LATEST)

    def correlations(rows: np.ndarray, tried: np.ndarray) -> tuple[np.ndarray, Floats]:
        """The days of some rows, and for each of them and each lag the correlation; 0 without clouds."""
        told, firsts, counts = np.unique(days.index[rows], return_index=True, return_counts=True)
        own, other = gained[rows], clouds[rows + FARTHEST - tried[:, None]]
        shared, spread, own_spread = (np.add.reduceat(x, firsts, -1) for x in (own * other, other**2, own**2))
        cloudy = spread >= counts * CLOUD_W_M2**2
        return told, np.nan_to_num(ratio(shared * cloudy, np.sqrt(spread * own_spread)))

    if not len(at):
        return found
    told, near = correlations(at, lags[beyond <= period])
    best = near[beyond[beyond <= period] <= 0].max(axis=0)
    found[told[best >= np.maximum(near.max(axis=0), FOLLOWS)]] = 0.0
    # Days among which too few could prove a shift are spared the search.
    doubted = np.isin(np.arange(size), told[best < UNRELATED])
    doubted &= nearby(doubted, DAYS_BACK, DAYS_BACK) >= PROVING_DAYS
    if doubted.any():
        told, far = correlations(at[doubted[days.index[at]]], lags[beyond > 1])
        minutes = lags[beyond > 1][far.argmax(axis=0)] * 60 / PER_HOUR
        found[told] = np.where(far.max(axis=0) >= FOLLOWS, minutes, np.nan)
    return found


def shifts(lags: Floats, first: int, before: float) -> Floats:
    """For each day from `first` on, the minutes by which the heat is logged late; NaN if it is not known to be.

    Three telling days in a row and within a week must agree. The shift then holds until a day is on time, since
    clear days cannot tell. `before` is the shift on the day before the first.
    """
    told = np.flatnonzero(np.isfinite(lags))
    proven = np.full(len(lags), np.nan)
    for last in np.flatnonzero(lags[told] != 0):
        row = told[max(last + 1 - PROVING_DAYS, 0) : last + 1]
        agree = np.ptp(lags[row]) <= 2 * 60 / PER_HOUR and lags[row].all()
        if len(row) == PROVING_DAYS and row[-1] - row[0] < DAYS_BACK and agree:
            proven[row[-1] - 1 : row[-1] + 1] = np.median(lags[row])
    found = np.full(len(lags), np.nan)
    for day in range(first, len(lags)) if np.isfinite(proven).any() or np.isfinite(before) else ():
        before = found[day] = np.nan if lags[day] == 0 else before if np.isnan(proven[day]) else proven[day]
    return found
