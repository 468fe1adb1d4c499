"""The tasks that work on the blocks of a plant's history. They need the store and nothing else."""

import pickle
from collections.abc import Sequence
from datetime import date

import numpy as np
import xarray as xr

from sunledger.analytics.numerics.grid import INTERVAL_SECONDS
from sunledger.catalog.variables.datasets import rows_of
from sunledger.catalog.variables.gridded import Gridded
from sunledger.flows.analyse.plan import Analysed, Plan, block_names
from sunledger.flows.context import Job
from sunledger.monitoring import eras, pipeline
from sunledger.monitoring.block import Block, Held
from sunledger.monitoring.windows import Window
from sunledger.results.summary import adapter
from sunledger.storage.levels import load, load_measured
from sunledger.storage.manifest import Manifest, Result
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
    return learnt, _stored(job, year, plan.keys(year, {"learnt": learnt}), [done], [])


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
    blocks, kept = [], []
    for window in plan.blocks[year][first:]:
        blocks.append(eras.analyse_window(_measured(job, manifest, window), job.plant, window, fits, held))
        held = blocks[-1].held
    if first:
        stored, since = load(job.store, manifest, f"intervals/{year}"), plan.blocks[year][first].start
        kept = [rows_of(stored, slice(stored["time"].to_numpy().searchsorted(np.datetime64(since, "s"))))]
    return _stored(job, year, plan.keys(year, manifest.results), blocks, kept)


def _stored(
    job: Job, year: int, keys: Sequence[str], blocks: list[eras.WindowResult], tables: list[xr.Dataset]
) -> Analysed:
    """`blocks` are the year's last, and `tables` has the intervals of those before them. Both are used up."""
    results: dict[str, Result | None] = {}
    for index in range(len(keys) - len(blocks), len(keys)):
        digest, held = block_names(year, index)
        results[digest], results[held] = _left_by(job, blocks[index - len(keys)], keys[index])
    daily = pipeline.joined_days([block.daily for block in blocks])
    tables += [block.intervals for block in blocks]
    blocks.clear()
    intervals = pipeline.joined_days(tables).assign_attrs(step_seconds=INTERVAL_SECONDS)
    part = stage(
        job.store, "intervals", Gridded.of(intervals), job.plant, key=keys[-1], step=INTERVAL_SECONDS
    )
    return Analysed(year, part, results, pickle.dumps(daily))


def _left_by(job: Job, block: eras.WindowResult, key: str) -> tuple[Result, Result | None]:
    """The partials of its pieces, and the faults that it hands on."""

    def stored(content: bytes, suffix: str) -> Result:
        return Result(key=key, object=job.store.put(content, suffix))

    partials = stored(pipeline.pack_partials(block.partials), "partials")
    return partials, stored(adapter(list[Held]).dump_json(block.held), "json") if block.held else None
