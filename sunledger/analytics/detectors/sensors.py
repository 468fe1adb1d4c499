"""Detectors of faults in the measurements. Inputs are regular series of 10-minute means, NaN where missing."""

from collections.abc import Sequence

import numpy as np

from sunledger.analytics.detectors.clipping import at_level
from sunledger.analytics.numerics.arrays import Floats, Mask, ratio
from sunledger.analytics.numerics.days import Days
from sunledger.analytics.numerics.grid import PER_HOUR
from sunledger.analytics.numerics.runs import count_within, cover, lasting, nearby, runs
from sunledger.analytics.sky.limits import DARK_ZENITH, DAYLIGHT_ZENITH, HORIZON_ZENITH

GAP_HOURS = 3
GAP_SUN_HOURS = 1
# Gaps are a habit if so many begin from so many days before to so many after. One of them lasts at most so many days.
HABIT_GAPS, HABIT_DAYS, LONGEST_HABIT_DAYS = 3, (6, 2), 3

LOOKBACK = 3 * 24 * PER_HOUR
# A sensor is stuck when, at its pace of the days before, it would have changed this often.
MISSED_CHANGES = 24
# It shows its own noise if it changes in most intervals; if not, it must have ranged over many of its steps.
NOISY_PACE = 0.8
COARSE_STEPS = 5
# With no such days, a pipe's thermometer is stuck if it holds through so many starts and hours of rest.
STUCK_STARTS, STUCK_REST_HOURS = 3, 24
# A logger is frozen if so many sensors that changed in each of so many steps all stop at once, for as many and an hour.
FROZEN_SENSORS, FROZEN_STEPS = 3, 3
# From then on, each of its sensors is found stuck by itself.
LONGEST_FROZEN_HOURS = 24

LIGHT_W_M2, BRIGHT_W_M2 = 15.0, 300.0
LEAST_SHIFT_MINUTES = 40.0
LEAST_LIT_SHARE, MOST_TWILIGHT_HOURS = 0.6, 2  # logged light against the true day
SHORTEST_DAY_HOURS, LONGEST_DAY_HOURS = 4, 21
MAX_MISSING_INTERVALS = 2

COMPARED_HOURS = 2
CONFIRMING_DAYS = 2
GROSS_SEVERITY = 2  # times the tolerance: one such day is enough


def gaps(missing: Mask, zenith: Floats) -> Mask:
    """Runs of three hours that take an hour of sun, and any of a whole day."""
    starts, stops = runs(lasting(missing, GAP_HOURS))
    matters = count_within(zenith < DAYLIGHT_ZENITH, starts, stops) >= GAP_SUN_HOURS * PER_HOUR
    matters |= stops - starts >= 24 * PER_HOUR
    return cover(len(missing), starts[matters], stops[matters])


def nightly(gap: Mask, zenith: Floats, days: Days) -> Mask:
    """The gaps of a logger that falls silent night after night, and is back within a day. Dull days prolong them."""
    starts, stops = runs(gap)
    overnight, length = count_within(zenith > HORIZON_ZENITH, starts, stops) > 0, stops - starts
    begun = np.bincount(days.index[starts[overnight & (length < 23 * PER_HOUR)]], minlength=len(days.dates))
    habit = days.spread(nearby(begun > 0, *HABIT_DAYS) >= HABIT_GAPS)
    found = (count_within(habit, starts, stops) > 0) & (length <= LONGEST_HABIT_DAYS * 24 * PER_HOUR)
    return cover(len(gap), starts[found], stops[found])


def changes(values: Floats) -> Mask:
    """From each value to the next, beyond the rounding of a mean."""
    return np.abs(values[1:] - values[:-1]) > 1e-9 * np.abs(values[1:])


def unchanged(values: Floats, where: Mask) -> Mask:
    """The runs of `where` in which the values do not change."""
    starts, stops = runs(where)
    still = count_within(changes(values), starts, stops - 1) == 0
    return cover(len(where), starts[still], stops[still])


