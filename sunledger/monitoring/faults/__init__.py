"""Faults in how the field is run, and days of low yield."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np

from sunledger.analytics.detectors import operation
from sunledger.analytics.numerics.arrays import first_known
from sunledger.analytics.numerics.grid import PER_HOUR
from sunledger.analytics.numerics.runs import lasting
from sunledger.monitoring.analysis import Analysis
from sunledger.monitoring.block import ArrayBlock, Block
from sunledger.monitoring.events import Event, Mark, evidence
from sunledger.monitoring.faults.idle import Idle, idle_events, judge_idle
from sunledger.monitoring.faults.low_yield import judge_yield
from sunledger.monitoring.faults.shedding import shed, unintended
from sunledger.monitoring.measurements.heat import PUMP_SENSORS
from sunledger.monitoring.record import ArrayRecord, Record

# Fluid that creeps through a cold field comes back cooler by this much.
SIPHON_APART_K = 2.0
# Thermometers that read alike may sit at a warm store, unless so many nights have shown them cold.
COLD_NIGHTS = 14
# A sign that says all day that no heat is wanted is doubted after so many days in a row.
ENDLESS_DAYS = 7


@dataclass(frozen=True)
class Rest:
    """`cold_nights` are the block's first days, counted from 1970, on which the resting pipes cooled."""

    idle: tuple[Idle, ...]
    cold_nights: tuple[int, ...]


Rests = dict[str, Rest]


class Faults(Analysis[None, Rests]):
    def intervals(self, block: Block, fit: None) -> None:
        for each in block.arrays.values():
            each.data["shed"] = shed(block, each)
            for mark in block.marks:
                if (mark.kind, mark.array) == ("tracker_off_sun", each.key):
                    mark.evidence[each.data["shed"]] = np.nan
            _mark_nights(block, each)
            _mark_cycling(block, each)

    def reduce(self, block: Block, fit: None) -> Rests:
        for each in block.arrays.values():
            if each.data.holds("pump_on"):
                each.daily["pump_starts"] = block.days.sum(each.data["starts"] + 0 * each.data["pump_on"])
        return {
            key: Rest(idle_events(block, each), _cold_nights(block, each))
            for key, each in block.arrays.items()
        }

    def summarise(self, record: Record, partials: Sequence[Rests], fit: None) -> None:
        for key, each in record.arrays.items():
            record.events.extend(
                judge_idle([idle for block in partials for idle in block[key].idle], record, each)
            )
            record.events.extend(judge_yield(record, each))
            cold = [day for block in partials for day in block[key].cold_nights]
            found = _siphoning(record, each, cold) + _recurring(record.take("short_cycling", key))
            record.events.extend(found + _endless(record, key))


def _recurring(events: list[Event]) -> list[Event]:
    """One warm night or one restless day is weather."""
    return list(compress(events, operation.repeated(np.array([e.day for e in events]))))


def _endless(record: Record, key: str) -> list[Event]:
    if not (events := record.take("endless_shedding", key)):
        return []
    at = np.array([e.day - events[0].day for e in events])
    return list(compress(events, lasting(np.bincount(at) > 0, ENDLESS_DAYS / PER_HOUR)[at]))


def _cold_nights(block: Block, each: ArrayBlock) -> tuple[int, ...]:
    names = ("pump_on", "inlet_temperature", "outlet_temperature", "solar_zenith")
    pump, inlet, outlet, zenith = (each.data[name] for name in names)
    cooled = operation.cooled_nights(pump, inlet, outlet, zenith, block.days)
    return tuple(block.days.numbers[cooled][:COLD_NIGHTS].tolist())


def _siphoning(record: Record, each: ArrayRecord, cold_nights: Sequence[int]) -> list[Event]:
    events = record.take("thermosiphon", each.key)
    known_from = cold_nights[COLD_NIGHTS - 1] if len(cold_nights) >= COLD_NIGHTS else np.inf
    events = [e for e in events if e.cause == "apart" or e.day > known_from]
    if not events:
        return []
    # Thermometers that show more gain than can be, as in °F, seem warm at night too.
    others = record.concerning(each.key, record.events)
    too_high = [e.day for e in others if (e.kind, e.cause) == ("sensor_disagreement", "certificate")]
    doubted = {day + shift for day in too_high for shift in range(-operation.WEEK_DAYS, operation.WEEK_DAYS)}
    return _recurring([e for e in events if e.day not in doubted])


def _mark_nights(block: Block, each: ArrayBlock) -> None:
    data, pump = each.data, unintended(each.data)
    # Many meters count no losses.
    heat = first_known(data["flow_heat"], data["heat"])
    night = operation.night_circulation(pump, heat, data["solar_zenith"], block.days)
    lost = -heat * each.array.gross_area / 1000 if data.holds("heat") else None
    why = "freeze_protection" if each.array.fluid and each.array.fluid.is_oil else None
    block.mark(Mark("night_circulation", each.key, evidence(night), cause=why, lost_kw=lost))
    inlet, outlet, air = data["inlet_temperature"], data["outlet_temperature"], data["ambient_temperature"]
    if signals := [data[name] for name in PUMP_SENSORS if name in each.array.sensors]:
        # While these fail, the pump's state comes from a heat meter, which may show nothing of flow at night.
        pump = np.where(np.isnan(first_known(*signals)), np.nan, pump)
    warm = operation.thermosiphon(pump, inlet, outlet, air, data["solar_zenith"])
    apart = np.abs(outlet - inlet) >= SIPHON_APART_K
    for cause, where in (("apart", warm & apart), ("alike", warm & ~apart)):
        block.mark(
            Mark("thermosiphon", each.key, evidence(where, np.minimum(inlet, outlet) - air), cause=cause)
        )


def _mark_cycling(block: Block, each: ArrayBlock) -> None:
    data, days = each.data, block.days
    starts = data["starts"] = operation.pump_starts(each.fine["pump_on"], each.fine.size // data.size)
    data["cycling"] = operation.short_cycling(starts * np.isfinite(unintended(data)), days)
    block.mark(Mark("short_cycling", each.key, evidence(data["cycling"], days.spread(days.count(starts)))))
