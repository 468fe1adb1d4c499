"""The time in which the plant did not want the heat."""

import numpy as np

from sunledger.analytics.numerics.arrays import Floats, Mask, first_known
from sunledger.analytics.numerics.grid import PER_HOUR
from sunledger.analytics.numerics.runs import nearby
from sunledger.analytics.sky.limits import HORIZON_ZENITH
from sunledger.catalog.plant import Array
from sunledger.monitoring.block import ArrayBlock, Block, Columns
from sunledger.monitoring.checks.held_back import logged_days
from sunledger.results.daily import DailyTable

# A store that was full in the day may be cooled through the field until the next morning.
COOLING_HOURS = 18
MOST_HELD_BACK = 0.9


def knows_shedding(array: Array) -> bool:
    return "shedding" in array.sensors or array.store_limit is not None


def is_held_back(days: DailyTable) -> bool:
    """Whether too little of its running time is unhindered to speak for the field."""
    held, free = (days.total(f"{name}_absorbed_kwh_m2") or 0 for name in ("held_back", "working"))
    return held > MOST_HELD_BACK * (held + free)


def unintended(data: Columns) -> Floats:
    """The pump's state where it is trusted and no heat is shed, and else NaN."""
    return np.where(data.trusted & ~(data["shed"] > 0), data["pump_on"], np.nan)


def shed(block: Block, each: ArrayBlock) -> Mask:
    """A field that stopped for a full store is soon too hot to start, so that rest counts to the day's end."""
    data, days = each.data, block.days
    unwanted = data["held_back"] > 0
    if unwanted.any():
        at, resting = np.arange(data.size), data["pump_on"] == 0
        begun = resting & (nearby(unwanted, 1, 0) > 0) & (data["poa_global"] > 0)
        ended = ~resting | (np.diff(days.index, prepend=-1) > 0)
        unwanted |= np.maximum.accumulate(at * begun) > np.maximum.accumulate(at * ended)
    unwanted |= days.spread(logged_days(block.plant, each.key, days.numbers))
    if not unwanted.any():
        return unwanted
    dark = data["solar_zenith"] >= HORIZON_ZENITH
    cooling = (data["pump_on"] > 0) & (dark | (first_known(data["flow_heat"], data["heat"]) < 0))
    return unwanted | (cooling & (nearby(unwanted & ~dark, COOLING_HOURS * PER_HOUR, 0) > 0))
