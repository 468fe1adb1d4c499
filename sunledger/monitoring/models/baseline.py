"""The collector as fitted on the even days of a plant's baseline year."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from sunledger.analytics import fits
from sunledger.analytics.fits.collector import USUAL_COLLECTOR
from sunledger.analytics.fits.steady import MIN_PERIODS
from sunledger.analytics.fits.transient import MIN_POINTS
from sunledger.analytics.models import capacity
from sunledger.analytics.numerics.arrays import Floats, Mask, ratio
from sunledger.catalog.collector import Collector
from sunledger.catalog.plant import Array, Plant
from sunledger.monitoring.block import ArrayBlock, Block, Columns
from sunledger.monitoring.inputs import FULL, Fine, angles, comparable, conditions
from sunledger.monitoring.models.stretches import Stretches
from sunledger.monitoring.needs import Lacks, gross_collector
from sunledger.monitoring.sensor_errors import SensorErrors
from sunledger.results.fits import Fit
from sunledger.results.unavailable import Needs, Unavailable
from sunledger.results.wind import Correlation

FITTED_MODELS = ("quasi_dynamic_fitted", "dynamic_fitted")
# A plant in service holds neither its inlet to 0.1 K nor the wind to 2-4 m/s.
FIELD_RULES = fits.SteadyRules(inlet_swing=1.0, flow_swing=0.05, wind=None)
_FIELD_NOTE = "Too few periods met EN 12975-2. These allow ± 1 K at the inlet, ± 5 % of flow and any wind."
_WEIGHTED_NOTE = "Each point is weighted by its sensors' errors."
# Below this, heat over irradiance is mostly the collectors' stored heat and the pyranometer's offset.
PUMP_ON_LEAST_W_M2 = 100.0


@dataclass(frozen=True)
class ArrayFits:
    """`baseline` is the first and last local date that the fits saw. `complete` says that none is wanting."""

    fits: dict[str, Fit | Unavailable] = field(default_factory=dict)
    baseline: tuple[str, str] | None = None
    complete: bool = False
    # Of the tracked model for shade and low sun, and of the network for wind.
    corrections: dict[str, float] = field(default_factory=dict)
    correlations: tuple[Correlation, ...] = ()
    # The dynamic model's parameters from lightly shaded intervals too, while the unshaded ones are too few.
    provisional: dict[str, float] = field(default_factory=dict)

    def fit(self, name: str) -> Fit | None:
        found = self.fits.get(name)
        return found if isinstance(found, Fit) else None


def needs(plant: Plant, array: Array) -> dict[str, Needs]:
    """What each model and each fit lacks."""
    lacks = Lacks(plant, array)
    return {
        "curve": lacks.expected,
        "quasi_dynamic": lacks.expected,
        "quasi_dynamic_fitted": lacks.equation,
        "dynamic": lacks.transient + lacks.certificate,
        "dynamic_fitted": lacks.transient,
        "dynamic_tracked": lacks.transient,
        "network": lacks.transient + lacks.network,
        "steady_state": lacks.equation + lacks.flow,
        "daily_line": lacks.equation,
        "pump_on_curve": lacks.equation,
    }


def learn(block: Block, each: ArrayBlock, earlier: ArrayFits) -> ArrayFits:
    lacks, days = needs(block.plant, each.array), block.days
    wanted = [name for name in FITTED_MODELS if not lacks[name]]
    if all(map(earlier.fit, wanted)):
        return replace(earlier, complete=True)
    even = block.inside & days.spread(days.day_of_year % 2 == 0)
    rows = comparable(each.data, each.array) & even
    errors = (
        SensorErrors(block.plant, each.array).of_intervals(each.data) if each.array.weighted_fits else None
    )
    new = _fit_array(each, rows, [name for name in lacks if not lacks[name]], errors)
    if not lacks["pump_on_curve"]:
        new["pump_on_curve"] = attempt(partial(_fit_pump_on, each, even, errors))
    for name, found_fit in new.items():
        if errors is not None and isinstance(found_fit, Fit):
            new[name] = replace(found_fit, note=f"{found_fit.note or ''} {_WEIGHTED_NOTE}".strip())
    kept = {name: fit for name in new if (fit := earlier.fit(name))}
    span = earlier.baseline
    if dates := np.datetime_as_string(days.spread(days.dates)[rows], "D").tolist():
        span = (span[0] if kept and span else dates[0], dates[-1])
    found = ArrayFits(new | kept, span)
    return replace(found, complete=all(map(found.fit, wanted)))


def provisional_fit(each: ArrayBlock, rows: Mask) -> dict[str, float]:
    found = _fit_array(each, rows, ["dynamic_fitted"], None)["dynamic_fitted"]
    return found.parameters if isinstance(found, Fit) else {}


def attempt(fit: Callable[[], Fit]) -> Fit | Unavailable:
    """A fit that needs all of the light to become heat describes no collector, and nothing may rest on it."""
    try:
        found = fit()
    except fits.TooLittleData as error:
        return Unavailable(str(error))
    peak = found.estimates.get("eta0_b") or found.estimates.get("eta0_hem")
    if peak and peak.status == "at_bound":
        return Unavailable(
            "the model fits only with a peak efficiency of 100 %, so it does not describe this field"
        )
    return found


def _fit_array(
    each: ArrayBlock, rows: Mask, names: list[str], errors: Floats | None
) -> dict[str, Fit | Unavailable]:
    start = gross_collector(each.array)
    like = start or USUAL_COLLECTOR
    stretches = Stretches(each, rows, capacity(like), like.a1)
    data, fine, errors = stretches.data, stretches.fine, None if errors is None else errors[stretches.rows]
    heat, c, sun = np.where(rows[stretches.rows], data["heat"], np.nan), conditions(data), angles(data)
    fine_conditions = replace(fine.conditions(c), mean_temperature=fine.spread(c.mean_temperature))
    fine_angles = fits.Angles(*map(fine.spread, (sun.aoi, sun.transversal, sun.longitudinal)))
    attempts = {
        "steady_state": partial(_fit_steady_state, heat, data, fine, start, errors),
        "quasi_dynamic_fitted": partial(fits.fit_quasi_dynamic, heat, c, sun, start, uncertainty=errors),
        "dynamic_fitted": partial(
            fits.fit_dynamic,
            heat,
            fine_conditions,
            fine_angles,
            fine.inlet,
            fine.capacity_rate,
            fine.step,
            start,
            uncertainty=errors,
        ),
    }
    return {name: attempt(fit) for name, fit in attempts.items() if name in names}


def _fit_steady_state(
    heat: Floats, data: Columns, fine: Fine, start: Collector | None, errors: Floats | None
) -> Fit:
    select = partial(
        fits.steady_periods,
        poa_global=fine.light(data["poa_global"]),
        inlet_temperature=fine.inlet,
        ambient=fine.ambient,
        flow=fine.capacity_rate,
        diffuse_share=ratio(data["poa_diffuse"], data["poa_global"]),
        aoi=data["aoi"],
        wind=data["wind_speed"],
    )
    rows, note = select() & np.isfinite(heat), None
    if rows.sum() < MIN_PERIODS:
        rows, note = select(rules=FIELD_RULES), _FIELD_NOTE
    return replace(_fit_curve(np.where(rows, heat, np.nan), data, start, errors), note=note)


def _fit_pump_on(each: ArrayBlock, days: Mask, errors: Floats | None) -> Fit:
    """The curve through all points with the pump on, steady or not, shaded or not (Kurpaska et al.)."""
    data = each.data
    rows = days & data.unhindered & (data["pump_on"] > FULL) & (data["poa_global"] >= PUMP_ON_LEAST_W_M2)
    if rows.sum() < MIN_POINTS:
        raise fits.TooLittleData(f"{rows.sum()} intervals with the pump on, and the curve needs {MIN_POINTS}")
    return _fit_curve(np.where(rows, data["heat"], np.nan), data, gross_collector(each.array), errors)


def _fit_curve(heat: Floats, data: Columns, start: Collector | None, errors: Floats | None) -> Fit:
    difference = data["mean_temperature"] - data["ambient_temperature"]
    return fits.fit_steady_state(heat, data["poa_global"], difference, start, uncertainty=errors)
