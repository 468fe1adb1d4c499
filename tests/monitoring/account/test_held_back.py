"""A running field that gives less on purpose, planted in the real years. The truth is the untouched twin."""

from functools import cache

import numpy as np
import pytest

from sunledger.catalog.period import parse_period
from sunledger.catalog.plant import Sensor
from sunledger.monitoring.audit import audit_array
from sunledger.results.power_check import Decided
from sunledger.results.summary import Inputs, Provenance
from sunledger.results.verdict import Judged
from tests.monitoring.losses import alarms, with_loss
from tests.monitoring.planted_losses import Case, account, array_of, circulation, pump_off, true_loss
from tests.monitoring.real import FIVE, YEARS, real_year, with_array, with_logbook
from tests.monitoring.runs import analyse

pytestmark = pytest.mark.slow


@cache
def twin(name):
    return analyse(*real_year(name, FIVE), fit=True)


def logged(plant, start, end, **more):
    return with_logbook(plant, shedding=[{"start": start, "end": end, **more}])


def covered(name, **more):
    plant, table = real_year(name, FIVE)
    year = YEARS[name]
    table = with_loss(table, f"{year}-07-05", 0.5, f"{year}-08-21")
    return logged(plant, f"{year}-07-05", f"{year}-08-20", **more), table


def with_signal(plant, table, on):
    sensors = array_of(plant).sensors | {"shedding": Sensor(column="shedding", unit="1")}
    return with_array(plant, sensors=sensors), table.assign(shedding=on * 1.0)


def cooled_each_afternoon(name):
    plant, table = real_year(name, FIVE)
    on = table.index.month.isin([7, 8]) & (table.index.hour >= 11) & (table.index.hour < 17)
    table.loc[on, "volume_flow"] *= 0.4
    return with_signal(plant, table, on)


def with_store(plant, table, temperature):
    sensor = Sensor(column="store_temperature", unit="degC")
    sensors = array_of(plant).sensors | {"store_temperature": sensor}
    return with_array(plant, sensors=sensors, store_limit=90), table.assign(store_temperature=temperature)


def throttled_at_a_full_store(name):
    _, table = cooled_each_afternoon(name)
    return with_store(real_year(name, FIVE)[0], table, 60 + 29 * table["shedding"])


def lost(run, *causes):
    return sum(loss.mwh for loss in account(run).losses if loss.cause in causes)


@pytest.mark.parametrize("name", YEARS)
@pytest.mark.parametrize(
    "planted",
    [lambda name: covered(name, while_running=True), cooled_each_afternoon, throttled_at_a_full_store],
)
def test_what_is_held_back_is_shed_and_no_fault(name, planted):
    run, sound = analyse(*planted(name), fit=True), twin(name)
    assert not alarms(run)
    # Condat's trackers were turned away on some of those days.
    shed = lost(run, "shed", "tracker", "circulation") - lost(sound, "tracker", "circulation")
    assert shed == pytest.approx(true_loss(run, sound), rel=0.1)
    assert run.main()[Judged].verdict.status == sound.main()[Judged].verdict.status
    ratios = (each.main()[Decided].power_check_decision.ratio for each in (run, sound))
    assert next(ratios) == pytest.approx(next(ratios), abs=0.015)


def test_a_plain_entry_leaves_the_running_field_to_be_judged_and_the_finding_names_the_key():
    (alarm,) = alarms(analyse(*covered("fhw"), fit=True))
    assert alarm.cause == "part_out"
    assert "while_running = true" in alarm.evidence


def test_a_fault_beside_the_signal_is_still_found():
    plant, table = cooled_each_afternoon("fhw")
    (alarm,) = alarms(analyse(plant, with_loss(table, "2017-07-20", 0.2), fit=True))
    assert alarm.open
    assert alarm.start[:10] == "2017-07-20"


def test_a_signal_that_is_always_on_does_not_make_a_poor_field_sound():
    plant, table = real_year("fhw", FIVE)
    run = analyse(*with_signal(plant, with_loss(table, "2017", 0.3), True), fit=True)
    verdict = run.main()[Judged].verdict
    assert (verdict.status, "hides what it can do" in " ".join(verdict.reasons)) == ("look", True)
    run.summary().add(Provenance(Inputs("", "", ()), ()))
    entry = audit_array(run.summary(), next(iter(plant.arrays)), None)
    assert (entry.score, "held back" in entry.reason) == (None, True)


