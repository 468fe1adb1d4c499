"""The steps as plain functions, and a plant's way through them. The Prefect flows wrap the same functions."""

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from dataclasses import dataclass
from functools import cache, partial

from sunledger.flows.analyse import analyse
from sunledger.flows.compute import Compute
from sunledger.flows.context import Context, Job
from sunledger.flows.fetch import ingest_with_weather
from sunledger.flows.outcome import Outcome, failed
from sunledger.flows.publish import publish
from sunledger.flows.publish.fleet import prepare_assets, publish_fleet
from sunledger.storage.plant_store import Writer

Step = Callable[[Job, Writer, Compute], Outcome]
STEPS: dict[str, Step] = {"ingest": ingest_with_weather, "analyse": analyse, "publish": publish}


class Listener:
    """Hears of progress, from any thread. This one ignores it."""

    def started(self, plant: str, step: str) -> None: ...

    def waiting(self, plant: str) -> None: ...

    def finished(self, outcome: Outcome) -> None: ...


def _directly(plant: str, name: str, work: Callable[[], Outcome]) -> Outcome:
    return work()


@dataclass(frozen=True)
class Run:
    """One pass over some plants. `wrap` is where Prefect makes a task of each piece of work."""

    context: Context
    compute: Compute
    listener: Listener
    force: bool = False
    wrap: Callable[[str, str, Callable[[], Outcome]], Outcome] = _directly

    def plants(self, plants: Sequence[str], steps: Mapping[str, Step]) -> list[Outcome]:
        """Take each plant through the steps. A plant's failure stops only itself."""
        threads = ThreadPoolExecutor(self.compute.width)
        if "publish" in steps:
            prepare_assets(self.context)
        try:
            # Each thread gets a copy of the caller's context, in which Prefect keeps the running flow.
            futures = [threads.submit(copy_context().run, self._through, plant, steps) for plant in plants]
            outcomes = [outcome for future in futures for outcome in future.result()]
        finally:
            threads.shutdown(wait=False, cancel_futures=True)
        if "publish" in steps:
            verdicts = tuple(outcomes) if "ingest" in steps else ()
            outcomes.append(self.attempt("", "fleet page", partial(publish_fleet, self.context, verdicts)))
        return outcomes

    def attempt(self, plant: str, name: str, work: Callable[[], Outcome]) -> Outcome:
        """Whatever `work` raises becomes its outcome."""
        self.listener.started(plant, name)
        try:
            outcome = self.wrap(plant, name, work)
        except Exception as error:
            outcome = failed(plant, name, error)
        if not self.compute.closed:  # after Ctrl-C, what was under way fails for no fault of its own
            self.listener.finished(outcome)
        return outcome

    def _through(self, plant: str, steps: Mapping[str, Step]) -> list[Outcome]:
        outcomes: list[Outcome] = []
        job = cache(partial(self.context.job, plant, force=self.force))
        for name, step in steps.items():
            outcomes.append(self.attempt(plant, name, partial(self._locked, job, step)))
            if outcomes[-1].error:
                break
        return outcomes

    def _locked(self, load: Callable[[], Job], step: Step) -> Outcome:
        job = load()
        with job.store.writing(lambda: self.listener.waiting(job.id)) as writer:
            return step(job, writer, self.compute)


def run_steps(
    context: Context,
    plants: Sequence[str],
    steps: Mapping[str, Step] = STEPS,
    *,
    listener: Listener | None = None,
    force: bool = False,
) -> list[Outcome]:
    """The main job without Prefect."""
    with context.compute(len(plants), analysing="analyse" in steps) as compute:
        return Run(context, compute, listener or Listener(), force).plants(plants, steps)
