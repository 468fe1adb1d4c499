"""FHW stripped to a pump signal and two thermometers, untouched and with planted faults."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

from sunledger.catalog.plant import Sensor
from sunledger.results.power_check import Decided
from sunledger.results.small_system import SmallSystem
from sunledger.results.totals import ArrayTotals
from sunledger.results.verdict import Judged
from tests.monitoring.real import FIVE, chain, real_year, with_array
from tests.monitoring.runs import analyse

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("error::RuntimeWarning")]
PIPES = ["inlet_temperature", "outlet_temperature"]
FULL_FLOW, RUNNING_FLOW = 0.003, 1e-4  # m³/s


def stripped(*, fine=False):
    """The table keeps the light and the air, to plant faults by."""
    plant, table = real_year("fhw", FIVE, fine=fine)
    table["pump"] = (table["volume_flow"] / FULL_FLOW).mask(table["volume_flow"] < RUNNING_FLOW, 0)
    sensors = {name: Sensor(column=name, unit="degC") for name in PIPES}
    sensors["pump"] = Sensor(column="pump", unit="1")
    return with_array(plant, sensors=sensors, collector=None).model_copy(update={"weather": {}}), table


def found(plant, table):
    findings = analyse(plant, table).findings()
    return [(f.kind, f.cause, f.start[:10], f.end[:10], f.open) for f in findings if f.kind != "data_gap"]


def stop(table, days, *, signal_too=True, on_collector=False):
    """The thermometers fall to the room's temperature, but for one on the collector."""
    rows = table[days]
    for name in PIPES:
        table.loc[days, name] = 22 + 0.1 * rows["ambient_temperature"]
    if on_collector:
        table.loc[days, "outlet_temperature"] = rows["ambient_temperature"] + 0.14 * rows["poa_global"]
    if signal_too:
        table.loc[days, "pump"] *= 0


@pytest.mark.parametrize("zeros", [True, False])
def test_a_controller_that_is_out_of_reach_is_no_dead_pump(zeros):
    plant, table = stripped()
    days, logged = slice("2017-07-10 01:00", "2017-07-20"), [*PIPES, "pump"]
    table.loc[days, logged] = 0 if zeros else table.loc[days.start, logged].to_numpy()
    assert [(kind, cause) for kind, cause, *_ in found(plant, table)] == [("implausible_value", "outage")]


def test_the_untouched_years_have_no_fault_and_their_coverage():
    plant, table = stripped()
    assert found(plant, chain(table, 3)) == []
    totals = analyse(plant, table).main()[ArrayTotals]
    logged = table["pump"].notna().mean()
    assert (totals.coverage, totals.trusted_coverage) == pytest.approx((logged, logged), abs=0.005)
    assert totals.heat_mwh is None


@pytest.mark.parametrize(
    ("first", "last", "how", "expected"),
    [
        ("2017-07-10", "2017-07-16", {}, ("low_yield", "no_run")),
        ("2017-03-20", "2017-04-02", {}, ("low_yield", "no_run")),
        ("2017-08-21", "2017-08-29", {"signal_too": False}, ("low_yield", "no_run")),
        ("2017-06-10", "2017-06-10", {"on_collector": True}, ("stagnation", None)),
        ("2017-08-22", "2017-08-26", {"on_collector": True}, ("stagnation", "no_run")),
        ("2017-06-19", "2017-06-22", {"on_collector": True, "signal_too": False}, ("stagnation", "pump_on")),
    ],
)
def test_a_stopped_pump_is_one_finding_on_its_dates(first, last, how, expected):
    plant, table = stripped()
    stop(table, slice(first, last), **how)
    ((kind, cause, start, end, going_on),) = found(plant, table)
    assert (kind, cause, going_on) == (*expected, False)
    assert abs((date.fromisoformat(start) - date.fromisoformat(first)).days) <= 1
    assert abs((date.fromisoformat(end) - date.fromisoformat(last)).days) <= 1


def test_a_winter_standstill_shows_only_against_an_earlier_year():
    plant, table = stripped()
    table = chain(table, 2)
    stop(table, slice("2018-11-20", None))
    assert found(plant, table["2018":]) == []
    ((kind, cause, start, _, going_on),) = found(plant, table)
    assert (kind, cause, start[:7], going_on) == ("low_yield", "no_run", "2018-11", True)
    assert analyse(plant, table).main()[Judged].verdict.status == "act"


def test_night_running_and_cycling():
    plant, table = stripped(fine=True)
    table = table["2017-06":"2017-08"].copy()
    assert found(plant, table) == []
    table.loc["2017-06-12 12:00":"2017-06-16 12:00", "pump"] = 0.5
    restless = table["2017-08-22":"2017-08-26"].index
    table.loc[restless[restless.minute % 10 < 4], "pump"] = 0
    assert [(kind, start) for kind, _, start, *_ in found(plant, table)] == [
        ("night_circulation", "2017-06-12"),
        ("short_cycling", "2017-08-22"),
    ]


def test_estimated_heat_is_near_the_meter_and_is_never_taken_as_measured():
    measured = analyse(*real_year("fhw", FIVE)).main()[ArrayTotals].heat_mwh
    plant, table = stripped()
    whole = real_year("fhw", FIVE)[0]
    south = whole.arrays["south"]
    sensors = plant.arrays["south"].sensors | {"poa_global": south.sensors["poa_global"]}
    results = analyse(with_array(whole, sensors=sensors, nominal_flow=FULL_FLOW * 3.6e6), table).main()
    assert results[SmallSystem].estimated_heat.kwh == pytest.approx(1000 * measured, rel=0.005)
    assert results[ArrayTotals].heat_mwh is None
    assert results[Decided].power_check_decision.verdict == "unavailable"


def test_a_logger_that_sleeps_every_night_spoils_no_day():
    plant, table = real_year("fhw", FIVE)
    table = table["2017-07-01":"2017-07-31"]
    night = (table.index.hour < 3) | (table.index.hour >= 20)
    once = night & (table.index > "2017-07-10 12:00") & (table.index < "2017-07-11 12:00")
    awake, asleep, outage = (
        pd.Series(analyse(plant, table[~missing]).daily["coverage"][0].to_numpy()[2:28])
        for missing in (np.zeros(len(table), bool), night, once)
    )
    assert (asleep >= 0.95).sum() >= (awake >= 0.95).sum() - 2 > 15
    assert (outage < awake).sum() == 2
