"""An array's intervals as the models' inputs, at 10 minutes and at the logger's step."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sunledger.analytics.fits import Angles
from sunledger.analytics.models import Conditions
from sunledger.analytics.numerics.arrays import Floats, first_known, ratio
from sunledger.analytics.numerics.grid import INTERVAL_SECONDS, MIN_SHARE
from sunledger.catalog.plant import Array
from sunledger.catalog.variables.derived import HEAT_SOURCES
from sunledger.monitoring.block import ArrayBlock, Columns
from sunledger.monitoring.needs import measures_plane

FULL = 0.999  # a pump share above this is the whole interval


def angles(data: Columns) -> Angles:
    return Angles(data["aoi"], data["aoi_transversal"], data["aoi_longitudinal"])


def wind_speed(data: Columns) -> Floats:
    """The standard's 3 m/s in place of a missing reading would be a change of the field at most sites."""
    return first_known(data["wind_speed"], data["usual_wind"])


def conditions(data: Columns, modifier: ArrayLike = 1.0) -> Conditions:
    return Conditions(
        beam=data["array_beam"],
        diffuse=data["array_diffuse"],
        ambient=data["ambient_temperature"],
        mean_temperature=data["mean_temperature"],
        modifier=modifier,
        slope=data["mean_temperature_slope"],
        wind=wind_speed(data),
        longwave=data["net_longwave"],
    )


def settled(data: Columns) -> NDArray[np.bool_]:
    """The pump ran all through the interval and the one before, so the thermometers saw the collector."""
    full = data["pump_on"] > FULL
    return full & np.r_[False, full[:-1]]


def by_heat_meter(data: Columns) -> NDArray[np.bool_]:
    """The heat is a meter's, and not from flow and temperatures."""
    return np.isin(data["heat_source"], [HEAT_SOURCES.index("power"), HEAT_SOURCES.index("heat_counter")])


def meter_misses_loss(data: Columns) -> NDArray[np.bool_]:
    """The fluid came back colder, but the heat meter, like many, does not count backwards."""
    cooled = (data["pump_on"] > 0) & (data["outlet_temperature"] < data["inlet_temperature"])
    return by_heat_meter(data) & cooled & (data["heat"] >= 0)


def comparable(data: Columns, array: Array) -> NDArray[np.bool_]:
    """The intervals that models learn from and are scored on."""
    return sound(data, array) & (data["unshaded"] > 0)


def sound(data: Columns, array: Array) -> NDArray[np.bool_]:
    """The intervals, shaded or not, whose heat a model can be held against."""
    rows = settled(data) & data.unhindered & np.isfinite(data["heat"]) & ~meter_misses_loss(data)
    return rows & (data["poa_modelled"] == 0) if measures_plane(array) else rows


class Fine:
    """Brings 10-minute values to the logger's step, and results back."""

    def __init__(self, each: ArrayBlock) -> None:
        data, fine = each.data, each.fine
        self.per = fine.size // data.size
        self.step = INTERVAL_SECONDS / self.per
        self.ambient = first_known(fine["ambient_temperature"], self.spread(data["ambient_temperature"]))
        self.inlet = fine["inlet_temperature"]
        # A resting meter's creep is no flow, and at rest no thermometer is needed.
        self.capacity_rate = np.where(fine["pump_on"] == 0, 0.0, fine["capacity_rate"])
        self._flicker = first_known(ratio(fine["poa_global"], self.spread(data["poa_global"])), 1.0)

    def spread(self, values: ArrayLike) -> Floats:
        array = np.asarray(values, float)
        return array if self.per == 1 or array.ndim == 0 else np.repeat(array, self.per)

    def light(self, values: ArrayLike) -> Floats:
        """An irradiance, shaped within each interval as the plane pyranometer saw it."""
        return self.spread(values) * self._flicker

    def conditions(self, c: Conditions) -> Conditions:
        return Conditions(
            beam=self.light(c.beam),
            diffuse=self.light(c.diffuse),
            ambient=self.ambient,
            modifier=self.spread(c.modifier),
            wind=self.spread(c.wind),
            longwave=self.spread(c.longwave),
        )

    def mean(self, values: Floats) -> Floats:
        if self.per == 1:
            return values
        groups, ones = values.reshape(-1, self.per), np.ones(self.per)
        known = np.isfinite(groups)
        count = known @ ones
        return ratio(np.where(known, groups, 0) @ ones, count * (count >= MIN_SHARE * self.per))
