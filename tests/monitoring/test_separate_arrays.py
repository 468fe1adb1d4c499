"""Simulated east and west roofs, each with its own pump, behind one meter. The truth is each roof analysed alone."""

from dataclasses import replace
from datetime import date
from functools import cache

import pytest

from sunledger.catalog.plant import Plant
from sunledger.results.account import Accounted
from sunledger.results.models import Expectation
from sunledger.results.readings import readings_of
from sunledger.results.trends import Trends, Waterfall
from sunledger.results.verdict import Judged
from sunledger.simulator import Fault, Scenario
from tests.monitoring.runs import analyse, simulated
from tests.monitoring.shared_meter import mixed
from tests.monitoring.signal_faults import FLOW, IN, OUT

pytestmark = pytest.mark.slow


@cache
def roofs(inlet=45, faults=()):
    return [
        simulated(Scenario(seed=4, tilt=45, azimuth=azimuth, inlet_temperature=inlet, faults=own))
        for azimuth, own in ((90, ()), (270, faults))
    ]


def together(pair, *, signals=False, **keys):
    (plant, east), (_, west) = pair
    table, written = mixed(east, west), plant.model_dump(exclude_defaults=True)
    roof, arrays = written["arrays"]["main"], {}
    for key, azimuth, own in (("a", 90, east), ("b", 270, west)):
        table[f"{key}_light"] = own["poa_global"]
        sensors = {"poa_global": {"column": f"{key}_light", "unit": "W/m2"}}
        sensors |= {"pump": {"column": f"{key}_pump", "unit": "1"}} if signals else {}
        arrays[key] = roof | {"azimuth": azimuth, "sensors": sensors}
    meter = {"arrays": ["a", "b"], "sensors": {name: roof["sensors"][name] for name in (FLOW, IN, OUT)}}
    return Plant.model_validate(written | {"arrays": arrays, "meters": {"m": meter | keys}}), table


def meter(run):
    return run.summary().arrays["m"]


@cache
def potential_mwh(inlet=45):
    return sum(analyse(*roof).main()[Accounted].account.potential_mwh for roof in roofs(inlet))


@pytest.mark.parametrize(("told", "within"), [({"run_separately": True}, 0.01), ({"signals": True}, 0.03)])
@pytest.mark.parametrize("inlet", [45, 65])
def test_their_potential_is_the_sum_of_each_ones(told, within, inlet):
    run = analyse(*together(roofs(inlet), **told), fit=True)
    assert meter(run)[Accounted].account.potential_mwh == pytest.approx(potential_mwh(inlet), rel=within)
    assert meter(run)[Expectation].expected.ratio == pytest.approx(1, abs=0.02)
    assert (meter(run)[Judged].verdict.status, run.findings()) == ("well", ())
    (shading,) = (term for term in meter(run)[Waterfall].losses.terms if term.name == "shading")
    assert shading.kwh == pytest.approx(0, abs=100)


@pytest.mark.parametrize("inlet", [45, 65])
def test_a_plant_file_that_does_not_say_so_is_asked(inlet):
    """The hotter field's surplus is large enough for a set-up error."""
    found = meter(analyse(*together(roofs(inlet))))
    assert "run_separately" in found[Judged].verdict.reasons[0]
    assert found[Judged].verdict.withheld == (inlet == 65)
    denied = meter(analyse(*together(roofs(inlet), run_separately=False)))
    assert "run_separately" not in str(denied.document())


def test_a_roof_that_stands_is_found_and_costed():
    pair = roofs(faults=(Fault("stagnation", date(2018, 6, 10), 20),))
    run, sound = (analyse(*together(each, run_separately=True)) for each in (pair, roofs()))
    lost = float((sound.daily["heat_kwh"] - run.daily["heat_kwh"]).sel(array="m").sum())
    assert sum(f.lost_kwh or 0 for f in run.findings()) == pytest.approx(lost, rel=0.2)


def test_the_roofs_pump_signal_takes_the_shortfall_though_the_whole_rests_in_the_evening():
    run = analyse(*together(roofs(faults=(Fault("stagnation", date(2018, 6, 10), 20),)), signals=True))
    assert {(f.array, f.line) for f in run.findings() if f.lost_kwh} <= {
        ("b", "pump_off"),
        ("m", "stagnation"),
    }
    assert any(f.array == "b" and f.lost_kwh for f in run.findings())


def test_a_heat_meter_without_temperatures_has_the_same_potential():
    plant, table = together(roofs(), run_separately=True)
    run = analyse(plant, table)
    days, table["power"] = run.daily.sel(array="m"), 1000 * run.intervals["heat"].sel(array="m").to_series()
    celsius = float(days["usual_temperature_c"].weighted(days["heat_kwh"].clip(0).fillna(0)).mean())
    keys = {"sensors": {"power": {"column": "power", "unit": "W"}}, "operating_temperature": celsius}
    found = readings_of(meter(analyse(together(roofs(), run_separately=True, **keys)[0], table)))
    assert found.whole.potential_mwh == pytest.approx(potential_mwh(), rel=0.05)


def test_their_ageing_is_the_planted_one():
    aged = Scenario(seed=9, tilt=45, inlet_temperature=55, days=5 * 365, ageing=1.0)
    pair = [simulated(replace(aged, azimuth=azimuth)) for azimuth in (90, 270)]
    alone = [analyse(*roof).main()[Trends].ageing.optical_pct_per_year for roof in pair]
    found = meter(analyse(*together(pair, run_separately=True)))[Trends].ageing
    assert found.optical_pct_per_year == pytest.approx(sum(alone) / 2, abs=0.07)
    assert found.ci95[0] < -1 < found.ci95[1]
