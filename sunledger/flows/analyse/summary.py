"""The task that joins a plant's years, and the summary of any period of them."""

import pickle
from dataclasses import asdict
from datetime import UTC, date, datetime, timedelta
from typing import Any

import numpy as np
import xarray as xr
from pydantic_core import from_json

from sunledger._version import __version__
from sunledger.analytics import modelling
from sunledger.analytics.requirements import ANALYSES, requirements
from sunledger.analytics.totals import totals
from sunledger.catalog.period import Period
from sunledger.flows.analyse.documents import Digests, fetch, to_json
from sunledger.flows.analyse.windows import History
from sunledger.flows.context import Job
from sunledger.flows.keys import algorithm_version
from sunledger.storage.levels import load, stage
from sunledger.storage.manifest import Manifest, Part

RECENT_DAYS = 365


def conclude(job: Job, manifest: Manifest, fresh: dict[int, bytes], key: str) -> tuple[Part, str]:
    """Put the `fresh` years' daily tables among the stored ones. Returns `daily` and the summary's object."""
    years = History(job.plant, manifest).years()
    tables = [pickle.loads(packed) for packed in fresh.values()]
    if kept := [year for year in years if year not in fresh]:
        stored = load(job.store, manifest, "daily")
        tables.append(stored.isel(time=np.isin(stored.indexes["time"].year, kept)))
    daily = _joined(tables)
    part = manifest.parts.get("daily")
    if job.force or part is None or part.key != key:
        part = stage(job.store, "daily", daily, job.plant, key=key, step=86400)
    summary = Analysis(job, manifest, daily).summary()
    return part, job.store.put(to_json(summary), "json")


def _joined(tables: list[xr.Dataset]) -> xr.Dataset:
    """As xarray's concat and sortby, which take longer over a hundred small variables than all the rest."""
    time = np.concatenate([table["time"].to_numpy() for table in tables])
    order = np.argsort(time)
    examples = {name: table.variables[name] for table in tables for name in table.data_vars}
    variables = {}
    for name, example in sorted(examples.items()):
        pieces = [
            table.variables[name].data
            if name in table
            else np.full((*example.shape[:-1], table.sizes["time"]), np.nan)
            for table in tables
        ]
        variables[name] = (example.dims, np.concatenate(pieces, axis=-1)[..., order])
    return xr.Dataset(variables, {"array": tables[0]["array"].to_numpy(), "time": time[order]})


class Analysis:
    """A plant's stored results, ready to be summarised."""

    def __init__(self, job: Job, manifest: Manifest, daily: xr.Dataset | None = None) -> None:
        self._job, self._manifest = job, manifest
        self.daily = load(job.store, manifest, "daily") if daily is None else daily
        self._learnt = fetch(job.store, modelling.Learnt, manifest.results["learnt"].object)
        names = sorted(name for name in manifest.results if name.startswith("digest/"))
        self._digests = [fetch(job.store, Digests, manifest.results[name].object) for name in names]

    def summary(self, period: Period | None = None) -> dict[str, Any]:
        """The content of `summary.json`, for all stored data or for a period."""
        job, plant, dates = self._job, self._job.plant, self.daily.indexes["time"]
        first, last = (period.start, period.end) if period else (dates[0].date(), dates[-1].date())
        last_data = datetime.fromtimestamp(History(plant, self._manifest).last_data, plant.zone)
        described = {"name", "latitude", "longitude", "timezone", "simulated", "credit"}
        summary: dict[str, Any] = {
            "plant": {"id": job.id} | plant.model_dump(include=described),
            "version": __version__,
            "period": {
                "start": first.isoformat(),
                "end": last.isoformat(),
                "last_data": last_data.isoformat(),
            },
            "arrays": {key: self._array(key, first, last) for key in plant.arrays},
        }
        for name, module in ANALYSES.items():
            digests = [getattr(digests, name) for digests in self._digests]
            part = from_json(
                to_json(module.summarise(self.daily, digests, plant, self._learnt, period=period))
            )
            for key, results in part.pop("arrays").items():
                summary["arrays"][key] |= results
            summary |= part
        return summary | {"analyses": [asdict(row) for row in requirements(plant)]} | self._provenance()

    def _array(self, key: str, first: date, last: date) -> dict[str, Any]:
        array, daily = self._job.plant.arrays[key], self.daily.sel(array=key)

        def over(start: date) -> dict[str, Any]:
            return asdict(totals(daily.sel(time=slice(str(start), str(last))), (last - start).days + 1))

        lately = max(first, last - timedelta(RECENT_DAYS - 1))
        return {
            "gross_area": array.gross_area,
            "collector": array.collector.name if array.collector else None,
            **over(first),
            "recent": {"start": lately.isoformat(), "end": last.isoformat(), **over(lately)},
        }

    def _provenance(self) -> dict[str, Any]:
        def stamp(milliseconds: int | None) -> str | None:
            return (
                None if milliseconds is None else datetime.fromtimestamp(milliseconds / 1000, UTC).isoformat()
            )

        ledger = self._job.store.ledger(self._manifest)
        files = [
            {"path": r.path, "sha256": r.sha256, "rows": r.rows, "start": stamp(r.start), "end": stamp(r.end)}
            | {"problems": list(r.problems)}
            for r in sorted(ledger.files, key=lambda record: (record.path, record.modified_ns))
        ]
        notes = [note for part in self._manifest.level("measured").values() for note in part.notes]
        return {
            "inputs": {
                "plant_file_sha256": self._job.plant_file_sha256,
                "algorithm_version": algorithm_version("analyse"),
                "files": files,
            },
            "warnings": list(dict.fromkeys([*ledger.failures, *ledger.warnings, *notes])),
        }
