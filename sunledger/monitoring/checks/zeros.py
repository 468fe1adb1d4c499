"""Flow meters and heat meters that do not show 0 at rest."""

import numpy as np

from sunledger.analytics.detectors import resting
from sunledger.analytics.numerics.arrays import Floats, Mask, first_known
from sunledger.analytics.numerics.days import Days
from sunledger.analytics.numerics.runs import nearby
from sunledger.analytics.sky.limits import NIGHT_ZENITH
from sunledger.catalog.plant import Channel
from sunledger.monitoring.block import ArrayBlock, Block, Columns
from sunledger.monitoring.checks.repeats import no_gain
from sunledger.monitoring.checks.signals import GAINING_W_M2
from sunledger.monitoring.checks.temperatures import DOUBTFUL_SHARE, THERMOMETERS
from sunledger.monitoring.events import Mark, evidence
from sunledger.monitoring.measurements.heat import FLOWS, SLOWEST_RATE, resting_limits
from sunledger.monitoring.measurements.intervals import take_off

# Of the reading from which fluid counts as moving. Less than this adds about 1 % to a year's heat.
LEAST_SHARE = 0.1
# A large reading at rest is at most this share of one in operation. Without those the meter may be stuck.
MOST_SHARE = 0.5
# A zero scatters through a night by less than this share of the highest reading, or of a field's least gain.
WANDERING_SHARE = 0.02


def false_zeros(block: Block) -> None:
    """Taken as they are, they would deliver or lose heat around the clock. The flow is the power's witness."""
    dark = block.site["solar_zenith"] > NIGHT_ZENITH
    channels = {(channel.array, channel.name): channel for channel in block.plant.channels()}
    for key, each in block.arrays.items():
        rested = np.zeros(len(dark), bool)
        for name in (name for name in FLOWS if (key, name) in channels):
            rested |= _correct_flow(block, each, channels[key, name], dark)
        if (key, "power") in channels and "power" not in each.array.energy_sensors:
            _correct_power(block, each, channels[key, "power"], dark, rested)


def _correct_flow(block: Block, each: ArrayBlock, channel: Channel, dark: Mask) -> Mask:
    """A reading above 0 may be where the meter's range begins, so it is not taken off those in operation."""
    days, data, flow = block.days, each.data, each.data[channel.name]
    moving = resting_limits(each.array.gross_area)[channel.name]
    if not (rest := resting.nightly_levels(flow, dark, days, LEAST_SHARE * moving)):
        return np.zeros(len(dark), bool)
    level, still = days.spread(rest.level), np.abs(flow) <= days.spread(rest.reach)
    nights, small = dark & still & (flow / level > 0.5), np.abs(rest.level) < SLOWEST_RATE * moving
    slow = nights & days.spread(small)
    false = np.where(
        small,
        ~resting.mostly(_borne_out(data, level, slow, days), slow, days),
        resting.mostly(_belied(data), nights & ~slow, days)
        & (rest.level > 0)
        & (rest.level <= MOST_SHARE * resting.highest(flow, days)),
    )
    found = days.spread(false & np.isfinite(rest.level)) & np.isfinite(flow)
    doubtful = days.spread(rest.level >= DOUBTFUL_SHARE * days.mean(flow, ~still))
    _mark(block, channel, evidence(found & (level < 0), level), "offset", discredit=False)
    for discredit in (True, False):
        above = evidence(found & (level > 0) & (doubtful == discredit), level)
        _mark(block, channel, above, "creep", discredit=discredit)
    if found.any():
        take_off(block, channel, np.where(found & (level < 0), level, 0), found & still)
    return found & still


def _borne_out(data: Columns, level: Floats, nights: Mask, days: Days) -> Mask:
    """A slow flow is true if it keeps bringing warm fluid, which comes back cooled."""
    ends = data["inlet_temperature"], data["outlet_temperature"]
    upstream, downstream = np.where(level > 0, ends, ends[::-1])
    air = first_known(data["ambient_temperature"], downstream)
    cooled = resting.loses_on_the_way(upstream, downstream, air, data["capacity_rate"])
    return cooled & resting.fed(upstream, air, nights, days)


def _belied(data: Columns) -> Mask:
    return resting.gains_in_the_dark(*(data[name] for name in THERMOMETERS)) | (data["pump"] == 0)


def _correct_power(block: Block, each: ArrayBlock, channel: Channel, dark: Mask, rested: Mask) -> None:
    """A power that rests on a false flow is as false, and no fault of its own."""
    days, data, power = block.days, each.data, each.data["power"]
    least, offset = LEAST_SHARE * resting_limits(each.array.gross_area)["power"], np.zeros(len(dark))
    if rest := resting.nightly_levels(power, dark & ~rested, days, least):
        level, still = days.spread(rest.level), np.abs(power) <= days.spread(rest.reach)
        flow = first_known(*(data[name] for name in FLOWS))
        # Without a flow meter or a pump signal, it is this very reading that says that the pump runs.
        stands = np.where(np.isfinite(first_known(flow, data["pump"])), data["pump_on"], np.nan)
        temperatures = (data[name] for name in THERMOMETERS)
        belied = resting.belies_power(level, *temperatures) | ((level > 0) & no_gain(each))
        false = np.where(np.isnan(stands), belied, stands == 0)
        # What a store gives off through the night is no zero: it is much, and does not stay level.
        highest = np.fmax(resting.highest(power, days), GAINING_W_M2 * each.array.gross_area)
        drawn = (rest.level > 0) & (rest.noise > WANDERING_SHARE * highest)
        drawn = nearby(drawn, *resting.AROUND) > 0
        found = days.spread(resting.mostly(false, dark & still, days) & np.isfinite(rest.level) & ~drawn)
        found &= np.isfinite(power)
        _mark(block, channel, evidence(found, level), "offset", discredit=False)
        offset, rested = np.where(found, level, 0), rested | (found & still & ~(stands > 0))
    if rested.any():
        take_off(block, channel, offset, rested)


def _mark(block: Block, channel: Channel, level: Floats, cause: str, *, discredit: bool) -> None:
    logged = (level - channel.conversion.offset) / channel.conversion.scale
    block.mark(Mark("false_zero", channel.array, logged, channel.name, cause), discredit=discredit)
