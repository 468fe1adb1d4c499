"""Readings that are wrong for moments, and within their sensor's range.

Inputs are regular series with `per` values in ten minutes, NaN where missing.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sunledger.analytics.detectors.clipping import resolution
from sunledger.analytics.numerics.arrays import Floats, Mask
from sunledger.analytics.numerics.grid import PER_HOUR
from sunledger.analytics.numerics.runs import count_within, cover, lasting, runs
from sunledger.analytics.sky.clear import usual_beam

# A spike lasts for at most so many intervals.
LONGEST = 1.5
# A thermometer leaps by this much, and by so many times all that it moves just before and after.
LEAP_K, LEAP_FACTOR = 15.0, 4.0
# A thermometer with a digit of at most the first holds a value if it moves by less than the second.
FINE_K, SAME_K = 0.25, 1e-4
# Once such a value is proven false, a smaller leap gives it away.
LEAST_LEAP_K = 3.0
# No inlet is so many K colder than both the air and the mains, nor a leap hotter than both the outlet and a store.
COLDER_K, MAINS_C, STORE_C = 10.0, 10.0, 95.0
# Flow is steady within this share. Even without flow, a field needs this much light to change by a kelvin at once.
STEADY_SHARE, LEAST_W_M2_K, FULL_SUN_W_M2 = 0.3, 5.0, 1000.0
# A meter shows so many times the most that it has held lately, and what it shows just before and after.
HELD_FACTOR, BESIDE_FACTOR = 2.0, 3.0
# The fluid's rise is unmoved if it bends by less than this, or in operation by less than this share.
UNMOVED_K, UNMOVED_SHARE = 2.0, 0.2
# Bright clouds and snow leave light below so many times a clear sky's beam, and so much more. A spike leaps as much.
FLASH_FACTOR, FLASH_W_M2 = 1.5, 300.0
# No cloud is as dark as the first. A dropout has the second on both sides, and lasts less than a night.
DARK_W_M2, LIT_W_M2, DROPOUT_HOURS = 2.0, 100.0, 5
# An overflow shows as a loss of so many W/m² for half an hour, between gains of this share of its depth.
OVERFLOW_W_M2, OVERFLOW_HOURS, OVERFLOW_SHARE = 100.0, 0.5, 0.7


class Spike(NamedTuple):
    """`around` holds the `rows` and the readings on both sides, from which they are `size` away."""

    rows: slice
    around: slice
    size: float


def leaps(celsius: Floats, per: int) -> Iterator[Spike]:
    """Where a temperature leaps away and back to where it was. What a pump flushes out leaves another level."""
    moves = np.diff(celsius)
    at = np.flatnonzero(np.abs(moves) >= LEAP_K)
    paired = moves[at[1:]] * moves[at[:-1]] < 0
    for spike, beside in _short(celsius, at[:-1][paired] + 1, at[1:][paired] + 1, per):
        if spike.size >= max(LEAP_K, LEAP_FACTOR * np.ptp(beside)):
            yield spike


def substitutes(celsius: Floats, pump_on: Floats, period: int) -> Iterator[tuple[Mask, list[int]]]:
    """For each value that 10-minute means hold exactly: where they leap to it or away, and the proofs of a fault.

    A proof leaps there and back from calm readings, and no start or stop of the pump explains that. A coarse
    thermometer may hold any value. The logger's step is `period` intervals, and a mean on either side may be mixed.
    """
    starts, stops = runs(np.abs(np.diff(celsius)) < SAME_K)
    kept = (stops + 1 - starts >= 2 * period) & (starts >= 3 * period) & (stops + 3 * period < len(celsius))
    ends, outwards = np.array([starts[kept], stops[kept]]), np.array([[-period], [period]])
    value, beside = celsius[ends[0]], celsius[ends + 2 * outwards]
    leap, move = np.abs(beside - value), np.abs(celsius[ends + 3 * outwards] - beside)
    proof = (leap >= np.maximum(LEAP_K, LEAP_FACTOR * move)).all(axis=0) & ((beside - value).prod(axis=0) > 0)
    proof &= ~(np.abs(pump_on[ends + 2 * outwards] - pump_on[ends]) > 0).any(axis=0)
    if proof.any() and resolution(celsius) <= FINE_K:
        for each in np.unique(value[proof].round(2)):
            same = value.round(2) == each
            first, last = ends[:, same & (leap >= LEAST_LEAP_K).any(axis=0)]
            yield cover(len(celsius), first, last + 1), ends[0, same & proof].tolist()


def surges(flow: Floats, held: Floats, per: int) -> Iterator[Spike]:
    """Where a meter leaps far above the most that it has `held` lately, and back."""
    for spike, beside in _short(flow, *runs(flow > HELD_FACTOR * held), per):
        if flow[spike.rows].min() > BESIDE_FACTOR * beside.max():
            yield spike


def most_light(zenith: Floats, dni_extra: Floats) -> Floats:
    """What no plane gets, whichever way it faces: a multiple of a clear sky's beam, and more."""
    air_mass = 1 / np.maximum(np.cos(np.radians(zenith)), 0.03)
    return FLASH_FACTOR * usual_beam(dni_extra, air_mass) + FLASH_W_M2


