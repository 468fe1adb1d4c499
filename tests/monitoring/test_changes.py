"""Plants that change or share a meter, made from the real FHW year. Data: sunpeek-exampledata (CC BY-SA 4.0)."""

from datetime import date
from functools import cache

import numpy as np
import pytest

from sunledger.catalog.period import parse_period
from sunledger.catalog.plant import Plant
from sunledger.results.models import Models
from sunledger.results.summary import Summary
from tests.monitoring.planted_losses import Case, account, stagnation
from tests.monitoring.real import chain, real_year
from tests.monitoring.runs import analyse

pytestmark = pytest.mark.slow

AREA = 515.66
HEAT = ("inlet_temperature", "outlet_temperature", "volume_flow")
OTHER = {
    "name": "Other",
    "reference_area": "gross",
    "eta0_b": 0.741,
    "kd": 0.88,
    "a1": 2.34,
    "a2": 0.012,
    "a5": 13489,
    "slope_length": 2.166,
    "iam_angles": range(10, 100, 10),
    "iam": [1, 0.99, 0.97, 0.94, 0.89, 0.80, 0.61, 0.30, 0],
}


def written():
    """The real plant as the tables of its file, and its one array."""
    plant = real_year()[0].model_dump(exclude_defaults=True)
    return plant, plant.pop("arrays")["south"]


def split(**west):
    plant, south = written()
    sensors = {name: south["sensors"].pop(name) for name in HEAT}
    meter = {"arrays": ["east", "west"], "fluid": south.pop("fluid"), "sensors": sensors}
    del south["aperture_area"]
    arrays = {"east": south | {"gross_area": 300}, "west": south | {"gross_area": AREA - 300} | west}
    return Plant.model_validate(plant | {"arrays": arrays, "meters": {"field": meter}})


def changed(*changes, **keys):
    plant, south = written()
    return Plant.model_validate(plant | {"arrays": {"south": south | keys | {"changes": list(changes)}}})


@cache
def untouched():
    return analyse(*real_year()).summary().document()


def losses(array):
    return {loss["cause"]: loss["mwh"] for loss in array["account"]["losses"]}


def kinds(summary):
    return {(finding["kind"], finding["cause"]) for finding in summary["findings"]}


def test_a_field_split_on_paper_gives_what_the_whole_field_does():
    summary = analyse(split(), real_year()[1]).summary()
    document, whole = Summary.from_json(summary.to_json()).document(), untouched()["arrays"]["south"]
    meter = document["meters"]["field"]
    for figure in ("heat_mwh", "efficiency", "measured_to_expected", "gross_area"):
        assert meter[figure] == pytest.approx(whole[figure], rel=1e-4)
    assert losses(meter) == pytest.approx(losses(whole), abs=0.05)
    assert meter["verdict"]["status"] == whole["verdict"]["status"]
    assert meter["uncertainty"]["basis"] == whole["uncertainty"]["basis"]
    assert document["total"]["heat_mwh"] == pytest.approx(whole["heat_mwh"], rel=1e-4)
    assert document["total"]["gross_area"] == pytest.approx(AREA)
    assert (document["total"]["counted"], list(document["arrays"])) == (["field"], ["east", "west"])
    assert (document["arrays"]["east"]["heat_mwh"], document["arrays"]["east"]["meter"]) == (None, "field")
    assert kinds(document) == kinds(untouched())
    assert len(document["findings"]) == len(untouched()["findings"])


def test_two_collectors_on_one_meter_meet_the_reference_power_check():
    """SunPeek 0.7.31 gives 47 hours and 0.9718 for this plant in May.

    The hours that end at 12:00 UTC on 11 May and at 13:00 on 12 May cool by 5.52 and 5.06 K between their edges.
    Each begins on a peak of a few minutes, and is within the limit only if that is smoothed away.
    """
    summary = analyse(split(collector=OTHER), real_year(fine=True)[1].loc["2017-05"]).summary().document()
    check = summary["meters"]["field"]["power_check"]["formula_2"]
    assert check["hours"] == 47 - 2
    assert check["ratio"] == pytest.approx(0.9718, abs=0.005)


