"""The pauses of all blocks: the heat of those that span days, what is left out, and how the periods compare."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import get_args

import numpy as np

from sunledger.analytics.detectors.periods import LEAST_EFFICIENCY, SUNNY_KWH_M2, against_their_like
from sunledger.analytics.numerics.arrays import first_known, ratio
from sunledger.analytics.pulses import pulse_of
from sunledger.catalog import wording
from sunledger.catalog.zones import numbered_date
from sunledger.monitoring.events import whole_days
from sunledger.monitoring.measurements.pauses import (
    DAY_SECONDS,
    OPEN,
    PLACED,
    Pauses,
    Readings,
    joined,
    pauses,
    without_outliers,
)
from sunledger.monitoring.measurements.unplaced import Unplaced
from sunledger.monitoring.record import ArrayRecord, Record
from sunledger.results.meter import LeftOutHeat, LeftOutReason, Meter, Span

# A period is judged if it is about a day or longer, and next to none of it has a course in time.
LEAST_JUDGED_SECONDS, UNLOGGED_SHARE = 20 * 3600, 0.9
# The counter's last digit must be no more than this share of the period's sunlight.
DIGIT_SHARE = 0.05
# It is low with less than this share of the efficiency of its like.
LOW_SHARE = 0.5
# Over so many days the weather averages out: this share of its sun, or a satellite, then stands for a period's.
LONG_DAYS, LEAST_WEATHER = 14, 2 / 3
# A reading is overdue after twice the longest of so many pauses before it, and so many seconds more.
USUAL_PAUSES, GRACE_SECONDS = 6, 2 * DAY_SECONDS
_LEFT_OUT: dict[LeftOutReason, str] = {
    "reset": "that the counter showed after it was reset",
    "jump": "by which the counter jumped further than the field can deliver",
    "implausible": "in rows with more than the field can deliver",
    "disagrees": "by which the meter differs from the other sensors, whose heat stands",
    "logbook": "that the meter gained while the logbook excludes it",
}


@dataclass(frozen=True)
class ReadNowAndThen:
    """Of a heat counter: the epoch seconds of its last reading, and from which the next is overdue."""

    last: int
    overdue: int


def with_meter(
    record: Record, each: ArrayRecord, blocks: Sequence[Unplaced]
) -> tuple[ArrayRecord, Meter | None]:
    """The array with its spans among its days. Adds an event for each day of a low period."""
    spans: list[Span] = []
    lost = [("implausible", day, day, kwh) for day, kwh in _implausible(record, blocks)]
    judged = low = 0
    for name in each.array.energy_sensors:
        if not (kept := [block.readings[name] for block in blocks if name in block.readings]):
            continue
        readings = joined(kept)
        if name == "heat_counter":
            readings = without_outliers(readings, each.array)
            if rhythm := _rhythm(readings):
                each.shared.add(rhythm)
        if len(readings.time) < 2:
            continue
        found = pauses(readings, name, each.array, record.plant)
        spans += _spans(record, each, found, found.counted & (readings.state[1:] == OPEN))
        at = np.flatnonzero((found.reason != "") & _touch(record, found))
        lost += zip(found.reason[at], found.first[at], found.last[at], found.kwh[at], strict=True)
        shares = _judge(record, each, found, pulse_of(np.diff(readings.value)))[_touch(record, found)]
        judged, low = judged + int(np.isfinite(shares).sum()), low + int((shares < LOW_SHARE).sum())
    each = replace(each, daily=replace(each.daily, spans=tuple(sorted(spans, key=lambda span: span.first))))
    days, left_out = record.covered(each.daily), tuple(_left_out(lost))
    touching = tuple(s for s in each.daily.spans if s.first <= record.end and s.last >= record.start)
    if not (touching or left_out or days.has("unplaced_heat_kwh")):
        return each, None
    beyond = [s for s in touching if s.heat_kwh and (s.first < record.start or s.last > record.end)]
    kwh = days.total("unplaced_heat_kwh") or 0.0
    notes = tuple(_notes(kwh, beyond, left_out))
    return each, Meter(
        kwh / 1000, sum(s.heat_kwh for s in beyond) / 1000, touching, left_out, judged, low, notes
    )


def _rhythm(readings: Readings) -> ReadNowAndThen | None:
    time, state = readings.time[-USUAL_PAUSES - 1 :], readings.state[-2:]
    if len(time) < 3 or (state == PLACED).any():
        return None
    return ReadNowAndThen(int(time[-1]), int(time[-1] + 2 * np.diff(time).max() + GRACE_SECONDS))


def _touch(record: Record, found: Pauses) -> np.ndarray:
    first, last = np.array([record.start, record.end], "datetime64[D]").astype(int)
    return (found.first <= last) & (found.last >= first)


def _implausible(record: Record, blocks: Sequence[Unplaced]) -> Iterator[tuple[int, float]]:
    sums = record.joined(block.implausible for block in blocks)
    return zip(
        record.day[record.inside][sums != 0].astype(int).tolist(), sums[sums != 0].tolist(), strict=True
    )


def _areas(record: Record, each: ArrayRecord, found: Pauses) -> np.ndarray:
    return each.area[np.searchsorted(record.day, found.last).clip(max=len(record.day) - 1)]


def _spans(record: Record, each: ArrayRecord, found: Pauses, chosen: np.ndarray) -> Iterator[Span]:
    sun, lit, area = found.irradiation, found.lit_share, _areas(record, each, found)
    first, last = (day.clip(record.day[0], record.day[-1]) for day in (found.first, found.last))
    for at in np.flatnonzero(chosen):
        yield Span(
            numbered_date(first[at]),
            numbered_date(last[at]),
            float(found.kwh[at]),
            float(found.kwh[at] / area[at]),
            float(found.during.unlogged[at] / DAY_SECONDS),
            float(lit[at]),
            None if np.isnan(sun[at]) else float(sun[at]),
        )


def _judge(record: Record, each: ArrayRecord, found: Pauses, digit_kwh: float) -> np.ndarray:
    """Each pause's efficiency over that of its like, or NaN."""
    whole = found.counted & (found.seconds >= LEAST_JUDGED_SECONDS)
    whole &= found.during.unlogged >= UNLOGGED_SHARE * found.seconds
    days = found.seconds / DAY_SECONDS
    heat = np.where(whole, found.kwh / _areas(record, each, found), np.nan)
    sun = first_known(found.irradiation, np.where(days >= LONG_DAYS, _rough_sun(record, each, found), np.nan))
    heat[digit_kwh > DIGIT_SHARE * sun * _areas(record, each, found)] = np.nan
    shares = against_their_like((found.first + found.last) / 2, heat / days, sun / days)
    efficiency = ratio(heat, sun * (sun >= SUNNY_KWH_M2 * days))
    for at in np.flatnonzero(shares < LOW_SHARE):
        # A period without its like shows the recovery too, if it does twice as well.
        better = np.isnan(shares) & (efficiency >= max(LEAST_EFFICIENCY, efficiency[at] / LOW_SHARE))
        sound = found.last[((shares >= LOW_SHARE) | better) & (found.last > found.last[at])]
        until = float(min(sound, default=np.inf))
        # A day on which two periods meet is the earlier one's.
        own = np.arange(
            min(found.last[at], max(found.first[at], found.last[at - 1] + 1 if at else 0)), found.last[at] + 1
        )
        columns = np.full(len(own), 24.0), np.full(len(own), 100 * (1 - shares[at]))
        record.events.extend(
            whole_days("low_yield", each.key, own, record.plant.zone, *columns, cause="readings", until=until)
        )
    return shares


