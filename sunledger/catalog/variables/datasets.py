"""Datasets over `array` and `time`, from values that are known to fit."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd
import xarray as xr
from numpy.typing import NDArray
from xarray.indexes import PandasIndex


def dataset(
    columns: Mapping[str, NDArray],
    arrays: Sequence[str] | NDArray,
    time: NDArray,
    attrs: Mapping[str, Any] | None = None,
    described: Mapping[str, dict[str, Any]] | None = None,
) -> xr.Dataset:
    """A column has time as its last axis, and the arrays before it if it has two. `described` has its attributes.

    xarray would align each column with all others, which takes longer than reading them. It has no public way
    around that, so where its private one is gone, the usual one is taken.
    """
    labels = {"array": pd.Index(arrays, dtype=object), "time": pd.DatetimeIndex(time)}
    indexes: dict[Any, Any] = {name: PandasIndex(index, name) for name, index in labels.items()}
    coords = {name: index.create_variables()[name] for name, index in indexes.items()}
    own = described or {}
    variables: dict[Any, xr.Variable] = {
        name: xr.Variable(("array", "time")[-values.ndim :], values, own.get(name), fastpath=True)
        for name, values in columns.items()
    }
    try:
        return xr.Dataset._construct_direct(
            variables | coords, set(coords), attrs=dict(attrs or {}), indexes=indexes
        )
    except (AttributeError, TypeError):
        return xr.Dataset(variables, xr.Coordinates(coords, indexes), attrs)


def rows_of(table: xr.Dataset, rows: slice | NDArray) -> xr.Dataset:
    """As `isel(time=rows)`, without the attributes."""
    columns = {str(name): table.variables[name].values[..., rows] for name in table.data_vars}
    return dataset(columns, table.variables["array"].values, table.variables["time"].values[rows])