def test_a_heat_meter_without_thermometers_takes_those_of_its_arrays():
    (plant, south), table = written(), real_year()[1].loc["2017-05"].copy()
    whole = analyse(real_year()[0], table)
    table["power"] = whole.intervals["heat"][0].to_series() * AREA
    del south["aperture_area"], south["sensors"]["volume_flow"]
    meter = {"arrays": ["east", "west"], "sensors": {"power": {"column": "power", "unit": "W"}}}
    tables = {
        "arrays": dict.fromkeys(("east", "west"), south | {"gross_area": AREA / 2}),
        "meters": {"m": meter},
    }
    found = analyse(Plant.model_validate(plant | tables), table, fit=True).summary().document()["meters"]["m"]
    expected = whole.main().document()
    assert found["account"]["potential_mwh"] == pytest.approx(expected["account"]["potential_mwh"], rel=0.01)
    assert found["measured_to_expected"] == pytest.approx(expected["measured_to_expected"], abs=0.02)
    assert found["power_check"]["formula_2"]["hours"] == expected["power_check"]["formula_2"]["hours"]


def test_trackers_on_one_meter_lose_what_the_whole_field_does():
    """Condat turns its trackers from the sun. Here its sensors of light stand at the meter."""
    whole, table = real_year("condat")
    plant, table = whole.model_dump(exclude_defaults=True), table.loc["2020-07":"2020-08"]
    (array,) = plant.pop("arrays").values()
    meter = {key: array.pop(key) for key in ("sensors", "fluid", "flow_meter_at") if key in array}
    part = {key: array[key] / 2 for key in ("gross_area", "aperture_area") if key in array}
    tables = {
        "arrays": dict.fromkeys("ab", array | part),
        "meters": {"field": meter | {"arrays": ["a", "b"]}},
    }
    found = analyse(Plant.model_validate(plant | tables), table).summary().document()["meters"]["field"]
    expected = losses(analyse(whole, table).main().document())
    assert expected["tracker"] > 10
    assert losses(found) == pytest.approx(expected, abs=0.02 * expected["tracker"])


@pytest.mark.parametrize(("west", "lacks"), [({"sensors": {}}, None), ({"collector": None}, "collector")])
def test_a_meter_has_what_all_its_arrays_have(west, lacks):
    run = analyse(split(**west), real_year()[1].loc["2017-05"], fit=True)
    meter = run.summary().document()["meters"]["field"]
    whole = analyse(real_year()[0], real_year()[1].loc["2017-05"]).main().document()
    assert meter["efficiency"] == pytest.approx(whole["efficiency"], rel=0.03)
    assert meter["account"].get("reason") == (lacks and f"needs the key {lacks}")


def test_a_wrong_plane_of_one_array_withholds_the_verdict_on_its_meter():
    summary = analyse(split(azimuth=140), real_year()[1]).summary().document()
    (mistake,) = (finding for finding in summary["findings"] if finding["kind"] == "setup_error")
    assert (mistake["array"], mistake["meter"]) == ("west", "field")
    assert summary["meters"]["field"]["verdict"]["withheld"]


def test_two_arrays_that_name_one_meter_count_its_heat_once():
    plant, south = written()
    half = south | {"gross_area": AREA / 2, "aperture_area": None}
    plant = Plant.model_validate(plant | {"arrays": {"east": half, "west": half}})
    table = real_year()[1].loc["2017-04":"2017-05"]
    summary, whole = (analyse(each, table).summary().document() for each in (plant, real_year()[0]))
    for figure in ("heat_mwh", "heat_kwh_m2", "efficiency"):
        assert summary["total"][figure] == pytest.approx(whole["arrays"]["south"][figure], rel=0.005)
    assert any('arrays = ["east", "west"]' in finding["evidence"] for finding in summary["findings"])


