"""Units that the data speaks against."""

from collections.abc import Iterator

import numpy as np

from sunledger.catalog.plant import Channel, Plant
from sunledger.catalog.units import COMMON
from sunledger.catalog.variables.gridded import Gridded
from sunledger.catalog.variables.sensors import SENSORS, Quality

_SAMPLE = 50_000
_LEAST_READINGS = 6
_SUNNY_W_M2 = 400
# Per m² of gross area, fields run at 5 to 100 kg/h. A slip of unit is a factor of 17 or more.
_RUNNING_KG_H_M2 = (2.0, 250.0)
_TYPICAL_KG_H_M2 = 25.0
_WATER_J_KG_K, _USUAL_FLUID_C = 4180, 60
# A day's heat over its irradiation. A pump that never starts gives 0, which is a fault and not a unit.
_LEAST_EFFICIENCY = 0.003
_LIKELY_FACTOR = 5  # between a typical value and what a suggested unit gives
# Shares of implausible readings: that casts doubt, that does so with no other unit at hand, that a fitting unit leaves.
_DOUBTFUL_SHARE, _WRONG_SHARE, _FITTING_SHARE = 0.3, 0.5, 0.05
_LEAST_HOURS, _LEAST_SUNNY_HOURS = 20, 2
_PEAK_IN_KW_M2 = (0.05, 1.8)
_PEAK_HUMIDITY_DIVIDED_TWICE = 0.011


