"""Reading all of a plant's store, and mending it from what remains.

Rows and records are checked against their hashes. Zarr chunks have no checksum, so a changed value in one that
still unpacks is not found. A damaged object is kept under `damaged/`.
"""

import hashlib
import io
from collections import defaultdict
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import polars as pl
from msgspec.structs import replace

from sunledger.catalog.wording import count
from sunledger.errors import DamageError, StoreError
from sunledger.flows.context import Job
from sunledger.flows.ingest.rows import Rows, year_of, years_of
from sunledger.flows.ingest.versions import begins_with
from sunledger.flows.keys import reading_key
from sunledger.flows.upkeep import amended
from sunledger.storage.lock import writer_lock
from sunledger.storage.manifest import FileRecord, Ledger, Manifest, Result, extent
from sunledger.storage.plant_store import MANIFEST, PlantStore, Writer
from sunledger.storage.zarr_group import Group


@dataclass(frozen=True)
class Damage:
    """`faults` says what is missing or damaged, and `losses` what no file on disk can bring back."""

    faults: tuple[str, ...]
    losses: tuple[str, ...]
    mended: bool = False


@dataclass(frozen=True)
class _Survey:
    """`manifest` names only what is sound, and `ledger` has the files to be read again marked."""

    damage: Damage
    manifest: Manifest
    ledger: Ledger
    broken: tuple[str, ...]


def verify(job: Job, *, mend: bool = False, accept_loss: bool = False) -> Damage:
    """Changes nothing unless asked to `mend`, and nothing then that loses readings unless `accept_loss`.

    After mending, a run makes the results anew.
    """
    store = job.store
    if not store.folder.names():
        raise StoreError(f"{job.id}: nothing is stored yet. Run `sunledger run {job.id}`.")
    with suppress(DamageError):
        store.manifest()  # refuse a newer format before anything is written
    with writer_lock(store.folder) as confirm:
        found = _survey(job)
        if not mend or not found.damage.faults or (found.damage.losses and not accept_loss):
            return found.damage
        for name in found.broken:
            with suppress(FileNotFoundError):
                store.folder.write(f"damaged/{name}", store.folder.read(name))
        manifest = amended(store, found.manifest, found.ledger, found.manifest.rows)
        confirm()
        store.folder.write(MANIFEST, manifest.model_dump_json().encode())
        Writer(store, confirm)
    return Damage(found.damage.faults, found.damage.losses, mended=True)


def _survey(job: Job) -> _Survey:
    store, faults, broken = job.store, [], []

    def sound(name: str, what: str, read: Callable[[], object]) -> bool:
        try:
            read()
        except (FileNotFoundError, DamageError) as error:
            faults.append(
                f"{name}, {what}, is {'damaged' if isinstance(error, DamageError) else 'missing or incomplete'}."
            )
            broken.extend([] if name.endswith(".zarr") else [name])
            return False
        return True

    def holds(name: str, what: str) -> bool:
        return sound(f"objects/{name}", what, partial(store.get, name))

    whole = sound(MANIFEST, "the list of all parts", lambda: (store.folder.read(MANIFEST), store.manifest()))
    manifest = store.manifest() if whole else _manifest_from_objects(store)
    rows = {
        source: {year: name for year, name in years.items() if holds(name, f"the rows of {source} in {year}")}
        for source, years in manifest.rows.items()
    }
    for name in manifest.parts:
        sound(f"{name}.zarr", "a result", partial(_read_group, store, manifest, name))
    results = {
        name: holds(result.object, "the record of files" if name == "ledger" else "a result")
        for name, result in manifest.results.items()
    }
    if not faults:
        return _Survey(Damage((), ()), manifest, Ledger(()), ())
    if results.get("ledger", True):
        ledger, losses = _marked(job, store.ledger(manifest), Rows(store, rows))
    else:
        ledger = _ledger_from_rows(job, Rows(store, rows))
        losses = [
            "The record of files: the names of deleted files, and which were forgotten, preferred, withdrawn or "
            "replaced. All stored rows come into use, under the files on disk.",
            *(
                f"The rows of {s} in {y} whose files are gone."
                for s in rows
                for y in manifest.rows[s].keys() - rows[s]
            ),
        ]
    return _Survey(Damage(tuple(faults), tuple(losses)), Manifest(rows=rows), ledger, tuple(broken))


