"""Fields whose light is modelled from `ghi`. The controls are the real years, which their own pyranometers clear."""

import numpy as np
import pytest

from sunledger.analytics.sky.position import noon_zenith
from sunledger.monitoring.sensor_errors import SensorErrors
from sunledger.results.power_check import Decided
from sunledger.results.verdict import Judged
from tests.monitoring.losses import alarms, with_loss
from tests.monitoring.real import FIVE, HORIZONTAL, real_year, record_of
from tests.monitoring.runs import analyse

pytestmark = pytest.mark.slow

SOLSTICES = np.array(["2017-06-21", "2027-12-21"], "datetime64[D]").astype(int)


@pytest.mark.parametrize(("latitude", "by_hand"), [(47, [23.56, 70.44]), (-30, [53.44, 6.56])])
def test_the_noon_sun_is_the_tilt_of_the_earth_off_the_latitude_at_a_solstice(latitude, by_hand):
    assert noon_zenith(SOLSTICES, latitude) == pytest.approx(by_hand, abs=0.1)


@pytest.mark.parametrize(("sensors", "by_hand"), [(HORIZONTAL, [0, 0.129]), (FIVE, [0, 0])])
def test_only_modelled_light_errs_more_in_winter(sensors, by_hand):
    # Class B and the model: √(5² + 5²) % × (tan 70.5° − 1).
    plant, _ = real_year("fhw", sensors)
    errors = SensorErrors(plant, *plant.arrays.values())
    assert errors.in_low_sun(SOLSTICES) == pytest.approx(by_hand, abs=0.001)


@pytest.mark.parametrize(
    "record",
    [("fhw", 0, 364), ("condat", 0, 364), ("condat", 77, 7), ("condat", 259, 90)],
    ids=str,
)
def test_a_sound_field_has_no_loss(record):
    name, *days = record
    assert alarms(analyse(*record_of(name, HORIZONTAL, *days), fit=True)) == []


@pytest.mark.parametrize(("start", "share"), [("2017-06-10", 0.15), ("2017-11-10", 0.4)])
def test_a_planted_loss_is_still_found(start, share):
    plant, table = real_year("fhw", HORIZONTAL)
    run = analyse(plant, with_loss(table, start, share), fit=True)
    assert any(alarm.open for alarm in alarms(run))
    assert run.main()[Judged].verdict.status == "act"


def test_a_power_check_fails_in_winter_only_by_more_than_the_light_can_err():
    plant, table = record_of("condat", HORIZONTAL, 335, 120)
    sound, poor = (
        analyse(plant, readings, fit=True).main()[Decided].power_check_decision
        for readings in (table, with_loss(table, "2020", 0.08))
    )
    assert (sound.verdict, poor.verdict) == ("withheld", "failed")
    assert "so low a sun" in sound.reason


def test_an_autumn_that_the_light_could_explain_calls_for_no_action():
    verdict = analyse(*record_of("fhw", HORIZONTAL, 274, 90), fit=True).main()[Judged].verdict
    assert verdict.status == "look"
    assert "its sensors are only good to" in verdict.decided_by
