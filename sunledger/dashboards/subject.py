"""One array over one period: what a section of a report is about."""

from dataclasses import dataclass, replace
from functools import cached_property

from sunledger.catalog.period import Period
from sunledger.dashboards.view import PlantView
from sunledger.results.daily import DailyTable
from sunledger.results.meter import meter_of
from sunledger.results.summary import Results, Summary


@dataclass(frozen=True)
class Subject:
    """`summary` and `daily` cover the `period`, or without one all stored days, as `history` always does."""

    view: PlantView
    array: str
    period: Period | None
    summary: Summary
    history: DailyTable

    @cached_property
    def daily(self) -> DailyTable:
        return self.history.between(self.period.start, self.period.end) if self.period else self.history

    @property
    def results(self) -> Results:
        return self.summary.arrays[self.array]

    @property
    def label(self) -> str | None:
        """The array's id, where the plant has others to tell it from."""
        return self.array if len(self.summary.arrays) > 1 else None


def subjects(view: PlantView, summary: Summary, period: Period | None = None) -> list[Subject]:
    """Those that are judged, each with the plant as it was at the end."""
    view, rows = replace(view, plant=view.plant.on(summary.period.end)), list(view.plant.arrays)

    def history(key: str) -> DailyTable:
        return DailyTable.of(view.daily, rows.index(key), meter_of(view.summary.arrays[key]))

    return [Subject(view, key, period, summary, history(key)) for key in summary.judged]
