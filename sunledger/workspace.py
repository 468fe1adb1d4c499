"""The analyst's way in: a workspace's stored data as lazy xarray datasets."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Literal

import xarray as xr

from sunledger.catalog.suggest import nearest
from sunledger.catalog.variables import LEVELS
from sunledger.errors import ConfigError, StoreError
from sunledger.flows.context import Context
from sunledger.storage.lazy import open_level

__all__ = ["Workspace", "open_workspace"]

Level = Literal["measured", "intervals", "daily"]


class Workspace:
    """Read-only, and safe to use while a run writes. Make one with `open_workspace`."""

    def __init__(self, path: str | Path) -> None:
        self._context = Context.open(path)

    def __repr__(self) -> str:
        return f"Workspace({str(self.path)!r})"

    @property
    def path(self) -> Path:
        return self._context.root

    @property
    def plants(self) -> list[str]:
        """The ids of the plant files."""
        return self._context.plant_ids()

    def open(self, plant: str, level: Level = "intervals") -> xr.Dataset:
        """One plant. `time` is the start of each interval in UTC, or for `daily` the local date."""
        return self.fleet(level, [plant]).isel(plant=0, drop=True)

    def fleet(self, level: Level = "daily", plants: Sequence[str] = ()) -> xr.Dataset:
        """The given plants, or all that have data, along `plant`.

        `array` and `time` are the unions over the plants. Where a plant has no such array or time,
        values are NaN and flags 0.
        """
        if level not in LEVELS:
            raise ConfigError(f"no level {level!r}. {nearest(str(level), LEVELS)}")
        chosen = [plants] if isinstance(plants, str) else plants
        stores = {plant: self._context.store(plant) for plant in self._context.plant_ids(chosen)}
        empty = [plant for plant, store in stores.items() if not store.manifest().level(level)]
        if empty and (chosen or len(empty) == len(stores)):
            raise StoreError(f"{', '.join(empty)}: no {level} data is stored yet. Run `sunledger run`.")
        return open_level({plant: store for plant, store in stores.items() if plant not in empty}, level)

    def summary(self, plant: str) -> dict[str, Any]:
        """The content of the plant's `summary.json`."""
        store = self._context.store(*self._context.plant_ids([plant]))
        stored = store.consistently(lambda manifest: store.result(manifest, "summary"))
        if stored is None:
            raise StoreError(f"{plant}: not analysed yet. Run `sunledger run`.")
        return dict(json.loads(stored))


def open_workspace(path: str | Path = ".") -> Workspace:
    """Open the folder that holds `plants/`."""
    return Workspace(path)
