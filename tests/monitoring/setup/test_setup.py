"""Mistakes planted in the real years: the truth is the demo's plant file."""

import tomllib
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from sunledger.catalog.logbook import Logbook
from sunledger.catalog.period import parse_period
from sunledger.monitoring.memory import setup_sample
from sunledger.monitoring.setup import disputes
from sunledger.simulator import CLIMATES, Scenario
from tests.monitoring.real import FIVE, HORIZONTAL, real_year, record_of, with_array
from tests.monitoring.runs import analyse, measure, simulated
from tests.monitoring.setup import trials
from tests.monitoring.setup.trials import MISTAKES, NO_MISTAKES, heat_times, passed, setup_errors

pytestmark = pytest.mark.slow
SUMMER = Scenario(seed=4, start=date(2020, 5, 1), days=60, climate=CLIMATES["mediterranean"])


def disputed(plant, table):
    return disputes(plant, [setup_sample(measure(plant, table), plant)])


@pytest.mark.parametrize("name", MISTAKES)
def test_a_mistake_is_the_one_finding_that_it_adds(name):
    case = MISTAKES[name]
    _, trial = trials.trial(case, len(name) % 2, seed=7)
    result = analyse(*trial)
    errors = setup_errors(result)
    assert len(errors) == len(trial[0].arrays)
    assert all(error.key.rpartition(".")[2] in case.keys and error.open for error in errors)
    assert trials.added_kinds(result, case, len(name) % 2) == {"setup_error"}
    assert not passed(result)


@pytest.mark.parametrize("name", NO_MISTAKES)
def test_a_real_trouble_is_no_mistake(name):
    assert disputed(*trials.trial(NO_MISTAKES[name], len(name), seed=7)[1]) == []


@pytest.mark.parametrize("number", [4, 5])
def test_a_fault_that_begins_in_spring_is_no_steeper_plane(number):
    _, faulty = trials.trial(NO_MISTAKES["a1 doubled, from some day on"], number, seed=100, days=(30, 120))
    assert disputed(*faulty) == []


@pytest.mark.parametrize(
    "record",
    [
        pytest.param(("fhw", FIVE, 84, 30), id="spring is no steeper plane"),
        pytest.param(("fhw", FIVE, 282, 60), id="autumn is no flatter plane"),
        pytest.param(("fhw", HORIZONTAL, 276, 30), id="low sun turns no plane"),
        pytest.param(("fhw", HORIZONTAL, 3, 14), id="light in doubt shrinks no area"),
        pytest.param(("condat", HORIZONTAL, 336, 60), id="low sun is no calibration"),
        pytest.param(("condat", FIVE, 120, 7), id="trackers that shed heat have no other sign"),
        pytest.param(("condat", FIVE, 217, 14), id="parked trackers are no fixed pyranometer"),
    ],
)
def test_the_first_weeks_of_a_true_plant_file_have_none(record):
    assert disputed(*record_of(*record)) == []


def test_the_first_weeks_still_show_a_gross_mistake():
    plant, table = record_of("fhw", HORIZONTAL, 60, 30)
    assert "arrays.south.azimuth" in [one.key for one in disputed(with_array(plant, azimuth=205), table)]
    plant, table = record_of("condat", HORIZONTAL, 336, 60)
    assert disputed(plant, heat_times(table, 0.6))


def test_a_trackers_other_sign_shows_between_the_days_on_which_it_sheds_heat():
    plant, table = record_of("condat", FIVE, 90, 45)
    (dispute,) = disputed(plant, trials.scaled(table, -1, "tracker_angle"))
    assert dispute.cause == "tracker_sign"


@pytest.mark.parametrize("name", trials.PLANTS)
def test_an_untouched_year_has_none(name):
    assert not {"setup_error", "impossible_ratio"} & {f.kind for f in trials.untouched(name).findings()}


@pytest.mark.parametrize(
    ("keys", "truth", "within"),
    [({"azimuth": 0.0}, 180, 6), ({"tilt": 55.0}, 30, 3), ({"gross_area": 700.0}, 515.66, 45)],
)
def test_the_suggestion_is_near_the_truth(keys, truth, within):
    plant, table = real_year("fhw", FIVE)
    (dispute,) = disputed(with_array(plant, **keys), table)
    assert dispute.key == f"arrays.south.{next(iter(keys))}"
    assert dispute.suggested == pytest.approx(truth, abs=within)


