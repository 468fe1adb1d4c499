"""A group of the level `measured`, `intervals` or `daily`, written beside the store."""

import hashlib
import json
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sunledger._version import __version__
from sunledger.catalog.plant import Plant
from sunledger.catalog.variables import LEVELS, TIME_MEANINGS
from sunledger.catalog.variables.gridded import Gridded
from sunledger.storage.manifest import FORMAT_VERSION, WEEK_SECONDS, Part
from sunledger.storage.plant_store import PlantStore
from sunledger.storage.zarr_group import Column, write_group


def stage(
    store: PlantStore,
    level: str,
    data: Gridded,
    plant: Plant,
    *,
    key: str,
    step: int,
    before: Part | None = None,
) -> Part:
    """Write `data` beside the store; a manifest that holds the returned part makes it real.

    Measurements that equal those stored `before` are not written again.
    """
    columns = {
        name: Column(stored_type(level, name, values), LEVELS[level][name].attrs())
        for name, values in data.columns.items()
    }
    seconds = data.time.astype("datetime64[s]").astype(np.int64)
    weeks = _week_hashes(columns, seconds, step, data.attrs) if level == "measured" else {}
    if before and weeks and (before.key, before.weeks) == (key, weeks):
        return before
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
    return part.model_copy(update={"last_data": last_data, "weeks": weeks})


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


def stored_type(level: str, name: str, values: NDArray) -> NDArray:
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
            digest.update(name.encode())
            digest.update(np.ascontiguousarray(columns[name].values[..., start:stop]).data)
        hashes[int(week)] = digest.hexdigest()[:12]
    return hashes
