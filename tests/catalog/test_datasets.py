"""xarray's own constructor and `isel` are the peer."""

from functools import partial
from types import SimpleNamespace

import numpy as np
import pytest
import xarray as xr

from sunledger.catalog.variables.datasets import dataset, rows_of

TIME = np.arange("2021-06-01", "2021-06-04", dtype="datetime64[D]").astype("datetime64[ns]")
HEAT, AIR = np.arange(6.0).reshape(2, 3), np.array([1, 2, 3], np.uint8)
USUAL = xr.Dataset(
    {"heat": (("array", "time"), HEAT, {"units": "W"}), "air": ("time", AIR)},
    {"array": np.array(["east", "west"], object), "time": TIME},
    {"step_seconds": 86400},
)


def made():
    columns, described = {"heat": HEAT, "air": AIR}, {"heat": {"units": "W"}}
    return dataset(columns, ["east", "west"], TIME, {"step_seconds": 86400}, described)


def test_a_dataset_is_what_xarray_would_make():
    xr.testing.assert_identical(made(), USUAL)
    assert made().heat.sel(array="west", time="2021-06-02") == 4


def test_it_is_the_same_where_xarray_has_no_private_way(monkeypatch):
    public = SimpleNamespace(Dataset=partial(xr.Dataset), Variable=xr.Variable, Coordinates=xr.Coordinates)
    monkeypatch.setattr("sunledger.catalog.variables.datasets.xr", public)
    xr.testing.assert_identical(made(), USUAL)


def test_a_column_of_another_length_is_refused():
    with pytest.raises(ValueError, match="time"):
        dataset({"air": AIR[:2]}, [], TIME)


@pytest.mark.parametrize("rows", [slice(2), slice(0), np.array([0, 2])])
def test_rows_are_those_that_xarray_selects(rows):
    xr.testing.assert_equal(rows_of(USUAL, rows), USUAL.isel(time=rows))