def test_a_field_enlarged_by_half_has_no_false_loss():
    """The flow is raised by half from a local midnight on, so every figure per m² must stay as it was."""
    table = real_year()[1]
    table.loc["2017-06-19 22:00":, "volume_flow"] *= 1.5
    run = analyse(changed({"from": date(2017, 6, 20), "gross_area": 1.5 * AREA}), table)
    summary, whole = run.summary().document(), untouched()["arrays"]["south"]
    south = summary["arrays"]["south"]
    assert south["heat_kwh_m2"] == pytest.approx(whole["heat_kwh_m2"], rel=1e-4)
    months = [
        [month["measured_mwh"] / month["potential_mwh"] for month in array["account"]["months"][2:10]]
        for array in (south, whole)
    ]
    assert months[0] == pytest.approx(months[1], abs=0.005)
    assert kinds(summary) <= kinds(untouched())
    assert summary["total"]["gross_area"] == pytest.approx(1.5 * AREA)
    assert run.summary(parse_period("2017-05")).document()["total"]["gross_area"] == AREA
    heat = run.daily["heat_kwh_m2"][0].to_series()
    by_hand = AREA * (heat[:"2017-06-19"].sum() + 1.5 * heat["2017-06-20":].sum()) / 1000
    assert summary["total"]["heat_mwh"] == pytest.approx(by_hand)
    assert (np.diff(run.intervals["time"]) == np.timedelta64(10, "m")).all()


def test_a_mistake_before_a_change_withholds_only_its_own_stretch():
    plant = changed({"from": date(2017, 7, 1), "gross_area": AREA}, gross_area=0.6 * AREA, aperture_area=None)
    run = analyse(plant, real_year()[1])
    (mistake,) = (finding for finding in run.findings() if finding.kind == "setup_error")
    assert (mistake.key, mistake.end[:10], mistake.open) == ("arrays.south.gross_area", "2017-07-01", False)
    assert run.main(parse_period("2017-05")).document()["verdict"]["withheld"]
    assert not run.main(parse_period("2017-08")).document()["verdict"]["withheld"]


def test_trends_take_a_change_as_a_known_step():
    """A tenth of the heat goes with the change, and nothing ages."""
    table = chain(real_year()[1], 4)
    table.loc["2019-05-01":, "volume_flow"] *= 0.9
    summary = analyse(changed({"from": date(2019, 5, 1), "row_spacing": 3.11}), table).summary().document()
    ageing = summary["arrays"]["south"]["ageing"]
    assert [(step["date"], step["cause"]) for step in ageing["steps"]] == [("2019-05-01", "sensor_swap")]
    assert abs(ageing["optical_pct_per_year"]) < 0.3


def test_a_collector_and_a_sensor_may_come_later():
    plant, south = written()
    later = {
        "collector": south.pop("collector"),
        "sensors": {"volume_flow": south["sensors"].pop("volume_flow")},
    }
    plant = Plant.model_validate(
        plant | {"arrays": {"south": south | {"changes": [{"from": "2017-05-01"} | later]}}}
    )
    table = real_year()[1].loc["2017-04":"2017-05"]
    table.loc[:"2017-04-30 21:50", "volume_flow"] = np.nan
    south, may = analyse(plant, table).main().document(), analyse(real_year()[0], table).main().document()
    assert south["heat_mwh"] == pytest.approx(may["heat_mwh"])
    assert south["power_check"]["formula_2"]["hours"] == may["power_check"]["formula_2"]["hours"] > 20


@pytest.mark.parametrize("kept", [1, 0.75])
def test_arrays_are_compared_without_a_pyranometer(kept):
    """The second array is the first with 3 % of daily noise, and loses a quarter from 10 July or nothing."""
    (plant, south), table = written(), real_year()[1]
    noise = np.random.default_rng(1).normal(1, 0.03, 367)[table.index.day_of_year]
    table["second"] = table["volume_flow"] * noise * np.where(table.index >= "2017-07-10", kept, 1)
    one = {name: south["sensors"][name] for name in HEAT}
    two = one | {"volume_flow": one["volume_flow"] | {"column": "second"}}
    arrays = {"a": south | {"sensors": one}, "b": south | {"sensors": two}}
    run = analyse(Plant.model_validate(plant | {"weather": {}, "arrays": arrays}), table)
    found = [(f.array, f.start[:10]) for f in run.findings() if f.kind == "low_yield"]
    assert found == [("b", "2017-07-10")] * (kept < 1)
    august = run.summary(parse_period("2017-08")).document()
    assert august["arrays"]["b"]["peers"]["relative_yield"] == pytest.approx(kept, abs=0.02)
    assert august["total"]["heat_mwh"] == pytest.approx(sum(a["heat_mwh"] for a in august["arrays"].values()))


