"""The daily figures of one array, and their sums over months and periods. A gap is never a zero."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from typing import TYPE_CHECKING, Protocol, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sunledger.catalog.variables import LEVELS
from sunledger.catalog.wording import date_of
from sunledger.results.findings import Finding
from sunledger.results.meter import Meter, Span
from sunledger.results.totals import Totals

if TYPE_CHECKING:
    import xarray as xr

Floats = NDArray[np.float64]
_YEAR = np.timedelta64(12, "M")

COMPLETE = 0.95
"""A day or month with data for less than this share of its time is marked as incomplete."""

LEAST_COVERAGE = 0.5
"""Days with data for less than this share of their time are not judged."""
RECENT_SIGHT_DAYS = 14
"""A fault that showed within so many days of the end still stands, however little can be judged since."""
STOOD_HOURS = 1.0
"""The pump stood on a day on which it ran for less."""
_STANDING = ("pump_off", "stagnation")

DOUBTED = "doubtful_coverage"
"""The share of the time in which a finding puts heat or irradiance in doubt. Such data is in the sums."""
LEAST_DIVISOR_KWH_M2 = 0.1
"""A ratio to less is noise."""
PAIRED = ("paired_heat_kwh_m2", "paired_irradiation_kwh_m2")


class _Daily(Protocol):
    def __getitem__(self, name: str) -> Floats: ...


def paired(daily: _Daily) -> tuple[Floats, Floats]:
    """Each day's heat and irradiation in kWh/m² over the time that has both, within intervals or not."""
    parts = np.array([[daily[name], daily[f"unplaced_{name}"]] for name in PAIRED])
    heat, sun = np.where(np.isfinite(parts).any(axis=1), np.nansum(parts, axis=1), np.nan)
    return heat, sun


def energy_ratio(above: ArrayLike, below: ArrayLike) -> Floats:
    """The ratio of two energies in kWh/m², such as measured over expected heat; NaN where it would be noise."""
    divisor = np.asarray(below, float)
    return np.asarray(above / np.where(divisor >= LEAST_DIVISOR_KWH_M2, divisor, np.nan))


