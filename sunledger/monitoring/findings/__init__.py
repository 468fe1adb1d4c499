"""The findings: the events of every analysis, merged into episodes."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial

import numpy as np

from sunledger.analytics.detectors import dropouts
from sunledger.analytics.detectors.thermometers import DAYS_BACK
from sunledger.analytics.numerics.arrays import Floats, Mask
from sunledger.catalog.finding_kinds import KINDS
from sunledger.catalog.plant import Plant
from sunledger.catalog.wording import date_of
from sunledger.catalog.zones import day_number, local_midnight
from sunledger.monitoring.analysis import Analysis
from sunledger.monitoring.checks import Logged
from sunledger.monitoring.checks.signals import ESSENTIAL
from sunledger.monitoring.condition.changes import LEAST_HEAT_LOSS
from sunledger.monitoring.events import Event
from sunledger.monitoring.findings.episodes import costs_under, finding, merge
from sunledger.monitoring.findings.rivals import with_rivals
from sunledger.monitoring.record import Record
from sunledger.monitoring.rows import with_their_losses
from sunledger.monitoring.setup.effects import without_effects
from sunledger.results.daily import DOUBTED, DailyTable
from sunledger.results.findings import Finding, Findings

# A day can show a fault with this much sun, and sound data for this share of it.
SUNNY_KWH_M2, LEAST_TRUSTED = 3.0, 0.25
WHOLE_DAY_HOURS = 23
# Cycling goes on through days without heat. They count as if they gave this much.
POOR_DAY_KWH_M2 = 1.0
_WHILE_RUNNING = ("sudden", "step", "shortfall", "part_out", "optics", "insulation", "shade")


class Episodes(Analysis[None, None]):
    def summarise(self, record: Record, partials: Sequence[None], fit: None) -> None:
        zone, column_of = record.plant.zone, record.plant.column_of
        first, last = record.shared[Logged].span or (0, 1)
        first = max(first, local_midnight(record.start, zone))
        last = min(last, local_midnight(record.end, zone, days_later=1))
        inside = record.within([event.day for event in record.events])
        events = [
            e
            for e, covered in zip(record.events, inside, strict=True)
            if covered and not _excluded(e, record)
        ]
        events = without_effects(events, record.standing)
        standing = without_effects(record.standing, record.standing)
        chances = cache(partial(_chances, record, list(filter(_is_a_day_unlogged, record.events))))
        episodes = merge(_without_effects(events), chances, last, zone, column_of)
        # Arrays that share a sensor report its fault once.
        for event in {(e.kind, e.array, e.sensor, e.key, e.stated): e for e in standing}.values():
            start, end = max(event.start, first), min(event.end, last)
            if start < end:
                clipped = replace(event, start=start, end=end, hours=(end - start) / 3600)
                episodes.append(finding([clipped], end == last, zone, column_of))
        episodes = [replace(f, slight=True) if _is_slight(f, record) else f for f in episodes]
        episodes = [with_rivals(found, record) for found in episodes]
        episodes = _with_meters(with_their_losses(episodes), record.plant)
        record.results.add(Findings(tuple(sorted(episodes, key=lambda found: found.start))))


def _is_slight(found: Finding, record: Record) -> bool:
    """By its cost, or a sudden loss that has none by the share of the light that it takes."""
    if found.kind == "short_cycling" and found.array and found.lost_kwh is not None:
        each = record.arrays[found.array]
        return costs_under(LEAST_HEAT_LOSS, found, each.daily, POOR_DAY_KWH_M2 * each.array.gross_area)
    if found.kind != "low_yield" or found.cause not in _WHILE_RUNNING or not found.array:
        return False
    if not found.lost_kwh:
        span = range(day_number(date_of(found.start)), day_number(found.last_day) + 1)
        drops = [
            e.value for e in record.events if (e.cause, e.array) == ("sudden", found.array) and e.day in span
        ]
        return bool(drops and np.mean(drops) < 100 * LEAST_HEAT_LOSS)
    return costs_under(LEAST_HEAT_LOSS, found, record.arrays[found.array].daily)


def _with_meters(findings: Sequence[Finding], plant: Plant) -> list[Finding]:
    """Arrays that are judged only with their meter report the fault of a sensor that they share once.

    What an array inside another loses, that one loses too.
    """
    kept: dict[object, Finding] = {}
    for at, found in enumerate(findings):
        meter = plant.meter_of(found.array or "")
        array = plant.arrays[found.array] if found.array and meter else None
        sensor = array.sensors.get(found.sensor or "") if array and not array.has_meter else None
        same = (sensor.model_dump_json(), replace(found, array=meter)) if sensor else at
        whole = plant.whole_of(found.array) if found.array and found.lost_kwh else None
        kept.setdefault(same, replace(found, meter=meter or whole))
    return list(kept.values())


def _excluded(event: Event, record: Record) -> bool:
    plant = record.plant
    return plant.logbook.excludes(event.array, event.sensor, event.start, event.end, plant.zone)


def blinded_days(event: Event) -> range:
    """The days on which a sensor that heat or its comparison rests on was stuck throughout, or may mislead unseen.

    It takes up to a week to prove an air sensor in the sun, or a flow meter's dropouts, so that week is in doubt too.
    Heat on another clock has events for the days before its proof, which no block could know of.
    """
    if event.kind == "sunlit_air_sensor":
        return range(event.day - DAYS_BACK - 1, event.day + 1)
    if event.cause == "dropouts":
        return range(event.day - dropouts.DAYS_BACK, event.day + dropouts.DAYS_ON + 1)
    stuck = event.kind == "stuck_sensor" and event.sensor in ESSENTIAL and event.hours >= WHOLE_DAY_HOURS
    return range(event.day, event.day + (stuck or (event.kind, event.cause) == ("clock_shift", "heat")))


def _without_effects(events: Sequence[Event]) -> list[Event]:
    """Without what only follows from such a sensor."""
    stuck = {(e.array, day) for e in events for day in blinded_days(e)}

    def stands_alone(e: Event) -> bool:
        """A tracker's angle is doubted on the word of the heat."""
        return (KINDS[e.kind].primary and e.cause != "angle") or bool(blinded_days(e))

    return [e for e in events if stuck.isdisjoint({(e.array, e.day), (None, e.day)}) or stands_alone(e)]


