"""The real years with loggers at different steps, or one whose step was changed. The field stays as it was."""

import numpy as np
import pandas as pd
import pytest

from sunledger.analytics.detectors.renewal import daily_steps
from sunledger.catalog.plant import Sensor
from sunledger.results.trends import Trends
from sunledger.results.uncertainty import Uncertain
from sunledger.results.verdict import Judged
from tests.monitoring.losses import alarms, with_loss
from tests.monitoring.real import FIVE, HORIZONTAL, chain, real_year, with_array
from tests.monitoring.runs import of_rows

LOOP = ["volume_flow", "inlet_temperature", "outlet_temperature"]


def slower(table, step, columns=slice(None), since=None):
    """Means over that step, with blanks between them."""
    table = table.copy()
    part = table.loc[since:, columns]
    table.loc[since:, columns] = part.resample(step).mean().reindex(part.index)
    return table.dropna(how="all")


def test_a_days_step_is_that_of_its_regular_changes():
    hourly, uneven = np.arange(24).repeat(6), np.arange(12).repeat([3, 30, 6, 9, 5, 20, 8, 11, 4, 16, 7, 25])
    days = np.concatenate([hourly, np.arange(144), uneven, np.zeros(144), np.arange(48).repeat(3)])
    steps = daily_steps(days.astype(float), np.arange(5) * 144, 1, 6)
    np.testing.assert_array_equal(steps, [6, np.nan, np.nan, np.nan, 3])


@pytest.mark.slow
def test_an_hourly_loop_beside_faster_weather_is_as_uncertain_as_an_hourly_logger():
    plant, table = real_year("fhw", FIVE)
    run = of_rows(plant, slower(table, "1h", LOOP))
    assert run.main()[Uncertain].uncertainty.averaging_pct == pytest.approx(5, abs=0.1)
    assert run.main()[Judged].verdict.status == "cannot_tell"
    assert "light_step_seconds" not in run.daily


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "step", "since"), [("fhw", "1h", "2019-10-30"), ("condat", "30min", "2021-10-25")]
)
def test_a_new_step_is_neither_ageing_nor_a_loss(name, step, since):
    plant, year = real_year(name, FIVE)
    run = of_rows(plant, slower(chain(year, 4), step, since=since))
    ageing = run.main()[Trends].ageing
    (change,) = ageing.steps
    assert (ageing.status, change.cause) == ("no_trend", "sensor_swap")
    assert abs(pd.Timestamp(change.date) - pd.Timestamp(since)).days <= 1
    assert not alarms(run)


@pytest.mark.slow
def test_a_repair_just_before_a_new_step_is_seen():
    plant, table = real_year("fhw")
    table = with_loss(table[:"2017-09-26"], "2017-08-10", 0.25, "2017-09-04")
    (alarm,) = alarms(of_rows(plant, slower(table, "30min", since="2017-09-06")))
    assert (alarm.end[:10], alarm.open) == ("2017-09-04", False)


@pytest.mark.slow
def test_meters_that_agree_do_so_at_a_longer_step_too():
    plant, table = real_year("condat")
    run = of_rows(plant, slower(table, "30min", [*LOOP, "power"]))
    assert "heat_meter_mismatch" not in {f.kind for f in run.findings()}


@pytest.mark.slow
def test_half_hourly_weather_does_not_put_the_air_sensor_in_the_sun():
    plant, table = real_year("condat", HORIZONTAL)
    run = of_rows(plant, slower(table, "30min", ["ghi", "ambient_temperature"]))
    assert "sunlit_air_sensor" not in {f.kind for f in run.findings()}


@pytest.mark.slow
@pytest.mark.parametrize("sensors", [None, HORIZONTAL])
def test_a_loop_that_is_read_once_an_hour_catches_clouds_by_chance(sensors):
    plant, table = real_year("condat", sensors, fine=True)
    table = table[table.index.minute % 5 == 0].copy()
    table.loc[table.index.minute > 0, table.columns.intersection([*LOOP, "power"])] = np.nan
    run = of_rows(plant, table, "instant")
    assert {f.kind for f in run.findings()}.isdisjoint({"heat_meter_mismatch", "clipped_sensor"})
    assert not alarms(run)


@pytest.mark.slow
@pytest.mark.parametrize(("meter", "factor"), [("heat_counter", 1), ("power", 1), ("heat_counter", 1.2)])
def test_an_hourly_heat_meter_beside_a_faster_flow_meter_disagrees_only_if_it_is_off(meter, factor):
    plant, minutes = real_year("fhw", FIVE, fine=True)
    kwh = factor * 3930 / 60 * minutes.eval("volume_flow * (outlet_temperature - inlet_temperature)").clip(0)
    table, hourly = minutes.resample("10min", label="right").mean(), kwh.resample("1h", label="right")
    table["kwh"] = hourly.sum(min_count=60).cumsum() if meter == "heat_counter" else hourly.sum(min_count=60)
    sensors = plant.arrays["south"].sensors | {meter: Sensor(column="kwh", unit="kWh")}
    run = of_rows(with_array(plant, sensors=sensors), table, "end")
    kinds = {f.kind for f in run.findings()} - {"data_gap"}
    assert "heat_meter_mismatch" in kinds if factor > 1 else not kinds
    assert run.main()[Uncertain].uncertainty.averaging_pct == 0


@pytest.mark.slow
def test_a_slow_counter_that_begins_to_read_low_is_no_loss_of_the_field():
    plant, minutes = real_year("fhw", FIVE, fine=True)
    kwh = 3930 / 60 * minutes.eval("volume_flow * (outlet_temperature - inlet_temperature)").clip(0)
    kwh["2017-07-24":] *= 0.85
    table = minutes.resample("10min", label="right").mean()
    table["kwh"] = kwh.resample("30min", label="right").sum(min_count=30).cumsum()
    sensors = plant.arrays["south"].sensors | {"heat_counter": Sensor(column="kwh", unit="kWh")}
    run = of_rows(with_array(plant, sensors=sensors), table["2017-05":"2017-10"], "end")
    assert "heat_meter_mismatch" in {f.kind for f in run.findings()}
    assert not alarms(run)


@pytest.mark.slow
def test_a_logger_that_jitters_keeps_its_step():
    """Hourly light, up to three minutes off the hour, beside a loop that is logged each minute."""
    plant, table = real_year("fhw", FIVE, fine=True)
    table = table["2017-07-01":"2017-07-31"].copy()
    minutes = np.arange(30, len(table) - 30, 60) + np.random.default_rng(0).integers(
        -3, 4, len(table) // 60 - 1
    )
    table["poa_global"] = table["poa_global"].iloc[minutes]
    steps = of_rows(plant, table, "instant").daily["light_step_seconds"][0, 1:-2]
    assert set(steps.to_numpy()) == {3600}
