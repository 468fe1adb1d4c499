"""A dead meter against a field that stands, with only the thermometers to tell. The truth is planted."""

import numpy as np
import pandas as pd
import pytest

from tests.monitoring.planted_losses import array_of
from tests.monitoring.real import HORIZONTAL
from tests.monitoring.runs import analyse
from tests.monitoring.signal_faults import AIR, FLOW, IN, OUT, SUN
from tests.monitoring.spells import lost_kwh, weeks


def dead(run):
    return [f for f in run.findings() if f.kind == "dead_meter"]


@pytest.mark.parametrize(
    ("name", "start", "days", "how"),
    [
        pytest.param("fhw", "06-12", 40, {"before": 0}, id="from the first day"),
        pytest.param("condat", "07-19", 40, {"before": 0}, id="from the first day, with a cool inlet"),
        pytest.param("fhw", "02-02", 60, {}, id="after a dull week"),
        pytest.param("fhw", "11-11", 100, {"sensors": HORIZONTAL}, id="in winter, by horizontal light"),
        pytest.param("condat", "02-28", 60, {}, id="while the set point rises"),
    ],
)
def test_a_dead_meter_is_no_loss_where_the_usual_temperatures_cannot_show_it(name, start, days, how):
    plant, table, during = weeks(name, start, days, **how)
    sound = analyse(plant, table)
    table.loc[during, FLOW] = 0
    run = analyse(plant, table)
    assert [f.cause for f in dead(run)] == ["temperatures"]
    assert lost_kwh(run) - lost_kwh(sound) < 0.05 * float(sound.daily["heat_kwh"].sum())


def on_some_days(table, chance):
    return chance.random(999)[(table.index - table.index[0]).days] < 0.4


def but_for_blips(table, chance):
    return chance.random(len(table)) > 0.03


def until_noon(table, chance):
    return table.index.hour < 11


@pytest.mark.parametrize("sticks", [on_some_days, but_for_blips, until_noon])
@pytest.mark.parametrize("name", ["fhw", "condat"])
def test_most_heat_that_a_sticking_meter_misses_is_no_loss(name, sticks):
    plant, table, during = weeks(name, "06-15", 25)
    sound = analyse(plant, table)
    stuck = during & sticks(table, np.random.default_rng(0))
    missed = sound.intervals["heat"][0].to_series().reindex(table.index[stuck]).sum() / 6000
    table.loc[stuck, FLOW] = 0
    run = analyse(plant, table)
    assert dead(run)
    assert lost_kwh(run) - lost_kwh(sound) < missed * array_of(plant).gross_area / 3


def test_a_pump_that_seems_to_stand_before_its_meter_is_proven_dead_is_in_doubt():
    plant, table, during = weeks("condat", "01-24", 30)
    table.loc[during, FLOW] = 0
    (rest,) = (f for f in analyse(plant, table).findings() if f.kind == "low_yield")
    assert "The flow meter was at fault" in rest.evidence


def _lagging(values, minutes):
    return values.ewm(alpha=-np.expm1(-10 / minutes)).mean()


def on_the_collectors(air, absorber):
    return air + 0.7 * _lagging(absorber - air, 40), absorber


def heat_creeps_to_the_outlet(air, absorber):
    room = 18 + 0.2 * air
    return room, room + 0.4 * _lagging((absorber - room).clip(0), 90)


@pytest.mark.parametrize(
    ("name", "start", "before", "pipes"),
    [
        ("fhw", "11-10", 0, on_the_collectors),
        ("condat", "11-10", 0, on_the_collectors),
        ("fhw", "05-20", 0, heat_creeps_to_the_outlet),
        ("condat", "08-01", 20, heat_creeps_to_the_outlet),
    ],
)
def test_thermometers_that_follow_the_sun_in_standing_fluid_are_no_operation(name, start, before, pipes):
    plant, table, during = weeks(name, start, 30, before=before)
    air = table[AIR].interpolate()
    inlet, outlet = pipes(air, _lagging(air + 0.15 * table[SUN].clip(0).fillna(0), 25))
    table.loc[during, FLOW], table.loc[during, IN], table.loc[during, OUT] = 0, inlet, outlet
    run = analyse(plant, table)
    assert not dead(run)
    assert lost_kwh(run) > 0


def test_the_kicks_of_a_resting_pump_flush_the_pipes_and_are_no_dead_meter():
    plant, table, during = weeks("fhw", "06-15", 15)
    kicks = (table[SUN] > 200) & (np.arange(len(table)) % 9 == 0)
    since = pd.Series(np.arange(len(table)) % 9, table.index)
    warm = (0.9**since).where(kicks.rolling(9).max() > 0, 0)
    table.loc[during, FLOW] = table[FLOW].max() * kicks
    for pipe, kelvin in ((IN, 45), (OUT, 75)):
        table.loc[during, pipe] = _lagging(table[AIR] + kelvin * warm, 5)
    assert not dead(analyse(plant, table))
