"""The plant file: site, sources, arrays and which column holds which sensor."""

from dataclasses import replace
from datetime import date, tzinfo
from itertools import pairwise
from pathlib import Path
from typing import Self

from pydantic import Field, field_validator, model_validator

from sunledger.catalog.array import Array, Tracker
from sunledger.catalog.climate import Climate
from sunledger.catalog.economics import Economics
from sunledger.catalog.logbook import Logbook, SensorSwap
from sunledger.catalog.meter import Meter, check_members, group
from sunledger.catalog.nesting import check_parts
from sunledger.catalog.providers import PROVIDERS, Provider
from sunledger.catalog.ranges import plausible_range
from sunledger.catalog.schema import Table, Zone, mistakes, read_toml, validate
from sunledger.catalog.sensor import Channel, DatedSensor, Sensor, Sensors, check_sensors, sensors_on
from sunledger.catalog.sky_options import SkyOptions
from sunledger.catalog.source import Source
from sunledger.catalog.suggest import nearest
from sunledger.catalog.units import conversion
from sunledger.catalog.variables import satellite
from sunledger.catalog.variables.sensors import PER_AREA, SENSORS, WEATHER_SENSORS
from sunledger.catalog.zones import day_before, parse_zone

__all__ = ["Array", "Channel", "Meter", "Plant", "Sensor", "Tracker", "load_plant"]


