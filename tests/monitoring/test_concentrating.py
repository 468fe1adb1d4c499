"""A simulated trough field: oil near 400 °C, and DNI as its only radiometer."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from sunledger.analytics.sky import Sun
from sunledger.analytics.sky.geometry import angles_on_tracker
from sunledger.catalog.collector import Collector
from sunledger.catalog.fluid import Fluid
from sunledger.catalog.plant import Array
from sunledger.catalog.variables.gridded import Gridded
from sunledger.monitoring.needs import Lacks
from sunledger.readers.grid.range_checks import sensor_warnings
from sunledger.results.power_check import PowerChecks
from sunledger.results.verdict import Judged
from sunledger.simulator import Fault, Scenario
from sunledger.simulator.options import chosen
from sunledger.simulator.truth import true_values
from tests.monitoring.runs import analyse, measure, simulated

TROUGH = chosen(Scenario(start=date(2021, 5, 1), days=40, seed=4), "desert", "parabolic_trough", ())
BIAXIAL = {
    "reference_area": "gross",
    "eta0_b": 0.7,
    "a1": 0.2,
    "iam_angles": [30, 60],
    "iam_transversal": [1, 1],
    "iam_longitudinal": [0.9, 0.5],
}


def with_array(plant, **keys):
    return plant.model_copy(update={"arrays": {"main": plant.arrays["main"].model_copy(update=keys)}})


@pytest.mark.slow
def test_a_trough_gives_its_planted_heat_and_beam_and_no_finding():
    plant, table = simulated(TROUGH)
    assert table["outlet_temperature"].max() > 370
    assert not {"poa_global", "ghi"} & set(table)
    run, truth = analyse(plant, table), true_values(TROUGH, 600, len(table))
    daily = run.daily.sel(array="main")
    assert float(daily["heat_kwh"].sum()) == pytest.approx(truth["power"].sum() / 6000, rel=0.01)
    # On a level north-south axis, cos θ is the length of the sun's vector across the axis.
    sun = run.intervals
    north = np.sin(np.radians(sun["solar_zenith"])) * np.cos(np.radians(sun["solar_azimuth"]))
    beam = (truth["dni"] * np.sqrt(1 - north.to_numpy() ** 2)).sum() / 6000
    assert float(daily["irradiation_kwh_m2"].sum()) == pytest.approx(beam, rel=0.01)
    expected = daily["expected_heat_kwh_m2"].sum()
    assert float(daily["compared_heat_kwh_m2"].sum() / expected) == pytest.approx(1, abs=0.02)
    assert run.main()[PowerChecks].power_check["formula_3"].ratio == pytest.approx(1, abs=0.02)
    assert not run.findings()


def test_dni_alone_is_no_light_for_a_collector_that_uses_diffuse():
    plant, _ = simulated(replace(TROUGH, days=1))
    assert not Lacks(plant, plant.arrays["main"]).light
    cpc = plant.arrays["main"].collector.model_copy(update={"kd": 0.7, "concentration": 1.3})
    assert Lacks(plant, with_array(plant, collector=cpc).arrays["main"]).light


def test_the_range_follows_collector_or_fluid_and_warns_when_it_drops_much():
    plant, table = simulated(replace(TROUGH, days=3))
    water = Fluid(kind="water")
    for hot in (with_array(plant, fluid=water), with_array(plant, collector=None)):
        assert sensor_warnings(Gridded.of(measure(hot, table)), hot) == []
    plain = with_array(plant, collector=None, fluid=water)
    (warning,) = [
        w for w in sensor_warnings(Gridded.of(measure(plain, table)), plain) if "outlet_temperature" in w
    ]
    assert "plausible = [" in warning


def test_oil_is_not_taken_for_water_when_units_are_checked():
    plant, table = simulated(replace(TROUGH, days=3))
    sensors = plant.arrays["main"].sensors
    # At noon in May the aperture gets about the DNI.
    plant = with_array(plant, sensors=sensors | {"poa_global": plant.weather["dni"]})
    assert sensor_warnings(Gridded.of(measure(plant, table)), plant) == []


def test_on_a_tracker_the_collector_lies_along_the_axis_unless_it_says_otherwise():
    def axis(collector, **mounting):
        array = Array.model_validate({"gross_area": 9, "collector": collector, **mounting})
        return array.collector.longitudinal_axis

    assert axis(BIAXIAL, tracker={}) == "horizontal"
    assert axis(BIAXIAL | {"longitudinal_axis": "up_slope"}, tracker={}) == "up_slope"
    assert axis(BIAXIAL, tilt=30, azimuth=180) == "up_slope"


@pytest.mark.parametrize(("axis_tilt", "along"), [(0, 50), (30, 20)])
def test_the_noon_sun_slants_along_a_north_south_axis(axis_tilt, along):
    angles = angles_on_tracker(Sun(50.0, 180.0, 1361.0, 80), along, axis_tilt, 180, "horizontal")
    assert np.ravel(angles) == pytest.approx([0, along], abs=1e-4)


def test_a_concentrator_does_not_get_a_flat_plates_kd():
    keys = {"reference_area": "gross", "eta0_b": 0.7, "a1": 0.2, "b0": 0.0, "kind": "concentrating"}
    assert Collector(**keys).parameters().kd == 0
    assert Collector(**keys, concentration=20).parameters().kd == pytest.approx(1 / 20)


def test_oil_and_salt():
    oil = Fluid.model_validate("therminol-vp1")
    # By hand from the polynomials.
    assert (oil.density_at(300), oil.heat_capacity_at(300)) == pytest.approx((813.1, 2328.8), abs=0.2)
    salt = {"density": [[260, 1925], [600, 1708]], "heat_capacity": [[260, 1488], [600, 1546]]}
    assert Fluid.model_validate(salt).hottest == 600
    with pytest.raises(ValueError, match="invalid keys") as refused:
        Fluid.model_validate(salt | {"density": [[533, 1925], [873, 1708]]})
    assert "temperatures in °C" in refused.value.errors()[0]["ctx"]["found"]["density"]


@pytest.mark.slow
def test_oil_that_circulates_at_night_is_no_fault_to_repair():
    nights = (Fault("night_circulation", TROUGH.start),)
    results = analyse(*simulated(replace(TROUGH, days=10, faults=nights))).main()
    advice = {each.cause: each for each in results[Judged].verdict.advice}["freeze_protection"]
    assert "do not stop the pump" in advice.text
    assert advice.lost_kwh > 0
    assert not advice.finding.calls_for_action


@pytest.mark.slow
def test_a_troughs_great_rise_is_no_stagnation_where_its_light_is_not_measured():
    plant, table = simulated(replace(TROUGH, days=5))
    assert (table["outlet_temperature"] - table["inlet_temperature"]).max() > 60
    assert analyse(plant.model_copy(update={"weather": {}}), table).findings() == ()
