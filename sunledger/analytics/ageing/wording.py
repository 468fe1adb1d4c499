"""The ageing in words."""

from sunledger.analytics.ageing.drift import Drift
from sunledger.analytics.numerics.regression import DAYS_PER_YEAR
from sunledger.results.ageing import Ageing, Step, Trend

_CAUSES = {
    "sensor_swap": ", a known change of sensor, logger step or array",
    "pyranometer": ", when the pyranometer's reading jumped",
    "anemometer": ", when the anemometer's readings jumped",
}


def too_short(years: float) -> str:
    if years >= 2:
        return (
            "Too few days of steady operation fall on the same dates of two years to tell ageing from season."
        )
    return (
        f"The record covers {years * DAYS_PER_YEAR:.0f} days, and it takes two years to tell ageing from season "
        "and soiling. A change within it may be any of the three."
    )


def headline(ageing: Ageing) -> str:
    """One short sentence on the trend of delivered heat."""
    heat = ageing.delivered_heat
    if ageing.status == "too_short":
        return "The record is too short to tell ageing."
    if ageing.status == "cannot_tell":
        return "The data cannot tell whether the field ages."
    if heat and heat.significant:
        doubt = ", if the pyranometer's drift is rightly corrected" * ageing.qualified
        return f"Delivered heat {_about(heat)}{doubt}{_suspect(heat)}."
    if ageing.status == "trend" and (optics := _optics(ageing)):
        return f"Optical efficiency {_about(optics)}{_suspect(optics)}."
    within = f" (± {(heat.ci95[1] - heat.ci95[0]) / 2:.1f} % a year)" if heat else ""
    return f"No ageing shows in the delivered heat{within}."


def message(ageing: Ageing, doubt: str | None, meters: Drift | None) -> str:
    """`doubt` says why the status is "cannot_tell". `meters` is the drift between two measurements of heat."""
    words = [f"Cannot tell whether the field ages: {doubt}."] if doubt else _trends(ageing)
    if ageing.status == "trend":
        words += [
            _flow_meter(meters),
            "Thermometers that drift, in the fluid or the air, cannot be ruled out.",
        ]
    if ageing.soiling:
        words.append(
            f"Dirt that washes off takes {ageing.soiling.mean_loss_pct:.1f} % on average and is not counted."
        )
    if ageing.steps:
        words.append(f"Sudden changes are left out of the trend: {'; '.join(map(_step, ageing.steps))}.")
    if any((step.heat_pct or step.change_pct) > 0 and step.cause == "unknown" for step in ageing.steps):
        words.append("If a rise was a cleaning, the trend includes dirt: enter it in the logbook.")
    if sensor := ageing.pyranometer:
        if sensor.status == "drifting":
            words.append(
                f"{sensor.message} The trend is corrected for that, and holds only if the reference does."
            )
        elif sensor.status == "cannot_tell":
            words.append(f"{sensor.message} The interval allows for either.")
        elif sensor.status == "unchecked":
            words.append("The pyranometer could not be checked, and any drift of it is in this figure.")
        elif sensor.reference == "clear_sky":
            words.append(f"{sensor.message} A smaller drift would be in this figure.")
    return " ".join(words)


def _optics(ageing: Ageing) -> Trend | None:
    rate, ends = ageing.optical_pct_per_year, ageing.ci95
    return None if rate is None or ends is None else Trend(rate, ends)


def _verb(trend: Trend) -> str:
    return "falls" if trend.pct_per_year < 0 else "rises"


def _about(trend: Trend) -> str:
    return f"{_verb(trend)} by about {abs(trend.pct_per_year):.1f} % a year"


def _suspect(trend: Trend) -> str:
    return ": suspect a sensor" if trend.significant and trend.pct_per_year > 0 else ""


def _change(subject: str, trend: Trend) -> str:
    rate, (low, high) = round(trend.pct_per_year, 2) + 0.0, trend.ci95
    amount = f"{_verb(trend)} by {abs(rate):.2f}" if trend.significant else f"changes by {rate:+.2f}"
    return f"{subject} {amount} % a year (95 % interval {low:+.2f} to {high:+.2f})"


def _trends(ageing: Ageing) -> list[str]:
    heat = ageing.delivered_heat
    assert heat
    if ageing.status == "no_trend":
        return [f"No ageing shows: {_change('delivered heat', heat)}."]
    parts = {"Optical efficiency": _optics(ageing), "Heat loss": ageing.heat_loss}
    shown = [f"{_change(name, trend)}." for name, trend in parts.items() if trend and trend.significant]
    split = shown or ["The data cannot split that into optics and heat loss."]
    return [f"{_change('Delivered heat', heat)}{_suspect(heat)}.", *split]


def _flow_meter(meters: Drift | None) -> str:
    alike = "A drifting flow meter would look the same"
    if meters is None or meters.ambiguous:
        return f"{alike}."
    figure = f"{meters.rate.value:+.2f} ± {meters.rate.margin:.2f} % a year"
    if meters.matters:
        return f"{alike}, and the logged heat moves by {figure} against that from the flow."
    return (
        f"The logged heat and that from the flow keep together ({figure}). That rules out a drifting flow "
        "meter, unless both use the same one: its drift would look the same."
    )


def _step(step: Step) -> str:
    when = f"between {step.earliest} and {step.date}" if step.earliest else f"on {step.date}"
    size = f"{step.change_pct:+.1f} %" if step.heat_pct is None else f"{step.heat_pct:+.1f} % of the heat"
    return f"{size} {when}{_CAUSES.get(step.cause, '')}"
