"""Pulses spread over the wait for them. The values are worked by hand."""

import numpy as np
import pytest

from sunledger.analytics.pulses import between_polls, between_pulses, stale

REST = [0.0] * 30


def test_each_pulse_fills_its_wait_and_the_first_takes_as_long_as_the_next():
    rates, wait = between_pulses(np.array([*REST, *[6.0, 0, 0] * 20, 0, 6, *REST]), 600, 1.0)
    np.testing.assert_allclose(rates, [*REST[2:], *[2.0] * 60, *[1.5] * 4, *REST])
    assert wait == 6


def test_no_pulse_goes_to_a_resting_pump_or_over_a_gap():
    logged = np.array([*[0, 0, 6.0] * 20, 0, np.nan, 0, 6])
    running = np.r_[np.tile([0, 1, 1], 20), np.ones(4)]
    np.testing.assert_allclose(
        between_pulses(logged, 600, 1.0, running).rates, [*[0, 3, 3] * 20, 0, np.nan, 3, 3]
    )


@pytest.mark.parametrize("seed", range(20))
def test_the_sum_stays(seed):
    chance = np.random.default_rng(seed)
    true = np.sin(np.arange(2000) / 23).clip(0) * chance.uniform(0.1, 3)
    logged = np.diff(np.floor(true.cumsum()), prepend=0)
    logged[chance.random(2000) < 0.01] = np.nan
    rates = between_pulses(logged, 600, 0.03, (chance.random(2000) < 0.9) * 1.0).rates
    assert np.nansum(rates) == pytest.approx(np.nansum(logged))
    assert np.nansum(rates > 0) > np.nansum(logged > 0)
    np.testing.assert_array_equal(np.isnan(rates), np.isnan(logged))


@pytest.mark.parametrize(
    "logged",
    [
        pytest.param([5, 5, 5, 0, 0, 0] * 50, id="a nominal flow that cycles"),
        pytest.param([5, 0, 0] * 50, id="a timer"),
        pytest.param([*[5] * 200, *[0, 0, 0, 5] * 20], id="a nominal flow with kicks"),
        pytest.param(np.random.default_rng(0).uniform(4, 6, 300) * (np.arange(300) % 2), id="a fine meter"),
    ],
)
def test_other_meters_stay_as_they_are(logged):
    rates, wait = between_pulses(np.array(logged, float), 60, 0.1)
    np.testing.assert_array_equal(rates, logged)
    assert wait == 0


def test_a_polled_counters_whole_rise_fills_the_time_since_the_last_poll():
    rises = np.random.default_rng(0).uniform(1, 9, 20)
    rates, _ = between_polls(np.kron(rises, [0, 0, 1]), 300, 0.1)
    np.testing.assert_allclose(rates, np.repeat(rises / 3, 3))


def test_a_fine_counter_keeps_the_pauses_of_a_pump_that_cycles():
    logged = np.random.default_rng(0).uniform(1, 9, 600) * (np.arange(600) % 6 < 3)
    np.testing.assert_array_equal(between_polls(logged, 60, 0.1).rates, logged)


def hourly_counter(days=5):
    """Read at the end of each hour from midnight on. It gains 1.1 from 8 to 16 o'clock."""
    return np.tile(np.r_[np.zeros(8), np.full(8, 1.1), np.zeros(8)], days).cumsum()


def test_of_a_counter_that_is_polled_at_noon_the_reading_after_each_poll_stays():
    polled = hourly_counter()[np.maximum((np.arange(120) - 11) // 24 * 24 + 11, 0)]
    assert np.flatnonzero(~stale(polled, 3600, 100, 3600)).tolist() == [0, 12, 36, 60, 84, 108]
    # The logger fails before the third poll, and the data end just after the fifth.
    polled[58:70] = np.nan
    assert np.flatnonzero(~stale(polled[:108], 3600, 100, 3600)).tolist() == [0, 12, 36, 84, 107]


def test_of_a_coarse_counter_one_reading_a_night_stays():
    kept = ~stale(hourly_counter() // 3 * 3, 3600, 2, 3600)
    assert np.flatnonzero(kept).tolist() == [0, 23, 47, 71, 95, 119]


def test_a_fine_counter_and_one_that_is_read_by_hand_lose_no_reading():
    assert stale(hourly_counter(), 3600, 0.1, 3600) is None
    assert stale(np.where(np.arange(120) % 24, np.nan, hourly_counter()), 3600, 0.1, 3600) is None
