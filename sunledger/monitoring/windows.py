"""How a plant's history is cut into blocks."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta, tzinfo
from itertools import pairwise
from zlib import crc32

from sunledger.catalog.plant import Plant
from sunledger.catalog.zones import local_date, local_midnight

# A block is read with these margins. Over the days before, a transient model runs into the state it has
# in an uncut run: the slowest collectors forget their start at e^-24 a week.
DAYS_BEFORE = 7
DAYS_AFTER = 2
BASELINE_DAYS = 365
# Less than half an interval is no data. A stamp at midnight must not open a day of its own.
_STUB_SECONDS = 299
# On one of these days of each month, the months before it become one block, which new days no longer touch.
# Its key is made from whole weeks, so the week in which its margin ends must be over by then.
CLOSING_DAYS = range(DAYS_AFTER + 7, 28)
# A year of one array takes about 25 MB while it is analysed. With more arrays than this, a block is half a year.
MOST_ARRAYS_A_YEAR = 16


@dataclass(frozen=True)
class Window:
    """Results are kept from `start` to `stop`, and read from `read_start` to `read_stop`: epoch seconds."""

    start: int
    stop: int
    read_start: int
    read_stop: int

    def cut(self, dates: Sequence[date], zone: tzinfo) -> "list[Window]":
        """The pieces between some local dates, which are in order. Each has margins of its own."""
        if not (inner := [day for day in dates if self.start < local_midnight(day, zone) < self.stop]):
            return [self]
        edges = [local_date(self.start, zone), *inner, local_date(self.stop, zone)]
        return [
            Window(
                local_midnight(first, zone),
                local_midnight(stop, zone),
                max(local_midnight(first, zone, -DAYS_BEFORE), self.read_start),
                min(local_midnight(stop, zone, DAYS_AFTER), self.read_stop),
            )
            for first, stop in pairwise(edges)
        ]


class Calendar:
    """The local days from a plant's first measurement to its last, given in epoch seconds."""

    def __init__(self, start: int, stop: int, zone: tzinfo) -> None:
        self._zone = zone
        self.first = local_date(start + _STUB_SECONDS, zone)
        self.last = max(self.first, local_date(stop - 1 - _STUB_SECONDS, zone))

    def window(self, first: date, last: date) -> Window:
        def edge(day: date, days_later: int) -> int:
            within = min(max(day + timedelta(days_later), self.first), self.last + timedelta(1))
            return local_midnight(within, self._zone)

        return Window(edge(first, 0), edge(last, 1), edge(first, -DAYS_BEFORE), edge(last, 1 + DAYS_AFTER))

    def years(self) -> dict[int, Window]:
        """Local calendar years, so that no day is cut."""
        years = range(self.first.year, self.last.year + 1)
        return {year: self.window(date(year, 1, 1), date(year, 12, 31)) for year in years}

    def blocks(self, arrays: int = 1, name: str = "") -> dict[int, list[Window]]:
        """Each year's blocks. The first baseline is not cut: each of its days moves the fits, and so all blocks.

        The plant's `name` picks its closing day, so that no one run closes a whole fleet's blocks.
        """
        closing = CLOSING_DAYS[crc32(name.encode()) % len(CLOSING_DAYS)]
        opened = (self.last - timedelta(closing - 1)).replace(day=1)

        def cuts(year: int) -> list[date]:
            days = {opened} if opened.year == year and (opened - self.first).days >= BASELINE_DAYS else set()
            return sorted(days | {date(year, 7, 1)} if arrays > MOST_ARRAYS_A_YEAR else days)

        return {year: window.cut(cuts(year), self._zone) for year, window in self.years().items()}

    def baselines(self, since: date = date.min, until: date = date.max) -> list[Window]:
        """The periods to learn from, in the order in which they are tried. They end before `until`."""
        first, last = max(self.first, since), min(self.last, until - timedelta(1))
        starts = [first + timedelta(day) for day in range(0, (last - first).days + 1, BASELINE_DAYS)]
        return [self.window(start, min(start + timedelta(BASELINE_DAYS - 1), last)) for start in starts]

    def refits(self, plant: Plant) -> dict[date, list[Window]]:
        """The baselines of each collector of the arrays that have had several, by the date on which it came."""
        ends: dict[date, date] = {}
        for dates in plant.collector_dates().values():
            for since, until in pairwise([*dates, date.max]):
                ends[since] = min(until, ends.get(since, until))
        return {since: self.baselines(since, ends[since]) for since in sorted(ends)}
