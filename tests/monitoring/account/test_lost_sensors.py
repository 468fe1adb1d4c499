"""A sensor goes missing in a real year. The truth is the planted fault, or the same year with that sensor."""

import pytest

from sunledger.catalog.period import parse_period
from sunledger.monitoring.audit import audit_array
from sunledger.results.summary import Inputs, Provenance
from sunledger.results.trends import Trends
from sunledger.results.verdict import Judged
from tests.monitoring import planted_losses as planted
from tests.monitoring.losses import alarms, with_loss
from tests.monitoring.planted_losses import Case, account
from tests.monitoring.real import FIVE, HORIZONTAL, chain, real_year, with_array
from tests.monitoring.runs import analyse

pytestmark = pytest.mark.slow


def without(table, first, *sensors):
    table = table.copy()
    table.loc[first:, list(sensors)] = float("nan")
    return table


def until_autumn():
    """Condat, whose first two months are no guide to the temperatures of its summer."""
    plant, table = real_year("condat")
    return plant, table.loc["2020-01":"2020-09"]


@pytest.mark.parametrize("sensor", ["inlet_temperature", "outlet_temperature"])
def test_a_heat_meter_and_the_flow_stand_in_for_one_thermometer(sensor):
    plant, table = until_autumn()
    run, twin = (analyse(plant, t, fit=True) for t in (without(table, "2020-02-26", sensor), table))
    assert not alarms(run)
    assert account(run).delivered_share == pytest.approx(account(twin).delivered_share, abs=0.02)


@pytest.mark.parametrize(
    "lost", [("inlet_temperature", "outlet_temperature"), ("inlet_temperature", "power")]
)
def test_a_field_that_runs_at_an_unknown_temperature_is_not_judged(lost):
    plant, table = until_autumn()
    run = analyse(plant, without(table, "2020-02-26", *lost), fit=True)
    assert not [f for f in run.findings() if f.kind == "low_yield"]
    assert not any("It delivered" in reason for reason in run.main()[Judged].verdict.reasons)


def blinded(fault, days, sensor, size=0.0):
    """The fault begins on 28 June, the sensor fails on 6 July, and the data end on 3 August."""
    plant, table = real_year("fhw", FIVE)
    table = Case(fault, "06-28", days, size).planted(plant, table.loc[:"2017-08-03"])
    return analyse(plant, without(table, "2017-07-06", sensor), fit=True)


@pytest.mark.parametrize("sensor", ["poa_global", "ambient_temperature", "outlet_temperature"])
def test_a_pump_that_runs_again_ends_its_outage_on_days_that_cannot_be_judged(sensor):
    (outage,) = (f for f in blinded(planted.pump_off, 10, sensor).findings() if f.cause == "pump_off")
    assert not outage.open


@pytest.mark.parametrize("sensor", ["poa_global", "ambient_temperature"])
def test_a_pump_that_still_stands_on_such_days_needs_action(sensor):
    assert blinded(planted.pump_off, None, sensor).main()[Judged].verdict.status == "act"


@pytest.mark.parametrize("sensor", ["poa_global", "ambient_temperature", "volume_flow"])
def test_a_shortfall_is_not_said_to_go_on_through_four_weeks_that_cannot_be_judged(sensor):
    verdict = blinded(planted.part_out, 10, sensor, 0.3).main()[Judged].verdict
    assert verdict.status == "look"
    assert "last showed on 5 Jul" in " ".join(verdict.reasons)


def test_a_late_start_in_a_gap_of_the_flow_meter_rests_on_the_heat_meter_alone():
    plant, table = until_autumn()
    run = analyse(plant, without(table, "2020-04-04", "volume_flow"), fit=True)
    late = [f for f in run.findings() if f.cause == "late_start"]
    assert late
    assert all("Only the heat meter told" in f.evidence for f in late)


def no_angle(sensors):
    """By their logged angle, Condat's trackers were turned away from 9 to 17 April, and lost 15 % of the year."""
    plant, table = real_year("condat", sensors)
    kept = {name: s for name, s in plant.arrays["main"].sensors.items() if name != "tracker_angle"}
    return analyse(with_array(plant, sensors=kept), table, fit=True)


def test_a_pyranometer_on_trackers_of_unknown_angle_cannot_tell_that_the_field_is_well():
    run = no_angle(FIVE)
    verdict = run.main()[Judged].verdict
    assert verdict.status == "cannot_tell"
    assert "Log tracker_angle or ghi" in verdict.decided_by
    run.summary().add(Provenance(Inputs("", "", ()), ()))
    assert "an upper limit" in audit_array(run.summary(), "main", None).notes[-1]


