"""Energy that a block's intervals cannot hold: it goes to its day, or on to the summary.

Heat between two readings belongs to a day if the daylight between them is that day's; a reading in the dark parts
two days as one at midnight does. Otherwise it is a span, which is in no day and counts in every total whose dates
hold it. Heat that power or flow gave within the pause is taken off first, so that the total is the meter's.
"""

from dataclasses import dataclass, replace

import numpy as np

from sunledger.analytics.counter import J_PER_KWH, outliers
from sunledger.analytics.numerics.arrays import Floats, Mask, first_known, ratio
from sunledger.analytics.numerics.days import Days
from sunledger.analytics.numerics.grid import HOURS_PER_INTERVAL, INTERVAL_SECONDS
from sunledger.catalog.variables.sensors import PERIOD_FLAGS, Quality
from sunledger.monitoring.block import ArrayBlock, Block, Columns
from sunledger.monitoring.measurements.daily import over_irradiation
from sunledger.monitoring.measurements.heat import array_heat, counter_settings, from_counter
from sunledger.monitoring.measurements.intervals import good_readings
from sunledger.monitoring.measurements.pauses import (
    IN_DAY,
    OPEN,
    PLACED,
    Kept,
    Pauses,
    Readings,
    Tally,
    daylight_days,
    pauses,
)
from sunledger.monitoring.record import DailySums
from sunledger.results.daily import COMPLETE, paired


@dataclass(frozen=True)
class Unplaced:
    """What a block keeps of an array's meters, by sensor. `implausible` is the kWh of flagged energies."""

    readings: dict[str, Kept]
    implausible: DailySums


