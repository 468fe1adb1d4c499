"""Trees or hills that were always there, planted in the real years and their copies."""

import pytest

from sunledger.catalog.loss_causes import CAUSES
from tests.monitoring import planted_losses as planted
from tests.monitoring.losses import alarms, with_loss
from tests.monitoring.real import FIVE, YEARS, chain, real_year
from tests.monitoring.runs import analyse

pytestmark = pytest.mark.slow


def until_december(name, years):
    plant, table = real_year(name, FIVE)
    return plant, chain(table, years).loc[: f"{YEARS[name] + years - 1}-12-10"].copy()


def behind(name, years, *horizon):
    plant, table = until_december(name, years)
    planted.horizon(plant, table, *horizon)
    return analyse(plant, table, fit=True)


def test_a_row_of_trees_in_the_south_is_one_finding_with_its_cost():
    run, twin = (behind("condat", 2, 140, 220, top) for top in (30, 0))
    (alarm,) = alarms(run)
    assert alarm.cause == "shade"
    assert alarm.lost_kwh / 1000 == pytest.approx(planted.true_loss(run, twin), rel=0.2)


@pytest.mark.parametrize(("name", "horizon"), [("fhw", (170, 230, 25)), ("condat", (0, 360, 18))])
def test_what_returns_each_winter_is_no_shut_valve(name, horizon):
    found = alarms(behind(name, 3, *horizon))
    assert {alarm.cause for alarm in found} == {"shade"}
    assert found[-1].open


def test_in_the_first_winter_shade_is_named_as_well():
    (alarm,) = alarms(behind("fhw", 1, 170, 230, 25))
    assert CAUSES["shade"].check in alarm.evidence


def test_a_new_fault_in_winter_is_not_named_shade():
    plant, table = until_december("condat", 2)
    (alarm,) = alarms(analyse(plant, with_loss(table, "2021-10-20", 0.3), fit=True))
    assert alarm.cause == "part_out"


def test_in_a_high_sun_shade_is_ruled_out():
    plant, table = until_december("fhw", 1)
    (alarm,) = alarms(analyse(plant, with_loss(table, "2017-06-10", 0.3), fit=True))
    assert CAUSES["shade"].check not in alarm.evidence
