"""A field's condition day by day: its optical factor, sudden losses, and whether a cleaning would pay."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from sunledger.analytics.detectors.lines import bend
from sunledger.analytics.numerics.arrays import Floats, Mask, ratio
from sunledger.analytics.numerics.grid import HOURS_PER_INTERVAL, INTERVAL_SECONDS
from sunledger.catalog.plant import Array, Plant
from sunledger.catalog.zones import day_number
from sunledger.monitoring.analysis import Analysis
from sunledger.monitoring.block import ArrayBlock, Block
from sunledger.monitoring.condition.changes import LEAST_HEAT_LOSS, SunnyDays, sudden_losses
from sunledger.monitoring.condition.report import report
from sunledger.monitoring.events import Event, whole_days
from sunledger.monitoring.measurements.heat import FLOWS
from sunledger.monitoring.measurements.routes import routes
from sunledger.monitoring.measurements.steps import coarseness, heat_step, light_step, period_at
from sunledger.monitoring.models.tracked import daily_factors, little_shaded
from sunledger.monitoring.needs import Lacks
from sunledger.monitoring.record import ArrayRecord, DailySums, Record
from sunledger.monitoring.sensor_errors import TRANSPOSITION_PCT, SensorErrors
from sunledger.monitoring.trends.history import known_steps
from sunledger.results.condition import Conditioned
from sunledger.results.models import Models
from sunledger.results.unavailable import NO_DATA, Needs, Unavailable

# A day is judged if it should give so much heat in little shade.
SUNNY_KWH_M2 = 1.5
# From hourly means, a day's factor scatters by this much about that from 10-minute ones, at FHW and at Condat.
HOURLY_BLUR = 0.011
_COARSE = (
    "the flow meter's pulses are too large to show a change of a few percent; fit one with smaller pulses"
)


@dataclass(frozen=True)
class Coarseness:
    """The `arrays` whose heat is too coarse to be judged, and by array how far step and modelled light blur a day."""

    arrays: list[str]
    blur: dict[str, DailySums]


class FieldCondition(Analysis[None, Coarseness]):
    def missing(self, plant: Plant, array: Array) -> Mapping[str, Needs]:
        return {"condition": Lacks(plant, array).transient}

    def reduce(self, block: Block, fit: None) -> Coarseness:
        days, coarse, blur = block.days, [], {}
        for each in block.arrays.values():
            data = each.data
            if "optical_heat" not in data.own:
                continue
            modelled, optical = data["heat_dynamic_corrected"], data["optical_heat"]
            rows = little_shaded(data, each.array) & np.isfinite(modelled)
            rows &= ~(data["shed"] > 0)
            if "coarse_heat" in data.own:
                coarse += [each.key] * bool((data["coarse_heat"][rows] > 0).any())
                rows &= ~(data["coarse_heat"] > 0)
            heat = days.sum_at(rows, modelled)
            sunny = np.where(heat * HOURS_PER_INTERVAL / 1000 >= SUNNY_KWH_M2, 1.0, np.nan)
            by_chance = _sampling_error(block, each, rows)
            sunny[by_chance > LEAST_HEAT_LOSS] = np.nan
            own = daily_factors(data, days, rows)
            each.daily["condition_factor"] = sunny * own.factor
            each.daily["condition_error"] = sunny * np.sqrt(own.variance)
            each.daily["condition_heat_share"] = sunny * ratio(heat, days.sum_at(rows, optical))
            each.daily["tracked_factor"] = days.mean(data["optical_factor"])
            each.daily["optical_heat_kwh_m2"] = days.energy(optical + 0 * modelled)
            step = np.maximum(heat_step(block, each), light_step(block, each))[days.firsts]
            by_step = HOURLY_BLUR * coarseness(step)
            blur[each.key] = DailySums.of(days, by_step + by_chance + _model_error(block, each))
        return Coarseness(coarse, blur)

    def summarise(self, record: Record, partials: Sequence[Coarseness], fit: None) -> None:
        for key, each in record.arrays.items():
            fitted = each.results[Models].fits["dynamic_fitted"]
            if isinstance(fitted, Unavailable) and not np.isfinite(each.daily["optical_heat_kwh_m2"]).any():
                each.results.add(Conditioned(_unfitted(fitted)))
            elif record.doubts(key):
                each.results.add(
                    Conditioned(Unavailable("withheld while a finding puts its inputs in doubt"))
                )
            elif any(key in block.arrays for block in partials) and not each.daily.has("condition_factor"):
                each.results.add(Conditioned(Unavailable(_COARSE)))
            else:
                blur = record.on_all_days(block.blur[key] for block in partials if key in block.blur)
                for days, stop in _spans(record, each, blur, np.inf):
                    record.events.extend(_events(record, each, days, stop))
                spans = [days for days, _ in _spans(record, each, blur, day_number(record.end))]
                each.results.add(Conditioned(report(record, each, spans)))


def _sampling_error(block: Block, each: ArrayBlock, rows: Mask) -> Floats:
    """Of each day's light, as a share. A reading of an instant may catch a cloud or miss it, by chance."""
    days, light = block.days, each.data["poa_global"]
    steps, error = np.zeros(each.data.size), np.zeros(len(days.dates))
    if block.is_sampled(each.key, "poa_global" if each.array.has_pyranometer else "ghi"):
        steps = light_step(block, each)
    if block.is_sampled(each.key, *FLOWS, "power"):
        steps = np.maximum(steps, block.step_of(each.key, *FLOWS, "power"))
    # A bend has one and a half times the variance of a reading. An interval of several readings is less off.
    for step in filter(None, np.unique(steps[days.firsts])):
        per, bent = step / INTERVAL_SECONDS, np.nan_to_num(bend(light, period_at(step)))
        error += np.sqrt(days.sum_at(rows & (steps == step), bent**2) / 1.5 * per * min(per, 1))
    return np.nan_to_num(ratio(error, days.sum_at(rows, light)))


