"""An array's sensor errors, and what they do to heat and to measured over expected heat.

All are at 95 %. The errors of different sensors are independent, and add in quadrature.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from sunledger.analytics.fits.collector import USUAL_COLLECTOR
from sunledger.analytics.numerics.arrays import Floats, first_known, ratio
from sunledger.analytics.sky.position import noon_zenith
from sunledger.catalog import accuracy
from sunledger.catalog.meter import IN_A_PLANE
from sunledger.catalog.plant import Array, Plant, Sensor
from sunledger.catalog.variables.names import plain_name
from sunledger.monitoring.block import Columns
from sunledger.monitoring.needs import certificate, dni_alone, measures_plane
from sunledger.results.daily import DailyTable

TYPICAL_METER, TYPICAL_RADIOMETER, TYPICAL_AIR_K = "2", "B", 0.5
TYPICAL_RISE_K = 10.0  # for a heat meter whose temperatures are not logged
TRANSPOSITION_PCT = 5.0  # of irradiation in the plane that is modelled from the horizontal
# Its error is that of a sun at the first zenith angle, and grows with the tangent up to the second.
HIGH_NOON, LOWEST_NOON = 45.0, 80.0
ZERO_OFFSET_W_M2 = 10.0  # keeps a share of next to no light from passing for no error
LEAST_RISE_K, MOST_FLOW_PCT = 3.0, 5.0  # EN 1434
# A limit is the edge of a rectangular distribution, and k = 2.
_LIMIT_TO_95 = 2 / math.sqrt(3)
# Where a thermometer's class is read.
_FLUID_C, _AIR_C = 70.0, 20.0


def capacity_rate(data: Columns) -> Floats:
    """ṁ cp in W/(m² K), which is the heat that 1 K between the thermometers stands for."""
    rise = np.maximum(np.abs(data["outlet_temperature"] - data["inlet_temperature"]), 1.0)
    implied = np.abs(data["heat"]) / first_known(rise, TYPICAL_RISE_K)
    return np.where(data["pump_on"] > 0, first_known(np.abs(data["capacity_rate"]), implied), 0.0)


def _kelvin(sensor: Sensor | None, celsius: float) -> float | None:
    if sensor is None or sensor.accuracy_class is None:
        return sensor.accuracy if sensor else None
    fixed, per_degree = accuracy.THERMOMETER_CLASSES[str(sensor.accuracy_class)]
    return _LIMIT_TO_95 * (fixed + per_degree * celsius)


@dataclass(frozen=True)
class SensorErrors:
    plant: Plant
    array: Array

    def _sensor(self, name: str | None) -> Sensor | None:
        """A meter's light is that of its arrays."""
        light = (part.sensors for part in self.array.members.values() if name in IN_A_PLANE)
        tables = (self.array.sensors, self.plant.weather, *light)
        return next((sensors[name] for sensors in tables if name in sensors), None)

    @property
    def _meter(self) -> str | None:
        """The sensor that heat is first taken from."""
        return next(filter(self._sensor, accuracy.HEAT_METERS + accuracy.FLOW_METERS), None)

    @property
    def _radiometer(self) -> str | None:
        """The sensor that most of the irradiation in the plane rests on."""
        names = ("poa_global", "poa_beam") if measures_plane(self.array) else ("ghi", "dni")
        return next(filter(self._sensor, names), None)

    @property
    def _pipes_k(self) -> float | None:
        """Of outlet less inlet temperature. None for a matched pair, which a heat meter has of its own."""
        given = [k for name in accuracy.THERMOMETERS[:2] if (k := _kelvin(self._sensor(name), _FLUID_C))]
        if not given or self._meter in accuracy.HEAT_METERS:
            return None
        return math.hypot(given[0], given[-1])

    def heat(self, heat: ArrayLike, rate: ArrayLike, turndown: ArrayLike = 1.0) -> Floats:
        """In the unit of `heat`. `rate` is ṁ cp in that unit per K, and `turndown` top over actual flow."""
        heat, rate, meter = np.abs(heat), np.asarray(rate, float), self._sensor(self._meter)
        if meter and meter.accuracy:
            flow = meter.accuracy * heat
            if self._meter in accuracy.HEAT_METERS:
                return flow / 100
        else:
            fixed, rising = accuracy.METER_CLASSES[str((meter and meter.accuracy_class) or TYPICAL_METER)]
            flow = _LIMIT_TO_95 * np.minimum(fixed + rising * np.asarray(turndown), MOST_FLOW_PCT) * heat
        matched = _LIMIT_TO_95 * (0.5 * heat + 3 * LEAST_RISE_K * rate)
        pair = 100 * self._pipes_k * rate if self._pipes_k else matched
        calculator = _LIMIT_TO_95 * (0.5 * heat + LEAST_RISE_K * rate)
        return np.sqrt(flow**2 + pair**2 + calculator**2) / 100

    def light_pct(self, modelled_share: float = 0.0, *, hourly: bool = False) -> float:
        """Of irradiation in the plane: over a day or more, or with `hourly` over an hour or less."""
        sensor = self._sensor(self._radiometer)
        by_hour, by_day = accuracy.RADIOMETER_CLASSES[
            str((sensor and sensor.accuracy_class) or TYPICAL_RADIOMETER)
        ]
        own = (sensor and sensor.accuracy) or (by_hour if hourly else by_day)
        return math.hypot(own, TRANSPOSITION_PCT * (modelled_share if measures_plane(self.array) else 1))

    @property
    def light_is_modelled(self) -> bool:
        return not (measures_plane(self.array) or dni_alone(self.plant, self.array))

    def in_low_sun(self, days: ArrayLike) -> Floats:
        """What a low sun adds to the error of modelled light, as a share of it, on days that count from 1970.

        An error of angle, as of a pyranometer's levelling or its cosine response, acts as the tangent of the zenith
        angle. It comes and goes with the seasons, so it does not cancel against the field's own past.
        """
        return self._low_sun(days) if self.light_is_modelled else np.zeros(np.shape(days))

    def _low_sun(self, days: ArrayLike) -> Floats:
        zenith = noon_zenith(days, self.plant.latitude).clip(HIGH_NOON, LOWEST_NOON)
        return self.light_pct(1.0) / 100 * (np.tan(np.radians(zenith)) - 1).clip(0)

    def against_own_past(self, daily: DailyTable) -> Floats:
        """The error of each day's light that other days do not share: that of a low sun, or all that of a stand-in."""
        days = daily.dates.astype(float)
        if not measures_plane(self.array):
            return self.in_low_sun(days)
        stand_in = np.nan_to_num(ratio(daily["modelled_irradiation_kwh_m2"], daily["irradiation_kwh_m2"]))
        return stand_in * (self.light_pct(1.0) / 100 + self._low_sun(days))

    def mean_in_low_sun(self, days: ArrayLike, light: Floats) -> float:
        """Over several days, each with its `light`."""
        light = np.nan_to_num(light)
        return float(self.in_low_sun(days) @ light / light.sum()) if light.sum() > 0 else 0.0

    @property
    def difference_k(self) -> float:
        """Of mean fluid less air temperature."""
        air = _kelvin(self._sensor("ambient_temperature"), _AIR_C) or TYPICAL_AIR_K
        return math.hypot(air, (self._pipes_k or 0) / 2)

    def ratio_pct(
        self, heat_pct: float, light_pct: float, *, absorbed: float, expected: float, duration: float = 1.0
    ) -> float | None:
        """Of measured over expected heat. Both powers are in W/m², or in Wh/m² over `duration` hours.

        The light's error acts on all that is absorbed, which is more than is left after the heat loss.
        """
        p = certificate(self.array)
        loss = 100 * (p.a1 if p else 0) * self.difference_k * duration
        of_expected = math.hypot(light_pct * absorbed, loss) / expected if expected > 0 else math.nan
        return math.hypot(heat_pct, of_expected) if math.isfinite(of_expected) else None

    def of_intervals(self, data: Columns) -> Floats:
        """Of each interval's measured less modelled heat, in W/m²."""
        p = certificate(self.array) or USUAL_COLLECTOR.parameters()
        light = np.hypot(self.light_pct(hourly=True) / 100 * data.known("poa_global", 0), ZERO_OFFSET_W_M2)
        heat = self.heat(data.known("heat", 0), first_known(capacity_rate(data), 0.0))
        return np.sqrt(heat**2 + (p.eta0_hem * light) ** 2 + (p.a1 * self.difference_k) ** 2)

    def basis(self) -> tuple[str, ...]:
        """What was taken for each sensor that counts."""
        pair = "a matched pair by EN 1434"
        typical = {self._meter: f"class {TYPICAL_METER}", self._radiometer: f"class {TYPICAL_RADIOMETER}"}
        if self._meter in accuracy.FLOW_METERS:
            typical |= dict.fromkeys(accuracy.THERMOMETERS[:2], "as the other" if self._pipes_k else pair)
        lines = []
        for name, assumed in (typical | {"ambient_temperature": f"± {TYPICAL_AIR_K} K"}).items():
            if name and (sensor := self._sensor(name)):
                unit = "K" if name in accuracy.THERMOMETERS else "%"
                given = f"± {sensor.accuracy:g} {unit}" if sensor.accuracy else ""
                given = f"class {sensor.accuracy_class}" if sensor.accuracy_class else given
                lines.append(f"{plain_name(name)}: {given or f'{assumed} (assumed)'}")
        return tuple(lines)
