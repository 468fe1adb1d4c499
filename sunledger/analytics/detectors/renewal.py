"""How often a sensor is read, from the readings themselves: a slower one is repeated on a grid that others set."""

import numpy as np
from numpy.typing import NDArray

from sunledger.analytics.detectors.sensors import changes
from sunledger.analytics.numerics.arrays import Floats

LEAST_PAUSES = 4
# A logger's jitter makes a pause up to so many times as long as the shortest.
JITTER = 1.4


def daily_steps(values: NDArray, firsts: NDArray[np.intp], above: float, most: float) -> Floats:
    """Each day's samples from one reading to the next, if `above` that and at `most` this; else NaN.

    `firsts` has each day's first sample. No change may come sooner, and most must come just then: a sensor that
    is only steady, or coarsely rounded, changes at uneven times.
    """
    steps, renewed = np.full(len(firsts), np.nan), np.flatnonzero(changes(values)) + 1
    pauses, edges = np.diff(renewed), np.searchsorted(renewed[:-1], [*firsts, len(values)])
    soon = np.r_[0, np.cumsum(pauses <= above)][edges]
    for day in np.flatnonzero((np.diff(edges) >= LEAST_PAUSES) & (np.diff(soon) == 0)):
        own = np.sort(pauses[edges[day] : edges[day + 1]])
        if (usual := own[len(own) // 2]) <= min(JITTER * own[0], most):
            steps[day] = usual
    return steps
