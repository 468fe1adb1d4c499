"""Spikes, dropouts and overflows. Of the first two, a finer logger keeps the rest of the interval."""

import numpy as np
from scipy.ndimage import minimum_filter1d

from sunledger.analytics.detectors import glitches
from sunledger.analytics.detectors.thermometers import DAYS_BACK
from sunledger.analytics.numerics.arrays import Floats, Mask
from sunledger.analytics.numerics.days import Days
from sunledger.analytics.numerics.grid import INTERVAL_SECONDS, PER_HOUR
from sunledger.analytics.numerics.runs import nearby, nearby_sum, nearby_values
from sunledger.analytics.sky.limits import NIGHT_ZENITH, PYRANOMETER_ZENITH
from sunledger.catalog.plant import Channel
from sunledger.catalog.variables.derived import HEAT_SOURCES
from sunledger.monitoring.block import Block, Columns
from sunledger.monitoring.checks.clocks import light_is_shifted
from sunledger.monitoring.checks.signals import GAINING_W_M2, GLOBAL
from sunledger.monitoring.checks.temperatures import LONGEST_PERIOD, THERMOMETERS
from sunledger.monitoring.events import Mark, evidence
from sunledger.monitoring.measurements.heat import FLOWS
from sunledger.monitoring.measurements.intervals import leave_out
from sunledger.monitoring.measurements.steps import period_at

# So many spikes in a week must be impossible, and then none is believed. Fewer change no result.
PROOFS = 3


def substitutes(block: Block) -> None:
    """Many controllers give a fixed value while they cannot read a thermometer."""
    found = []
    for channel in (channel for channel in block.plant.channels() if channel.name in THERMOMETERS):
        data, name = block.columns(channel), channel.name
        period = period_at(int(block.step_of(channel.array, name).min()))
        if period > LONGEST_PERIOD:
            continue
        where = np.zeros(len(block.time), bool)
        for held, proofs in glitches.substitutes(data[name], data["pump_on"], period):
            if _in_the_week(proofs, block.days).max() >= PROOFS:
                where |= held
        if where.any():
            block.mark(Mark("implausible_value", channel.array, evidence(where, data[name]), name, "fixed"))
            found.append((channel, nearby(where, period, period) > 0))
    leave_out(block, found)


def spikes(block: Block) -> None:
    """Thermometers come first, since they are the meters' witnesses."""
    channels = block.plant.channels()
    for names in (THERMOMETERS, (*FLOWS, "power")):
        _leave_out(block, "spikes", [(c, _spikes(block, c)) for c in channels if c.name in names])


