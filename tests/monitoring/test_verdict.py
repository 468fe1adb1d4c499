"""The verdict on simulated plants with a planted truth."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from sunledger.catalog.period import parse_period
from sunledger.monitoring.power_check import decide
from sunledger.results.daily import DailyTable, energy_ratio
from sunledger.results.power_check import PowerChecks
from sunledger.results.verdict import Judged
from sunledger.simulator import CLIMATES, Fault, Scenario
from tests.audits import audited
from tests.monitoring.real import with_array
from tests.monitoring.runs import analyse, run, simulated

SUMMER = Scenario(start=date(2018, 5, 1), days=60, climate=CLIMATES["desert"])


def verdict(**changes):
    return run(replace(SUMMER, **changes)).main()[Judged].verdict


@pytest.mark.parametrize(
    ("condition", "status"), [(1, "well"), (0.9, "look"), (0.75, "act"), (1.15, "cannot_tell")]
)
def test_the_status_follows_the_planted_optics(condition, status):
    assert verdict(condition=condition).status == status


def test_the_reason_that_decides_is_named_where_the_delivery_is_sound():
    found = verdict(faults=(Fault("night_circulation", date(2018, 6, 25), 10),))
    delivery, decisive = found.chief_reasons
    assert "a sound field gives" not in delivery
    assert decisive == found.decided_by == "Still going on at the end: circulation without gain."
    assert len(verdict(condition=0.75).chief_reasons) == 1


def test_too_little_data_is_neither_well_nor_ill():
    plant, table = simulated(SUMMER)
    found = analyse(plant, table).main(parse_period("2018-05..2018-10"))[Judged].verdict
    assert found.status == "cannot_tell"
    assert "only 32\xa0%" in found.reasons[0]


def test_a_pump_that_stood_spoils_a_good_ratio():
    found = verdict(faults=(Fault("stagnation", date(2018, 5, 20), 10),))
    assert found.status == "look"
    assert found.advice[0].finding.kind == "stagnation"


@pytest.mark.parametrize(
    ("kind", "status"),
    [
        ("night_circulation", "act"),
        ("stagnation", "act"),
        ("low_yield", "act"),
        ("tracker_off_sun", "act"),
        ("stuck_sensor", "look"),
    ],
)
def test_what_is_still_going_on_counts(kind, status):
    assert (
        verdict(faults=(Fault(kind, date(2018, 6, 25), 10),), tracked=kind == "tracker_off_sun").status
        == status
    )


def test_a_fault_of_over_a_year_ago_does_not_count():
    found = verdict(days=420, faults=(Fault("stagnation", date(2018, 5, 10), 30),))
    assert (found.status, found.start, found.advice) == ("well", date(2018, 6, 25), ())


def test_a_dark_month_is_not_judged():
    found = verdict(start=date(2018, 12, 1), days=30, climate=CLIMATES["continental"], inlet_temperature=70)
    assert (found.status, "so little sun" in found.reasons[0]) == ("cannot_tell", True)


def test_while_the_plant_file_is_in_doubt_the_remedy_comes_first_and_no_loss_is_costed():
    plant, table = simulated(replace(SUMMER, faults=(Fault("stagnation", date(2018, 6, 25), 10),)))
    ran = analyse(with_array(plant, azimuth=90.0), table)
    found, entry = ran.main()[Judged].verdict, audited(ran)
    assert (found.status, found.advice[0].finding.key) == ("cannot_tell", "arrays.main.azimuth")
    assert found.advice[0].text.startswith(found.reasons[0])
    assert not any(advice.lost_kwh for advice in found.advice)
    assert (entry.status, entry.score, "arrays.main.azimuth" in entry.reason) == ("withheld", None, True)


def test_a_field_whose_outlet_was_stuck_most_of_the_time_is_not_well():
    found = verdict(days=90, faults=(Fault("stuck_sensor", date(2018, 5, 15), 60),))
    assert (found.status, found.advice[0].finding.kind) == ("cannot_tell", "stuck_sensor")


@pytest.mark.parametrize("certified", [True, False])
def test_a_pump_that_never_ran_is_the_worst_case(certified):
    plant, table = simulated(replace(SUMMER, faults=(Fault("stagnation", SUMMER.start, 60),)))
    found = analyse(plant if certified else with_array(plant, collector=None), table).main()[Judged].verdict
    assert (found.status, found.never_ran) == ("act", True)
    assert "pump" in found.advice[0].text


@pytest.mark.parametrize(("flow", "said"), [(0.7, True), (0.95, False)])
def test_heat_far_below_last_years_needs_no_certificate(flow, said):
    plant, table = simulated(replace(SUMMER, days=365 + 90))
    table.loc["2019-05":, plant.arrays["main"].sensors["volume_flow"].column] *= flow
    found = analyse(with_array(plant, collector=None), table).main()[Judged].verdict
    assert any("below that of a year before" in reason for reason in found.reasons) == said


def test_heat_shed_on_purpose_is_no_fault():
    days = [{"start": date(2018, 5, 20), "end": date(2018, 6, 8)}]
    ran = run(replace(SUMMER, faults=(Fault("stagnation", date(2018, 5, 20), 20),)), shedding=days)
    found = ran.main()[Judged].verdict
    assert (found.status, found.advice) == ("well", ())
    assert "shed on purpose" in found.reasons[0]


def test_a_ratio_to_next_to_nothing_is_unknown_for_a_day_as_for_a_period():
    table = DailyTable(
        np.array(["2020-04-10"], "datetime64[D]"),
        {"compared_heat_kwh_m2": np.array([0.09]), "expected_heat_kwh_m2": np.array([0.013])},
    )
    assert table.totals().measured_to_expected is None
    assert np.isnan(energy_ratio(0.09, 0.013))


@pytest.mark.parametrize(("measured", "formula", "status"), [(True, 2, "passed"), (False, 1, "failed")])
def test_one_formula_decides_and_measured_irradiance_comes_first(measured, formula, status):
    one, two, three = run(SUMMER).main()[PowerChecks].power_check.values()
    checks = {1: replace(one, status="failed", passed=False), 2: two, 3: three}
    decision = decide(checks, beam_measured=measured)
    assert (decision.formula, decision.verdict) == (formula, status)
    checks[formula] = replace(one, status="too_few_hours", passed=None)
    assert decide(checks, beam_measured=measured).formula == 3 - formula
