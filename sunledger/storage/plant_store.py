"""One plant's store, and the protocol that keeps it whole.

Nothing that readers use is changed in place. A writer stages new groups and objects beside the old
ones, replaces the manifest in one step, and only then moves the groups to their own names. Whenever it
is killed, the manifest describes either the old state or the new, and the next writer tidies up.
"""

import hashlib
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import TypeVar

import msgspec

from sunledger.errors import DamageError, PassingError, StoreError
from sunledger.storage.folder import Folder
from sunledger.storage.lock import writer_lock
from sunledger.storage.manifest import FORMAT_VERSION, Ledger, Manifest

T = TypeVar("T")
MANIFEST = "manifest.json"
_READ_ATTEMPTS = 10


class _Format(msgspec.Struct):
    format: int


@lru_cache(maxsize=16)
def _parsed(raw: bytes) -> Manifest:
    """A run reads each manifest a dozen times, mostly to find it unchanged."""
    return Manifest.model_validate_json(raw)


@dataclass(frozen=True)
class PlantStore:
    folder: Folder

    def manifest(self) -> Manifest:
        """The committed state; empty if nothing is stored yet."""
        try:
            raw = self.folder.read(MANIFEST)
        except FileNotFoundError:
            return Manifest()
        try:
            if (format_ := msgspec.json.decode(raw, type=_Format).format) > FORMAT_VERSION:
                raise StoreError(
                    f"{self.folder}: written in store format {format_} by a newer sunledger; this one "
                    f"reads up to format {FORMAT_VERSION}. Upgrade sunledger. The store was not touched."
                )
            return _parsed(raw)
        except ValueError:
            raise self._lost(MANIFEST) from None

    def consistently(self, read: Callable[[Manifest], T]) -> T:
        """Read without the lock: start over if a writer committed or moved something meanwhile."""
        manifest, missed = self.manifest(), False
        for _ in range(_READ_ATTEMPTS):
            try:
                result = read(manifest)
            except (FileNotFoundError, StoreError) as error:
                latest = self.manifest()
                if latest == manifest and missed:
                    raise (self.missing(error) if isinstance(error, FileNotFoundError) else error) from None
                manifest, missed = latest, latest == manifest
                continue
            if (latest := self.manifest()) == manifest:
                return result
            manifest = latest
        raise PassingError(f"{self.folder}: keeps changing while it is read. Try again.")

    def missing(self, error: FileNotFoundError) -> StoreError:
        return StoreError(
            f"{error.filename or error}: missing from the store. If a Dask cluster is in use, its workers must reach "
            f"{self.folder}. Otherwise `sunledger store verify --mend` mends the store from what remains."
        )

    def group_folder(self, manifest: Manifest, name: str) -> Folder:
        staged = manifest.parts[name].staged
        return self.folder / (
            staged if staged and self.folder.exists(f"{staged}/zarr.json") else f"{name}.zarr"
        )

    def new_staging(self) -> str:
        """A fresh place for a group, so that a task that runs twice never meets itself."""
        return f"staging/{uuid.uuid4().hex}"

    def put(self, content: bytes, suffix: str) -> str:
        """Store an object under a name made from its content."""
        name = f"{hashlib.sha256(content).hexdigest()[:24]}.{suffix}"
        self.folder.write(f"objects/{name}", content)
        return name

    def get(self, name: str) -> bytes:
        content = self.folder.read(f"objects/{name}")
        if not hashlib.sha256(content).hexdigest().startswith(name.partition(".")[0]):
            raise self._lost(f"objects/{name}")
        return content

    def result(self, manifest: Manifest, name: str) -> bytes | None:
        return self.get(manifest.results[name].object) if name in manifest.results else None

    def ledger(self, manifest: Manifest) -> Ledger:
        stored = self.result(manifest, "ledger")
        return Ledger.from_json(stored) if stored else Ledger(())

    @contextmanager
    def writing(self, on_wait: Callable[[], None] = lambda: None) -> Iterator["Writer"]:
        """Take the plant's lock, and finish or discard what an interrupted writer left."""
        self.manifest()  # refuse a newer format before anything is written
        with writer_lock(self.folder, on_wait) as confirm:
            writer = Writer(self, confirm)
            try:
                yield writer
            except FileNotFoundError as error:
                raise self.missing(error) from None
            finally:
                # What was staged and not committed may be what filled the disk.
                with suppress(StoreError, OSError):
                    writer.tidy()

    def _lost(self, name: str) -> DamageError:
        return DamageError(
            f"{self.folder}/{name}: damaged. Restore it from a backup, or have `sunledger store verify --mend` "
            "mend the store from what remains."
        )


class Writer:
    """Holds the lock. `manifest` is the committed state."""

    def __init__(self, store: PlantStore, confirm_lock: Callable[[], None]) -> None:
        self._store, self._folder, self._confirm_lock = store, store.folder, confirm_lock
        self.manifest = store.manifest()
        if not self._folder.exists(MANIFEST):
            # Without this, a lost manifest would turn all stored rows into litter.
            if (self._folder / "objects").names():
                raise store._lost(MANIFEST)
            self._save(self.manifest)
        self._promote()
        self.tidy()

    def commit(self, manifest: Manifest) -> None:
        if manifest != self.manifest:
            self._save(manifest)
            self._promote()

    def tidy(self) -> None:
        """Delete all that the committed manifest does not name."""
        self._confirm_lock()
        manifest = self._store.manifest()
        if any(part.staged for part in manifest.parts.values()):
            return
        for level in ("measured", "intervals"):
            for name in (self._folder / level).names():
                if name.endswith(".zarr") and f"{level}/{name.removesuffix('.zarr')}" not in manifest.parts:
                    self._folder.retire(f"{level}/{name}")
        if "daily" not in manifest.parts:
            self._folder.retire("daily.zarr")
        for name in set((self._folder / "objects").names()) - manifest.objects():
            self._folder.remove(f"objects/{name}")
        self._folder.remove("staging")

    def _promote(self) -> None:
        staged = {name: part for name, part in self.manifest.parts.items() if part.staged}
        for name, part in staged.items():
            self._folder.promote(str(part.staged), f"{name}.zarr")
        if staged:
            moved = {name: part.model_copy(update={"staged": None}) for name, part in staged.items()}
            self._save(self.manifest.model_copy(update={"parts": self.manifest.parts | moved}))

    def _save(self, manifest: Manifest) -> None:
        self._confirm_lock()
        self._folder.write(MANIFEST, manifest.model_dump_json().encode())
        self.manifest = manifest
