"""Every expected value is planted."""

from dataclasses import replace

import numpy as np
import pytest

from sunledger.results.trends import Trends
from sunledger.simulator import CLIMATES, DEMO, Scenario
from tests.monitoring.losses import with_loss
from tests.monitoring.real import FIVE, real_year
from tests.monitoring.runs import analyse, run, simulated
from tests.monitoring.trends.chains import windy

YEAR = Scenario(seed=2, sensors=("wind_speed", "wind_direction"))


def test_a3_by_sector_and_its_cost():
    windy = run(replace(YEAR, a3=0.25, a3_by_direction=0.4))
    wind = windy.main()[Trends].wind
    assert (wind.status, wind.a6) == ("effect", None)
    # The mean of cos over a quadrant is 0.9.
    planted = {"north": 0.25 * 1.36, "east": 0.25, "south": 0.25 * 0.64, "west": 0.25}
    assert {sector.direction: sector.a3 for sector in wind.sectors} == pytest.approx(planted, abs=0.025)
    lost = float(run(YEAR).daily["heat_kwh"].sum() - windy.daily["heat_kwh"].sum())
    assert wind.cost_kwh_per_year == pytest.approx(lost, rel=0.1)


def test_a6_is_told_from_a3():
    wind = run(replace(YEAR, a3=0.3, a6=0.01)).main()[Trends].wind
    assert wind.a3 == pytest.approx(0.3, abs=0.05)
    assert wind.a6.value == pytest.approx(0.01, abs=0.002)


def test_no_effect_needs_wind_that_could_have_shown_one():
    assert run(YEAR).main()[Trends].wind.status == "no_effect"
    sheltered = replace(YEAR, a3=0.3, climate=replace(CLIMATES["continental"], mean_wind=0.6))
    wind = run(sheltered).main()[Trends].wind
    assert (wind.status, wind.a3, wind.cost_kwh) == ("not_identifiable", None, None)


def test_a_missing_anemometer_does_not_bias_the_rest():
    plant, table = simulated(replace(YEAR, a3=0.3))
    table.loc["2018-05-01":"2018-08-15", "wind_speed"] = np.nan
    assert analyse(plant, table).main()[Trends].wind.a3 == pytest.approx(0.3, abs=0.03)


@pytest.mark.parametrize("collector", ["viessmann-vitosol-100", "viessmann-vitosol-100-madrid"])
def test_the_paper_s_correlations_come_back_from_surface_temperatures(collector):
    hot = replace(DEMO, days=200, inlet_temperature=75, panel=replace(DEMO.panel, catalog_id=collector))
    found = run(hot).main()[Trends].wind.nusselt.correlations
    by_case = {(each.surface, each.flow): each for each in found}
    # Rodríguez-Hidalgo et al. (2011), equations 4 to 7, which the simulator plants.
    planted = {("box", "normal"): (2.085, 0.484), ("box", "parallel"): (71.21, 0.194)}
    planted |= {("glass", "normal"): (1.109, 0.526), ("glass", "parallel"): (17.258, 0.325)}
    assert by_case.keys() == planted.keys()
    for case, (c, m) in planted.items():
        fit, reynolds = by_case[case], np.sqrt(np.prod(by_case[case].reynolds))
        assert fit.m_ci95[0] <= m <= fit.m_ci95[1]
        assert fit.c * reynolds**fit.m == pytest.approx(c * reynolds**m, rel=0.05)


def _losses(run):
    return [finding for finding in run.findings() if finding.kind == "low_yield"]


@pytest.mark.slow
def test_an_anemometer_that_dies_leaves_only_windy_spells_and_those_name_the_wind():
    plant, table = simulated(Scenario(seed=17, days=730, a3=0.27, sensors=("wind_speed",)))
    table.loc["2018-08-30":, "wind_speed"] = np.nan
    run = analyse(plant, table, fit=True)
    assert sum(loss.lost_kwh or 0 for loss in _losses(run)) < 0.005 * run.daily["heat_kwh"].sum()
    assert {"A windy spell" in loss.message for loss in _losses(run)} == {True}


@pytest.mark.slow
@pytest.mark.parametrize(("sensors", "share"), [(None, 0.08), (FIVE, 0.25)])
def test_wind_is_no_rival_where_it_is_known_or_the_loss_is_large(sensors, share):
    plant, table = real_year("fhw", sensors)
    run = analyse(plant, with_loss(table, "2017-07-05", share, "2017-07-25"), fit=True)
    (loss,) = (loss for loss in _losses(run) if loss.start[:7] == "2017-07")
    assert "windy" not in loss.message


@pytest.mark.slow
@pytest.mark.parametrize("rate", [0, -1])
def test_an_anemometer_that_wears_is_no_ageing(rate):
    plant, table = windy("condat", 0.25, 5, seed=11)
    years = np.asarray((table.index - table.index[0]).days) / 365.25
    table["wind_speed"] *= 1 - 0.12 * years
    table[["volume_flow", "power"]] *= 1 + rate / 100 * years[:, None]
    ageing = analyse(plant, table).main()[Trends].ageing
    assert (ageing.status == "trend") == bool(rate)
    assert ageing.delivered_heat.ci95[0] < rate < ageing.delivered_heat.ci95[1]


@pytest.mark.slow
@pytest.mark.parametrize(("column", "cause"), [("wind_speed", "anemometer"), ("volume_flow", "unknown")])
def test_a_step_is_the_anemometers_only_if_its_readings_jumped(column, cause):
    plant, table = simulated(Scenario(seed=58, days=4 * 365, a3=0.3, sensors=("wind_speed",)))
    table.loc["2019-05-12":, column] *= 0.5 if column == "wind_speed" else 0.95
    run = analyse(plant, table)
    assert [step.cause for step in run.main()[Trends].ageing.steps] == [cause]
    assert bool(_losses(run)) == (cause == "unknown")
