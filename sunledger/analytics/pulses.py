"""Meters that count in pulses so large that they show 0 in operation, between one and the next."""

from typing import NamedTuple

import numpy as np

from sunledger.analytics.numerics.arrays import Floats
from sunledger.analytics.numerics.runs import runs

LONGEST_WAIT_SECONDS = 3 * 3600
# The pulse is this low a quantile of some readings. This share of them must be as near as this to its multiples.
PULSE_QUANTILE, SAMPLED, WHOLE_SHARE, NEAR = 0.05, 2000, 0.9, 0.02
# It takes so many waits to tell, and this share of them must be those of a steady rate.
LEAST_WAITS, STEADY_SHARE = 10, 0.7


class Spread(NamedTuple):
    """After a pulse and before one, fluid may move for `wait` samples with nothing to show for it."""

    rates: Floats
    wait: int


def between_pulses(rates: Floats, step: int, least: float, running: Floats | None = None) -> Spread:
    """The `rates`, `step` seconds apart, with each pulse spread over the wait for it. Their sum stays.

    A wait that is too long for the `least` rate is a rest. The pulse after it takes as long as the next, or if it
    is alone, up to three hours. None goes where `running` is 0. Other meters' rates come back as they are.
    """
    at = np.flatnonzero(rates > 0)
    if len(at) <= LEAST_WAITS or not (pulse := _pulse(rates[at])):
        return Spread(rates, 0)
    marks = np.r_[-1, np.flatnonzero(rates != 0), len(rates)]
    place, most = marks.searchsorted(at), max(LONGEST_WAIT_SECONDS // step, 1)
    wait, following = at - marks[place - 1], marks[place + 1] - at
    longest = int(min(pulse / least, most))
    if not _counts_pulses(np.round(rates / pulse), at, wait, following, longest, most):
        return Spread(rates, 0)
    wait = np.where(wait <= longest, wait, np.where(following <= longest, following, np.minimum(wait, most)))
    owner = np.repeat(np.arange(len(at)), wait)
    cells = np.arange(len(owner)) + np.repeat(at + 1 - np.cumsum(wait), wait)
    takes = np.ones(len(cells)) if running is None else (running[cells] != 0) * 1.0
    takers, moved = np.bincount(owner, takes), np.minimum(rates[at], pulse)
    spread = rates.copy()
    spread[at] -= moved * (takers > 0)
    spread[cells] += takes * (moved / np.maximum(takers, 1))[owner]
    return Spread(spread, longest)


def _pulse(positive: Floats) -> float | None:
    some = positive[:: len(positive) // SAMPLED + 1]
    pulse = float(np.partition(some, low := int(PULSE_QUANTILE * len(some)))[low])
    counts = some / pulse
    whole = (np.abs(counts - counts.round()) <= NEAR) & (counts > 1 - NEAR)
    return pulse if whole.mean() >= WHOLE_SHARE else None


def _counts_pulses(
    counts: Floats, at: np.ndarray, wait: np.ndarray, following: np.ndarray, longest: int, most: int
) -> bool:
    """At a steady rate, either the zeros or the pulses come singly. A pump that cycles has runs of both.

    A flow that a controller works out from its pump's state holds one value for most of the time, and a
    timer always waits as long.
    """
    short = (wait > 1) & (wait <= longest)
    singly = (wait == 2) | ((counts[at] == 1) & (following > 1))
    starts, stops = runs((counts[1:] == counts[:-1]) & (counts[1:] > 0))
    held = (stops - starts)[stops - starts >= most].sum()
    if short.sum() < LEAST_WAITS or np.ptp(wait[wait <= longest][1:]) == 0:
        return False
    return bool(singly[short].mean() >= STEADY_SHARE and held < len(at) / 2)
