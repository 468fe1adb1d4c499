"""From events to findings."""

import statistics
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from datetime import date, datetime, timedelta, tzinfo

import numpy as np

from sunledger.analytics.numerics.arrays import Floats
from sunledger.catalog.finding_kinds import KINDS
from sunledger.catalog.variables.names import plain_name
from sunledger.catalog.wording import capital, date_of
from sunledger.catalog.zones import day_number, local_date
from sunledger.monitoring.events import BRIDGED_HOURS, Event
from sunledger.monitoring.findings.wording import describe, describe_shared
from sunledger.results.daily import DailyTable
from sunledger.results.findings import Finding

# The logger's column for an array's sensor on a local date.
ColumnOf = Callable[[str | None, str, date], str | None]


def merge(
    events: Iterable[Event],
    chances: Callable[[str, str | None], Floats],
    end: int,
    zone: tzinfo,
    column_of: ColumnOf,
) -> list[Finding]:
    """One finding for each episode, in time order.

    An episode ends when enough days pass on which it could have shown, unless its events say what ends it.
    `chances` gives those days for a kind and an array, sorted and counted from 1970. `end` is the epoch second
    at which the data end.
    """
    groups = defaultdict(list)
    for event in sorted(events, key=lambda event: event.start):
        own = None if event.until is None else (event.until, event.cause)
        groups[event.kind, event.array, event.sensor, event.source, own].append(event)
    episodes, last_day = [], day_number(local_date(end - 1, zone))
    for (name, array, *_, own), group in groups.items():
        kind = KINDS[name]
        day, could = np.array([*(event.day for event in group), last_day]), chances(name, array)
        quiet = np.searchsorted(could, day[1:]) - np.searchsorted(could, day[:-1], "right")
        may_resume = bool(quiet[-1] <= kind.quiet_days) and not kind.continuous
        if own:
            stops, going_on = [len(group)] * any(event.hours for event in group), own[0] > last_day
        else:
            stops = [*(np.flatnonzero(quiet[:-1] > kind.quiet_days) + 1).tolist(), len(group)]
            going_on = bool(quiet[-1] <= kind.needs_sun)
        if kind.unbroken:
            stops = [at for at in range(1, len(group)) if group[at].start > group[at - 1].end] + [len(group)]
        if kind.continuous:
            # A logger's gap is over with its first reading.
            bridged = 0 if kind.unbroken and group[-1].sensor is None else BRIDGED_HOURS * 3600
            going_on = group[-1].end >= end - bridged
        for first, stop in zip([0, *stops], stops, strict=False):
            latest = stop == len(group)
            found = finding(group[first:stop], going_on and latest, zone, column_of)
            pausing = latest and may_resume and not going_on
            episodes.append((group[first].start, replace(found, pausing=True) if pausing else found))
    return _together([found for _, found in sorted(episodes, key=lambda episode: episode[0])], column_of)


def _together(episodes: Sequence[Finding], column_of: ColumnOf) -> list[Finding]:
    """Sensors that fail and recover within an hour of each other have one cause."""

    def coincide(one: Finding, other: Finding) -> bool:
        edges = ((one.start, other.start), (one.end, other.end))
        close = (
            abs(datetime.fromisoformat(a) - datetime.fromisoformat(b)) <= timedelta(hours=1) for a, b in edges
        )
        # Only the weather's sensors, which all arrays share, join those of an array. A gap joins its own alone.
        if one.array != other.array and (KINDS[one.kind].unbroken or None not in (one.array, other.array)):
            return False
        return bool(
            one.kind == other.kind and KINDS[one.kind].together and one.sensor and other.sensor and all(close)
        )

    groups: list[list[Finding]] = []
    for found in episodes:
        if group := next((group for group in groups[-10:] if coincide(group[0], found)), None):
            group.append(found)
        else:
            groups.append([found])
    joined = []
    for first, *others in groups:
        if others:
            sensors = tuple(each for found in (first, *others) for each in found.sensors)
            columns = [(s.sensor, column_of(s.array, s.sensor, date_of(first.start))) for s in sensors]
            message = describe_shared(first.kind, columns)
            evidence = f"{capital(plain_name(sensors[0].sensor))}: {first.evidence}"
            array = first.array if all(other.array == first.array for other in others) else None
            first = replace(
                first, array=array, sensor=None, message=message, evidence=evidence, together=sensors
            )
            if KINDS[first.kind].unbroken:
                start = max((found.start for found in (first, *others)), key=datetime.fromisoformat)
                end = min((found.end for found in (first, *others)), key=datetime.fromisoformat)
                hours = (datetime.fromisoformat(end) - datetime.fromisoformat(start)) / timedelta(hours=1)
                first = replace(first, start=start, end=end, hours=hours)
        joined.append(first)
    return joined


def finding(events: Sequence[Event], going_on: bool, zone: tzinfo, column_of: ColumnOf) -> Finding:
    """An episode, in the words of its most frequent cause."""
    losses = [event.lost_kwh for event in events if event.lost_kwh is not None]
    events = [event for event in events if event.hours] or events
    first, hours = events[0], sum(event.hours for event in events)
    cause = statistics.mode(event.cause for event in events)
    telling = [event for event in events if event.cause == cause]
    values = [event.value for event in telling]
    value = {
        "mean": float(np.average(values, weights=[event.hours for event in telling])),
        "max": max(values),
        "median": statistics.median_low(values),
    }[KINDS[first.kind].statistic]
    last = replace(telling[-1], value=value, hours=hours)
    column = column_of(last.array, last.sensor, local_date(last.start, zone)) if last.sensor else None
    text = describe(last, len({event.day for event in events}), column)
    edges = (first.start, max(event.end for event in events))
    start, end = (datetime.fromtimestamp(edge, zone).isoformat() for edge in edges)
    lost = max(sum(losses), 0.0) if losses else None
    return Finding(
        first.kind,
        first.array,
        first.sensor,
        start,
        end,
        text.message,
        text.evidence,
        hours,
        lost,
        going_on,
        cause,
        first.key,
        first.suggested,
    )


def costs_under(share: float, found: Finding, daily: DailyTable, least_kwh_a_day: float = 0.0) -> bool:
    """Whether it took less than that share of the heat that its days would have had."""
    days, lost = daily.between(date_of(found.start), found.last_day), found.lost_kwh or 0
    return lost < share * max((days.total("heat_kwh") or 0) + lost, least_kwh_a_day * days.dates.size)
