"""Meters and thermometers that sit elsewhere than at one array's ends, made from the real FHW year.

Data: sunpeek-exampledata (CC BY-SA 4.0).
"""

from functools import cache

import numpy as np
import pytest

from sunledger.catalog.plant import Plant
from sunledger.results.verdict import Judged
from sunledger.results.whole import WholePlant
from tests.monitoring.planted_losses import Case, cause_of, pump_off
from tests.monitoring.real import FIVE, chain, real_year
from tests.monitoring.runs import analyse
from tests.monitoring.signal_faults import FLOW, IN, OUT

pytestmark = pytest.mark.slow

AREA = 515.66


def described(**arrays):
    """Each array is FHW's, with other keys and with sensors in other columns. None takes a sensor away."""
    plant = real_year("fhw", FIVE)[0].model_dump(exclude_defaults=True)
    south = plant["arrays"]["south"] | {"aperture_area": None}

    def array(keys, columns):
        sensors = south["sensors"] | {
            name: column and south["sensors"].get(name, {"unit": "W"}) | {"column": column}
            for name, column in columns.items()
        }
        return south | keys | {"sensors": {name: sensor for name, sensor in sensors.items() if sensor}}

    return Plant.model_validate(plant | {"arrays": {key: array(*own) for key, own in arrays.items()}})


@cache
def with_power():
    plant, year = real_year("fhw", FIVE)
    return year.assign(power=AREA * analyse(plant, year).intervals["heat"][0].to_series())


def by_meter(table):
    return analyse(described(south=({}, {"power": "power", FLOW: None})), table)


def unlit(run):
    return [(f.start[:7], f.end[:7], f.open) for f in run.findings() if f.cause == "unlit"]


def test_a_meter_behind_a_store_is_named_and_keeps_its_heat():
    """The store gives off a day's heat over the next 8 hours or so. The second year begins a new block in winter."""
    table = chain(with_power(), 2).loc["2017-05":"2018-02"]
    table["power"] = table["power"].fillna(0).ewm(span=100).mean().where(table["power"].notna())
    run = by_meter(table)
    assert unlit(run) == [("2017-05", "2018-03", True)]
    assert not [finding for finding in run.findings() if cause_of(finding) or finding.kind == "false_zero"]
    assert float(run.daily["heat_kwh"].sum()) == pytest.approx(table["power"].sum() / 6000, rel=0.01)
    assert run.main()[Judged].verdict.status != "act"


def test_a_noisy_zero_is_still_corrected_in_weeks_without_operation():
    table = with_power().loc["2017-12"].copy()
    table["power"] = AREA * np.random.default_rng(0).normal(4, 0.5, len(table))
    run = by_meter(table)
    assert "false_zero" in {finding.kind for finding in run.findings()}
    assert abs(float(run.daily["heat_kwh"].sum())) < 0.1 * table["power"].sum() / 6000


@pytest.mark.parametrize("kw", [0, 100])
def test_a_boiler_in_the_meter_is_named_for_as_long_as_it_runs(kw):
    table = with_power().loc["2017-04-28":"2017-08"].copy()
    table.loc[(table.index.month == 6) & (table.index.hour % 6 < 2), "power"] += 1000 * kw
    assert unlit(by_meter(table)) == [("2017-06", "2017-07", False)] * bool(kw)


@pytest.mark.parametrize(("outlet", "shared"), [("middle", False), (OUT, True)])
def test_a_section_in_series_has_the_flow_of_its_field(outlet, shared):
    table = with_power().loc["2017-05":"2017-06"].assign(middle=lambda t: (t[IN] + t[OUT]) / 2)
    section = {"gross_area": AREA / 2, "part_of": "field"}, {OUT: outlet}
    run = analyse(described(field=({}, {}), section=section), table)
    assert ("shared_meter" in {finding.cause for finding in run.findings()}) == shared
    assert run.summary()[WholePlant].total.heat_mwh == pytest.approx(table["power"].sum() / 6e6, rel=0.01)


@pytest.mark.parametrize(
    ("both", "found"), [(False, ("dead_meter", "sun")), (True, ("low_yield", "pump_off"))]
)
def test_thermometers_in_a_common_pipe_do_not_show_that_one_array_runs(both, found):
    """A shut valve cannot be told from a dead meter while the other array runs."""
    plant, year = real_year("fhw", FIVE)
    table = year.loc["2017-05":"2017-07"]
    stood = Case(pump_off, "06-10", 20).planted(plant, table)
    table = (stood if both else table).assign(second=stood[FLOW] * 1.001)
    run = analyse(described(a=({}, {}), b=({}, {FLOW: "second"})), table)
    assert [(f.kind, f.cause) for f in run.findings() if f.array == "b"] == [found]
