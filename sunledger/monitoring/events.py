"""From a detector's marks to events: the parts of a fault within one local day."""

from dataclasses import KW_ONLY, dataclass, replace
from datetime import tzinfo
from functools import lru_cache, partial
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from sunledger.analytics.numerics.arrays import Floats, Mask
from sunledger.analytics.numerics.days import Days
from sunledger.analytics.numerics.grid import HOURS_PER_INTERVAL, INTERVAL_SECONDS, PER_HOUR
from sunledger.catalog.finding_kinds import KINDS
from sunledger.catalog.zones import local_midnight, numbered_date

BRIDGED_HOURS = 3


@dataclass(slots=True)  # thousands are made in each run, and frozen ones take three times as long
class Event:
    """Part of one local `day` (counted from 1970), from `start` to `end` in epoch seconds.

    `value` is the mean of the kind's evidence, and `note` evidence in words. A `tentative` event counts only
    if it continues a certain one. `key` and `suggested` are as a finding's, and `stated` is what the
    plant file has for that key.

    Events with the same cause and `until` are one episode, which that day shows to be over; it is infinite if no
    day does. One of no `hours` only adds its loss to its episode.
    """

    kind: str
    array: str | None
    day: int
    start: int
    end: int
    hours: float
    value: float
    lost_kwh: float | None = None
    _: KW_ONLY
    sensor: str | None = None
    cause: str | None = None
    source: str | None = None
    tentative: bool = False
    note: str = ""
    key: str | None = None
    suggested: float | str | None = None
    stated: float | str | None = None
    until: float | None = None


def whole_days(
    kind: str, array: str, days: Floats, zone: tzinfo, *columns: Floats, **fields: Any
) -> list[Event]:
    """An event for each of some local days. `columns` are their hours, values and perhaps lost kWh."""
    rows = zip(days.astype(int).tolist(), *(column.tolist() for column in columns), strict=True)
    return [
        Event(kind, array, day, _midnight(day, zone), _midnight(day + 1, zone), *row, **fields)
        for day, *row in rows
    ]


@lru_cache(maxsize=50_000)
def _midnight(day: int, zone: tzinfo) -> int:
    return local_midnight(numbered_date(day), zone)


def evidence(where: Mask, values: Floats | float = 0.0) -> Floats:
    return np.where(where, values, np.nan)


@dataclass
class Mark:
    """What a detector found. `evidence` has a value for each interval, NaN where nothing is wrong."""

    kind: str
    array: str | None
    evidence: Floats
    sensor: str | None = None
    cause: str | None = None
    source: str | None = None
    tentative: bool = False
    lost_kw: Floats | None = None

    def __post_init__(self) -> None:
        if self.cause not in KINDS[self.kind].texts:
            raise KeyError(f"no cause {self.cause!r} of {self.kind} in the table of finding kinds")

    def cut(self, rows: slice) -> Self:
        lost = None if self.lost_kw is None else self.lost_kw[rows]
        return replace(self, evidence=self.evidence[rows], lost_kw=lost)

    def events(self, time: NDArray[np.datetime64], days: Days) -> list[Event]:
        """`time` is the start of each interval, in UTC."""
        at = np.flatnonzero(np.isfinite(self.evidence))
        if not len(at):
            return []
        bridged = 1 if KINDS[self.kind].unbroken else BRIDGED_HOURS * PER_HOUR
        breaks = np.flatnonzero((np.diff(at) > bridged) | (np.diff(days.index[at]) > 0)) + 1
        firsts, lasts = np.r_[0, breaks], np.r_[breaks, len(at)] - 1
        counts = lasts - firsts + 1
        seconds = time[at].astype("datetime64[s]").astype(np.int64)
        lost = [None] * len(firsts)
        if self.lost_kw is not None:
            lost = (np.add.reduceat(np.nan_to_num(self.lost_kw[at]), firsts) * HOURS_PER_INTERVAL).tolist()
        rows = zip(
            days.numbers[days.index[at[firsts]]].tolist(),
            seconds[firsts].tolist(),
            (seconds[lasts] + INTERVAL_SECONDS).tolist(),
            (counts * HOURS_PER_INTERVAL).tolist(),
            (np.add.reduceat(self.evidence[at], firsts) / counts).tolist(),
            lost,
            strict=True,
        )
        event = partial(
            Event, sensor=self.sensor, cause=self.cause, source=self.source, tentative=self.tentative
        )
        return [event(self.kind, self.array, *row) for row in rows]
