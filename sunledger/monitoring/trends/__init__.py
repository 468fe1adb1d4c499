"""Ageing, soiling and wind loss, from one fit of all data up to the last day of the results."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import partial

import numpy as np

from sunledger.analytics.numerics.arrays import Floats
from sunledger.analytics.numerics.regression import DAYS_PER_YEAR
from sunledger.analytics.wind import estimate_wind, fit_nusselt
from sunledger.catalog.plant import Array, Plant
from sunledger.catalog.zones import day_number, local_date, local_midnight
from sunledger.monitoring.analysis import Analysis
from sunledger.monitoring.block import Block
from sunledger.monitoring.checks import Logged
from sunledger.monitoring.events import Event
from sunledger.monitoring.inputs import wind_speed
from sunledger.monitoring.needs import Lacks
from sunledger.monitoring.record import ArrayRecord, Record
from sunledger.monitoring.trends import history, levels
from sunledger.monitoring.trends.condensed import Condensed, condensed
from sunledger.results.ageing import Ageing, PyranometerCheck
from sunledger.results.daily import DailyTable
from sunledger.results.trends import Trends
from sunledger.results.unavailable import Need, Needs, Unavailable
from sunledger.results.wind import Wind

# A yearly figure needs about every season.
YEARLY_FIGURE_DAYS = 300

Blocks = dict[str, Condensed]


@dataclass(frozen=True)
class SlowLosses:
    """Each stored day's loss in kWh/m² since the record began, and against calm air if the data can tell."""

    dirt: Floats
    ageing: Floats
    wind: Floats | None


def _wind_needs(lacks: Lacks) -> Needs:
    return lacks.equation + lacks.sensors("wind_speed")


def _surface_needs(lacks: Lacks, array: Array) -> Needs:
    sensors = lacks.sensors("wind_direction", "absorber_temperature")
    sensors += lacks.one_of("glass_temperature", "box_temperature")
    return (
        _wind_needs(lacks) + sensors + lacks.construction + (Need("array", ("fixed",)),) * bool(array.tracker)
    )


class TrendAnalysis(Analysis[None, Blocks]):
    def missing(self, plant: Plant, array: Array) -> Mapping[str, Needs]:
        lacks = Lacks(plant, array)
        return {
            "ageing": lacks.equation,
            "wind loss": _wind_needs(lacks),
            "wind loss by direction": _wind_needs(lacks) + lacks.sensors("wind_direction"),
            "wind correlations of glass and box": _surface_needs(lacks, array),
        }

    def reduce(self, block: Block, fit: None) -> Blocks:
        found = {}
        for key, each in block.arrays.items():
            data = each.data
            if np.isfinite(speed := wind_speed(data)).any() and data.holds("mean_temperature"):
                known = np.isfinite(data["heat"] + data["poa_global"])
                blowing = np.where(known, speed * data["pump_on"], np.nan)
                difference = data["mean_temperature"] - data["ambient_temperature"]
                each.daily["wind_exposure"] = block.days.energy(blowing * difference)
                each.daily["wind_irradiation"] = block.days.energy(blowing * data["poa_global"])
            surfaces = not _surface_needs(Lacks(block.plant, each.array), each.array)
            found[key] = condensed(block, each, surfaces=surfaces)
        return found

    def summarise(self, record: Record, partials: Sequence[Blocks], fit: None) -> None:
        for key, each in record.arrays.items():
            blocks, lacks = [block[key] for block in partials], Lacks(record.plant, each.array)
            fitted, ageing = record.once((Trends, key, record.end), partial(_fitted, record, each, blocks))
            wind = Unavailable.lacking(_wind_needs(lacks)) or estimate_wind(fitted.history)
            wind_loss = None
            if isinstance(wind, Wind):
                bins = [b for block in blocks for b in block.surfaces if b.day <= day_number(record.end)]
                nusselt = Unavailable.lacking(_surface_needs(lacks, each.array)) or fit_nusselt(bins)
                wind_loss = _wind_loss(each.daily, wind)
                wind = _with_cost(replace(wind, nusselt=nusselt), wind_loss, record, each)
            each.results.add(Trends(ageing, wind, fitted.pyranometer))
            if fitted.history and isinstance(ageing, Ageing):
                found = levels.levels(fitted.history, ageing, certified=each.daily.has("running_absorbed"))
                fitted = replace(fitted, normal=levels.normal(fitted.history, ageing, found))
                record.events.extend(levels.step_events(record, each, found))
            each.shared.add(fitted)
            # A meter's arrays report their own pyranometers.
            record.standing.extend(_drift(record, key, None if each.array.members else fitted.pyranometer))
            each.shared.add(SlowLosses(*_dirt_and_ageing(each.daily, record.day, fitted, ageing), wind_loss))


