"""A sensor of a plant file: which column holds it, in which unit, and from when."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, date, tzinfo
from typing import Annotated, Any

from pydantic import BeforeValidator, ConfigDict, Field, SerializeAsAny

from sunledger.catalog.accuracy import accuracy_mistakes
from sunledger.catalog.history import FROM, start_of, undated, validated
from sunledger.catalog.schema import Table, mistakes, refuse_unknown
from sunledger.catalog.units import Conversion, conversion, scaled_unit
from sunledger.catalog.variables.sensors import ROW_OUTLET
from sunledger.catalog.variables.variable import Variable
from sunledger.catalog.zones import local_midnight


class Sensor(Table):
    """A column of a source. For dated entries, give a list of these, each with a local date `from`."""

    # `Sensors` dumps each by its own class, whose serialiser older pydantic does not build on demand.
    model_config = ConfigDict(defer_build=False)

    column: str = Field(min_length=1)
    """The column's name. Case, spaces, underscores and a unit in brackets do not matter. "T#2" is the second
    column called T, and "column 3" the third of a file without a header. Nested names are joined by a point."""
    unit: str
    """Any fitting unit that pint knows, or "1" for a plain number. Power and irradiance may be an energy for each
    row, such as "kWh" or "Wh/m2"."""
    source: str | None = None
    """The id of its source. Required if the plant has several loggers."""
    plausible: tuple[float, float] | None = None
    """The lowest and highest reading to accept, as the column has them. It replaces the default range."""
    missing: tuple[float, ...] = ()
    """More numbers that mean "no reading", as the column has them."""
    cut_off: float | None = None
    """For a flow or a power: the reading, as the column has it, up to which it counts as 0."""
    rollover: float | None = Field(None, gt=0)
    """The reading at which a heat counter starts again from 0, as the column has it."""
    accuracy_class: int | str | None = None
    """1 to 3 for a meter (EN 1434), "AA" to "C" for a thermometer (IEC 60751), or "A" to "C" for a pyranometer
    (ISO 9060). Give none for the thermometers of a matched pair."""
    accuracy: float | None = Field(None, gt=0, le=50)
    """In place of a class: the error in K for a thermometer, and in % for other sensors."""
    scale: float = 1
    """For raw numbers: number × `scale` + `offset` is in `unit`."""
    offset: float = 0
    """See `scale`."""
    tags: dict[str, str | int] = Field(default_factory=dict)
    """Reads only the rows with these labels, such as { circuit = "solar" }."""

    @property
    def full_unit(self) -> str:
        """The unit of the column's own numbers, such as "0.1 degC"."""
        return scaled_unit(self.unit, self.scale, self.offset)

    def entries(self) -> "tuple[tuple[date | None, Sensor], ...]":
        """What it was from each local date on. None stands for the beginning."""
        return ((None, self),)


class DatedSensor(Sensor):
    """A sensor whose entries each hold until the next one's date. Its own keys are those of the last."""

    dated: tuple[tuple[date | None, Sensor], ...]

    def entries(self) -> tuple[tuple[date | None, Sensor], ...]:
        return self.dated


def _dated(value: Any) -> Any:
    if isinstance(value, dict) and FROM in value:
        value = [value]
    if not isinstance(value, list) or not value:
        return value
    dated: list[tuple[date | None, Sensor]] = []
    for at, entry in enumerate(value):
        from_the_start = at == 0 and isinstance(entry, dict) and FROM not in entry
        since = None if from_the_start else start_of(entry, str(at), dated[-1][0] if dated else None)
        dated.append((since, validated(Sensor, undated(entry), str(at))))
    since, last = dated[-1]
    return last if since is None else DatedSensor(**dict(last), dated=tuple(dated))


Sensors = dict[str, SerializeAsAny[Annotated[Sensor, BeforeValidator(_dated)]]]


def sensors_on(sensors: Mapping[str, Sensor], day: date) -> dict[str, Sensor]:
    """The entries that hold on a local date, without the sensors that came later."""
    return {
        name: entry
        for name, sensor in sensors.items()
        for since, entry in sensor.entries()
        if since is None or since <= day
    }


def check_sensors(sensors: dict[str, Sensor], valid: Mapping[str, Variable]) -> dict[str, Sensor]:
    refuse_unknown(sensors, valid)
    wrong: dict[str, str] = {}
    for name, sensor in sensors.items():
        own: dict[str, str] = {}
        for at, (_, entry) in enumerate(sensor.entries()):
            place = f"{name}.{at}" if isinstance(sensor, DatedSensor) else name
            own |= {place + key.removeprefix(name): why for key, why in _mistakes(name, entry, valid).items()}
        units = () if own else (conversion(e.unit, valid[name].units) for _, e in sensor.entries())
        if len({unit.per_interval for unit in units}) > 1:
            own[name] = "its entries mix a rate, such as kW, with energy per interval. Give one kind of unit."
        wrong |= own
    if wrong:
        raise mistakes(wrong)
    return sensors


def _mistakes(name: str, sensor: Sensor, valid: Mapping[str, Variable]) -> dict[str, str]:
    wrong = {}
    try:
        conversion(sensor.unit, valid[name].units)
    except ValueError as error:
        wrong[f"{name}.unit"] = str(error)
    wrong |= accuracy_mistakes(name, sensor.accuracy_class, sensor.accuracy)
    if sensor.cut_off is not None and name not in ("volume_flow", "mass_flow", "power"):
        wrong[f"{name}.cut_off"] = "is only for a flow or a power. Remove it, or give an offset."
    if not sensor.scale:
        wrong[f"{name}.scale"] = "is 0, which would leave nothing of the readings. Give a factor such as 0.1."
    if sensor.plausible and sensor.plausible[0] >= sensor.plausible[1]:
        wrong[f"{name}.plausible"] = "give [lowest, highest]."
    return wrong


@dataclass(frozen=True)
class Channel:
    """A sensor with all that the plant file implies for it. `plausible` is in canonical units.

    A sensor with dates has a channel in `dated` for each of its entries, which holds from the local date
    `since` to before `until`. `table` is where its array stands in the plant file.
    """

    name: str
    array: str | None
    source: str
    sensor: Sensor
    conversion: Conversion
    plausible: tuple[float, float]
    table: str = "arrays"
    dated: "tuple[Channel, ...]" = ()
    since: date | None = None
    until: date | None = None
    zone: tzinfo = UTC
    stamped_at_end: bool = False

    @property
    def key(self) -> str:
        """Its key in the plant file, which is unique in a plant. That of an entry ends in @ and its date."""
        place = "weather" if self.array is None else f"{self.table}.{self.array}.sensors"
        if self.name.startswith(ROW_OUTLET):
            place = f"arrays.{self.array}.row_outlets"
        return f"{place}.{self.name.removeprefix(ROW_OUTLET)}" + (f"@{self.since}" if self.since else "")

    @property
    def is_energy(self) -> bool:
        """Whether it is a sum over each row's interval, or a counter."""
        return self.conversion.per_interval or self.name == "heat_counter"

    @property
    def entries(self) -> "tuple[Channel, ...]":
        """What is read for it from its source's files."""
        return self.dated or (self,)

    def stamps(self, since: date | None, until: date | None) -> tuple[int, int]:
        """The first stamp of the one local date and of the other, in epoch milliseconds."""
        first, stop = (
            1000 * local_midnight(day, self.zone) + self.stamped_at_end if day else endless
            for day, endless in ((since, -(2**62)), (until, 2**62))
        )
        return first, stop
