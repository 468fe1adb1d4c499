"""The diagnostics as the pipeline calls them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from sunledger.catalog.plant import Plant

__all__ = ["Digest", "Summary", "apply", "daily", "digest", "requirements", "screen", "summarise"]


@dataclass(frozen=True)
class Digest:
    episodes: tuple[str, ...] = ()


@dataclass(frozen=True)
class ArraySummary:
    pass


@dataclass(frozen=True)
class Summary:
    arrays: dict[str, ArraySummary]


def screen(intervals: xr.Dataset, plant: Plant) -> xr.Dataset:
    mask = np.zeros((len(plant.arrays), intervals.sizes["time"]), dtype=np.uint16)
    return intervals.assign(discredited=(("array", "time"), mask))


def apply(intervals: xr.Dataset, plant: Plant, learnt: Any) -> xr.Dataset:
    return intervals


def daily(intervals: xr.Dataset, days: Any, plant: Plant, learnt: Any) -> xr.Dataset:
    return xr.Dataset()


def digest(intervals: xr.Dataset, days: Any, plant: Plant, learnt: Any) -> Digest:
    return Digest()


def summarise(
    daily: xr.Dataset, digests: Sequence[Digest], plant: Plant, learnt: Any, *, period: Any = None
) -> Summary:
    return Summary({key: ArraySummary() for key in plant.arrays})


def requirements(plant: Plant) -> list[tuple[str | None, str, str | None]]:
    return []
