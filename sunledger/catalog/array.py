"""An array of a plant file: collectors of one type and orientation."""

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from datetime import date
from typing import Any, Literal, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from sunledger.catalog.collector import Collector
from sunledger.catalog.fluid import Fluid
from sunledger.catalog.history import Changing
from sunledger.catalog.library import find_collector
from sunledger.catalog.power_check_options import PowerCheckOptions
from sunledger.catalog.schema import Table, mistakes
from sunledger.catalog.sensor import Sensor, Sensors, check_sensors
from sunledger.catalog.units import conversion
from sunledger.catalog.variables.sensors import ARRAY_SENSORS, ROW_OUTLET, SUFFIXES

# Per m² of gross area.
MOST_PIPE_W_M2_K, MOST_PIPE_LITRES_M2 = 5.0, 20.0
LEAST_FLOW, MOST_FLOW = 3.0, 500.0  # l/h
_FOR_ESTIMATE = {"pump", "inlet_temperature", "outlet_temperature"}
# In the order in which they give the heat.
METERS = ("power", "heat_counter", "mass_flow", "volume_flow")


class Tracker(Table):
    """A single-axis tracker, in pvlib's conventions."""

    axis_tilt: float = Field(0, ge=0, le=90)
    """Degrees from the horizontal."""
    axis_azimuth: float = Field(180, ge=0, le=360)
    """Degrees clockwise from north. 180 is an axis from north to south."""
    max_angle: float = Field(90, gt=0, le=90)
    """How far the tracker turns to each side, in degrees."""
    backtrack: bool = False
    """Whether it turns back to avoid shade between rows."""


