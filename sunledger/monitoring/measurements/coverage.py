"""Which time counts as logged: by what an array measures, and with the nights that its logger sleeps through.

Nothing is filled in: flow in such a night is not seen, and the day's mean air temperature is that of the logged
hours.
"""

import numpy as np

from sunledger.analytics.detectors.sensors import gaps
from sunledger.analytics.numerics.arrays import Floats, Mask
from sunledger.analytics.numerics.runs import count_within, cover, nearby, runs
from sunledger.analytics.sky.limits import HORIZON_ZENITH, NIGHT_ZENITH, PYRANOMETER_ZENITH
from sunledger.monitoring.block import ArrayBlock, Block
from sunledger.monitoring.needs import Lacks

# Sleep is a habit if it shows on so many of the days this near.
HABIT_DAYS, NEAR_DAYS = 3, 2
# A pyranometer is read by day if it has this share of the daylight.
READ_SHARE = 0.75


def asleep(block: Block, each: ArrayBlock) -> Mask:
    """Nights without a reading, night after night, with the pump at rest before and after."""
    data, days, zenith = each.data, block.days, block.site["solar_zenith"]
    silent = np.ones(data.size, bool)
    for name in each.array.sensors:
        silent &= ~(data[f"{name}_logged"] > 0)
    starts, stops = runs(silent & ~gaps(silent, zenith))
    running = np.r_[False, data["pump_on"] > 0, False]
    nights = (count_within(zenith > NIGHT_ZENITH, starts, stops) > 0) & ~running[starts] & ~running[stops + 1]
    slept = cover(data.size, starts[nights], stops[nights])
    return slept & days.spread(nearby(days.count(slept) > 0, NEAR_DAYS, NEAR_DAYS) >= HABIT_DAYS)


def unlogged_darkness(block: Block, each: ArrayBlock) -> Mask:
    """The nights of a pyranometer that is read by day only, as where a logger drops values below 0."""
    days, zenith, unknown = block.days, block.site["solar_zenith"], np.isnan(each.data["poa_global"])
    day = zenith < PYRANOMETER_ZENITH
    read = days.count(day & unknown) < days.count(day) * (1 - READ_SHARE)
    return unknown & (zenith > HORIZON_ZENITH) & days.spread(read)


def needed(block: Block, each: ArrayBlock, heat: Floats, sun: Floats) -> Floats:
    """Each interval's share with heat and irradiance, from that of each. A small system needs only what it has."""
    lacks, pump = Lacks(block.plant, each.array), np.isfinite(each.data["pump_on"])
    if lacks.light:
        return np.maximum(heat, pump) if "pump" in each.array.sensors else heat
    sun = np.maximum(sun, unlogged_darkness(block, each))
    return np.minimum(pump if lacks.heat and "pump" in each.array.sensors else heat, sun)


def daily_share(block: Block, each: ArrayBlock, share: Floats) -> Floats:
    """Of each day. Sleep counts as logged, on a day that has anything."""
    days = block.days
    slept = (each.data["asleep"] > 0) & each.data.trusted & days.spread(days.count(share) > 0)
    return days.count(np.maximum(share, slept)) / days.counts