def _model_error(block: Block, each: ArrayBlock) -> Floats:
    """Of each day's light, as a share, where it is modelled from the horizontal."""
    errors = SensorErrors(block.plant, each.array)
    return errors.light_is_modelled * TRANSPOSITION_PCT / 100 + errors.in_low_sun(block.days.numbers)


def _unfitted(fit: Unavailable) -> Unavailable:
    if fit.needs or fit == NO_DATA:
        return fit
    return replace(fit, reason=f"no sudden loss can be told until the model is fitted: {fit.reason}")


def _spans(record: Record, each: ArrayRecord, blur: Floats, last: float) -> list[tuple[SunnyDays, float]]:
    """The sunny days up to `last` between sensor swaps and changes, each with the day that ends them."""
    factor, error, share = (each.daily[f"condition_{name}"] for name in ("factor", "error", "heat_share"))
    edges = [-np.inf, *map(day_number, known_steps(record, each)), np.inf]
    spans, usual = [], np.isfinite(factor) & ~routes(each.daily).odd
    for first, stop in itertools.pairwise(edges):
        rows = usual & (record.day >= first) & (record.day < stop) & (record.day <= last)
        if rows.any():
            spans.append(
                (SunnyDays(record.day[rows], factor[rows], error[rows], share[rows], blur[rows]), stop)
            )
    return spans


def _events(record: Record, each: ArrayRecord, days: SunnyDays, stop: float) -> list[Event]:
    """A dull day on which the field ran is as the last sunny one before it."""
    events, hours = [], each.daily["operating_hours"]
    latest = np.searchsorted(days.day, record.day, "right") - 1
    for loss in sudden_losses(days):
        short = loss.normal - (loss.season + days.factor)[latest]
        rows = (latest >= loss.first) & (latest < loss.stop) & (short > loss.margin)
        rows &= (record.day < stop) & (hours > 0)
        values = (hours[rows], 100 * short[rows] / loss.normal)
        until = float(days.day[loss.stop]) if loss.stop < len(days) else stop
        events += whole_days(
            "low_yield", each.key, record.day[rows], record.plant.zone, *values, cause="sudden", until=until
        )
    return events
