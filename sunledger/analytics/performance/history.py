"""One robust fit of the collector equation to a whole record, with optics and heat loss that change in time.

`equation` has the equation. The fit tells what the field delivers under any conditions, so that days of
different years can be compared. `steps` and `same_dates` then compare them.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np

from sunledger.analytics.numerics import regression
from sunledger.analytics.numerics.arrays import Floats
from sunledger.analytics.numerics.regression import DAYS_PER_YEAR, group_means, seasons, solve
from sunledger.analytics.performance.equation import base_weights, fit_equation
from sunledger.analytics.performance.jumps import NEAR_DAYS
from sunledger.analytics.performance.same_dates import Series, compare
from sunledger.analytics.performance.samples import DailyMeans
from sunledger.analytics.performance.soiling import dirty_days
from sunledger.analytics.performance.steps import (
    Steps,
    find_steps,
    misfit,
    tells_trend,
    trend_and_steps,
    without,
)
from sunledger.analytics.performance.timeline import LEAST_RATE, Index, Timeline, split
from sunledger.catalog.zones import day_number, numbered_date
from sunledger.results.estimate import Estimate

MIN_DAYS = 20
# Two years, less the night that a daytime logger leaves off either end.
TREND_DAYS = 729.25
# So many days need another day within a fortnight of the same date a year later.
REPEATED_DAYS = 20
USUAL_CURVATURE = 0.004
# Below this share of the optical gain, heat is too small a difference to take a ratio to.
LEAST_HEAT_SHARE = 0.1
# Of a sawtooth that nobody logged, this share must show in the differences between the years.
LEAST_DIRT_SHOWN = 0.5
# Heat that the light explains less of than this is set by something else, such as a limit to the output.
LEAST_OPTICAL_SHARE = 0.5
PASSES = 3

_TRENDS = ("trend", "loss trend")
_STEPS = ("step", "loss step")


def iso_date(day: float) -> str:
    return numbered_date(day).isoformat()


@dataclass(frozen=True)
class Regression:
    """Coefficients by column, with one jackknife replicate for each block of time."""

    values: dict[str, float]
    replicates: dict[str, Floats]

    def estimate(self, factors: Mapping[str, float], allowance: float = 0.0) -> Estimate:
        """A weighted sum of coefficients, with its 95 % interval."""
        value = sum(factor * self.values[name] for name, factor in factors.items())
        replicates = np.sum([factor * self.replicates[name] for name, factor in factors.items()], axis=0)
        return regression.estimate(value, replicates, allowance)


@dataclass(frozen=True)
class PerformanceFit:
    """The collector equation fitted to a whole record.

    Attributes
    ----------
    samples
        The means from `condense`.
    years
        Length of the record. [a]
    timeline
        The steps, dips and washings that were found.
    columns, values
        Each regressor by name, and its coefficient. Their product is in W/m².
    weights
        Each sample's weight, 0 for an outlier.
    optical, thermal
        O and L of each sample. [W/m²]
    """

    samples: DailyMeans
    years: float
    timeline: Timeline
    columns: dict[str, Floats]
    values: dict[str, float]
    weights: Floats
    optical: Floats
    thermal: Floats

    def part(self, names: Iterable[str]) -> Floats:
        """What these columns add to each sample's heat, in W/m²."""
        return sum((self.values[name] * self.columns[name] for name in names), np.zeros(len(self.samples)))

    def change(self, day: Floats, *kinds: str) -> Floats:
        """The share by which the optics differ from O through `trend`, `season`, `dirt` or `step`."""
        terms = {name: self.values[name] * shape for name, shape in self.timeline.columns(day).items()}
        level = 1 + sum(term for name, term in terms.items() if not name.startswith("step"))
        for name in (f"step {start:.0f}" for start in sorted(self.timeline.steps)):
            terms[name] = terms[name] * level
            level = level + terms[name]
        return sum((term for name, term in terms.items() if name.startswith(kinds)), np.zeros(len(day)))

    def parts(self, *kinds: str) -> Floats:
        """`part` for the columns whose names begin with any of `kinds`."""
        return self.part(name for name in self.columns if name.startswith(kinds))

    @cached_property
    def fitted(self) -> Floats:
        """Each sample's heat by the fit, in W/m²."""
        return self.part(self.columns)

    @cached_property
    def first_day_heat(self) -> Floats:
        """What the clean field of the first day would have delivered in each sample's conditions, in W/m²."""
        return self.fitted - self.parts("season", "dirt", *_TRENDS, *_STEPS)

    @cached_property
    def optical_leverage(self) -> float:
        """O over the heat, in typical conditions: the % of heat that 1 % of the optics makes."""
        gain = self.typical(self.optical)
        return gain / max(self.typical(self.first_day_heat), LEAST_HEAT_SHARE * gain)

    def step_factors(self, day: Floats) -> tuple[Floats, Floats]:
        """S and S′: the factors on the optics and on the rest that the steps up to each day have brought."""
        optics, rest = np.ones((2, len(day)))
        for start in self.timeline.steps:
            optics *= 1 + self.values[f"step {start:.0f}"] * (day >= start)
            rest *= 1 + self.values.get(f"loss step {start:.0f}", 0.0) * (day >= start)
        return optics, rest

    def heat_level(self, day: Floats) -> Floats:
        """The same on the heat in typical conditions."""
        optics, rest = self.step_factors(day)
        return np.maximum(
            optics * self.optical_leverage - rest * (self.optical_leverage - 1), LEAST_HEAT_SHARE
        )

    @property
    def heat_trend(self) -> dict[str, float]:
        """The factors that make the trend of the heat in typical conditions from those of O and L."""
        loss_share = self.typical(self.thermal) / self.typical(self.optical)
        return {"trend": self.optical_leverage, "loss trend": -self.optical_leverage * loss_share}

    @cached_property
    def unexplained(self) -> Series:
        """Each sample's heat beyond the fit, as a share. The season is left in, for the same dates to cancel."""
        samples, level = self.samples, self.heat_level(self.samples.day)
        heat = np.maximum(self.first_day_heat, LEAST_HEAT_SHARE * self.optical)
        values = ((samples.heat - self.fitted) / level + self.parts("season")) / heat
        weights = base_weights(samples) * heat**2
        weights = np.minimum(weights / np.median(weights), 1) * (heat == self.first_day_heat)
        return Series(samples.day, values, weights, samples.strong)

    @cached_property
    def unexplained_days(self) -> Series:
        """`unexplained` with one point a day."""
        left, samples = self.unexplained, self.samples
        day, values, total = group_means(left.day, left.values, left.weights)
        return Series(
            day, values, np.minimum(total, 1), np.isin(day, samples.day[samples.shaded]).astype(float)
        )

    @cached_property
    def index(self) -> Index:
        """Each unshaded day's measured optical gain as a share of O."""
        residual = self.samples.heat - self.fitted
        share = 1 + residual / self.optical + self.change(self.samples.day, "")
        weights = base_weights(self.samples) * self.optical**2 * ~self.samples.shaded
        day, values, total = group_means(self.samples.day, share, weights)
        return Index(day, values, np.minimum(total / np.median(total), 1))

    def regress(self, without: Sequence[str] = (), extra: Mapping[str, Floats] | None = None) -> Regression:
        """The coefficients with their uncertainty, for the same weights and perhaps other columns."""
        if not without and not extra:
            return self._whole_regression
        return self._regress(
            {name: x for name, x in self.columns.items() if name not in without} | dict(extra or {})
        )

    @cached_property
    def _whole_regression(self) -> Regression:
        return self._regress(self.columns)

    def _regress(self, named: Mapping[str, Floats]) -> Regression:
        columns, heat = np.array(list(named.values())), self.samples.heat
        values = solve(columns, heat, self.weights).tolist()
        replicates = regression.jackknife(columns, heat, self.weights, self.samples.day)
        return Regression(dict(zip(named, values, strict=True)), dict(zip(named, replicates.T, strict=True)))

    def typical(self, values: Floats) -> float:
        """The mean over the time that the fit used."""
        return float(values @ self._time_shares)

    @cached_property
    def _time_shares(self) -> Floats:
        hours = self.samples.hours * (self.weights > 0)
        return hours / hours.sum()


