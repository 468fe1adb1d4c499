"""The tasks that render one plant's reports."""

from collections.abc import Sequence
from functools import cache, partial
from itertools import chain
from pathlib import Path

import xarray as xr

from sunledger import dashboards
from sunledger.catalog.period import Period
from sunledger.dashboards.pages.fleet_entry import entry_file
from sunledger.errors import SunledgerError
from sunledger.flows.analyse.summary import StoredAnalysis, summary_name
from sunledger.flows.context import Job
from sunledger.flows.keys import algorithm_version, key_of
from sunledger.flows.publish.folder import ReportFolder
from sunledger.results.summary import Provenance, Summary
from sunledger.storage.levels import load, load_measured
from sunledger.storage.manifest import Manifest


def write_pages(job: Job, manifest: Manifest, key: str) -> tuple[str, ...]:
    """Returns the warnings."""
    folder, view = ReportFolder(job.reports), _view(job, manifest)
    outputs = dashboards.plant_files(view, {} if job.force else folder.existing)
    return folder.replace(chain([entry_file(view)], outputs), key)


def write_period(job: Job, manifest: Manifest, period: Period) -> tuple[list[Path], tuple[str, ...]]:
    """The period's report, and after it its power check if that can run; and the warnings."""
    view = _view(job, manifest)
    stored = view.summary.period
    if period.end < stored.start or period.start > stored.end:
        raise SunledgerError(
            f"no data in {period.label}. Choose a period between {stored.start} and {stored.end}."
        )
    summary, folder = view.summary_of(period), ReportFolder(job.reports)
    outputs = [
        dashboards.period_pdf(view, period, summary),
        *dashboards.power_check_files(view, period, summary),
    ]
    paths = [folder.write(output.path, output.content) for output in outputs if output.content]
    return paths, tuple(output.warning for output in outputs if output.warning)


def _view(job: Job, manifest: Manifest) -> dashboards.PlantView:
    daily = load(job.store, manifest, "daily")
    analysis = cache(partial(StoredAnalysis, job, manifest, daily))

    def intervals(year: int, names: Sequence[str]) -> xr.Dataset:
        return load(job.store, manifest, f"intervals/{year}", names)

    def measured(sensor: str, start: int, stop: int) -> xr.Dataset:
        return load_measured(job.store, manifest, job.plant, start, stop, sensor)

    def summary_of(period: Period) -> Summary:
        stored = job.store.result(manifest, summary_name(period))
        own = Summary.from_json(stored) if stored else analysis().figures(period)
        own.add(summary[Provenance])
        return own

    years = {
        int(name.partition("/")[2]): key_of(part.key, algorithm_version("publish"))
        for name, part in manifest.level("intervals").items()
    }
    summary = Summary.from_json(job.store.get(manifest.results["summary"].object))
    return dashboards.PlantView(job.id, job.plant, summary, daily, years, intervals, summary_of, measured)
