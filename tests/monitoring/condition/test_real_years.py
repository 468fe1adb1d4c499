"""Planted truths in the real FHW year, with the models fitted to the spoilt data."""

from datetime import date

import pytest

from sunledger.catalog.economics import Economics
from sunledger.catalog.logbook import Logbook
from sunledger.results.condition import Conditioned
from sunledger.results.models import Models
from sunledger.results.unavailable import Unavailable
from sunledger.results.verdict import Judged
from tests.monitoring.losses import alarms, with_loss
from tests.monitoring.real import FIVE, real_year, record_of
from tests.monitoring.runs import analyse
from tests.monitoring.signal_faults import in_pulses

pytestmark = pytest.mark.slow


def run(start, end=None, *, last="2018", name="fhw", **logbook):
    plant, table = real_year(name)
    prices = Economics(heat_price=60, cleaning_cost=0.3)
    plant = plant.model_copy(update={"logbook": Logbook.model_validate(logbook), "economics": prices})
    return analyse(plant, with_loss(table[table.index < last], start, 0.06, end), fit=True)


def test_a_loss_of_six_per_cent_is_flagged_on_the_third_sunny_day():
    seen = run("2017-05-27", last="2017-05-30")
    assert [(alarm.start[:10], alarm.open) for alarm in alarms(seen)] == [("2017-05-27", True)]
    assert "Since 27 May 2017" in seen.main()[Conditioned].condition.message


def test_a_loss_is_flagged_before_the_rows_come_out_of_their_winter_shade():
    seen = run("2017-03-26", last="2017-03-29")
    assert isinstance(seen.main()[Models].fits["dynamic_fitted"], Unavailable)
    assert [alarm.start[:10] for alarm in alarms(seen)] == ["2017-03-26"]


def test_one_low_day_is_told_and_raises_no_alarm():
    seen = run("2017-03-27", last="2017-03-28")
    assert not alarms(seen)
    assert "one day cannot tell" in seen.main()[Conditioned].condition.message


def test_a_loss_that_the_account_cannot_cost_is_a_finding_all_the_same():
    # The trackers stood off the sun for part of these days.
    (alarm,) = alarms(run("2020-05-26", last="2020-05-29", name="condat"))
    assert (alarm.start[:10], alarm.cause, alarm.open, alarm.lost_kwh) == ("2020-05-26", "sudden", True, None)


def test_a_loss_that_the_season_hides_is_not_called_over():
    condition = run("2020-07-25", last="2021", name="condat").main()[Conditioned].condition
    assert condition.notable
    assert "25 Jul 2020" in condition.message
    assert "cannot tell whether the fault is gone" in condition.message


def test_a_lasting_loss_is_flagged_into_the_autumn():
    (alarm,) = alarms(run("2017-06-11"))
    assert alarm.start[:10] == "2017-06-11"
    assert alarm.end > "2017-10-20"


def test_a_washing_ends_a_loss_and_is_measured():
    washed = run("2017-06-11", "2017-07-17", last="2017-07-25", cleaning=[{"date": date(2017, 7, 17)}])
    assert [(alarm.start[:10], alarm.end[:10]) for alarm in alarms(washed)] == [("2017-06-11", "2017-07-17")]
    condition = washed.main()[Conditioned].condition
    (washing,) = (step for step in condition.steps if step.kind == "washing")
    # The heat is about 0.72 of what scales with the optics.
    assert washing.change_pct == pytest.approx(0.72 * 6, abs=1)
    # The spring's higher level is not won back by washing again.
    assert condition.cleaning.status == "does_not_pay"


def test_five_sensors_tell_the_same_slide_as_all_with_their_shade_signal():
    # Autumn's shade must not be taken for a better field.
    slide = analyse(*real_year("fhw", FIVE), fit=True).main()[Conditioned].condition.slide
    assert slide.change_pct == pytest.approx(-5, abs=1)


@pytest.mark.parametrize("sensors", [None, FIVE])
def test_the_tracked_model_follows_partly_shaded_rows_on_held_out_days(sensors):
    """The truth is the measured heat, on the odd days, which no fit has seen."""
    data = analyse(*real_year("fhw", sensors), fit=True).intervals.isel(array=0).to_dataframe()
    running = data["pump_on"].rolling(4).min() >= 1
    data = data[running & (data.index.day_of_year % 2 == 1) & data["shaded_fraction"].between(0.1, 0.3)]
    heat = data[["heat", "heat_dynamic_fitted", "heat_dynamic_tracked"]].dropna().sum()
    assert heat["heat_dynamic_fitted"] / heat["heat"] > 1.025
    assert heat["heat_dynamic_tracked"] / heat["heat"] == pytest.approx(1, abs=0.02)


def test_a_new_flow_meter_is_no_loss():
    assert not alarms(run("2017-06-11", sensor_swap=[{"date": date(2017, 6, 11), "sensor": "volume_flow"}]))


def test_a_small_drop_without_a_cost_calls_for_no_action():
    """These weeks are untouched, and the whole year shows no loss in them."""
    seen = analyse(*record_of("condat", FIVE, 14, 60), fit=True)
    assert [(alarm.cause, alarm.slight) for alarm in alarms(seen)] == [("sudden", True)]
    assert seen.main()[Judged].verdict.status == "look"


def test_few_pulses_of_flow_tell_no_condition_and_many_tell_that_of_the_fine_meter():
    """FHW's full flow is one pulse in ten minutes, or ten."""
    plant, table = real_year("fhw", FIVE)
    flow = table["volume_flow"]
    few, many, fine = (
        analyse(plant, table.assign(volume_flow=logged), fit=True).main()[Conditioned].condition
        for logged in (*(in_pulses(flow, flow.quantile(0.95) / count) for count in (1, 10)), flow)
    )
    assert "pulses are too large" in few.reason
    assert many.factor == pytest.approx(fine.factor, abs=0.02)


def test_hourly_means_raise_no_alarm_in_a_sound_year_and_still_show_a_loss():
    plant, table = real_year("fhw", FIVE)
    table = table.resample("60min").mean()
    assert not alarms(analyse(plant, table, fit=True))
    spoilt = analyse(plant, with_loss(table, "2017-06-19", 0.08), fit=True)
    (alarm,) = alarms(spoilt)
    assert alarm.open
    assert "2017-06-16" <= alarm.start[:10] <= "2017-06-19"


def test_an_autumn_after_half_a_year_without_data_is_no_step_from_the_spring():
    plant, table = real_year("fhw")
    table.loc["2017-04-11":"2017-09-30"] = float("nan")
    assert not alarms(analyse(plant, table, fit=True))


@pytest.mark.parametrize(("first", "last"), [("03-24", "04-25"), ("04-01", "05-30"), ("05-28", "09-12")])
def test_the_season_across_a_gap_in_the_first_year_is_no_loss_but_a_tenth_of_the_heat_is(first, last):
    plant, table = real_year("fhw", FIVE)
    table.loc[f"2017-{first}" : f"2017-{last}"] = float("nan")
    assert not alarms(analyse(plant, table, fit=True))
    (alarm,) = alarms(analyse(plant, with_loss(table, f"2017-{last}", 0.1), fit=True))
    assert alarm.open
