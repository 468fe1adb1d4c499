"""Carrying stored rows over to the new id of an array, meter, source or plant. The plant file has it already.

A plant's old store is recognised by the files that it shares with the new one. Renaming joins the two, and then
deletes the old one.
"""

from collections.abc import Collection, Sequence
from contextlib import suppress
from pathlib import Path

import polars as pl
from msgspec.structs import replace

from sunledger.catalog.suggest import nearest
from sunledger.errors import ConfigError
from sunledger.flows.context import Context, Job
from sunledger.flows.ingest.notices import arrays_in, ids_of
from sunledger.flows.ingest.rows import Rows
from sunledger.flows.keys import key_of, reading_key
from sunledger.flows.upkeep import amended
from sunledger.storage.manifest import FileRecord, Manifest
from sunledger.storage.plant_store import Writer


def rename_array(job: Job, writer: Writer, old: str, new: str, kind: str = "array") -> list[FileRecord]:
    """Or of the kind "meter". Returns the records whose rows were carried over, as the other two do."""
    ledger, rows = job.store.ledger(writer.manifest), Rows(job.store, writer.manifest.rows)
    arrays = {settings: arrays_in(ledger, settings, kind) for settings in ledger.settings}
    _check(job, kind, old, new, ids_of(job.plant, kind), set().union(*arrays.values()))
    if any({old, new} <= own for own in arrays.values()):
        raise ConfigError(f"{job.id}: stored files hold both {old!r} and {new!r}, so these are two {kind}s.")

    def renamed(key: str) -> str:
        return (
            f"{kind}s.{new}{key.removeprefix(f'{kind}s.{old}')}"
            if key.rsplit(".", 2)[0] == f"{kind}s.{old}"
            else key
        )

    for source, years in writer.manifest.rows.items():
        for year in years:
            table = rows.year(source, year)
            if table is not None and (moved := [key for key in table.columns if renamed(key) != key]):
                joined = {renamed(k): pl.coalesce({k, renamed(k)} & set(table.columns)) for k in moved}
                rows.put(source, year, [table.with_columns(**joined).drop(moved)])
    # Settings that differ from the present ones by this id alone are the present ones.
    present = {reading_key(job.plant, s, (new, old)): reading_key(job.plant, s) for s in job.plant.sources}
    keys = {key: present.get(key) or key_of(key, old, new) for key in arrays if old in arrays[key]}
    changed = {
        r.id: replace(r, settings=keys[r.settings], own_units=tuple(map(renamed, r.own_units)))
        for r in ledger.files
        if r.settings in keys
    }
    settings = {
        keys.get(key, key): {renamed(sensor): read for sensor, read in sensors.items()}
        for key, sensors in ledger.settings.items()
    }
    files = tuple(changed.get(record.id, record) for record in ledger.files)
    ledger = replace(ledger, files=files, settings=settings)
    writer.commit(amended(job.store, writer.manifest, ledger, rows.objects))
    return list(changed.values())


def rename_source(job: Job, writer: Writer, old: str, new: str) -> list[FileRecord]:
    ledger, rows = job.store.ledger(writer.manifest), Rows(job.store, writer.manifest.rows)
    _check(job, "source", old, new, job.plant.sources, {record.source for record in ledger.files})
    theirs = [replace(record, source=new) for record in ledger.files if record.source == old]
    files, taken = _joined([record for record in ledger.files if record.source != old], theirs, 0)
    for year in rows.objects.get(old, ()):
        _carry(rows.year(old, year), rows, new, year, taken, 0)
    rows.objects.pop(old, None)
    writer.commit(amended(job.store, writer.manifest, replace(ledger, files=files), rows.objects))
    return taken


def rename_plant(job: Job, writer: Writer, old: str) -> list[FileRecord]:
    """The old store is deleted only after this one has committed its rows. Repeating it adds nothing twice."""
    context = Context.open(job.root)
    removed = context.removed_plants()
    if old in context.plant_ids():
        raise ConfigError(f"{job.root / 'plants' / old}.toml: is still there. Rename the file first.")
    if old not in removed:
        raise ConfigError(
            f"{job.id}: no store of a plant {old!r}. Stores without a plant file: {', '.join(removed) or 'none'}."
        )
    ledger, rows, former = (
        job.store.ledger(writer.manifest),
        Rows(job.store, writer.manifest.rows),
        context.store(old),
    )
    with former.writing() as other:
        theirs, their_rows = former.ledger(other.manifest), Rows(former, other.manifest.rows)
        offset = max((record.id for record in ledger.files), default=0)
        files, taken = _joined(ledger.files, theirs.files, offset)
        for source, years in other.manifest.rows.items():
            for year in years:
                _carry(their_rows.year(source, year), rows, source, year, taken, offset)
        ledger = replace(ledger, files=files, settings=theirs.settings | ledger.settings)
        writer.commit(amended(job.store, writer.manifest, ledger, rows.objects))
        _move_memory(job.root / ".notified", old, job.id)
        other.commit(Manifest())
    former.folder.remove("")
    return taken


def _check(
    job: Job, kind: str, old: str, new: str, present: Collection[str], stored: Collection[str]
) -> None:
    if old in present:
        raise ConfigError(f"{job.plant_file}: still has {kind}s.{old}. Rename it there first.")
    if new not in present:
        raise ConfigError(f"{job.plant_file}: has no {kind}s.{new}. {nearest(new, present)}")
    if old not in stored:
        raise ConfigError(
            f"{job.id}: no rows are stored under {kind}s.{old}, only under: {', '.join(sorted(stored)) or 'none'}. "
            "Files that are still there follow a new id by themselves."
        )


def _joined(
    ours: Sequence[FileRecord], theirs: Sequence[FileRecord], offset: int
) -> tuple[tuple[FileRecord, ...], list[FileRecord]]:
    """Both lists as one, and what it took from `theirs`, whose ids move up by `offset`.

    A file that both have is kept once, with the date and the choices that it had first.
    """
    joined = {record.id: record for record in ours}
    same = {(r.source, r.path, r.sha256, r.replaced, r.span): r for r in ours}
    paths, taken = {(record.source, record.path) for record in ours}, []
    for record in theirs:
        if twin := same.get((record.source, record.path, record.sha256, record.replaced, record.span)):
            joined[twin.id] = replace(
                twin,
                modified_ns=record.modified_ns,
                standing=record.standing or twin.standing,
                preferred=record.preferred or twin.preferred,
            )
        else:
            superseded = record.superseded or (record.source, record.path) in paths
            taken.append(replace(record, id=record.id + offset, superseded=superseded))
    return (*joined.values(), *taken), taken


def _carry(
    table: pl.DataFrame | None, rows: Rows, source: str, year: int, taken: Sequence[FileRecord], offset: int
) -> None:
    """Add to a year of `rows` what `table` has of the files `taken`."""
    if table is not None:
        table = table.with_columns(pl.col("file") + offset).filter(
            pl.col("file").is_in([r.id for r in taken])
        )
        rows.put(source, year, [own for own in (rows.year(source, year), table) if own is not None])


def _move_memory(folder: Path, old: str, new: str) -> None:
    """What recipients have been told of the plant is no news under its new id."""
    with suppress(FileNotFoundError):
        if not (folder / f"{new}.json").exists():
            (folder / f"{old}.json").rename(folder / f"{new}.json")
