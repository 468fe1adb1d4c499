"""The days on which a shortfall shows: a step, a dim week, or the first week after a pause."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from sunledger.analytics.detectors.earlier_years import YEAR_DAYS, mostly_median, usual_values
from sunledger.analytics.detectors.shortfall.limits import (
    LATELY_DAYS,
    LEAST_DAYS,
    LEAST_DIM_STEP,
    LEAST_STEP,
    LEVEL_DAYS,
    NEAR_DAYS,
    NORMAL_DAYS,
    RECOVERY_DAYS,
    SEASONAL_SWING,
    STEP_SIGMAS,
)
from sunledger.analytics.detectors.shortfall.windows import windows
from sunledger.analytics.numerics.arrays import Floats, Mask, known_median
from sunledger.analytics.numerics.regression import spread


def steps(at: np.ndarray, share: Floats) -> np.ndarray:
    """Those of the days `at` from which their `share` lies above that of the days before."""
    if len(at) < 2 * LEAST_DAYS:
        return at[:0]
    # Mirrored, the first days' normal would be made of the very days that it is to judge.
    earlier = sliding_window_view(np.r_[np.full(NORMAL_DAYS, np.nan), share[:-1]], NORMAL_DAYS)
    later = windows(share, 0, LEVEL_DAYS)
    normal = known_median(earlier)
    size = known_median(later) - normal
    # All but one of the new days lie nearer the new level than the old.
    holds = np.minimum(share, np.sort(later, axis=1)[:, 1]) - normal >= size / 2
    place = np.arange(len(at))
    # A normal from before a pause differs by season too.
    apart = at - at[place - np.minimum(place, NORMAL_DAYS) // 2] - 2 * NEAR_DAYS
    least = LEAST_STEP + SEASONAL_SWING * np.clip(apart / (YEAR_DAYS / 2), 0, 1)
    holds &= (size >= least) & (place >= LEAST_DAYS) & (place <= len(at) - LEAST_DAYS)
    holds &= (
        at[np.minimum(place + LEAST_DAYS - 1, len(at) - 1)] - at[np.maximum(place - LEAST_DAYS, 0)]
        <= 2 * NEAR_DAYS
    )
    return at[
        [k for k in np.flatnonzero(holds) if size[k] >= STEP_SIGMAS * spread(earlier[k, -k:] - normal[k])]
    ]


def short_when_dim(share: Floats, firm: Mask, doubt: Floats) -> Mask:
    """The days that prove a shortfall in a season with hardly a `firm` one.

    Of `LEVEL_DAYS` in a row that have a share, all but one lie far above the last firm days, and by their `doubt` more.
    """
    at, bright = np.flatnonzero(np.isfinite(share)), np.flatnonzero(firm & np.isfinite(share))
    proven = np.zeros(len(share), bool)
    if len(at) < LEVEL_DAYS:
        return proven
    weeks = sliding_window_view(at, LEVEL_DAYS)
    weeks = weeks[firm[weeks].sum(axis=1) < RECOVERY_DAYS]
    earlier = np.searchsorted(bright, weeks[:, 0])
    for count in np.unique(earlier[earlier >= LEAST_DAYS]).tolist():
        normal, days = max(np.median(share[bright[:count][-NORMAL_DAYS:]]), 0), weeks[earlier == count]
        short = share[days] - doubt[days] - normal >= max(LEAST_DIM_STEP, normal)
        proven[days[short & ((~short).sum(axis=1) <= 1)[:, None]]] = True
    return proven


def short_after_a_pause(share: Floats, firm: Mask, doubt: Floats) -> Mask:
    """The days that prove a shortfall which began in a winter or a gap, where no step can show.

    Of `LEVEL_DAYS` firm ones after it, all but one lie further above the same dates of earlier years than the days
    before it did, and by their `doubt` more.
    """
    at, proven = np.flatnonzero(firm & np.isfinite(share)), np.zeros(len(share), bool)
    places = np.arange(LEAST_DAYS, len(at) - LEVEL_DAYS + 1)
    places = places[at[places + LEAST_DAYS - 1] - at[places - LEAST_DAYS] > 2 * NEAR_DAYS]
    if not places.size:
        return proven
    beyond = (share - usual_values(share, firm, np.isfinite(share)))[at]
    for place in places.tolist():
        week = slice(place, place + LEVEL_DAYS)
        if np.count_nonzero(beyond[week] >= LEAST_STEP) >= LEVEL_DAYS - 1:
            lately = np.fmax(mostly_median(beyond[:place][-LATELY_DAYS:]), 0)
            short = beyond[week] - doubt[at[week]] - lately >= LEAST_STEP
            proven[at[week][short]] |= np.count_nonzero(~short) <= 1
    return proven
