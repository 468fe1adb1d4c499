"""Heat and pump state of one array, sample by sample, before anything is averaged."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypedDict

import numpy as np
from numpy.typing import NDArray

from sunledger.analytics.counter import counter_power
from sunledger.analytics.numerics.arrays import Floats, Mask, first_known
from sunledger.analytics.numerics.grid import INTERVAL_SECONDS
from sunledger.analytics.numerics.runs import nearby
from sunledger.analytics.pulses import between_polls, between_pulses, pulse_of
from sunledger.catalog.plant import Array
from sunledger.catalog.units import conversion
from sunledger.catalog.variables.derived import HEAT_SOURCES
from sunledger.catalog.variables.sensors import SENSORS

# A tenth of the slowest low-flow designs (5 l/h per m²), and well above a resting meter's creep.
RUNNING_LITRES_PER_HOUR_M2 = 0.5
# Without a flow meter or a pump signal, this much heat either way means that fluid moves.
RUNNING_HEAT_W_M2 = 5.0
# A meter that counts in pulses is given as long for the next as that takes at so many times these.
SLOWEST_RATE = 4
# With fewer pulses in an interval of operation, a flow meter gives no exact heat for some hours of a day.
LEAST_PULSES = 2.5
FLOWS = ("mass_flow", "volume_flow")
PUMP_SENSORS = (*FLOWS, "pump")


@dataclass(frozen=True)
class Heat:
    """Per m² of gross area; None where the array's sensors cannot give it. `source` indexes HEAT_SOURCES.

    `meters` are the readings of flow and power, with large pulses spread over the wait for them. `coarse_flow`
    says that those of the flow are few.
    """

    heat: Floats | None
    source: NDArray[np.uint8] | None
    flow_heat: Floats | None
    capacity_rate: Floats | None
    pump_on: Floats | None
    meters: dict[str, Floats]
    coarse_flow: bool = False


def array_heat(sensors: Mapping[str, Floats], step: int, array: Array, uncounted: Mask | None = None) -> Heat:
    """Each sample takes the first it has of measured power, the heat counter, and ṁ cp (Tout − Tin).

    `sensors` holds the array's good readings in canonical units, `step` seconds apart. The counter gives
    no heat for the samples that are `uncounted`.
    """
    area = array.gross_area
    least = {name: SLOWEST_RATE * limit for name, limit in resting_limits(area).items()}
    meters, coarse = {}, False
    for name in (name for name in FLOWS if name in sensors):
        meters[name], wait = between_pulses(sensors[name], step, least[name], sensors.get("pump"))
        if wait:
            usual = meters[name][meters[name] > 0].mean() * INTERVAL_SECONDS / step
            coarse |= bool(usual < LEAST_PULSES * pulse_of(sensors[name]))
    sensors = {**sensors, **meters}
    rate, running = _capacity_rate(sensors, array), _pump_from_flow_or_signal(sensors, area)
    routes, waits = {}, {}
    if "power" in sensors:
        meters["power"], waits["power"] = between_pulses(sensors["power"], step, least["power"], running)
        routes["power"] = meters["power"] / area
    if "heat_counter" in sensors:
        counted = from_counter(sensors["heat_counter"], step, array)
        counted, waits["heat_counter"] = between_polls(counted, step, least["power"], running)
        routes["heat_counter"] = counted / area
        if uncounted is not None:
            routes["heat_counter"][uncounted] = np.nan
    if rate is not None and "inlet_temperature" in sensors and "outlet_temperature" in sensors:
        routes["flow"] = rate * (sensors["outlet_temperature"] - sensors["inlet_temperature"])
    if not routes:
        return Heat(None, None, None, rate, running, meters)

    metered = len(routes) > 1
    if "flow" in routes and running is not None:
        # No flow carries no heat, whatever a thermometer out of range says.
        routes["pump_at_rest"] = np.where(running == 0, 0.0, np.nan)
    heat = np.full_like(next(iter(routes.values())), np.nan)
    source = np.zeros(len(heat), dtype=np.uint8)
    for name, values in routes.items():
        take = np.isnan(heat) & np.isfinite(values)
        heat[take] = values[take]
        source[take] = HEAT_SOURCES.index(name)
    by_heat = _above(np.abs(heat), RUNNING_HEAT_W_M2)
    for name, wait in ((name, wait) for name, wait in waits.items() if wait):
        waiting = nearby(by_heat > 0, wait, wait) > 0
        by_heat[waiting & (by_heat == 0) & (source == HEAT_SOURCES.index(name))] = np.nan
    running = by_heat if running is None else np.where(np.isnan(running), by_heat, running)
    return Heat(heat, source, routes.get("flow") if metered else None, rate, running, meters, coarse)


def _capacity_rate(sensors: Mapping[str, Floats], array: Array) -> Floats | None:
    """ṁ cp in W/(m² K): density at the flow meter, heat capacity at the mean temperature, or at the one known."""
    ends = [sensors[name] for name in ("inlet_temperature", "outlet_temperature") if name in sensors]
    if array.fluid is None or not ends:
        return None
    inlet, outlet = first_known(*ends), first_known(*ends[::-1])
    mass_flow = sensors.get("mass_flow")
    if "volume_flow" in sensors:
        at_meter = inlet if array.flow_meter_at == "inlet" else outlet
        by_volume = sensors["volume_flow"] * array.fluid.density_at(at_meter)
        mass_flow = by_volume if mass_flow is None else np.where(np.isnan(mass_flow), by_volume, mass_flow)
    if mass_flow is None:
        return None
    return mass_flow * array.fluid.heat_capacity_at((inlet + outlet) / 2) / array.gross_area


def from_counter(counter: Floats, step: int, array: Array) -> Floats:
    return counter_power(counter, step, **counter_settings(array))


class CounterSettings(TypedDict):
    max_power: float
    rollover: float | None
    unit_kwh: float


def counter_settings(array: Array) -> CounterSettings:
    sensor, plausible = array.sensors["heat_counter"], SENSORS["power"].plausible
    assert plausible is not None
    return CounterSettings(
        max_power=plausible[1] * array.gross_area,
        rollover=sensor.rollover,
        unit_kwh=conversion(sensor.full_unit, "kWh").scale,
    )


def running_limits(area: float) -> dict[str, float]:
    """The reading of each sensor above which the pump runs."""
    litres_per_second = RUNNING_LITRES_PER_HOUR_M2 * area / 3600
    return {"mass_flow": litres_per_second, "volume_flow": litres_per_second / 1000, "pump": 0.0}


def resting_limits(area: float) -> dict[str, float]:
    """As `running_limits`, and for the power the reading of either sign above which fluid moves."""
    return running_limits(area) | {"power": RUNNING_HEAT_W_M2 * area}


def _pump_from_flow_or_signal(sensors: Mapping[str, Floats], area: float) -> Floats | None:
    """Flow decides where it is known, since a pump can be switched on and move nothing."""
    running = None
    for name, limit in running_limits(area).items():
        if name in sensors:
            state = _above(sensors[name], limit)
            running = state if running is None else np.where(np.isnan(running), state, running)
    return running


def _above(values: Floats, limit: float) -> Floats:
    return np.where(np.isnan(values), np.nan, values > limit)
