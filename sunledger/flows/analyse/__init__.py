"""The analyse step: `measured` to `intervals`, `daily` and the summary."""

from sunledger.catalog.wording import count
from sunledger.errors import SunledgerError
from sunledger.flows.analyse.plan import Analysed, Plan
from sunledger.flows.compute import Compute, Task
from sunledger.flows.context import Job
from sunledger.flows.keys import analysis_key, key_of, measured_key
from sunledger.flows.outcome import Outcome
from sunledger.storage.manifest import Manifest, Result
from sunledger.storage.plant_store import Writer


def analyse(job: Job, writer: Writer, compute: Compute) -> Outcome:
    """Learn on the baseline, work through each block that changed, and summarise all blocks."""
    manifest = writer.manifest
    measured = manifest.level("measured")
    if not measured or {part.key for part in measured.values()} != {measured_key(job.plant)}:
        state = (
            "the plant file or sunledger has changed since ingest" if measured else "nothing is ingested yet"
        )
        raise SunledgerError(f"{state}. Run `sunledger run {job.id}`.")
    plan = Plan(job.plant, manifest)
    stored = manifest.results if "daily" in manifest.parts and not job.force else {}
    results = {"ledger": manifest.results["ledger"]} | plan.of_blocks(stored)
    parts = measured | {
        n: manifest.parts[n] for y in plan.blocks if (n := f"intervals/{y}") in manifest.parts
    }
    fresh: dict[int, bytes] = {}

    def take(done: Analysed) -> None:
        parts[f"intervals/{done.year}"], fresh[done.year] = done.intervals, done.daily
        for name, result in done.results.items():
            results.pop(name, None)
            results.update({name: result} if result else {})

    def draft() -> Manifest:
        return manifest.model_copy(update={"parts": dict(parts), "results": dict(results)})

    learnt = None
    for index, window in enumerate(plan.baselines):
        name, key = f"learnt/{index}", plan.baseline_key(window, learnt)
        if name in stored and stored[name].key == key:
            results[name] = stored[name]
        else:
            ((results[name], year),) = compute.anywhere(
                Task("analyse.blocks.learn", job, plan, window, learnt)
            )
            if year:
                take(year)
        learnt, results["learnt"] = results[name].object, results[name]
        if results[name].final:
            break
    for since, baselines in plan.refits.items():
        for index, window in enumerate(baselines):
            name, learnt = f"learnt/{since}/{index}", results["learnt"].object
            if name in stored and stored[name].key == plan.baseline_key(window, learnt):
                results[name] = stored[name]
            else:
                (results[name],) = compute.anywhere(
                    Task("analyse.blocks.refit", job, plan, window, learnt, since)
                )
            results["learnt"] = results[name]
            if results[name].final:
                break

    # Years run side by side on what the year before last handed on, and again only if that has changed.
    while stale := plan.stale(results, parts):
        tasks = (Task("analyse.blocks.analyse_year", job, plan, draft(), *each) for each in stale.items())
        for year in compute.anywhere(*tasks):
            take(year)

    blocks_key = key_of([result.key for result in plan.of_blocks(results).values()])
    summary_key = f"{plan.settings}-{key_of(blocks_key, results['ledger'].object, job.plant_file_sha256)}"
    parts.update(manifest.level("daily"))
    if not fresh and "summary" in stored and stored["summary"].key == summary_key:
        results |= {name: result for name, result in stored.items() if result.key == summary_key}
        writer.commit(manifest.model_copy(update={"results": results}))
        return Outcome(job.id, "analyse")
    ((parts["daily"], summaries),) = compute.anywhere(
        Task("analyse.summary.conclude", job, draft(), list(fresh.values()), blocks_key)
    )
    results |= {name: Result(key=summary_key, object=summary) for name, summary in summaries.items()}
    writer.commit(draft())
    return Outcome(job.id, "analyse", f"analysed {count(len(fresh), 'year')}" if fresh else "summarised")


def require_analysis(job: Job, manifest: Manifest) -> None:
    """Stored results may be shown only with the plant file and the code that made them."""
    summary = manifest.results.get("summary")
    if summary is None or not summary.key.startswith(analysis_key(job.plant)):
        state = (
            "the plant file or sunledger has changed since the analysis" if summary else "not analysed yet"
        )
        raise SunledgerError(f"{state}. Run `sunledger run {job.id}`.")
