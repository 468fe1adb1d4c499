"""Faults planted in copies of the real years, where the same dates of earlier years tell what is usual."""

from datetime import date

import pytest

from sunledger.results.verdict import Judged
from tests.monitoring.losses import alarms, with_loss
from tests.monitoring.planted_losses import true_loss
from tests.monitoring.real import FIVE, HORIZONTAL, YEARS, chain, real_year, with_logbook
from tests.monitoring.runs import analyse

pytestmark = pytest.mark.slow


def copies(name, last):
    plant, year = real_year(name, FIVE)
    return plant, chain(year, 4).loc[:last].copy()


def test_a_sound_summer_after_a_long_gap_is_no_loss():
    plant, year = real_year("fhw")
    table = chain(year, 4, seed=1).loc[:"2020-08-31"].copy()
    table.loc["2018-08":"2019-04"] = float("nan")
    assert analyse(plant, table, fit=True).main()[Judged].verdict.status == "well"


@pytest.mark.parametrize(("last", "is_open"), [("2018-07-25", True), ("2018-09-20", False)])
def test_a_dirty_pyranometer_that_is_wiped_is_no_loss_of_the_field(last, is_open):
    plant, table = copies("fhw", last)
    dirty = table.loc["2018-03-01":"2018-07-14"].index
    table.loc[dirty, "poa_global"] *= 1 - 0.09 * ((dirty - dirty[0]) / (dirty[-1] - dirty[0])).to_numpy()
    run = analyse(plant, table, fit=True)
    (alarm,) = alarms(run)
    assert (alarm.cause, alarm.start[:10], alarm.open) == ("fell_back", "2018-07-15", is_open)
    assert alarm.lost_kwh is None
    assert run.main()[Judged].verdict.status == "look"


@pytest.mark.parametrize("name", YEARS)
@pytest.mark.parametrize("later", [0, 1])
def test_a_logged_new_meter_that_reads_eight_per_cent_less_is_no_loss(name, later):
    plant, table = copies(name, f"{YEARS[name] + later}-10-31")
    swapped = date(YEARS[name] + later, 6, 11)
    plant = with_logbook(plant, sensor_swap=[{"date": swapped, "sensor": "volume_flow"}])
    table = with_loss(table, str(swapped), 0.08)
    assert not alarms(analyse(plant, table, fit=True))


@pytest.mark.parametrize("start", ["2018-10-21", "2019-01-05"])
def test_a_loss_from_autumn_or_winter_is_costed_against_the_summer_before(start):
    plant, table = copies("fhw", "2019-10-31")
    run, twin = (analyse(plant, x, fit=True) for x in (with_loss(table, start, 0.15), table))
    (alarm,) = alarms(run)
    assert alarm.open
    assert alarm.lost_kwh / 1000 == pytest.approx(true_loss(run, twin), rel=0.1)


def test_a_repair_a_year_after_the_fault_ends_it():
    plant, table = copies("condat", "2022-07-14")
    (alarm,) = alarms(
        analyse(plant, with_loss(table.loc["2020-05":], "2020-10-01", 0.12, "2021-10-12"), fit=True)
    )
    assert not alarm.open
    assert "2021-10-05" <= str(alarm.last_day) < "2021-10-12"


def test_a_drop_a_few_days_before_a_logged_swap_says_that_its_date_may_be_wrong():
    plant, table = copies("fhw", "2018-08-31")
    plant = with_logbook(plant, sensor_swap=[{"date": "2018-06-16", "sensor": "volume_flow"}])
    (alarm,) = alarms(analyse(plant, with_loss(table, "2018-06-11", 0.08), fit=True))
    assert "16 Jun 2018: check that first. If it was on the first of these days" in alarm.evidence


def test_a_meter_that_reads_low_all_along_makes_no_fault_of_the_first_winter():
    plant, table = copies("condat", "2021-01-20")
    assert not alarms(analyse(plant, with_loss(table.loc["2020-04":], "2020", 0.08), fit=True))


def test_a_new_meter_during_a_loss_neither_adds_to_it_nor_hides_its_repair():
    plant, table = copies("fhw", "2018-09-30")
    plant = with_logbook(plant, sensor_swap=[{"date": "2018-07-05", "sensor": "volume_flow"}])
    table = with_loss(table, "2000", -0.08, "2018-07-05")
    run, twin = (
        analyse(plant, x, fit=True) for x in (with_loss(table, "2018-05-20", 0.1, "2018-08-20"), table)
    )
    (alarm,) = alarms(run)
    assert not alarm.open
    assert "2018-08-15" <= str(alarm.last_day) < "2018-08-20"
    assert alarm.lost_kwh / 1000 == pytest.approx(true_loss(run, twin), rel=0.15)


def test_a_winter_of_modelled_light_is_no_level_to_fall_back_to():
    plant, table = real_year("condat", HORIZONTAL)
    (alarm,) = alarms(analyse(plant, with_loss(table, "2020-06-20", 0.15).loc[:"2020-09-30"], fit=True))
    assert (alarm.start[:10], alarm.calls_for_action) == ("2020-06-20", True)
