"""Daily shares over several years, made by hand: a season of 0.07 in the second half of each year."""

import numpy as np
import pytest

from sunledger.analytics.detectors.earlier_years import usual_values
from sunledger.analytics.detectors.shortfall import Logged, find_drops
from sunledger.analytics.detectors.shortfall.signs import short_after_a_pause

AT = np.arange(4 * 365)
ALL, NONE = AT >= 0, AT < 0
SEASON = 0.07 * np.sin(np.pi * AT / 365) ** 2


def between(first, stop=AT.size):
    return np.isin(AT, range(first, stop))


def spans(share, proven=NONE, firm=ALL, **logged):
    found = find_drops(share, firm, proven, Logged(**logged))
    return [(one.first, one.stop) for one in found.shortfalls], [drop.first for drop in found.fallen_back]


def test_the_usual_value_is_the_poorer_of_the_last_two_sound_years():
    years = np.repeat([3.0, 1, 9, 2, 0, 0], 365)
    usual = usual_values(years, years >= 0, years != 9)
    np.testing.assert_equal(usual[180::365], [np.nan, 3, 3, 3, 2, 2])


def test_dim_days_speak_only_where_firm_ones_do_not():
    firm = (AT % 2 == 0) & ~between(100, 200)
    usual = usual_values(np.where(firm, 1.0, 5.0), firm, ALL)
    assert usual[[365 + 50, 365 + 150]].tolist() == [1, 5]


def test_a_loss_is_measured_against_the_same_dates():
    (one,) = find_drops(SEASON + 0.06 * between(550), ALL, NONE).shortfalls
    assert (one.first, one.recovered) == (550, None)
    np.testing.assert_allclose(one.course[550:], SEASON[550:], atol=0.002)


def test_the_end_of_a_better_time_is_no_shortfall():
    assert spans(SEASON - 0.1 * between(500, 600)) == ([], [600])


def test_its_dates_do_not_make_the_next_year_a_shortfall():
    assert spans(SEASON - 0.1 * between(300, 500), proven=between(500)) == ([], [500])


def test_in_the_first_year_the_better_time_must_have_beaten_the_certificate():
    rise = -0.1 * between(100, 200)[:300]
    assert spans(rise, NONE[:300], ALL[:300]) == ([], [200])
    assert spans(rise + 0.09, NONE[:300], ALL[:300]) == ([(200, 300)], [])


@pytest.mark.parametrize(("since", "washings"), [(500, [500]), (370, [])])
def test_a_gain_that_was_logged_or_has_lasted_two_years_can_be_lost(since, washings):
    assert spans(SEASON - 0.1 * between(since, 1200), washings=washings) == ([(1200, len(AT))], [])


def test_a_drop_at_a_logged_swap_is_the_new_sensors():
    share = SEASON + 0.06 * between(550) + 0.06 * between(900)
    assert spans(share, changed=[550]) == ([(900, len(AT))], [])


def test_a_proof_that_goes_on_after_the_repair_does_not_keep_the_loss_open():
    assert spans(SEASON + 0.1 * between(500, 700), proven=between(500)) == ([(500, 700)], [])


@pytest.mark.parametrize(
    ("loss", "all_year", "proven"), [(0.06, 0, True), (0.04, 0, False), (0, 0.06, False)]
)
def test_a_loss_that_began_in_winter_shows_against_the_spring_before(loss, all_year, proven):
    firm = (AT % 365 >= 60) & (AT % 365 < 300)
    share = SEASON + loss * between(730) + all_year * (AT // 365)
    assert short_after_a_pause(share, firm, 0 * share)[790] == proven
