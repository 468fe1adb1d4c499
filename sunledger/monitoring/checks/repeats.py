"""What a logger writes in place of a reading: a sensor's last value, or an earlier day."""

import numpy as np

from sunledger.analytics.detectors import repeats
from sunledger.analytics.detectors.operation import COLLECTOR_LOSS_W_M2_K
from sunledger.analytics.numerics.arrays import Mask, first_known
from sunledger.analytics.sky.limits import NIGHT_ZENITH
from sunledger.monitoring.block import ArrayBlock, Block, Held
from sunledger.monitoring.checks.gaps import mark_logger
from sunledger.monitoring.checks.interpolation import period_of
from sunledger.monitoring.checks.signals import GLOBAL, heat_and_excess
from sunledger.monitoring.checks.temperatures import THERMOMETERS
from sunledger.monitoring.events import Mark, evidence
from sunledger.monitoring.measurements.heat import FLOWS, resting_limits
from sunledger.monitoring.measurements.intervals import leave_out
from sunledger.monitoring.needs import UNGLAZED_A1, certificate

# Wind and dew raise the exchange with the air to at most so many times the certificate's.
WINDY_FACTOR = 3.0


def copied_days(block: Block) -> None:
    """A counter is left to its own checks, since it tells the heat of those days or runs backwards."""
    found = []
    for source in block.plant.loggers:
        channels = block.plant.channels(source)
        telling = [block.columns(c)[c.name] for c in channels if c.name in (*THERMOMETERS, *GLOBAL)]
        if len(telling) > 1 and (where := repeats.copied_days(telling)).any():
            mark_logger(block, "implausible_value", source, where, "repeated")
            found += [(channel, where) for channel in channels if channel.name != "heat_counter"]
    leave_out(block, found)


def polled_thermometers(block: Block) -> None:
    """Taken as it is, the night's air or the morning's outlet would stand for noon."""
    found = []
    for channel in (channel for channel in block.plant.channels() if channel.name in THERMOMETERS):
        hours = repeats.polled(block.columns(channel)[channel.name], period_of(block))
        block.mark(Mark("implausible_value", channel.array, hours, channel.name, "polled"))
        found.append((channel, np.isfinite(hours)))
    leave_out(block, found)


def held_meters(block: Block) -> None:
    """Taken as they are, they would deliver heat all night. Flow comes first, since it is the power's witness."""
    night = block.site["solar_zenith"] > NIGHT_ZENITH
    for name in (*FLOWS, "power"):
        for channel in (channel for channel in block.plant.channels() if channel.name == name):
            each = block.arrays[str(channel.array)]
            values, least = each.data[name], resting_limits(each.array.gross_area)[name]
            if not (repeated := repeats.level(values, least, period_of(block))).any():
                continue
            impossible = _no_power(each) if name == "power" else _no_flow(each)
            known = block.inherits("implausible_value", each.key, name) is not None
            if (where := repeats.holds(values, repeated, night, impossible, known=known)).any():
                block.held.append(Held("implausible_value", each.key, name, ()))
                block.mark(Mark("implausible_value", each.key, evidence(where), name, "held"))
                leave_out(block, [(channel, where)])


def _no_power(each: ArrayBlock) -> Mask:
    return (each.data["pump_on"] == 0) | (each.data["pump"] == 0) | no_gain(each)


def no_gain(each: ArrayBlock) -> Mask:
    """In the dark, only fluid that is colder than the air gains heat. An unglazed absorber is often run so."""
    data, p = each.data, certificate(each.array)
    colder = np.maximum(data["ambient_temperature"] - data["inlet_temperature"], 0)
    most = colder * (WINDY_FACTOR * p.a1 if p else COLLECTOR_LOSS_W_M2_K[1])
    most = first_known(most, np.inf if p and p.a1 >= UNGLAZED_A1 else 0.0) * each.array.gross_area
    return data["power"] > most


def _no_flow(each: ArrayBlock) -> Mask:
    data = each.data
    heat, difference = heat_and_excess(data)
    belied = repeats.belies_flow(heat, data["capacity_rate"], difference)
    return np.where(np.isnan(data["pump"]), belied, data["pump"] == 0)
