"""The yearly rates of optics, heat loss and delivered heat, from the same dates of other years."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from sunledger.analytics.ageing.drift import Drift
from sunledger.analytics.numerics.arrays import Floats
from sunledger.analytics.numerics.regression import DAYS_PER_YEAR, solve
from sunledger.analytics.performance.equation import OPTICAL
from sunledger.analytics.performance.history import PerformanceFit, Regression, iso_date
from sunledger.analytics.performance.same_dates import MONTH_ERROR, Comparison, compare
from sunledger.analytics.performance.steps import without
from sunledger.results.ageing import PyranometerCheck, Soiling
from sunledger.results.estimate import Estimate

# Standard errors that the scatter cannot show. That of each year's level is a share; the others are in %:
# of the model as a whole (a yearly amount, plus a share of the trend, since ageing need not be linear).
YEAR_ERROR = 0.003
MODEL_ERROR = 0.02
MODEL_ERROR_SHARE = 0.02
# With soiling, of the clean level across the record: an amount, plus a share of the mean loss to dirt.
CLEAN_LEVEL_ERROR = 0.14
CLEAN_LEVEL_SHARE = 0.05
# The relative error of the fitted loss per kelvin, and how much of its effect ends up in the optical trend.
LOSS_ERROR = 0.05
OPTICAL_SHARE_OF_LEAK = 0.4
# Of the optical level, for each rung by which the split of the light moves from measured to modelled.
SPLIT_ERROR = 0.3
LEAST_LOSS_SHARE = 0.02  # of the optical gain, for the heat loss to have a trend
# An interval of the heat that reaches further, in % a year, holds "none" and any real ageing alike.
WIDEST_MARGIN = 3.0


@dataclass(frozen=True)
class Rates:
    """In % a year. `doubt` says why none of them can be relied on, if so."""

    optical: Estimate
    heat_loss: Estimate | None
    heat: Estimate
    doubt: str | None = None

    @property
    def significant(self) -> bool:
        return self.heat.significant or self.optical.significant

    def covering(self, other: "Rates", doubt: str | None = None) -> "Rates":
        loss = self.heat_loss and other.heat_loss and self.heat_loss.covering(other.heat_loss)
        return Rates(
            self.optical.covering(other.optical), loss, self.heat.covering(other.heat), self.doubt or doubt
        )


def find_rates(
    history: PerformanceFit,
    comparison: Comparison,
    regression: Regression,
    soiling: Soiling | None,
    pyranometer: PyranometerCheck | None,
    meters: Drift | None,
    split: Floats,
) -> Rates:
    """The intervals also hold what each other reading of the data would give, which the data cannot rule out.

    `split` is each sample's rung, as for `estimate_ageing`.
    """
    errors = _allowances(history, regression, soiling, pyranometer, split)
    rates = main = _read(history, comparison, errors)

    def beside(other: Rates, doubt: str, *, either_way: bool) -> Rates:
        """In doubt if the other reading takes a trend away, or `either_way` if it brings one."""
        lost = main.significant and not main.covering(other).significant
        brought = either_way and other.significant and not main.significant
        return rates.covering(other, doubt if lost or brought else None)

    if any(name.startswith("loss step") for name in history.values):
        rates = main = main.covering(_read(history, compare_years(history, apart=True), errors))
    for rival in history.timeline.rivals:
        doubt = f"a step about {iso_date(rival.day)} and a trend cannot be told apart"
        other = _read(history, compare_years(history, rival.day), errors)
        if main.significant or not rival.instead:
            rates = beside(other, doubt, either_way=rival.day in history.timeline.steps)
    if pyranometer and pyranometer.status == "cannot_tell" and pyranometer.pct_per_year:
        doubt = "a drift of the pyranometer, which is neither proven nor ruled out, would change the answer"
        rates = beside(_moved(main, pyranometer.pct_per_year, 0.0, history), doubt, either_way=True)
    if meters and meters.matters:
        by_flow = _moved(main, -meters.rate.value, -meters.rate.value, history)
        rates = beside(by_flow, "the logged heat and the heat from the flow drift apart", either_way=True)
    doubt = "it rests on a lasting change in the wind's readings, which may be the anemometer's"
    rates = beside(_in_unchanged_wind(main, history), doubt, either_way=False)
    if not history.timeline.tells_trend or (rates.heat.margin > WIDEST_MARGIN and not rates.significant):
        reason = "its steps leave" if history.timeline.steps else "its scatter leaves"
        return rates.covering(main, f"{reason} too little to compare from one year to the next")
    if history.timeline.steps and (rates.heat if rates.heat.significant else rates.optical).interval[0] > 0:
        doubt = "it seems to gain between its steps, so a step was missed or misjudged, or a sensor drifts"
        return rates.covering(_moved(main, -main.optical.value, -_value(main.heat_loss), history), doubt)
    fitted = regression.estimate({name: 100 * factor for name, factor in history.heat_trend.items()})
    if not (_holds(rates.heat, fitted.value) or _holds(fitted, main.heat.value)):
        doubt = (
            f"the same dates of other years give {main.heat.value:+.2f} % of the heat a year, and a "
            f"regression over all days {fitted.value:+.2f} %"
        )
        return rates.covering(_read(history, regression, errors), doubt)
    return rates


def _value(estimate: Estimate | None) -> float:
    return estimate.value if estimate else 0.0


def _holds(estimate: Estimate, value: float) -> bool:
    return estimate.interval[0] <= value <= estimate.interval[1]


def compare_years(history: PerformanceFit, rival: float | None = None, *, apart: bool = False) -> Comparison:
    """The trends and steps by the same dates of other years, with the step of the `rival` day put in or taken out.

    The comparisons are of what the regression leaves, so they tell by how much its coefficients are off. With
    `apart`, a step may change the heat loss alone, as wet insulation does.
    """
    series, timeline = without(history.unexplained, history.timeline.dips), history.timeline
    heat = np.where(series.weights > 0, history.first_day_heat, np.inf)
    optics, loss = history.optical / heat, -history.thermal / heat
    # Counted from their means, so that they cannot stand in for an error of O or L themselves.
    shapes = {name: shape - history.typical(shape) for name, shape in timeline.columns(series.day).items()}
    years = shapes["trend"]
    # A flow meter's drift scales the wind and capacity terms too, and a growing loss does not.
    rest = 1 - optics - loss - (1 - sum(history.heat_trend.values()))
    # A trend acts on what the steps have left of its side.
    gains, losses = years * np.array(history.step_factors(series.day)) / history.heat_level(series.day)
    columns = {"trend": gains * optics, "loss trend": losses * loss, "rest": losses * rest}
    for name, shape in shapes.items():
        if name.startswith("step"):
            columns[name] = shape * optics
            if f"loss {name}" in history.values:
                columns[f"loss {name}"] = shape * (1 - optics)
                columns |= {f"rest {name}": shape * rest} if apart else {}
    if rival is not None and rival in timeline.steps:
        dropped = [name for name in columns if name.endswith(f"step {rival:.0f}")]
        jump = np.diff(np.log(history.heat_level(np.array([rival - 1, rival]))))
        series = replace(series, values=series.values + jump * (series.day >= rival))
        columns = {name: column for name, column in columns.items() if name not in dropped}
    elif rival is not None:
        columns["rival"] = (series.day >= rival).astype(float)
    found = compare(series, columns, MONTH_ERROR, YEAR_ERROR)
    values = {name: value + history.values.get(name, 0.0) for name, value in found.values.items()}
    return Comparison(values, found.covariance, found.freedom)


def _read(history: PerformanceFit, source: Comparison | Regression, errors: Mapping[str, float]) -> Rates:
    has_loss = history.typical(history.thermal) > LEAST_LOSS_SHARE * history.typical(history.optical)
    return Rates(
        source.estimate({"trend": 100}, errors["optical"]),
        source.estimate({"loss trend": 100}, errors["loss"]) if has_loss else None,
        source.estimate({name: 100 * factor for name, factor in history.heat_trend.items()}, errors["heat"]),
    )


def _moved(rates: Rates, optical: float, loss: float, history: PerformanceFit) -> Rates:
    factors = history.heat_trend
    heat = rates.heat.moved(optical * factors["trend"] + loss * factors["loss trend"])
    return Rates(rates.optical.moved(optical), rates.heat_loss and rates.heat_loss.moved(loss), heat)


def _in_unchanged_wind(rates: Rates, history: PerformanceFit) -> Rates:
    """As if the wind had no trend: an anemometer's bearings wear, and it is seldom calibrated."""
    optical, loss = (
        100 * _yearly(history, history.parts(name)) for name in ("wind_irradiance", "wind_excess")
    )
    thermal = history.typical(history.thermal)
    return _moved(
        rates, optical / history.typical(history.optical), -loss / thermal if thermal else 0, history
    )


