"""What each recipient has been told, in `.notified/<plant>.json`."""

import threading
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from pathlib import Path

from pydantic import ValidationError

from sunledger.errors import StoreError
from sunledger.flows.alerts.matters import Notice
from sunledger.flows.alerts.periods import Report
from sunledger.results.summary import adapter
from sunledger.storage.folder import LocalFolder

FOLDER = ".notified"


@dataclass(frozen=True)
class Followed:
    """An urgent matter whose end is still to be told. `told` is on the matter's own clock.

    `missing` is the plant's last reading at the first of the runs that have not found it open since.
    """

    title: str
    began: datetime
    told: datetime
    missing: datetime | None = None


@dataclass(frozen=True)
class Heard:
    """Of one plant, by one recipient.

    Lesser news has been `waiting` since then, and the `owed` reports are not delivered yet. `followed` is None
    until the first run that could follow anything: for a new recipient, or after an upgrade.
    """

    told: tuple[Notice, ...] = ()
    followed: dict[str, Followed] | None = None
    waiting: datetime | None = None
    owed: tuple[Report, ...] = ()

    @cached_property
    def _word_for_word(self) -> frozenset[Notice]:
        return frozenset(self.told)

    def knows(self, notice: Notice) -> bool:
        topic, start, end = notice
        when = datetime.fromisoformat
        return notice in self._word_for_word or any(
            known == topic and when(first) <= when(end) and when(start) <= when(last)
            for known, first, last in self.told
        )

    def knows_all(self, notices: Iterable[Notice]) -> bool:
        return all(map(self.knows, notices))


# Release 4536b5d kept only the notices.
_FILE = dict[str, Heard | tuple[Notice, ...]]


def _name(plant: str) -> str:
    return f"{plant or '.workspace'}.json"


class Memory:
    """The caller holds the folder's lock. Without a folder nothing is kept. Safe for threads."""

    def __init__(self, folder: Path | None) -> None:
        self._folder = LocalFolder(folder) if folder else None
        self._plants: dict[str, dict[str, Heard]] = {}
        self._lock = threading.Lock()

    def recall(self, plant: str, recipient: str) -> Heard:
        with self._lock:
            return self._of(plant).get(recipient, Heard())

    def keep(self, plant: str, recipient: str, heard: Heard) -> None:
        with self._lock:
            everyone = self._of(plant)
            if everyone.get(recipient) != heard:
                everyone[recipient] = heard
                with suppress(StoreError):  # on a full disk, too, repeating is better than silence
                    if self._folder:
                        self._folder.write(_name(plant), adapter(dict[str, Heard]).dump_json(everyone))

    def _of(self, plant: str) -> dict[str, Heard]:
        if plant not in self._plants:
            stored = {}
            # Better to repeat what a damaged file held than to fall silent.
            with suppress(FileNotFoundError, StoreError, ValidationError):
                if self._folder:
                    stored = adapter(_FILE).validate_json(self._folder.read(_name(plant)))
            self._plants[plant] = {k: v if isinstance(v, Heard) else Heard(v) for k, v in stored.items()}
        return self._plants[plant]
