"""The levels `measured`, `intervals` and `daily` as datasets in memory: staging them, and reading them back."""

import hashlib
import json
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from sunledger._version import __version__
from sunledger.catalog.plant import Plant
from sunledger.catalog.variables import LEVELS, TIME_MEANINGS, satellite
from sunledger.catalog.variables.datasets import dataset
from sunledger.catalog.variables.sensors import WEATHER_SENSORS
from sunledger.storage.manifest import FORMAT_VERSION, WEEK_SECONDS, Manifest, Part
from sunledger.storage.plant_store import PlantStore
from sunledger.storage.zarr_group import Column, Group, write_group


def stage(store: PlantStore, level: str, data: xr.Dataset, plant: Plant, *, key: str, step: int) -> Part:
    """Write `data` beside the store; a manifest that holds the returned part makes it real."""
    columns = {
        name: Column(stored_type(level, name, data.variables[name]), LEVELS[level][name].attrs())
        for name in map(str, data.data_vars)
    }
    seconds = data["time"].to_numpy().astype("datetime64[s]").astype(np.int64)
    meaning = TIME_MEANINGS[level]
    attrs = data.attrs | plant_attrs(plant)
    staged = store.new_staging()
    write_group(
        store.folder / staged, columns, Column(seconds, {"long_name": meaning}), list(plant.arrays), attrs
    )
    part = Part(key=key, start=int(seconds[0]), step=step, count=len(seconds), staged=staged)
    if level != "measured":
        return part
    flags = [
        np.atleast_2d(column.values).any(axis=0) for name, column in columns.items() if name.endswith("_flag")
    ]
    filled = seconds[np.any(flags, axis=0)]
    last_data = int(filled[-1]) + step if len(filled) else None
    return part.model_copy(
        update={"last_data": last_data, "weeks": _week_hashes(columns, seconds, step, data.attrs)}
    )


def plant_attrs(plant: Plant) -> dict[str, Any]:
    return {
        "Conventions": "CF-1.11",
        "title": plant.name + (" (simulated)" if plant.simulated else ""),
        "source": f"sunledger {__version__}",
        "latitude": plant.latitude,
        "longitude": plant.longitude,
        "timezone": plant.timezone,
        "sunledger_format": FORMAT_VERSION,
    } | ({"acknowledgement": plant.credit} if plant.credit else {})


def stored_type(level: str, name: str, variable: xr.Variable) -> NDArray:
    values = (variable if variable.dims[-1] == "time" else variable.transpose(..., "time")).values
    if values.dtype.kind == "f":
        return values.astype(
            np.float64 if level == "daily" or name == "heat_counter" else np.float32, copy=False
        )
    return values.astype(np.uint8) if values.dtype.kind == "b" else values


def _week_hashes(columns: dict[str, Column], seconds: NDArray, step: int, attrs: dict) -> dict[int, str]:
    weeks = range(seconds[0] // WEEK_SECONDS, seconds[-1] // WEEK_SECONDS + 1)
    edges = [*np.searchsorted(seconds, np.array(weeks) * WEEK_SECONDS), len(seconds)]
    hashes = {}
    for week, start, stop in zip(weeks, edges, edges[1:], strict=False):
        digest = hashlib.sha256(json.dumps([int(seconds[start]), step, attrs], sort_keys=True).encode())
        for name in sorted(columns):
            digest.update(name.encode() + columns[name].values[..., start:stop].tobytes())
        hashes[int(week)] = digest.hexdigest()[:12]
    return hashes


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
