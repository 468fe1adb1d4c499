"""What the analyses summarise: all of a plant's days, and the period that the results are about."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import Any, Self, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike

from sunledger.analytics.numerics.arrays import Floats, Mask
from sunledger.analytics.numerics.days import Days
from sunledger.catalog.finding_kinds import KINDS
from sunledger.catalog.meter import rests_on
from sunledger.catalog.period import Period
from sunledger.catalog.plant import Array, Plant
from sunledger.catalog.zones import day_number, local_midnight
from sunledger.monitoring.events import Event
from sunledger.monitoring.packed import Packed
from sunledger.results.daily import DailyTable
from sunledger.results.summary import Results, Summary
from sunledger.results.totals import RECENT_DAYS

T = TypeVar("T")


@dataclass(frozen=True)
class DailySums:
    """A block's sum of something for each day from `first` on, kept in a partial. Empty if all are 0."""

    first: int = 0
    values: Packed = field(default_factory=lambda: np.zeros(0))

    @classmethod
    def of(cls, days: Days, sums: ArrayLike) -> Self:
        rounded = np.nan_to_num(np.asarray(sums, float)).round(4)
        return cls(int(days.numbers[0]), rounded) if rounded.any() else cls()


@dataclass(frozen=True)
class ArrayRecord:
    """`daily` holds every stored day. `results` are published, and `shared` ones only handed to later analyses.

    `area` is each day's gross area, which turns a day's kWh/m² into kWh.
    """

    key: str
    array: Array
    daily: DailyTable
    area: Floats
    results: Results
    shared: Results = field(default_factory=Results)


@dataclass(frozen=True)
class Record:
    """The results cover the local dates from `start` to `end`: the `period`, or without one all stored days.

    `plant` is as it was on their last day, and `history` has all the dates of the plant file.
    `daily` holds what belongs to no array. `events` are those of all stored days, and are merged into findings.
    Each of `standing` is a whole finding, such as a drift or a mistake in the plant file.
    """

    plant: Plant
    period: Period | None
    daily: DailyTable
    arrays: dict[str, ArrayRecord]
    results: Summary
    history: Plant
    shared: Results = field(default_factory=Results)
    events: list[Event] = field(default_factory=list)
    standing: list[Event] = field(default_factory=list)
    kept: dict[Hashable, Any] = field(default_factory=dict)

    def once(self, key: Hashable, work: Callable[[], T]) -> T:
        """What is the same in all summaries of these blocks with that key is worked out for the first only."""
        if key not in self.kept:
            self.kept[key] = work()
        return cast(T, self.kept[key])

    @property
    def start(self) -> date:
        return self.results.period.start

    @property
    def end(self) -> date:
        return self.results.period.end

    @cached_property
    def day(self) -> Floats:
        """The stored dates, counted from 1970."""
        return self.daily.dates.astype(float)

    @cached_property
    def inside(self) -> Mask:
        return self.within(self.day)

    def within(self, days: ArrayLike) -> Mask:
        """Which of some days, counted from 1970, the results cover."""
        return np.greater_equal(days, day_number(self.start)) & np.less_equal(days, day_number(self.end))

    def is_recent(self, days: ArrayLike) -> Mask:
        """Which of some days, counted from 1970, are among the last 365 that the results cover."""
        return self.within(days) & np.greater(days, day_number(self.end) - RECENT_DAYS)

    def concerning(self, array: str, events: Iterable[Event]) -> list[Event]:
        """An array's own, the site's, and for a meter those of its arrays that it rests on."""
        whole = self.plant.arrays[array]
        return [
            e
            for e in events
            if e.array in (None, array) or (e.array in whole.members and rests_on(whole, e.sensor))
        ]

    def doubts(self, array: str) -> list[Event]:
        """What stands at the end of the results, and withholds every judgement of the array."""
        last = local_midnight(min(self.end, self.daily.dates[-1].item()), self.plant.zone)
        return [
            e
            for e in self.concerning(array, self.standing)
            if KINDS[e.kind].withholds and e.end > last >= e.start - 86400
        ]

    def take(self, kind: str, array: str) -> list[Event]:
        """Removes an array's events of one kind, and returns them in time order."""
        events = [e for e in self.events if e.kind == kind and e.array == array]
        if events:
            self.events[:] = [e for e in self.events if e.kind != kind or e.array != array]
        return sorted(events, key=lambda e: e.start)

    def covered(self, table: DailyTable) -> DailyTable:
        return table.between(self.start, self.end)

    def joined(self, blocks: Iterable[DailySums]) -> Floats:
        """The sums of each day that the results cover."""
        return self.on_all_days(blocks)[self.inside]

    def on_all_days(self, blocks: Iterable[DailySums]) -> Floats:
        sums = np.zeros(len(self.day))
        for block in blocks:
            first = self.day.searchsorted(block.first)
            sums[first : first + len(block.values)] = block.values
        return sums
