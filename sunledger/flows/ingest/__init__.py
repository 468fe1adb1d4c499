"""The ingest step: logger files to `measured`."""

import os
import sys
from collections.abc import Iterable
from hashlib import sha256
from pathlib import Path

from sunledger.catalog.schema import in_file
from sunledger.catalog.wording import count
from sunledger.errors import ConfigError, DataError
from sunledger.flows.compute import Compute, Task
from sunledger.flows.context import Job
from sunledger.flows.ingest.notices import former_id_notices, former_ids
from sunledger.flows.keys import key_of, measured_key
from sunledger.flows.outcome import Outcome
from sunledger.storage.manifest import Ledger, Manifest
from sunledger.storage.plant_store import Writer
from sunledger.storage.turns import in_turn


def ingest(job: Job, writer: Writer, compute: Compute) -> Outcome:
    with in_turn():
        files, unlisted = job.listing()
        seen = {source: _signatures(job.root, paths) for source, paths in files.items()}
    listing = {
        source: sha256(os.fsencode("\0".join([*own, *own.values()]))).hexdigest()
        for source, own in seen.items()
    }
    patterns = [source.files for source in job.plant.sources.values()]
    key = key_of(measured_key(job.plant), listing, patterns, unlisted)
    before = writer.manifest.results.get("ledger")
    if before and before.key == key and before.final and not job.force:
        _require_data(job, writer.manifest)
        return Outcome(job.id, "ingest")
    if not any(files.values()) and not writer.manifest.rows:
        renamed = former_id_notices(job, former_ids(job, Ledger(()), None))
        raise DataError("\n".join([*(unlisted or map(job.no_files, files)), *renamed]))

    try:
        manifest, read, warnings, failures = compute.first(
            Task("ingest.update.update", job, writer.manifest, seen, unlisted, key)
        )
    except ConfigError as error:
        raise in_plant_file(job, error) from None
    merged = [
        [part.rows_key for part in each.level("measured").values()] for each in (writer.manifest, manifest)
    ]
    writer.commit(manifest)
    _require_data(job, manifest)
    done = f"read {count(len(read), 'file')} with {count(sum(read), 'row')}" if read else ""
    done = done or ("changed the readings in use" if merged[0] != merged[1] else "")
    return Outcome(job.id, "ingest", done, tuple(warnings), failures)


def in_plant_file(job: Job, error: ConfigError) -> ConfigError:
    """The readers know the key that must change, but not the file it stands in."""
    return in_file(job.plant_file, str(error).splitlines())


def _signatures(root: Path, paths: Iterable[str]) -> dict[str, str]:
    """This runs for every file in every run, so Linux is spared the way to the workspace for each."""
    folder, found = os.open(root, os.O_PATH) if sys.platform == "linux" else None, {}
    try:
        for path in paths:
            try:
                stat = os.stat(os.path.join(root, path) if folder is None else path, dir_fd=folder)  # noqa: PTH118
            except OSError:
                found[path] = ""
            else:
                found[path] = f"{stat.st_size}:{stat.st_mtime_ns}:{stat.st_ctime_ns}"
    finally:
        if folder is not None:
            os.close(folder)
    return found


def _require_data(job: Job, manifest: Manifest) -> None:
    if not any(part.last_data for part in manifest.level("measured").values()):
        reason = (
            f"{job.plant_file}: its files hold no usable rows yet. `sunledger check` shows what is in them."
        )
        ledger = job.store.ledger(manifest)
        raise DataError("\n".join([*ledger.failures, *ledger.warnings, reason]))
