"""What the user must hear for as long as stored rows do not fit the plant file."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress

from sunledger.catalog.plant import Plant
from sunledger.catalog.wording import count
from sunledger.errors import StoreError
from sunledger.flows.context import Context, Job
from sunledger.flows.keys import reading_key
from sunledger.storage.manifest import FileRecord, Ledger


def arrays_in(ledger: Ledger, settings: str, kind: str = "array") -> set[str]:
    """The ids of the arrays, or of the kind "meter", whose sensors were read under these settings."""
    keys = (key.removeprefix(f"{kind}s.") for key in ledger.settings[settings] if key.startswith(f"{kind}s."))
    return {key.rsplit(".", 2)[0] for key in keys}


def ids_of(plant: Plant, kind: str) -> list[str]:
    """Those of the plant file's sources, arrays or meters."""
    if kind == "source":
        return list(plant.sources)
    return [key for key, array in plant.arrays.items() if array.table == f"{kind}s"]


def unreadable_again(job: Job, ledger: Ledger) -> list[str]:
    """Of the files that were read under other settings or names, and are gone."""
    present = {source: reading_key(job.plant, source) for source in job.plant.sources}
    outdated: dict[tuple[str, str], list[FileRecord]] = defaultdict(list)
    for record in ledger.files:
        if record.settings == present.get(record.source) or not record.in_use:
            continue
        if record.source not in present:
            outdated["source", record.source].append(record)
        elif gone := [
            (kind, name)
            for kind in ("array", "meter")
            for name in sorted(arrays_in(ledger, record.settings, kind) - job.plant.arrays.keys())
        ]:
            for table in gone:
                outdated[table].append(record)
        else:
            outdated["settings", record.source].append(record)
    notices = []
    for (kind, name), records in outdated.items():
        first = ("an earlier version of " if records[0].superseded else "") + records[0].path
        files = f"{count(len({record.path for record in records}), 'file')} such as {first}"
        if kind == "settings":
            notices.append(
                f"sources.{name} has changed, and {files} cannot be read again. Their rows are kept as they were "
                "read, apart from corrected units. Put the files back to have them read with the present settings."
            )
            continue
        stored = (
            {r.source for r in records} if kind == "source" else arrays_in(ledger, records[0].settings, kind)
        )
        others = set(ids_of(job.plant, kind)) - stored
        new = others.pop() if len(others) == 1 else "NEW"
        notices.append(
            f"The plant file has no {kind}s.{name} any more, and {files} cannot be read again. Their "
            f"{count(sum(record.rows for record in records), 'row')} of it are kept, but missing from the results. "
            f"If it was renamed, use {job.command('rename', f'--{kind}', name, new)}."
        )
    return notices


def former_ids(job: Job, ledger: Ledger, suspects: Sequence[str] | None) -> tuple[str, ...]:
    """The removed plants that had this plant's files, and hold rows that it lacks.

    Only `suspects` are looked at, or all if that is None.
    """
    if suspects == ():
        return ()
    context, contents, found = Context.open(job.root), {record.sha256 for record in ledger.files}, []
    for name in context.removed_plants():
        if suspects is None or name in suspects:
            with suppress(StoreError):
                store = context.store(name)
                theirs = store.consistently(store.ledger).files
                shared = any(
                    record.sha256 in contents or any(job.wants(s, record.path) for s in job.plant.sources)
                    for record in theirs
                )
                if shared and any(r.sha256 not in contents or r.standing or r.preferred for r in theirs):
                    found.append(name)
    return tuple(found)


def former_id_notices(job: Job, names: Sequence[str]) -> list[str]:
    return [
        f"The store of {name} has no plant file, had this plant's files, and holds history that is missing "
        f"here. If the plant was renamed, use {job.command('rename', '--plant', name)}."
        for name in names
    ]
