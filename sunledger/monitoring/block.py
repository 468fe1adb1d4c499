"""What the analyses work on: some days of a plant in 10-minute intervals."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from sunledger.analytics.numerics.arrays import Floats, Mask, first_known
from sunledger.analytics.numerics.days import Days
from sunledger.analytics.numerics.grid import Grid
from sunledger.analytics.sky import Sun
from sunledger.catalog.finding_kinds import DISCREDITS, KINDS, bits
from sunledger.catalog.meter import rests_on
from sunledger.catalog.plant import Array, Channel, Plant
from sunledger.catalog.variables import LEVELS, working
from sunledger.catalog.variables.datasets import dataset
from sunledger.catalog.variables.sensors import WithRows
from sunledger.catalog.variables.variable import Variable
from sunledger.monitoring.events import Mark

INTERVALS = WithRows(LEVELS["intervals"] | working.INTERVALS)
DISCREDITED_TYPE = np.min_scalar_type(bits(*DISCREDITS))


@dataclass(frozen=True)
class Columns:
    """Series by name, and behind them those of the `site`. One that the plant lacks is all NaN.

    A name that is not in the table of variables raises KeyError.
    """

    table: Mapping[str, Variable]
    size: int
    site: "Columns | None" = None
    own: dict[str, NDArray] = field(default_factory=dict)

    def _known(self, name: str) -> str:
        if name not in self.table:
            raise KeyError(f"no variable {name!r} in the table of variables")
        return name

    def __getitem__(self, name: str) -> NDArray:
        if name in self.own:
            return self.own[name]
        if self.site:
            return self.site[name]
        self._known(name)
        return np.full(self.size, np.nan)

    def __setitem__(self, name: str, values: NDArray) -> None:
        self.own[self._known(name)] = values

    def update(self, columns: Mapping[str, NDArray]) -> None:
        for name, values in columns.items():
            self[name] = values

    def holds(self, *names: str) -> bool:
        """Whether each variable has any value."""
        return all(np.isfinite(self[name]).any() for name in names)

    def known(self, name: str, otherwise: float) -> Floats:
        return first_known(self[name], otherwise)

    @property
    def trusted(self) -> Mask:
        """Neither the logbook nor a finding discredits the interval."""
        return ~(self["discredited"] > 0)

    @property
    def unhindered(self) -> Mask:
        """The interval is trusted, and its heat shows what the field can do."""
        return self.trusted & ~(self["held_back"] > 0)

    def cut(self, rows: slice, site: "Columns | None" = None) -> "Columns":
        own = {name: values[rows] for name, values in self.own.items()}
        return Columns(self.table, rows.stop - rows.start, site, own)


@dataclass(frozen=True)
class ArrayBlock:
    """`data` has the intervals, and `fine` the transient models' inputs at the logger's step.

    That step is no finer than a minute and no coarser than the intervals.
    """

    key: str
    array: Array
    data: Columns
    fine: Columns
    daily: Columns


@dataclass
class Readings:
    """What a block is made from. `left_out` has, by array and sensor, the samples that are no measurement.

    `offsets` has what a sensor adds to each, and `stale` the readings of an array's counter that only repeat one.
    """

    measured: xr.Dataset
    grid: Grid
    left_out: dict[tuple[str | None, str], Mask] = field(default_factory=dict)
    offsets: dict[tuple[str | None, str], Floats] = field(default_factory=dict)
    stale: dict[str | None, Mask] = field(default_factory=dict)
    checked: bool = False

    def logged(self, channel: Channel, suffix: str = "") -> NDArray:
        """A sensor's samples as they were logged, or with the suffix "_flag" their flags."""
        values = self.measured[channel.name + suffix].to_numpy()
        return values[self.measured.indexes["array"].get_loc(channel.array)] if channel.array else values


@dataclass(frozen=True)
class Held:
    """A sensor's fault that lasts beyond the end of a block, with the figures by which the next one knows it."""

    kind: str
    array: str | None
    sensor: str
    figures: tuple[float | None, ...]


