"""The sound FHW year as other loggers would have kept it. The truth is what its minutes give: a field that is well."""

from functools import cache

import pytest

from sunledger.catalog.plant import Sensor
from sunledger.monitoring.audit import audit_array
from sunledger.results.power_check import Decided, PowerChecks
from sunledger.results.summary import Inputs, Provenance
from sunledger.results.uncertainty import Uncertain
from sunledger.results.verdict import Judged
from tests.monitoring.losses import alarms, with_loss
from tests.monitoring.real import FIVE, real_year, with_array
from tests.monitoring.runs import analyse, of_instants
from tests.monitoring.signal_faults import AIR, FLOW, IN, OUT

pytestmark = pytest.mark.slow


@cache
def sampled(minutes, *, counter=None, loss=0.0, since="2017"):
    """Readings of an instant. `counter` is the factor by which a heat counter beside them is off."""
    plant, table = real_year("fhw", FIVE, fine=True)
    table = with_loss(table, since, loss)
    rows = table.iloc[::minutes].copy()
    if counter:
        kwh = (table[FLOW] * 3900 * (table[OUT] - table[IN]) / 60).clip(0)
        rows["heat_counter"] = (counter * kwh.cumsum()).resample(f"{minutes}min").last().round()
        sensors = plant.arrays["south"].sensors | {"heat_counter": Sensor(column="heat_counter", unit="kWh")}
        plant = with_array(plant, sensors=sensors)
    return of_instants(plant, rows)


@pytest.mark.parametrize("minutes", [15, 30, 60])
def test_clouds_between_two_readings_are_no_sudden_loss(minutes):
    assert not alarms(sampled(minutes))


def test_readings_of_an_instant_still_show_a_loss_in_clear_weather():
    (alarm,) = alarms(sampled(10, loss=0.08, since="2017-05-27"))
    assert "2017-05-22" <= alarm.start[:10] <= "2017-05-30"
    assert alarm.calls_for_action


def test_a_power_check_that_only_its_step_may_have_failed_is_withheld():
    decision = sampled(60).main()[Decided].power_check_decision
    assert decision.ratio < 0.9
    assert decision.verdict == "withheld"
    assert "by 0.040" in decision.reason


def test_a_larger_failure_stands_and_a_pass_has_a_note():
    assert sampled(60, loss=0.1).main()[Decided].power_check_decision.verdict == "failed"
    check = sampled(15).main()[PowerChecks].power_check["formula_1"]
    assert check.passed
    assert any("by 0.010" in note for note in check.notes)


@pytest.mark.parametrize(("factor", "found"), [(1.0, False), (1.2, True)])
def test_a_counter_disagrees_with_readings_of_an_instant_only_if_it_is_off(factor, found):
    assert ("heat_meter_mismatch" in {f.kind for f in sampled(30, counter=factor).findings()}) == found


@pytest.mark.parametrize(("minutes", "digits"), [(5, 3), (10, 0)])
def test_the_three_per_cent_that_fhw_loses_in_april_call_for_no_action(minutes, digits):
    plant, table = real_year("fhw", FIVE, fine=True)
    table = table.resample(f"{minutes}min").mean().round(dict.fromkeys((IN, OUT, AIR), digits))
    result = analyse(plant, table, fit=True)
    assert result.main()[Judged].verdict.status in ("well", "look")
    assert all(alarm.slight and alarm.start[:7] == "2017-04" for alarm in alarms(result))


def test_hourly_means_miss_the_heat_by_no_more_than_is_stated_and_the_audit_says_so():
    """The meter is given as exact, so that the step alone must cover the difference to the minutes."""
    plant, table = real_year("fhw", FIVE, fine=True)
    sensors = {
        name: sensor.model_copy(update={"accuracy": 0.01} if name in (FLOW, IN, OUT) else {})
        for name, sensor in plant.arrays["south"].sensors.items()
    }
    fine, hourly = (
        analyse(with_array(plant, sensors=sensors), table.resample(step).mean()) for step in ("2min", "1h")
    )
    missed = 100 * (float(fine.daily["heat_kwh"].sum() / hourly.daily["heat_kwh"].sum()) - 1)
    assert (
        fine.main()[Uncertain].uncertainty.heat_pct < missed < hourly.main()[Uncertain].uncertainty.heat_pct
    )
    for run, noted in ((fine, False), (hourly, True)):
        run.summary().add(Provenance(Inputs("", "", ()), ()))
        assert any("long step" in note for note in audit_array(run.summary(), "south", None).notes) == noted


@pytest.mark.parametrize("factor", [1, 1.15])
def test_two_meters_read_at_one_instant_disagree_only_if_one_is_off(factor):
    """Condat's agree minute by minute. The days that cannot prove an error must not become the field's normal."""
    plant, table = real_year("condat", fine=True)
    table = table.iloc[::15].copy()
    table.loc["2020-06":"2020-07", "power"] *= factor
    run = of_instants(plant, table)
    assert {f.start[:7] for f in run.findings() if f.kind == "heat_meter_mismatch"} == (
        {"2020-06"} if factor > 1 else set()
    )
    assert not alarms(run)