def stuck(values: Floats, active: Mask, hours: float) -> tuple[Mask, Mask]:
    """Where a sensor holds one value for `hours` although it should move, and where that cannot be told.

    It should move if it did in the three days before, in the intervals that are `active` (the sun up, or
    the pump running). So night, a resting pump, a coarse sensor and a held set point are not stuck.
    The second mask has the constant runs that began too early in the series to have such a past.
    """
    found, undecided = np.zeros((2, len(values)), dtype=bool)
    at = np.flatnonzero(np.isfinite(values))
    known, busy = values[at], active[at]
    changed = changes(known)
    starts, stops = runs(~changed)
    long = stops + 1 - starts >= hours * PER_HOUR
    starts, stops = starts[long], stops[long]
    moving = count_within(busy, starts, stops + 1)
    due = moving >= MISSED_CHANGES
    for start, stop, count in zip(starts[due], stops[due], moving[due], strict=True):
        past = slice(np.searchsorted(at, at[start] - LOOKBACK), start + 1)
        in_use = busy[past][1:] & busy[past][:-1]
        moves = np.abs(np.diff(known[past]))[in_use & changed[past][: len(in_use)]]
        pace = len(moves) / max(in_use.sum(), 1)
        if pace * count >= MISSED_CHANGES and len(moves) >= MISSED_CHANGES / 2:
            lively = pace >= NOISY_PACE or np.ptp(known[past][busy[past]]) >= COARSE_STEPS * moves.min()
            found[at[start] : at[stop] + 1] = lively
        elif at[start] < LOOKBACK or in_use.sum() < MISSED_CHANGES:
            undecided[at[start] : at[stop] + 1] = True
    return found, undecided


def through_starts(constant: Mask, running: Mask, resting: Mask) -> Mask:
    """The `constant` runs of a pipe's thermometer that the pump's starts and rests should have ended."""
    starts, stops = runs(constant)
    begun = lasting(running, 1) & ~np.r_[True, running[:-1]]
    proven = count_within(begun, starts, stops) >= STUCK_STARTS
    proven &= count_within(resting, starts, stops) >= STUCK_REST_HOURS * PER_HOUR
    return cover(len(constant), starts[proven], stops[proven])


def frozen(
    thermometers: Sequence[Floats], lights: Sequence[Floats], others: Sequence[Floats], period: int
) -> Mask:
    """Where no series changes, though three did until just then. The logger's step is `period` intervals.

    All `lights` count as one of the three, since they go dark together. The `others` may stop with the pump.
    """
    series, steps = [*thermometers, *lights, *others], FROZEN_STEPS * period
    known = np.any([np.isfinite(values) for values in series], axis=0)
    # From each start to its stop, both included, the readings are the same.
    starts, stops = runs(~np.any([changes(values) for values in series], axis=0) & known[1:] & known[:-1])
    fitting = (stops - starts >= max(PER_HOUR, steps)) & (stops - starts < LONGEST_FROZEN_HOURS * PER_HOUR)
    starts, stops = starts[fitting & (starts >= steps)], stops[fitting & (starts >= steps)]
    before = starts[:, None] - period * np.arange(FROZEN_STEPS + 1)

    def stopped(values: Floats) -> Mask:
        return changes(values[before].T).all(axis=0) & at_level(values[starts], values[stops])

    witnesses = np.sum([*map(stopped, thermometers)], axis=0) + np.any([*map(stopped, lights)], axis=0)
    found = witnesses >= FROZEN_SENSORS
    return cover(len(known), starts[found], stops[found] + 1)


def _minutes_late(lit: Mask, up: Mask, days: Days) -> Floats:
    """For each day, the middle of the logged light after the middle of the true day."""
    dial = np.resize(np.exp(2j * np.pi * np.arange(24 * PER_HOUR) / (24 * PER_HOUR)), len(lit))

    def middle(mask: Mask) -> np.ndarray:
        return days.count(mask * dial.real) + 1j * days.count(mask * dial.imag)

    return np.angle(middle(lit) * middle(up).conj()) * 24 * 60 / (2 * np.pi)


