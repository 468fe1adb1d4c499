"""Chains of the real years. Every expected value is planted, and the seeds are not the study's."""

from datetime import date

import numpy as np
import pytest

from sunledger.catalog.period import parse_period
from sunledger.results.account import Accounted
from sunledger.results.trends import Trends
from tests.monitoring.planted_losses import Case, insulation
from tests.monitoring.real import FIVE, chain, real_year
from tests.monitoring.runs import analyse
from tests.monitoring.trends.chains import planted

pytestmark = pytest.mark.slow


def shortfalls(run):
    return [finding for finding in run.findings() if finding.kind == "low_yield"]


def booked(run, cause):
    return sum(loss.mwh for loss in run.main()[Accounted].account.losses if loss.cause == cause)


def test_exact_copies_give_no_trend_no_drift_and_no_added_loss():
    copies, single = (planted("fhw", None, years=years)[0] for years in (4, 1))
    ageing = copies.main()[Trends].ageing
    assert (ageing.status, ageing.steps, ageing.soiling, ageing.pyranometer.status) == (
        "no_trend",
        (),
        None,
        "stable",
    )
    assert (ageing.delivered_heat.pct_per_year, ageing.pyranometer.pct_per_year) == pytest.approx(
        (0, 0), abs=0.05
    )
    assert shortfalls(copies) == []
    assert booked(copies, "ageing") == 0
    lost = [run.main()[Accounted].account.lost_mwh for run in (copies, single)]
    assert lost[0] == pytest.approx(4 * lost[1], rel=0.01)


def test_a_step_in_winter_has_a_span_and_is_a_finding_and_no_trend():
    run, start = planted("fhw", FIVE, seed=1, years=4, step=-0.1, at=2)
    ageing = run.main()[Trends].ageing
    [step], [finding] = ageing.steps, shortfalls(run)
    assert ageing.status == "no_trend"
    assert step.earliest < start.isoformat() < step.date
    assert step.heat_pct == pytest.approx(-10, abs=2)
    assert finding.open
    measured = run.main()[Accounted].account.measured_mwh
    assert finding.lost_kwh / 1000 == pytest.approx(
        measured * 0.2 / 3.8, rel=0.3
    )  # a tenth of two years in four
    assert start.isoformat() <= finding.start[:10] <= step.date


def test_a_step_in_the_months_of_row_shade_is_dated():
    # FHW has no unshaded interval from 19 September to 22 March.
    run, start = planted("fhw", FIVE, seed=7, years=4, rate=-1, step=-0.15, at=0.76)
    ageing = run.main()[Trends].ageing
    [step] = ageing.steps
    assert abs((date.fromisoformat(step.date) - start).days) <= 3
    assert ageing.status == "trend"
    assert np.ptp(ageing.delivered_heat.ci95) < 2 * 0.7


def test_a_trend_is_found_beside_a_step_and_the_second_meter_is_heard():
    run, start = planted("condat", None, seed=2, rate=-1, step=-0.08, at=2.4)
    ageing = run.main()[Trends].ageing
    [step] = ageing.steps
    assert abs((date.fromisoformat(step.date) - start).days) <= 3
    assert ageing.status == "trend"
    assert ageing.delivered_heat.pct_per_year == pytest.approx(-1, abs=0.3)
    assert ageing.headline.startswith("Delivered heat falls by about")
    assert "unless both use the same one" in ageing.message


def test_a_faulty_first_year_does_not_spoil_the_later_ones():
    plant, year = real_year("fhw", FIVE)
    table = chain(year, 4, seed=3)
    table.loc[:"2017-12-31", "volume_flow"] *= 0.75
    run = analyse(plant, table)
    assert run.main()[Trends].ageing.status == "no_trend"
    assert {finding.start[:4] for finding in shortfalls(run)} == {"2017"}
    assert max(finding.end for finding in shortfalls(run)) < "2018-04"


def test_a_rising_trend_is_neither_a_gain_nor_a_higher_normal():
    run, _ = planted("fhw", FIVE, seed=4, years=4, rate=2)
    ageing = run.main()[Trends].ageing
    assert ageing.status == "trend"
    assert "suspect a sensor" in ageing.message
    assert ageing.headline.endswith("suspect a sensor.")
    assert "A drifting flow meter would look the same." in ageing.message
    assert (booked(run, "ageing"), shortfalls(run)) == (0, [])


def _poorly_insulated(first, start, days, last, seed=None):
    """Condat with its a1 nearly doubled for a time, and no ageing."""
    plant, year = real_year("condat", FIVE)
    table = Case(insulation, start, days, size=0.93).planted(plant, chain(year, 5, seed).loc[first:last])
    return analyse(plant, table).main()[Trends].ageing


def test_a_step_of_the_heat_loss_alone_is_no_trend():
    ageing = _poorly_insulated("2020-01-01", "09-01", None, "2022-12-31")
    assert ageing.status == "no_trend"
    assert not ageing.heat_loss.significant


def test_a_repair_that_the_years_cannot_show_is_no_gain_by_ageing():
    ageing = _poorly_insulated("2020-01-11", "09-11", 393, "2022-02-14", seed=39)
    assert ageing.status != "trend"
    assert ageing.delivered_heat.ci95[0] < 0 < ageing.delivered_heat.ci95[1]


def test_two_summers_cannot_tell_a_step_from_a_trend():
    run, _ = planted("fhw", FIVE, seed=5, years=3, step=-0.2, at=1)
    two_years = run.main(parse_period("2017-01..2019-01"))[Trends].ageing
    assert (two_years.status, two_years.headline) == (
        "cannot_tell",
        "The data cannot tell whether the field ages.",
    )
    assert two_years.ci95[0] < 0 < two_years.ci95[1]
    assert run.main()[Trends].ageing.status == "no_trend"


def test_the_pyranometer_is_checked_without_heat():
    plant, year = real_year("fhw", ("poa_global", "ghi"))
    table = chain(year, 5, seed=6)
    table["poa_global"] *= 1 - 0.015 * np.asarray((table.index - table.index[0]).days) / 365.25
    run = analyse(plant, table)
    trends = run.main()[Trends]
    assert (trends.ageing.status, trends.pyranometer.status) == ("unavailable", "drifting")
    assert trends.pyranometer.pct_per_year == pytest.approx(-1.5, abs=0.3)
    assert [finding.sensor for finding in run.findings() if finding.kind == "sensor_drift"] == ["poa_global"]


def test_two_clocks_that_drift_apart_are_no_ageing():
    """The loop's logger gains 9 minutes a year, as a clock of 17 ppm does. The years are copies."""
    plant, table = real_year("fhw", FIVE)
    table, loop = chain(table, 4), ["inlet_temperature", "outlet_temperature", "volume_flow"]
    at = np.arange(len(table))
    table[loop] = table[loop].to_numpy()[at - (0.9 * at / (365 * 144)).round().astype(int)]
    ageing = analyse(plant, table).main()[Trends].ageing
    assert ageing.status == "cannot_tell"
    assert "clocks drift apart" in ageing.message


@pytest.mark.parametrize(
    ("sensors", "years", "seed", "since"),
    [
        (["wind_speed"], 3, 21, "2019-02-21"),
        (["poa_beam", "poa_diffuse", "dni", "ghi"], 4, None, "2019-01-18"),
    ],
)
def test_side_sensors_that_die_are_no_ageing(sensors, years, seed, since):
    plant, year = real_year("fhw")
    table = chain(year, years, seed)
    table.loc[since:, sensors] = np.nan
    assert analyse(plant, table).main()[Trends].ageing.status == "no_trend"
