"""Collectors by id: the built-in set and the workspace's own."""

from pathlib import Path

from sunledger.catalog.collector import Collector
from sunledger.catalog.schema import read_toml, validate
from sunledger.catalog.suggest import nearest

__all__ = ["find_collector", "load_collector"]

_BUILT_IN = Path(__file__).with_name("collectors")


def collector_files(workspace: Path | None = None) -> dict[str, Path]:
    """Id -> file. `collectors/<id>.toml` in the workspace hides a built-in one of the same id."""
    folders = [_BUILT_IN, *([workspace / "collectors"] if workspace else [])]
    return {path.stem: path for folder in folders for path in sorted(folder.glob("*.toml"))}


def load_collector(path: Path) -> Collector:
    """Read a TOML file with the keys of a plant file's collector table."""
    return validate(Collector, read_toml(path), path)


def find_collector(collector_id: str, workspace: Path | None = None) -> Collector:
    """Raises ValueError, with the nearest id, if there is no such collector."""
    files = collector_files(workspace)
    if collector_id not in files:
        raise ValueError(f"no collector {collector_id!r} in the catalog. {nearest(collector_id, files)}")
    return load_collector(files[collector_id])
