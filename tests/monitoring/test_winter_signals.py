"""Faults of sensors in the dark months, when their readings are nearly possible. The truth is planted."""

import pytest

from tests.monitoring.losses import alarms, with_loss
from tests.monitoring.real import FIVE, HORIZONTAL
from tests.monitoring.runs import analyse
from tests.monitoring.signal_faults import AIR, DAY, FLOW, IN, OUT, SUN
from tests.monitoring.spells import lost_kwh, weeks


@pytest.mark.parametrize(
    ("name", "start", "sensors"),
    [("fhw", "11-26", FIVE), ("fhw", "12-15", HORIZONTAL), ("condat", "11-05", FIVE)],
)
def test_thermometers_that_are_swapped_in_frost_are_no_snow(name, start, sensors):
    plant, table, during = weeks(name, start, 70, sensors=sensors)
    sound = analyse(plant, table)
    table.loc[during, [IN, OUT]] = table.loc[during, [OUT, IN]].to_numpy()
    run = analyse(plant, table)
    assert [f.open for f in run.findings() if f.kind == "cooling_in_sun"] == [False]
    assert lost_kwh(run) <= lost_kwh(sound)


def test_a_pump_that_stands_beside_swapped_thermometers_is_still_a_loss():
    plant, table, during = weeks("fhw", "06-01", 40)
    table.loc[during, [IN, OUT]] = table.loc[during, [OUT, IN]].to_numpy()
    standing = table.index >= "2017-06-20"
    table.loc[standing, FLOW], table.loc[standing, IN] = 0, 18 + 0.2 * table[AIR]
    table.loc[standing, OUT] = 19 + 0.2 * table[AIR]
    found = {(f.kind, f.cause): f for f in analyse(plant, table).findings()}
    assert found["low_yield", "pump_off"].start.startswith("2017-06-20")


@pytest.mark.parametrize("name", ["fhw", "condat"])
def test_air_in_fahrenheit_is_no_loss_in_a_winter_that_keeps_it_in_range(name):
    plant, table, during = weeks(name, "12-05", 60)
    sound = analyse(plant, table)
    table.loc[during, AIR] = 1.8 * table[AIR] + 32
    run = analyse(plant, table)
    assert [(f.sensor, f.open) for f in run.findings() if f.cause == "too_warm"] == [(AIR, False)]
    assert lost_kwh(run) <= lost_kwh(sound)
    after = slice(table.index[during][-1] + 5 * DAY, None)
    assert run.intervals[AIR].sel(time=after).count() == sound.intervals[AIR].sel(time=after).count()


@pytest.mark.parametrize(
    ("latitude", "start", "mean_c"), [(36.5, "07-01", 47), (36.5, "09-01", 43), (21.4, "12-10", 32)]
)
def test_the_hottest_deserts_are_not_too_warm(latitude, start, mean_c):
    """About the hottest days of Death Valley and of Mecca, held for two weeks."""
    plant, table, during = weeks("fhw", start, 14)
    table.loc[during, AIR] += mean_c - table[AIR].resample("D").transform("mean")
    found = analyse(plant.model_copy(update={"latitude": latitude}), table).findings()
    assert "too_warm" not in {f.cause for f in found}


@pytest.mark.parametrize("name", ["fhw", "condat"])
def test_light_that_spring_proves_too_high_was_no_loss_in_winter(name):
    plant, table, during = weeks(name, "11-05", 180, before=60)
    table.loc[during, SUN] *= 1.6
    run = analyse(plant, table)
    assert not alarms(run)
    assert all(f.lost_kwh != 0 for f in run.findings()), "a fault on days in doubt has no known cost"


def test_a_small_loss_before_the_light_reads_too_high_stands():
    plant, table, during = weeks("fhw", "08-01", 15, before=150)
    table.loc[during, SUN] *= 1.6
    (found,) = alarms(analyse(plant, with_loss(table, "2017-06-10", 0.12)))
    assert found.lost_kwh > 0
