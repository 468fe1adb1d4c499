"""Readings that a logger takes from earlier ones. Inputs are regular series of 10-minute means, NaN where missing."""

from collections.abc import Sequence

import numpy as np

from sunledger.analytics.detectors.operation import COLLECTOR_LOSS_W_M2_K
from sunledger.analytics.detectors.sensors import changes
from sunledger.analytics.detectors.thermometers import OFFSET_K
from sunledger.analytics.numerics.arrays import Floats, Mask
from sunledger.analytics.numerics.grid import PER_HOUR
from sunledger.analytics.numerics.runs import count_within, cover, lasting, nearby, runs

DAY, DAYS_BACK = 24 * PER_HOUR, 7
# A hold lasts for so many of the logger's steps. A proof lasts so many hours, of which one is impossible.
HELD_STEPS, PROOF_HOURS = 3, 3
# A stuck meter has one value, and so has a pump at its lowest speed.
HELD_VALUES = 3
# A poll is seldom if it takes longer than an hour. So many of them in a row must span so many days.
POLLS, POLLED_DAYS = 4, 2
# Over this share of the waits must be alike, and the usual leap over so many times the smallest.
REGULAR_SHARE, LEAP_FACTOR = 0.5, 1.5
# A copy lasts so many hours, in which two sensors change so often a day. Coarse weather can repeat an evening.
COPIED_HOURS, COPIED_CHANGES = 12, 12


def level(values: Floats, least: float, period: int) -> Mask:
    """Where a meter repeats a value above `least`, of either sign. The logger's step is `period` intervals."""
    same = ~changes(values) & (np.abs(values[1:]) > least) & np.isfinite(values[:-1])
    starts, stops = runs(same)
    long = stops + 1 - starts >= HELD_STEPS * period
    return cover(len(values), starts[long] + 1, stops[long] + 1)


def holds(values: Floats, repeated: Mask, night: Mask, impossible: Mask, *, known: bool) -> Mask:
    """The `repeated` values of a meter that keeps its last reading while nothing flows.

    Its habit is `known`, or shows in three values that are `impossible` for most of their time at `night`. No repeat
    of the week around such a one is believed.
    """
    starts, stops = runs(repeated)
    against, dark = (count_within(mask, starts, stops) for mask in (impossible & night, night))
    proof = (stops - starts >= PROOF_HOURS * PER_HOUR) & (against >= np.maximum(dark / 2, PER_HOUR))
    if len(np.unique(values[starts[proof]].astype(np.float32))) < (1 if known else HELD_VALUES):
        return np.zeros(len(values), bool)
    near = nearby(cover(len(values), starts[proof], stops[proof]), DAYS_BACK * DAY, DAY) > 0
    found = count_within(near, starts, stops) > 0
    return cover(len(values), starts[found], stops[found])


def belies_flow(heat: Floats, rate: Floats, delta_t: Floats) -> Mask:
    """In the dark, no collector turns this Tm − Ta into such heat. `rate` is the ṁ cp that the heat rests on."""
    ends, margin = -np.multiply.outer(COLLECTOR_LOSS_W_M2_K, delta_t), OFFSET_K * np.abs(rate)
    return (heat < ends.min(axis=0) - margin) | (heat > ends.max(axis=0) + margin)


def polled(values: Floats, period: int) -> Floats:
    """Where a sensor is read at long and regular times and repeated in between, the hours between those; else NaN.

    A coarse sensor, or one that is logged on change, rests for any time and then moves by its one step.
    `period` is the logger's step, in intervals.
    """
    hours = np.full(len(values), np.nan)
    starts, stops = runs(~changes(values) & np.isfinite(np.diff(values)))
    long = stops - starts > PER_HOUR
    starts, stops = starts[long], stops[long] + 1
    # Between two holds lies at most one mean that mixes both.
    for first, last in zip(*runs(starts[1:] - stops[:-1] <= period), strict=True):
        if last - first < POLLS or stops[last] - starts[first] < POLLED_DAYS * DAY:
            continue
        polls = starts[first : last + 1]
        waits, leaps = np.diff(polls), np.abs(np.diff(values[polls]))
        regular = np.mean(np.abs(waits - np.median(waits)) <= period) > REGULAR_SHARE
        if regular and np.median(leaps) > LEAP_FACTOR * leaps.min():
            hours[starts[first] : stops[last]] = np.median(waits) / PER_HOUR
    return hours


def copied_days(series: Sequence[Floats]) -> Mask:
    """Where all series are exactly what they were at that hour on one of the seven days before."""
    found = np.zeros(len(series[0]), bool)
    for lag in range(DAY, min(DAYS_BACK * DAY + 1, len(found)), DAY):
        same = np.ones(len(found) - lag, bool)
        for values in series:
            same &= ~(np.abs(values[lag:] - values[:-lag]) > 0)
        starts, stops = runs(lasting(same, COPIED_HOURS))
        moved = (changes(values[lag:]) & changes(values[:-lag]) for values in series if len(starts))
        least = COPIED_CHANGES * np.maximum((stops - starts) // DAY, 1)
        lively = np.sum([count_within(each, starts, stops - 1) >= least for each in moved], axis=0)
        if np.any(lively >= 2):
            paired = np.any([values[lag:] == values[:-lag] for values in series], axis=0)
            found[lag:] |= cover(len(same), starts[lively >= 2], stops[lively >= 2]) & paired
    return found
