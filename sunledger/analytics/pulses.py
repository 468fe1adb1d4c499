"""Meters that show nothing for a while in operation: their pulses are large, or the logger seldom asks them."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from sunledger.analytics.counter import LONGEST_BRIDGE_SECONDS
from sunledger.analytics.numerics.arrays import Floats, Mask
from sunledger.analytics.numerics.runs import runs

HOUR, DAY = 3600, 86400
LONGEST_WAIT_SECONDS = 3 * HOUR
# This low a quantile of some readings is at most so many pulses. This share of them is as near as this to whole ones.
PULSE_QUANTILE, SAMPLED, MOST_PULSES, WHOLE_SHARE, NEAR = 0.05, 1000, 3, 0.9, 0.02
# It takes so many waits to tell, and this share of them must be those of a steady rate.
LEAST_WAITS, STEADY_SHARE = 10, 0.7
# A counter is polled if this share of its rises is waited for.
POLLED_SHARE = 0.25
# It takes so many rises to tell that a counter is seldom new, and so high a share of them.
LEAST_RISES, SELDOM_SHARE = 3, 0.9
# Rises come at one hour if their mean on the dial is this long, which allows for summer time.
ONE_HOUR_LENGTH, AFTER_POLL_SECONDS, NIGHT_SECONDS = 0.98, 1.5 * HOUR, HOUR


class Spread(NamedTuple):
    """After a pulse and before one, fluid may move for `wait` samples with nothing to show for it."""

    rates: Floats
    wait: int


@dataclass(frozen=True)
class _Rises:
    """Where the rates are above 0, and the samples `since` and `until` one that is not 0."""

    at: NDArray[np.intp]
    since: NDArray[np.intp]
    until: NDArray[np.intp]

    @classmethod
    def of(cls, rates: Floats) -> Self:
        at, marks = np.flatnonzero(rates > 0), np.r_[-1, np.flatnonzero(rates != 0), len(rates)]
        place = marks.searchsorted(at)
        return cls(at, at - marks[place - 1], marks[place + 1] - at)

    def waits(self, longest: int, alone: int) -> NDArray[np.intp]:
        """After a rest, which is any time over the `longest`, a rise takes as long as the next, if one follows."""
        after_rest = np.minimum(self.since, np.where(self.until <= longest, self.until, alone))
        return np.where(self.since <= longest, self.since, after_rest)

    def spread(self, rates: Floats, most: float, waits: NDArray[np.intp], running: Floats | None) -> Floats:
        """At `most` so much of each rise over its wait, but for the samples at which `running` is 0."""
        owner = np.repeat(np.arange(len(waits)), waits)
        cells = np.arange(len(owner)) + np.repeat(self.at + 1 - np.cumsum(waits), waits)
        takes = np.ones(len(cells)) if running is None else (running[cells] != 0) * 1.0
        takers, moved = np.bincount(owner, takes), np.minimum(rates[self.at], most)
        spread = rates.copy()
        spread[self.at] -= moved * (takers > 0)
        spread[cells] += takes * (moved / np.maximum(takers, 1))[owner]
        return spread


def between_pulses(rates: Floats, step: int, least: float, running: Floats | None = None) -> Spread:
    """The `rates`, `step` seconds apart, with each pulse spread over the wait for it. Their sum stays.

    A wait that is too long for the `least` rate is a rest. The pulse after it takes as long as the next, or if it
    is alone, up to three hours. None goes where `running` is 0. Other meters' rates come back as they are.
    """
    if not (pulse := pulse_of(rates)):
        return Spread(rates, 0)
    rises, most = _Rises.of(rates), max(LONGEST_WAIT_SECONDS // step, 1)
    longest = int(min(pulse / least, most))
    if not _counts_pulses(np.round(rates / pulse), rises, longest, most):
        return Spread(rates, 0)
    return Spread(rises.spread(rates, pulse, rises.waits(longest, most), running), longest)


def pulse_of(rises: Floats) -> float:
    """What nearly all the rises are whole multiples of, if that is large among them; else 0."""
    if len(positive := rises[rises > 0]) <= LEAST_WAITS:
        return 0.0
    some = positive[:: len(positive) // SAMPLED + 1]
    low = float(np.partition(some, at := int(PULSE_QUANTILE * len(some)))[at])
    for pulse in (low / parts for parts in range(1, MOST_PULSES + 1)):
        counts = some / pulse
        if np.mean((np.abs(counts - counts.round()) <= NEAR) & (counts > 1 - NEAR)) >= WHOLE_SHARE:
            return pulse
    return 0.0


def _counts_pulses(counts: Floats, rises: _Rises, longest: int, most: int) -> bool:
    """At a steady rate, either the zeros or the pulses come singly. A pump that cycles has runs of both.

    A flow that a controller works out from its pump's state holds one value for most of the time, and a
    timer always waits as long.
    """
    short = (rises.since > 1) & (rises.since <= longest)
    if short.sum() < LEAST_WAITS or np.ptp(rises.since[rises.since <= longest][1:]) == 0:
        return False
    singly = (rises.since == 2) | ((counts[rises.at] == 1) & (rises.until > 1))
    starts, stops = runs((counts[1:] == counts[:-1]) & (counts[1:] > 0))
    held = (stops - starts)[stops - starts >= most].sum()
    return bool(singly[short].mean() >= STEADY_SHARE and held < len(rises.at) / 2)


def between_polls(rates: Floats, step: int, least: float, running: Floats | None = None) -> Spread:
    """As `between_pulses`, for a counter. If a logger repeats it for up to an hour, each whole rise is spread."""
    rises = _Rises.of(rates)
    waits = rises.since[rises.since <= LONGEST_BRIDGE_SECONDS // step + 1]
    if (waits > 1).sum() < max(LEAST_WAITS, POLLED_SHARE * len(waits)):
        return between_pulses(rates, step, least, running)
    # A poll may come a sample early or late.
    period = int(np.bincount(waits[waits > 1]).argmax())
    if np.mean(waits >= period - 1) < SELDOM_SHARE:
        return between_pulses(rates, step, least, running)
    longest = max(int(min(pulse_of(rates) / least, LONGEST_WAIT_SECONDS / step)), period + 1)
    return Spread(rises.spread(rates, np.inf, rises.waits(longest, longest), running), longest)


def stale(counter: Floats, step: int, coarse: float, start: int) -> Mask | None:
    """All but one reading a day of a counter that tells nothing of the hours; None for any other.

    Its digit is `coarse` or more, or it is polled less than hourly. The reading that stays is that after a daily
    poll, or else one at night. The first sample ends `start` seconds after midnight.
    """
    read = np.flatnonzero(np.isfinite(counter))
    rise = np.diff(counter[read])
    at = np.flatnonzero(rise > 0)
    repeated = (rise[at - 1] == 0) & ((read[at + 1] - read[at]) * step <= LONGEST_BRIDGE_SECONDS)
    if len(at) < LEAST_RISES or repeated.mean() < POLLED_SHARE:
        return None
    seconds = start + read * step
    seldom = np.diff(seconds[at + 1]) > LONGEST_BRIDGE_SECONDS + step * (step < HOUR)
    if max(seldom.mean(), np.mean(rise[at] >= coarse)) < SELDOM_SHARE:
        return None
    found = np.ones(len(counter), bool)
    found[read[0]] = found[read[_one_a_day(seconds, seconds[at[repeated] + 1], step)]] = False
    return found


def _one_a_day(seconds: NDArray[np.intp], risen: NDArray[np.intp], step: int) -> Mask:
    """Of readings at these `seconds`. If they end before a daily poll, the last still shows the day before."""
    dial = np.exp(2j * np.pi * risen / DAY).mean()
    daily = abs(dial) >= ONE_HOUR_LENGTH
    edge = np.angle(dial) / (2 * np.pi) * DAY + AFTER_POLL_SECONDS if daily else NIGHT_SECONDS
    last = np.diff((seconds - edge) // DAY, append=np.inf) > 0
    if not daily:
        return last
    since = seconds - np.r_[-np.inf, risen][risen.searchsorted(seconds, "right")]
    return last & (((edge - seconds) % DAY <= max(step, HOUR / 2)) | (since <= 2 * AFTER_POLL_SECONDS))