def _fitted(
    record: Record, each: ArrayRecord, blocks: Sequence[Condensed]
) -> tuple[history.Fitted, Ageing | Unavailable]:
    fitted, lacks = history.fit(record, each, blocks), Lacks(record.plant, each.array)
    return fitted, Unavailable.lacking(lacks.equation) or history.ageing(record, each, fitted)


def _drift(record: Record, array: str, check: PyranometerCheck | None) -> list[Event]:
    span, zone = record.shared[Logged].span, record.plant.zone
    if span is None or check is None or check.status in ("stable", "unchecked"):
        return []
    sensor = {"drifting": "poa_global", "reference_drifting": check.reference}.get(check.status)
    start = local_midnight(date.fromisoformat(check.since), zone) if check.since else span[0]
    owner, day = None if sensor == "ghi" else array, day_number(local_date(start, zone))
    event = Event("sensor_drift", owner, day, start, span[1], 0.0, 0.0, sensor=sensor, note=check.message)
    if sensor:
        return [event]
    return [] if check.reference == "clear_sky" else [replace(event, cause="either")]


def _wind_loss(daily: DailyTable, wind: Wind) -> Floats | None:
    if wind.a3 is None:
        return None
    a3 = wind.a3 if wind.status == "effect" else 0.0
    return a3 * daily["wind_exposure"] + (wind.a6.value if wind.a6 else 0.0) * daily["wind_irradiation"]


def _with_cost(wind: Wind, loss: Floats | None, record: Record, each: ArrayRecord) -> Wind:
    if loss is None:
        return wind
    kwh, so_far = loss * each.area, record.day <= day_number(record.end)
    covered = float(np.nansum(each.daily["coverage"][so_far & np.isfinite(kwh)]))
    yearly = (
        float(np.nansum(kwh[so_far])) * DAYS_PER_YEAR / covered if covered >= YEARLY_FIGURE_DAYS else None
    )
    cost = float(np.nansum(kwh[record.inside])) if np.isfinite(kwh[record.inside]).any() else None
    said = (
        f" Against calm air it costs {yearly:,.0f} kWh a year." if yearly and wind.status == "effect" else ""
    )
    return replace(wind, cost_kwh=cost, cost_kwh_per_year=yearly, message=wind.message + said)


def _dirt_and_ageing(
    daily: DailyTable, day: Floats, fitted: history.Fitted, ageing: Ageing | Unavailable
) -> tuple[Floats, Floats]:
    """Ageing counts only with the status "trend", and never as a gain."""
    aged = np.zeros(len(day))
    if fitted.history is None or isinstance(ageing, Unavailable):
        return aged, aged
    gain = fitted.optical_gain(daily)
    if ageing.status == "trend" and ageing.delivered_heat and ageing.delivered_heat.pct_per_year < 0:
        yearly = -(ageing.optical_pct_per_year or 0.0) * gain
        if ageing.heat_loss:
            yearly = yearly + ageing.heat_loss.pct_per_year * np.nan_to_num(daily["loss_thermal"])
        aged = (
            np.maximum(yearly / 100, 0) * np.maximum(day - fitted.history.timeline.first, 0) / DAYS_PER_YEAR
        )
    return -fitted.history.change(day, "dirt") * gain, aged
