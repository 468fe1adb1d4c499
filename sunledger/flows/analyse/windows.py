"""How a plant's history is cut into blocks, and which measurements each depends on."""

from dataclasses import dataclass
from datetime import date, timedelta

from sunledger.catalog.plant import Plant
from sunledger.catalog.zones import local_date, local_midnight
from sunledger.storage.manifest import WEEK_SECONDS, Manifest

# A block is read with these margins. Over the days before, a transient model runs into the state it has
# in an uncut run: the slowest collectors forget their start at e^-24 a week.
DAYS_BEFORE = 7
DAYS_AFTER = 2
BASELINE_DAYS = 365
# Less than half an interval is no data. A stamp at midnight must not open a day of its own.
_STUB_SECONDS = 299


@dataclass(frozen=True)
class Window:
    """Results are kept from `start` to `stop`, and read from `read_start` to `read_stop`: epoch seconds."""

    start: int
    stop: int
    read_start: int
    read_stop: int

    def inputs(self, manifest: Manifest) -> list[object]:
        """What identifies the measurements that the window reads."""
        weeks = range(self.read_start // WEEK_SECONDS, (self.read_stop - 1) // WEEK_SECONDS + 1)
        parts = manifest.level("measured").values()
        return [self, [digest for part in parts for week, digest in part.weeks.items() if week in weeks]]


class History:
    """The local days from a plant's first measurement to its last."""

    def __init__(self, plant: Plant, manifest: Manifest) -> None:
        parts = list(manifest.level("measured").values())
        self._zone = plant.zone
        self.last_data = max(part.last_data or parts[0].start for part in parts)
        self.first = local_date(parts[0].start + _STUB_SECONDS, self._zone)
        self.last = max(self.first, local_date(parts[-1].stop - 1 - _STUB_SECONDS, self._zone))

    def window(self, first: date, last: date) -> Window:
        def edge(day: date, days_later: int) -> int:
            within = min(max(day + timedelta(days_later), self.first), self.last + timedelta(1))
            return local_midnight(within, self._zone)

        return Window(edge(first, 0), edge(last, 1), edge(first, -DAYS_BEFORE), edge(last, 1 + DAYS_AFTER))

    def years(self) -> dict[int, Window]:
        """Local calendar years, so that no day is cut."""
        years = range(self.first.year, self.last.year + 1)
        return {year: self.window(date(year, 1, 1), date(year, 12, 31)) for year in years}

    def baselines(self) -> list[Window]:
        """The periods to learn from, in the order in which they are tried."""
        starts = [
            self.first + timedelta(day) for day in range(0, (self.last - self.first).days + 1, BASELINE_DAYS)
        ]
        return [self.window(start, start + timedelta(BASELINE_DAYS - 1)) for start in starts]
