"""The sensors' errors, carried to heat, efficiency and measured over expected heat.

A sensor errs the same way all the time, so a long period is no more certain than a day.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sunledger.analytics.numerics.arrays import Floats, Mask, ratio
from sunledger.catalog.accuracy import HEAT_METERS
from sunledger.catalog.plant import Plant
from sunledger.catalog.providers import SCATTER_PCT
from sunledger.monitoring.analysis import Analysis
from sunledger.monitoring.block import ArrayBlock, Block
from sunledger.monitoring.measurements.steps import coarseness
from sunledger.monitoring.record import DailySums, Record
from sunledger.monitoring.sensor_errors import TRANSPOSITION_PCT, SensorErrors, capacity_rate
from sunledger.results.daily import LEAST_DIVISOR_KWH_M2, DailyTable
from sunledger.results.uncertainty import Uncertain, Uncertainty

# A satellite's scatter is taken to be new in so many spells of each day.
SPELLS_A_DAY = 4
# Hourly means blur the pump's starts. That lowers the delivered share by 4 points at FHW, and not at Condat.
HOURLY_PCT = 5.0


@dataclass(frozen=True)
class Flows:
    """Each day's ṁ cp summed over time in kWh/(m² K), its heat over ṁ cp in kK h, and its top ṁ cp."""

    rate: DailySums
    rise: DailySums
    top: DailySums


class Uncertainties(Analysis[None, dict[str, Flows]]):
    def reduce(self, block: Block, fit: None) -> dict[str, Flows]:
        return {key: _flows(block, each) for key, each in block.arrays.items()}

    def summarise(self, record: Record, partials: Sequence[dict[str, Flows]], fit: None) -> None:
        for key, each in record.arrays.items():
            errors = SensorErrors(record.plant, each.array)
            flows = np.array(
                [record.joined(getattr(b[key], name) for b in partials) for name in ("rate", "rise", "top")]
            )
            spans: tuple[Mask, Mask] = (record.inside, record.inside & record.is_recent(record.day))
            whole, recent = (
                _uncertainty(errors, each.daily.on(each.daily.dates[days]), flows[:, days[record.inside]])
                for days in spans
            )
            each.results.add(Uncertain(whole, recent))


def _flows(block: Block, each: ArrayBlock) -> Flows:
    days, heat = block.days, each.data["heat"]
    rate = np.where(np.isfinite(heat), capacity_rate(each.data), 0.0)
    top = np.maximum.reduceat(np.where(each.data.trusted, rate, 0.0), days.firsts)
    sums = days.energy(rate), days.energy(ratio(heat, rate)), top
    return Flows(*(DailySums.of(days, x) for x in sums))


def _uncertainty(errors: SensorErrors, days: DailyTable, flows: Floats) -> Uncertainty:
    def total(name: str) -> float:
        return days.total(name) or 0.0

    heat, (rate, rise, top) = abs(total("heat_kwh_m2")), flows
    amounts = np.nan_to_num(np.abs(days["heat_kwh_m2"]))
    coarse = ratio(amounts @ coarseness(days["loop_step_seconds"]), amounts.sum())
    averaging_pct = HOURLY_PCT * min(float(np.nan_to_num(coarse)), 1)
    if heat < LEAST_DIVISOR_KWH_M2:
        return Uncertainty(None, None, None, errors.basis(), averaging_pct)
    heat_pct = 100 * float(errors.heat(heat, rate.sum(), top.max() * abs(rise.sum()) / heat)) / heat
    sun = total("irradiation_kwh_m2")
    light_pct = errors.light_pct(min(total("modelled_irradiation_kwh_m2") / sun, 1) if sun > 0 else 0)
    light_pct += 100 * errors.mean_in_low_sun(days.dates.astype(float), days["irradiation_kwh_m2"])
    compared = np.isfinite(days["expected_heat_kwh_m2"])
    ratio_pct = errors.ratio_pct(
        heat_pct,
        light_pct,
        absorbed=1000 * total("compared_absorbed_kwh_m2"),
        expected=1000 * total("expected_heat_kwh_m2"),
        duration=float(np.nansum(days["operating_hours"][compared])),
    )
    basis = errors.basis()
    # Mean flow times mean rise is not the mean heat. The verdict allows for that itself, so the ratio goes without.
    if averaging_pct and errors.array.sensors.keys().isdisjoint(HEAT_METERS):
        heat_pct = math.hypot(heat_pct, averaging_pct)
        basis += (f"the logger's long step: ± {averaging_pct:.1f} % of the heat",)
    return Uncertainty(
        heat_pct,
        None if days.efficiency() is None else math.hypot(heat_pct, light_pct),
        None if days.measured_to_expected() is None else ratio_pct,
        basis,
        averaging_pct,
    )


def satellite_light_pct(plant: Plant, days: float, gain: float = 1.0) -> float:
    """Of satellite irradiation in the plane over so many days. Its scatter averages out, and its bias does not.

    `gain` is the plane's irradiation over the horizontal's. An error is mostly one of the beam, which gains as much.
    """
    bias = max(plant.sources[key].accuracy or one.bias_pct for key, one in plant.satellites.items())
    bias /= 1 - bias / 100  # it is a share of the truth, which may be more than the estimate
    scatter = 2 * SCATTER_PCT / math.sqrt(SPELLS_A_DAY * max(days, 1))
    return math.hypot(max(gain, 1) * math.hypot(bias, scatter), TRANSPOSITION_PCT)
