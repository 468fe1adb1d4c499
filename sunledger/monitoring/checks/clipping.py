"""Outlets, pyranometers and heat meters that read no higher than the end of their range."""

import numpy as np

from sunledger.analytics.detectors import clipping
from sunledger.analytics.detectors.operation import RUNNING_SHARE
from sunledger.analytics.numerics.grid import PER_HOUR
from sunledger.catalog.variables.sensors import PER_AREA
from sunledger.monitoring.block import Block
from sunledger.monitoring.events import Mark, evidence
from sunledger.monitoring.measurements.intervals import good_readings, leave_out
from sunledger.monitoring.measurements.steps import period_at

# Sensor -> its coarsest resolution, per m² for power. With a coarser one, a set point or a clear noon holds one value
# too.
RESOLUTIONS = {"outlet_temperature": 0.25, "poa_global": 1.5, "ghi": 1.5, "power": 0.25}
# A day must hold its highest value for an hour, and for so many of the logger's steps.
LEAST_STEPS = 3


def clipped_sensors(block: Block) -> None:
    """Their readings at the ceiling are left out, but for a resting field's: those still show that it is hot."""
    days, grid, found = block.days, block.readings.grid, []
    for channel in (channel for channel in block.plant.channels() if channel.name in RESOLUTIONS):
        name, data = channel.name, block.columns(channel)
        active = data["pump_on"] > RUNNING_SHARE if name == "outlet_temperature" else data[name] > 0
        coarsest = RESOLUTIONS[name] * (
            block.arrays[str(channel.array)].array.gross_area if name in PER_AREA else 1
        )
        least = max(PER_HOUR, LEAST_STEPS * period_at(block.step_of(channel.array, name).max()))
        level = days.spread(clipping.ceilings(data[name], active, days, least, 2 * coarsest))
        if np.isnan(level).all():
            continue
        samples = good_readings(block.readings, channel.array, [name])[name]
        on_those_days = grid.at_samples(np.isfinite(level), len(samples))
        if clipping.resolution(samples[on_those_days]) > coarsest:
            continue
        where = np.zeros(len(level), bool)
        for ceiling in np.unique(level[np.isfinite(level)]):
            where |= active & (level == ceiling) & grid.any(clipping.at_level(samples, ceiling))
        block.mark(Mark("clipped_sensor", channel.array, evidence(where, level), name))
        found.append((channel, where))
    leave_out(block, found)
