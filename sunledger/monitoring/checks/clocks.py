"""The loggers' clocks: the light against the sun, and the heat against the light."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from sunledger.analytics.detectors import lag, sensors
from sunledger.analytics.numerics.arrays import Floats, Mask, first_known
from sunledger.analytics.numerics.grid import PER_HOUR
from sunledger.analytics.numerics.runs import nearby
from sunledger.monitoring.block import Block, Held
from sunledger.monitoring.checks.interpolation import period_of
from sunledger.monitoring.checks.signals import GLOBAL
from sunledger.monitoring.events import Event, Mark, whole_days
from sunledger.monitoring.record import DailySums, Record


@dataclass(frozen=True)
class Lags:
    """A block's days on which the heat was seen to follow the light in time, and after how many minutes."""

    on_time: DailySums
    minutes: DailySums


@dataclass(frozen=True)
class HeatLag:
    """Those minutes for each stored day, and NaN for the other days."""

    minutes: Floats


def of_the_light(block: Block) -> None:
    for source in block.plant.sources:
        channels = [channel for channel in block.plant.channels(source) if channel.name in GLOBAL]
        for channel in channels[:1]:
            light = block.columns(channel)[channel.name]
            minutes = sensors.clock_shift(light, block.site["solar_zenith"], block.days)
            block.mark(Mark("clock_shift", None, block.days.spread(minutes), channel.name, source=source))


def light_is_shifted(block: Block) -> Mask:
    marks = (mark for mark in block.marks if (mark.kind, mark.array) == ("clock_shift", None))
    return np.any([np.zeros(len(block.time), bool), *(np.isfinite(mark.evidence) for mark in marks)], axis=0)


def of_the_heat(block: Block) -> None:
    """Taken as it is, heat that is logged late would be a pump that starts late, and shade on the pyranometer."""
    if (period := period_of(block)) > PER_HOUR:
        return
    days = block.days
    first, last = days.index[block.inside][[0, -1]].tolist()
    # The light's own clock explains a lag, also on the days around those on which it shows.
    explained = nearby(days.count(light_is_shifted(block)) > 0, lag.DAYS_BACK, 1) > 0
    for key, each in block.arrays.items():
        data = each.data
        light = first_known(data["poa_global"], data["ghi"], data["dni"])
        lags = lag.daily_lags(data["heat"], light, data["pump_on"], days, period)
        # A sum over a step has the cloud that the light shows only at the next instant.
        if each.array.energy_sensors and block.is_sampled(key, *GLOBAL):
            lags[~lag.on_time(lags) & lag.on_time(lags + block.step / 60)] = np.nan
        (held,) = block.inherits("clock_shift", key, "heat") or (None,)
        lags[explained] = 0.0
        minutes = lag.shifts(lags, first, held or np.nan)
        data["heat_lag"] = days.spread(np.where(lag.on_time(lags), lags, minutes))
        if np.isfinite(minutes[last]):
            block.held.append(Held("clock_shift", key, "heat", (float(minutes[last]),)))
        block.mark(Mark("clock_shift", key, days.spread(minutes), cause="heat"))


def lags_of(block: Block) -> dict[str, Lags]:
    days, found = block.days, {}
    for key, each in block.arrays.items():
        minutes = each.data["heat_lag"][days.firsts]
        right = lag.on_time(minutes)
        found[key] = Lags(DailySums.of(days, right), DailySums.of(days, minutes * right))
    return found


def share_lags(record: Record, blocks: Sequence[Mapping[str, Lags]]) -> None:
    for key, each in record.arrays.items():
        right = record.on_all_days(block[key].on_time for block in blocks) > 0
        each.shared.add(
            HeatLag(np.where(right, record.on_all_days(block[key].minutes for block in blocks), np.nan))
        )


def before_the_proof(events: Sequence[Event], record: Record) -> Iterator[Event]:
    """The heat's clock may have been wrong since it was last seen right. That matters on days of operation."""
    shifted = [e for e in events if (e.kind, e.cause) == ("clock_shift", "heat")]
    for key in dict.fromkeys(str(e.array) for e in shifted):
        each, own = record.arrays[key], [e for e in shifted if e.array == key]
        minutes = 0 * each.shared[HeatLag].minutes
        minutes[record.day.searchsorted([e.day for e in own])] = [e.value for e in own]
        told = np.flatnonzero(np.isfinite(minutes))
        following = np.r_[minutes[told], 0.0][told.searchsorted(np.arange(len(minutes)))]
        days = np.isnan(minutes) & (following != 0) & (each.daily["operating_hours"] > 0)
        columns = record.daily["day_hours"][days], following[days]
        yield from whole_days("clock_shift", key, record.day[days], record.plant.zone, *columns, cause="heat")
