"""The plant's logbook: periods to exclude, heat shed on purpose, cleanings and sensor swaps. Dates are local."""

import datetime as dt
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from typing import Annotated, Self

from pydantic import AfterValidator, BeforeValidator, model_validator

from sunledger.catalog.schema import Table, mistakes
from sunledger.catalog.suggest import nearest
from sunledger.catalog.variables.sensors import SENSORS, WEATHER_SENSORS
from sunledger.catalog.zones import day_before, local_date, local_midnight

_LONG_AGO = dt.date(1970, 1, 2)


class Entry(Table):
    """An entry of the logbook."""

    array: str | None = None
    """The array that the entry is about. Without it, the entry holds for the whole plant."""
    note: str = ""
    """Free text."""

    def concerns(self, array: str) -> bool:
        return self.array in (None, array)


class Shedding(Entry):
    """Days, both ends included, on which heat was shed on purpose."""

    start: dt.date
    """The first day."""
    end: dt.date
    """The last day."""
    while_running: bool = False
    """The running field was held back too, as by covered rows. Without it, the running field is judged as usual."""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.end < self.start:
            raise mistakes({"end": f"is before the start, {self.start}. Are the two swapped?"})
        return self


def _known_sensor(name: str) -> str:
    if name not in SENSORS:
        raise ValueError(f"no sensor {name!r}. {nearest(name, SENSORS)}")
    return name


def _day_or_moment(value: object) -> dt.date:
    if isinstance(value, str):
        for form in (dt.date, dt.datetime):
            with suppress(ValueError):
                return form.fromisoformat(value)
    if not isinstance(value, dt.date):
        raise ValueError(f"{value} is no date. Write 2024-06-14, or with a time 2024-06-14 11:20:00.")
    return value


SensorName = Annotated[str, AfterValidator(_known_sensor)]
DayOrMoment = Annotated[dt.datetime | dt.date, BeforeValidator(_day_or_moment)]


class Exclusion(Entry):
    """Time that stays out of fits, trends and findings, while its heat still counts."""

    start: DayOrMoment
    """The first day, or a time. A time without an offset is local."""
    end: DayOrMoment
    """The last day, or a time. If both ends are at midnight, they stand for their whole days."""
    sensor: SensorName | None = None
    """Leaves out only this sensor's readings. They then count in no total, and the rest is judged as usual."""

    def span(self, zone: dt.tzinfo) -> tuple[int, int]:
        """From its first epoch second to the one after its last."""
        timed = any(isinstance(e, dt.datetime) and e.time() != dt.time() for e in (self.start, self.end))

        def second(edge: dt.date, days_later: int) -> int:
            if timed and isinstance(edge, dt.datetime):
                return int(edge.replace(tzinfo=edge.tzinfo or zone).timestamp())
            return local_midnight(edge, zone, days_later)

        # Whatever the zone, the last day of the calendar has no morrow.
        return second(self.start, 0), second(self.end, 1) if self.end.year < dt.MAXYEAR else 2**40

    def dates(self, zone: dt.tzinfo) -> tuple[dt.date, dt.date]:
        """The first and last local date that it touches."""
        start, stop = self.span(zone)
        return local_date(start, zone), local_date(stop - 1, zone) if stop < 2**40 else dt.date.max


class Cleaning(Entry):
    """A cleaning of the collectors."""

    date: dt.date
    """The day on whose morning they were clean."""


class SensorSwap(Entry):
    """A sensor was replaced or calibrated again."""

    date: dt.date
    """The first day of the new readings."""
    sensor: SensorName
    """The sensor's name, such as "poa_global"."""


class Confirmation(Table):
    """The plant file is right to give `key` this `value`, whatever the data suggests. It lapses with the value."""

    key: str
    """The key that a set-up error names, such as "arrays.south.azimuth"."""
    value: float | str
    """Its value in the plant file. For a sensor, this is its column."""
    note: str = ""
    """Free text."""


class Logbook(Table):
    """What the operator knows and the data cannot show. Dates are local."""

    exclude: tuple[Exclusion, ...] = ()
    """Periods that are not to be judged."""
    shedding: tuple[Shedding, ...] = ()
    """Periods in which the heat was not wanted."""
    cleaning: tuple[Cleaning, ...] = ()
    """Cleanings, which tell dirt from ageing."""
    sensor_swap: tuple[SensorSwap, ...] = ()
    """Changes of a sensor. The trends allow for a step at each."""
    confirm: tuple[Confirmation, ...] = ()
    """Values that are right although a set-up error doubts them."""

    def extended(self, swaps: Sequence[SensorSwap], meters: Mapping[str, str]) -> Self:
        """With more swaps, and with what it says of an array said again of that array's meter."""
        kinds = dict(self) | {"sensor_swap": (*self.sensor_swap, *swaps)}
        for kind, entries in kinds.items():
            own = (e for e in entries if isinstance(e, Entry) and not (isinstance(e, Exclusion) and e.sensor))
            again = (
                e.model_copy(update={"array": meters[e.array]})
                for e in own
                if e.array is not None and e.array in meters
            )
            kinds[kind] = tuple(dict.fromkeys((*entries, *again)))
        return self.model_copy(update=kinds)

    def beginning(self, starts: Mapping[str, dt.date]) -> Self:
        """With the time excluded before these arrays went into service."""
        early = (
            Exclusion(array=key, start=_LONG_AGO, end=day_before(day), note="Not yet commissioned")
            for key, day in starts.items()
            if day > _LONG_AGO
        )
        return self.model_copy(update={"exclude": (*self.exclude, *early)})

    def confirms(self, key: str, value: float | str) -> bool:
        return any((entry.key, entry.value) == (key, value) for entry in self.confirm)

    def excludes(self, array: str | None, sensor: str | None, start: int, stop: int, zone: dt.tzinfo) -> bool:
        """Whether all the time between two epoch seconds is excluded, for that array or that sensor of it."""
        entries = (e for e in self.exclude if e.array in (None, array) and e.sensor in (None, sensor))
        for first, last in sorted(entry.span(zone) for entry in entries):
            if first <= start < last:
                start = last
        return start >= stop

    def wrong_exclusions(
        self, sensors: Collection[tuple[str | None, str]], zone: dt.tzinfo
    ) -> dict[str, str]:
        """Key -> message for each mistake. `sensors` are the plant's, as (array, name)."""
        wrong = {}
        for position, entry in enumerate(self.exclude):
            key, (start, stop) = f"logbook.exclude.{position}", entry.span(zone)
            if stop <= start:
                how = "the same as" if entry.end == entry.start else "before"
                wrong[f"{key}.end"] = f"is {how} the start, {entry.start}. Are the two swapped?"
            names = sorted({name for array, name in sensors if entry.array in (None, array)})
            if entry.sensor in WEATHER_SENSORS and entry.array:
                wrong[f"{key}.array"] = f"{entry.sensor} belongs to the whole plant. Remove this key."
            elif entry.sensor and names and entry.sensor not in names:
                wrong[f"{key}.sensor"] = (
                    f"the plant file has no {entry.sensor} here, only {', '.join(names)}."
                )
        return wrong

    def unknown_arrays(self, arrays: Collection[str]) -> dict[str, str]:
        """Key -> message for each entry that names an array the plant does not have."""
        return {
            f"logbook.{kind}.{position}.array": f"no array {entry.array!r}. {nearest(entry.array, arrays)}"
            for kind in type(self).model_fields
            for position, entry in enumerate(getattr(self, kind))
            if isinstance(entry, Entry) and entry.array is not None and entry.array not in arrays
        }
