"""The tasks that work on the blocks of a plant's history. They need the store and nothing else."""

import pickle
from datetime import date
from hashlib import sha256

import numpy as np
import xarray as xr

from sunledger.analytics.numerics.grid import INTERVAL_SECONDS
from sunledger.catalog.variables.datasets import rows_of
from sunledger.catalog.variables.gridded import Gridded
from sunledger.flows.analyse.plan import Analysed, Plan, block_names
from sunledger.flows.context import Job
from sunledger.flows.keys import key_of
from sunledger.monitoring import eras, pipeline
from sunledger.monitoring.block import Block, Held
from sunledger.monitoring.windows import Window
from sunledger.results.summary import adapter
from sunledger.storage.levels import load, load_measured
from sunledger.storage.manifest import Manifest, Part, Result
from sunledger.storage.staging import stage


def _measured(job: Job, manifest: Manifest, window: Window) -> xr.Dataset:
    return load_measured(job.store, manifest, job.plant, window.read_start, window.read_stop)


def load_block(job: Job, manifest: Manifest, window: Window) -> Block:
    return eras.block_of(_measured(job, manifest, window), job.plant, eras.longest(job.plant, window))


def load_fits(job: Job, name: str) -> pipeline.Fits:
    return pipeline.fits_codec().validate_json(job.store.get(name))


def learn(job: Job, plan: Plan, window: Window, earlier: str | None) -> tuple[Result, Analysed | None]:
    """Fit what the object `earlier` still lacks. The result is final when no later window could add to it.

    A baseline that is the first year's block as well is not prepared twice: that year comes with the fits.
    """
    block, year = load_block(job, plan.measured, window), min(plan.blocks)
    is_year = [window] == plan.blocks[year] == eras.pieces(job.plant, window) and not plan.refits
    fits, final = pipeline.learn(block, load_fits(job, earlier) if earlier else None, go_on=is_year)
    name = job.store.put(pipeline.fits_codec().dump_json(fits), "json")
    learnt = Result(key=plan.baseline_key(window, earlier), object=name, final=final)
    if not (is_year and (final or window == plan.baselines[-1])):
        return learnt, None
    done = eras.joined([pipeline.analyse_block(block, load_fits(job, name))])
    keys = plan.keys(year, {"learnt": learnt})
    part = _staged(job, [done.intervals], keys[-1])
    return learnt, Analysed(year, part, _left_by(job, year, 0, keys[0], done), pickle.dumps(done.daily))


def refit(job: Job, plan: Plan, window: Window, earlier: str, since: date) -> Result:
    """Add to the object `earlier` what the collectors that came on a date still lack."""
    fits, final = eras.refit(
        load_block(job, plan.measured, window), job.plant, load_fits(job, earlier), since
    )
    name = job.store.put(pipeline.fits_codec().dump_json(fits), "json")
    return Result(key=plan.baseline_key(window, earlier), object=name, final=final)


def analyse_year(job: Job, plan: Plan, manifest: Manifest, year: int, first: int) -> Analysed:
    """The year's blocks from the `first` on. The manifest has the fits and what the earlier blocks left."""
    fits = load_fits(job, manifest.results["learnt"].object)
    inherited = plan.inherited(year, first, manifest.results)
    held = adapter(list[Held]).validate_json(job.store.get(inherited)) if inherited else []
    keys, windows = plan.keys(year, manifest.results), plan.blocks[year]
    results: dict[str, Result | None] = {}
    intervals, days = [], []
    for index in range(first, len(windows)):
        window = windows[index]
        done = eras.analyse_window(_measured(job, manifest, window), job.plant, window, fits, held)
        results |= _left_by(job, year, index, keys[index], done)
        intervals.append(done.intervals)
        days.append(done.daily)
        held = done.held
        del done  # joining frees the intervals one by one, if nothing else holds them
    key, name = keys[-1], f"intervals/{year}"
    if len(keys) > 1 and year + 1 in plan.blocks:
        # A year's first days change the key of the block before them, but seldom what is stored or shown of it.
        readings = load_measured(job.store, manifest, job.plant, windows[-1].start, windows[-1].stop)
        key = key_of(keys[-2], _digest(readings), _digest(intervals[-1]))
    part = manifest.parts.get(name)
    if job.force or part is None or part.key != key:
        if first:
            stored, since = load(job.store, manifest, name), np.datetime64(windows[first].start, "s")
            intervals.insert(0, rows_of(stored, slice(stored["time"].to_numpy().searchsorted(since))))
            del stored
        part = _staged(job, intervals, key)
    return Analysed(year, part, results, pickle.dumps(pipeline.joined_days(days)))


def _digest(table: xr.Dataset) -> str:
    digest = sha256()
    for name, values in sorted(Gridded.of(table).columns.items()):
        digest.update(name.encode() + values.tobytes())
    return digest.hexdigest()


def _staged(job: Job, tables: list[xr.Dataset], key: str) -> Part:
    """A year's intervals. The list is used up."""
    intervals = pipeline.joined_days(tables).assign_attrs(step_seconds=INTERVAL_SECONDS)
    return stage(job.store, "intervals", Gridded.of(intervals), job.plant, key=key, step=INTERVAL_SECONDS)


def _left_by(job: Job, year: int, index: int, key: str, block: eras.WindowResult) -> dict[str, Result | None]:
    """The partials of its pieces, and the faults that it hands on."""

    def stored(content: bytes, suffix: str) -> Result:
        return Result(key=key, object=job.store.put(content, suffix))

    partials, held = block_names(year, index)
    return {
        partials: stored(pipeline.pack_partials(block.partials), "partials"),
        held: stored(adapter(list[Held]).dump_json(block.held), "json") if block.held else None,
    }
