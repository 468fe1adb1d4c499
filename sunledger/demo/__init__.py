"""The demo workspace: two real plant-years from `sunpeek-exampledata` (CC BY-SA 4.0), and a simulated plant."""

import os
import shutil
from importlib.util import find_spec
from pathlib import Path

from sunledger.errors import ConfigError

REAL_FILES = {
    "fhw": "FHW/FHW__array_ArcS__2017-01-01__2017-12-31__1m__UTC.csv",
    "condat": "Condat/Condat__2020-01-01__2020-12-31__1m.csv",
}
SIMULATED = "simulated"


def example_file(name: str) -> Path:
    """A file of the `sunpeek-exampledata` package."""
    spec = find_spec("sunpeek_exampledata")
    if spec is None or spec.origin is None:
        raise ConfigError(
            "The demo's real data is not installed. Add it with: pip install sunpeek-exampledata"
        )
    return Path(spec.origin).parent / name


def add_real_plant(workspace: Path, plant: str) -> None:
    """Files that are there already stay as they are."""
    data = example_file(REAL_FILES[plant])
    _copy(data, workspace / "data" / plant / data.name)
    _copy(Path(__file__).parent / "plants" / f"{plant}.toml", workspace / "plants" / f"{plant}.toml")


def make_demo(workspace: Path) -> list[str]:
    """Returns the ids of the demo's plants."""
    for plant in REAL_FILES:
        add_real_plant(workspace, plant)
    if not (workspace / "plants" / f"{SIMULATED}.toml").exists():
        from sunledger import simulator

        simulator.write_plant(workspace, SIMULATED, simulator.DEMO)
    return [*REAL_FILES, SIMULATED]


def _copy(source: Path, target: Path) -> None:
    if not target.exists():
        target.parent.mkdir(parents=True, exist_ok=True)
        draft = target.with_name(f".{os.getpid()}.tmp")
        shutil.copyfile(source, draft)
        draft.replace(target)
