import dask.array
import numpy as np
import pytest
import xarray as xr

from sunledger import SunledgerError, open_workspace
from sunledger.storage.folder import LocalFolder
from tests.plants import add_file, add_plant, readings, run


@pytest.mark.filterwarnings("error")
def test_every_group_opens_in_bare_xarray_as_it_does_through_us(demo):
    workspace = open_workspace(demo)
    groups = sorted((demo / "store").rglob("*.zarr"))
    assert len(groups) >= 19
    for path in groups:
        plant, level = path.relative_to(demo / "store").parts[:2]
        bare = xr.open_zarr(path, chunks=None).isel(time=slice(-70_000, None))
        ours = workspace.open(plant, level.removesuffix(".zarr")).sel(time=slice(*bare.time.values[[0, -1]]))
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
    assert measured.sizes["time"] == 288 + 1440
    assert measured.ambient_temperature.count("time").sel(plant=["roof", "barn"]).values.tolist() == [
        288,
        1440,
    ]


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
