"""A folder on local disk or behind an fsspec URL, with the few operations the store needs."""

import errno
import os
import shutil
import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from io import FileIO
from pathlib import Path
from typing import Any

from sunledger.errors import ConfigError, PassingError, StoreError, SunledgerError
from sunledger.storage.turns import in_turn

# A conditional write finds the object there, or loses a race for it.
_TAKEN = (412, 409)


@contextmanager
def _explained(where: object) -> Iterator[None]:
    """Turn what a disk or an object store raises into our errors; a missing file stays what it is."""
    try:
        yield
    except (FileNotFoundError, FileExistsError, SunledgerError):
        raise
    except Exception as error:
        code = getattr(error, "errno", None)
        if code in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise StoreError(
                f"{where}: the disk is full. Nothing stored is lost: free space and run again."
            ) from None
        passing = code in (errno.EIO, errno.EBUSY, errno.ESTALE) or isinstance(
            error, ConnectionError | TimeoutError
        )
        if passing or any(word in type(error).__name__ for word in ("Connect", "Timeout")):
            raise PassingError(f"{where}: no answer ({error}). Check the connection and run again.") from None
        if isinstance(error, OSError) or type(error).__module__.startswith("botocore"):
            reason = getattr(error, "strerror", None) or error
            raise StoreError(f"{where}: {reason}. Check the location and the access rights.") from None
        raise


def _write(path: str, content: bytes) -> None:
    """Without a buffer, whose making takes as long as a small file's writing."""
    with FileIO(path, "w") as file:
        left = memoryview(content)
        while left:
            left = left[file.write(left) :]


@dataclass(frozen=True)
class LocalFolder:
    """Paths are joined as text where a run has hundreds, since `Path` would take longer than the system does."""

    root: Path

    def __str__(self) -> str:
        return str(self.root)

    def __truediv__(self, name: str) -> "LocalFolder":
        return LocalFolder(self.root / name)

    def read(self, name: str) -> bytes:
        try:
            with FileIO(f"{self.root}/{name}") as file:
                return file.readall()
        except OSError:
            with _explained(self):
                raise

    def exists(self, name: str) -> bool:
        return (self.root / name).exists()

    def names(self) -> list[str]:
        with suppress(FileNotFoundError), _explained(self):
            return os.listdir(self.root)  # noqa: PTH208
        return []

    def write_all(self, files: Mapping[str, bytes]) -> None:
        """Plain writes, for a folder that nobody reads yet."""
        with _explained(self):
            self.root.mkdir(parents=True, exist_ok=True)
            for parent in {name.rpartition("/")[0] for name in files}:
                os.makedirs(f"{self.root}/{parent}", exist_ok=True)  # noqa: PTH103
            for name, content in files.items():
                _write(f"{self.root}/{name}", content)

    def write(self, name: str, content: bytes, *, scratch: str = "staging", durable: bool = True) -> None:
        """All or nothing, by way of the subfolder `scratch`. With `durable`, through a power cut too."""
        target, draft = self.root / name, self.root / scratch / f"{uuid.uuid4().hex}.tmp"
        with _explained(target):
            try:
                for path in (target, draft):
                    path.parent.mkdir(parents=True, exist_ok=True)
                with draft.open("wb") as file:
                    file.write(content)
                    if durable:
                        file.flush()
                        os.fsync(file.fileno())
                draft.replace(target)
            finally:
                with suppress(OSError):
                    draft.unlink()

    def remove(self, name: str) -> None:
        path = self.root / name
        with _explained(path):
            if path.is_dir():
                with in_turn():
                    shutil.rmtree(path, ignore_errors=True)
            else:
                path.unlink(missing_ok=True)

    def retire(self, name: str) -> None:
        """Take a folder out of sight in one step; clearing `staging` deletes it."""
        with _explained(self):
            if self.exists(name):
                (self.root / "staging").mkdir(exist_ok=True)
                (self.root / name).rename(self.root / "staging" / uuid.uuid4().hex)

    def promote(self, staged: str, final: str) -> None:
        """Put a finished folder in the place of `final`. Safe to repeat after an interruption."""
        with _explained(self):
            if self.exists(staged):
                self.retire(final)
                (self.root / final).parent.mkdir(exist_ok=True)
                (self.root / staged).rename(self.root / final)


