"""What the trends need of one block: samples for the fit, the pyranometer's ratios and the surfaces' bins."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from sunledger.analytics import wind
from sunledger.analytics.numerics.arrays import Floats, ratio
from sunledger.analytics.numerics.days import Days
from sunledger.analytics.numerics.grid import PER_HOUR
from sunledger.analytics.performance import DailyMeans, condense
from sunledger.analytics.sky.clear import usual_beam
from sunledger.analytics.sky.limits import HIGH_SUN_ZENITH
from sunledger.catalog.plant import Array
from sunledger.monitoring import groups, separate
from sunledger.monitoring.block import ArrayBlock, Block, Columns
from sunledger.monitoring.checks import Span, span
from sunledger.monitoring.inputs import by_heat_meter
from sunledger.monitoring.models.network import surface_bins
from sunledger.monitoring.needs import certificate
from sunledger.monitoring.packed import Packed

# A sky is clear where the reading is near a clear one's, and runs as smoothly.
CLEAR_SHARE = 0.8
CLEAR_BEND = 0.045
HIGH_SUN_AOI, HIGH_SUN_W_M2 = 55.0, 400.0
COMPARED_HOURS = 2
METERS = "meters"
LEAST_METERED_W_M2 = 100.0

Ratios = dict[str, tuple[Packed, Packed]]


@dataclass(frozen=True)
class Condensed:
    """`span` holds the first and last epoch second with heat; `ratios` days and values.

    The ratios are the pyranometer's, by reference, and under `METERS` that of two measurements of heat.
    """

    span: Span | None
    samples: dict[str, Packed]
    ratios: Ratios
    surfaces: tuple[wind.SurfaceBin, ...]


def condensed(block: Block, each: ArrayBlock, *, surfaces: bool) -> Condensed:
    data, days, array = each.data, block.days, each.array
    running = data
    if (parts := groups.members(each, block.arrays)) and "absorbed" in data.own:
        lit = separate.of_those_running(each, parts, ("poa_global", "poa_diffuse", "absorbed"))
        running = replace(data, own=data.own | lit)
    return Condensed(
        span(np.isfinite(data["heat"]), block),
        {name: _single(values) for name, values in _samples(running, days, array).columns().items()},
        (_ratios(data, days) if array.has_pyranometer else {}) | _meters(data, days, array),
        surface_bins(data, days, array, data.trusted) if surfaces else (),
    )


def _single(values: Floats) -> Floats:
    """Rounded to single precision, which is stored in half the space."""
    return values.astype(np.float32).astype(float)


def _samples(data: Columns, days: Days, array: Array) -> DailyMeans:
    """Where the plane has a pyranometer, a modelled stand-in for it would shift the level and is left out."""
    shade = np.where(data["unshaded"] == 0, data["shaded_fraction"], 0.0)
    usable = data.unhindered & ((data["unshaded"] != 0) | (shade > 0))
    if array.has_pyranometer:
        usable &= data["poa_modelled"] != 1
    p = certificate(array)
    longwave = p.a4 * np.nan_to_num(data["net_longwave"]) if p else 0.0
    return condense(
        days.spread(days.dates.astype("datetime64[D]")),
        data["heat"] - longwave,
        data["poa_global"],
        data["mean_temperature"],
        data["ambient_temperature"],
        running=data["pump_on"],
        usable=usable,
        absorbed=data["absorbed"] if p else None,
        diffuse=data["poa_diffuse"],
        aoi=data["aoi"],
        wind_speed=data["wind_speed"],
        wind_direction=data["wind_direction"],
        shade=shade,
    )


def _ratios(data: Columns, days: Days) -> Ratios:
    """Each day's reading of the pyranometer over each reference, in high sun."""
    zenith, aoi = data["solar_zenith"], data["aoi"]
    high_sun = (zenith < HIGH_SUN_ZENITH) & (aoi < HIGH_SUN_AOI) & data.trusted & (data["poa_modelled"] != 1)
    at = np.flatnonzero(high_sun & (data["poa_global"] > HIGH_SUN_W_M2))
    reading = data["poa_global"][at]
    # With a tenth more as diffuse. Only the ratio's change counts, not its level.
    air_mass = 1 / np.cos(np.radians(zenith[at]))
    clear = usual_beam(data["dni_extra"][at], air_mass) * (np.cos(np.radians(aoi[at])) + 0.1)
    clearness = np.full(len(zenith) + 2, np.nan)
    clearness[at + 1] = reading / clear
    bright = clearness[at + 1] > CLEAR_SHARE
    bend = np.abs(clearness[at] - 2 * clearness[at + 1] + clearness[at + 2])
    references = {
        "poa_global_2": data["poa_global_2"][at],
        "ghi": np.where(bright, data["poa_from_ghi"][at], np.nan),
        "clear_sky": np.where(bright & (bend < CLEAR_BEND), clear, np.nan),
    }
    return _daily_ratios(reading, references, days.numbers[days.index[at]])


def _meters(data: Columns, days: Days, array: Array) -> Ratios:
    """Each day's logged heat over that from flow and temperatures."""
    if array.sensors.keys().isdisjoint({"power", "heat_counter"}):
        return {}
    firm = by_heat_meter(data) & data.trusted & (data["flow_heat"] > LEAST_METERED_W_M2)
    return _daily_ratios(
        data["heat"][firm], {METERS: data["flow_heat"][firm]}, days.spread(days.numbers)[firm]
    )


def _daily_ratios(reading: Floats, references: Mapping[str, Floats], day: NDArray[np.int64]) -> Ratios:
    found = {}
    for name, reference in references.items():
        both = np.isfinite(reading + reference)
        days, group, counts = np.unique(day[both], return_inverse=True, return_counts=True)
        values = ratio(*(np.bincount(group, x[both]).astype(float) for x in (reading, reference)))
        if (keep := np.isfinite(values) & (counts >= COMPARED_HOURS * PER_HOUR)).any():
            found[name] = (days[keep].astype(float), _single(values[keep]))
    return found
