"""Random series. Each has its own stream, so a longer simulation begins exactly as a shorter one does."""

from zlib import crc32

import numpy as np
from numba import njit
from numpy.typing import NDArray

Floats = NDArray[np.float64]


def stream(seed: int, name: str) -> np.random.Generator:
    return np.random.default_rng([seed, crc32(name.encode())])


def wander(seed: int, name: str, day: Floats, memory_days: float) -> Floats:
    """A Gaussian process of about unit variance that forgets in `memory_days`, at the rising times `day`."""
    spacing = memory_days / 4
    knots = np.arange(int(day[-1] / spacing) + 2)
    shocks = stream(seed, name).standard_normal(len(knots))
    return np.interp(day, knots * spacing, _autoregress(shocks, np.exp(-1 / 4)))


@njit(cache=True, nogil=True)
def _autoregress(shocks: Floats, keep: float) -> Floats:
    series = shocks.copy()
    for i in range(1, len(series)):
        series[i] = keep * series[i - 1] + np.sqrt(1 - keep**2) * shocks[i]
    return series