def test_four_real_rows_as_arrays_raise_no_alarm_against_each_other():
    """Each has its own outlet and a quarter of the flow. In winter the front row gives a third more than the others."""
    (plant, south), table = written(), real_year("fhw", (*HEAT, *(f"outlet_of_row{n}" for n in "1234")))[1]
    arrays = {}
    for n in "1234":
        table[f"flow{n}"] = table["volume_flow"] / 4
        columns = zip(HEAT, ("inlet_temperature", f"outlet_of_row{n}", f"flow{n}"), strict=True)
        sensors = {name: south["sensors"][name] | {"column": column} for name, column in columns}
        arrays[n] = south | {"gross_area": AREA / 4, "aperture_area": None, "sensors": sensors}
    run = analyse(Plant.model_validate(plant | {"weather": {}, "arrays": arrays}), table)
    assert run.main().document()["peers"]["days"] > 80
    assert [f for f in run.findings() if f.kind == "low_yield"] == []


def test_each_collector_gets_its_own_fit():
    """The new one delivers a fifth less, in all weather."""
    table = real_year()[1].loc["2017-05":"2017-08"].copy()
    table.loc["2017-06-30 22:00":, "volume_flow"] *= 0.8
    run = analyse(changed({"from": date(2017, 7, 1), "collector": OTHER}), table, fit=True)
    old, new = (run.main(parse_period(month))[Models] for month in ("2017-06", "2017-08"))
    assert old.baseline[1] < new.baseline[0] == "2017-07-01"
    fitted = (run.intervals["heat_dynamic_fitted"] + 0 * run.intervals["heat"]).where(
        run.intervals["scored"] > 0
    )
    for month in ("2017-06", "2017-08"):
        measured = run.intervals["heat"].where(fitted.notnull()).sel(time=month).sum()
        assert float(fitted.sel(time=month).sum() / measured) == pytest.approx(1, abs=0.03)


@pytest.mark.parametrize(("area", "flow", "said"), [(0.7, 0.7, False), (1.5, 1.05, True)])
def test_last_years_heat_is_compared_per_area(area, flow, said):
    """Both years are the same, so the heat per m² is as before, or 30 % less."""
    table = chain(real_year()[1], 2).loc["2017-04":"2018-08"]
    table.loc["2018":, "volume_flow"] *= flow
    run = analyse(changed({"from": "2018-01-01", "gross_area": area * AREA}, collector=None), table)
    told = [r for r in run.main().document()["verdict"]["reasons"] if "a year before" in r]
    assert ["heat per m² is 30" in reason for reason in told] == [True] * said


@pytest.mark.parametrize(("since", "judged"), [("2017-06-01", False), ("2016-06-01", True)])
def test_a_field_that_is_logged_before_it_is_commissioned_loses_nothing_then(since, judged):
    plant, year = real_year()
    table = Case(stagnation, "05-01", 30).planted(plant, year.loc["2017-05":"2017-07"])
    run = analyse(plant.model_copy(update={"commissioned": date.fromisoformat(since)}), table)
    assert ("stagnation" in losses(run.main().document())) == judged
    assert ("stagnation" in {finding.kind for finding in run.findings()}) == judged
    assert [each.note for each in account(run).exclusions] == ["Not yet commissioned"] * (not judged)


@pytest.mark.parametrize("dated", [True, False])
def test_a_meter_is_not_blamed_for_an_array_that_came_later(dated):
    """Until then the flow is that of the first array alone. Only a dated change lets that time be judged."""
    table = real_year()[1].loc["2017-05":"2017-07"].copy()
    table.loc[:"2017-06-09 21:50", "volume_flow"] *= 300 / AREA
    plant = split(commissioned="2017-06-10").model_dump(exclude_defaults=True)
    del plant["arrays"]["field"]
    if dated:
        plant["meters"]["field"] |= {
            "arrays": ["east"],
            "changes": [{"from": "2017-06-10", "arrays": ["east", "west"]}],
        }
    summary = analyse(Plant.model_validate(plant), table).summary().document()
    found = summary["meters"]["field"]["account"]
    assert found["delivered_share"] > 0.9
    assert (found["excluded_mwh"] == 0) == dated
    assert "low_yield" not in {finding["kind"] for finding in summary["findings"]}
