"""Each array's view of a dataset."""

import numpy as np
import xarray as xr

from sunledger.analytics.columns import Columns
from sunledger.catalog.plant import Plant

__all__ = ["Columns", "by_array", "holds"]


def by_array(dataset: xr.Dataset, plant: Plant) -> dict[str, Columns]:
    return {key: Columns(dataset, position) for position, key in enumerate(plant.arrays)}


def holds(columns: Columns, *names: str) -> bool:
    """Whether each variable has a value for this array."""
    return all(columns.has(name) and np.isfinite(columns[name]).any() for name in names)
