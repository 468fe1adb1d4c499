"""The task that joins a plant's years, and the summary of any period of them."""

import pickle
from datetime import timedelta
from operator import attrgetter

import numpy as np
import xarray as xr

from sunledger.analytics.numerics.days import utc_stamps
from sunledger.catalog.period import Period, last_complete
from sunledger.catalog.variables.datasets import rows_of
from sunledger.catalog.variables.gridded import Gridded
from sunledger.flows.analyse.blocks import load_fits
from sunledger.flows.analyse.plan import stored_calendar, stored_partials
from sunledger.flows.context import Job
from sunledger.flows.keys import algorithm_version
from sunledger.monitoring import pipeline
from sunledger.results.summary import InputFile, Inputs, Provenance, Summary
from sunledger.storage.levels import load
from sunledger.storage.manifest import Manifest, Part
from sunledger.storage.staging import stage


def conclude(job: Job, manifest: Manifest, fresh: list[bytes], key: str) -> tuple[Part, dict[str, str]]:
    """Put the `fresh` blocks' daily tables among the stored ones. Returns `daily` and the summaries' objects.

    A month that ends with the data is summarised here too, since it has the trends of the whole record.
    """
    tables = [pickle.loads(packed) for packed in fresh]
    calendar = stored_calendar(job.plant, manifest)
    first, stop = np.array([calendar.first, calendar.last + timedelta(1)], "datetime64[D]")
    kept = np.arange(first, stop).astype("datetime64[ns]")
    for table in tables:
        kept = kept[~np.isin(kept, table["time"].to_numpy(), assume_unique=True)]
    if kept.size and "daily" in manifest.parts and not job.force:
        stored = load(job.store, manifest, "daily")
        rows = np.flatnonzero(np.isin(stored["time"].to_numpy(), kept, assume_unique=True))
        unbroken = rows.size and rows[-1] == rows.size - 1
        tables.insert(0, rows_of(stored, slice(rows.size) if unbroken else rows))
    daily = pipeline.joined_days(tables)
    part = manifest.parts.get("daily")
    if job.force or part is None or part.key != key:
        part = stage(job.store, "daily", Gridded.of(daily), job.plant, key=key, step=86400)
    analysis = StoredAnalysis(job, manifest, daily)
    summaries = {"summary": analysis.summary()}
    if (month := last_complete("month", calendar.last)).end == calendar.last:
        summaries[summary_name(month)] = analysis.figures(month)
    return part, {name: job.store.put(summary.to_json(), "json") for name, summary in summaries.items()}


def summary_name(period: Period) -> str:
    """Among the manifest's results: the period's `figures`, if they are stored."""
    return f"summary/{period.label}"


class StoredAnalysis:
    """A plant's stored blocks, ready to be summarised."""

    def __init__(self, job: Job, manifest: Manifest, daily: xr.Dataset | None = None) -> None:
        self._job, self._manifest = job, manifest
        self.daily = load(job.store, manifest, "daily") if daily is None else daily
        objects = stored_partials(manifest.results)
        partials = [piece for name in objects for piece in pipeline.unpack_partials(job.store.get(name))]
        parts = list(manifest.level("measured").values())
        last_data = max(part.last_data or parts[0].start for part in parts)
        fits = load_fits(job, manifest.results["learnt"].object)
        self._analysed = pipeline.Analysed(job.id, job.plant, self.daily, partials, fits, last_data)

    def figures(self, period: Period | None) -> Summary:
        """The summary without its provenance, which is the same for any period."""
        return self._analysed.summary(period)

    def summary(self, period: Period | None = None) -> Summary:
        """For all stored data, or for a period."""
        summary = self.figures(period)
        summary.add(self._provenance())
        return summary

    def _provenance(self) -> Provenance:
        ledger = self._job.store.ledger(self._manifest)
        used = sorted((r for r in ledger.files if r.in_use), key=attrgetter("path", "modified_ns"))
        starts, ends = (utc_stamps(list(map(attrgetter(edge), used))) for edge in ("start", "end"))
        files = tuple(
            InputFile(r.path, r.sha256, r.rows, start, end, r.problems)
            for r, start, end in zip(used, starts, ends, strict=True)
        )
        notes = [note for part in self._manifest.level("measured").values() for note in part.notes]
        inputs = Inputs(self._job.plant_file_sha256, algorithm_version("analyse"), files)
        warnings = [*ledger.failures, *ledger.warnings, *ledger.choices(), *notes]
        return Provenance(inputs, tuple(dict.fromkeys(warnings)))