def _rough_sun(record: Record, each: ArrayRecord, found: Pauses) -> np.ndarray:
    """Each pause's irradiation from the part of it that is measured, or else from the satellite; or NaN."""
    lit = found.lit_share * found.measures_sun
    estimate = each.daily["satellite_irradiation_kwh_m2"]
    first, stop = np.searchsorted(record.day, [found.first, found.last + 1])
    sums, seen = (np.r_[0, np.cumsum(x)] for x in (np.nan_to_num(estimate), np.isfinite(estimate)))
    days, seen = found.seconds / DAY_SECONDS, seen[stop] - seen[first]
    return first_known(
        ratio(found.during.irradiation, lit * (lit >= LEAST_WEATHER)),
        days * ratio(sums[stop] - sums[first], seen * (seen >= LEAST_WEATHER * days)),
    )


def _left_out(lost: list[tuple]) -> Iterator[LeftOutHeat]:
    for reason in get_args(LeftOutReason):
        own = [row[1:] for row in lost if row[0] == reason]
        if own:
            first, last, kwh = zip(*own, strict=True)
            yield LeftOutHeat(
                reason, numbered_date(min(first)), numbered_date(max(last)), len(own), float(sum(kwh))
            )


def _notes(kwh: float, beyond: Sequence[Span], left_out: Sequence[LeftOutHeat]) -> Iterator[str]:
    if kwh:
        yield (
            f"The heat includes {wording.energy(kwh)} that the meter gathered between readings over an hour "
            "apart. How much came is known, but not when."
        )
    for span in beyond:
        yield (
            f"It lacks the {wording.energy(span.heat_kwh)} gathered from {wording.days(span.first, span.last)}, "
            "since that reaches beyond this period and cannot be divided."
        )
    for lost in left_out:
        times = f" ({lost.count:,} times)" if lost.count > 1 else ""
        yield (
            f"Left out: {wording.energy(lost.kwh)} {_LEFT_OUT[lost.reason]}, "
            f"{wording.days(lost.first, lost.last)}{times}."
        )
