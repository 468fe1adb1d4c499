"""What the logbook excludes."""

import numpy as np

from sunledger.analytics.numerics.grid import INTERVAL_SECONDS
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