def fit_history(
    samples: DailyMeans,
    *,
    record_days: float | None = None,
    cleanings: Sequence[date] = (),
    sensor_swaps: Sequence[date] = (),
    curvature: float = USUAL_CURVATURE,
) -> PerformanceFit | None:
    """Fit the collector equation, with optics and heat loss that change in time, to a whole record.

    Season and trend are told apart only in two years or more. Steps and washings are then those that the
    same dates of other years bear out.

    Parameters
    ----------
    samples
        The means from `condense`.
    record_days
        Length of the whole record, idle winters included. By default that of the samples. [d]
    cleanings
        Dates on which the collectors were washed.
    sensor_swaps
        Dates on which a sensor was replaced. Each may bring a step.
    curvature
        The a2 / a1 to assume where the temperatures vary too little to fit it. [1/K]

    Returns
    -------
    fit
        None if there are under 20 days, or their heat does not follow the sun.
    """
    days = np.unique(samples.day[~samples.shaded])
    if len(days) < MIN_DAYS:
        return None
    length = record_days or days[-1] - days[0] + 1
    seasonal = bool(length >= TREND_DAYS) and _repeats(days)
    # The model's error in shade cancels only between the same dates of several years.
    if not seasonal or np.count_nonzero(samples.shaded) < 2 * REPEATED_DAYS:
        samples = samples.where(~samples.shaded)
    days = samples.day
    swaps = tuple(sorted({float(day) for day in map(day_number, sensor_swaps) if days[0] < day <= days[-1]}))
    centre = tuple(float(np.average(wave, weights=samples.hours)) for wave in seasons(samples.day))
    known = Timeline(days[0], seasonal, swaps, known=swaps, centre=centre)
    logged = [float(day) for day in map(day_number, cleanings) if days[0] < day <= days[-1]]

    def fit(timeline: Timeline, start: Mapping[str, float]) -> PerformanceFit | None:
        found = fit_equation(samples, timeline, curvature, start)
        return found and PerformanceFit(samples, length / DAYS_PER_YEAR, timeline, *found)

    history = fit(known, {})
    # The timeline is read from the fit's residual, and a large step or dip first spoils that fit.
    for _ in range(PASSES if known.seasonal else PASSES - 1):
        if history is None:
            return None
        before = history.timeline
        timeline = (
            _by_same_dates(history, known, logged)
            if known.seasonal
            else split(history.index, known, logged).timeline
        )
        settled = (timeline.steps, timeline.dips) == (before.steps, before.dips)
        clean = not len(timeline.washings) and not len(before.washings)
        if settled and clean and timeline.tells_trend == before.tells_trend:
            history = replace(history, timeline=timeline)
            break
        history = fit(timeline, history.values)
        if settled:
            break
    return history if history and history.optical_leverage >= LEAST_OPTICAL_SHARE else None