@pytest.mark.parametrize(
    ("sensors", "kind"), [(HORIZONTAL, "low_yield"), ((*FIVE, "ghi"), "sensor_disagreement")]
)
def test_what_trackers_of_unknown_angle_pass_for_names_them(sensors, kind):
    run = no_angle(sensors)
    found = [f for f in run.findings() if f.kind == kind and f.start.startswith("2020-04-09")]
    assert found
    assert all("Trackers off the sun look the same" in f.message for f in found)
    assert run.main()[Judged].verdict.headline == "The field needs a look"


def test_only_the_days_without_the_angle_name_the_trackers():
    plant, table = real_year("condat", HORIZONTAL)
    table = Case(planted.part_out, "07-05", 15, 0.3).planted(plant, table)
    found = alarms(analyse(plant, without(table, "2020-08-01", "tracker_angle"), fit=True))
    named = {f.start[:7]: "Trackers off the sun" in f.message for f in found}
    assert (named["2020-07"], named["2020-08"]) == (False, True)


@pytest.mark.parametrize(("name", "first"), [("fhw", "2017-09-15"), ("condat", "2020-10-26")])
def test_light_that_is_modelled_while_the_pyranometer_is_away_for_a_winter_is_no_loss(name, first):
    plant, year = real_year(name, (*FIVE, "ghi"))
    table = without(chain(year, 2).iloc[: len(year) * 4 // 3], first, "poa_global")
    assert not alarms(analyse(plant, table, fit=True))


def test_a_large_loss_and_its_repair_show_in_such_light():
    plant, table = real_year("fhw", (*FIVE, "ghi"))
    table = Case(planted.part_out, "07-05", 30, 0.3).planted(
        plant, without(table, "2017-06-20", "poa_global")
    )
    (alarm,) = alarms(analyse(plant, table, fit=True))
    assert (alarm.start[:10], alarm.open) == ("2017-07-05", False)


def metered(factor, first, last):
    """Two years of Condat, whose heat meter reads `factor` times as much and is out between two dates."""
    plant, year = real_year("condat", (*FIVE, "power"))
    table = chain(year.assign(power=factor * year["power"]), 2)
    table.loc[first:last, "power"] = float("nan")
    return plant, table


@pytest.mark.parametrize(
    ("factor", "first", "last"),
    [
        (1.06, "2021-06-22", "2021-09-27"),
        (0.95, "2020-06-01", "2020-07-10"),
        (0.95, "2020-01-01", "2021-05-25"),
    ],
)
def test_heat_from_the_flow_while_the_meter_is_out_is_no_change_of_the_field(factor, first, last):
    assert not alarms(analyse(*metered(factor, first, last), fit=True))


@pytest.mark.parametrize(("start", "share"), [("2021-06-28", 0.3), ("2021-09-01", 0.1)])
def test_a_large_loss_shows_at_once_in_such_heat_and_a_small_one_once_it_is_usual(start, share):
    plant, table = metered(1.06, "2021-06-15", "2022")
    (alarm,) = alarms(analyse(plant, with_loss(table, start, share).loc[:"2021-10-15"], fit=True))
    assert (alarm.start[:10], alarm.open) == (start, True)


@pytest.mark.parametrize("first", ["2022-02-02", "2021-06-01"])
def test_copies_of_one_year_do_not_age_when_the_heat_meter_dies(first):
    """The flow gives 1 % more in summer and 7 % more in winter, which the fit takes for a step of the heat loss."""
    plant, year = real_year("condat")
    table = without(chain(year, 5).loc["2020-03-13":"2024-08-14"], first, "power")
    ageing = analyse(plant, table, fit=True).main()[Trends].ageing
    assert ageing.status != "trend"
    assert ageing.delivered_heat.ci95[0] < 0 < ageing.delivered_heat.ci95[1]


@pytest.mark.parametrize(("sensor", "is_open"), [("volume_flow", False), ("tracker_angle", True)])
def test_only_their_angle_shows_that_trackers_follow_the_sun_again(sensor, is_open):
    plant, table = real_year("condat", (*FIVE, "ghi"))
    table = Case(planted.tracker, "06-28", 10).planted(plant, table.loc[:"2020-08-03"])
    run = analyse(plant, without(table, "2020-07-06", sensor), fit=True)
    assert [f.open for f in run.findings() if f.kind == "tracker_off_sun"][-1] == is_open
    reasons = " ".join(run.main()[Judged].verdict.reasons)
    assert ("Trackers off the sun last showed on 5 Jul" in reasons) == is_open


@pytest.mark.parametrize(("first", "doubted"), [("2017-06-01", True), ("2017-05-01", False)])
def test_a_flow_meter_that_never_showed_a_flow_may_be_dead(first, doubted):
    plant, table = real_year("fhw", FIVE)
    table = Case(planted.pump_off, "06-01").planted(plant, table.loc[first:"2017-06-30"])
    reason, *_ = analyse(plant, table).main(parse_period("2017-06"))[Judged].verdict.reasons
    assert reason.startswith("The pump never ran")
    assert ("the meter is dead" in reason) == doubted
