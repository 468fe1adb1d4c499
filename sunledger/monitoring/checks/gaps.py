"""Time without readings, of a whole logger or of one sensor."""

from collections.abc import Iterator

import numpy as np

from sunledger.analytics.detectors import sensors
from sunledger.analytics.numerics.arrays import Mask
from sunledger.analytics.numerics.grid import INTERVAL_SECONDS, PER_HOUR
from sunledger.analytics.numerics.runs import count_within, cover, runs
from sunledger.catalog.plant import Channel
from sunledger.catalog.variables.derived import HEAT_SOURCES
from sunledger.catalog.zones import day_number, local_date
from sunledger.monitoring.block import Block
from sunledger.monitoring.checks.signals import FLUID
from sunledger.monitoring.events import Event, Mark, evidence, whole_days
from sunledger.monitoring.measurements.meter import ReadNowAndThen
from sunledger.monitoring.record import Record


def gaps(block: Block) -> None:
    zenith, plant = block.site["solar_zenith"], block.plant
    for source in plant.loggers:
        if not (channels := plant.channels(source)):
            continue
        silent = [~has_reading(block, channel) for channel in channels]
        down = np.logical_and.reduce(silent)
        due = [missing & ~_between_readings(c, missing) for c, missing in zip(channels, silent, strict=True)]
        for kind, where in _by_kind(block, sensors.gaps(down & np.logical_or.reduce(due), zenith)):
            mark_logger(block, kind, source, where)
        for channel, missing in zip(channels, due, strict=True):
            if (missing & ~down).any():
                alone = _across(sensors.gaps(missing & ~down, zenith), missing)
                for kind, where in _by_kind(block, alone & ~_at_rest(block, channel, missing, down)):
                    block.mark(Mark(kind, channel.array, evidence(where), channel.name, "sensor"))


def _by_kind(block: Block, where: Mask) -> Iterator[tuple[str, Mask]]:
    if where.any():
        habit = sensors.nightly(where, block.site["solar_zenith"], block.days)
        yield from (("data_gap", where & ~habit), ("daily_gaps", habit))


def _at_rest(block: Block, channel: Channel, missing: Mask, down: Mask) -> Mask:
    """Many controllers log their loop only while the pump runs. Nothing is missed if its rest is known."""
    if channel.name not in FLUID:
        return np.zeros(len(missing), bool)
    pump, (starts, stops) = block.columns(channel)["pump_on"], runs(missing)
    rested = count_within(~(pump == 0) & ~down, starts, stops) <= PER_HOUR
    ran_before = count_within((pump > 0) | down, np.maximum(starts - PER_HOUR, 0), starts + 1) > 0
    with_the_pump = rested & (ran_before | (starts == 0))
    return cover(len(missing), starts[with_the_pump], stops[with_the_pump])


def with_overdue_readings(events: list[Event], record: Record, end: int) -> list[Event]:
    """A counter that is read now and then has a gap if its readings stop, which only the record's `end` shows."""
    for key, each in record.arrays.items():
        if (read := each.shared.get(ReadNowAndThen)) and read.overdue <= end:
            own, zone = ("data_gap", key, "heat_counter"), record.plant.zone
            events = [e for e in events if (e.kind, e.array, e.sensor) != own or e.end <= read.last]
            days = record.day[record.day > day_number(local_date(read.last - 1, zone))]
            columns = np.full(len(days), 24.0), np.zeros(len(days))
            events += whole_days(
                "data_gap", key, days, zone, *columns, sensor="heat_counter", cause="overdue"
            )
    return events


def mark_logger(block: Block, kind: str, source: str, where: Mask, cause: str = "source") -> None:
    """A logger's fault is the plant's if it logs the weather or every array, and else that of its arrays."""
    plant = block.plant
    served = dict.fromkeys(channel.array for channel in plant.channels(source))
    named = source if len(plant.loggers) > 1 else None
    for array in [None] if None in served or len(served) == len(plant.arrays) else served:
        block.mark(Mark(kind, array, evidence(where), None, cause, named))


def has_reading(block: Block, channel: Channel) -> Mask:
    """A counter need not be read in every interval to tell its heat."""
    data = block.columns(channel)
    logged = data[f"{channel.name}_logged"]
    if channel.name == "heat_counter":
        return logged | np.isin(data["heat_source"], [HEAT_SOURCES.index(n) for n in ("power", channel.name)])
    return logged


def in_record(block: Block, channel: Channel) -> Mask:
    """As `has_reading`, but a counter's record begins at its first reading, which is at the end of a sample."""
    logged = has_reading(block, channel).copy()
    if channel.name == "heat_counter" and logged.any():
        first = int(logged.argmax())
        after = first + -(-block.step // INTERVAL_SECONDS)
        logged[first:after], logged[after : after + 1] = False, True
    return logged


def _between_readings(channel: Channel, missing: Mask) -> Mask:
    """A counter that is read now and then has no gap from one lone reading to the next."""
    if channel.name != "heat_counter" or missing.all():
        return np.zeros(len(missing), dtype=bool)
    starts, stops = runs(missing)
    before, after = starts - np.r_[0, stops[:-1]], np.r_[starts[1:], len(missing)] - stops
    lone = (before <= PER_HOUR) & (after <= PER_HOUR)
    return cover(len(missing), starts[lone], stops[lone])


def _across(found: Mask, missing: Mask) -> Mask:
    """A sensor's gap goes on while the whole logger is down."""
    starts, stops = runs(found)
    readings = np.cumsum(~missing)
    joined = readings[starts[1:]] == readings[stops[:-1] - 1]
    return found | cover(len(found), stops[:-1][joined], starts[1:][joined])
