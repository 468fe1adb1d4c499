"""The pipeline's hooks into sky, collector models, fits and the power check."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import xarray as xr

from sunledger.catalog.plant import Plant


@dataclass(frozen=True)
class Learnt:
    complete: bool = True


@dataclass(frozen=True)
class Digest:
    pass


@dataclass(frozen=True)
class ArraySummary:
    pass


@dataclass(frozen=True)
class Summary:
    arrays: dict[str, ArraySummary]


def learn(intervals: xr.Dataset, fine: xr.Dataset, plant: Plant, earlier: Learnt | None = None) -> Learnt:
    return Learnt()


def apply(intervals: xr.Dataset, fine: xr.Dataset, plant: Plant, learnt: Learnt) -> xr.Dataset:
    return intervals


def daily(intervals: xr.Dataset, days: Any, plant: Plant, learnt: Learnt) -> xr.Dataset:
    return xr.Dataset()


def digest(intervals: xr.Dataset, days: Any, plant: Plant, learnt: Learnt) -> Digest:
    return Digest()


def summarise(
    daily: xr.Dataset, digests: Sequence[Digest], plant: Plant, learnt: Learnt, *, period: Any = None
) -> Summary:
    return Summary({key: ArraySummary() for key in plant.arrays})


def requirements(plant: Plant) -> list[tuple[str | None, str, str | None]]:
    return []
