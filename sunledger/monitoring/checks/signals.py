"""Each signal on its own: stuck sensors."""

import numpy as np

from sunledger.analytics.detectors import sensors
from sunledger.analytics.detectors.operation import really_flowing
from sunledger.analytics.detectors.radiometers import NIGHT_W_M2
from sunledger.analytics.detectors.repeats import belies_flow
from sunledger.analytics.numerics.arrays import Floats, Mask, first_known
from sunledger.analytics.numerics.runs import count_within, cover, lasting, runs
from sunledger.analytics.sky.limits import NIGHT_ZENITH, PYRANOMETER_ZENITH
from sunledger.catalog.plant import Channel
from sunledger.catalog.variables.sensors import like
from sunledger.monitoring.block import Block, Columns, Held
from sunledger.monitoring.events import Mark, evidence
from sunledger.monitoring.measurements.intervals import leave_out

GLOBAL = ("ghi", "poa_global")
LIGHT = (*GLOBAL, "poa_global_2", "dhi", "poa_diffuse", "dni", "poa_beam")
FLUID = ("inlet_temperature", "outlet_temperature", "volume_flow", "mass_flow", "power")
# Sensor -> hours for which it must hold one value. Humidity saturates, and the rest are states or counters.
STUCK_HOURS = (
    dict.fromkeys(LIGHT, 4)
    | dict.fromkeys((*FLUID, "absorber_temperature", "glass_temperature", "box_temperature"), 12)
    | dict.fromkeys(("ambient_temperature", "wind_speed", "wind_direction", "longwave"), 24)
)
# An anemometer may rest below this speed for so long, and a vane below the next.
CALM_M_S, CALM_HOURS = 0.5, 72
VANE_M_S = 1.0
# Air that never moved is stuck after so long.
CONSTANT_AIR_HOURS = 7 * 24
# A flow that never moved is stuck after so long, if moving thermometers belie it for this share of the dark.
CONSTANT_FLOW_HOURS, BELIED_SHARE = 72, 0.25
# The step of a coarse thermometer in its own unit, and by how much of it a stored reading may be off.
COARSE_DEGREES, ROUNDING = 0.5, 0.01
# No pool or mains holds an inlet below this.
COLDEST_WATER_C = 3.0
# Heat or its comparison rests on these. While any other is stuck, the time is not discredited.
ESSENTIAL = (*FLUID, "poa_global", "ambient_temperature")
GAINING_W_M2 = 100.0
BEAM_W_M2 = 20.0
RUNNING_SHARE = 0.5


def keep_unchecked_light(block: Block) -> None:
    """The checks trust the plant file's position, so judging that position needs the light as it was read."""
    for channel in block.plant.channels():
        if channel.name in GLOBAL:
            data = block.columns(channel)
            data[f"{channel.name}_unchecked"] = data[channel.name].copy()


def stuck_sensors(block: Block) -> None:
    """Their readings are left out. One that was stuck when the block began is so until it moves."""
    stuck, inside = [], np.flatnonzero(block.inside)
    for channel in block.plant.channels():
        if like(name := channel.name) not in STUCK_HOURS:
            continue
        data = block.columns(channel)
        values = data[name]
        found, undecided = sensors.stuck(values, _should_move(like(name), data), STUCK_HOURS[like(name)])
        if name == "wind_speed":
            found &= (values > CALM_M_S) | lasting(found, CALM_HOURS)
        elif name in ("volume_flow", "mass_flow") and (found | undecided).any():
            found = _stuck_flow(data, found, undecided)
        elif name in LIGHT and undecided.any():
            found |= lasting(undecided & (values > NIGHT_W_M2), 24)
        elif name == "ambient_temperature" and undecided.any():
            found |= lasting(undecided, CONSTANT_AIR_HOURS)
        elif name in ("inlet_temperature", "outlet_temperature") and undecided.any():
            found |= _stuck_with_no_past(channel, data, undecided)
        held = block.inherits("stuck_sensor", channel.array, name)
        if held and held[0] is not None:
            found |= sensors.still_at(values, held[0], int(inside[0]))
        if len(known := np.flatnonzero(np.isfinite(values[: inside[-1] + 1]))):
            held = (float(values[known[-1]]),) if found[known[-1]] else None
        if held:
            block.held.append(Held("stuck_sensor", channel.array, name, held))
        block.mark(
            Mark("stuck_sensor", channel.array, evidence(found, values), name), discredit=name in ESSENTIAL
        )
        stuck.append((channel, found))
    leave_out(block, stuck)


def heat_and_excess(data: Columns) -> tuple[Floats, Floats]:
    """The heat that the flow reading implies, and the Tm − Ta that must bear it out in the dark."""
    return first_known(data["flow_heat"], data["heat"]), data["mean_temperature"] - data[
        "ambient_temperature"
    ]


def _stuck_flow(data: Columns, stopped: Mask, constant: Mask) -> Mask:
    """What has `stopped` is stuck unless the nights bear it out, and what has no past only if they belie it."""
    (heat, difference), zenith = heat_and_excess(data), data["solar_zenith"]
    starts, stops = runs(lasting(constant & (data["pump_on"] > 0), CONSTANT_FLOW_HOURS))
    dark, belied = zenith > NIGHT_ZENITH, belies_flow(heat, data["capacity_rate"], difference)
    proven = count_within(dark & belied, starts, stops) > BELIED_SHARE * count_within(dark, starts, stops)
    proven &= count_within(sensors.changes(heat), starts, stops - 1) >= sensors.MISSED_CHANGES
    doubted = stopped & ~really_flowing(stopped, heat, difference, zenith)
    return doubted | cover(data.size, starts[proven], stops[proven])


def _stuck_with_no_past(channel: Channel, data: Columns, constant: Mask) -> Mask:
    """A coarse thermometer at a pool or the mains may truly hold its value, so an inlet's must be fine, or too cold."""
    values, pump, unit = data[channel.name], data["pump_on"], channel.conversion
    found = sensors.through_starts(constant, pump > RUNNING_SHARE, (pump == 0) & np.isfinite(values))
    if channel.name == "inlet_temperature":
        steps = (values - unit.offset) / unit.scale / COARSE_DEGREES
        found &= (np.abs(steps - steps.round()) > ROUNDING) | (values < COLDEST_WATER_C)
    return found


def _should_move(name: str, data: Columns) -> Mask:
    sun_up, running = data["solar_zenith"] < PYRANOMETER_ZENITH, data["pump_on"] > RUNNING_SHARE
    if name in ("dni", "poa_beam"):
        return sun_up & (data[name] > BEAM_W_M2)
    if name in LIGHT:
        return sun_up
    if name == "power":
        return running & sun_up & ~(data["flow_heat"] < GAINING_W_M2)
    if name in FLUID:
        return running
    if name == "wind_direction":
        return ~(data["wind_speed"] < VANE_M_S)
    return np.ones(data.size, dtype=bool)