def _repeats(days: Floats) -> bool:
    later = np.searchsorted(days, days + 365 + 14) - np.searchsorted(days, days + 365 - 14)
    return int(np.count_nonzero(later)) >= REPEATED_DAYS


def _by_same_dates(history: PerformanceFit, known: Timeline, cleanings: Sequence[float]) -> Timeline:
    """The timeline that the differences between the years show. What repeats every year is season."""
    left = history.unexplained_days
    day = left.day
    trend = sum(factor * history.values[name] for name, factor in history.heat_trend.items())
    values = left.values + trend * (day - known.first) / DAYS_PER_YEAR + np.log(history.heat_level(day))
    values += history.change(day, "dirt") * history.optical_leverage
    series = replace(left, values=values)

    def washed(washings: Floats, rate: float) -> Series:
        dirt = rate * history.optical_leverage * dirty_days(day, washings, known.first)
        return replace(series, values=values - dirt)

    def timeline(steps: Steps, washings: Floats) -> Timeline:
        told = tells_trend(series, steps)
        return replace(
            known, tells_trend=told, steps=steps.days, dips=steps.dips, rivals=steps.rivals, washings=washings
        )

    plain = find_steps(series, known.steps)
    proposed = split(history.index, known, cleanings)
    if len(washings := proposed.timeline.washings):
        clean = washed(washings, proposed.sizes["dirt"])
        steps = find_steps(clean, known.steps)
        # One washing and a trend add up to a step, so the dirt must show beside every step.
        shapes = trend_and_steps(day, known.first, {*plain.days, *steps.days}) | {
            "dirt": values - clean.values
        }
        shown = (
            compare(without(series, (*plain.dips, *steps.dips)), shapes, 0.0, 0.0)
            .estimate({"dirt": 1})
            .interval[0]
        )
        if shown > LEAST_DIRT_SHOWN and misfit(clean, steps) < misfit(series, plain):
            return timeline(steps, washings)
    if len(washings := np.unique(cleanings)):
        apart = tuple(d for d in plain.days if d in known.steps or np.abs(washings - d).min() > NEAR_DAYS)
        rate = history.index.fit(replace(timeline(plain, washings), steps=apart)).sizes["dirt"]
        if rate < -LEAST_RATE:
            return timeline(find_steps(washed(washings, rate), known.steps), washings)
    return timeline(plain, np.empty(0))
