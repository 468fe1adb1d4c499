"""A heat meter that fails as a whole, while the weather is logged. The truth is planted in the real years."""

import numpy as np
import pandas as pd
import pytest

from sunledger.catalog.plant import Sensor
from tests.monitoring.planted_losses import array_of
from tests.monitoring.real import FIVE, real_year, with_array
from tests.monitoring.runs import analyse, of_rows
from tests.monitoring.signal_faults import AIR, FLOW, IN, OUT, SUN
from tests.monitoring.spells import lost_kwh, weeks

PIPES = [IN, OUT]


def zeros(table, where):
    table.loc[where, PIPES] = 0


def zero_fahrenheit(table, where):
    table.loc[where, PIPES] = -160 / 9


def outlet_zero(table, where):
    table.loc[where, OUT] = 0


def nothing(table, where):
    table.loc[where, PIPES] = np.nan


def last_values(table, where):
    table.loc[where, PIPES] = table.loc[~where, PIPES].ffill().reindex(table.index, method="ffill")


def fails(table, where, pipes, meters=(FLOW,)):
    pipes(table, where)
    for name in meters:
        last = table.loc[~where, name].reindex(table.index, method="ffill")
        table.loc[where, name] = last if pipes is last_values else 0


def outages(run):
    return [f for f in run.findings() if f.cause == "outage"]


def mornings(table):
    return (table.index.hour >= 1) & (table.index.hour < 10)


WAYS = pytest.mark.parametrize("pipes", [zeros, zero_fahrenheit, outlet_zero, nothing, last_values])


@WAYS
@pytest.mark.parametrize("name", ["fhw", "condat"])
def test_a_meter_that_is_out_of_reach_each_morning_is_no_late_start(name, pipes):
    plant, table, during = weeks(name, "07-08", 15)
    sound = analyse(plant, table)
    fails(table, during & mornings(table), pipes)
    run = analyse(plant, table)
    assert [(f.sensor, f.open) for f in outages(run)] == [(FLOW, False)]
    assert lost_kwh(run) <= lost_kwh(sound)


@WAYS
def test_an_outage_lasts_into_the_next_year_and_takes_the_pumps_signal_with_it(pipes):
    plant, table, during = weeks("fhw", "10-10", 170)
    table["pump"] = (table[FLOW] > 0.1 * table[FLOW].max()) * 1.0
    plant = with_array(plant, sensors=array_of(plant).sensors | {"pump": Sensor(column="pump", unit="1")})
    fails(table, during, pipes, (FLOW, "pump"))
    run = analyse(plant, table)
    assert outages(run)
    assert lost_kwh(run) == 0
    assert run.intervals["heat"].sel(time=slice("2017-10-11", "2018-03-27")).isnull().all()


def test_an_outage_is_known_after_nights_in_which_the_pump_never_rested():
    plant, table, during = weeks("fhw", "07-12", 15)
    table[FLOW] = table[FLOW].clip(lower=0.2 * table[FLOW].max())
    fails(table, during, zeros)
    assert outages(analyse(plant, table))


@WAYS
def test_a_power_that_goes_on_meanwhile_still_gives_the_heat(pipes):
    plant, table, during = weeks("condat", "07-08", 15, sensors=(*FIVE, "power"))
    truth = analyse(plant, table).daily["heat_kwh"]
    fails(table, during & mornings(table), pipes)
    assert float(analyse(plant, table).daily["heat_kwh"].sum()) == pytest.approx(
        float(truth.sum()), rel=0.005
    )


def test_of_minutes_only_those_with_zeros_go():
    plant, year = real_year("fhw", FIVE, fine=True)
    table = year["2017-07-01":"2017-07-20"].copy()
    truth = analyse(plant, table).daily["heat_kwh"]
    fails(table, (table.index.day > 8) & (table.index.minute % 10 == 4), zeros)
    assert float(of_rows(plant, table).daily["heat_kwh"].sum()) == pytest.approx(float(truth.sum()), rel=0.01)


def test_means_that_are_made_of_zeros_in_part_go_too():
    plant, year = real_year("fhw", FIVE, fine=True)
    table = year["2017-07-01":"2017-07-20"].copy()
    fails(table, (table.index >= "2017-07-19 09:05") & (table.index < "2017-07-19 10:05"), zeros)
    heat = analyse(plant, table.resample("10min").mean()).intervals["heat"][0].to_series()
    assert heat["2017-07-19 08:50":"2017-07-19 10:10"].isna().tolist() == [False, *[True] * 7, False]


def test_thermometers_that_read_zero_for_a_morning_are_left_out_and_the_flow_stays():
    plant, table, during = weeks("fhw", "07-08", 15)
    zeros(table, during & mornings(table))
    run = analyse(plant, table)
    assert lost_kwh(run) == 0
    at = "2017-07-19 09:00"
    assert run.intervals[OUT].sel(time=at).isnull()
    assert run.intervals["pump_on"].sel(time=at) == 1


@WAYS
def test_a_pump_that_stands_is_a_loss_where_the_logger_never_has_temperatures_at_rest(pipes):
    plant, table, during = weeks("fhw", "07-08", 15)
    afternoons = during & (table.index.hour >= 10)
    table.loc[afternoons | (table[FLOW] < 0.05 * table[FLOW].max()), FLOW] = 0
    pipes(table, table[FLOW] == 0)
    run = analyse(plant, table)
    assert not outages(run)
    assert lost_kwh(run) > 0


def test_a_field_whose_heat_drives_its_thermometers_out_of_range_still_stagnates():
    plant, table, during = weeks("fhw", "07-08", 15)
    table.loc[during, FLOW] = 0
    for pipe in PIPES:
        table.loc[during, pipe] = (table[AIR] + 0.17 * table[SUN]).where(lambda celsius: celsius < 140)
    run = analyse(plant, table)
    assert "stagnation" in {f.kind for f in run.findings()}
    assert sum(f.hours for f in outages(run)) < 3


@pytest.mark.parametrize(("digit", "step"), [(0.1, "10min"), (0.1, "30min"), (0.5, "60min"), (1.0, "10min")])
def test_pipes_that_settle_in_a_plant_room_are_no_outage(digit, step):
    plant, table, during = weeks("fhw", "07-08", 15)
    warmth = pd.Series(np.exp(-np.cumsum(during) / 20), table.index)
    for pipe in PIPES:
        table.loc[during, pipe] = 18 + (table[pipe][during].iloc[0] - 18) * warmth
    table.loc[during, FLOW], table[PIPES] = 0, (table[PIPES] / digit).round() * digit
    run = analyse(plant, table.resample(step).mean())
    assert not outages(run)
    assert lost_kwh(run) > 0


def test_coarse_thermometers_that_pass_through_zero_in_a_frost_are_kept():
    plant, table, _ = weeks("fhw", "01-21", 20)
    resting = table[FLOW] < 0.05 * table[FLOW].max()
    warmth = 0.7 ** resting.groupby((~resting).cumsum()).cumsum()
    for pipe in PIPES:
        table[pipe] = (table[AIR] + (table[pipe] - table[AIR]) * warmth).round()
    table.loc[resting, FLOW] = 0
    assert ((table[IN] == 0) & (table[OUT] == 0)).sum() > 50
    assert not outages(analyse(plant, table))
