"""From logger file to daily.csv. Expected values are hand calculations; see tests/plants.py."""

import numpy as np
import pandas as pd
import pvlib
import pytest

from sunledger import open_workspace
from tests.plants import add_file, add_plant, daily, edit, readings, run, summary


def run_on(workspace, table, **plant):
    add_plant(workspace, **plant)
    add_file(workspace, "june.csv", table)
    run(workspace)


@pytest.mark.parametrize("step", [10, 60, 240, 600, 900, 3600])
def test_daily_metrics_at_any_step(tmp_path, step):
    run_on(tmp_path, readings(step=step))
    expected = {
        "irradiation_kwh_m2": 4.8,
        "heat_kwh_m2": 2.4,
        "heat_kwh": 24,
        "efficiency": 0.5,
        "coverage": 1,
        "pump_on_efficiency": 0.5,
        "operating_hours": 6,
        "mean_temperature_c": 45,
        "reduced_temperature": 25 / 800,
    }
    for column, value in expected.items():
        assert daily(tmp_path, column) == pytest.approx([value] * 2, rel=2e-3), column
    assert open_workspace(tmp_path).open("roof", "measured").attrs["step_seconds"] == step


def test_heat_is_computed_before_averaging(tmp_path):
    table = readings(step=60)
    table.loc[table.index.minute % 2 == 1, ["flow", "outlet"]] = [0, 40]
    run_on(tmp_path, table)
    assert daily(tmp_path, "heat_kwh") == pytest.approx([12, 12])  # the product of the means gives 6


def test_heat_is_net(tmp_path):
    table = readings()
    table.loc[table.index.hour == 22, ["flow", "outlet"]] = [0.1, 35]
    run_on(tmp_path, table)
    assert daily(tmp_path, "heat_kwh") == pytest.approx([22, 22])


def test_a_gap_is_never_zero(tmp_path):
    table = readings(days=5)
    table.loc["2021-06-01 08:00":"2021-06-01 10:50", "flow"] = np.nan
    table.loc["2021-06-03 01:00":"2021-06-03 22:50"] = np.nan
    run_on(tmp_path, table.drop(table.loc["2021-06-02"].index))
    assert daily(tmp_path, "heat_kwh") == [12, None, None, 24, 24]
    assert daily(tmp_path, "irradiation_kwh_m2") == [4.8, None, None, 4.8, 4.8]
    assert daily(tmp_path, "efficiency") == [0.5, None, None, 0.5, 0.5]
    assert daily(tmp_path, "coverage") == pytest.approx([21 / 24, 0, 2 / 24, 1, 1], abs=1e-3)
    assert summary(tmp_path)["arrays"]["main"]["efficiency"] == pytest.approx(0.5)


def test_a_pyranometer_that_is_blank_at_night_misses_nothing(tmp_path):
    table = readings()
    table.loc[table.index.hour == 22, ["flow", "outlet"]] = [0.1, 35]
    table.loc[(table.index.hour >= 21) | (table.index.hour < 2), "sun"] = np.nan
    table.loc["2021-06-02", "sun"] = np.nan
    run_on(tmp_path, table)
    assert daily(tmp_path, "coverage") == [1, 0]
    assert daily(tmp_path, "efficiency") == [pytest.approx(22 / 48, abs=1e-3), None]


@pytest.mark.parametrize(("start", "hours"), [("2021-03-26 23:00", 23), ("2021-10-29 22:00", 25)])
def test_days_on_which_the_clocks_change(tmp_path, start, hours):
    run_on(tmp_path, readings(start, days=3).assign(flow=0.1, outlet=50.0), zone="Europe/Vienna")
    assert daily(tmp_path, "heat_kwh")[:2] == pytest.approx([4 * 24, 4 * hours])
    assert daily(tmp_path, "coverage")[:2] == [1, 1]


@pytest.mark.parametrize("zone", ["Asia/Kathmandu", "Asia/Kolkata", "Pacific/Kiritimati", "America/St_Johns"])
def test_no_heat_is_lost_at_a_new_year_in_any_zone(tmp_path, zone):
    run_on(tmp_path, readings("2020-12-30", days=4, step=3600).assign(flow=0.1, outlet=50.0), zone=zone)
    assert sum(daily(tmp_path, "heat_kwh")) == pytest.approx(4 * 96, abs=0.01)


def test_an_implausible_value_is_stored_flagged_and_left_out(tmp_path):
    table = readings()
    table.loc["2021-06-01 10:00", "sun"] = 2345.6
    run_on(tmp_path, table)
    stored = open_workspace(tmp_path).open("roof", "measured").sel(array="main", time="2021-06-01 10:00")
    assert float(stored.poa_global) == pytest.approx(2345.6)
    assert stored.poa_global_flag.flag_meanings.split()[int(stored.poa_global_flag)] == "above_range"
    assert daily(tmp_path, "irradiation_kwh_m2")[0] == pytest.approx(4.8 - 0.8 / 6, abs=1e-3)


@pytest.mark.parametrize(
    ("stamp", "step", "first_sun", "sun_taken_at"),
    [
        ("start", 600, "08:00", "10:05"),
        ("end", 600, "07:50", "10:05"),
        ("start", 3600, "08:00", "10:30"),
        ("instant", 600, "08:00", "10:00"),
    ],
)
@pytest.mark.slow
def test_stamps_are_honoured_and_the_sun_stands_amid_the_readings(
    tmp_path, stamp, step, first_sun, sun_taken_at
):
    run_on(tmp_path, readings(step=step), stamp=stamp)
    data = open_workspace(tmp_path).open("roof", "intervals").sel(array="main").load()
    assert data.time[data.poa_global > 0][0] == pd.Timestamp(f"2021-06-01 {first_sun}")
    sun = pvlib.solarposition.spa_python(pd.DatetimeIndex([f"2021-06-01 {sun_taken_at}Z"]), 47, 15)
    aoi = pvlib.irradiance.aoi(30, 180, sun.apparent_zenith, sun.azimuth).item()
    assert float(data.aoi.sel(time="2021-06-01 10:00")) == pytest.approx(aoi, abs=0.05)


def test_a_lifetime_counter_keeps_its_last_digits_and_survives_a_reset(tmp_path):
    table = readings(days=3)
    table["meter"] = 123_456_789 + (table.flow * 40 / 6).cumsum()
    table.loc["2021-06-02 20:00":, "meter"] -= table.meter["2021-06-02 20:00"]
    edit(
        add_plant(tmp_path),
        'mass_flow = { column = "flow", unit = "kg/s" }',
        'heat_counter = { column = "meter", unit = "kWh" }',
    )
    add_file(tmp_path, "june.csv", table)
    run(tmp_path)
    assert daily(tmp_path, "heat_kwh") == pytest.approx([24, 24, 24])
