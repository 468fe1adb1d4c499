"""The time in which the plant did not want the heat."""

import numpy as np

from sunledger.analytics.numerics.arrays import Floats, Mask
from sunledger.analytics.numerics.runs import nearby
from sunledger.analytics.sky.limits import HORIZON_ZENITH
from sunledger.catalog.plant import Array
from sunledger.catalog.zones import day_number
from sunledger.monitoring.block import ArrayBlock, Block, Columns
from sunledger.results.daily import DailyTable

# A controller starts the pump again only once the store is some way below its limit.
STORE_HYSTERESIS_K = 3.0
MOST_HELD_BACK = 0.9


def knows_shedding(array: Array) -> bool:
    return "shedding" in array.sensors or array.store_limit is not None


def is_held_back(days: DailyTable) -> bool:
    """Whether so much of its running time is that the rest cannot speak for the field."""
    held, free = (days.total(f"{name}_absorbed_kwh_m2") or 0 for name in ("held_back", "working"))
    return held > MOST_HELD_BACK * (held + free)


def unintended(data: Columns) -> Floats:
    """The pump's state where it is trusted and no heat is shed, and else NaN."""
    return np.where(data.trusted & ~(data["shed"] > 0), data["pump_on"], np.nan)


def shed(block: Block, each: ArrayBlock) -> Mask:
    """A field that stopped for a full store is soon too hot to start, so that rest counts to the day's end."""
    data, days = each.data, block.days
    unwanted = data["held_back"] > 0
    if each.array.store_limit is not None:
        unwanted |= data["store_temperature"] >= each.array.store_limit - STORE_HYSTERESIS_K
    if unwanted.any():
        at, resting = np.arange(data.size), data["pump_on"] == 0
        begun = resting & (nearby(unwanted, 1, 0) > 0) & (data["poa_global"] > 0)
        ended = ~resting | (np.diff(days.index, prepend=-1) > 0)
        unwanted |= np.maximum.accumulate(at * begun) > np.maximum.accumulate(at * ended)
    day = days.spread(days.numbers)
    for entry in block.plant.logbook.shedding:
        if entry.concerns(each.key):
            unwanted |= (day >= day_number(entry.start)) & (day <= day_number(entry.end))
            # The last day's heat is cooled away until the morning.
            unwanted |= (day == day_number(entry.end) + 1) & _before_sunrise(block)
    return unwanted


def _before_sunrise(block: Block) -> Mask:
    light = np.r_[0, np.cumsum(block.site["solar_zenith"] < HORIZON_ZENITH)]
    return light[1:] == block.days.spread(light[block.days.firsts])
