"""Heat and light that were logged by different clocks. Inputs are regular series of 10-minute means.

A field's heat follows a cloud within minutes. If it does so an hour later, or sooner, one of the clocks is wrong.
"""

import numpy as np
from numpy.typing import NDArray

from sunledger.analytics.detectors.lines import bend
from sunledger.analytics.detectors.thermometers import DAYS_BACK
from sunledger.analytics.numerics.arrays import Floats, Mask
from sunledger.analytics.numerics.compiled import compiled
from sunledger.analytics.numerics.days import Days
from sunledger.analytics.numerics.grid import PER_HOUR

# In intervals: the lags that collectors, pipes and stamps explain, and the most that time zones differ by.
# One interval beyond the first two tells nothing.
EARLIEST, LATEST, FARTHEST = -1, 3, 14 * PER_HOUR
# A day can tell with so many hours of operation. In fewer, one start decides the correlation.
HOURS = 6
# The light must bend by this much, as a root mean square.
CLOUD_W_M2 = 60.0
# The heat follows the light from the first correlation up, and does not below the second.
FOLLOWS, UNRELATED = 0.7, 0.4
PROVING_DAYS = 3
DAY = 24 * PER_HOUR


def daily_lags(heat: Floats, light: Floats, pump_on: Floats, days: Days, period: int) -> Floats:
    """For each day, the minutes by which the heat follows the clouds; NaN if that cannot be told.

    The logger's step is `period` intervals. Each day is taken less the day before. What comes daily then cancels,
    such as a timer's stop some hours before dusk, which would pass for a lag.
    """
    reach = period * -(-PER_HOUR // 2 // period)
    gained, clouds = (
        bend(np.r_[np.full(DAY, np.nan), x[DAY:] - x[:-DAY]][: len(x)], reach) for x in (heat, light)
    )
    gained[~(pump_on > 0)] = np.nan
    clouds = np.pad(np.nan_to_num(clouds), FARTHEST)
    return _best_lags(gained, clouds, np.r_[days.firsts, len(heat)], period) * (60 / PER_HOUR)


@compiled
def _best_lags(gained: Floats, clouds: Floats, edges: NDArray[np.intp], period: int) -> Floats:
    """Far lags are tried only on days on which no usual one fits. `clouds` begins FARTHEST positions earlier."""
    found = np.full(len(edges) - 1, np.nan)
    for day in range(len(found)):
        rows = edges[day] + np.flatnonzero(np.isfinite(gained[edges[day] : edges[day + 1]]))
        if len(rows) < HOURS * PER_HOUR:
            continue
        usual, beside, nearest = 0.0, 0.0, 0
        for lag in range(EARLIEST - period, LATEST + period + 1):
            fit = 0.0 if lag % period else _correlation(gained, clouds, rows, lag)
            if not EARLIEST <= lag <= LATEST:
                beside = max(beside, fit)
            elif fit > usual:
                usual, nearest = fit, lag
        best = FOLLOWS
        if usual >= max(beside, FOLLOWS):
            found[day] = nearest
        elif usual < UNRELATED:
            for lag in range(-(FARTHEST // period) * period, FARTHEST + 1, period):
                if lag < EARLIEST - 1 or lag > LATEST + 1:
                    fit = _correlation(gained, clouds, rows, lag)
                    if fit >= best:
                        best, found[day] = fit, lag
    return found


@compiled
def _correlation(gained: Floats, clouds: Floats, rows: NDArray[np.intp], lag: int) -> float:
    """0 without clouds."""
    shared = spread = own = 0.0
    for row in rows:
        cloud = clouds[row + FARTHEST - lag]
        shared, spread, own = shared + gained[row] * cloud, spread + cloud**2, own + gained[row] ** 2
    return shared / (spread * own) ** 0.5 if spread >= len(rows) * CLOUD_W_M2**2 and own > 0 else 0.0


def on_time(minutes: Floats) -> Mask:
    return (minutes >= EARLIEST * 60 / PER_HOUR) & (minutes <= LATEST * 60 / PER_HOUR)


def shifts(lags: Floats, first: int, before: float) -> Floats:
    """For each day from `first` on, the minutes by which the heat is logged late; NaN if it is not known to be.

    Three telling days in a row and within a week must agree. The shift then holds until a day is on time, since
    clear days cannot tell. `before` is the shift on the day before the first.
    """
    told, right = np.flatnonzero(np.isfinite(lags)), on_time(lags)
    proven = np.full(len(lags), np.nan)
    for last in np.flatnonzero(~right[told]):
        row = told[max(last + 1 - PROVING_DAYS, 0) : last + 1]
        agree = np.ptp(lags[row]) <= 2 * 60 / PER_HOUR and not right[row].any()
        if len(row) == PROVING_DAYS and row[-1] - row[0] < DAYS_BACK and agree:
            proven[row[-1] - 1 : row[-1] + 1] = np.median(lags[row])
    found = np.full(len(lags), np.nan)
    for day in range(first, len(lags)) if np.isfinite(proven).any() or np.isfinite(before) else ():
        before = found[day] = np.nan if right[day] else before if np.isnan(proven[day]) else proven[day]
    return found
