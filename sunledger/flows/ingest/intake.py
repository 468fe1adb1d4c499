"""Which files are new or changed, and what becomes of the rows stored for them before."""

import itertools
import os
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import NamedTuple

from msgspec.structs import replace

from sunledger.catalog.wording import count
from sunledger.flows.context import Job, from_workspace
from sunledger.flows.ingest.rows import Rows
from sunledger.flows.ingest.versions import begins_with, sha256_of, what_differs
from sunledger.flows.keys import algorithm_version, reading_key
from sunledger.readers.files import FileData, arrays_of, as_table, read_files
from sunledger.storage.manifest import FileRecord, Ledger, extent

Signatures = Mapping[str, Mapping[str, str]]


class _Changed(NamedTuple):
    path: Path
    shown: str
    stat: os.stat_result
    sha256: str


class Intake:
    """Brings the ledger and the rows up to date with the files on disk (source -> shown path -> signature)."""

    def __init__(self, job: Job, ledger: Ledger, rows: Rows, seen: Signatures) -> None:
        self._job, self._before, self._rows, self._seen = job, ledger, rows, seen
        self._records = {record.id: record for record in ledger.files}
        self._ids = itertools.count(max(self._records, default=0) + 1)
        self._settings = {source: reading_key(job.plant, source) for source in seen}
        self._channels = {source: job.plant.channels(source) for source in seen}
        self._columns = {
            source: {entry.sensor.column for channel in channels for entry in channel.entries}
            for source, channels in self._channels.items()
        }
        # The ids of the earlier records, by the paths and the contents of the files that are being read.
        self._by_path: dict[str, list[int]] = {}
        self._by_content: dict[str, list[int]] = {}
        self._failures: list[str] = []
        self.read: list[FileRecord] = []
        # What this run did to rows that were stored before it.
        self.news: list[str] = []

    def run(self) -> Ledger:
        doubtful = [
            record for record in self._before.files if record.standing or not self._is_present(record)
        ]
        moved = [record.id for record in doubtful if self._follow_patterns(record)]
        for source, signatures in self._seen.items():
            if self._channels[source]:
                self._read_source(source, signatures)
        self._rows.flush()
        self._tell_of(self._stored(moved))
        records = tuple(self._records.values())
        settings = self._before.settings | {
            key: {
                e.key: (e.sensor.column, e.sensor.full_unit)
                for c in self._channels[source]
                for e in c.entries
            }
            for source, key in self._settings.items()
        }
        return Ledger(
            files=records,
            settings={key: settings[key] for key in sorted({record.settings for record in records})},
            failures=tuple(self._failures),
        )

    def _follow_patterns(self, record: FileRecord) -> bool:
        """Withdraw a file that is still there when the plant file lets go of it, and take it back when it is
        matched again, there or not. Returns whether that changed the use of its rows.

        Rows that no file holds any more are never withdrawn, nor any by a pattern that matches nothing.
        """
        present = self._is_present(record)
        if record.standing in ("withdrawn", "kept") and (
            present or self._job.wants(record.source, record.path)
        ):
            standing = None
        elif (
            not (present or record.standing or record.superseded or self._seen.get(record.source) == {})
            and os.path.isfile(os.path.join(self._job.root, record.path))  # noqa: PTH113, PTH118 (it never raises)
            and not self._job.wants(record.source, record.path)
        ):
            standing = "withdrawn"
        else:
            return False
        self._records[record.id] = replace(record, standing=standing)
        self._rows.touched += [record.span] if record.span else []
        return record.standing != "kept"

    def _tell_of(self, moved: list[FileRecord]) -> None:
        if out := [record for record in moved if not record.in_use]:
            self.news.append(
                f"`files` no longer matches {count(len(out), 'file')} such as {out[0].path}: {extent(out)} are "
                f"withdrawn. They stay stored: match the files again, or use {self._job.command('undo', 'FILE')}."
            )
        if back := [record for record in moved if record.in_use]:
            self.news.append(
                f"`files` matches {count(len(back), 'file')} such as {back[0].path} again: {extent(back)} are back."
            )

    def _read_source(self, source: str, signatures: Mapping[str, str]) -> None:
        if not (changed := self._changed(source, signatures)):
            return
        self._by_path = {file.shown: [] for file in changed}
        self._by_content = {file.sha256: [] for file in changed}
        for old in self._before.files:
            if old.path in self._by_path and old.source == source:
                self._by_path[old.path].append(old.id)
            if old.sha256 in self._by_content:
                self._by_content[old.sha256].append(old.id)
        drafts = {file.path: self._draft(source, file, signatures[file.shown]) for file in changed}
        settings = self._settings[source]
        stated = {
            key for r in self._before.files if r.own_units and r.settings == settings for key in r.own_units
        }
        siblings = (self._job.root / shown for shown in signatures)
        for data in read_files(
            list(drafts), source, self._job.plant, siblings, self._before.columns(), stated
        ):
            if data.error:
                self._failures.append(self._short(data.error))
                continue
            start, end = (int(data.time[0]), int(data.time[-1])) if len(data.time) else (None, None)
            record = drafts.pop(data.path)(
                rows=len(data.time),
                start=start,
                end=end,
                problems=tuple(map(self._short, data.problems)),
                own_units=data.own_units,
            )
            known = self._known(record.path)
            if data.damaged and known and known.standing == "forgotten":  # corruption is no correction
                record = replace(record, standing="forgotten")
            self._drop_moved(record)
            self._replace_earlier(record, data)
            self._records[record.id] = record
            self._rows.add(record, data.time, data.columns)
            self.read.append(record)

    def _changed(self, source: str, signatures: Mapping[str, str]) -> list[_Changed]:
        """The files that have to be read. One that has only been touched gets its new signature."""
        settings, reader, changed = self._settings[source], algorithm_version("ingest"), []
        current = {
            r.path: r
            for r in (() if self._job.force else reversed(self._records.values()))
            if r.settings == settings and r.reader == reader and r.source == source and not r.superseded
        }
        for shown, signature in signatures.items():
            if (known := current.get(shown)) is not None and known.signature == signature:
                continue
            if (legible := shown.encode(errors="replace").decode()) != shown:
                self._failures.append(f"{legible}: not read: its name is not UTF-8. Rename it.")
                continue
            path = self._job.root / shown
            try:
                stat = path.stat()
                sha256 = sha256_of(path, stat.st_size)
            except OSError as error:
                self._failures.append(f"{path}: cannot be read ({error.strerror}). Check its access rights.")
                continue
            if known and known.sha256 == sha256:
                self._records[known.id] = replace(known, signature=signature)
            else:
                changed.append(_Changed(path, shown, stat, sha256))
        return changed

    def _draft(self, source: str, file: _Changed, signature: str) -> Callable[..., FileRecord]:
        """The file's record, but for what reading it tells."""
        path, shown, stat, sha256 = file
        # Content keeps the time at which it was first seen: touching or renaming a file does not promote it.
        twins = [r for r in self._stored(self._by_content[sha256]) if not r.superseded]
        # What the user chose for a file follows it through a move, and while it grows. A preference outlasts
        # a correction too.
        earlier = self._known(shown) or next((r for r in twins if r.source == source), None)
        forgotten = earlier and earlier.standing == "forgotten" and begins_with(path, earlier)
        return partial(
            FileRecord,
            id=next(self._ids),
            source=source,
            path=shown,
            sha256=sha256,
            size=stat.st_size,
            signature=signature,
            modified_ns=twins[0].modified_ns if twins else stat.st_mtime_ns,
            settings=self._settings[source],
            reader=algorithm_version("ingest"),
            standing="forgotten" if forgotten else None,
            preferred=earlier.preferred if earlier else 0,
        )

    def _drop_moved(self, record: FileRecord) -> None:
        """A file that has moved, or whose source has another name now, is stored once."""
        for old in self._stored(self._by_content[record.sha256]):
            renamed = old.source not in self._seen and self._columns[record.source] >= {
                column for column, _ in self._before.settings[old.settings].values()
            }
            if (
                not self._is_present(old)
                and (old.source == record.source or renamed)
                and (old.standing == "forgotten") == (record.standing == "forgotten")
                and old.preferred <= record.preferred
            ):
                self._drop(old)

    def _replace_earlier(self, record: FileRecord, data: FileData) -> None:
        """New content of a path replaces the old within its own span only, for a logger may roll its file over."""
        for old in self._stored(self._by_path[record.path]):
            chosen = old.preferred > record.preferred or (old.in_use and not record.in_use)
            repeated = old.sha256 == record.sha256 or (not old.superseded and begins_with(data.path, old))
            if old.span is None or (repeated and not chosen):
                self._drop(old)
                continue
            old = self._records[old.id] = replace(old, superseded=True)
            new, (first, last) = record.span, old.span or (0, 0)
            if new and new[0] <= last and first <= new[1] and not (old.replaced or chosen):
                self._split(old, data)

    def _split(self, old: FileRecord, data: FileData) -> None:
        """Keep of an old version what the new rows do not repeat."""
        stays, replaced, lacking = what_differs(
            self._rows.of(old), as_table(data.time, data.columns), damaged=data.damaged
        )
        self._drop(old)
        # The replaced values keep the lower id, so that ids alone rank versions rightly.
        for table, changes in (
            (replaced, {"replaced": True, "preferred": 0}),
            (stays, {"id": next(self._ids)}),
        ):
            if table.height:
                size = {"rows": table.height, "start": table["time"][0], "end": table["time"][-1]}
                part = replace(old, **size | changes)
                self._records[part.id] = part
                self._rows.add(part, *arrays_of(table))
        if lacking and old.in_use:
            fate = (
                "As the file has corrupt lines, they stay in use"
                if data.damaged
                else f"They are out of use; {self._job.command('prefer', old.version)} brings them back"
            )
            self.news.append(
                f"{old.path} has changed, and lacks values in {count(lacking, 'row')} that it had. {fate}."
            )

    def _is_present(self, record: FileRecord) -> bool:
        return record.path in self._seen.get(record.source, ())

    def _known(self, path: str) -> FileRecord | None:
        """The version that was last read at this path."""
        return next((r for r in self._stored(self._by_path[path]) if not r.superseded), None)

    def _stored(self, ids: list[int]) -> list[FileRecord]:
        return [self._records[id_] for id_ in ids if id_ in self._records]

    def _drop(self, record: FileRecord) -> None:
        self._rows.drop(self._records.pop(record.id))

    def _short(self, message: str) -> str:
        return from_workspace(message, self._job.root)