@dataclass(frozen=True)
class _Samples:
    """A block's samples, margins included. `edges` are their starts and the last one's end, in epoch seconds."""

    block: Block
    array: str | None

    @property
    def edges(self) -> np.ndarray:
        readings = self.block.readings
        return readings.grid.first + np.arange(readings.measured.sizes["time"] + 1) * readings.grid.step

    @property
    def intervals(self) -> np.ndarray:
        """The edges of the block's own intervals."""
        starts = self.block.time.astype("datetime64[s]").astype(np.int64)
        return np.r_[starts, starts[-1] + INTERVAL_SECONDS]

    def __getitem__(self, name: str) -> np.ndarray:
        measured = self.block.readings.measured[name]
        return (measured.sel(array=self.array) if "array" in measured.dims else measured).to_numpy()

    def kwh(self, name: str, where: Mask) -> Floats:
        return np.where(where, self[name], 0).astype(float) * self.block.step / J_PER_KWH

    def during(self, intervals: Mask) -> Mask:
        at = (self.edges[:-1] + self.block.step // 2 - self.intervals[0]) // INTERVAL_SECONDS
        return np.r_[intervals, False][np.clip(at, -1, len(intervals))]

    def by_day(self, values: Floats) -> Floats:
        return self.block.days.count(np.diff(np.interp(self.intervals, self.edges, _running(values))))


def _running(values: np.ndarray) -> Floats:
    return np.r_[0.0, np.cumsum(values, dtype=float)]


def _period_edges(flag: np.ndarray) -> tuple[Mask, Mask]:
    """The samples' edges at which an energy column's long period begins or ends, and the samples in one."""
    inside, first = np.isin(flag, PERIOD_FLAGS), flag == Quality.PERIOD_START
    return (np.r_[first, False] & ~np.r_[False, first]) | (
        np.r_[False, inside] & ~np.r_[inside, False]
    ), inside


def add_summed_irradiation(block: Block) -> None:
    """Irradiation that is logged as sums over hours or a day goes to its day."""
    for channel in block.plant.channels():
        if channel.conversion.per_interval and channel.name in ("poa_global", "ghi"):
            samples = _Samples(block, channel.array)
            at_edge, inside = _period_edges(samples[f"{channel.name}_flag"])
            if (at := np.flatnonzero(at_edge)).size < 2:
                continue
            first, last = daylight_days(samples.edges[at], block.plant)
            own = inside[at[:-1]] & (first == last)
            sums, seconds = (
                _by_day(block.days, first[own], np.diff(running[at])[own])
                for running in (_running(samples.kwh(channel.name, inside)), samples.edges)
            )
            if channel.array is None:
                _add(block.daily, "ghi_kwh_m2", sums)
            else:
                daily = block.arrays[channel.array].daily
                _add(daily, "irradiation_kwh_m2", sums)
                _cover(daily, "irradiance_day_coverage", seconds, block.days)


def unplaced(block: Block, each: ArrayBlock) -> Unplaced:
    """Adds to each day the heat that came at an unknown time within it."""
    samples, sensors = _Samples(block, each.key), good_readings(block.readings, each.key, each.array.sensors)
    uncounted = block.readings.left_out.get((each.key, "heat_counter"))
    tally = _tally(samples, each, sensors, uncounted)
    edges, (start, stop) = samples.edges, samples.intervals[[0, -1]]
    at_start, at_stop = tally[:, np.searchsorted(edges, [start, stop]).clip(max=len(edges) - 1)].T
    kept, implausible = {}, DailySums()
    for name in each.array.energy_sensors:
        if name == "power":
            flag = samples["power_flag"]
            at_edge, inside = _period_edges(flag)
            at = np.flatnonzero(at_edge)
            value, state = np.zeros(len(at)), np.where(np.r_[False, inside][at], OPEN, PLACED)
            flagged = (flag > Quality.GOOD) & ~inside
            implausible = DailySums.of(block.days, samples.by_day(samples.kwh(name, flagged)))
        else:
            at, state = _around_pauses(samples, each, sensors[name], uncounted)
            value = sensors[name][at - 1]
        readings = Readings(edges[at], value, state, tally[:, at])
        if (state[1:] == OPEN).any():
            found = pauses(readings, name, each.array, block.plant)
            in_day = found.counted & (found.first == found.last)
            _add_to_days(block.days, each, found, in_day)
            readings = replace(readings, state=np.where(np.r_[False, in_day], IN_DAY, state))
        # An energy column's first period may begin with the very first sample.
        own = (readings.time > start) | ((readings.time == start) & (start == edges[0]))
        kept[name] = Kept.of(readings[own & (readings.time <= stop)], at_start, at_stop)
    return Unplaced(kept, implausible)


def _around_pauses(
    samples: _Samples, each: ArrayBlock, counter: Floats, uncounted: Mask | None
) -> tuple[np.ndarray, np.ndarray]:
    """The edges with a reading next to time whose heat the counter has not placed, and the state of each."""
    step, usable = samples.block.step, np.isfinite(counter)
    usable[usable] = ~outliers(
        np.flatnonzero(usable) * step, counter[usable], counter_settings(each.array)["max_power"]
    )
    unknown = np.isnan(from_counter(counter, step, each.array))
    if uncounted is not None:
        usable, unknown = usable & ~uncounted, unknown | uncounted
    at = np.flatnonzero(usable) + 1
    is_open = np.diff(_running(unknown)[at], prepend=-1) > 0
    kept = is_open | np.r_[is_open[1:], True][: len(at)]
    return at[kept], np.where(is_open[kept], OPEN, PLACED)


def _tally(samples: _Samples, each: ArrayBlock, sensors: dict[str, Floats], uncounted: Mask | None) -> Floats:
    """The rows of a Tally at each edge of the samples."""
    block, step, edges = samples.block, samples.block.step, samples.edges
    heat = array_heat(sensors, step, each.array, uncounted)
    assert heat.heat is not None
    # A day without a sum has booked nothing.
    placed = np.where(samples.during(block.days.spread(np.isnan(each.daily["heat_kwh"]))), 0, heat.heat)
    unlogged, summed = np.isnan(heat.heat), np.zeros(len(edges) - 1)
    if "power" in each.array.energy_sensors:
        summed = samples.kwh("power", np.isin(samples["power_flag"], PERIOD_FLAGS))
    dead, excluded = np.zeros((2, len(block.time)), dtype=bool)
    for mark in block.marks:
        if (mark.kind, mark.array, mark.sensor) == ("dead_meter", each.key, "heat_counter"):
            dead |= np.isfinite(mark.evidence)
    for entry in block.plant.logbook.exclude:
        if entry.sensor in each.array.energy_sensors and entry.array in (None, each.key):
            start, stop = entry.span(block.plant.zone)
            excluded |= (samples.intervals[1:] > start) & (samples.intervals[:-1] < stop)

    def while_unlogged(values: Floats) -> Floats:
        return _running(np.diff(np.interp(edges, samples.intervals, _running(values))) * unlogged)

    sun, lit, height = _sun(block, each)
    return Tally(
        _running(np.nan_to_num(placed)) * each.array.gross_area * step / J_PER_KWH,
        _running(summed),
        _running(np.isnan(sensors.get("power", summed * np.nan))) * step,
        _running(unlogged) * step,
        _running(samples.during(dead)) * step,
        _running(samples.during(excluded)) * step,
        while_unlogged(sun),
        while_unlogged(height * lit),
        while_unlogged(height * ~lit),
    ).rows


def _sun(block: Block, each: ArrayBlock) -> tuple[Floats, Mask, Floats]:
    """Each interval's irradiation in kWh/m², whether that is known, and the sine of the sun's height.

    A day's one sum of irradiation is known only for a day without any heat figure.
    """
    days, data, daily = block.days, each.data, each.daily
    height = np.maximum(np.cos(np.radians(data["solar_zenith"])), 0)
    whole = daily["irradiance_day_coverage"] >= COMPLETE
    whole &= days.count(np.isfinite(data["poa_global"]) | np.isfinite(data["heat"])) == 0
    summed = (
        days.spread(ratio(np.where(whole, daily["irradiation_kwh_m2"], np.nan), days.count(height))) * height
    )
    sun = first_known(data["poa_global"] * HOURS_PER_INTERVAL / 1000, summed)
    return np.nan_to_num(sun), np.isfinite(sun), height


def _add_to_days(days: Days, each: ArrayBlock, found: Pauses, chosen: Mask) -> None:
    daily, area, lit = each.daily, each.array.gross_area, chosen & np.isfinite(found.irradiation)

    def by_day(values: Floats, where: Mask) -> Floats:
        return _by_day(days, found.first[where], values[where])

    heat = by_day(found.kwh, chosen)
    for name, sums in {
        "heat_kwh": heat,
        "heat_kwh_m2": heat / area,
        "unplaced_heat_kwh": heat,
        "unplaced_paired_heat_kwh_m2": by_day(found.kwh, lit) / area,
        "unplaced_paired_irradiation_kwh_m2": by_day(found.irradiation, lit),
    }.items():
        _add(daily, name, sums)
    _cover(daily, "heat_day_coverage", by_day(found.during.unlogged, chosen), days)
    _cover(daily, "coverage", by_day(found.during.unlogged * found.lit_share, chosen), days)
    daily["efficiency"] = over_irradiation(*paired(daily))


def _by_day(days: Days, day: np.ndarray, values: np.ndarray) -> Floats:
    """The sum for each of the block's days, and NaN for one that has none."""
    own = np.isin(day, days.numbers)
    at, count = np.searchsorted(days.numbers, day[own]), len(days.numbers)
    return np.where(np.bincount(at, minlength=count) > 0, np.bincount(at, values[own], count), np.nan)


def _add(daily: Columns, name: str, sums: Floats) -> None:
    daily[name] = first_known(daily[name] + sums, daily[name], sums)


def _cover(daily: Columns, name: str, seconds: Floats, days: Days) -> None:
    daily[name] = np.minimum(daily[name] + np.nan_to_num(seconds) / (days.counts * INTERVAL_SECONDS), 1)