def _read_group(store: PlantStore, manifest: Manifest, name: str) -> None:
    group = Group(store.group_folder(manifest, name))
    group.arrays()
    for variable in (*group.names, "time"):
        group.read(variable)


def _extents(rows: Rows) -> dict[int, tuple[str, int, int, int]]:
    """File id -> its source, and the number, the first and the last stamp of the rows that are there."""
    found: dict[int, tuple[str, int, int, int]] = {}
    for source, years in rows.objects.items():
        for year in sorted(years):
            if (table := rows.year(source, year)) is not None:
                own = table.group_by("file").agg(pl.len(), first=pl.min("time"), last=pl.max("time"))
                for id_, number, first, last in own.rows():
                    _, earlier, start, _ = found.get(id_, (source, 0, first, last))
                    found[id_] = source, earlier + number, start, last
    return found


def _marked(job: Job, ledger: Ledger, rows: Rows) -> tuple[Ledger, list[str]]:
    """The ledger with the files that lack rows marked to be read again, and a sentence for each that is gone."""
    extents, on_disk, records, losses = _extents(rows), job.source_files(), [], []
    for record in ledger.files:
        _, left, start, end = extents.get(record.id, ("", 0, None, None))
        # The first release did not count anew the rows of a version that it cut.
        years = set(years_of(record.span) if record.span else ())
        if left >= record.rows or (record.superseded and years <= rows.objects.get(record.source, {}).keys()):
            records.append(record)
            continue
        update = {"reader": "", "rows": left, "start": start, "end": end}
        if not _remains(job, record, on_disk.get(record.source, ())):
            lost = f"{record.path}: {count(record.rows - left, 'row')} lost from the store, of its {extent([record])}."
            update["problems"] = (*record.problems, lost)
            losses.append(lost)
        records.append(replace(record, **update))
    return replace(ledger, files=tuple(records)), losses


def _remains(job: Job, record: FileRecord, paths: Collection[Path]) -> bool:
    """Whether the next run will read this content, at its own path or at one that it has moved to."""
    own = job.root / record.path
    if own in paths and not record.superseded and begins_with(own, record):
        return True
    return any(
        path.stat().st_size == record.size and begins_with(path, record) for path in paths if path != own
    )


def _ledger_from_rows(job: Job, rows: Rows) -> Ledger:
    """A nameless record for each file that has rows. They rank in the order of their arrival, below any real file."""
    keys = {source: reading_key(job.plant, source) for source in job.plant.sources}
    records = tuple(
        FileRecord(
            id=id_,
            source=source,
            path=f"recovered/{id_}",
            sha256=hashlib.sha256(str(id_).encode()).hexdigest(),
            size=0,
            signature="",
            modified_ns=id_,
            settings=keys.get(source, ""),
            reader="",
            rows=number,
            start=start,
            end=end,
            superseded=True,
        )
        for id_, (source, number, start, end) in sorted(_extents(rows).items())
    )
    return Ledger(files=records, settings={record.settings: {} for record in records})


def _manifest_from_objects(store: PlantStore) -> Manifest:
    """The ledger is known by its shape, and the rows by the ids of their files."""
    names, ledgers, years = (store.folder / "objects").names(), {}, []
    for name in names:
        with suppress(DamageError, ValueError):
            content = store.get(name)
            if name.endswith(".parquet"):
                time, id_ = pl.read_parquet(io.BytesIO(content), columns=["time", "file"], n_rows=1).row(0)
                years.append((id_, year_of(time), name))
            elif content.startswith(b'{"files":'):
                ledgers[name] = Ledger.from_json(content)
    if not names:
        return Manifest()
    sources = {record.id: record.source for ledger in ledgers.values() for record in ledger.files}
    rows: dict[str, dict[int, str]] = defaultdict(dict)
    for id_, year, name in years:
        rows[sources.get(id_, "")][year] = name
    if len(ledgers) != 1 or "" in rows or sum(map(len, rows.values())) != len(years):
        raise StoreError(
            f"{store.folder}: {MANIFEST} is lost, and the objects do not show one state of the store. Restore it "
            "from a backup, or move the plant's store away and run again to ingest the logger files anew."
        )
    return Manifest(rows=rows, results={"ledger": Result(key="", object=next(iter(ledgers)))})
