"""FHW's rows shade each other so much that it has hardly a firm day from November to January."""

import numpy as np
import pytest

from sunledger.analytics.detectors.shortfall.signs import short_when_dim
from sunledger.results.verdict import Judged
from tests.monitoring import planted_losses as planted
from tests.monitoring.losses import alarms, with_loss
from tests.monitoring.real import FIVE, chain, real_year
from tests.monitoring.runs import analyse

pytestmark = pytest.mark.slow


def into_january(plant, table):
    return analyse(plant, chain(table, 2).loc[:"2018-01-20"], fit=True)


@pytest.mark.parametrize(
    ("normal", "dim", "doubt", "proven"),
    [
        (0.05, [0.25] * 7, 0, 7),
        (0.05, [0.25] * 3 + [0.1] + [0.25] * 3, 0, 6),
        (0.05, [0.25] * 5 + [0.1] * 2, 0, 0),
        (0.05, [0.2] * 7, 0, 0),
        (0.05, [0.25] * 7, 0.05, 0),
        (0.25, [0.45] * 7, 0, 0),
    ],
)
def test_six_of_seven_dim_days_must_lie_16_points_above_the_normal_and_at_twice_it(
    normal, dim, doubt, proven
):
    share = np.r_[[normal] * 10, dim]
    assert short_when_dim(share, np.arange(17) < 10, np.full(17, doubt)).sum() == proven


@pytest.mark.parametrize("share", [0.45, 0.9])
def test_a_loss_planted_in_november_calls_for_action(share):
    plant, table = real_year("fhw", FIVE)
    run = analyse(plant, with_loss(table, "2017-11-10", share), fit=True)
    (alarm,) = alarms(run)
    assert (alarm.start[:10], alarm.open) == ("2017-11-14", True)  # the first day with sun
    assert run.main()[Judged].verdict.status == "act"


def test_its_repair_shows_before_spring():
    plant, table = real_year("fhw", FIVE)
    (alarm,) = alarms(into_january(plant, with_loss(table, "2017-11-10", 0.6, "2017-12-12")))
    assert not alarm.open
    assert "2017-12-07" <= str(alarm.last_day) < "2017-12-12"


@pytest.mark.parametrize("more_heat_loss", [0, 0.3])
def test_the_winter_of_a_field_that_has_not_changed_is_no_loss(more_heat_loss):
    plant, table = real_year("fhw", FIVE)
    table = planted.Case(planted.insulation, "01-01", size=more_heat_loss).planted(plant, table)
    assert [alarm for alarm in alarms(into_january(plant, table)) if alarm.start > "2017-09"] == []
