"""A workspace as the steps see it, and one plant's share of it."""

import glob
import hashlib
import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from sunledger.catalog.plant import Plant, load_plant
from sunledger.catalog.settings import Settings, load_settings
from sunledger.catalog.suggest import nearest
from sunledger.errors import ConfigError
from sunledger.flows.compute import Compute
from sunledger.storage.folder import open_folder
from sunledger.storage.plant_store import PlantStore

# An id becomes a folder under store/ and reports/, beside these.
_RESERVED = frozenset({"audit", "compare", "index.html"})
_ID = re.compile(r"[^\W_](?:[\w .-]*\w)?")


def from_workspace(message: str, root: Path) -> str:
    """A message that is stored or published names files from the workspace on."""
    return message.replace(f"{root}{os.sep}", "").replace(str(root), "the workspace")


@dataclass(frozen=True)
class Job:
    """All that a task needs to work on one plant, in any process."""

    id: str
    plant: Plant
    plant_file: Path
    plant_file_sha256: str
    root: Path
    store: PlantStore
    force: bool = False

    @property
    def reports(self) -> Path:
        return self.root / "reports" / self.id

    def source_files(self) -> dict[str, list[Path]]:
        """The files that each source matches now."""
        return {
            name: sorted({path for pattern in source.files for path in self._matches(pattern)})
            for name, source in self.plant.sources.items()
        }

    def _matches(self, pattern: str) -> list[Path]:
        literal = self.root / Path(pattern).expanduser()
        if literal.is_file():
            return [literal]
        found = glob.glob(str(Path(pattern).expanduser()), root_dir=self.root, recursive=True)  # noqa: PTH207
        paths = (self.root / name for name in found)
        # "~$" marks the lock file of an open spreadsheet.
        return [path for path in paths if path.is_file() and not path.name.startswith("~$")]

    def shown(self, path: Path) -> str:
        """A path as the record of ingested files keeps it, so that a workspace can be moved."""
        return (path.relative_to(self.root) if path.is_relative_to(self.root) else path).as_posix()

    def no_files(self, source: str) -> str:
        patterns = ", ".join(map(repr, self.plant.sources[source].files))
        return (
            f"{self.plant_file}: sources.{source}.files: no file matches {patterns}. "
            f"Correct the pattern; it counts from {self.root}."
        )


@dataclass(frozen=True)
class Context:
    root: Path
    settings: Settings

    @classmethod
    def open(cls, path: str | Path, **overrides: object) -> "Context":
        """`overrides` that are not None take the place of settings."""
        root = Path(path).expanduser().resolve()
        if not (root / "plants").is_dir():
            raise ConfigError(
                f"{root}: not a workspace, since it has no plants/ folder. Name one with -w DIR, "
                "or start one with `sunledger init FILE...` or `sunledger demo`."
            )
        given = {key: value for key, value in overrides.items() if value is not None}
        return cls(root, load_settings(root).model_copy(update=given))

    @property
    def reports(self) -> Path:
        return self.root / "reports"

    def short(self, message: str) -> str:
        return from_workspace(message, self.root)

    def compute(self, plants: int, *, analysing: bool = True) -> Compute:
        settings = self.settings
        return Compute(
            plants=plants, workers=settings.workers, scheduler=settings.scheduler, analysing=analysing
        )

    def plant_ids(self, chosen: Sequence[str] = ()) -> list[str]:
        """The ids in `chosen`, checked, or else all."""
        known = sorted(path.stem for path in (self.root / "plants").glob("[!.]*.toml"))
        if not known:
            raise ConfigError(
                f"{self.root / 'plants'}: no plant file. Draft one with `sunledger init FILE...`."
            )
        for name in chosen:
            if name not in known:
                raise ConfigError(f"{self.root / 'plants'}: no plant {name!r}. {nearest(name, known)}")
        return list(dict.fromkeys(chosen)) or known

    def store(self, plant_id: str) -> PlantStore:
        return PlantStore(
            open_folder(self.settings.store, self.root, self.settings.storage_options) / plant_id
        )

    def job(self, plant_id: str, *, force: bool = False) -> Job:
        path = self.root / "plants" / f"{plant_id}.toml"
        if not _ID.fullmatch(plant_id) or plant_id.casefold() in _RESERVED:
            raise ConfigError(
                f"{path}: {plant_id!r} cannot be a plant's id. Rename the file, with letters, digits, - and _, "
                f"and to none of: {', '.join(sorted(_RESERVED))}."
            )
        plant = load_plant(path, self.root)
        digest = hashlib.sha256(path.read_bytes()).hexdigest()
        return Job(plant_id, plant, path, digest, self.root, self.store(plant_id), force)
