"""The ageing of a fitted history: its trends, soiling and steps, and the points of its chart."""

import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import date

import numpy as np

from sunledger.analytics.ageing import wording
from sunledger.analytics.ageing.drift import find_drift
from sunledger.analytics.ageing.rates import YEAR_ERROR, compare_years, find_rates
from sunledger.analytics.numerics.arrays import Floats, floats
from sunledger.analytics.numerics.regression import DAYS_PER_YEAR, group_means, solve
from sunledger.analytics.performance import PerformanceFit
from sunledger.analytics.performance.equation import OPTICAL
from sunledger.analytics.performance.history import MIN_DAYS, Regression, iso_date
from sunledger.catalog.zones import day_number
from sunledger.results.ageing import (
    Ageing,
    Month,
    PyranometerCheck,
    SinceCertificate,
    Soiling,
    Step,
    Trend,
    Typical,
)
from sunledger.results.estimate import Estimate

# Standard uncertainty of a level, in %: pyranometer, heat measurement and the certificate itself.
CALIBRATION = 2.5
LEAST_RECOVERY = 0.01
MIN_DAYS_A_MONTH = 3
METERS_YEAR_ERROR = 0.001
# After a longer gap, a step is given as a span.
EXACT_DAYS = 3
# A jump of the pyranometer explains a step that is this near, and of which it makes at least this share.
SAME_STEP_DAYS, SAME_STEP_SHARE = 45, 0.5
# The mean wind of a site does not change by this share from one year to another.
WIND_JUMP = 0.2
# Years with so many days that tell the heat's lag must not differ by an interval.
LAG_DAYS, LAG_MINUTES = 20, 10.0


def estimate_ageing(
    history: PerformanceFit | None,
    *,
    pyranometer: PyranometerCheck | None = None,
    sensor_swaps: Sequence[date] = (),
    certificate: tuple[float, date] | None = None,
    second_meter: tuple[Floats, Floats] | None = None,
    heat_lag: tuple[Floats, Floats] | None = None,
    light_split: tuple[Floats, Floats] | None = None,
) -> Ageing:
    """The trend of delivered heat, and those of optical efficiency and heat loss that make it up.

    Each date is compared with the same date of other years, so whatever repeats each year cancels.

    Parameters
    ----------
    history
        The fit from `fit_history`, or None if there was none.
    pyranometer
        From `check_pyranometer`. A drift must have been undone in the samples; its uncertainty is added here.
    sensor_swaps
        Dates on which a sensor was replaced. Each may bring a step.
    certificate
        η0b and the commissioning date, for samples whose `absorbed` came from that η0b.
    second_meter
        Days since 1970, and on each the logged heat over that from flow and temperatures. [d, -]
    heat_lag
        Days since 1970, and on each the time by which the heat followed the clouds. [d, min]
    light_split
        Days since 1970, and on each how beam and diffuse light were known: 0 if measured, 1 if modelled from the
        horizontal, and 2 if from the plane alone. A change widens the intervals. [d, -]

    Returns
    -------
    ageing
        The trends in % a year with 95 % intervals; "too_short" under two years, and "cannot_tell" where
        the data have more than one reading.

    References
    ----------
    Rodríguez-Hidalgo et al. (2011), for the comparison with the certificate.
    """
    swaps, clocks = (
        [float(day_number(day)) for day in sensor_swaps],
        _clocks_apart(*floats(*(heat_lag or ((), ())))),
    )
    found = _estimate(history, pyranometer, swaps, certificate, second_meter, light_split, clocks)
    return replace(found, headline=wording.headline(found))