@dataclass(frozen=True)
class DailyTable:
    """Daily variables on consecutive local dates. One that the plant lacks is all NaN; a mistyped one raises.

    `spans` have the heat that belongs to no one day. A sum adds those that its dates hold.
    """

    dates: NDArray[np.datetime64]
    columns: Mapping[str, Floats]
    spans: tuple[Span, ...] = ()

    @classmethod
    def of(cls, daily: "xr.Dataset", index: int | None, meter: Meter | None = None) -> Self:
        """The array at `index` with the weather and its meter's spans, or with None the weather alone."""
        dates = daily.variables["time"].values.astype("datetime64[D]")
        columns = {}
        for name in daily.data_vars:
            variable = daily.variables[name]
            if variable.dims == ("time",):
                columns[str(name)] = variable.values
            elif variable.dims == ("array", "time") and index is not None:
                columns[str(name)] = variable.values[index]
        stored = cls(dates, columns, meter.spans if meter else ())
        return stored.between(dates[0], dates[-1]) if (np.diff(dates.astype(int)) > 1).any() else stored

    def __getitem__(self, name: str) -> Floats:
        if name not in LEVELS["daily"]:
            raise KeyError(f"no daily variable {name!r} in the table of variables")
        return self.columns[name] if name in self.columns else np.full(self.dates.size, np.nan)

    def has(self, name: str) -> bool:
        return bool(np.isfinite(self[name]).any() or self._of_spans(name))

    @cached_property
    def held(self) -> tuple[Span, ...]:
        """The spans that lie wholly within the dates."""
        if not (self.spans and self.dates.size):
            return ()
        first, last = self.dates[[0, -1]].tolist()
        return tuple(span for span in self.spans if first <= span.first and span.last <= last)

    def _of_spans(self, name: str) -> list[float]:
        return [value for span in self.held if (value := span.adds(name)) is not None]

    def days_of(self, span: Span) -> NDArray[np.bool_]:
        return (self.dates >= np.datetime64(span.first)) & (self.dates <= np.datetime64(span.last))

    def bridged(self) -> NDArray[np.bool_]:
        """The days for whose gaps a meter has kept the heat."""
        found = np.isfinite(self["unplaced_heat_kwh"])
        for span in self.spans:
            found |= self.days_of(span)
        return found

    @property
    def main_coverage(self) -> str:
        """The coverage by which a day counts as complete: of heat and irradiance, or of the one there is."""
        names = ("coverage", "heat_day_coverage", "irradiance_day_coverage")
        return next((name for name in names if self.share(name) > 0), "coverage")

    def unknown_angle(self) -> float:
        """The share of the logged daylight without the trackers' angle; 0 for a fixed array."""
        shares = self["unknown_angle_share"]
        return float(np.nanmean(shares)) if np.isfinite(shares).any() else 0.0

    def angle_is_known(self) -> NDArray[np.bool_]:
        return self["unknown_angle_share"] < LEAST_COVERAGE

    def lost_sight(self, finding: Finding, end: date) -> bool:
        """Whether there is too little data since a fault last showed to tell that it goes on.

        Time that is excluded or whose heat is not wanted tells nothing. A pump that still stands shows in any light.
        """
        since = self.between(date_of(finding.end), end)
        if since.dates.size <= RECENT_SIGHT_DAYS:
            return False
        names = "potential", "excluded_potential", "lost_shed", "held_back_absorbed", "working_absorbed"
        judged, excluded, shed, held, free = (since.total(f"{name}_kwh_m2") or 0 for name in names)
        hidden = excluded + shed > LEAST_COVERAGE * (judged + excluded) or held > free
        seen = since.share(since.main_coverage)
        if finding.kind == "tracker_off_sun":
            seen = float(since.angle_is_known().mean())
        elif self.total("judged_sun_share"):
            seen = min(seen, since.share("judged_sun_share"))
        stands = (
            finding.line in _STANDING and np.mean(since["operating_hours"] < STOOD_HOURS) > LEAST_COVERAGE
        )
        return bool(hidden or (seen < LEAST_COVERAGE and not stands))

    def between(self, first: date | np.datetime64, last: date | np.datetime64) -> Self:
        """Every date from `first` to `last`, with NaN where nothing is stored."""
        start, end = np.array([first, last], "datetime64[D]")
        return self.on(np.arange(start, end + np.timedelta64(1, "D")))

    def on(self, dates: NDArray[np.datetime64]) -> Self:
        if not self.dates.size:
            return type(self)(dates, {})
        at = np.searchsorted(self.dates, dates).clip(max=self.dates.size - 1)
        found = self.dates[at] == dates
        if dates.size and found.all() and (np.diff(at) == 1).all():
            rows = {name: x[at[0] : at[-1] + 1] for name, x in self.columns.items()}
            columns = {name: x if x.dtype.kind == "f" else x.astype(float) for name, x in rows.items()}
            return type(self)(dates, columns, self.spans)
        columns = {name: np.where(found, values[at], np.nan) for name, values in self.columns.items()}
        return type(self)(dates, columns, self.spans)

    def total(self, name: str) -> float | None:
        return float(np.nansum(self[name]) + sum(self._of_spans(name))) if self.has(name) else None

    def efficiency(self) -> float | None:
        ratio = float(energy_ratio(*self.paired_totals()))
        return ratio if np.isfinite(ratio) else None

    def paired_totals(self) -> tuple[float, float]:
        """Heat and irradiation in kWh/m², over the time that has both."""
        heat, sun = ((self.total(name) or 0) + (self.total(f"unplaced_{name}") or 0) for name in PAIRED)
        return heat, sun

    def measured_to_expected(self) -> float | None:
        return self._ratio("compared_heat_kwh_m2", "expected_heat_kwh_m2")

    def _ratio(self, above: str, below: str) -> float | None:
        """The ratio of two sums over the days that have both."""
        both = np.isfinite(self[above] + self[below])
        ratio = float(energy_ratio(self[above][both].sum(), self[below][both].sum()))
        return ratio if np.isfinite(ratio) else None

    def totals(self) -> Totals:
        heat = self.total("heat_kwh")
        return Totals(
            heat_mwh=None if heat is None else heat / 1000,
            heat_kwh_m2=self.total("heat_kwh_m2"),
            irradiation_kwh_m2=self.total("irradiation_kwh_m2"),
            efficiency=self.efficiency(),
            measured_to_expected=self.measured_to_expected(),
            operating_hours=self.total("operating_hours"),
            coverage=self.share("coverage"),
            trusted_coverage=self.share("trusted_coverage"),
        )

    def share(self, coverage: str) -> float:
        """The mean of a coverage, in which a day without one counts as not covered."""
        return min((self.total(coverage) or 0.0) / max(self.dates.size, 1), 1.0)

    def complete(self, coverage: str) -> NDArray[np.bool_]:
        return self[coverage] >= COMPLETE

    def doubtful(self) -> NDArray[np.bool_]:
        return self[DOUBTED] > 1 - COMPLETE

    def sound(self, coverage: str) -> NDArray[np.bool_]:
        return self.complete(coverage) & ~self.doubtful()

    def by_month(self, *names: str) -> Self:
        """Monthly sums. Coverages become shares of the whole calendar month."""
        months, index = np.unique(self.dates.astype("datetime64[M]"), return_inverse=True)
        days = (
            (months + np.timedelta64(1, "M")).astype("datetime64[D]") - months.astype("datetime64[D]")
        ).astype(float)
        columns = {}
        within = [span for span in self.held if span.first.replace(day=1) == span.last.replace(day=1)]
        month_of = np.searchsorted(months, np.array([span.first for span in within], "datetime64[M]"))
        for name in names:
            known = np.isfinite(self[name])
            sums = np.bincount(index[known], self[name][known], months.size).astype(float)
            counts = np.bincount(index[known], minlength=months.size)
            for month, span in zip(month_of, within, strict=True):
                if (value := span.adds(name)) is not None:
                    sums[month], counts[month] = sums[month] + value, 1
            columns[name] = sums / days if name.endswith("coverage") else np.where(counts, sums, np.nan)
        return type(self)(months.astype("datetime64[D]"), columns)


