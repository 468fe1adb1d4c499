"""What the logbook excludes, and the time in which a field is held back on purpose."""

import numpy as np

from sunledger.analytics.numerics.grid import INTERVAL_SECONDS
from sunledger.catalog.zones import day_number
from sunledger.monitoring.block import Block
from sunledger.monitoring.measurements.intervals import leave_out


def exclusions(block: Block) -> None:
    """An entry takes every interval that it touches."""
    plant, seconds = block.plant, block.time.astype("datetime64[s]").astype(np.int64)
    found = []
    for entry in plant.logbook.exclude:
        start, stop = entry.span(plant.zone)
        excluded = (seconds + INTERVAL_SECONDS > start) & (seconds < stop)
        if entry.sensor is None:
            block.discredit("logbook", entry.array, excluded)
        else:
            named = (c for c in plant.channels() if c.name == entry.sensor and entry.array in (None, c.array))
            found += [(channel, excluded) for channel in named]
    leave_out(block, found)


def held_back(block: Block) -> None:
    day = block.days.spread(block.days.numbers)
    for key, each in block.arrays.items():
        held = each.data["shedding"] > 0
        for entry in block.plant.logbook.shedding:
            if entry.while_running and entry.concerns(key):
                held |= (day >= day_number(entry.start)) & (day <= day_number(entry.end))
        each.data["held_back"] = held
    for each in block.arrays.values():
        for member in each.array.members:
            each.data["held_back"] |= block.arrays[member].data["held_back"]
