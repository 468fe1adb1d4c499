"""The heat that the certificate promises, as the array was run.

It is the quasi-dynamic equation while the pump runs through an interval and the one before, and 0 at rest. At
starts and stops it is the dynamic model, or without a flow meter the equation with no capacity term. Expected and
compared heat sum the same intervals, so the ratio of any period is the ratio of their sums. Both leave out
discredited data, and intervals in which the fluid lost heat that a heat meter did not count.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from sunledger.analytics import models
from sunledger.analytics.models.iso9806 import absorbed
from sunledger.analytics.numerics.arrays import first_known
from sunledger.analytics.sky.limits import HORIZON_ZENITH
from sunledger.catalog.collector import IsoParameters
from sunledger.catalog.plant import Array, Plant
from sunledger.monitoring import groups, separate
from sunledger.monitoring.analysis import Analysis
from sunledger.monitoring.block import ArrayBlock, Block, Columns
from sunledger.monitoring.inputs import Fine, conditions, meter_misses_loss, settled
from sunledger.monitoring.needs import Lacks, certificate, certificate_notes
from sunledger.monitoring.record import Record
from sunledger.results.daily import DailyTable, energy_ratio
from sunledger.results.models import Expectation, Expected
from sunledger.results.unavailable import Needs, Unavailable

_BASIS = (
    "The certificate's quasi-dynamic equation at the measured temperatures while the pump ran, "
    "with row shade, and the dynamic model around starts and stops."
)


class ExpectedHeat(Analysis[None, None]):
    def missing(self, plant: Plant, array: Array) -> Mapping[str, Needs]:
        return {"expected heat": Lacks(plant, array).expected}

    def intervals(self, block: Block, fit: None) -> None:
        for each in block.arrays.values():
            if not (lacks := Lacks(block.plant, each.array)).light:
                each.data["settled"] = settled(each.data)
                _add_certified(each, lacks, groups.members(each, block.arrays))

    def reduce(self, block: Block, fit: None) -> None:
        """Expected heat, and the measured heat of the same intervals."""
        days = block.days
        for each in block.arrays.values():
            data, daily = each.data, each.daily
            compared = (
                data.unhindered & np.isfinite(data["heat"] + data["expected_heat"]) & ~meter_misses_loss(data)
            )
            # An idle night alone says nothing about the day.
            compared &= days.spread(
                days.count(compared & ((data["solar_zenith"] < HORIZON_ZENITH) | (data["pump_on"] > 0))) > 0
            )
            sums = {
                "expected_heat_kwh_m2": data["expected_heat"],
                "compared_heat_kwh_m2": data["heat"],
                "compared_absorbed_kwh_m2": data["absorbed"] * data["pump_on"],
            }
            daily.update({name: days.energy(np.where(compared, x, np.nan)) for name, x in sums.items()})
            daily["measured_to_expected"] = energy_ratio(
                daily["compared_heat_kwh_m2"], daily["expected_heat_kwh_m2"]
            )

    def summarise(self, record: Record, partials: Sequence[None], fit: None) -> None:
        for each in record.arrays.values():
            lacking = Unavailable.lacking(Lacks(record.plant, each.array).expected)
            notes = certificate_notes(record.plant, each.array)
            each.results.add(Expectation(lacking or _expected(record.covered(each.daily), notes)))


def _add_certified(each: ArrayBlock, lacks: Lacks, parts: list[ArrayBlock]) -> None:
    """The transient model runs through the margin first, into the state that the block before ended in."""
    data, collector, p = each.data, each.array.collector, certificate(each.array)
    if collector is None or p is None:
        return
    if parts:
        groups.add_optics(each, parts)
        data["array_diffuse"] = separate.diffuse_as_run(each, parts, separate.running_temperature(each))
    else:
        data["beam_modifier"] = collector.beam_modifier(
            data["aoi"], data["aoi_transversal"], data["aoi_longitudinal"]
        )
    c = conditions(data, data["beam_modifier"])
    data["absorbed"] = absorbed(p, c)
    if not lacks.transient:
        fine = Fine(each)
        run = models.dynamic(p, fine.conditions(c), fine.inlet, fine.capacity_rate, fine.step)
        data["heat_dynamic"], data["dynamic_temperature"] = (
            fine.mean(run.heat),
            fine.mean(run.mean_temperature),
        )
    if not lacks.equation:
        running = np.where(data["pump_on"] > 0, data["pump_on"], np.nan)
        data["heat_curve"] = running * models.curve(p, data["poa_global"], c.mean_temperature, c.ambient)
        data["heat_quasi_dynamic"] = running * models.quasi_dynamic(p, c)
        _add_expected(data, p, c)


def _add_expected(data: Columns, p: IsoParameters, c: models.Conditions) -> None:
    """Around a start or stop the pipes' thermometers jump, and their slope is not the collector's."""
    pump = data["pump_on"]
    steady = pump * models.quasi_dynamic(p, replace(c, slope=0.0))
    calm = data["settled"] & np.r_[pump[1:] > 0, False]
    expected = first_known(np.where(calm, data["heat_quasi_dynamic"], data["heat_dynamic"]), steady)
    # At rest nothing is expected, but only a day with sun and air known may count as compared.
    at_rest = 0 * (data["absorbed"] + data["ambient_temperature"])
    data["expected_heat"] = np.where(pump == 0, np.abs(at_rest), expected)


def _expected(days: DailyTable, notes: tuple[str, ...]) -> Expected | Unavailable:
    if (ratio := days.measured_to_expected()) is None:
        return Unavailable("the pump hardly ran in sunshine while all sensors had sound data")
    measured, expected = (
        days.total(name) or 0.0 for name in ("compared_heat_kwh_m2", "expected_heat_kwh_m2")
    )
    return Expected(
        measured, expected, ratio, int(np.isfinite(days["measured_to_expected"]).sum()), _BASIS, notes
    )
