"""Long-term monitoring of solar thermal collector fields."""

from sunledger._version import __version__

__all__ = ["__version__"]