@dataclass(frozen=True)
class RemoteFolder:
    """An object store: writing one object is atomic, and there is no rename."""

    url: str
    options: Mapping[str, Any] = field(default_factory=dict, repr=False)

    def __str__(self) -> str:
        return self.url

    def __truediv__(self, name: str) -> "RemoteFolder":
        return RemoteFolder(f"{self.url}/{name}", self.options)

    def _locate(self, name: str) -> tuple[Any, str]:
        import fsspec

        try:
            fs, root = fsspec.url_to_fs(self.url, **{"use_listings_cache": False, **self.options})
        except (ImportError, ValueError) as error:
            raise ConfigError(
                f"store {self.url}: {error}. For S3, install the extra: sunledger[s3]."
            ) from None
        return fs, f"{root}/{name}".rstrip("/")

    def read(self, name: str) -> bytes:
        with _explained(self):
            fs, path = self._locate(name)
            return bytes(fs.cat_file(path))

    def exists(self, name: str) -> bool:
        with _explained(self):
            fs, path = self._locate(name)
            return bool(fs.exists(path))

    def names(self) -> list[str]:
        with suppress(FileNotFoundError), _explained(self):
            fs, path = self._locate("")
            return [name.rstrip("/").rpartition("/")[2] for name in fs.ls(path, detail=False)]
        return []

    def write_all(self, files: Mapping[str, bytes], **how: str) -> None:
        with _explained(self):
            fs, root = self._locate("")
            try:
                fs.pipe({f"{root}/{name}": content for name, content in files.items()}, **how)
            except FileNotFoundError:
                raise StoreError(
                    f"{self}: no such bucket. Create it, or correct `store` in the settings."
                ) from None
            except OSError as error:
                # s3fs knows a refused creation only by an element that AWS adds to the reply, and MinIO does not.
                reply = getattr(error.__cause__, "response", None) or {}
                if how and reply.get("ResponseMetadata", {}).get("HTTPStatusCode") in _TAKEN:
                    raise FileExistsError(*files) from None
                raise

    def write(self, name: str, content: bytes) -> None:
        self.write_all({name: content})

    def create(self, name: str, content: bytes) -> None:
        """Raises FileExistsError if the object is there already."""
        self.write_all({name: content}, mode="create")

    def remove(self, name: str) -> None:
        with suppress(FileNotFoundError), _explained(self):
            fs, path = self._locate(name)
            if found := fs.find(path):
                fs.rm(found)

    def retire(self, name: str) -> None:
        self.remove(f"{name}/zarr.json")
        self.remove(name)

    def promote(self, staged: str, final: str) -> None:
        """Copy object by object, the group's metadata last. The staged copy stays whole meanwhile."""
        with _explained(self):
            (fs, source), (_, target) = self._locate(staged), self._locate(final)
            names = {path.removeprefix(source) for path in fs.find(source)}
            for batch in (sorted(names - {"/zarr.json"}), ["/zarr.json"]):
                fs.copy(
                    [source + name for name in batch], [target + name for name in batch], on_error="raise"
                )
            if extra := [path for path in fs.find(target) if path.removeprefix(target) not in names]:
                fs.rm(extra)


Folder = LocalFolder | RemoteFolder


def open_folder(location: str, base: Path, options: Mapping[str, Any]) -> Folder:
    """`location` is a URL, or a path that counts from `base`."""
    if "://" in location and not location.startswith("file://"):
        return RemoteFolder(location.rstrip("/"), dict(options))
    return LocalFolder(base / Path(location.removeprefix("file://")).expanduser())