def _spikes(block: Block, channel: Channel) -> Mask:
    days, name = block.days, channel.name
    if name in THERMOMETERS:
        values = _finest(block, channel)
        per = len(values) // len(block.time)
        found = list(glitches.leaps(values, per))
    else:
        each, measure = block.arrays[str(channel.array)], "heat" if name == "power" else "capacity_rate"
        values, per = each.fine[measure], each.fine.size // len(block.time)
        found = list(
            glitches.surges(values, np.repeat(_held(each.data, measure, days), days.counts * per), per)
        )
    where = np.zeros(len(values), bool)
    if len(found) < PROOFS:
        return where
    for spike in found:
        where[spike.rows] = True
    proofs = [spike.rows.start // per for spike in found if _is_impossible(block, channel, spike)]
    return where & np.repeat(_in_the_week(proofs, days) >= PROOFS, days.counts * per)


def _in_the_week(proofs: list[int], days: Days) -> Floats:
    """For each day, how many of these intervals lie in the week up to the next."""
    daily = np.bincount(days.index[proofs], minlength=len(days.dates)).astype(float)
    return nearby_sum(daily, DAYS_BACK, 1)


def _held(data: Columns, name: str, days: Days) -> Floats:
    """For each day, the most that was held for an hour in the week up to the next. Infinite if nothing was."""
    usable = data["pump_on"] >= 1
    if name == "heat":
        usable &= data["heat_source"] == HEAT_SOURCES.index("power")
    hourly = minimum_filter1d(np.where(usable & np.isfinite(data[name]), data[name], 0), PER_HOUR)
    held = np.fmax.reduce(nearby_values(np.maximum.reduceat(hourly, days.firsts), DAYS_BACK, 1), axis=1)
    return np.where(held > 0, held, np.inf)


def _is_impossible(block: Block, channel: Channel, spike: glitches.Spike) -> bool:
    if channel.array is None:
        return True
    fine = block.arrays[channel.array].fine
    inlet, outlet = fine["inlet_temperature"], fine["outlet_temperature"]
    if channel.name == "inlet_temperature":
        return glitches.inlet_cannot(spike, inlet, outlet, fine["ambient_temperature"])
    if channel.name == "outlet_temperature":
        return glitches.outlet_cannot(
            spike, inlet, fine["pump_on"], fine["capacity_rate"], fine["poa_global"]
        )
    return glitches.meter_cannot(spike, inlet, outlet, fine["pump_on"])


def overflows(block: Block) -> None:
    """A signed register that is too small turns the best hours into losses. The others alone would be too poor."""
    found = []
    for channel in (channel for channel in block.plant.channels() if channel.name == "power"):
        each = block.arrays[str(channel.array)]
        power = each.data["power"] / each.array.gross_area
        proofs, likely = glitches.overflows(power)
        if len(proofs) >= PROOFS:
            weeks = _in_the_week(likely, block.days) > 0
            found.append((channel, block.days.spread(weeks) & np.isfinite(power)))
    _leave_out(block, "overflow", found)


def blackouts(block: Block) -> None:
    """Taken as they are, they would raise the efficiency and hide losses."""
    zenith = block.site["solar_zenith"]
    day, night = (zenith < PYRANOMETER_ZENITH) & ~light_is_shifted(block), zenith > NIGHT_ZENITH
    found = []
    for channel in (channel for channel in block.plant.channels() if channel.name in GLOBAL):
        light = _finest(block, channel)
        arrays = (each.data for key, each in block.arrays.items() if channel.array in (None, key))
        gaining = np.any([(data["heat"] >= GAINING_W_M2) & data.trusted for data in arrays], axis=0)
        per = len(light) // len(day)
        masks = (mask.repeat(per) for mask in (day, night, gaining))
        found.append((channel, glitches.blackouts(light, per, *masks)))
    _leave_out(block, "dark", found)


def flashes(block: Block) -> None:
    """Taken as they are, they would be sun that the field has missed. Only a low sun can prove them."""
    channels = [channel for channel in block.plant.channels() if channel.name in GLOBAL]
    if not channels or block.step > glitches.LONGEST * INTERVAL_SECONDS:
        return
    days, found = block.days, []
    most = glitches.most_light(block.site["solar_zenith"], block.site["dni_extra"])
    most[light_is_shifted(block)] = np.inf
    for channel in channels:
        light = _finest(block, channel)
        per = len(light) // len(most)
        leapt, *begun = glitches.flashes(light, most.repeat(per), per)
        proofs, lasting = (_in_the_week((starts // per).tolist(), days) for starts in begun)
        proven = (proofs >= PROOFS) & (proofs > lasting)
        found.append((channel, leapt & np.repeat(proven, days.counts * per)))
    _leave_out(block, "spikes", found)


def _finest(block: Block, channel: Channel) -> Floats:
    fine = block.arrays[channel.array or next(iter(block.arrays))].fine if block.arrays else None
    own = fine if channel.array or not fine else fine.site
    return (own if own and channel.name in own.own else block.columns(channel))[channel.name]


def _leave_out(block: Block, cause: str, found: list[tuple[Channel, Mask]]) -> None:
    for channel, where in found:
        if where.any():
            intervals = where.reshape(len(block.time), -1).sum(axis=1) > 0
            block.mark(Mark("implausible_value", channel.array, evidence(intervals), channel.name, cause))
    leave_out(block, found)
