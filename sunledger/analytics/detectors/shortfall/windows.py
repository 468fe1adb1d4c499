"""The days around each day."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from sunledger.analytics.numerics.arrays import Floats


def windows(values: Floats, before: int, after: int) -> Floats:
    """For each value, those from `before` places back up to `after` ahead; the ends are mirrored."""
    return sliding_window_view(np.pad(values, (before, after), "symmetric"), before + after)[: len(values)]
