"""The levels `measured`, `intervals` and `daily` as datasets in memory."""

import math
from collections.abc import Sequence

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from sunledger.catalog.plant import Plant
from sunledger.catalog.variables import satellite
from sunledger.catalog.variables.datasets import dataset
from sunledger.catalog.variables.sensors import WEATHER_SENSORS
from sunledger.storage.manifest import Manifest
from sunledger.storage.plant_store import PlantStore
from sunledger.storage.zarr_group import Group


def load(
    store: PlantStore, manifest: Manifest, part_name: str, names: Sequence[str] | None = None
) -> xr.Dataset:
    """One group in memory, or those of `names` that it has."""
    part, group = manifest.parts[part_name], Group(store.group_folder(manifest, part_name))
    described = {name: group.describe(name)[2] for name in group.names if names is None or name in names}
    columns = {name: group.read(name) for name in described}
    return dataset(columns, group.arrays(), _time(part.start, part.stop, part.step), described=described)


def load_measured(
    store: PlantStore, manifest: Manifest, plant: Plant, start: int, stop: int, only: str | None = None
) -> xr.Dataset:
    """Every sensor of the plant, or `only` one, from `start` to `stop` (epoch seconds), on one regular grid.

    Years logged at different steps meet on a step that divides them all.
    """
    parts = {name: p for name, p in manifest.level("measured").items() if p.start < stop and p.stop > start}
    step = math.gcd(*(part.step for part in parts.values())) or 600
    step = math.gcd(step, start, stop)
    count, arrays = (stop - start) // step, list(plant.arrays)
    values = {}
    for name in dict.fromkeys(channel.name for channel in plant.channels() if only in (None, channel.name)):
        shape = (count,) if name in WEATHER_SENSORS else (len(arrays), count)
        values[name] = np.full(shape, np.nan, dtype=np.float64 if name == "heat_counter" else np.float32)
        values[f"{name}_flag"] = np.zeros(shape, dtype=np.uint8)
    for name in satellite.MEASURED if plant.satellites and not only else ():
        values[name] = np.full(count, np.nan, dtype=np.float32)
    instant: set[str] = set()
    for part_name, part in parts.items():
        group = Group(store.group_folder(manifest, part_name))
        instant.update(group.attrs.get("instant", ()) if part.step == step else ())
        first = max(start - part.start, 0) // part.step
        last = min(-((part.start - stop) // part.step), part.count)
        offset, factor = (part.start + first * part.step - start) // step, part.step // step
        for name in values.keys() & set(group.names):
            read = group.read(name, first, last)
            read = read if factor == 1 else np.repeat(read, factor, axis=-1)
            if name == "heat_counter" and factor > 1:  # a reading holds at the end of its interval only
                read[..., np.arange(read.shape[-1]) % factor != factor - 1] = np.nan
            read = read[..., max(-offset, 0) : count - offset]
            values[name][..., max(offset, 0) : max(offset, 0) + read.shape[-1]] = read
    return dataset(
        values, arrays, _time(start, stop, step), {"step_seconds": step, "instant": sorted(instant)}
    )


def _time(start: int, stop: int, step: int) -> NDArray[np.datetime64]:
    return (np.arange(start, stop, step, dtype=np.int64) * 10**9).view("datetime64[ns]")
