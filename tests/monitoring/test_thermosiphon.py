"""Thermometers that read alike and warm at night mean a thermosiphon only where they are known to cool."""

import pytest

from sunledger.simulator import Scenario
from tests.monitoring import foreign, signal_faults
from tests.monitoring.runs import analyse, simulated

pytestmark = pytest.mark.slow


def siphons(plant, table):
    return [finding for finding in analyse(plant, table).findings() if finding.kind == "thermosiphon"]


def test_thermometers_at_a_store_that_warms_in_spring_are_no_thermosiphon():
    assert siphons(*foreign.generate(years=0.4, clear=True, inlet=38, swing=15)) == []


def test_pipes_that_used_to_cool_and_now_stay_warm_are_one():
    plant, table = simulated(Scenario(days=110))
    dark = (table.index >= "2018-04-10") & (table["poa_global"] < 5)
    for pipe in ("inlet_temperature", "outlet_temperature"):
        table.loc[dark, pipe] = 45 + 0.02 * table["ambient_temperature"]
    [finding] = siphons(plant, table)
    assert finding.cause == "alike"


def test_flow_at_night_that_a_dead_meter_hides_is_no_thermosiphon():
    """Condat's pump runs through these nights, and its heat meter counts no losses."""
    trial = signal_faults.dead_flow_beside_power("condat", 0)
    assert siphons(trial.plant, trial.table) == []
