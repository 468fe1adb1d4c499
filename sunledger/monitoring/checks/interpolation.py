"""Stretches that a historian has filled with straight lines.

If the logger's other irradiances, temperatures, flows and powers are straight or level meanwhile, all its sensors
are left out, its counters and states too. A line in the inlet, the wind or a counter alone is not seen.
"""

import numpy as np

from sunledger.analytics.detectors import lines
from sunledger.analytics.numerics.arrays import Floats, Mask
from sunledger.analytics.numerics.grid import PER_HOUR
from sunledger.analytics.numerics.runs import count_within, cover, nearby, runs
from sunledger.analytics.sky.limits import PYRANOMETER_ZENITH
from sunledger.catalog.plant import Channel
from sunledger.catalog.variables.sensors import SENSORS
from sunledger.monitoring.block import Block, Columns
from sunledger.monitoring.checks.gaps import mark_logger
from sunledger.monitoring.events import Mark, evidence
from sunledger.monitoring.measurements.intervals import leave_out
from sunledger.monitoring.measurements.steps import period_at

# Sensor -> the hours for which it must be straight by itself. An inlet may follow a set point, and diffuse light
# and the beam are nearly level for much of a clear day.
ALONE_HOURS = (
    dict.fromkeys(("ghi", "poa_global", "poa_global_2"), 8)
    | dict.fromkeys(("dni", "dhi", "poa_beam", "poa_diffuse"), 24)
    | dict.fromkeys(("ambient_temperature", "outlet_temperature", "volume_flow", "mass_flow", "power"), 24)
)
# By unit, how far rounding may move a reading off its line: when it is judged alone, and when it only follows.
ROUNDING = {"W m-2": 1.0, "degC": 0.1}
COARSE_ROUNDING, COARSE_SHARE = 1.0, 0.02
FOLLOWING_SHARE = 0.9
LIT_W_M2 = 20.0
# So many sensors that slope exactly and at once need only three hours of daylight.
SLOPING_TOGETHER = 3
LONGEST_PERIOD = 3 * PER_HOUR


def period_of(block: Block) -> int:
    return period_at(block.step)


def interpolated(block: Block) -> None:
    """Where all of a logger's telling sensors are straight, its states and counters are no readings either."""
    period, found = period_of(block), []
    if period > LONGEST_PERIOD:
        return
    for source in block.plant.loggers:
        channels = block.plant.channels(source)
        telling = [c for c in channels if c.name in (*ALONE_HOURS, "inlet_temperature")]
        series = [block.columns(channel)[channel.name] for channel in telling]
        alone = {c.key: _alone(c, block.columns(c), period) for c in telling if c.name in ALONE_HOURS}
        whole = _exactly_together(series, period, block.site["solar_zenith"] < PYRANOMETER_ZENITH)
        if len(telling) > 1 and (leading := np.any([whole, *alone.values()], axis=0)).any():
            whole |= _followed(leading, telling, series, period)
        mark_logger(block, "interpolated", source, whole)
        for channel in channels:
            own = alone.get(channel.key, whole) & ~whole
            block.mark(Mark("interpolated", channel.array, evidence(own), channel.name, "sensor"))
            found.append((channel, own | whole))
    leave_out(block, found)


def _alone(channel: Channel, data: Columns, period: int) -> Mask:
    values, units = data[channel.name], SENSORS[channel.name].units
    if units == "W m-2":
        lively = values > LIT_W_M2
    else:
        lively = (data["solar_zenith"] < PYRANOMETER_ZENITH) & ~(data["pump_on"] < 1)
    rounding = ROUNDING.get(units, 0.0)
    if not lines.may_hold_a_line(values, period, rounding, ALONE_HOURS[channel.name], lively):
        return np.zeros(data.size, dtype=bool)
    middles = lines.on_a_line(values, period, rounding)
    return lines.sloping(values, middles, period, rounding, ALONE_HOURS[channel.name], lively)


def _exactly_together(series: list[Floats], period: int, daylight: Mask) -> Mask:
    middles = np.full(len(daylight), len(series) >= SLOPING_TOGETHER)
    for values in series:
        if not (middles & daylight).any():
            return middles & daylight
        middles &= lines.on_a_line(values, period) | np.isnan(values)
    slopes = [lines.sloping(values, middles, period, 0.0, 0, daylight) for values in series]
    return np.sum(slopes, axis=0) >= SLOPING_TOGETHER if slopes else middles


def _followed(leading: Mask, channels: list[Channel], series: list[Floats], period: int) -> Mask:
    """The lines during which every other sensor is straight or level too."""
    starts, stops = runs(leading)
    margin, followed = lines.reach(period), np.ones(len(starts), dtype=bool)
    inner = starts + margin, stops - margin
    straight = leading.copy()
    for channel, values in zip(channels, series, strict=True):
        fixed = SENSORS[channel.name].units in ROUNDING
        rounding = COARSE_ROUNDING if fixed else COARSE_SHARE * np.abs(values)
        middles = lines.on_a_line(values, period, rounding) | np.isnan(values)
        followed &= count_within(middles, *inner) >= FOLLOWING_SHARE * (inner[1] - inner[0])
        straight &= middles
    # A sensor that is level at night seems to stay on its line for longer than the logger does.
    return cover(len(leading), starts[followed], stops[followed]) & (nearby(straight, margin, margin) > 0)
