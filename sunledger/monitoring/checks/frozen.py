"""A logger that has lost its sensors for some hours, and repeats its last row or writes zeros."""

import numpy as np

from sunledger.analytics.detectors import sensors
from sunledger.analytics.numerics.arrays import Floats, Mask
from sunledger.analytics.numerics.grid import MIN_SHARE
from sunledger.analytics.numerics.runs import count_within, cover, runs
from sunledger.catalog.plant import Channel
from sunledger.catalog.variables.sensors import SENSORS, Quality, like
from sunledger.monitoring.block import Block
from sunledger.monitoring.checks.gaps import mark_logger
from sunledger.monitoring.checks.interpolation import period_of
from sunledger.monitoring.checks.signals import STUCK_HOURS
from sunledger.monitoring.measurements.intervals import leave_out

# Flow and power stop at once when the pump does, so they are no witnesses.
_WITNESSES = ("degC", "W m-2")
# An anemometer often has an input of its own, which goes on while the others fail.
_ON_THEIR_OWN = ("wind_speed", "wind_direction")
# From then on, each sensor is found stuck by itself.
LONGEST_HOURS = 24


def frozen_loggers(block: Block) -> None:
    """What stands still meanwhile is left out. Zeros are reported already, as thermometers' fault values."""
    found = []
    for source in block.plant.loggers:
        channels = block.plant.channels(source)
        moving = [c for c in channels if like(c.name) in STUCK_HOURS and c.name not in _ON_THEIR_OWN]
        witnesses = [SENSORS[like(channel.name)].units in _WITNESSES for channel in moving]
        if any(witnesses):
            series = [block.columns(channel)[channel.name] for channel in moving]
            held = sensors.frozen(series, witnesses, period_of(block), LONGEST_HOURS)
            mark_logger(block, "stuck_sensor", source, held)
            if (where := held | _zeros(block, moving)).any():
                found += [
                    (c, where if c in moving else _unchanged(block.columns(c)[c.name], where))
                    for c in channels
                ]
    leave_out(block, found)


def _unchanged(values: Floats, where: Mask) -> Mask:
    """The runs of `where` in which the values do not change."""
    starts, stops = runs(where)
    still = count_within(sensors.changes(values), starts, stops - 1) == 0
    return cover(len(where), starts[still], stops[still])


def _zeros(block: Block, channels: list[Channel]) -> Mask:
    """Every reading is exactly 0, and two thermometers have leapt there."""
    thermometers = [c for c in channels if SENSORS[like(c.name)].units == "degC"]
    if not (np.sum([block.columns(c)[f"{c.name}_flagged"] for c in thermometers], axis=0) >= 2).any():
        return np.zeros(len(block.time), bool)

    def logged(channel: Channel, suffix: str = "") -> np.ndarray:
        column = block.readings.measured[channel.name + suffix]
        return (column.sel(array=channel.array) if channel.array else column).to_numpy()

    zero = np.all([logged(channel) == 0 for channel in channels], axis=0)
    leapt = np.sum([logged(c, "_flag") == Quality.FAULT_VALUE.value for c in thermometers], axis=0) >= 2
    return block.readings.grid.share(zero & leapt) >= MIN_SHARE
