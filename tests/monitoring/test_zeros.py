"""Meters that do not show 0 at rest. The truth is the real year before that was planted."""

import numpy as np
import pytest

from sunledger.catalog.finding_kinds import KINDS, bits
from sunledger.catalog.plant import Sensor
from sunledger.results.totals import ArrayTotals
from tests.monitoring import signal_faults as planted
from tests.monitoring.real import FIVE, real_year, with_array
from tests.monitoring.runs import analyse
from tests.monitoring.signal_faults import DAY, FLOW, IN, OUT

pytestmark = pytest.mark.slow
SEED = 501
FULL_FLOW, AREA = 2.42e-3, 515.66  # FHW's, in m³/s and m²


def summer(fine=False):
    plant, table = real_year("fhw", FIVE, fine=fine)
    return plant, table["2017-07-01":"2017-08-31"].copy()


def with_power(plant, *dropped):
    sensors = {key: sensor for key, sensor in plant.arrays["south"].sensors.items() if key not in dropped}
    return with_array(plant, sensors=sensors | {"power": Sensor(column="power", unit="W")})


def power(table):
    return table[FLOW] * 3.9e6 * (table[OUT] - table[IN])


def heat(result):
    return result.main()[ArrayTotals].heat_mwh


def named(result):
    return [(f.kind, f.cause, f.sensor) for f in result.findings() if f.kind != "data_gap"]


@pytest.mark.parametrize("dropped", [(), (FLOW,), (FLOW, IN, OUT)])
def test_what_a_heat_meter_shows_at_rest_is_taken_off(dropped):
    plant, table = summer()
    plant, table["power"] = with_power(plant, *dropped), power(table)
    spoilt = analyse(plant, table.assign(power=table["power"] + 12 * AREA))
    assert heat(spoilt) == pytest.approx(heat(analyse(plant, table)), rel=0.005)
    assert named(spoilt) == [("false_zero", "offset", "power")]


@pytest.mark.parametrize("fine", [False, True])
def test_a_flow_below_zero_is_taken_off(fine):
    plant, table = summer(fine)
    noise = np.random.default_rng(SEED).normal(1, 0.2, len(table))
    spoilt = analyse(plant, table.assign(**{FLOW: table[FLOW] - 0.04 * FULL_FLOW * noise}))
    assert heat(spoilt) == pytest.approx(heat(analyse(plant, table)), rel=0.01)
    assert named(spoilt) == [("false_zero", "offset", FLOW)]


@pytest.mark.parametrize(("share", "doubted"), [(0.015, False), (0.08, True)])
def test_a_range_that_begins_above_zero_adds_no_heat_and_a_high_one_is_in_doubt(share, doubted):
    plant, table = summer()
    spoilt = analyse(plant, table.assign(**{FLOW: table[FLOW].clip(lower=share * FULL_FLOW)}))
    assert heat(spoilt) == pytest.approx(heat(analyse(plant, table)), rel=0.005)
    assert named(spoilt) == [("false_zero", "creep", FLOW)]
    assert ((spoilt.discredited & bits("false_zero") > 0).mean() > 0.5) == doubted


def test_a_power_that_rests_on_a_false_flow_is_no_fault_of_its_own():
    plant, table = summer()
    truth = heat(analyse(with_power(plant), table.assign(power=power(table))))
    table[FLOW] = table[FLOW].clip(lower=0.015 * FULL_FLOW)
    spoilt = analyse(with_power(plant), table.assign(power=power(table)))
    assert heat(spoilt) == pytest.approx(truth, rel=0.005)
    assert named(spoilt) == [("false_zero", "creep", FLOW)]


@pytest.mark.parametrize("seed", [SEED, SEED + 1])
@pytest.mark.parametrize("name", planted.BOTH)
def test_a_true_leak_keeps_its_loss(name, seed):
    trial = planted.leaking_valve(name, seed)
    result = trial.run()
    assert not trial.named(result.findings(), "false_zero")
    nights = trial.table.index[trial.during & (trial.zenith > 100) & ~trial.running]
    assert result.intervals["heat"].sel(time=nights).median() < -5


def test_a_zero_that_is_set_right_ends_its_finding():
    trial = planted.flow_with_a_floor("fhw", SEED)
    (found,) = (f for f in trial.run().findings() if f.kind != "data_gap" and not KINDS[f.kind].loses_heat)
    assert found.end[:10] <= f"{trial.end + 2 * DAY:%Y-%m-%d}"
