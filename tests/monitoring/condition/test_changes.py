"""Every expected value is planted, or worked by hand."""

from datetime import date

import numpy as np
import pytest

from sunledger.analytics.models.tracking import MEMORY_DAYS, DailyFactors
from sunledger.catalog.economics import Economics
from sunledger.catalog.zones import day_number
from sunledger.monitoring.condition.changes import SunnyDays, slide, steps, sudden_losses
from sunledger.monitoring.condition.cleaning import advise, coming_heat, unseen
from sunledger.results.condition import Step

DAY = np.arange(300.0)


def sunny(change):
    noise = np.random.default_rng(5).normal(0, 0.004, len(DAY))
    return SunnyDays(DAY, 1 + change + noise, np.full(len(DAY), 0.007), np.full(len(DAY), 0.7), 0 * DAY)


def spans(change):
    return [(loss.first, loss.stop) for loss in sudden_losses(sunny(change))]


def test_a_slow_slide_is_no_sudden_loss():
    days = sunny(-0.1 * DAY / 300)
    assert not sudden_losses(days)
    assert not steps(days)
    assert slide(days)[2] == pytest.approx(-0.095, abs=0.005)


def test_a_lasting_loss_never_becomes_normal_and_a_repair_ends_it():
    assert spans(-0.05 * (DAY >= 40)) == [(40, 300)]
    mended = -0.05 * (DAY >= 40) * (DAY < 200)
    assert spans(mended) == [(40, 200)]
    assert steps(sunny(mended)) == pytest.approx({40: -0.05, 200: 0.053}, abs=0.01)
    assert spans(mended - 0.05 * (DAY >= 204)) == [(40, 200), (204, 300)]


@pytest.mark.parametrize(("drop", "found"), [(0.04, []), (0.06, [(40, 240)])])
def test_a_drop_across_a_pause_must_exceed_what_a_season_can_do(drop, found):
    """In the 62 days from the middle of the last three, that is 8 % * 52 / 182.6 = 2.3 %, beside the least 2.5 %."""
    days, kept = sunny(-drop * (DAY >= 100)), (DAY < 40) | (DAY >= 100)
    paused = SunnyDays(*(x[kept] for x in (days.day, days.factor, days.error, days.heat_share, days.blur)))
    assert [(loss.first, loss.stop) for loss in sudden_losses(paused)] == found


def three_years(change):
    """Each year the factor drops by 4 % on day 60, slides by another 4 % until day 300, and climbs back."""
    day = np.arange(3 * 365.0)
    season = np.interp(day % 365, [0, 59, 60, 300, 365], [0, 0, -0.04, -0.08, 0])
    noise = np.random.default_rng(5).normal(0, 0.004, len(day))
    days = SunnyDays(
        day, 1 + season + change(day) + noise, np.full(len(day), 0.007), np.full(len(day), 0.7), 0 * day
    )
    return [(loss.first, loss.stop) for loss in sudden_losses(days)]


def test_a_drop_on_the_same_date_of_every_year_is_the_season():
    assert three_years(lambda day: 0) == []


def test_a_loss_ends_with_its_repair_however_far_the_season_has_slid():
    assert three_years(lambda day: -0.045 * (day >= 450) * (day < 640)) == [(450, 640)]


def test_a_rising_season_does_not_hide_a_lasting_loss():
    assert three_years(lambda day: -0.045 * (day >= 650)) == [(650, 1095)]


def test_one_bad_day_or_a_few_good_ones_raise_no_alarm():
    assert not spans(-0.3 * (DAY == 40) + 0.06 * (abs(DAY - 100) <= 1))


def test_a_loss_that_a_season_hid_comes_back():
    season = np.interp(DAY, [60, 120, 160, 220], [0, 0.05, 0.05, 0])
    (_, faded), (again, stop) = spans(season - 0.05 * (DAY >= 40))
    assert 90 < faded < 120
    assert 180 < again < 210
    assert stop == 300


def test_broken_skies_neither_raise_an_alarm_nor_hide_a_loss_on_clear_days():
    error = np.where(DAY % 4 < 2, 0.005, 0.03)
    factor = 1 + np.random.default_rng(5).normal(0, 0.7 * error)
    assert not sudden_losses(SunnyDays(DAY, factor, error, np.full(len(DAY), 0.7), 0 * DAY))
    loss, *_ = sudden_losses(
        SunnyDays(DAY, factor - 0.042 * (DAY >= 40), error, np.full(len(DAY), 0.7), 0 * DAY)
    )
    assert (loss.first, loss.flagged) == (40, 41)


def test_the_tracked_factor_follows_earlier_days_only():
    factors = np.where(np.arange(20) == 8, 0.9, 1.0)
    ahead = DailyFactors(factors, np.full(20, 1e-5)).day_ahead()
    assert np.flatnonzero(ahead != 1).tolist() == list(range(9, 9 + MEMORY_DAYS))
    assert ahead[9] == pytest.approx(0.9, abs=0.01)


def test_a_cleaning_pays_when_the_heat_won_back_covers_its_cost():
    # 4 kWh/m² a day at 50 a MWh are worth 0.2. 5 % of that earn 0.405 on the 41st day, and 1 % in 203 days.
    prices, coming = Economics(heat_price=50, cleaning_cost=0.405), lambda: np.full(180, 4.0)
    unproven = advise(prices, 1000, coming, 0.05, [])
    assert (unproven.status, unproven.payback_days, unproven.cost) == ("pays_if_dirt", 41, pytest.approx(405))
    washing = Step("washing", date(2020, 5, 1), date(2020, 5, 2), 4.0)
    assert advise(prices, 1000, coming, 0.05, [washing]).status == "pays"
    assert advise(prices, 1000, coming, 0.01, [washing]).status == "does_not_pay"
    assert "economics.cleaning_cost" in advise(Economics(heat_price=50), 1000, coming, 0.05, []).reason


def test_a_summers_record_does_not_promise_a_summers_heat_in_winter():
    # At 47° north, 10.8 kWh/m² a day reach the top of the atmosphere from May to August, and 2.6 in December.
    coming = coming_heat(np.full(120, 4.0), day_number(date(2020, 8, 31)), 47.0)
    assert coming[105] == pytest.approx(4 * 2.6 / 10.8, rel=0.1)
    year = np.arange(365.0)
    assert coming_heat(year, day_number(date(2020, 8, 31)), 47.0).tolist() == year[:180].tolist()


def test_no_cleaning_is_advised_just_after_one_or_from_a_stale_record():
    assert unseen(DAY, [297], 299) is None
    for doubt in (unseen(DAY, [298], 299), unseen(DAY, [], 340)):
        advice = advise(
            Economics(heat_price=50, cleaning_cost=0.36), 1, lambda: np.full(180, 4.0), 0.05, [], doubt
        )
        assert (advice.status, advice.payback_days) == ("cannot_tell", None)
        assert "from a loss of 1.0 %" in advice.message
