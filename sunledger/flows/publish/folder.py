"""A folder under reports/ that remembers what it holds. A file appears whole or not at all."""

import json
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from sunledger.errors import StoreError
from sunledger.storage.folder import LocalFolder

if TYPE_CHECKING:
    from sunledger.dashboards import Output

_STATE = ".published"
_DRAFTS = ".drafts"
_OPENED = (".csv", ".pdf")
# The pages of an array that is gone would show old results as new. A past month's PDF stays true.
_OF_THE_PAGES = (".html", ".js")


class HeldOpenError(StoreError):
    """Windows lets nobody replace a file that a program such as Excel has open."""


class ReportFolder:
    """`key` stands for what the last complete publication was made from. The caller holds a lock."""

    def __init__(self, path: Path) -> None:
        self._folder = LocalFolder(path)
        state: dict = {"key": None, "files": {}}
        with suppress(FileNotFoundError, ValueError):
            state = json.loads(self._folder.read(_STATE))
        self.existing: dict[str, str] = {
            name: key for name, key in state["files"].items() if self._folder.exists(name)
        }
        self.key: str | None = state["key"] if self.existing == state["files"] else None

    def replace(self, outputs: Iterable["Output"], key: str) -> tuple[str, ...]:
        """Returns the outputs' warnings.

        A file that is held open stays as it is. The others are written before that is raised.
        """
        # While files change, no state vouches for them.
        self._folder.remove(_STATE)
        files, held, warnings = {}, [], []
        for output in outputs:
            warnings += [output.warning] * bool(output.warning)
            try:
                if output.content is not None:
                    self._put(output.path, output.content)
                files[output.path] = output.key
            except HeldOpenError as error:
                held.append(str(error))
        for name in self.existing.keys() - files.keys():
            if name.endswith(_OF_THE_PAGES):
                self._folder.remove(name)
        state = {"key": f"{key} in part" if held else key, "files": files}
        self.write(_STATE, json.dumps(state).encode())
        if held:
            raise HeldOpenError("\n".join([*held, *warnings]))
        return tuple(warnings)

    def write(self, name: str, content: bytes) -> Path:
        path = self._put(name, content)
        self._folder.remove(_DRAFTS)
        return path

    def _put(self, name: str, content: bytes) -> Path:
        path = self._folder.root / name
        try:
            self._folder.write(name, content, scratch=_DRAFTS, durable=False)
        except StoreError as error:
            if isinstance(error.__context__, PermissionError) and path.suffix in _OPENED and path.exists():
                raise HeldOpenError(
                    f"{path} is out of date: it cannot be replaced, as when it is open in Excel or a PDF "
                    "reader. Close it and run again."
                ) from None
            raise
        return path