class Array(Changing):
    """Collectors of one type and orientation."""

    gross_area: float = Field(gt=0)
    """The outer area of all its collectors, in m². Every figure per m² refers to it."""
    aperture_area: float | None = Field(None, gt=0)
    """In m². A certificate that is per aperture area needs it, or else the collector's own two areas."""
    part_of: str | Literal[False] | None = None
    """The id of an array whose area and heat include this one's, as a field's do a loop's. The plant's total and the
    audit then leave this one out. `false` says that it is no part of another, although it looks so."""
    tilt: float | None = Field(None, ge=0, le=90)
    """Degrees from the horizontal. Required without a `tracker`."""
    azimuth: float | None = Field(None, ge=0, le=360)
    """Degrees clockwise from north: 180 is south. Required without a `tracker`."""
    tracker: Tracker | None = None
    """Takes the place of `tilt` and `azimuth`."""
    rows: int = Field(1, ge=1)
    """The number of rows. Shade between them also needs `row_spacing` and the collector's `slope_length`."""
    row_spacing: float | None = Field(None, gt=0)
    """Metres from one row to the next."""
    flow_meter_at: Literal["inlet", "outlet"] = "inlet"
    """The pipe in which the flow is measured."""
    nominal_flow: float | None = Field(None, gt=0)
    """Litres an hour at the pump's full speed. It gives an estimate of the heat if no flow is measured."""
    pipe_loss: float = Field(0, ge=0)
    """W/K of the pipes between the collectors and the thermometers. It counts in the potential heat."""
    pipe_volume: float = Field(0, ge=0)
    """Litres in those pipes. They count in the potential heat at 5 kJ/K each, which allows for the steel."""
    operating_temperature: float | None = Field(None, gt=0, le=600)
    """The usual mean of inlet and outlet while the pump runs, in °C. It serves to judge meter readings where
    those temperatures are not logged."""
    store_limit: float | None = Field(None, gt=0, le=600)
    """The highest `store_temperature`, in °C. From 3 K below it, heat counts as shed on purpose."""
    commissioned: date | None = None
    """When this array went into service, if that differs from the plant's date. A meter that lists it earlier is not
    judged until then, so add the array to the meter in a dated change."""
    fluid: Fluid | None = None
    """A name such as "water", or a table. Heat from a flow needs it."""
    collector: Collector | None = None
    """The certificate: a table, the id of a file `collectors/<id>.toml` in the workspace, or a built-in id."""
    weighted_fits: bool = False
    """Whether the fits weight each point by the sensors' errors."""
    power_check: PowerCheckOptions = Field(default_factory=PowerCheckOptions)
    """The safety factor and the method of the power check."""
    sensors: Sensors = Field(default_factory=dict)
    """The sensors of the array."""
    row_outlets: Sensors = Field(default_factory=dict)
    """A thermometer at the outlet of each row. Use the same names for the rows of all arrays."""

    @field_validator("part_of", mode="before")
    @classmethod
    def _an_id(cls, value: Any) -> Any:
        if not (value is None or value is False or (value and isinstance(value, str))):
            raise ValueError("give the id of an array in quotes, or false.")
        return value

    @field_validator("collector", mode="before")
    @classmethod
    def _by_id(cls, value: Any, info: ValidationInfo) -> Any:
        return find_collector(value, info.context) if isinstance(value, str) else value

    @field_validator("collector")
    @classmethod
    def _along_the_axis(cls, collector: Collector | None, info: ValidationInfo) -> Collector | None:
        return collector.on_tracker() if collector and info.data.get("tracker") else collector

    @field_validator("sensors")
    @classmethod
    def _sensors(cls, sensors: dict[str, Sensor]) -> dict[str, Sensor]:
        return check_sensors(sensors, ARRAY_SENSORS)

    @classmethod
    def _after(cls, before: dict[str, Any], change: dict[str, Any]) -> dict[str, Any]:
        """A tracker and a fixed plane replace each other, and the aperture keeps its share of the area."""
        replaced = ("tilt", "azimuth") if "tracker" in change else ("tracker",) if "tilt" in change else ()
        kept = {key: value for key, value in before.items() if key not in replaced}
        if kept.get("aperture_area") and "gross_area" in change:
            with suppress(TypeError, ValueError):
                growth = float(change["gross_area"]) / float(before["gross_area"])
                kept["aperture_area"] = float(kept["aperture_area"]) * growth
        return kept | change

    @field_validator("row_outlets")
    @classmethod
    def _rows(cls, outlets: dict[str, Sensor]) -> dict[str, Sensor]:
        """A row's name becomes that of a folder in the store."""
        folded = [name.casefold() for name in outlets]
        for name in outlets:
            usable = re.fullmatch(r"[\w -]{0,39}\w", name) and name.rpartition("_")[2] not in SUFFIXES
            if not usable or folded.count(name.casefold()) > 1:
                raise ValueError(
                    f"{name!r} cannot name a row. Use up to 40 letters, digits, spaces, - and _, such as row1, "
                    f"that differ in more than case and do not end in {', '.join(SUFFIXES)}."
                )
        return check_sensors(outlets, dict.fromkeys(outlets, ARRAY_SENSORS["outlet_temperature"]))

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        wrong = {}
        for key in ("tilt", "azimuth"):
            if self.tracker and getattr(self, key) is not None:
                wrong[key] = "a tracked array has no fixed orientation. Remove this key or `tracker`."
            if not self.tracker and getattr(self, key) is None:
                wrong[key] = "missing. Give tilt and azimuth (180 is south), or a tracker."
        if self.aperture_area and self.aperture_area > self.gross_area:
            wrong["aperture_area"] = "is larger than gross_area. Are the two swapped?"
        flow = self.sensors.keys() & {"volume_flow", "mass_flow"}
        if flow and not self.fluid and not self.sensors.keys() & {"power", "heat_counter"}:
            wrong["fluid"] = 'missing: heat from flow needs it. Add, say, fluid = "water".'
        if self.rows > 1 and (self.ground_cover or 0) * math.cos(math.radians(self.tilt or 0)) > 1:
            wrong["row_spacing"] = "is so small that the rows overlap. Give metres from one row to the next."
        if self.store_limit is not None and "store_temperature" not in self.sensors:
            wrong["store_limit"] = "needs the sensor store_temperature. Add it to the array's sensors."
        if self.store_limit is None and "store_temperature" in self.sensors:
            wrong["store_limit"] = "missing. Give the °C of store_temperature at which the store is full."
        if self.row_outlets and not self.sensors.keys() >= {"inlet_temperature", "outlet_temperature"}:
            wrong["row_outlets"] = "needs the array's sensors inlet_temperature and outlet_temperature."
        if any("row_outlets" in change.values for change in self.changes):
            wrong["changes"] = "cannot hold row_outlets. Give each row dated entries there, as a sensor has."
        if self.nominal_flow and flow:
            wrong["nominal_flow"] = "the array measures its flow. Remove this key."
        elif self.nominal_flow and not (self.fluid and self.sensors.keys() >= _FOR_ESTIMATE):
            wrong["nominal_flow"] = f"needs the key fluid and the sensors {', '.join(sorted(_FOR_ESTIMATE))}."
        elif self.nominal_flow and not LEAST_FLOW <= self.nominal_flow / self.gross_area <= MOST_FLOW:
            wrong["nominal_flow"] = "does not suit gross_area. Give litres an hour at the pump's full speed."
        if self.pipe_loss > MOST_PIPE_W_M2_K * self.gross_area:
            wrong["pipe_loss"] = "is more than the collectors lose. Give W/K for all of the array's pipes."
        if self.pipe_volume > MOST_PIPE_LITRES_M2 * self.gross_area:
            wrong["pipe_volume"] = "is as large as a store. Give the litres in the array's pipes alone."
        if self.tracker and self.tracker.backtrack and not self.ground_cover:
            wrong["tracker.backtrack"] = "needs row_spacing and the collector's slope_length."
        if wrong:
            raise mistakes(wrong)
        return self

    @property
    def energy_sensors(self) -> tuple[str, ...]:
        """The sensors that give heat as an energy: `power` in a unit such as kWh, and a counter."""
        power = self.sensors.get("power")
        summed = ("power",) if power and conversion(power.full_unit, "W").per_interval else ()
        return (*summed, "heat_counter") if "heat_counter" in self.sensors else summed

    @property
    def row_sensors(self) -> dict[str, Sensor]:
        """The rows' outlets, by the names of their variables."""
        return {ROW_OUTLET + name: sensor for name, sensor in self.row_outlets.items()}

    @property
    def ground_cover(self) -> float | None:
        """Slope length over row spacing, where both are known."""
        length = self.collector.slope_length if self.collector else None
        return length / self.row_spacing if length and self.row_spacing else None

    @property
    def members(self) -> "Mapping[str, Array]":
        """The arrays that it consists of, if it stands for those of a meter."""
        return {}

    @property
    def table(self) -> str:
        """Where it stands in the plant file."""
        return "meters" if self.members else "arrays"

    @property
    def has_meter(self) -> bool:
        return not self.sensors.keys().isdisjoint(METERS)

    @property
    def has_pyranometer(self) -> bool:
        """Whether global irradiance is measured in its plane, or in that of each member."""
        return all("poa_global" in each.sensors for each in self.members.values() or [self])