@dataclass(frozen=True)
class YearOnYear:
    """Changes as fractions, over the `days` whose date is complete and not doubtful in both years."""

    days: int
    heat: float | None
    irradiation: float | None


def year_on_year(table: DailyTable, first: date, last: date) -> YearOnYear:
    """Compare a period with the same dates a year before. Without half of them, there is no answer."""
    now = table.between(first, last)
    months = now.dates.astype("datetime64[M]")
    earlier = (months - _YEAR).astype("datetime64[D]") + (now.dates - months.astype("datetime64[D]"))
    then = table.on(earlier)
    same_date = earlier.astype("datetime64[M]") == months - _YEAR  # 29 February has no partner
    paired = same_date & now.sound("heat_day_coverage") & then.sound("heat_day_coverage")
    spans = _same_spans(table, first, last)
    days = int(paired.sum()) + sum((span.last - span.first).days + 1 for span, _ in spans)
    if 2 * days < now.dates.size:
        return YearOnYear(days, None, None)

    def change(name: str, chosen: NDArray[np.bool_]) -> float | None:
        after, before = (
            year[name][chosen].sum() + sum(getattr(pair[at], name) for pair in spans)
            for at, year in enumerate((now, then))
        )
        return float(after / before - 1) if before > 0 else None

    sunlit = paired & now.complete("irradiance_day_coverage") & then.complete("irradiance_day_coverage")
    lit = sunlit.sum() >= COMPLETE * paired.sum() and all(
        s.irradiation_kwh_m2 for pair in spans for s in pair
    )
    return YearOnYear(days, change("heat_kwh", paired), change("irradiation_kwh_m2", sunlit) if lit else None)


def _same_spans(table: DailyTable, first: date, last: date) -> list[tuple[Span, Span]]:
    """Each span of whole days in the period, with that of the same dates a year before."""

    def dates(span: Span, years_later: int) -> tuple[tuple[int, int, int], ...]:
        edges = span.first, span.last + timedelta(1)
        return tuple((day.year + years_later, day.month, day.day) for day in edges)

    whole = [s for s in table.spans if np.isnan(table["heat_kwh"][table.days_of(s)]).all()]
    earlier = {dates(span, 1): span for span in whole}
    own = (span for span in whole if first <= span.first and span.last <= last)
    return [(span, earlier[dates(span, 0)]) for span in own if dates(span, 0) in earlier]