def _clocks_apart(day: Floats, minutes: Floats) -> str | None:
    """Heat that is logged ever later against the light passes for ageing."""
    if not len(day):
        return None
    _, means, counts = group_means((day - day[0]) // DAYS_PER_YEAR, minutes, np.ones(len(day)))
    means = means[counts >= LAG_DAYS]
    if not len(means) or np.ptp(means) < LAG_MINUTES:
        return None
    return (
        f"from one year to another, the heat moved by {np.ptp(means):.0f} minutes against the light, as when "
        "two loggers' clocks drift apart"
    )


def _estimate(
    history: PerformanceFit | None,
    pyranometer: PyranometerCheck | None,
    swaps: Sequence[float],
    certificate: tuple[float, date] | None,
    second_meter: tuple[Floats, Floats] | None,
    light_split: tuple[Floats, Floats] | None,
    doubt: str | None,
) -> Ageing:
    if history is None:
        message = (
            f"Ageing needs two years, with at least {MIN_DAYS} days of steady operation in good sun, "
            "and heat that follows the sun."
        )
        return Ageing("too_short", message, None, pyranometer=pyranometer)
    regression = history.regress()
    swaps = [*swaps, *history.timeline.known]
    comparison = compare_years(history) if history.timeline.seasonal else None
    sized, told = history, history.samples.day
    if comparison:
        told = history.unexplained_days.day[history.unexplained_days.paired > 0]
    if comparison and history.timeline.tells_trend:
        sized = replace(history, values=history.values | comparison.values)
    found = Ageing(
        "too_short",
        wording.too_short(history.years),
        history.years,
        since_certificate=_since_certificate(history, regression, *certificate) if certificate else None,
        soiling=_soiling(history),
        steps=tuple(_step(sized, day, told, swaps, pyranometer) for day in sorted(history.timeline.steps)),
        pyranometer=pyranometer,
    )
    if comparison is None:
        return replace(found, series=_series(history, None))

    day, ratio = floats(*(second_meter or ((), ())))
    meters = find_drift(day, ratio, swaps, METERS_YEAR_ERROR, -np.inf)
    split = np.interp(history.samples.day, *(light_split or ([0], [0])))
    rates = find_rates(history, comparison, regression, found.soiling, pyranometer, meters, split)
    doubt = doubt or rates.doubt
    found = replace(
        found,
        status="cannot_tell" if doubt else "trend" if rates.significant else "no_trend",
        optical_pct_per_year=rates.optical.value,
        ci95=rates.optical.interval,
        heat_loss=Trend(rates.heat_loss.value, rates.heat_loss.interval) if rates.heat_loss else None,
        delivered_heat=Trend(rates.heat.value, rates.heat.interval),
        typical=Typical(
            history.typical(history.samples.irradiance), history.typical(history.samples.delta_t)
        ),
        qualified=pyranometer is not None and pyranometer.status == "drifting",
        series=_series(history, None if doubt else rates.optical),
    )
    return replace(found, message=wording.message(found, doubt, meters))


def _step(
    history: PerformanceFit,
    day: float,
    told: Floats,
    swaps: Sequence[float],
    pyranometer: PyranometerCheck | None,
) -> Step:
    """`told` are the days that could tell on which side of the step they lie."""
    edges = np.array([day - 1, day])
    optics = history.change(edges, "step") / (1 + history.change(edges, "trend", "season", "dirt"))
    before, after = history.heat_level(edges)
    step = Step(iso_date(day), 100 * float(optics[1] - optics[0]), "unknown", 100 * float(after / before - 1))
    if day in swaps:
        return replace(step, cause="sensor_swap")
    earliest = told[told < day].max(initial=history.timeline.first) + 1
    if day - earliest > EXACT_DAYS:
        step = replace(step, earliest=iso_date(earliest))
    for jump in pyranometer.steps if pyranometer else ():
        near = earliest - SAME_STEP_DAYS <= day_number(date.fromisoformat(jump.date)) <= day + SAME_STEP_DAYS
        if near and -jump.change_pct * step.change_pct > SAME_STEP_SHARE * step.change_pct**2:
            return replace(step, cause="pyranometer")
    return replace(step, cause="anemometer") if _by_the_wind(history, day, after / before - 1) else step


def _by_the_wind(history: PerformanceFit, day: float, size: float) -> bool:
    """Whether a step of the heat is mostly the fit's answer to wind readings that jumped on that day."""
    samples, days = history.samples, sorted(history.timeline.steps)
    if not history.timeline.seasonal or not samples.wind.any():
        return False
    weights = history.weights * (samples.windless_delta_t == 0)
    rows = [samples.wind, history.parts("wind_excess", "wind_irradiance"), *(samples.day >= d for d in days)]
    centred = history.unexplained.centred(np.array(rows), weights)
    speed, heat = solve(centred[2:], centred[:2].T, weights)[days.index(day)]
    share = heat / history.typical(history.first_day_heat)
    return bool(
        abs(speed) > WIND_JUMP * history.typical(samples.wind) and -share * size > SAME_STEP_SHARE * size**2
    )


def _soiling(history: PerformanceFit) -> Soiling | None:
    washings, rate = history.timeline.washings, -history.values.get("dirt", 0.0)
    if rate <= 0:
        return None
    recoveries = washings[rate * np.diff(washings, prepend=history.timeline.first) >= LEAST_RECOVERY]
    mean_loss = -history.typical(history.change(history.samples.day, "dirt"))
    return Soiling(100 * rate, 100 * mean_loss, tuple(iso_date(day) for day in recoveries))


def _since_certificate(
    history: PerformanceFit, regression: Regression, eta0: float, commissioned: date
) -> SinceCertificate | None:
    """The optical gain of the last 365 days against the certificate's, as Rodríguez-Hidalgo et al. (2011)."""
    samples = history.samples
    hours = samples.hours * (history.weights > 0) * (samples.day > samples.day[-1] - 365)
    days = np.average(samples.day, weights=hours) - day_number(commissioned) if hours.any() else 0.0
    if (years := days / DAYS_PER_YEAR) <= 0:
        return None
    names = (*OPTICAL, *history.timeline.columns(samples.day[:1]))
    factors = {name: 100 * (hours @ history.columns[name]) / (hours @ samples.absorbed) for name in names}
    share = regression.estimate(factors, CALIBRATION)
    change = share.value - 100
    message = (
        f"Over the last year of data, {years:.1f} years after commissioning, optical efficiency was "
        f"{eta0 * share.value / 100:.3f} against the certificate's {eta0:.3f} ({change:+.1f} ± {share.margin:.1f} %). "
        "This includes dirt, piping and the sensors' calibration, so it is not all ageing."
    )
    interval = (share.interval[0] - 100, share.interval[1] - 100)
    yearly = change / years if years >= 1 else None
    return SinceCertificate(years, eta0, eta0 * share.value / 100, change, interval, yearly, message)


def _series(history: PerformanceFit, trend: Estimate | None) -> tuple[Month, ...]:
    index = history.index
    month = index.day.astype("datetime64[D]").astype("datetime64[M]")
    keys, measured, _ = group_means(month, index.values, index.weights)
    clean_days = index.values - history.change(index.day, "season", "dirt", "step")
    outside_dips = index.weights * ~history.timeline.in_dip(index.day)
    clean_months, cleaned, _ = group_means(month, clean_days, outside_dips)
    clean = dict(zip(clean_months.tolist(), (100 * cleaned).tolist(), strict=True))
    counts = np.unique(month, return_counts=True)[1]
    pivot = history.typical(history.samples.day)
    at_pivot = 100 * (1 + history.change(np.array([pivot]), "trend").item())
    points = []
    enough = counts >= MIN_DAYS_A_MONTH
    for key, value in zip(keys[enough].tolist(), measured[enough], strict=True):
        middle = key.replace(day=15)
        band: tuple[float, ...] = ()
        if trend:
            years = (day_number(middle) - pivot) / DAYS_PER_YEAR
            line = at_pivot + trend.value * years
            margin = math.hypot(trend.margin * years, 1.96 * 100 * YEAR_ERROR)
            band = (line, line - margin, line + margin)
        points.append(Month(middle.isoformat(), None, 100 * float(value), clean.get(key), *band))
    return tuple(points)