def test_a_month_is_judged_by_the_whole_record_and_the_lines_shown_confirm_the_value():
    plant, table = real_year("fhw", FIVE)
    plant, table, month = (
        with_array(plant, azimuth=150.0),
        table["2017-05":"2017-08"],
        parse_period("2017-06"),
    )
    result = analyse(plant, table)
    (error,) = setup_errors(result, month)
    assert not passed(result, month)
    logbook = Logbook.model_validate(tomllib.loads(error.message.split("\n", 2)[2])["logbook"])
    confirmed = plant.model_copy(update={"logbook": logbook})
    assert disputed(confirmed, table) == []
    assert [each.key for each in disputed(with_array(confirmed, azimuth=140.0), table)] == [error.key]


def test_longitude_and_clock_are_both_named_and_one_stays_if_the_other_is_confirmed():
    plant, table = real_year("fhw", FIVE)
    plant = plant.model_copy(update={"longitude": -plant.longitude})
    (error,) = setup_errors(analyse(plant, table["2017-06":"2017-06"]))
    assert (error.key, error.suggested) == ("longitude", 15.436428)
    assert "clock" in error.message
    logbook = Logbook.model_validate({"confirm": [{"key": "longitude", "value": plant.longitude}]})
    (dispute,) = disputed(plant.model_copy(update={"logbook": logbook}), table)
    assert (dispute.key, dispute.suggested) == ("sources.scada.timezone", "-02:00")


def test_stamps_in_local_time_that_are_read_as_utc_name_the_zone():
    plant, table = real_year("fhw", FIVE)
    local = table.tz_localize("UTC").tz_convert(plant.zone).tz_localize(None)
    (dispute,) = disputed(plant, local[~local.index.duplicated()])
    assert (dispute.key, dispute.suggested) == ("sources.scada.timezone", "Europe/Vienna")


def test_the_heat_tells_whether_the_pyranometer_or_the_collectors_face_elsewhere():
    plant, table = simulated(replace(SUMMER, start=date(2020, 1, 1), days=180))
    steep_plant, steep = simulated(replace(SUMMER, start=date(2020, 1, 1), days=180, tilt=65))
    (sensor,) = disputed(plant, table.assign(poa_global=steep["poa_global"]))
    assert (sensor.cause, sensor.key) == ("sensor_plane", "arrays.main.sensors.poa_global")
    (collectors,) = disputed(steep_plant, table.assign(poa_global=steep["poa_global"]))
    assert (collectors.key, collectors.suggested) == ("arrays.main.tilt", pytest.approx(35, abs=4))
    assert "The pyranometer does face as stated" in collectors.evidence


def test_poor_optics_under_a_pyranometer_that_the_clear_sky_bears_out_are_a_low_yield():
    result = analyse(*simulated(replace(SUMMER, condition=0.75)))
    assert [finding.kind for finding in result.findings()] == ["low_yield"]


def test_arrays_in_series_may_share_a_flow_meter():
    plant, table = simulated(replace(SUMMER, days=5))
    array = plant.arrays["main"]
    middle = array.sensors["inlet_temperature"].model_copy(update={"column": "middle"})
    halves = {
        name: array.model_copy(update={"gross_area": 250.0, "sensors": array.sensors | {end: middle}})
        for name, end in (("first", "outlet_temperature"), ("second", "inlet_temperature"))
    }
    table["middle"] = (table["inlet_temperature"] + table["outlet_temperature"]) / 2
    assert disputed(plant.model_copy(update={"arrays": halves}), table) == []


def test_an_impossible_ratio_that_begins_later_withholds_only_the_periods_that_it_lifts():
    plant, table = real_year("fhw", FIVE)
    table = table["2017-04":"2017-08"]
    result = analyse(plant, heat_times(table, np.where(table.index.month >= 7, 1.35, 1)))
    (found,) = (f for f in result.findings() if f.kind in ("setup_error", "impossible_ratio"))
    assert (found.kind, found.start[:7]) == ("impossible_ratio", "2017-07")
    assert not passed(result)
    assert not passed(result, parse_period("2017-08"))
    assert passed(result, parse_period("2017-04..2017-06"))