class Flashes(NamedTuple):
    """Where light has `leapt`, and where each excess over the possible begins that is a `spike` or is `lasting`."""

    leapt: Mask
    spikes: NDArray[np.intp]
    lasting: NDArray[np.intp]


def flashes(light: Floats, most: Floats, per: int) -> Flashes:
    """A gap in the clouds leaps up and back too, but stays within the `most` that can be."""
    starts, stops = runs(light > most)
    sides = np.maximum(light[np.maximum(starts - 1, 0)], light[np.minimum(stops, len(light) - 1)])
    short = (stops - starts <= LONGEST * per) & (light[starts] > sides + FLASH_W_M2)
    leapt = cover(len(light), starts[short], stops[short])
    if short.any():
        leapt |= light > np.maximum(np.r_[np.nan, light[:-1]], np.r_[light[1:], np.nan]) + FLASH_W_M2
    return Flashes(leapt, starts[short], starts[~short])


def _short(
    values: Floats, starts: NDArray[np.intp], stops: NDArray[np.intp], per: int
) -> Iterator[tuple[Spike, Floats]]:
    """Each with twice as many values from either side, which hold two readings of a slower sensor too."""
    reach = 2 * (stops - starts)
    kept = (stops - starts <= LONGEST * per) & (starts >= reach) & (stops + reach <= len(values))
    for start, stop, side in zip(*(x[kept].tolist() for x in (starts, stops, reach)), strict=True):
        beside = np.concatenate([values[start - side : start], values[stop : stop + side]])
        size = np.abs(values[start:stop] - beside.mean()).min()
        yield Spike(slice(start, stop), slice(start - side, stop + side), size), beside


def inlet_cannot(spike: Spike, inlet: Floats, outlet: Floats, air: Floats) -> bool:
    """A valve can send it a slug from the store or from the field, but none far colder or hotter than all else."""
    values = inlet[spike.rows]
    too_cold = values.max() < np.minimum(air[spike.around].min(), MAINS_C) - COLDER_K
    return bool(too_cold or values.min() > np.maximum(outlet[spike.around].max(), STORE_C) + LEAP_K)


def outlet_cannot(spike: Spike, inlet: Floats, pump_on: Floats, rate: Floats, light: Floats) -> bool:
    """Neither the inlet, the flow nor a cloud explains it. `rate` is ṁ cp in W/(m² K)."""
    rate, clouds = rate[spike.around], np.fmin(np.ptp(light[spike.around]), FULL_SUN_W_M2)
    steady = np.ptp(pump_on[spike.around]) == 0 and not np.ptp(rate) > max(STEADY_SHARE * rate.max(), 1)
    needed = spike.size * np.fmax(rate.min(), LEAST_W_M2_K)
    return bool(steady and clouds < needed and not np.ptp(inlet[spike.around]) > spike.size / 2)


def meter_cannot(spike: Spike, inlet: Floats, outlet: Floats, pump_on: Floats) -> bool:
    """A pump's kick moves the fluid's rise. In operation, so does the sun."""
    rise = outlet[spike.around] - inlet[spike.around]
    by_the_sun = UNMOVED_SHARE * np.abs(rise).max() * pump_on[spike.around].min()
    return bool(np.abs(np.diff(rise, 2)).max() < max(UNMOVED_K, by_the_sun))


def overflows(heat: Floats) -> tuple[list[int], list[int]]:
    """Where 10-minute means of heat turn from a high gain into as high a loss and back, and where they do either.

    A mean that mixes both may lie between, and the loss fades towards noon. What a starting pump flushes out is
    over sooner.
    """
    deep = heat < -OVERFLOW_W_M2
    starts, stops = runs(heat < 0)
    inner = (starts >= 2) & (stops + 2 <= len(heat))
    inner &= count_within(lasting(deep, OVERFLOW_HOURS), starts, stops) > 0
    both, either = [], []
    for start, stop in zip(starts[inner].tolist(), stops[inner].tolist(), strict=True):
        turns = [
            deep[loss].any() and heat[gain].max() >= -OVERFLOW_SHARE * heat[start:stop].min()
            for gain, loss in (
                (slice(start - 2, start), slice(start, start + 2)),
                (slice(stop, stop + 2), slice(stop - 2, stop)),
            )
        ]
        both += [start] * all(turns)
        either += [start] * any(turns)
    return both, either


def blackouts(light: Floats, per: int, day: Mask, night: Mask, gaining: Mask) -> Mask:
    """Where a pyranometer shows darkness by `day`: between bright readings, or while the field is `gaining` heat.

    Heat that goes on by `night` is no witness.
    """
    dark = light <= DARK_W_M2
    if not (dark & day).any():
        return dark & day
    starts, stops = runs(dark)
    sides = np.minimum(light[np.maximum(starts - 1, 0)], light[np.minimum(stops, len(light) - 1)])
    found = (sides >= LIT_W_M2) & (stops - starts <= DROPOUT_HOURS * PER_HOUR * per)
    by_day, by_night = (
        count_within(gaining & part, starts, stops) >= PER_HOUR * per for part in (day, night)
    )
    found |= by_day & ~by_night
    return cover(len(light), starts[found], stops[found]) & day
