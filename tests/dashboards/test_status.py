import pytest

from sunledger.dashboards import status
from tests.dashboards.views import finding, make_plant, make_summary


def judge(findings=(), **recent):
    summary = make_summary(make_plant(), "2020-01-01", "2021-12-31") | {"findings": findings}
    summary["arrays"]["south"]["recent"] |= {"measured_to_expected": 0.97} | recent
    return status.verdict(summary, "south", status.recent(summary, "south"))


@pytest.mark.parametrize(
    ("ratio", "tone"),
    [(0.79, "bad"), (0.8, "watch"), (0.899, "good"), (1.1, "good"), (1.2, "watch"), (None, "unknown")],
)
def test_the_tone_follows_the_ratio_as_it_is_printed(ratio, tone):
    assert judge(measured_to_expected=ratio).tone == tone


def test_too_little_data_is_neither_well_nor_ill():
    for ratio in (0.5, 1.0):
        verdict = judge(measured_to_expected=ratio, coverage=0.3)
        assert verdict.tone == "unknown"
        assert "only 30\xa0%" in verdict.detail


def test_a_dark_month_is_not_judged_but_a_sunny_one_with_as_little_heat_is():
    december = {"start": "2021-12-01", "heat_kwh_m2": 5.0}
    assert judge(**december, measured_to_expected=0.7).tone == "unknown"  # 7 kWh/m² expected
    assert judge(**december, measured_to_expected=0.1).tone == "bad"  # 50 kWh/m² expected


def test_a_pump_that_stood_spoils_a_good_ratio():
    # 5 MWh is over 5 % of the 73 MWh delivered.
    verdict = judge([finding("stagnation", "2021-06-01", "2021-06-20", 5000)])
    assert verdict.tone == "watch"
    assert "5.0\xa0MWh" in verdict.detail


def test_old_small_and_other_arrays_findings_do_not():
    findings = [
        finding("stagnation", "2020-06-01", "2020-06-20", 5000),
        finding("stagnation", "2021-06-01", "2021-06-01", 300),
        finding("stagnation", "2021-12-01", "2021-12-31", 9000, array="north", ongoing=True),
    ]
    assert judge(findings).tone == "good"


@pytest.mark.parametrize(("kind", "tone"), [("night_circulation", "bad"), ("stuck_sensor", "watch")])
def test_what_is_still_going_on_counts(kind, tone):
    assert judge([finding(kind, "2021-12-29", "2021-12-31", array=None, ongoing=True)]).tone == tone


@pytest.mark.parametrize(("first", "tone"), [("2021-01-01", "watch"), ("2015-01-01", "good")])
def test_a_failed_power_check_counts_only_if_it_is_of_the_same_days(first, tone):
    summary = make_summary(make_plant(), first, "2021-12-31")
    summary["arrays"]["south"]["power_check"] = {"formula_1": {"passed": False}}
    recent = status.recent(summary, "south") | {"measured_to_expected": 0.97}
    assert status.verdict(summary, "south", recent).tone == tone


def test_a_loss_that_began_earlier_counts_in_part():
    episode = finding("low_yield", "2020-12-22", "2021-01-10", 1000)
    assert status.lost_kwh([episode], "2021-01-01") == 500
