"""What a meter shows, and what the other sensors say meanwhile of whether the field runs."""

import numpy as np

from sunledger.analytics.detectors import meters
from sunledger.analytics.detectors.meters import Witnesses
from sunledger.analytics.numerics.arrays import Floats, Mask, first_known
from sunledger.analytics.sky.limits import HORIZON_ZENITH
from sunledger.catalog.plant import Channel
from sunledger.catalog.variables.derived import HEAT_SOURCES
from sunledger.monitoring.block import ArrayBlock, Block
from sunledger.monitoring.checks.signals import GAINING_W_M2
from sunledger.monitoring.inputs import by_heat_meter
from sunledger.monitoring.measurements.heat import FLOWS, resting_limits

HIGH_SUN_ZENITH = 65.0


def stillness(block: Block, each: ArrayBlock, channel: Channel) -> tuple[Mask, Mask]:
    """Where the meter shows nothing, and where it shows something."""
    data, name, area = each.data, channel.name, each.array.gross_area
    if name == "heat_counter":
        values, limit = np.where(data["heat_source"] == HEAT_SOURCES.index(name), data["heat"], np.nan), 0.0
    else:
        values, limit = data[name], resting_limits(area)[name]
    return np.abs(values) <= limit, np.abs(values) > limit


def _flow_of_others(block: Block, each: ArrayBlock) -> Mask:
    """Where its outlet's thermometer is in a pipe through which the fluid of other arrays moves."""
    flowing, outlet = np.zeros(each.data.size, bool), each.array.sensors.get("outlet_temperature")
    for other in block.arrays.values() if outlet and not each.array.members else ():
        if other is not each and other.array.sensors.get("outlet_temperature") == outlet:
            flowing |= (other.data["pump_on"] > 0) & (other.array.part_of != each.key)
    return flowing


def sunshine(block: Block, each: ArrayBlock, w_m2: float) -> tuple[Floats, Mask]:
    """The light, and where it is at least so strong. Where it is unknown, a high sun counts."""
    light = first_known(each.data["poa_global"], each.data["ghi"])
    return light, np.where(np.isnan(light), block.site["solar_zenith"] < HIGH_SUN_ZENITH, light >= w_m2)


def witnesses(block: Block, each: ArrayBlock, name: str) -> Witnesses:
    data, zenith = each.data, block.site["solar_zenith"]
    light, bright = sunshine(block, each, meters.STRONG_SUN_W_M2)
    signal = np.where(np.isnan(data["pump"]), np.nan, data["pump"] > 0)
    inlet, outlet = data["inlet_temperature"], data["outlet_temperature"]
    if name in FLOWS:
        gaining = (
            by_heat_meter(data) & (data["heat"] >= GAINING_W_M2) & ~(data["heat"] > light) & ~(signal == 0)
        )
        resting = np.zeros(data.size, dtype=bool)
        if (others := _flow_of_others(block, each)).any():
            inlet, outlet = (np.where(others, np.nan, pipe) for pipe in (inlet, outlet))
    else:
        flow = np.where(np.isfinite(first_known(*(data[flow] for flow in FLOWS))), data["pump_on"], np.nan)
        signal, resting = first_known(np.ceil(flow), signal), flow == 0
        gaining = (data["flow_heat"] >= GAINING_W_M2) | ((flow >= 1) & bright & np.isnan(outlet - inlet))
    return Witnesses(
        inlet,
        outlet,
        data["ambient_temperature"],
        light,
        bright,
        signal,
        gaining & (zenith < HORIZON_ZENITH),
        resting,
        np.ones(data.size, dtype=bool),
    )
