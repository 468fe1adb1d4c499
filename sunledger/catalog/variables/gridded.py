"""What a dataset holds, without xarray, which ingest would take longer to import than to grid a year of minutes."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self

from numpy.typing import NDArray

if TYPE_CHECKING:
    import xarray as xr


@dataclass(frozen=True)
class Gridded:
    """A column has time as its last axis, and the arrays before it if it has two."""

    columns: dict[str, NDArray]
    time: NDArray
    attrs: dict[str, Any]

    @classmethod
    def of(cls, data: "xr.Dataset") -> Self:
        variables = {str(name): data.variables[name] for name in data.data_vars}
        columns = {
            name: (one if one.dims[-1] == "time" else one.transpose(..., "time")).values
            for name, one in variables.items()
        }
        return cls(columns, data.variables["time"].values, data.attrs)

    def dataset(self, arrays: list[str]) -> "xr.Dataset":
        from sunledger.catalog.variables.datasets import dataset

        return dataset(self.columns, arrays, self.time, self.attrs)
