"""The files in a plant's store, and the user's choices among them.

A forgotten file stays forgotten when it is moved, grows or is corrupted; other new content at its path is used. A
preferred file stays preferred when it is moved or corrected. Of two, the one preferred last wins.
"""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from msgspec.structs import replace

from sunledger.catalog.suggest import nearest
from sunledger.errors import ConfigError
from sunledger.flows.context import Job
from sunledger.flows.patterns import matches
from sunledger.flows.upkeep import amended
from sunledger.storage.manifest import VERSION_DIGITS, FileRecord
from sunledger.storage.plant_store import Writer

Choice = Literal["forget", "prefer", "undo"]


@dataclass(frozen=True)
class StoredFile:
    """One version of a file, or that part of it which is `replaced`."""

    record: FileRecord
    on_disk: bool

    @property
    def state(self) -> str:
        record = self.record
        if not record.in_use:
            return record.standing if record.standing in ("forgotten", "withdrawn") else "replaced"
        return "preferred" if record.preferred else "in use"


def stored_files(job: Job) -> list[StoredFile]:
    """By source, then in the order of time. Takes no lock."""
    records = job.store.consistently(job.store.ledger).files
    return [
        StoredFile(r, not r.superseded and os.path.isfile(job.root / r.path))  # noqa: PTH113 (Path.is_file can raise)
        for r in sorted(records, key=lambda r: (r.source, r.start or 0, r.path, r.id))
    ]


def choose(job: Job, writer: Writer, choice: Choice, names: Sequence[str]) -> list[FileRecord]:
    """Commit the choice for the files named. Returns the records that it changed."""
    ledger = job.store.ledger(writer.manifest)
    top, changed = max((record.preferred for record in ledger.files), default=0), {}
    for place, name in enumerate(names, 1):
        for record in _named(job, ledger.files, name, replaced=choice != "prefer"):
            usable = None if record.superseded or job.wants(record.source, record.path) else "kept"
            updates: dict[Choice, dict[str, object]] = {
                "forget": {"standing": "forgotten", "preferred": 0},
                "prefer": {"standing": usable, "preferred": top + place},
                "undo": {"standing": record.standing and usable, "preferred": 0},
            }
            if (chosen := replace(record, **updates[choice])) != record:
                changed[record.id] = chosen
    records = tuple(changed.get(record.id, record) for record in ledger.files)
    if choice == "forget" and not any(record.in_use and record.rows for record in records):
        raise ConfigError(f"{job.id}: that would leave no rows at all. Add the right files first.")
    if changed:
        ledger = replace(ledger, files=records)
        writer.commit(amended(job.store, writer.manifest, ledger, writer.manifest.rows))
    return list(changed.values())


def _named(job: Job, records: Sequence[FileRecord], name: str, *, replaced: bool) -> list[FileRecord]:
    """`name` is a path, a pattern, a file's name alone, or a version. Only a version names what is replaced,
    unless `replaced`."""
    current = [record for record in records if replaced or not record.replaced]
    from_here = job.shown(Path(name).absolute().parent.resolve() / Path(name).name)
    for pattern in (name, from_here):
        if found := [record for record in current if matches(job.root, pattern, record.path)]:
            return found
    if len(name) >= VERSION_DIGITS and (found := [r for r in records if r.sha256.startswith(name)]):
        return found
    found = [record for record in current if Path(record.path).name == name]
    paths = sorted({record.path for record in found})
    if len(paths) > 1:
        raise ConfigError(f"{job.id}: several files are called {name!r}. Name one of: {', '.join(paths)}.")
    if not found:
        hint = nearest(name, sorted({record.path for record in records})) if records else ""
        raise ConfigError(f"{job.id}: no stored file {name!r}. {hint} {job.command('files')} lists them.")
    return found
