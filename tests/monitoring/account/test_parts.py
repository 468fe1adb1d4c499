"""Two copies of the real FHW year behind one meter, with a fault planted in the first.

Data: sunpeek-exampledata (CC BY-SA 4.0).
"""

import gc
from functools import cache

import pytest

from sunledger.catalog.plant import Plant
from sunledger.monitoring.record import Record
from sunledger.results.account import Accounted
from sunledger.results.findings import lost_together
from tests.monitoring import planted_losses as planted
from tests.monitoring.planted_losses import Case, cause_of
from tests.monitoring.real import FIVE, real_year, with_logbook
from tests.monitoring.runs import analyse
from tests.monitoring.shared_meter import mixed
from tests.monitoring.signal_faults import FLOW, IN, OUT

pytestmark = pytest.mark.slow

TIMER = Case(planted.late_start, "06-10", 30, 10.5)
NIGHTS = Case(planted.circulation, "06-10", 30, 50)


def described(layout):
    """The whole is a meter over arrays with meters of their `own`, `pumps` or `without`, or an array with a `loop`."""
    plant = real_year("fhw", FIVE)[0].model_dump(exclude_defaults=True)
    south = plant.pop("arrays")["south"] | {"aperture_area": None}
    loop = {name: south["sensors"][name] for name in (FLOW, IN, OUT)}

    def array(key):
        own = {name: sensor | {"column": f"{key}_{name}"} for name, sensor in loop.items()}
        if layout == "pumps":
            own = {OUT: own[OUT], "pump": {"column": f"{key}_pump", "unit": "1"}}
        light = {"poa_global": south["sensors"]["poa_global"]}
        return south | {"sensors": light if layout == "without" else light | own}

    if layout == "loop":
        whole = south | {"gross_area": 2 * south["gross_area"]}
        return Plant.model_validate(
            plant | {"arrays": {"whole": whole, "a": array("a") | {"part_of": "whole"}}}
        )
    meter = {"arrays": ["a", "b"], "sensors": loop}
    return Plant.model_validate(
        plant | {"arrays": {key: array(key) for key in "ab"}, "meters": {"whole": meter}}
    )


@cache
def run(layout, first=None, second=None, stuck=None):
    plant, year = real_year("fhw", FIVE)
    year = year.loc["2017-04-15":"2017-08"]
    table = mixed(*(case.planted(plant, year) if case else year for case in (first, second)))
    if stuck:
        table.loc["2017-06", stuck] = 40.0
    return analyse(described(layout), table)


def whole(of):
    return of.summary().arrays["whole"][Accounted].account


def lines(of):
    return {loss.cause: loss.mwh for loss in whole(of).losses}


def truth(layout, *cases):
    """MWh."""
    return float(
        (run(layout).daily["heat_kwh"] - run(layout, *cases).daily["heat_kwh"]).sel(array="whole").sum()
        / 1000
    )


@pytest.mark.parametrize("layout", ["own", "loop"])
@pytest.mark.parametrize("case", [TIMER, Case(planted.stagnation, "06-10", 20)], ids=lambda case: case.cause)
def test_the_whole_takes_the_cause_from_its_part(layout, case):
    faulty = run(layout, case)
    assert [(f.array, cause_of(f), f.meter) for f in faulty.findings() if f.lost_kwh] == [
        ("a", case.cause, "whole")
    ]
    assert lines(faulty)[case.cause] == pytest.approx(truth(layout, case), rel=0.2)
    assert not lines(faulty).keys() & {"shade", "part_out", "optics", "shortfall"}


def test_a_loss_outside_the_loop_stays_the_fields_own():
    """The loop loses a few days to its timer, while the rest of the field is half out for a month."""
    faulty = run("loop", Case(planted.late_start, "06-20", 5, 10.5), Case(planted.part_out, "06-10", 30, 0.5))
    assert {(f.array, cause_of(f)) for f in faulty.findings() if f.lost_kwh} >= {
        ("whole", "part_out"),
        ("a", "late_start"),
    }


def test_without_meters_of_their_own_shade_names_its_rival():
    (found,) = (f for f in run("without", TIMER).findings() if f.lost_kwh)
    assert found.cause == "shade"
    assert "rests at those hours" in found.message


@pytest.mark.parametrize("layout", ["own", "without", "loop"])
def test_one_array_that_circulates_at_night_is_no_offset_and_counts_once(layout):
    found = run(layout, NIGHTS).findings()
    assert "thermometer_offset" not in {f.kind for f in found}
    assert lost_together(found) / 1000 == pytest.approx(truth(layout, NIGHTS), rel=0.1)


def test_an_offset_at_the_meter_is_still_found():
    plant, year = real_year("fhw", FIVE)
    table = mixed(*[NIGHTS.planted(plant, year.loc["2017-05":"2017-07"])] * 2)
    table.loc["2017-06-15":"2017-07-05", OUT] += 2
    assert "thermometer_offset" in {f.kind for f in analyse(described("without"), table).findings()}


@pytest.mark.parametrize(("column", "in_doubt"), [(f"a_{OUT}", False), (OUT, True)])
def test_only_the_meters_own_thermometers_put_it_in_doubt(column, in_doubt):
    faulty = run("own", stuck=column)
    assert "stuck_sensor" in {f.kind for f in faulty.findings()}
    assert (whole(faulty).potential_mwh < 0.9 * whole(run("own")).potential_mwh) == in_doubt


@pytest.mark.parametrize(
    ("case", "line"), [(TIMER, "pump_off"), (Case(planted.stagnation, "06-10", 20), "stagnation")]
)
def test_an_arrays_pump_signal_names_the_cause_and_the_meter_the_cost(case, line):
    faulty = run("pumps", case)
    (found,) = (f for f in faulty.findings() if f.lost_kwh)
    assert (found.array, found.line) == ("a", line)
    assert found.lost_kwh / 1000 == pytest.approx(truth("pumps", case), rel=0.2)
    assert lines(faulty)[line] == pytest.approx(found.lost_kwh / 1000, rel=0.05)


@pytest.mark.parametrize(("arrays", "shed"), [("a", True), ("ab", False)])
def test_heat_that_one_array_sheds_is_no_fault_of_the_meter(arrays, shed):
    """An entry for each of them is one for the whole, which excuses only its rests."""
    plant, year = real_year("fhw", FIVE)
    year = year.loc["2017-04-15":"2017-08"]
    entries = [{"array": key, "start": "2017-06-10", "end": "2017-07-10"} for key in arrays]
    faulty = analyse(
        with_logbook(described("without"), shedding=entries), mixed(TIMER.planted(plant, year), year)
    )
    assert any(f.lost_kwh for f in faulty.findings()) != shed
    assert (lines(faulty).get("shed", 0) == pytest.approx(truth("without", TIMER), rel=0.2)) == shed


def test_a_summary_frees_the_days_without_the_garbage_collector():
    """Workers collect rarely, so a cycle that holds a record would keep every plant's days in memory."""
    analysed = run("own").analysed
    gc.collect()
    gc.disable()
    try:
        before = sum(isinstance(each, Record) for each in gc.get_objects())
        analysed.summary()
        assert sum(isinstance(each, Record) for each in gc.get_objects()) == before
    finally:
        gc.enable()