def _allowances(
    history: PerformanceFit,
    regression: Regression,
    soiling: Soiling | None,
    pyranometer: PyranometerCheck | None,
    split: Floats,
) -> dict[str, float]:
    """The standard errors of the three rates that no scatter shows, in % a year."""
    trend = 100 * history.values["trend"]
    errors = [MODEL_ERROR, MODEL_ERROR_SHARE * trend, SPLIT_ERROR * _yearly(history, split)]
    if soiling:
        errors.append((CLEAN_LEVEL_ERROR + CLEAN_LEVEL_SHARE * soiling.mean_loss_pct) / history.years)
    if pyranometer and pyranometer.status == "drifting" and pyranometer.ci95:
        errors.append(np.ptp(pyranometer.ci95) / 2 / 1.96)
    gain, loss = history.typical(history.optical), history.typical(history.thermal)
    # The trend is a share of O times the steps' factors, and that product is itself fitted.
    names = [*OPTICAL, *(name for name in history.columns if name.startswith("step"))]
    level = regression.estimate({name: history.typical(history.columns[name]) / gain for name in names})
    errors.append(trend * level.margin / 1.96)
    leak = _temperature_leak(history, loss) / gain
    optical = float(np.linalg.norm([*errors, OPTICAL_SHARE_OF_LEAK * leak]))
    both = float(np.hypot(optical, leak))
    return {
        "optical": optical,
        "loss": both * gain / max(loss, 1e-9),
        "heat": both * history.optical_leverage,
    }


def _temperature_leak(history: PerformanceFit, loss: float) -> float:
    """The standard error, in hundredths of a W/m² a year, that a drifting operating temperature brings."""
    delta_t = history.samples.delta_t
    return 100 * LOSS_ERROR * abs(_yearly(history, delta_t) * loss) / max(abs(history.typical(delta_t)), 10)


def _yearly(history: PerformanceFit, values: Floats) -> float:
    """By how much a value of each sample grows from one year to the same date of the next."""
    if not values.any():
        return 0.0
    rows = history.unexplained.centred(
        np.array([history.samples.day / DAYS_PER_YEAR, values]), history.weights
    )
    return float(solve(rows[:1], rows[1], history.weights)[0])