def suspect_units(measured: Gridded, plant: Plant) -> list[str]:
    """A sentence for each sensor whose unit is likely wrong, naming its key in the plant file."""
    every = max(1, len(measured.time) // _SAMPLE)
    hours = every * measured.attrs["step_seconds"] / 3600
    channels = {channel.key: channel for channel in plant.channels() if channel.name in measured.columns}
    readings = {}
    for key, channel in channels.items():
        at = () if channel.array is None else list(plant.arrays).index(channel.array)
        readings[key] = measured.columns[channel.name][at][::every].astype(float)
    doubts = {key: _alone(channel, readings[key], hours) for key, channel in channels.items()}
    # A flagged reading says nothing about a unit, unless a flow or heat has many of them.
    for key, channel in channels.items():
        if SENSORS[channel.name].units in ("degC", "W m-2"):
            at = () if channel.array is None else list(plant.arrays).index(channel.array)
            readings[key][measured.columns[f"{channel.name}_flag"][at][::every] != Quality.GOOD] = np.nan
        elif not doubts[key] and np.mean(_outside(channel, readings[key])) < _FITTING_SHARE:
            readings[key][_outside(channel, readings[key])] = np.nan
    for array_id, array in plant.arrays.items():
        own = {c.name: c for key, c in channels.items() if c.array in (None, array_id) and not doubts[key]}
        cp = float(array.fluid.heat_capacity_at(_USUAL_FLUID_C)) if array.fluid else _WATER_J_KG_K
        doubts |= _against_the_sun(
            own, {name: readings[c.key] for name, c in own.items()}, plant.largest_area(array_id), hours, cp
        )
    return [
        f"{key}.unit: {channels[key].sensor.unit!r} is likely wrong: {why}"
        for key, why in doubts.items()
        if why
    ]


def _outside(channel: Channel, values: np.ndarray) -> np.ndarray:
    return (values < channel.plausible[0]) | (values > channel.plausible[1])


def _other_units(channel: Channel, values: np.ndarray) -> dict[str, np.ndarray]:
    """What `values` would be if the column were in each other unit of its kind."""
    ours = channel.conversion
    logged = (values - ours.offset) / ours.scale
    return {
        unit: logged * other.scale + other.offset
        for unit, other in COMMON[SENSORS[channel.name].units].items()
        if other.per_interval == ours.per_interval and other != ours
    }


def _likeliest(channel: Channel, value: float, typical: float) -> str:
    others = _other_units(channel, np.array(value))
    unit = min(others, key=lambda unit: abs(np.log(others[unit] / typical)), default=None)
    return (
        f"Is it {unit!r}?"
        if unit and 1 / _LIKELY_FACTOR < others[unit] / typical < _LIKELY_FACTOR
        else "Check it, and gross_area."
    )


def _alone(channel: Channel, values: np.ndarray, hours: float) -> str | None:
    known = values[np.isfinite(values)]
    high = channel.plausible[1]
    # A flow or a power is rightly 0 in any unit.
    active = (
        known
        if SENSORS[channel.name].units == "degC"
        else known[np.abs(known) > 0.01 * np.abs(known).max(initial=0)]
    )
    if len(active) < _LEAST_READINGS:
        return None
    outside = np.mean(_outside(channel, active))
    if (outside > _DOUBTFUL_SHARE and np.ptp(active) > 0) or outside == 1:
        middle = {"degC": 15 if channel.array is None else 45}.get(SENSORS[channel.name].units, 0.2 * high)
        fitting = {
            unit: abs(np.median(other) - middle)
            for unit, other in _other_units(channel, active).items()
            if np.mean(_outside(channel, other)) < _FITTING_SHARE
        }
        if fitting or outside > _WRONG_SHARE:
            hint = (
                f"Is it {min(fitting, key=lambda unit: fitting[unit])!r}?"
                if fitting
                else "Check it, and the sensor."
            )
            return f"{outside:.0%} of the readings are implausible. {hint}"
    if len(known) * hours >= _LEAST_HOURS:
        peak = float(known.max())
        if (
            channel.name in ("ghi", "poa_global", "poa_global_2")
            and _PEAK_IN_KW_M2[0] < peak < _PEAK_IN_KW_M2[1]
        ):
            return f"the irradiance never exceeds {peak:.2g} W/m². {_likeliest(channel, peak, 1000)}"
        if channel.name == "relative_humidity" and 0 < peak < _PEAK_HUMIDITY_DIVIDED_TWICE:
            return f"the humidity never exceeds {peak:.1%}. Is it '1'?"
    return None


def _against_the_sun(
    channels: dict[str, Channel], readings: dict[str, np.ndarray], area: float, hours: float, cp: float
) -> Iterator[tuple[str, str]]:
    sun = readings.get("poa_global", readings.get("ghi"))
    sunny = np.zeros(0, bool) if sun is None else sun > _SUNNY_W_M2
    heat = {}
    if "power" in readings:
        heat["power"] = readings["power"]
    if "heat_counter" in readings:
        heat["heat_counter"] = np.diff(readings["heat_counter"], prepend=np.nan) * 1000 / hours
    for name, density in (("volume_flow", 1000), ("mass_flow", 1)):
        if name not in readings or np.count_nonzero(readings[name] > 0) < _LEAST_READINGS:
            continue
        flow = readings[name] * density
        in_sun = flow[sunny & (flow > 0)] if sunny.any() else flow[:0]
        running = max(np.quantile(part, 0.95) for part in (flow[flow > 0], in_sun) if len(part)) * 3600 / area
        # A resting pump shows a trickle, so too little flow counts only if the sun has shone.
        if running > _RUNNING_KG_H_M2[1] or (
            running < _RUNNING_KG_H_M2[0] and sunny.sum() * hours >= _LEAST_SUNNY_HOURS
        ):
            hint = _likeliest(
                channels[name], running * area / 3600 / density, _TYPICAL_KG_H_M2 * area / 3600 / density
            )
            yield (
                channels[name].key,
                f"the flow is {running:.2g} kg/h for each m², where 5 to 100 is usual. {hint}",
            )
        elif "inlet_temperature" in readings and "outlet_temperature" in readings:
            heat[name] = flow * cp * (readings["outlet_temperature"] - readings["inlet_temperature"])
    if sun is None:
        return
    # A tilted plane can get three times what the ground gets.
    most = 1.1 if "poa_global" in readings else 3.0
    for name, watts in heat.items():
        both = sunny & (watts > 0)
        if both.sum() * hours < _LEAST_SUNNY_HOURS:
            continue
        # A counter moves in steps, so its resting readings count too.
        both = sunny & (watts >= 0) if name == "heat_counter" else both
        kept = np.minimum(watts[both], np.quantile(watts[both], 0.999, method="lower"))
        share = float(kept.sum() / sun[both].sum() / area)
        if share > most:
            yield (
                channels[name].key,
                f"the heat is {share:.3g} times the irradiation. {_likeliest(channels[name], share, 0.5)}",
            )
        elif 0 < share < _LEAST_EFFICIENCY and name in ("power", "heat_counter"):
            yield (
                channels[name].key,
                f"the heat is only {share:.2%} of the irradiation. {_likeliest(channels[name], share, 0.5)}",
            )