def noon_offset(irradiance: Floats, zenith: Floats, days: Days) -> Floats:
    """For each bright day with a known dawn and dusk, the minutes by which their middle is after solar noon.

    Twilight reaches a plane whichever way it faces, so this holds for a tilted pyranometer too.
    """
    lit, up, missing = irradiance > LIGHT_W_M2, zenith < HORIZON_ZENITH, np.isnan(irradiance)
    hours = days.count([lit, up]) / PER_HOUR
    telling = ((hours >= SHORTEST_DAY_HOURS) & (hours <= LONGEST_DAY_HOURS)).all(axis=0)
    telling &= days.count(lit & (np.roll(missing, 1) | np.roll(missing, -1))) == 0
    telling &= days.count(irradiance > BRIGHT_W_M2) >= PER_HOUR
    return np.where(telling, _minutes_late(lit, up, days), np.nan)


def still_at(values: Floats, value: float, at: int) -> Mask:
    """The readings of `value` on both sides of position `at`, as far as no other comes between."""
    same = np.isclose(values, value, rtol=1e-7, atol=0)
    others = np.cumsum(np.isfinite(values) & ~same)
    return same & (others == (others[at - 1] if at else 0))


def clock_shift(irradiance: Floats, zenith: Floats, days: Days) -> Floats:
    """For each day, the minutes by which the stamps are late; NaN where the clock is right or cannot be told.

    The shift is that between the middles of the logged light and of the true day. Clouds can move the first,
    but cannot make light at night, so some day of the past week must show that too.
    """
    lit, up = irradiance > LIGHT_W_M2, zenith < HORIZON_ZENITH
    minutes = _minutes_late(lit, up, days)
    light, daylight = days.count(lit), days.count(up)
    comparable = (light >= LEAST_LIT_SHARE * daylight) & (light <= daylight + MOST_TWILIGHT_HOURS * PER_HOUR)
    comparable &= (daylight >= SHORTEST_DAY_HOURS * PER_HOUR) & (daylight <= LONGEST_DAY_HOURS * PER_HOUR)
    comparable &= days.count(np.isnan(irradiance) & up) <= MAX_MISSING_INTERVALS
    at_night = days.count(lit & (zenith > DARK_ZENITH) & np.roll(lit, 1) & np.roll(lit, -1)) > 0
    shifted = np.zeros(len(minutes), dtype=bool)
    for sign in (-1, 1):
        off = comparable & (sign * minutes >= LEAST_SHIFT_MINUTES)
        proven = off & at_night
        shifted |= proven & (nearby(off, 1, 1) >= CONFIRMING_DAYS)
        shifted |= off & (nearby(proven, 5, 0) >= CONFIRMING_DAYS)
    return np.where(shifted, minutes, np.nan)


def disagreement(one: Floats, other: Floats, days: Days, *, share: float, least: float) -> Floats:
    """For each day, the % by which `one` reads above `other`; NaN where they agree or were not compared.

    They disagree if their means over two hours or more differ by `share` of the larger and by `least`,
    and either do so on a neighbouring day too, or by twice as much.
    """
    both = np.isfinite(one + other)
    first, second = days.mean(one, both), days.mean(other, both)
    limit = np.maximum(share * np.maximum(first, second), least)
    severity = np.where(days.count(both) >= COMPARED_HOURS * PER_HOUR, (first - second) / limit, 0)
    off = np.abs(severity) >= GROSS_SEVERITY
    for sign in (-1, 1):
        off |= (sign * severity >= 1) & (nearby(sign * severity >= 1, 2, 1) >= CONFIRMING_DAYS)
    return np.where(off, 100 * ratio(first - second, np.maximum(second, least)), np.nan)
