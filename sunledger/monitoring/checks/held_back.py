"""The time in which a field may give less on purpose, and the days on which a sign says so throughout."""

import numpy as np

from sunledger.analytics.numerics.arrays import Mask
from sunledger.catalog.plant import Plant
from sunledger.catalog.zones import day_number
from sunledger.monitoring.block import ArrayBlock, Block
from sunledger.monitoring.events import Mark, evidence

# A controller starts the pump again only once the store is some way below its limit.
STORE_HYSTERESIS_K = 3.0
# Even a store from which nothing is drawn cools at night. A sign is endless in this share of a day.
ENDLESS_SHARE = 0.95


def held_back(block: Block) -> None:
    days = block.days
    for key, each in block.arrays.items():
        each.data["held_back"] = days.spread(logged_days(block.plant, key, days.numbers, only_running=True))
        for sensor, unwanted in _signs(each).items():
            each.data["held_back"] |= unwanted
            endless = days.count(unwanted) >= ENDLESS_SHARE * days.counts
            endless &= ~logged_days(block.plant, key, days.numbers)
            block.mark(Mark("endless_shedding", key, evidence(days.spread(endless)), sensor))
    for each in block.arrays.values():
        for member in each.array.members:
            each.data["held_back"] |= block.arrays[member].data["held_back"]
        # While some of its arrays are shut off, a meter runs with the others.
        if logged := [logged_days(block.plant, member, days.numbers) for member in each.array.members]:
            each.data["held_back"] |= days.spread(np.any(logged, axis=0) & ~np.all(logged, axis=0))


def logged_days(plant: Plant, array: str, day: np.ndarray, *, only_running: bool = False) -> Mask:
    """Which of some days, counted from 1970, the logbook has heat shed on."""
    found = np.zeros(len(day), bool)
    for entry in plant.logbook.shedding:
        if entry.concerns(array) and (entry.while_running or not only_running):
            found |= (day >= day_number(entry.start)) & (day <= day_number(entry.end))
    return found


def _signs(each: ArrayBlock) -> dict[str, Mask]:
    signs = {"shedding": each.data["shedding"] > 0} if "shedding" in each.array.sensors else {}
    if (limit := each.array.store_limit) is not None:
        signs["store_temperature"] = each.data["store_temperature"] >= limit - STORE_HYSTERESIS_K
    return signs
