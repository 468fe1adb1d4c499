"""A logger that has lost its sensors for some hours, and repeats its last row or writes zeros."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from sunledger.analytics.detectors import sensors
from sunledger.analytics.numerics.arrays import Mask
from sunledger.analytics.numerics.grid import MIN_SHARE
from sunledger.catalog.plant import Channel
from sunledger.catalog.variables.sensors import SENSORS, Quality, like
from sunledger.monitoring.block import Block
from sunledger.monitoring.checks.gaps import mark_logger
from sunledger.monitoring.checks.interpolation import period_of
from sunledger.monitoring.checks.signals import LIGHT, STUCK_HOURS
from sunledger.monitoring.measurements.intervals import leave_out

# An anemometer often has an input of its own, which goes on while the others fail.
_ON_THEIR_OWN = ("wind_speed", "wind_direction")


def frozen_loggers(block: Block) -> None:
    """What stands still meanwhile is left out. Zeros are reported already, as thermometers' fault values."""
    found = []
    for source in block.plant.loggers:
        channels = block.plant.channels(source)
        moving = [c for c in channels if like(c.name) in STUCK_HOURS and c.name not in _ON_THEIR_OWN]
        thermometers = [c for c in moving if SENSORS[like(c.name)].units == "degC"]
        if len(thermometers) < 2:
            continue
        lights = [c for c in moving if c.name in LIGHT]
        others = [c for c in moving if c.name not in LIGHT and SENSORS[like(c.name)].units != "degC"]
        held = sensors.frozen(
            _series(block, thermometers), _series(block, lights), _series(block, others), period_of(block)
        )
        mark_logger(block, "stuck_sensor", source, held)
        if (where := held | _zeros(block, moving, thermometers)).any():
            for channel, values in zip(channels, _series(block, channels), strict=True):
                found.append((channel, where if channel in moving else sensors.unchanged(values, where)))
    leave_out(block, found)


def _series(block: Block, channels: Sequence[Channel], suffix: str = "") -> list[NDArray]:
    return [block.columns(channel)[channel.name + suffix] for channel in channels]


def _zeros(block: Block, channels: Sequence[Channel], thermometers: Sequence[Channel]) -> Mask:
    """Every reading is exactly 0, and two thermometers have leapt there."""
    if not (np.sum(_series(block, thermometers, "_flagged"), axis=0) >= 2).any():
        return np.zeros(len(block.time), bool)
    logged = block.readings.logged
    zero = np.all([logged(channel) == 0 for channel in channels], axis=0)
    leapt = np.sum([logged(c, "_flag") == Quality.FAULT_VALUE.value for c in thermometers], axis=0) >= 2
    return block.readings.grid.share(zero & leapt) >= MIN_SHARE
