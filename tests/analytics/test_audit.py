"""Expected values are hand calculations."""

import pytest

from sunledger.analytics.audit import outliers, standing


@pytest.mark.parametrize("losses", [100, 500])
def test_the_same_defect_scores_the_same_in_a_cool_plant_and_a_hot_one(losses):
    result = standing(measured=950 - losses, expected=1000 - losses, absorbed=1000, outage=0)
    assert result.score == pytest.approx(0.95)
    assert result.shortfall == 50


def test_an_outage_counts_against_an_array():
    result = standing(measured=600, expected=600, absorbed=1000, outage=200)
    assert (result.score, result.delivered_share, result.shortfall) == (0.75, 0.75, 200)


def test_outliers_need_a_fleet_and_more_than_sensor_uncertainty():
    assert outliers([0.7, 0.98, 0.99, 1.0, 1.01, 1.2]).tolist() == [-1, 0, 0, 0, 0, 1]
    assert not outliers([0.7, 1.0, 1.0]).any()
    assert not outliers([0.97, 1.0, 1.0, 1.0, 1.0]).any()
