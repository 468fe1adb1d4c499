"""Planted faults through the whole analysis."""

from dataclasses import replace
from datetime import date, datetime, timedelta

import numpy as np
import pytest

from sunledger.catalog.period import parse_period
from sunledger.results.trends import Trends
from sunledger.simulator import CLIMATES, Fault, Scenario
from tests.monitoring.foreign import generate
from tests.monitoring.runs import analyse, run, simulated

pytestmark = pytest.mark.slow

START = date(2018, 6, 10)
SUMMER = Scenario(
    start=date(2018, 4, 1), days=150, climate=CLIMATES["desert"], sensors=("wind_speed", "ghi", "power")
)
DISCREDITING = {
    "stuck_sensor",
    "clock_shift",
    "sensor_disagreement",
    "heat_meter_mismatch",
    "tracker_off_sun",
}


def days_off(stamp, day):
    return abs(
        datetime.fromisoformat(stamp).replace(tzinfo=None) - datetime(*day.timetuple()[:3])
    ) / timedelta(1)


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        ("data_gap", {}),
        ("data_gap", {"sensor": "ambient_temperature"}),
        ("stuck_sensor", {}),
        ("stuck_sensor", {"sensor": "poa_global"}),
        ("stuck_sensor", {"sensor": "ambient_temperature"}),
        ("implausible_value", {}),
        ("clock_shift", {}),
        ("clock_shift", {"size": -7}),
        ("sensor_disagreement", {}),
        ("stagnation", {}),
        ("night_circulation", {}),
        ("low_yield", {"size": -0.12}),
        ("heat_meter_mismatch", {}),
        ("tracker_off_sun", {}),
    ],
)
def test_a_fault_is_one_finding_with_its_dates(kind, options):
    fault = Fault(kind, START, 8, **options)
    result = run(replace(SUMMER, faults=(fault,), tracked=kind == "tracker_off_sun"))
    [finding] = result.findings()
    assert (finding.kind, finding.open) == (kind, False)
    assert days_off(finding.start, START) <= 1
    assert days_off(finding.end, START + timedelta(8)) <= 1
    assert result.discredited["2018-06-14 18:00"].astype(bool) == (kind in DISCREDITING)
    assert not result.discredited[:"2018-06-09"].any()
    assert result.main()[Trends].ageing.steps == ()


@pytest.mark.parametrize("kind", ["stagnation", "low_yield", "night_circulation", "tracker_off_sun"])
def test_lost_heat_is_the_difference_from_a_twin_without_the_fault(kind):
    twin = replace(SUMMER, tracked=kind == "tracker_off_sun")
    faulty = run(replace(twin, faults=(Fault(kind, START, 8),)))
    lost = float(run(twin).daily["heat_kwh"].sum() - faulty.daily["heat_kwh"].sum())
    assert faulty.findings()[0].lost_kwh == pytest.approx(lost, rel=0.25)


@pytest.mark.parametrize("climate", CLIMATES)
def test_a_healthy_plant_with_coarse_sensors_has_no_findings(climate):
    plant, table = simulated(Scenario(climate=CLIMATES[climate], seed=5))
    assert analyse(plant, table.round(0)).findings() == ()


def test_a_lone_pyranometer_that_reads_low_shows_as_too_much_heat():
    fault = Fault("sensor_disagreement", START, 8, size=-0.2)
    [finding] = run(replace(SUMMER, sensors=(), faults=(fault,))).findings()
    assert (finding.kind, finding.start[:10]) == ("sensor_disagreement", "2018-06-10")


def test_a_field_far_below_its_certificate_has_one_open_finding():
    [finding] = run(replace(SUMMER, condition=0.75)).findings()
    assert (finding.kind, finding.start[:10], finding.open) == ("low_yield", "2018-04-01", True)


def test_a_resting_pump_with_cool_sensors_is_low_yield():
    plant, table = generate(years=1, clear=True)
    table.loc["2015-06-10 05:00":"2015-06-14 05:00", ["mass_flow", "outlet_temperature"]] *= [0, 0.5]
    [finding] = analyse(plant, table).findings()
    assert (finding.kind, finding.start[:10], finding.end[:10]) == ("low_yield", "2015-06-10", "2015-06-14")


def test_episodes_run_across_the_years_and_a_period_takes_its_part():
    faults = (
        Fault("stuck_sensor", date(2018, 11, 1), 120, sensor="inlet_temperature"),
        Fault("data_gap", date(2019, 12, 1), 420),
    )
    result = run(replace(SUMMER, days=1100, sensors=(), faults=faults))
    found = [(finding.kind, finding.start[:10], finding.end[:10]) for finding in result.findings()]
    assert found == [("stuck_sensor", "2018-11-01", "2019-03-01"), ("data_gap", "2019-12-01", "2021-01-24")]
    [part] = result.findings(parse_period("2019-01"))
    assert (part.start[:10], part.end[:10], part.hours, part.open) == (
        "2019-01-01",
        "2019-02-01",
        pytest.approx(744),
        True,
    )


def test_a_frozen_logger_is_one_finding():
    plant, table = simulated(SUMMER)
    table.loc["2018-06-10 19:00":"2018-06-15 19:00"] = table.loc["2018-06-10 19:00"].to_numpy()
    [finding] = analyse(plant, table).findings()
    assert (finding.kind, finding.sensor) == ("stuck_sensor", None)
    assert "pyranometer in the collector plane (column" in finding.message


def test_a_stuck_anemometer_costs_no_heat_data():
    result = run(replace(SUMMER, faults=(Fault("stuck_sensor", START, 30, sensor="wind_speed"),), a3=0.3))
    assert [finding.sensor for finding in result.findings()] == ["wind_speed"]
    assert not result.discredited.any()
    assert result.main()[Trends].wind.a3 == pytest.approx(0.3, abs=0.05)


@pytest.mark.parametrize(("between", "episodes"), [("gap", 1), ("sound readings", 2)])
def test_a_loggers_gap_does_not_end_a_stuck_sensor(between, episodes):
    plant, sound = simulated(replace(SUMMER, days=60))
    table = sound.copy()
    table.loc["2018-05-01":"2018-05-25", "outlet_temperature"] = 61.5
    table.loc["2018-05-10":"2018-05-15"] = np.nan if between == "gap" else sound["2018-05-10":"2018-05-15"]
    assert sum(f.kind == "stuck_sensor" for f in analyse(plant, table).findings()) == episodes


def test_an_excluded_period_is_discredited_and_raises_nothing():
    faulty = replace(SUMMER, faults=(Fault("low_yield", START, 8), Fault("data_gap", START, 2)))
    result = run(faulty, exclude=[{"start": START, "end": START + timedelta(7)}])
    assert result.findings() == ()
    assert np.count_nonzero(result.discredited) == 8 * 144


@pytest.mark.parametrize(("flow", "found"), [(1, False), (5, True)])
def test_fluid_below_the_air_may_gain_more_than_the_sunlight(flow, found):
    pool = replace(SUMMER, days=60, inlet_temperature=10, tilt=90, azimuth=0, sensors=("wind_speed",))
    plant, table = simulated(pool)
    table["volume_flow"] *= flow
    day = analyse(plant, table)
    assert (day.daily["heat_kwh_m2"] > 1.1 * day.daily["irradiation_kwh_m2"]).sum() > 10
    assert ("heat" in {f.cause for f in day.findings()}) == found
