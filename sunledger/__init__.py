"""Long-term monitoring of solar thermal collector fields."""

from typing import TYPE_CHECKING, Any

from sunledger._version import __version__
from sunledger.errors import SunledgerError

if TYPE_CHECKING:
    from sunledger.workspace import Workspace, open_workspace

__all__ = ["SunledgerError", "Workspace", "__version__", "open_workspace"]


def __getattr__(name: str) -> Any:
    # On first use, so that a command does not pay for xarray and Dask unless it needs them.
    if name in ("Workspace", "open_workspace"):
        from sunledger import workspace

        return getattr(workspace, name)
    raise AttributeError(f"module 'sunledger' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
