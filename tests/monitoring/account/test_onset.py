"""The date and the cost of a loss in its first weeks. The truths are planted, or worked out by hand."""

import numpy as np
import pandas as pd
import pytest

from sunledger.analytics.detectors.shortfall import find_drops
from sunledger.analytics.detectors.shortfall.costs import cost
from tests.monitoring.losses import alarms, with_loss
from tests.monitoring.planted_losses import true_loss
from tests.monitoring.real import FIVE, record_of
from tests.monitoring.runs import analyse


def onsets(share, *, dim=(), proven=()):
    at = np.arange(len(share))
    found = find_drops(np.array(share), ~np.isin(at, dim), np.isin(at, proven))
    return [one.first for one in found.shortfalls]


@pytest.mark.parametrize("sound_days", [5, 6, 9, 20])
def test_a_step_is_found_after_few_sound_days(sound_days):
    assert onsets([0.0] * sound_days + [0.1] * 20) == [sound_days]


def test_slightly_low_days_before_a_deep_drop_are_not_its_beginning():
    assert onsets([0.0] * 20 + [0.03] * 3 + [0.3] * 10, proven=range(20, 33)) == [23]


@pytest.mark.parametrize(("size", "first"), [(0.3, 22), (0.1, 25)])
def test_dim_days_date_only_a_deep_drop(size, first):
    assert onsets([0.0] * 22 + [size] * 13, dim=range(20, 25)) == [first]


def test_other_days_cost_at_most_with_the_strength_of_the_firm_ones():
    # Three firm days lose a tenth. Two dim ones follow, and one that is too rough to judge.
    excess, pattern, at = (
        np.array([0.2, 0.3, 0.4, 0.05, 0.3, 2]),
        np.array([3.0, 3, 3, 1, 1, 2]),
        np.arange(6),
    )
    assert cost(excess, pattern, pattern, at < 3, at < 5, at < 0) == pytest.approx(
        [0.2, 0.3, 0.4, 0.05, 0.1, 0.2]
    )


def planted(name, first_day, sound_days, share):
    """The onset, the findings 45 days later, and the true loss in kWh."""
    plant, table = record_of(name, FIVE, first_day, sound_days + 45)
    onset = table.index[0].normalize() + pd.Timedelta(days=sound_days)
    twin, run = (analyse(plant, x, fit=True) for x in (table, with_loss(table, onset, share)))
    return onset, alarms(run), 1000 * true_loss(run, twin)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "first_day"), [("condat", 77), ("condat", 92), ("fhw", 242), ("fhw", 257)])
def test_a_deep_loss_does_not_take_the_date_of_a_small_drop_months_before(name, first_day):
    onset, found, truth = planted(name, first_day, 300, 0.3)
    chief = max(found, key=lambda alarm: alarm.lost_kwh)
    assert 0 <= (pd.Timestamp(chief.start[:10]) - onset).days <= 3
    assert chief.lost_kwh == pytest.approx(truth, rel=0.2)


@pytest.mark.slow
def test_what_the_trackers_leave_unexplained_is_not_charged_to_a_loss():
    _, (alarm,), truth = planted("condat", 47, 40, 0.3)
    assert alarm.lost_kwh == pytest.approx(truth, rel=0.2)


@pytest.mark.slow
@pytest.mark.parametrize(("first_day", "sound_days"), [(257, 15), (272, 40)])
def test_a_loss_that_begins_in_autumn_is_no_shade_of_the_low_sun(first_day, sound_days):
    _, (alarm,), truth = planted("condat", first_day, sound_days, 0.3)
    assert alarm.cause in ("part_out", "optics")
    assert alarm.lost_kwh == pytest.approx(truth, rel=0.2)
