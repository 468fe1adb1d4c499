import numpy as np
import pytest

from sunledger.analytics.detectors import sensors
from sunledger.analytics.detectors.operation import really_flowing, shortfall_days
from sunledger.analytics.detectors.sensors import stuck

DAY = np.arange(10 * 144) / 144
RUNNING = np.abs(DAY % 1 - 0.5) < 0.2
NOISE = np.random.default_rng(0).standard_normal(len(DAY))


def frozen(values, first, days):
    held = (first <= DAY) & (first + days > DAY)
    return np.where(held, values[held][0], values), held


@pytest.mark.parametrize(
    "values",
    [
        pytest.param(np.full(len(DAY), 50.0), id="a held set point"),
        pytest.param(RUNNING * 2.0, id="a pump of one speed"),
        pytest.param(np.where(RUNNING, 60 + NOISE, 20), id="a resting pump"),
        pytest.param(
            np.round(50.5 + 0.2 * NOISE + 0.4 * (DAY > 5) * (DAY - 5).clip(0, 1) * 2), id="a coarse sensor"
        ),
        pytest.param(np.floor(DAY), id="one value a day"),
    ],
)
def test_these_are_not_stuck(values):
    assert not stuck(values, RUNNING, 12)[0].any()


@pytest.mark.parametrize("values", [60 + 0.1 * NOISE, np.round(60 + 20 * np.sin(2 * np.pi * DAY))])
def test_a_frozen_sensor_is_stuck_be_it_fine_or_coarse(values):
    values, held = frozen(values, 5.3, 3)
    values[::50] = np.nan
    assert (stuck(values, RUNNING, 12)[0] != held).sum() <= 3


def test_low_yield_takes_three_days_and_survives_a_middling_one():
    severity = np.array([2, 2, 0, 0.6, 1.1, np.nan, 0.7, 1.2, 1.5, 0.6, 0])
    assert np.flatnonzero(shortfall_days(severity)).tolist() == [4, 6, 7, 8]


def test_a_constant_flow_is_real_if_the_night_loss_is_a_collectors():
    # By hand: 30 K above the air, 100 W/m² is a loss of 3.3 W/(m² K) and 1,000 W/m² one of 33.
    constant, night = np.ones(72, dtype=bool), np.full(72, 120.0)

    def real(heat, excess):
        return really_flowing(constant, np.full(72, heat), np.full(72, excess), night).all()

    assert real(-100.0, 30.0)
    assert not real(-1000.0, 30.0)
    assert not real(0.0, 30.0)
    assert not real(-5.0, 1.0)


@pytest.mark.parametrize(("lively_thermometers", "found"), [(0, False), (1, False), (2, True)])
def test_radiometers_that_go_dark_together_are_one_witness_of_a_frozen_logger(lively_thermometers, found):
    falling = np.r_[np.arange(12.0, 0, -1), np.zeros(24), np.arange(1.0, 13)]
    thermometers = [falling + 20 if at < lively_thermometers else np.full(48, 20.0) for at in range(2)]
    where = sensors.frozen(thermometers, [falling, 2 * falling, 3 * falling], [], 1)
    assert np.array_equal(where, (falling == 0) & found)
