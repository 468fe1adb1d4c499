import sys
import warnings

import dask.array
import numpy as np
import pandas as pd
import pytest
import xarray as xr

from sunledger import SunledgerError, open_workspace
from sunledger.catalog.variables.sensors import Quality
from sunledger.storage.folder import LocalFolder
from tests.plants import add_file, add_plant, command, readings, run


def test_every_group_opens_in_bare_xarray_as_it_does_through_us(demo):
    warnings.simplefilter("error")  # a mark would hold for the making of the demo too
    workspace = open_workspace(demo)
    groups = sorted((demo / "store").rglob("*.zarr"))
    assert len(groups) >= 19
    for path in groups:
        plant, level = path.relative_to(demo / "store").parts[:2]
        bare = xr.open_zarr(path, chunks=None).isel(time=slice(-70_000, None))
        ours = workspace.open(plant, level.removesuffix(".zarr")).sel(time=slice(*bare.time.values[[0, -1]]))
        ours.load()
        for name in bare.variables:
            np.testing.assert_array_equal(bare[name], ours[name], err_msg=f"{path} {name}")


@pytest.mark.parametrize("level", ["measured", "intervals", "daily"])
def test_datasets_are_lazy_and_carry_cf_attributes(demo, level):
    for name, variable in open_workspace(demo).fleet(level).data_vars.items():
        assert isinstance(variable.data, dask.array.Array)
        assert {"units", "long_name"} <= variable.attrs.keys(), name
        assert variable.attrs.keys() & {"cell_methods", "flag_meanings"}, name


def test_selecting_a_day_reads_one_chunk(demo, monkeypatch):
    read, real = [], LocalFolder.read
    monkeypatch.setattr(LocalFolder, "read", lambda self, name: read.append(name) or real(self, name))
    day = open_workspace(demo).open("fhw", "measured").inlet_temperature.sel(time="2017-05-01").load()
    assert day.shape == (1, 1440)
    assert len([name for name in read if "/c." in name and not name.startswith("array/")]) == 1


def test_plants_with_different_arrays_steps_and_years_combine(roof):
    add_plant(roof, "barn", array="east")
    add_file(roof, "a.csv", readings("2019-06-01", days=1, step=60, rise=5), plant="barn")
    run(roof)
    workspace = open_workspace(roof)
    heat = workspace.fleet("daily").heat_kwh.sum("time", min_count=1)
    assert heat.dims == ("plant", "array")
    np.testing.assert_allclose(
        heat.sel(plant=["roof", "barn"], array=["main", "east"]), [[48, np.nan], [np.nan, 12]]
    )
    measured = workspace.fleet("measured")
    assert measured.sizes["time"] == 3 * 1440
    # By hand: 4.8 kWh/m² a day, for two days at 10 minutes and one day at 1 minute.
    sun = measured.poa_global.sum(["array", "time"]) * measured.attrs["step_seconds"] / 3.6e6
    np.testing.assert_allclose(sun.sel(plant=["roof", "barn"]), [9.6, 4.8])
    assert workspace.open("roof", "measured").sizes["time"] == 288


def test_a_slower_plants_energies_counters_and_flags_keep_their_meaning_in_a_fleet(tmp_path):
    meters = 'power = { column = "wh", unit = "Wh" }\nheat_counter = { column = "kwh", unit = "kWh" }\n'
    plant = add_plant(tmp_path)
    plant.write_text(plant.read_text() + meters)
    table = readings()
    table["wh"] = np.where(table.index.hour == 0, 24_000, np.nan)
    table.loc[table.index.minute > 0, "wh"] = np.nan
    table["kwh"] = (table["flow"] * 40 / 6).cumsum()
    table.loc["2021-06-01 10:00", "air"] = 71.3
    add_file(tmp_path, "a.csv", table)
    add_plant(tmp_path, "barn")
    add_file(tmp_path, "a.csv", readings(days=1, step=60), plant="barn")
    assert command("ingest", tmp_path) == 0
    workspace = open_workspace(tmp_path)
    own = workspace.open("roof", "measured").sel(array="main").load()
    fleet = workspace.fleet("measured").sel(plant="roof", array="main")
    assert isinstance(fleet.power.data, dask.array.Array)
    assert float(fleet.power.sum()) * 60 / 3.6e6 == pytest.approx(2 * 24)
    starts = [each.time[(each.power_flag == Quality.PERIOD_START).values] for each in (fleet, own)]
    assert starts[0].values.tolist() == starts[1].values.tolist() != []
    assert int((fleet.ambient_temperature_flag == Quality.ABOVE_RANGE).sum()) == 10
    # A counter is read at the end of its interval, which on this grid is the interval's last minute.
    counter = fleet.heat_counter.load().dropna("time")
    np.testing.assert_array_equal(counter, own.heat_counter)
    np.testing.assert_array_equal(counter.time, own.time + np.timedelta64(9, "m"))
    np.testing.assert_array_equal(fleet.heat_counter_flag > 0, fleet.heat_counter.notnull())


def test_a_shared_step_too_short_for_the_memory_is_refused(roof, monkeypatch):
    add_plant(roof, "barn")
    add_file(roof, "a.csv", readings(days=1, step=60), plant="barn")
    assert command("ingest", roof) == 0
    monkeypatch.setattr("sunledger.storage.lazy._MOST_SHARED_STEPS", 2000)
    with pytest.raises(SunledgerError, match=r"2,880 time steps.*intervals"):
        open_workspace(roof).fleet("measured")


@pytest.mark.parametrize(
    ("method", "options"),
    [
        ("mean", {}),
        ("sum", {}),
        ("sum", {"min_count": 1}),
        ("sum", {"min_count": 40}),
        ("std", {}),
        ("first", {}),
    ],
)
def test_lazy_resampling_gives_what_pandas_gives(method, options):
    """xarray hands it to flox. Hours with no and with few values, in single precision, across chunks."""
    time = pd.date_range("2021-06-01", periods=240, freq="min", name="time")
    series = pd.Series(np.random.default_rng(0).normal(80, 0.05, 240).astype(np.float32), time)
    series.iloc[60:150] = np.nan
    lazy = getattr(series.to_xarray().chunk(time=100).resample(time="1h"), method)(**options)
    expected = getattr(series.resample("1h"), method)(**options, **({"ddof": 0} if method == "std" else {}))
    assert "flox" in sys.modules
    np.testing.assert_allclose(lazy, expected, rtol=1e-4)


def test_a_lazy_dataset_stays_right_when_a_run_moves_the_start_of_its_year(roof):
    run(roof)
    lazy = open_workspace(roof).open("roof", "measured").outlet_temperature
    before = lazy.compute()
    add_file(roof, "earlier.csv", readings("2021-05-20 03:00", rise=3))
    run(roof)
    xr.testing.assert_identical(lazy.compute(), before)


@pytest.mark.parametrize(
    ("plant", "level", "words"),
    [("rof", "daily", "'roof'"), ("roof", "dayly", "'daily'"), ("roof", "daily", "sunledger run")],
)
def test_mistakes_are_explained(roof, plant, level, words):
    with pytest.raises(SunledgerError, match=words):
        open_workspace(roof).open(plant, level)
