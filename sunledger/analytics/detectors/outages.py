"""A heat meter that is out of reach for a time. Its thermometers show that, while its flow looks like a pump at rest.

Inputs are regular series, NaN where missing.
"""

from typing import NamedTuple

import numpy as np

from sunledger.analytics.detectors.meters import HOT
from sunledger.analytics.detectors.sensors import FROZEN_STEPS, changes, unchanged
from sunledger.analytics.numerics.arrays import Floats, Mask
from sunledger.analytics.numerics.grid import PER_HOUR
from sunledger.analytics.numerics.runs import count_within, cover, runs

# Pipes that are truly at 0 °C come from nearer than this, or pass through at once.
ZERO_LEAP_K = 5.0
# In so many days before, the thermometers must have been read, or have moved, for so many hours of rest at night.
PAST_DAYS, NIGHT_HOURS = 6, 12
# Missing thermometers take the flow with them after so much sun, if it ran on neither side, on one or on both.
SUNNY_HOURS = (3, 1, 0)
HELD_HOURS = 2
# A pipe that settles moves by single digits before it stands still. Pipes that read alike must move by more.
ABRUPT_DIGITS, ALIKE_K = 1.5, 1.0


class Times(NamedTuple):
    """When the pump seems to rest, when it is dark, and when the sun is good."""

    resting: Mask
    dark: Mask
    sunny: Mask


def zeros(inlet: Floats, outlet: Floats, step: int) -> Mask:
    """Where both thermometers hold exactly 0, or the same value below, and leap there or stay for a day."""
    starts, stops = runs((inlet == outlet) & (inlet <= 0))
    if not len(starts):
        return np.zeros(len(inlet), bool)
    further = np.r_[np.nan, np.where(np.abs(inlet) < np.abs(outlet), outlet, inlet), np.nan]
    before, after = further[starts] - inlet[starts], further[stops + 1] - inlet[starts]
    leapt = ~(np.fmin(np.abs(before), np.abs(after)) < ZERO_LEAP_K)
    leapt &= ~(before * after < 0) | (stops - starts >= FROZEN_STEPS)
    found = leapt | ((stops - starts) * step >= 86400)
    return unchanged(inlet, cover(len(inlet), starts[found], stops[found]))


def with_the_thermometers(
    blank: Mask, zero: Mask, flow: Floats, times: Times, step: int, known_at: int | None
) -> Mask:
    """The spells of `blank` thermometers in which a `flow` of 0 is not believed. Those that are `zero` are blank too.

    Some loggers have no temperatures at rest, and some thermometers fail by themselves. The days before show both.
    Readings are `step` seconds apart, and `known_at` is a position at which the fault is known.
    """
    starts, stops = runs(blank)
    past, moving = np.maximum(starts - PAST_DAYS * 86400 // step, 0), np.abs(flow) > 0
    moved = count_within(moving, starts, stops) > 0
    still = ~moved & (count_within(flow == 0, starts, stops) > 0)
    unusual = count_within(times.resting & times.dark & ~blank, past, starts) * step >= NIGHT_HOURS * 3600
    unusual |= (starts - past == PAST_DAYS * 86400 // step) & (count_within(blank, past, starts) == 0)
    running = np.r_[False, moving & ~times.resting, False]
    edges = running[starts].astype(int) + running[stops + 1]
    hours = count_within(times.sunny, starts, stops) * step / 3600
    telling = still & (hours >= np.take(SUNNY_HOURS, edges))
    together, alone = (
        begun.searchsorted(starts + 86400 // step) - begun.searchsorted(past)
        for begun in (starts[telling], starts[moved])
    )
    # A short one may meet a true pause by chance, so it takes a second.
    telling &= together > alone + (hours < SUNNY_HOURS[0])
    found = still & unusual & (telling | (count_within(zero, starts, stops) > 0))
    if known_at is not None:
        found |= ~moved & (starts <= known_at) & (known_at < stops)
    return cover(len(blank), starts[found], stops[found])


def with_mixed(blank: Mask, celsius: Floats) -> Mask:
    """With each mean beside a spell that is made of zeros in part, and so is far colder than the next."""
    if not blank.any():
        return blank
    moves = np.diff(celsius, prepend=np.nan, append=np.nan)
    before = np.r_[blank[1:], False] & (moves[:-1] <= -ZERO_LEAP_K)
    return blank | before | (np.r_[False, blank[:-1]] & (moves[1:] >= ZERO_LEAP_K))


def unless_too_hot(blank: Mask, celsius: Floats) -> Mask:
    """Without the spells after a hot reading at rest, since stagnation can drive thermometers out of range."""
    starts, stops = runs(blank)
    cool = ~(np.r_[np.nan, celsius][starts] > HOT)
    return cover(len(blank), starts[cool], stops[cool])


def held(
    inlet: Floats, outlet: Floats, meter: Floats, times: Times, period: int, known_at: int | None
) -> Mask:
    """Where the 10-minute means of all three stand still for hours and in sun, though the pipes moved until then.

    Many meters keep their last temperatures at rest, so these must have moved at rest in the days before.
    The logger's step is `period` intervals, and `known_at` is a position at which the fault is known.
    """
    at = np.flatnonzero(np.isfinite(inlet + outlet + meter))
    pipes, meter, steps = (inlet[at], outlet[at]), meter[at], FROZEN_STEPS * period
    resting, dark, sunny = (mask[at] for mask in times)
    moves = [changes(pipe) for pipe in pipes]
    # From each start to its stop, both included, the readings are the same.
    starts, stops = runs(~(moves[0] | moves[1] | changes(meter)))
    long = stops - starts >= max(HELD_HOURS * PER_HOUR, steps)
    starts, stops = starts[long], stops[long]
    before = np.maximum(starts - period * np.arange(FROZEN_STEPS + 1)[:, None], 0)
    past = at.searchsorted(at[starts] - PAST_DAYS * 24 * PER_HOUR)
    lively = (resting & dark)[1:] & resting[:-1] & moves[0] & moves[1]
    found = period * count_within(lively, past, starts) >= NIGHT_HOURS * PER_HOUR
    found &= count_within(sunny, starts, stops) >= PER_HOUR
    for pipe, moved in zip(pipes, moves, strict=True) if found.any() else ():
        digit = np.abs(np.diff(pipe))[moved].min(initial=np.inf)
        least = np.maximum(ABRUPT_DIGITS * digit, ALIKE_K * (np.abs(pipes[0] - pipes[1])[starts] <= ALIKE_K))
        found &= (np.abs(np.diff(pipe[before], axis=0)) > least).all(axis=0)
    if known_at is not None:
        found |= (at[starts] <= known_at) & (known_at <= at[stops])
    return cover(len(inlet), at[starts[found]], at[stops[found]] + 1)
