"""Why a reading is left out of results. The reading itself is kept."""

import numpy as np

from sunledger.catalog.plant import Channel
from sunledger.catalog.variables.sensors import SENSORS, Quality

# Transmitters' ranges end on round values. Between these temperatures (°C) a round value is nothing unusual.
_ORDINARY = {"ambient_temperature": (-35.0, 45.0)}
_ORDINARY_FLUID = (-35.0, 145.0)
_JUMP_KELVIN = 15.0
_HELD_READINGS = 3
_ROUND_KELVIN = 1e-3
_SHORT_STEP_MS = 600_000
_NEARBY_READINGS = 10
_POWER_ON_CELSIUS = 85.0
# A leap is so many times the move just beside it, but at least the first and at most the second of these.
_LEAP_FACTOR, _LEAP_KELVIN, _LEAP_TO_ZERO_KELVIN = 3, (3.0, _JUMP_KELVIN), (10.0, _JUMP_KELVIN)
# A zero that lasts longer is found as a stuck sensor, or with the others as a frozen logger.
_LONGEST_ZERO_MS = 4 * 3_600_000


def flags(values: np.ndarray, channel: Channel, step_ms: int) -> np.ndarray:
    """The Quality of each of a sensor's successive readings, none of which is NaN."""
    found = np.full(len(values), Quality.GOOD, np.uint8)
    # In the readings' own precision, so that a reading on the limit is within it.
    low, high = np.array(channel.plausible, values.dtype)
    found[values < low] = Quality.BELOW_RANGE
    found[values > high] = Quality.ABOVE_RANGE
    if SENSORS[channel.name].units == "degC":
        ordinary = _ORDINARY.get(channel.name, _ORDINARY_FLUID)
        # At longer steps real temperatures jump too.
        found[on_rail(values, ordinary, with_neighbours=step_ms <= _SHORT_STEP_MS)] = Quality.FAULT_VALUE
        found[dropouts(values, step_ms)] = Quality.FAULT_VALUE
    return found


def dropouts(celsius: np.ndarray, step_ms: int) -> list[int]:
    """The 85 °C that a DS18B20 gives until it has measured, and the 0 that a logger writes if it gets no answer."""
    zeros = _leapt_to(celsius, 0.0, _LEAP_TO_ZERO_KELVIN, _LONGEST_ZERO_MS / step_ms)
    return zeros + _leapt_to(celsius, _POWER_ON_CELSIUS, _LEAP_KELVIN, np.inf)


def _leapt_to(celsius: np.ndarray, value: float, kelvin: tuple[float, float], longest: float) -> list[int]:
    """Readings of exactly this value, to which the temperature leaps and back, and far more than it moves nearby."""
    exact = np.abs(celsius - value) < _ROUND_KELVIN
    if not exact.any():
        return []
    at, others = np.flatnonzero(exact), np.flatnonzero(~exact)
    found: list[int] = []
    for run in np.split(at, np.flatnonzero(np.diff(at) > 1) + 1):
        place = int(np.searchsorted(others, run[0]))
        sides = [celsius[others[max(place - 2, 0) : place][::-1]], celsius[others[place : place + 2]]]
        leaps = [(side[0] - value, np.ptp(side)) for side in sides if len(side)]
        sudden = all(abs(leap) > np.clip(_LEAP_FACTOR * move, *kelvin) for leap, move in leaps)
        if sudden and len(run) <= longest and len({leap > 0 for leap, _ in leaps}) == 1:
            found += run.tolist()
    return found


def on_rail(celsius: np.ndarray, ordinary: tuple[float, float], *, with_neighbours: bool) -> list[int]:
    """The readings at which a transmitter sits at the end of its range.

    That is a whole multiple of 10 °C outside `ordinary`, which no reading nearby goes beyond, and which is
    reached by a jump or held exactly by a sensor that otherwise shows decimals. A mean that is partly made
    of the rail shows as a jump of its own, just before or after; `with_neighbours` adds it.
    """
    unusual = np.flatnonzero((celsius < ordinary[0]) | (celsius > ordinary[1]))
    candidates = unusual[np.abs(celsius[unusual] - np.round(celsius[unusual], -1)) < _ROUND_KELVIN]
    breaks = np.flatnonzero((np.diff(candidates) > 1) | (np.diff(celsius[candidates]) != 0)) + 1
    found: list[int] = []
    for run in np.split(candidates, breaks) if len(candidates) else ():
        first, last, rail = int(run[0]), int(run[-1]), celsius[run[0]]
        near = celsius[max(first - _NEARBY_READINGS, 0) : last + 1 + _NEARBY_READINGS]
        if rail != (near.max() if rail > 0 else near.min()):
            continue
        sides = [(edge + way, edge + 2 * way) for edge, way in ((first, -1), (last, 1))]
        sides = [(next_to, beyond) for next_to, beyond in sides if 0 <= beyond < len(celsius)]
        jumps = [abs(celsius[next_to] - rail) > _JUMP_KELVIN for next_to, _ in sides]
        if any(jumps) or (
            len(run) >= _HELD_READINGS and (np.abs(near - np.round(near)) > _ROUND_KELVIN).any()
        ):
            found += run.tolist()
            if with_neighbours:
                found += [
                    i for i, beyond in sides if np.sign(rail) * (celsius[i] - celsius[beyond]) > _JUMP_KELVIN
                ]
    return found