def test_a_month_that_was_held_back_all_through_is_not_judged():
    plant, table = real_year("fhw", FIVE)
    plant = logged(plant, "2017-07-01", "2017-07-31", while_running=True)
    run = analyse(plant, with_loss(table, "2017-07-01", 0.5, "2017-08-01"), fit=True)
    status = [run.main(parse_period(month))[Judged].verdict.status for month in ("2017-07", "2017-08")]
    assert status == ["cannot_tell", "well"]


@pytest.mark.parametrize(("days", "findings"), [(10, 0), (14, 1)])
def test_night_cooling_may_last_until_the_morning_after_the_entry(days, findings):
    plant, table = real_year("fhw", FIVE)
    cooled = Case(circulation, "07-10", days + 0.15, 60).planted(plant, table)
    run = analyse(logged(plant, "2017-07-10", "2017-07-19"), cooled)
    assert [f.kind for f in run.findings()].count("night_circulation") == findings


@pytest.mark.parametrize(("top", "status"), [(90, "well"), (80, "act")])
def test_the_night_after_a_full_store_may_cool_it_far_below_its_limit(top, status):
    plant, table = real_year("fhw", FIVE)
    table = Case(circulation, "07-01", None, 70).planted(plant, table).loc[:"2017-08-25"]
    since_noon = (table.index.hour + table.index.minute / 60 - 13) % 24
    store = np.interp(since_noon, [0, 5, 15, 19, 24], [top, top - 1, 65, 65, top])
    run = analyse(*with_store(plant, table, np.where(table.index >= "2017-06-30", store, 60)))
    assert run.main()[Judged].verdict.status == status


@pytest.mark.parametrize("sensor", ["shedding", "store_temperature"])
@pytest.mark.parametrize(
    ("since", "in_logbook", "found"), [("07-10", False, 1), ("08-21", False, 0), ("07-10", True, 0)]
)
def test_a_sign_that_sticks_for_a_week_does_not_hide_a_dead_pump(sensor, since, in_logbook, found):
    plant, table = real_year("fhw", FIVE)
    table = Case(pump_off, since).planted(plant, table).loc[:"2017-08-25"]
    on = table.index >= f"2017-{since}"
    plant = logged(plant, "2017-07-10", "2017-08-31") if in_logbook else plant
    run = analyse(
        *(with_signal(plant, table, on) if sensor == "shedding" else with_store(plant, table, 60 + 90.0 * on))
    )
    assert [(f.sensor, f.open) for f in run.findings() if f.kind == "endless_shedding"] == [
        (sensor, True)
    ] * found
    assert run.main()[Judged].verdict.status == ("look" if found else "well")


@pytest.mark.parametrize("table_of", ["exclude", "shedding"])
def test_a_fault_last_seen_before_weeks_that_tell_nothing_is_not_said_to_go_on(table_of):
    plant, table = real_year("fhw", FIVE)
    plant = with_logbook(plant, **{table_of: [{"start": "2017-07-06", "end": "2017-12-31"}]})
    table = Case(pump_off, "07-01").planted(plant, table).loc[:"2017-08-10"]
    verdict = analyse(plant, table).main()[Judged].verdict
    assert verdict.status == "look"
    assert "last showed on 5 Jul" in " ".join(verdict.reasons)


def test_a_sign_that_sticks_comes_before_old_losses_and_does_not_say_that_the_field_delivers():
    plant, table = real_year("fhw", FIVE)
    table = Case(pump_off, "05-20", 14).planted(plant, table).loc[:"2017-08-25"]
    table = Case(pump_off, "07-10").planted(plant, table)
    verdict = analyse(*with_signal(plant, table, table.index >= "2017-07-10")).main()[Judged].verdict
    assert verdict.advice[0].finding.kind == "endless_shedding"
    assert "delivers" not in verdict.headline
