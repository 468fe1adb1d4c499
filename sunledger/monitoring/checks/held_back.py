"""The time in which a field may give less on purpose, and the signs that say so for too long."""

from collections.abc import Sequence

import numpy as np

from sunledger.analytics.numerics.arrays import Mask
from sunledger.analytics.numerics.runs import runs
from sunledger.catalog.logbook import Shedding
from sunledger.catalog.zones import day_number
from sunledger.monitoring.block import ArrayBlock, Block
from sunledger.monitoring.events import Event, Mark, evidence

# A controller starts the pump again only once the store is some way below its limit.
STORE_HYSTERESIS_K = 3.0
# Even a store from which nothing is drawn cools at night. A sign is endless on so many days, in this share of each.
ENDLESS_DAYS, ENDLESS_SHARE = 7, 0.95


def held_back(block: Block) -> None:
    days = block.days
    for key, each in block.arrays.items():
        entries = [entry for entry in block.plant.logbook.shedding if entry.concerns(key)]
        each.data["held_back"] = logged(block, [entry for entry in entries if entry.while_running])
        for sensor, unwanted in _signs(each).items():
            each.data["held_back"] |= unwanted
            endless = days.spread(days.count(unwanted) >= ENDLESS_SHARE * days.counts)
            block.mark(Mark("endless_shedding", key, evidence(endless & ~logged(block, entries)), sensor))
    for each in block.arrays.values():
        for member in each.array.members:
            each.data["held_back"] |= block.arrays[member].data["held_back"]


def logged(block: Block, entries: Sequence[Shedding]) -> Mask:
    day, found = block.days.numbers, np.zeros(len(block.days.numbers), bool)
    for entry in entries:
        found |= (day >= day_number(entry.start)) & (day <= day_number(entry.end))
    return block.days.spread(found)


def _signs(each: ArrayBlock) -> dict[str, Mask]:
    signs = {"shedding": each.data["shedding"] > 0} if "shedding" in each.array.sensors else {}
    if (limit := each.array.store_limit) is not None:
        signs["store_temperature"] = each.data["store_temperature"] >= limit - STORE_HYSTERESIS_K
    return signs


def endless(events: Sequence[Event]) -> list[Event]:
    """Those of one array, in time order, that are part of a long enough run of days."""
    if not events:
        return []
    first = events[0].day
    starts, stops = runs(np.bincount([e.day - first for e in events]) > 0)
    long = [(start, stop) for start, stop in zip(starts, stops, strict=True) if stop - start >= ENDLESS_DAYS]
    return [e for e in events if any(start <= e.day - first < stop for start, stop in long)]
