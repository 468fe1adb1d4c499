"""Rows of all sources onto one regular grid."""

from collections.abc import Mapping

import numpy as np
import polars as pl
import xarray as xr

from sunledger.catalog.plant import Plant

MARGIN_MS = 2 * 86_400_000


def align(rows: Mapping[str, pl.DataFrame], plant: Plant, start_ms: int, stop_ms: int) -> xr.Dataset | None:
    source, table = next(iter(rows.items()))
    time = table["time"].to_numpy()
    if len(time) < 2:
        return None
    step = int(np.median(np.diff(time)))
    time = time - (step if plant.sources[source].stamp == "end" else 0)
    keep = (time >= start_ms) & (time < stop_ms)
    if not keep.any():
        return None
    slots = time[keep] // step
    grid = (np.arange(slots[0], slots[-1] + 1) * step).astype("datetime64[ms]").astype("datetime64[ns]")
    arrays = list(plant.arrays)
    out = xr.Dataset(coords={"time": grid, "array": arrays}, attrs={"step_seconds": step // 1000})
    out.attrs["logger_step_seconds"] = {}
    for c in plant.channels(source):
        values = table[c.key].to_numpy()[keep]
        if c.name not in out:
            dims, shape = (
                (("array", "time"), (len(arrays), len(grid))) if c.array else (("time",), (len(grid),))
            )
            out[c.name] = dims, np.full(shape, np.nan, values.dtype)
            out[f"{c.name}_flag"] = dims, np.zeros(shape, np.uint8)
        at = (arrays.index(c.array), slots - slots[0]) if c.array else slots - slots[0]
        out[c.name].values[at] = values
        low, high = c.plausible
        out[f"{c.name}_flag"].values[at] = np.select(
            [np.isnan(values), values < low, values > high], [0, 2, 3], 1
        )
    return out
