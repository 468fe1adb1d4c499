"""One heat measurement for several arrays, and the array that they make together."""

import math
from collections.abc import Mapping
from datetime import date
from typing import Literal

from pydantic import Field, field_validator

from sunledger.catalog.array import METERS, Array
from sunledger.catalog.collector import Collector
from sunledger.catalog.fluid import Fluid
from sunledger.catalog.history import Changing, validated
from sunledger.catalog.power_check_options import PowerCheckOptions
from sunledger.catalog.schema import mistakes
from sunledger.catalog.sensor import Sensor, Sensors, check_sensors
from sunledger.catalog.suggest import nearest
from sunledger.catalog.variables.sensors import ARRAY_SENSORS

IN_A_PLANE = ("poa_global", "poa_global_2", "poa_beam", "poa_diffuse", "shaded", "tracker_angle")
PIPES = ("inlet_temperature", "outlet_temperature")


class Meter(Changing):
    """A `[meters.<id>]`: one heat measurement for several arrays."""

    arrays: tuple[str, ...] = Field(min_length=1)
    """The ids of the arrays that it measures. An array belongs to one meter at most."""
    run_separately: bool | None = None
    """Whether each array has a pump or valve of its own, and rests while it gains no heat, as east and west roofs
    often do. Without it, they run together unless their own pump signals or meters show otherwise."""
    fluid: Fluid | None = None
    """As for an array. It can be left to the arrays if they all have the same."""
    flow_meter_at: Literal["inlet", "outlet"] = "inlet"
    """The pipe in which the flow is measured."""
    pipe_loss: float = Field(0, ge=0)
    """W/K of the common pipes. The arrays' own pipes are added."""
    pipe_volume: float = Field(0, ge=0)
    """Litres in the common pipes. The arrays' own pipes are added."""
    operating_temperature: float | None = Field(None, gt=0, le=600)
    """As for an array. It can be left to the arrays if they all give one."""
    store_limit: float | None = Field(None, gt=0, le=600)
    """As for an array."""
    commissioned: date | None = None
    """As for an array."""
    weighted_fits: bool = False
    """As for an array."""
    power_check: PowerCheckOptions = Field(default_factory=PowerCheckOptions)
    """As for an array."""
    sensors: Sensors
    """As for an array. An array without thermometers takes these. Sensors of light may stand here only if all the
    arrays lie in one plane."""

    @field_validator("sensors")
    @classmethod
    def _sensors(cls, sensors: dict[str, Sensor]) -> dict[str, Sensor]:
        check_sensors(sensors, ARRAY_SENSORS)
        if sensors.keys().isdisjoint(METERS):
            raise ValueError(f"measures no heat. Add one of {', '.join(METERS)}.")
        return sensors

    def lending_to(self, array: Array) -> Array:
        """One of its arrays, with the meter's sensors of light, and for its own flow the thermometers it lacks."""
        own_flow = array.sensors.keys() & {"volume_flow", "mass_flow"}
        lent = {k: v for k, v in self.sensors.items() if k in IN_A_PLANE or (own_flow and k in PIPES)}
        return array.model_copy(update={"sensors": lent | array.sensors})


class Group(Array):
    """A meter's arrays as one. Its plane and collector are nominal: light and certificate come from `parts`."""

    parts: dict[str, Array]
    run_separately: bool | None = None

    @property
    def members(self) -> Mapping[str, Array]:
        return self.parts


def runs_separately(array: Array) -> bool:
    return isinstance(array, Group) and bool(array.run_separately)


def together_in_doubt(array: Array) -> str:
    """A sentence on a meter whose arrays may run separately, with nothing to tell whether they do."""
    if not isinstance(array, Group) or array.run_separately is not None:
        return ""
    parts = array.parts.values()
    if len({(part.tilt, part.azimuth, part.tracker) for part in parts}) == 1:
        return ""
    if all(part.has_meter or "pump" in part.sensors for part in parts):
        return ""
    return (
        "The meter's arrays face different ways, and are taken to run together. If each has a pump or valve of its "
        "own, too little is expected: give the meter run_separately = true, and else false."
    )


def rests_on(whole: Array, sensor: str | None) -> bool:
    """Whether a fault of this sensor of one of its arrays misleads a meter. It has its own heat, and may have pipes."""
    if sensor in PIPES:
        return not whole.sensors.keys() >= set(PIPES)
    return sensor not in METERS


def group(key: str, meter: Meter, arrays: Mapping[str, Array]) -> Group:
    """What the meter `key` measures. Raises the mistakes of a validator."""
    parts = {name: arrays[name] for name in meter.arrays}
    largest = max(parts.values(), key=lambda part: part.gross_area)
    fluids = [part.fluid for part in parts.values() if part.fluid]
    keys = {name: value for name, value in meter if name not in ("arrays", "changes")} | {
        "parts": parts,
        "gross_area": math.fsum(part.gross_area for part in parts.values()),
        "tilt": largest.tilt or 0,
        "azimuth": largest.azimuth or 0,
        "collector": _nominal_collector(parts, largest),
        "fluid": meter.fluid or (fluids[0] if fluids and all(f == fluids[0] for f in fluids) else None),
        "operating_temperature": meter.operating_temperature or _mean_temperature(parts),
        "pipe_loss": meter.pipe_loss + sum(part.pipe_loss for part in parts.values()),
        "pipe_volume": meter.pipe_volume + sum(part.pipe_volume for part in parts.values()),
        "sensors": {name: sensor for name, sensor in meter.sensors.items() if name not in IN_A_PLANE},
    }
    return validated(Group, keys, f"meters.{key}")


def _mean_temperature(parts: Mapping[str, Array]) -> float | None:
    stated = [(part.operating_temperature or 0) * part.gross_area for part in parts.values()]
    return sum(stated) / sum(part.gross_area for part in parts.values()) if all(stated) else None


def _nominal_collector(parts: Mapping[str, Array], largest: Array) -> Collector | None:
    collectors = [part.collector for part in parts.values() if part.collector]
    if largest.collector is None or len(collectors) < len(parts):
        return None
    name = " and ".join(dict.fromkeys(collector.name for collector in collectors))
    kind = "unglazed" if any(c.kind == "unglazed" for c in collectors) else largest.collector.kind
    return largest.collector.model_copy(update={"name": name, "kind": kind, "construction": None})


def check_members(meters: Mapping[str, Meter], arrays: Mapping[str, Array]) -> None:
    """Of the tables as they are on one day."""
    wrong: dict[str, str] = {}
    owners: dict[str, str] = {}
    for key, meter in meters.items():
        place = f"meters.{key}"
        if key in arrays:
            wrong[place] = f"an array is called {key!r} too. Give the meter an id of its own."
        for name in meter.arrays:
            if name not in arrays:
                wrong[f"{place}.arrays"] = f"no array {name!r}. {nearest(name, arrays)}"
            elif name in owners:
                wrong[f"{place}.arrays"] = (
                    f"{name!r} is already listed by meters.{owners[name]}, so its heat would count twice. "
                    "List it once."
                )
            owners[name] = key
        members = [arrays[name] for name in meter.arrays if name in arrays]
        if len({(each.tilt, each.azimuth, each.tracker) for each in members}) > 1:
            wrong |= {
                f"{place}.sensors.{name}": "the meter's arrays lie in different planes. Move this sensor "
                "to the array in whose plane it is."
                for name in meter.sensors
                if name in IN_A_PLANE
            }
    if wrong:
        raise mistakes(wrong)
