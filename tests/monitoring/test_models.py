"""Sky, models and power check on a simulated plant, whose field is a different model from ours."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from sunledger.catalog.collector import Collector
from sunledger.catalog.library import find_collector
from sunledger.catalog.logbook import Logbook
from sunledger.catalog.period import parse_period
from sunledger.catalog.plant import load_plant
from sunledger.catalog.variables import LEVELS
from sunledger.monitoring import memory, pipeline
from sunledger.monitoring.measurements.intervals import prepare
from sunledger.monitoring.windows import Window
from sunledger.readers.files import read_files
from sunledger.readers.grid.align import align
from sunledger.results.condition import Conditioned
from sunledger.results.models import Expectation, Models
from sunledger.results.power_check import PowerChecks
from sunledger.results.sky import ArrayLight
from sunledger.results.summary import Summary
from sunledger.results.unavailable import Unavailable
from sunledger.simulator import CLIMATES, DEMO, Fault, write_plant
from tests.monitoring.runs import Run

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("error::RuntimeWarning")]
HEALTHY = replace(DEMO, start=date(2018, 3, 1), days=90, faults=(), ageing=0, soiling=0, a3=0)


def simulated(folder, scenario):
    plant = load_plant(write_plant(folder, "p", scenario))
    (source,), files = plant.sources, list((folder / "data" / "p").glob("*.csv"))
    rows = next(read_files(files, source, plant, files)).rows
    return plant, align({source: rows}, plant, rows["time"][0], rows["time"][-1] + 1)


@pytest.fixture(scope="module")
def healthy(tmp_path_factory):
    return simulated(tmp_path_factory.mktemp("healthy"), HEALTHY)


def analyse(plant, measured, fits=None):
    """Also checks that what is stored reads back as it was."""
    result = Run(memory.analyse(measured, plant, fits))
    fits = pipeline.fits_codec()
    assert fits.validate_json(fits.dump_json(result.analysed.fits)) == result.analysed.fits
    stored = pipeline.pack_partials(result.analysed.partials)
    assert pipeline.pack_partials(pipeline.unpack_partials(stored)) == stored
    for key, array in Summary.from_json(result.summary().to_json()).arrays.items():
        for kind in (Expectation, PowerChecks, Models, ArrayLight):
            assert array[kind] == result.summary().arrays[key][kind]
    return result


def learn(plant, measured, earlier=None):
    return pipeline.learn(prepare(measured, plant, Window(0, 2**40, 0, 2**40)), earlier)


def without(plant, *sensors, **array_keys):
    def rest(group):
        return {name: sensor for name, sensor in group.items() if name not in sensors}

    array = plant.arrays["main"]
    array = array.model_copy(update={"sensors": rest(array.sensors), **array_keys})
    return plant.model_copy(update={"weather": rest(plant.weather), "arrays": {"main": array}})


@pytest.mark.parametrize(("climate", "inlet"), [(0, 30), (-1, 70)])
def test_a_sound_field_meets_expectation_in_any_climate_and_at_any_temperature(tmp_path, climate, inlet):
    scenario = replace(HEALTHY, climate=list(CLIMATES.values())[climate], inlet_temperature=inlet)
    assert analyse(*simulated(tmp_path, scenario)).main()[Expectation].expected.ratio == pytest.approx(
        1, abs=0.02
    )


def test_a_field_with_a_fifth_of_its_optics_gone_fails_and_the_fit_finds_it(tmp_path):
    plant, measured = simulated(tmp_path, replace(HEALTHY, condition=0.8))
    main = analyse(plant, measured).main()
    assert main[Expectation].expected.ratio < 0.8
    assert main[PowerChecks].power_check["formula_1"].status == "failed"
    fitted = Collector.model_validate(main[Models].fitted_collector).parameters()
    assert fitted.eta0_b == pytest.approx(0.8 * HEALTHY.panel.eta0_b, abs=0.025)


def test_all_models_are_scored_on_the_same_odd_days(healthy):
    result = analyse(*healthy)
    scored = result.intervals.isel(array=0, time=result.intervals["scored"][0].to_numpy() > 0)
    assert set(scored["time"].dt.dayofyear.to_numpy() % 2) == {1}
    assert len(result.main()[Models].models) == 7
    for name, score in result.main()[Models].models.items():
        error = scored[f"heat_{name}"] - scored["heat"]
        assert score.intervals == error.count() == scored.sizes["time"]
        assert score.rmse_w_m2 == pytest.approx(float(np.sqrt((error**2).mean())), rel=1e-4)
        assert score.bias_pct == pytest.approx(float(100 * error.sum() / scored["heat"].sum()), abs=1e-3)
    assert set(result.intervals) <= LEVELS["intervals"].keys()
    assert set(result.daily) <= LEVELS["daily"].keys()


def test_fits_learn_nothing_from_odd_days_or_discredited_data(healthy):
    plant, measured = healthy
    excluded = {"start": date(2018, 4, 10), "end": date(2018, 4, 10)}
    plant = plant.model_copy(update={"logbook": Logbook.model_validate({"exclude": [excluded]})})
    day = measured["time"].dt.dayofyear
    rise = measured["outlet_temperature"] - measured["inlet_temperature"]
    halved = ((day % 2 == 1) | (day == 100)) * rise / 2
    spoilt = analyse(plant, measured.assign(outlet_temperature=measured["outlet_temperature"] - halved))
    clean = analyse(plant, measured)
    # The usual operating temperature is no model that is scored, and is learnt on all days.
    assert spoilt.analysed.fits | {"Potential": None} == clean.analysed.fits | {"Potential": None}
    assert spoilt.main()[Models].models["dynamic_fitted"].bias_pct == pytest.approx(100, abs=2)
    assert spoilt.daily["measured_to_expected"].sel(time="2018-04-10").isnull().all()
    assert not [
        end
        for end in clean.main()[PowerChecks].power_check["formula_1"].used.end
        if end.startswith("2018-04-10")
    ]


def test_a_meter_that_cannot_count_backwards_does_not_flatter_a_field_that_runs_at_night(tmp_path):
    fault = Fault("night_circulation", HEALTHY.start, 30)
    plant, measured = simulated(tmp_path, replace(HEALTHY, days=30, faults=(fault,), sensors=("power",)))

    assert measured["power"].min() < -50 * plant.arrays["main"].gross_area
    assert analyse(plant, measured.assign(power=measured["power"].clip(0))).main()[
        Expectation
    ].expected.ratio == pytest.approx(1, abs=0.03)


def test_periods_add_up_and_every_hour_is_accounted_for(healthy):
    result = analyse(*healthy)
    parts = [result.main(parse_period(text)) for text in ("2018-01..2018-03", "2018-04", "2018-05", "2019")]
    checks = [part[PowerChecks].power_check["formula_2"] for part in parts]
    assert (
        sum(check.hours for check in checks)
        == result.main()[PowerChecks].power_check["formula_2"].hours
        > 100
    )
    assert checks[1].total_hours == 30 * 24
    assert {stamp[:7] for stamp in checks[1].used.end} == {"2018-04"}
    assert (
        sum(part[Models].models["curve"].intervals for part in parts[:3])
        == result.main()[Models].models["curve"].intervals
    )
    assert isinstance(parts[3][Expectation].expected, Unavailable)
    assert checks[3].passed is None


def test_a_block_with_a_weeks_margin_gives_the_same_intervals(healthy):
    plant, measured = healthy
    whole = analyse(plant, measured)
    part = analyse(plant, measured.sel(time=slice("2018-04-03T13:00", "2018-04-22")), whole.analysed.fits)
    inner = {"time": slice("2018-04-11", "2018-04-20")}
    for name in (
        "heat_dynamic",
        "heat_dynamic_tracked",
        "heat_network",
        "expected_heat",
        "poa_beam",
        "sky_temperature",
    ):
        np.testing.assert_allclose(
            part.intervals[name].sel(inner), whole.intervals[name].sel(inner), rtol=1e-6, atol=1e-6
        )


def test_too_little_data_is_said_and_learnt_later(healthy):
    plant, measured = healthy
    first = analyse(plant, measured.isel(time=slice(100)))
    assert not learn(plant, measured.isel(time=slice(100)))[1]
    assert "a fit needs 100" in first.main()[Models].models["dynamic_fitted"].reason
    fits, final = learn(plant, measured, first.analysed.fits)
    assert final
    later = analyse(plant, measured, fits)
    assert later.main()[Models].models["dynamic_fitted"].rmse_w_m2 < 10


def test_gaps_of_the_plane_pyranometer_are_modelled_and_kept_out_of_the_power_check(healthy):
    plant, measured = healthy
    gap = measured.assign(poa_global_flag=measured["poa_global_flag"] * (measured["time"].dt.month != 4))
    result, whole = analyse(plant, gap), analyse(*healthy)
    april = {"time": slice("2018-04-02", "2018-04-29")}
    modelled = result.daily["modelled_irradiation_kwh_m2"].sel(april).sum()
    assert float(modelled / whole.daily["irradiation_kwh_m2"].sel(april).sum()) == pytest.approx(1, abs=0.03)
    assert not any(
        stamp.startswith("2018-04") for stamp in result.main()[PowerChecks].power_check["formula_1"].used.end
    )


@pytest.mark.parametrize(
    ("sensors", "keys", "named", "still_runs"),
    [
        (("poa_global", "ghi"), {}, "poa_global or ghi", None),
        (("ambient_temperature",), {}, "ambient_temperature", None),
        (("inlet_temperature",), {}, "inlet_temperature", None),
        (("volume_flow", "mass_flow", "power", "heat_counter"), {}, "volume_flow", None),
        ((), {"collector": None}, "collector", "dynamic_fitted"),
        (
            (),
            {"collector": find_collector("riomay-ecotube"), "aperture_area": None},
            "aperture_area",
            "quasi_dynamic_fitted",
        ),
    ],
)
def test_what_is_missing_is_named(healthy, sensors, keys, named, still_runs):
    plant = without(healthy[0], *sensors, **keys)
    result = analyse(plant, healthy[1])
    for analysis in (
        result.main()[Expectation].expected,
        result.main()[Models].models["dynamic"],
        result.main()[PowerChecks].power_check["formula_1"],
    ):
        assert named in analysis.reason
    assert any(named in (row.missing or "") for row in pipeline.requirements(plant))
    assert result.daily["expected_heat_kwh_m2"].isnull().all()
    assert learn(plant, healthy[1])[1]
    if still_runs:
        assert result.main()[Models].models[still_runs].rmse_w_m2 < 15


@pytest.mark.parametrize(
    ("sensor", "note"),
    [("poa_global", "modelled from the horizontal"), ("ghi", "beam"), ("wind_speed", "Wind")],
)
def test_a_stand_in_is_noted(healthy, sensor, note):
    main = analyse(without(healthy[0], sensor), healthy[1]).main()
    assert main[Expectation].expected.ratio == pytest.approx(1, abs=0.03)
    assert note in " ".join(main[PowerChecks].power_check["formula_2"].notes)


def test_a_concentrating_collector_takes_formula_3_only(healthy):
    trough = Collector(
        kind="concentrating", concentration=30, reference_area="gross", eta0_b=0.7, a1=0.3, a8=1e-9
    )
    checks = analyse(without(healthy[0], collector=trough), healthy[1]).main()[PowerChecks].power_check
    assert [isinstance(check, Unavailable) for check in checks.values()] == [True, True, False]
    assert checks["formula_3"].hours > 100


def test_the_shadow_band_setting_restores_the_hidden_diffuse(healthy):
    plant = without(healthy[0], "poa_global")
    plant = plant.model_copy(
        update={"sky": plant.sky.model_copy(update={"shadow_band": 0.2, "transposition": "isotropic"})}
    )
    plant = plant.model_copy(update={"weather": plant.weather | {"dhi": plant.weather["ghi"]}})
    result = analyse(plant, healthy[1].assign(dhi=0.3 * healthy[1]["ghi"], dhi_flag=healthy[1]["ghi_flag"]))
    noon = result.intervals.isel(array=0).sel(time="2018-03-21T12:00")
    # At the equinox Drummond's X is 2 b cos φ / (π r).
    factor = 1 / (1 - 0.4 / np.pi * np.cos(np.radians(plant.latitude)))
    assert float(noon["poa_sky_diffuse"] / noon["dhi"]) == pytest.approx(
        factor * (1 + np.cos(np.radians(40))) / 2, rel=1e-3
    )


def test_a_plant_of_weather_alone_or_with_an_array_that_has_no_sensors(healthy):
    plant, measured = healthy
    assert analyse(plant.model_copy(update={"arrays": {}}), measured.isel(array=[])).summary().arrays == {}
    bare = plant.arrays["main"].model_copy(update={"sensors": {}, "collector": None})
    two = plant.model_copy(update={"arrays": {"bare": bare, **plant.arrays}})
    result = analyse(two, measured.reindex(array=["bare", "main"], fill_value=0))
    beside, alone = result.summary().arrays["main"].document(), analyse(plant, measured).main().document()
    assert beside["verdict"].pop("headline") != alone["verdict"].pop("headline")  # it names the array
    assert beside == alone
    assert result.summary().arrays["bare"][ArrayLight].sky.modelled_share == pytest.approx(1)


@pytest.mark.parametrize(
    "changes",
    [
        {"step_seconds": 60},
        {"step_seconds": 3600},
        {"tracked": True},
        {"climate": replace(HEALTHY.climate, latitude=-35.0)},
    ],
    ids=["minutes", "hours", "tracked", "southern"],
)
def test_other_loggers_and_sites_meet_expectation(tmp_path, changes):
    main = analyse(*simulated(tmp_path, replace(HEALTHY, days=40, **changes))).main()
    assert main[Expectation].expected.ratio == pytest.approx(1, abs=0.03)
    assert main[PowerChecks].power_check["formula_2"].ratio == pytest.approx(1, abs=0.03)
    assert abs(main[Models].models["dynamic_fitted"].bias_pct) < 1


@pytest.mark.parametrize("value", [0.0, 50.0, np.nan])
@pytest.mark.parametrize("sensors", [("inlet_temperature", "outlet_temperature"), ("poa_global", "ghi")])
def test_dead_sensors_give_no_credible_collector_and_no_traceback(healthy, sensors, value):
    plant, measured = healthy
    measured = measured.isel(time=slice(20 * 144))
    main = analyse(plant, measured.assign({name: measured[name] * 0 + value for name in sensors})).main()
    assert (
        isinstance(main[Expectation].expected, Unavailable) or abs(main[Expectation].expected.ratio - 1) > 0.5
    )
    assert not main[PowerChecks].power_check["formula_1"].passed
    assert main[Models].fitted_collector is None


def test_a_fit_that_needs_all_of_the_light_is_refused_with_what_rests_on_it(healthy):
    """Planted: half as much flow again, which asks for a peak efficiency above 1."""
    plant, measured = healthy
    result = (
        analyse(plant, measured.assign(volume_flow=1.5 * measured["volume_flow"])).summary().arrays["main"]
    )
    for found in (result[Models].fits["dynamic_fitted"], result[Models].models["dynamic_tracked"]):
        assert "peak efficiency of 100 %" in found.reason
    assert isinstance(result[Conditioned].condition, Unavailable)
