"""Looks for faults in the measurements, before any model learns from them.

What is no measurement is left out of `intervals`, with all that derives from it, so it is a gap and not a loss.
Where another sensor gives the same, that one counts. What is only in doubt is discredited: it stays in the totals,
and out of fits, trends, the power check and measured over expected heat. `measured` keeps every reading.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from sunledger.analytics.numerics.arrays import Mask
from sunledger.analytics.numerics.grid import INTERVAL_SECONDS
from sunledger.catalog.finding_kinds import DOUBTS, bits
from sunledger.monitoring.analysis import Analysis
from sunledger.monitoring.block import Block, Held
from sunledger.monitoring.checks import (
    agreement,
    clipping,
    clocks,
    dead_meters,
    exclusions,
    frozen,
    gaps,
    glitches,
    held_back,
    interpolation,
    light,
    outages,
    repeats,
    signals,
    temperatures,
    trackers,
    zeros,
)
from sunledger.monitoring.events import Event
from sunledger.monitoring.measurements.coverage import daily_share, needed
from sunledger.monitoring.record import Record

Span = tuple[int, int]

# What one has left out or discredited the next does not see, so that a fault is not marked again as its effects.
DETECTORS = (
    exclusions.exclusions,
    held_back.held_back,
    gaps.gaps,
    temperatures.false_air,
    repeats.polled_thermometers,
    interpolation.interpolated,
    frozen.frozen_loggers,
    outages.meter_outages,
    repeats.copied_days,
    repeats.held_meters,
    zeros.false_zeros,
    glitches.substitutes,
    clipping.clipped_sensors,
    signals.keep_unchecked_light,
    signals.stuck_sensors,
    light.zero_offsets,
    clocks.of_the_light,
    glitches.flashes,
    light.impossible_readings,
    temperatures.copies,
    glitches.overflows,
    glitches.spikes,
    clocks.of_the_heat,
    agreement.heat_in_the_dark,
    glitches.blackouts,
    temperatures.noise,
    dead_meters.backward_flow,
    dead_meters.dead_meters,
    dead_meters.meter_dropouts,
    trackers.false_angles,
    trackers.off_the_sun,
    light.transposed,
    light.shade,
    light.closure,
    light.pyranometers,
    light.horizontal_too_bright,
    agreement.heat_meters,
    temperatures.air_in_the_sun,
    temperatures.cooling_in_sun,
    temperatures.offsets,
    agreement.beyond_the_certificate,
)


@dataclass(frozen=True)
class Logged:
    """The first and last epoch second with any reading."""

    span: Span | None


@dataclass(frozen=True)
class Checked(Logged):
    """`events` come from the marks of every analysis."""

    events: tuple[Event, ...]
    lags: dict[str, clocks.Lags]


class Checks(Analysis[tuple[Held, ...] | None, Checked]):
    """Its fit is what a baseline hands on to the next."""

    def fit(self, block: Block, earlier: tuple[Held, ...] | None) -> tuple[Held, ...]:
        block.inherited.extend(earlier or ())
        self.intervals(block, None)
        return tuple(block.held)

    def intervals(self, block: Block, fit: tuple[Held, ...] | None) -> None:
        if not block.readings.checked:
            for detector in DETECTORS:
                detector(block)
            block.readings.checked = True

    def reduce(self, block: Block, fit: tuple[Held, ...] | None) -> Checked:
        days = block.days
        for each in block.arrays.values():
            data = each.data
            sound = needed(
                block, each, np.isfinite(data["heat"]) * 1.0, np.isfinite(data["poa_global"]) * 1.0
            )
            each.daily["trusted_coverage"] = daily_share(block, each, sound * data.trusted)
            each.daily["doubtful_coverage"] = (
                days.count(data["discredited"] & bits(*DOUBTS) > 0) / days.counts
            )
        logged = np.any([gaps.in_record(block, channel) for channel in block.plant.channels()], axis=0)
        events = (event for mark in block.marks for event in mark.events(block.time, days))
        return Checked(span(logged, block), tuple(events), clocks.lags_of(block))

    def summarise(self, record: Record, partials: Sequence[Checked], fit: tuple[Held, ...] | None) -> None:
        spans = [partial.span for partial in partials if partial.span]
        record.shared.add(Logged((spans[0][0], spans[-1][1]) if spans else None))
        clocks.share_lags(record, [partial.lags for partial in partials])
        if spans:
            events = [event for partial in partials for event in partial.events]
            events = gaps.with_overdue_readings(events, record, spans[-1][1])
            events += clocks.before_the_proof(events, record)
            record.events.extend(_clipped(events, spans[0][0], spans[-1][1]))


def span(has: Mask, block: Block) -> Span | None:
    """From the start of the first such interval to the end of the last, in epoch seconds."""
    if not has.any():
        return None
    first, last = block.time[has][[0, -1]].astype("datetime64[s]").astype(np.int64).tolist()
    return first, last + INTERVAL_SECONDS


def _clipped(events: list[Event], first: int, last: int) -> list[Event]:
    """Without the padding before and after the record."""

    def clipped(event: Event) -> Event:
        start, end = max(event.start, first), min(event.end, last)
        return replace(event, start=start, end=end, hours=min(event.hours, (end - start) / 3600))

    return [
        event if first <= event.start < event.end <= last else clipped(event)
        for event in events
        if event.end > first and event.start < last
    ]
