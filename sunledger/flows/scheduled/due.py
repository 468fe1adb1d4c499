"""The week's and the month's reports that a failed run has left to be made, in `.notified/.due`."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from pydantic import ValidationError

from sunledger.errors import StoreError
from sunledger.flows.alerts.memory import FOLDER
from sunledger.flows.alerts.periods import Kind
from sunledger.results.summary import adapter
from sunledger.storage.folder import LocalFolder

_NAME = ".due"


@dataclass(frozen=True)
class Due:
    """The reports of a run at the time `at`, for all plants but those whose report is `made`."""

    at: datetime
    made: tuple[str, ...] = ()


def recall_due(root: Path) -> dict[Kind, Due]:
    with suppress(FileNotFoundError, StoreError, ValidationError):
        return adapter(dict[Kind, Due]).validate_json(LocalFolder(root / FOLDER).read(_NAME))
    return {}


def keep_due(root: Path, due: Mapping[Kind, Due]) -> None:
    """Nothing is written where a workspace was mounted, and a full disk stops no run."""
    with suppress(StoreError):
        if (root / "plants").is_dir() and due != recall_due(root):
            LocalFolder(root / FOLDER).write(_NAME, adapter(dict[Kind, Due]).dump_json(dict(due)))
