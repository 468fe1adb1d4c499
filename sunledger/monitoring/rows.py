"""The rows of an array that has a thermometer at each one's outlet.

A row's relative rise is Σ (its outlet − the inlet) over Σ (the array's outlet − the inlet), in steady operation. A
row's fault has no cost of its own, since the account books what the array lost.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from sunledger.analytics.detectors import rows
from sunledger.analytics.numerics.arrays import Floats, Mask, ratio
from sunledger.analytics.numerics.grid import HOURS_PER_INTERVAL, PER_HOUR
from sunledger.analytics.numerics.runs import nearby
from sunledger.analytics.sky.limits import HORIZON_ZENITH
from sunledger.catalog.variables.sensors import ROW_OUTLET
from sunledger.catalog.wording import date_of
from sunledger.monitoring.analysis import Analysis
from sunledger.monitoring.block import ArrayBlock, Block
from sunledger.monitoring.events import Event, whole_days
from sunledger.monitoring.record import ArrayRecord, Record
from sunledger.results.findings import ROW_LINES, Finding
from sunledger.results.rows import RowRise, RowRises

# Steady operation: flow for so many intervals before, and a rise in K that dwarfs a thermometer's error.
SETTLING_INTERVALS, LEAST_RISE_K, FLOWING_SHARE = 3, 8.0, 0.95
# An hour takes so many steady intervals, and a day so many hours.
LEAST_INTERVALS, LEAST_HOURS = 3, 3
LONGEST_DAY_HOURS = 26
# Where the plant file does not give the rows' shade, it is taken to end below this zenith angle.
UNSHADED_ZENITH = 45.0
# A row's fault explains a loss of the array if it lasts through this share of it.
SAME_FAULT_SHARE = 0.7

# A row's figures by name, for each day that has any.
Table = Mapping[str, tuple[float, ...]]
Tables = dict[str, dict[str, dict[str, tuple[float, ...]]]]
_FIGURES = ("day", "hours", "rise", "array_rise", "any_sun", "unshaded", "low")
_UNKNOWN = -1e9


class Rows(Analysis[None, Tables]):
    def reduce(self, block: Block, fit: None) -> Tables:
        return {key: _days(block, each) for key, each in block.arrays.items() if each.array.row_outlets}

    def summarise(self, record: Record, partials: Sequence[Tables], fit: None) -> None:
        for key, each in record.arrays.items():
            rises = {}
            for name in each.array.row_outlets:
                days = _joined([block[key][name] for block in partials if name in block.get(key, ())])
                rises[name] = _rise(days, record.within(days["day"]))
                record.events.extend(_faults(record, each, name, days))
            each.results.add(RowRises(rises))


def with_their_losses(findings: Sequence[Finding]) -> list[Finding]:
    """A row's fault and the array's loss at that time are one finding: the row's, with the cost."""
    kept = list(findings)
    for loss in (found for found in findings if found.kind == "low_yield" and found.lost_kwh is not None):
        faults = [at for at, row in enumerate(kept) if _explains(row, loss)]
        for at in faults:
            kept[at] = replace(
                kept[at], lost_kwh=(kept[at].lost_kwh or 0) + (loss.lost_kwh or 0) / len(faults)
            )
        if faults:
            kept.remove(loss)
    return kept


def _explains(row: Finding, loss: Finding) -> bool:
    """A loss that goes on after the row has recovered has another cause."""
    if (row.kind, row.array) != ("row_fault", loss.array) or ROW_LINES[str(row.cause)] != loss.cause:
        return False
    first, last = date_of(loss.start), date_of(loss.end)
    together = min(last, date_of(row.end)) - max(first, date_of(row.start))
    return together >= SAME_FAULT_SHARE * (last - first) and row.open >= loss.open


def _unshaded(each: ArrayBlock) -> Mask:
    data, array = each.data, each.array
    if "unshaded" in data.own and ((array.rows > 1 and array.ground_cover) or "shaded" in array.sensors):
        return data["unshaded"] > 0
    return data["solar_zenith"] < UNSHADED_ZENITH


def _days(block: Block, each: ArrayBlock) -> dict[str, dict[str, tuple[float, ...]]]:
    data, days, names = each.data, block.days, list(each.array.row_outlets)
    whole = data["outlet_temperature"] - data["inlet_temperature"]
    steady = nearby(data["pump_on"] >= FLOWING_SHARE, SETTLING_INTERVALS, 0) > SETTLING_INTERVALS
    steady &= data.unhindered & (whole >= LEAST_RISE_K) & (data["solar_zenith"] < HORIZON_ZENITH)
    own = np.where(steady, [data[ROW_OUTLET + name] - data["inlet_temperature"] for name in names], np.nan)
    shares = np.full_like(own, np.nan)
    shares[:, steady] = rows.against_peers(own[:, steady], whole[steady])
    place = np.arange(data.size) - days.spread(days.firsts)

    def by_hour(values: Floats) -> Floats:
        grid = np.full((len(names), len(days.dates), LONGEST_DAY_HOURS, PER_HOUR), np.nan)
        grid[:, days.index, place // PER_HOUR, place % PER_HOUR] = values
        count = np.isfinite(grid).sum(axis=-1)
        return ratio(np.nansum(grid, axis=-1), count * (count >= LEAST_INTERVALS))

    enough = np.isfinite(own).sum(axis=0) >= rows.LEAST_ROWS
    unshaded = by_hour(np.where(_unshaded(each) & enough, shares, np.nan))
    hours = days.count(np.isfinite(own)) * HOURS_PER_INTERVAL
    figures = (
        days.numbers + 0 * hours,
        hours,
        days.sum(own),
        days.sum(whole + 0 * own),
        rows.all_day(by_hour(shares), LEAST_HOURS),
        rows.ranked(unshaded, least=LEAST_HOURS),
        rows.ranked(unshaded, 1, LEAST_HOURS),
    )
    # JSON has no NaN.
    stored = np.nan_to_num(figures, nan=_UNKNOWN).round(3)
    return {
        name: dict(zip(_FIGURES, map(tuple, stored[:, at, hours[at] > 0].tolist()), strict=True))
        for at, name in enumerate(names)
    }


def _joined(tables: Sequence[Table]) -> dict[str, Floats]:
    columns = {name: np.array([x for table in tables for x in table[name]], float) for name in _FIGURES}
    return {name: np.where(x == _UNKNOWN, np.nan, x) for name, x in columns.items()}


def _rise(days: Mapping[str, Floats], inside: Mask) -> RowRise:
    shown = inside & (days["hours"] >= LEAST_HOURS)
    return RowRise(
        float(days["rise"][inside].sum() / days["array_rise"][inside].sum()) if inside.any() else None,
        round(float(days["hours"][inside].sum()), 1),
        tuple(days["day"][shown].astype(int).astype("datetime64[D]").tolist()),
        tuple((days["rise"] / days["array_rise"])[shown].round(3).tolist()),
    )


def _faults(record: Record, each: ArrayRecord, name: str, days: Mapping[str, Floats]) -> list[Event]:
    events = []
    for fault in rows.row_faults(days["any_sun"], days["unshaded"], days["low"]):
        events += whole_days(
            "row_fault",
            each.key,
            days["day"][fault.days],
            record.plant.zone,
            days["hours"][fault.days],
            100 * fault.shares,
            sensor=ROW_OUTLET + name,
            cause=fault.cause,
            note=name,
            until=np.inf if fault.over is None else float(days["day"][fault.over]),
        )
    return events
