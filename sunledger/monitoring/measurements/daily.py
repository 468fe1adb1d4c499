"""Daily metrics per array and local day."""

import numpy as np

from sunledger.analytics.numerics.arrays import Floats, Mask, ratio
from sunledger.analytics.numerics.days import Days
from sunledger.analytics.numerics.grid import HOURS_PER_INTERVAL, MIN_SHARE
from sunledger.analytics.sky.limits import HORIZON_ZENITH
from sunledger.monitoring import groups
from sunledger.monitoring.block import ArrayBlock, Block
from sunledger.monitoring.measurements.coverage import daily_share, needed, unlogged_darkness
from sunledger.monitoring.measurements.routes import second_route_share
from sunledger.monitoring.measurements.steps import long_steps

# Below this irradiation (kWh/m²) a pyranometer's offset is most of the reading, and a ratio to it is noise.
DARK_KWH_M2 = 0.02
NOISE_W_M2 = 5.0


def add_daily_metrics(block: Block) -> None:
    """Sums cover the intervals that have data, and `coverage` says how many those are."""
    days, site = block.days, block.site
    daylight = site["solar_zenith"] < HORIZON_ZENITH
    block.daily["day_hours"] = days.counts * HOURS_PER_INTERVAL
    if "ambient_temperature" in site.own:
        block.daily["ambient_temperature_c"] = days.mean(site["ambient_temperature"])
    if "ghi" in site.own:
        block.daily["ghi_kwh_m2"] = _energy(site["ghi"], daylight, days)
    for each in block.arrays.values():
        each.daily.update(_array_metrics(block, each, daylight))
        if (share := second_route_share(each, days)) is not None:
            each.daily["second_route_share"] = share
        each.daily.update(long_steps(block, each))
        if tracked := [part for part in groups.members(each, block.arrays) or [each] if part.array.tracker]:
            known = np.isfinite(sum(part.data["tracker_angle"] for part in tracked))
            logged = daylight & (known | np.isfinite(each.data["poa_global"]))
            each.daily["unknown_angle_share"] = ratio(days.count(logged & ~known), days.count(logged))


def _array_metrics(block: Block, each: ArrayBlock, daylight: Mask) -> dict[str, Floats]:
    """Efficiency is Σ heat / Σ irradiation over intervals that have both.

    The reduced temperature is mean(Tm − Ta) / mean(G) while the pump ran (Zambolin & Del Col 2010, eq. 16).
    """
    data, days, area = each.data, block.days, each.array.gross_area
    heat, sun, pump, mean = data["heat"], data["poa_global"], data["pump_on"], data["mean_temperature"]
    # The zeros of a resting pump are no result for a day whose heat is unknown whenever the pump ran.
    unknown = days.count(np.isnan(heat) & (pump > 0)) > 0
    unknown &= days.count(np.isfinite(heat) & (pump > 0)) == 0
    # A meter's energy is summed as it is: half an interval of it does not stand for the whole.
    summed, told = data.own.get("summed_heat", heat), days.spread(~unknown)
    dark = unlogged_darkness(block, each)
    paired = np.isfinite(heat) & (np.isfinite(sun) | dark) & told
    heat_share = np.where(np.isfinite(summed) & told, data["heat_coverage"], 0)
    # Irradiance without half of its pyranometer's samples was modelled, for the whole interval.
    sun_share = np.where(data["poa_coverage"] >= MIN_SHARE, data["poa_coverage"], np.isfinite(sun))
    paired_heat, paired_sun = (days.energy(np.where(paired, values, np.nan)) for values in (heat, sun))
    running = np.where(paired & (pump > 0), pump, np.nan)
    difference = (mean - data["ambient_temperature"]) * pump
    net_heat = np.where(unknown, np.nan, _energy(summed, daylight, days))
    return {
        "irradiation_kwh_m2": _energy(sun, daylight, days),
        "heat_kwh_m2": net_heat,
        "heat_kwh": net_heat * area,
        "efficiency": over_irradiation(paired_heat, paired_sun),
        "coverage": daily_share(block, each, needed(block, each, heat_share, sun_share)),
        "heat_day_coverage": daily_share(block, each, heat_share),
        "irradiance_day_coverage": daily_share(block, each, np.maximum(sun_share, dark)),
        "paired_heat_kwh_m2": paired_heat,
        "paired_irradiation_kwh_m2": paired_sun,
        "pump_on_efficiency": over_irradiation(
            days.energy(np.where(running > 0, heat, np.nan)), days.energy(sun * running)
        ),
        "operating_hours": np.where(_seen(pump, daylight, days), days.sum(pump) * HOURS_PER_INTERVAL, np.nan),
        "operating_irradiation_kwh_m2": days.energy(sun * pump),
        "inlet_temperature_c": days.mean(data["inlet_temperature"], pump),
        "outlet_temperature_c": days.mean(data["outlet_temperature"], pump),
        "mean_temperature_c": days.mean(mean, pump),
        "reduced_temperature": over_irradiation(
            days.energy(np.where(np.isfinite(sun), difference, np.nan)),
            days.energy(np.where(np.isfinite(difference), sun * pump, np.nan)),
        ),
    }


def _seen(values: Floats, daylight: Mask, days: Days) -> Mask:
    """False for a day of which only an idle night was logged: its sum of 0 would pass for a result."""
    by_day = days.count(np.isfinite(values) & daylight) > 0
    return by_day | (days.count(daylight) == 0) | (days.sum(values) > 0)


def _energy(w_m2: Floats, daylight: Mask, days: Days) -> Floats:
    energy = days.energy(w_m2)
    beyond_noise = np.where(np.abs(w_m2) > NOISE_W_M2, 1.0, w_m2 * 0)
    return np.where(_seen(beyond_noise, daylight, days), energy, np.nan)


def over_irradiation(values: Floats, irradiation: Floats) -> Floats:
    return ratio(values, np.where(irradiation >= DARK_KWH_M2, irradiation, 0))
