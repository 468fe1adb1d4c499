"""What the reports are made from, and what comes out."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import xarray as xr

    from sunledger.catalog.period import Period
    from sunledger.catalog.plant import Plant

Json = Mapping[str, Any]


@dataclass(frozen=True)
class Output:
    """A file to publish. `content` is None when the file last published under the same `key` still holds."""

    path: str
    content: bytes | None
    key: str = ""


@dataclass(frozen=True)
class PlantView:
    """The stored results of one plant.

    `years` maps each local calendar year to a key that changes when that year's intervals do.
    `intervals(year, names)` reads those variables, skipping absent ones. `summary_of(period)` gives a
    summary of the same shape as `summary` for any period.
    """

    id: str
    plant: "Plant"
    summary: Json
    daily: "xr.Dataset"
    years: Mapping[int, str]
    intervals: Callable[[int, Sequence[str]], "xr.Dataset"]
    summary_of: Callable[["Period"], Json]