def _is_a_day_unlogged(event: Event) -> bool:
    return event.kind == "data_gap" and event.sensor is None and event.hours >= WHOLE_DAY_HOURS


def _chances(record: Record, unlogged: Sequence[Event], kind: str, array: str | None) -> Floats:
    """The days on which a fault could have shown. A gap or a dull day is no evidence that it is over."""
    if array and not record.arrays[array].array.has_meter:
        array = record.plant.meter_of(array) or array
    tables = [each.daily for key, each in record.arrays.items() if array in (None, key)]
    if kind == "tracker_off_sun":
        could = _angle_tells(record, tables[0])
    else:
        could = _sunny(record, tables) if KINDS[kind].needs_sun else np.ones(len(record.day), bool)
        if KINDS[kind].loses_heat and tables[0].has("operating_hours"):
            could &= np.isfinite(tables[0]["operating_hours"])
    could &= ~np.isin(record.day, [gap.day for gap in unlogged if gap.array in (None, array)])
    return record.day[could]


def _angle_tells(record: Record, days: DailyTable) -> Mask:
    """It takes no heat to see where a tracker points."""
    dull = np.fmax(record.daily["ghi_kwh_m2"], days["irradiation_kwh_m2"]) < SUNNY_KWH_M2
    return ~dull & days.angle_is_known() & ~(days[DOUBTED] > 1 - LEAST_TRUSTED)


def _sunny(record: Record, tables: Sequence[DailyTable]) -> Mask:
    """Days with sun and sound data enough to show a fault; all days for a plant that measures no irradiance."""
    sun = np.fmax.reduce([record.daily["ghi_kwh_m2"], *(table["irradiation_kwh_m2"] for table in tables)])
    if not np.isfinite(sun).any():
        return np.isnan(sun)
    trusted = np.fmax.reduce([sun * np.nan, *(table["trusted_coverage"] for table in tables)])
    return (sun >= SUNNY_KWH_M2) & ~(trusted < LEAST_TRUSTED)
