"""The task behind ingest: read what changed, and lay the years it touches onto their grid again."""

from hashlib import sha256

from msgspec.structs import replace

from sunledger.flows.context import Job, from_workspace
from sunledger.flows.ingest.described import vanished_columns
from sunledger.flows.ingest.intake import Intake, Signatures
from sunledger.flows.ingest.merge import merge
from sunledger.flows.ingest.notices import former_id_notices, former_ids, unreadable_again
from sunledger.flows.ingest.rows import Rows, year_start, years_of
from sunledger.flows.keys import key_of, measured_key
from sunledger.readers.grid.align import margin_ms, on_grid
from sunledger.readers.grid.range_checks import sensor_warnings
from sunledger.storage.manifest import Ledger, Manifest, Part, Result
from sunledger.storage.staging import stage


def update(
    job: Job, manifest: Manifest, seen: Signatures, unlisted: list[str], key: str
) -> tuple[Manifest, list[int], list[str], tuple[str, ...]]:
    """The manifest to commit, the number of rows of each file read, the warnings and the failures."""
    rows = Rows(job.store, manifest.rows)
    stored_ledger = job.store.ledger(manifest)
    intake = Intake(job, stored_ledger, rows, seen)
    ledger = intake.run()
    former = former_ids(job, ledger, stored_ledger.former_ids if "ledger" in manifest.results else None)
    empty = [
        from_workspace(job.no_files(source), job.root)
        for source in seen
        if not (seen[source] or unlisted or job.plant.sources[source].fetch)
    ]
    ledger = replace(
        ledger,
        failures=(*unlisted, *ledger.failures),
        warnings=(
            *former_id_notices(job, former),
            *unreadable_again(job, ledger),
            *vanished_columns(job, rows, ledger),
            *empty,
        ),
        former_ids=former,
    )
    problems = [problem for record in intake.read for problem in record.problems]
    warnings = [*ledger.warnings, *intake.news, *problems]

    settings, parts = measured_key(job.plant), dict(manifest.parts)
    spans = rows.touched
    if job.force or not parts or any(part.key != settings for part in manifest.level("measured").values()):
        spans = spans + [record.span for record in ledger.files if record.span]
        spans += [(part.start * 1000, part.start * 1000) for part in manifest.level("measured").values()]
    margin = margin_ms(job.plant)
    for year in sorted({y for first, last in spans for y in years_of((first - margin, last + margin))}):
        before = parts.pop(f"measured/{year}", None)
        if part := _measured_year(job, rows, ledger, year, settings, margin, None if job.force else before):
            parts[f"measured/{year}"] = part
            warnings += part.notes if part != before else ()

    # A ledger with failures is not final: those files are tried again on every run.
    stored = job.store.put(ledger.to_json(), "json")
    results = manifest.results | {"ledger": Result(key=key, object=stored, final=not ledger.failures)}
    updated = manifest.model_copy(update={"parts": parts, "rows": rows.objects, "results": results})
    return updated, [record.rows for record in intake.read], list(dict.fromkeys(warnings)), ledger.failures


def _measured_year(
    job: Job, rows: Rows, ledger: Ledger, year: int, key: str, margin: int, before: Part | None
) -> Part | None:
    start, stop = year_start(year), year_start(year + 1)
    tables, notes = {}, []
    for source in job.plant.sources:
        if channels := job.plant.channels(source):
            frames = rows.between(source, start - margin, stop + margin)
            tables[source], disagreements = merge(frames, channels, ledger)
            notes += disagreements
    rows_key = key_of(
        notes, [sha256(table.hash_rows().to_numpy().data).hexdigest() for table in tables.values()]
    )
    if before and (before.key, before.rows_key) == (key, rows_key):
        return before
    measured = (
        on_grid(tables, job.plant, start, stop) if any(table.height for table in tables.values()) else None
    )
    if measured is None:
        return None
    notes += sensor_warnings(measured, job.plant)
    if job.plant.satellites:
        from sunledger.readers.weather.satellite import beside  # pvlib is slow to import

        measured = beside(measured, tables, job.plant)
    step = measured.attrs["step_seconds"]
    part = stage(job.store, "measured", measured, job.plant, key=key, step=step, before=before)
    return part.model_copy(update={"notes": tuple(notes), "rows_key": rows_key})