@dataclass(frozen=True)
class Block:
    """`time` is the start of each interval in UTC, and `inside` is False in the margins.

    `step` is the fastest logger's, in seconds. `site` and `daily` hold what belongs to no array.
    `inherited` is what the block before it `held` at its end. `done` names the analyses that have added to it.
    """

    plant: Plant
    time: NDArray[np.datetime64]
    step: int
    days: Days
    inside: Mask
    site: Columns
    daily: Columns
    arrays: dict[str, ArrayBlock]
    readings: Readings
    marks: list[Mark] = field(default_factory=list)
    inherited: list[Held] = field(default_factory=list)
    held: list[Held] = field(default_factory=list)
    done: set[str] = field(default_factory=set)

    @property
    def sun(self) -> Sun:
        site, day_of_year = self.site, self.days.spread(self.days.day_of_year)
        return Sun(site["solar_zenith"], site["solar_azimuth"], site["dni_extra"], day_of_year)

    def columns(self, channel: Channel) -> Columns:
        """Where a sensor's readings are."""
        return self.site if channel.array is None else self.arrays[channel.array].data

    def is_sampled(self, array: str, *names: str) -> bool:
        """Whether any of these sensors, of the array or the weather, is read at an instant and not as a mean."""
        keys = (c.key for c in self.plant.channels() if c.name in names and c.array in (None, array))
        return not set(self.readings.measured.attrs.get("instant", ())).isdisjoint(keys)

    def step_of(self, array: str | None, *names: str) -> Floats:
        """For each interval, the seconds between readings of the slowest of these sensors of an array or the site."""
        keys = (array, *self.plant.arrays[array].members) if array else ()
        steps = np.full(len(self.time), float(self.step))
        for data in (self.site, *(self.arrays[key].data for key in keys)):
            for name in data.own.keys() & {f"{name}_step" for name in names}:
                steps = np.fmax(steps, data[name])
        return steps

    def inherits(self, kind: str, array: str | None, sensor: str) -> tuple[float | None, ...] | None:
        """The figures of this fault, if it lasted when the block began."""
        topic = (kind, array, sensor)
        return next((h.figures for h in self.inherited if (h.kind, h.array, h.sensor) == topic), None)

    def mark(self, mark: Mark, *, discredit: bool = True) -> None:
        """Report a fault. If its kind discredits, that holds for its array, or without one for all."""
        where = np.isfinite(mark.evidence)
        if where.any():
            self.marks.append(mark)
            if discredit and KINDS[mark.kind].discredits:
                self.discredit(mark.kind, mark.array, where, mark.sensor)

    def discredit(self, reason: str, array: str | None, where: Mask, sensor: str | None = None) -> None:
        """What discredits an array does so to its meter, unless that does without the sensor."""
        for key, each in self.arrays.items():
            if array in (None, key) or (array in each.array.members and rests_on(each.array, sensor)):
                each.data["discredited"][where] |= bits(reason)

    def without_margins(self) -> Self:
        inside = np.flatnonzero(self.inside)
        rows = slice(int(inside[0]), int(inside[-1]) + 1)
        time, site = self.time[rows], self.site.cut(rows)
        days = Days(time, self.plant.zone)
        daily = Columns(LEVELS["daily"], len(days.dates))

        def cut(each: ArrayBlock) -> ArrayBlock:
            per = each.fine.size // len(self.time)
            fine = slice(rows.start * per, rows.stop * per)
            own = each.fine.cut(fine, each.fine.site and each.fine.site.cut(fine))
            return replace(
                each, data=each.data.cut(rows, site), fine=own, daily=replace(daily, site=daily, own={})
            )

        return replace(
            self,
            time=time,
            days=days,
            inside=self.inside[rows],
            site=site,
            daily=daily,
            arrays={key: cut(each) for key, each in self.arrays.items()},
            marks=[mark.cut(rows) for mark in self.marks],
        )

    def clear(self) -> None:
        """Let go of the arrays' series."""
        for each in self.arrays.values():
            each.data.own.clear()
            each.fine.own.clear()

    def into_datasets(self) -> tuple[xr.Dataset, xr.Dataset]:
        """The levels `intervals` and `daily`. The series move there, so that many arrays are not in memory twice."""
        data, daily = ({k: getattr(a, name) for k, a in self.arrays.items()} for name in ("data", "daily"))
        return (
            _dataset("intervals", self.time, self.site, data, np.float32),
            _dataset("daily", self.days.dates, self.daily, daily, np.float64),
        )


def _dataset(
    level: str, time: NDArray, site: Columns, arrays: Mapping[str, Columns], real: type
) -> xr.Dataset:
    """The variables of a stored level. An array without one has NaN there, or 0 for a flag."""

    def stored(dtype: np.dtype) -> np.dtype:
        return np.dtype({"f": real, "b": np.uint8}.get(dtype.kind, dtype))

    variables = {name: x.astype(stored(x.dtype)) for name, x in site.own.items() if name in LEVELS[level]}
    types = {name: x.dtype for each in arrays.values() for name, x in each.own.items()}
    for name, dtype in types.items():
        series = [each.own.pop(name, np.nan if dtype.kind == "f" else 0) for each in arrays.values()]
        if name in LEVELS[level]:
            rows = np.empty((len(arrays), len(time)), stored(dtype))
            for row, values in zip(rows, series, strict=True):
                row[:] = values
            variables[name] = rows
    return dataset(variables, list(arrays), time)