class Plant(Table):
    """A plant file.

    `arrays` holds those of the file, and after them each meter as the one array that its arrays make.
    Where the file has dates, `on` gives the plant of a day.
    """

    name: str
    """The name shown in the reports. If it is left out, the file's name is used."""
    latitude: float = Field(ge=-90, le=90)
    """Degrees north."""
    longitude: float = Field(ge=-180, le=180)
    """Degrees east."""
    elevation: float = Field(0, ge=-500, le=6000)
    """Metres above sea level."""
    timezone: Zone
    """Where report days begin and end: a name such as "Europe/Vienna", or an offset such as "+01:00"."""
    commissioned: date | None = None
    """When the plant went into service. Earlier days are not judged. The loss since the certificate counts from it."""
    simulated: bool = False
    """Labels the plant as simulated in every report."""
    credit: str | None = None
    """A line that is printed wherever the plant's data is shown."""
    sources: dict[str, Source] = Field(min_length=1)
    """The sets of logger files or weather files."""
    weather: Sensors = Field(default_factory=dict)
    """The sensors of the site."""
    arrays: dict[str, Array] = Field(default_factory=dict)
    """The groups of collectors. A weather station has none."""
    meters: dict[str, Meter] = Field(default_factory=dict)
    """Heat measurements that several arrays share."""
    sky: SkyOptions = Field(default_factory=SkyOptions)
    """How the light in the collector plane is modelled."""
    climate: Climate | None = None
    """Monthly air temperatures, for the yield at a site without a thermometer."""
    economics: Economics = Field(default_factory=Economics)
    """What heat is worth. With it the reports also show money or CO₂."""
    logbook: Logbook = Field(default_factory=Logbook)
    """What the operator knows and the data cannot show."""

    @field_validator("weather")
    @classmethod
    def _sensors(cls, sensors: dict[str, Sensor]) -> dict[str, Sensor]:
        return check_sensors(sensors, WEATHER_SENSORS)

    @model_validator(mode="after")
    def _join_meters(self) -> Self:
        arrays = {key: array for key, array in self.arrays.items() if not array.members}
        for day in (date.min, *self.change_dates()):
            meters = {key: meter.on(day) for key, meter in self.meters.items()}
            then = {key: array.on(day) for key, array in arrays.items()}
            check_members(meters, then)
            check_parts(then, [name for meter in meters.values() for name in meter.arrays])
            for key, meter in meters.items():
                group(key, meter, then)
                arrays |= {name: meter.lending_to(arrays[name]) for name in meter.arrays}
        self.arrays.update(arrays | {key: group(key, meter, arrays) for key, meter in self.meters.items()})
        return self

    @model_validator(mode="after")
    def _sources_exist(self) -> Self:
        wrong = dict(self.logbook.unknown_arrays(self.arrays))
        channels = self.channels()
        wrong |= self.logbook.wrong_exclusions([(c.array, c.name) for c in channels], self.zone)
        for channel in (entry for each in channels for entry in each.entries):
            if channel.sensor.source is None and len(self.loggers) > 1:
                wrong[f"{channel.key}.source"] = f"missing. Name one of: {', '.join(self.loggers)}."
            elif channel.source in self.satellites:
                wrong[f"{channel.key}.source"] = (
                    "satellite weather is no sensor. Remove it, or add its logger."
                )
            elif channel.source not in self.sources:
                hint = nearest(channel.source, self.loggers)
                wrong[f"{channel.key}.source"] = f"no source {channel.source!r}. {hint}"
        if not channels:
            wrong["weather"] = "the plant has no sensor. Add one under [weather] or [arrays.<id>.sensors]."
        if wrong:
            raise mistakes(wrong)
        return self

    @property
    def zone(self) -> tzinfo:
        """Where report days begin and end."""
        return parse_zone(self.timezone)

    def meter_of(self, array: str) -> str | None:
        """The meter that measures this array with others."""
        return next((key for key, meter in self.meters.items() if array in meter.arrays), None)

    def whole_of(self, array: str) -> str | None:
        """The meter or the array whose heat includes this one's."""
        return self.meter_of(array) or self.arrays[array].part_of or None

    def parts_of(self, whole: str) -> list[str]:
        return [key for key in self.arrays if self.whole_of(key) == whole]

    def column_of(self, array: str | None, name: str, day: date) -> str | None:
        """The logger's column for a sensor of an array, or of the weather, on a local date."""
        tables = (sensors for key, sensors in self._sensor_tables() if array is None or key in (None, array))
        found = (sensors_on({name: table[name]}, day).get(name) for table in tables if name in table)
        return next((sensor.column for sensor in found if sensor), None)

    def _sensor_tables(self) -> list[tuple[str | None, dict[str, Sensor]]]:
        return [(None, self.weather), *((key, a.sensors | a.row_sensors) for key, a in self.arrays.items())]

    def _sensor_dates(self) -> list[tuple[str | None, str, date]]:
        return [
            (key, name, since)
            for key, sensors in self._sensor_tables()
            for name, sensor in sensors.items()
            for since, _ in sensor.entries()
            if since
        ]

    def change_dates(self, *, sensors: bool = False) -> list[date]:
        """The local dates on which an array or a meter changes, and with `sensors` any sensor too."""
        tables = [*self.arrays.values(), *self.meters.values()]
        days = {change.since for table in tables for change in table.changes}
        return sorted(days | {since for _, _, since in self._sensor_dates() if sensors})

    def steps(self, array: str) -> list[date]:
        """The dates on which an array, or what a meter measures, is changed so that its heat per m² may move."""
        table = self.meters.get(array) or self.arrays[array]
        days = {change.since for change in table.changes if change.moves_level}
        if meter := self.meters.get(array):
            days |= {
                change.since
                for name, member in self.arrays.items()
                for change in member.changes
                if change.moves_level and name in meter.on(change.since).arrays
            }
        return sorted(days)

    def collector_dates(self) -> dict[str, list[date]]:
        """For each array or meter whose collectors change: from when it has had each, the first from `date.min`."""

        def collectors(key: str, day: date) -> list[object]:
            names = self.meters[key].on(day).arrays if key in self.meters else (key,)
            return [self.arrays[name].on(day).collector for name in names]

        days = [date.min, *self.change_dates()]
        changed = {
            key: [day for before, day in pairwise(days) if collectors(key, before) != collectors(key, day)]
            for key in self.arrays
        }
        return {key: [date.min, *dates] for key, dates in changed.items() if dates}

    @property
    def is_constant(self) -> bool:
        """Whether its arrays and sensors stand as they are written, on every date."""
        return not (self.meters or self.change_dates(sensors=True))

    def _in_service_from(self) -> dict[str, date]:
        """A meter is in service once all the arrays that it lists are."""
        starts = {
            key: day for key, array in self.arrays.items() if (day := array.commissioned or self.commissioned)
        }
        for key, meter in self.meters.items():
            listed = (name for name, day in starts.items() if name in meter.on(day_before(day)).arrays)
            if days := [starts[name] for name in (key, *listed) if name in starts]:
                starts[key] = max(days)
        return starts

    def on(self, day: date) -> Self:
        """The plant as it is on a local date, with no dates left in its arrays, meters and sensors.

        Its logbook also has a sensor swap for each dated entry, for a meter the entries of its arrays, and an
        exclusion of the time before each was commissioned.
        """
        starts = self._in_service_from()
        if self.is_constant:
            return self.model_copy(update={"logbook": self.logbook.beginning(starts)}) if starts else self
        arrays = {key: array.on(day) for key, array in self.arrays.items() if not array.members}
        meters = {key: meter.on(day) for key, meter in self.meters.items()}

        def fitted(array: Array) -> Array:
            tables = {name: sensors_on(getattr(array, name), day) for name in ("sensors", "row_outlets")}
            return array.model_copy(update=tables)

        groups = {key: fitted(group(key, meter, arrays)) for key, meter in meters.items()}
        arrays = {key: fitted(array) for key, array in arrays.items()}
        for key, each in groups.items():
            arrays[key] = each.model_copy(update={"parts": {name: arrays[name] for name in each.members}})
        swaps = [SensorSwap(array=key, sensor=name, date=since) for key, name, since in self._sensor_dates()]
        owners = {name: key for key, meter in meters.items() for name in meter.arrays}
        return self.model_copy(
            update={
                "weather": sensors_on(self.weather, day),
                "arrays": arrays,
                "meters": meters,
                "logbook": self.logbook.extended(swaps, owners).beginning(starts),
            }
        )

    def largest_area(self, array: str) -> float:
        """The most gross area that an array ever has."""
        if meter := self.meters.get(array):
            days = (date.min, *self.change_dates())
            return max(sum(self.arrays[k].on(day).gross_area for k in meter.on(day).arrays) for day in days)
        own = self.arrays[array]
        return max([own.gross_area, *(change.values.get("gross_area", 0) for change in own.changes)])

    @property
    def loggers(self) -> list[str]:
        """The sources that hold measurements."""
        return [key for key, source in self.sources.items() if not source.weather]

    @property
    def satellites(self) -> dict[str, Provider]:
        """The sources that hold satellite or reanalysis weather."""
        return {key: PROVIDERS[source.weather] for key, source in self.sources.items() if source.weather}

    def channels(self, source: str | None = None) -> list[Channel]:
        """Every sensor of the plant, or those of one source. A satellite's series come only with its name."""
        if source in self.satellites:
            return [
                Channel(
                    name,
                    None,
                    source,
                    Sensor(column=name, unit=v.units),
                    conversion(v.units, v.units),
                    v.plausible,
                )
                for name, v in satellite.MEASURED.items()
                if v.plausible
            ]
        found = []
        for key, sensors in self._sensor_tables():
            for name, sensor in sensors.items():
                channel = self._channel(name, key, sensor)
                if isinstance(sensor, DatedSensor):
                    found += self._dated(channel, source)
                elif source in (None, channel.source):
                    found.append(channel)
        return found

    def _dated(self, channel: Channel, source: str | None) -> list[Channel]:
        """The channel with its entries in `source`, if it has any. What is plausible for one of them is for it."""
        dated, entries = channel.sensor.entries(), []
        for (since, sensor), until in zip(dated, [*(since for since, _ in dated[1:]), None], strict=True):
            entry = self._channel(channel.name, channel.array, sensor)
            entries += [replace(entry, since=since, until=until)] if source in (None, entry.source) else []
        if not entries:
            return []
        lows, highs = zip(*(entry.plausible for entry in entries), strict=True)
        hull = min(lows), max(highs)
        return [replace(entries[-1], since=None, until=None, plausible=hull, dated=tuple(entries))]

    def _channel(self, name: str, array: str | None, sensor: Sensor) -> Channel:
        variable = SENSORS[name]
        to = conversion(sensor.full_unit, variable.units)
        assert variable.plausible is not None
        low, high = variable.plausible
        if sensor.plausible and not to.per_interval:
            low, high = sorted(limit * to.scale + to.offset for limit in sensor.plausible)
        elif array is not None and name in PER_AREA:
            low, high = (limit * self.largest_area(array) for limit in (low, high))
        elif array is not None:
            own = self.arrays[array]
            states = [own, *(own.on(change.since) for change in own.changes)]
            ranges = [plausible_range(name, (low, high), each.collector, each.fluid) for each in states]
            low, high = min(low for low, _ in ranges), max(high for _, high in ranges)
        source = sensor.source or next(iter(self.loggers or self.sources))
        table = "meters" if array in self.meters else "arrays"
        at_end = source in self.sources and self.sources[source].stamp == "end"
        return Channel(
            name, array, source, sensor, to, (low, high), table, zone=self.zone, stamped_at_end=at_end
        )


def load_plant(path: Path, workspace: Path | None = None) -> Plant:
    """Read a plant file. Collector ids are looked up in `workspace` first. Raises ConfigError."""
    return validate(Plant, {"name": path.stem} | read_toml(path), path, workspace)
