"""A heat meter that the logger cannot reach, while the weather's sensors go on.

Its flow then reads 0, or its last value. Taken as it is, that would be a pump that stands.
"""

from typing import NamedTuple

import numpy as np

from sunledger.analytics.detectors import meters, outages, sensors
from sunledger.analytics.detectors.outages import Times
from sunledger.analytics.numerics.arrays import Mask, first_known
from sunledger.analytics.numerics.runs import count_within, cover, holding, runs
from sunledger.analytics.sky.limits import NIGHT_ZENITH
from sunledger.catalog.plant import Channel
from sunledger.monitoring.block import ArrayBlock, Block, Held
from sunledger.monitoring.checks.witnesses import sunshine
from sunledger.monitoring.events import Mark, evidence
from sunledger.monitoring.measurements.heat import FLOWS
from sunledger.monitoring.measurements.intervals import leave_out
from sunledger.monitoring.measurements.steps import period_at

PIPES, METERS = ("inlet_temperature", "outlet_temperature"), (*FLOWS, "power")
STATES = ("pump", "heat_counter")
Found = list[tuple[Channel, Mask]]


class Device(NamedTuple):
    """An array's sensors in one source. The `states` may come from elsewhere, so they go only if they stand still."""

    pipes: list[Channel]
    meters: list[Channel]
    states: list[Channel]
    with_air: bool


def meter_outages(block: Block) -> None:
    found: Found = []
    for source in block.plant.loggers:
        channels = block.plant.channels(source)
        for key, each in block.arrays.items():
            own = [channel for channel in channels if channel.array == key]
            pipes, flows, states = ([c for c in own if c.name in names] for names in (PIPES, METERS, STATES))
            flows = flows or [c for c in states if c.name == "pump"]
            device = Device(pipes, flows, states, any(c.name == "ambient_temperature" for c in channels))
            if len(device.pipes) == len(PIPES) and device.meters:
                _, sunny = sunshine(block, each, meters.SUN_W_M2)
                times = Times(each.data["pump_on"] == 0, block.site["solar_zenith"] > NIGHT_ZENITH, sunny)
                found += _blank(block, each, device, times) + _held(block, each, device, times)
    leave_out(block, found)


def _blank(block: Block, each: ArrayBlock, device: Device, times: Times) -> Found:
    """A thermometer reads 0, or both read nothing."""
    grid, logged, pipes = block.readings.grid, block.readings.logged, device.pipes
    one, other = (logged(pipe) for pipe in pipes)
    zero = outages.zeros(one, other, grid.step)
    flow = np.fmax.reduce([np.abs(logged(meter)) for meter in device.meters])
    lone = [outages.zeros(pipe, np.zeros_like(pipe), grid.step) for pipe in (one, other)]
    blank = zero | lone[0] | lone[1] | ~((one >= pipes[0].plausible[0]) | (other >= pipes[1].plausible[0]))
    known = block.inherits(*(topic := _topic(each, "blank"))) is not None
    if not (known or zero.any() or (blank & (flow == 0)).any()):
        return []
    times = Times(*(grid.at_samples(mask, len(blank)) for mask in times))
    inside, unread = grid.at_samples(block.inside, len(blank)), blank | ((one == 0) & (other == 0))
    known_at = int(inside.argmax()) if known else None
    where = outages.with_the_thermometers(unread, zero, flow, times, grid.step, known_at) & blank
    where = outages.unless_too_hot(where, np.where(times.resting, np.fmax(one, other), np.nan))
    if where[inside][-1:].any():
        block.held.append(Held(*topic, ()))
    zero = holding(zero, where | (flow > 0) & ~times.resting, 1)
    _mark(block, device.meters[0], grid.any(where), "outage")
    for pipe in pipes:
        _mark(block, pipe, grid.any(zero & ~where), None)
    found = [(pipe, zero | (alone & where)) for pipe, alone in zip(pipes, lone, strict=True)]
    found += [(meter, where) for meter in device.meters]
    found += [(state, sensors.unchanged(logged(state), where)) for state in device.states]
    colder = np.fmin(one, other)
    return [
        (c, grid.mean(outages.with_mixed(mask, colder).astype(float), grid.fine_step) > 0)
        for c, mask in found
    ]


def _held(block: Block, each: ArrayBlock, device: Device, times: Times) -> Found:
    data, (first, last) = each.data, np.flatnonzero(block.inside)[[0, -1]].tolist()
    known_at = None if block.inherits(*(topic := _topic(each, "held"))) is None else first
    period = period_at(int(np.median(block.step_of(each.key, *PIPES, *METERS))))
    meter = first_known(*(data[c.name] for c in device.meters))
    where = outages.held(data[PIPES[0]], data[PIPES[1]], meter, times, period, known_at)
    if device.with_air and where.any():
        where &= ~sensors.unchanged(data["ambient_temperature"], where)  # the whole logger is stuck
    if not where.any():
        return []
    if where[last]:
        block.held.append(Held(*topic, ()))
    _mark(block, device.meters[0], where, "outage")
    return [
        (c, sensors.unchanged(data[c.name], where)) for c in (*device.pipes, *device.meters, *device.states)
    ]


def _topic(each: ArrayBlock, how: str) -> tuple[str, str, str]:
    return "implausible_value", each.key, f"outage_{how}"


def _mark(block: Block, channel: Channel, where: Mask, cause: str | None) -> None:
    """A time that was mostly left out already has its finding."""
    starts, stops = runs(where)
    new = 2 * count_within(np.isfinite(block.columns(channel)[channel.name]), starts, stops) >= stops - starts
    where = cover(len(where), starts[new], stops[new])
    block.mark(Mark("implausible_value", channel.array, evidence(where), channel.name, cause))
