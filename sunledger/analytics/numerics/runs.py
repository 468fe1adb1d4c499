"""Runs of consecutive True values."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from sunledger.analytics.numerics.arrays import Floats, Mask
from sunledger.analytics.numerics.grid import PER_HOUR


def runs(mask: Mask) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Where each run starts, and the position after its end."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False))
    return edges[::2], edges[1::2]


def count_within(mask: Mask, starts: NDArray[np.intp], stops: NDArray[np.intp]) -> NDArray[np.intp]:
    at = np.flatnonzero(mask)
    return at.searchsorted(stops) - at.searchsorted(starts)


def cover(length: int, starts: NDArray[np.intp], stops: NDArray[np.intp]) -> Mask:
    """True from each start up to its stop."""
    if not len(starts):
        return np.zeros(length, bool)
    edges = np.concatenate([[0], np.column_stack([starts, stops]).ravel(), [length]])
    if ((lengths := np.diff(edges)) >= 0).all():  # in order and apart, as runs are
        return np.repeat(np.arange(len(lengths)) % 2 == 1, lengths)
    change = np.bincount(starts, minlength=length + 1) - np.bincount(stops, minlength=length + 1)
    return np.cumsum(change[:length]) > 0


def lasting(mask: Mask, hours: float) -> Mask:
    """The runs of 10-minute intervals that last at least so long."""
    starts, stops = runs(mask)
    long = stops - starts >= hours * PER_HOUR
    return cover(len(mask), starts[long], stops[long])


def holding(mask: Mask, where: Mask, least: float) -> Mask:
    """The runs in which `where` is True at least so often."""
    starts, stops = runs(mask)
    enough = count_within(where, starts, stops) >= least
    return cover(len(mask), starts[enough], stops[enough])


def nearby(mask: Mask, before: int, after: int) -> NDArray[np.intp]:
    """How many are True from `before` positions back to `after` ahead, this one included."""
    total = np.concatenate([np.zeros(before + 1, bool), mask, np.zeros(after, bool)]).cumsum()
    return total[before + after + 1 :] - total[: len(mask)]


def nearby_sum(values: Floats, before: int, after: int) -> Floats:
    """As `nearby`, but the sum of values."""
    return np.convolve(values, np.ones(before + after + 1))[after : len(values) + after]


def nearby_values(values: Floats, before: int, after: int) -> Floats:
    """As `nearby`, but the values themselves, in a row for each position. Beyond the ends they are NaN."""
    return sliding_window_view(np.pad(values, (before, after), constant_values=np.nan), before + after + 1)
