"""One array's blocks joined up to the last day of the results, and the fit of them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from sunledger.analytics.ageing import check_pyranometer, estimate_ageing, undo_drift
from sunledger.analytics.numerics.arrays import Floats
from sunledger.analytics.numerics.regression import DAYS_PER_YEAR
from sunledger.analytics.performance import DailyMeans, PerformanceFit, fit_history
from sunledger.analytics.performance.history import USUAL_CURVATURE
from sunledger.catalog.zones import day_number, local_midnight
from sunledger.monitoring.checks.clocks import HeatLag
from sunledger.monitoring.checks.signals import ESSENTIAL
from sunledger.monitoring.irradiance import LightSplit
from sunledger.monitoring.measurements.routes import routes
from sunledger.monitoring.needs import certificate
from sunledger.monitoring.record import ArrayRecord, Record
from sunledger.monitoring.trends.condensed import METERS, Condensed
from sunledger.results.ageing import Ageing, Month, PyranometerCheck
from sunledger.results.daily import DailyTable

# A swap of one of these can shift the level of heat over irradiance.
_LEVEL_SENSORS = (*ESSENTIAL, "heat_counter", "poa_beam", "poa_diffuse")
# A month with less expected heat, in kWh/m², would only scatter the chart.
LEAST_MONTHLY_KWH_M2 = 5.0


@dataclass(frozen=True)
class Fitted:
    """`history` is None if nothing can be fitted. `days` is the length of the record.

    `meters` holds days, and on each the ratio of two measurements of heat. `normal` is what the
    history's index is on each of its days if the field is sound.
    """

    history: PerformanceFit | None
    pyranometer: PyranometerCheck | None
    days: float
    meters: tuple[Floats, Floats] | None = None
    normal: Floats | None = None

    def optical_gain(self, daily: DailyTable) -> Floats:
        """What the clean field of the first day would have gained in each day's running time, in kWh/m²."""
        history = self.history
        assert history
        basis = daily["running_absorbed" if daily.has("running_absorbed") else "operating_irradiation_kwh_m2"]
        return basis * history.typical(history.optical) / history.typical(history.samples.absorbed)


def _swapped(record: Record, array: str, *sensors: str) -> list[date]:
    return [e.date for e in record.plant.logbook.sensor_swap if e.concerns(array) and e.sensor in sensors]


def known_steps(record: Record, each: ArrayRecord) -> list[date]:
    """The dates on which the level of heat over irradiance may change with no fault."""
    return sorted({*logged_steps(record, each), *routes(each.daily).changed})


def logged_steps(record: Record, each: ArrayRecord) -> list[date]:
    """Those of them that stand in the plant file."""
    stand_ins = () if each.array.has_pyranometer else ("ghi", "dni", "dhi")
    return sorted({*_swapped(record, each.key, *_LEVEL_SENSORS, *stand_ins), *record.history.steps(each.key)})


def fit(record: Record, each: ArrayRecord, blocks: Sequence[Condensed]) -> Fitted:
    logbook, last_day = record.plant.logbook, day_number(record.end)
    spans = [block.span for block in blocks if block.span]
    end = local_midnight(record.end, record.plant.zone, days_later=1)
    days = max(min(spans[-1][1], end) - spans[0][0], 0) / 86400 if spans else 0.0
    samples = DailyMeans.from_tables(block.samples for block in blocks)
    samples = samples.where(
        (samples.day <= last_day) & ~np.isin(samples.day, record.day[routes(each.daily).odd])
    )
    ratios = {}
    for name in dict.fromkeys(name for block in blocks for name in block.ratios):
        day, ratio = np.hstack([block.ratios[name] for block in blocks if name in block.ratios])
        ratios[name] = day[day <= last_day], ratio[day <= last_day]
    pyranometer, known = None, known_steps(record, each)
    if each.array.has_pyranometer:
        pyranometer = check_pyranometer(
            ratios, _swapped(record, each.key, "poa_global", "poa_global_2", "ghi")
        )
        samples = undo_drift(samples, pyranometer)
    p = certificate(each.array)
    history = fit_history(
        samples,
        record_days=days,
        cleanings=[entry.date for entry in logbook.cleaning if entry.concerns(each.key)],
        sensor_swaps=known,
        curvature=p.a2 / p.a1 if p and p.a1 else USUAL_CURVATURE,
    )
    return Fitted(history, pyranometer, days, ratios.get(METERS))


def ageing(record: Record, each: ArrayRecord, fitted: Fitted) -> Ageing:
    """The ageing, with each month's measured over expected heat beside its fitted points."""
    p, commissioned = certificate(each.array), each.array.commissioned or record.plant.commissioned
    so_far, lag = record.day <= day_number(record.end), each.shared[HeatLag].minutes
    told = so_far & np.isfinite(lag)
    found = estimate_ageing(
        fitted.history,
        pyranometer=fitted.pyranometer,
        second_meter=fitted.meters,
        heat_lag=(record.day[told], lag[told]),
        light_split=(record.day, each.shared[LightSplit].rung),
        certificate=(p.eta0_b, commissioned) if p and commissioned else None,
    )
    points = {point.date: point for point in found.series}
    names = ("compared_heat_kwh_m2", "expected_heat_kwh_m2")
    columns = {name: each.daily[name][so_far] for name in names}
    months = replace(each.daily, dates=each.daily.dates[so_far], columns=columns).by_month(*names)
    measured, expected = (months[name] for name in names)
    shown = expected >= LEAST_MONTHLY_KWH_M2
    ratios = (measured[shown] / expected[shown]).tolist()
    for middle, ratio in zip(
        (months.dates[shown] + np.timedelta64(14, "D")).astype(str).tolist(), ratios, strict=True
    ):
        known = ratio if math.isfinite(ratio) else None
        points[middle] = replace(points.get(middle) or Month(middle), measured_to_expected=known)
    return replace(
        found, years=fitted.days / DAYS_PER_YEAR, series=tuple(points[key] for key in sorted(points))
    )
