"""Progress while the steps run, and the few lines that close a run."""

import sys
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Self

from sunledger.catalog.wording import count
from sunledger.cli.common import plain, say, warn
from sunledger.flows.context import Context
from sunledger.flows.outcome import Outcome
from sunledger.flows.steps import Listener
from sunledger.results.meter import meter_of
from sunledger.results.satellite import satellite_of
from sunledger.results.shortfall import NOTABLE_SHARE, Shortfall
from sunledger.results.small_system import SmallSystem
from sunledger.results.summary import Requirements, Summary
from sunledger.results.totals import ArrayTotals
from sunledger.results.verdict import Judged
from sunledger.results.whole import WholePlant

if TYPE_CHECKING:
    from rich.progress import Progress

_WARNINGS_SHOWN = 20
_PLANTS_SHOWN = 10


def _bar(steps: int) -> "Progress":
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

    doing = TextColumn("{task.description}", markup=False)
    bar = Progress(
        *(BarColumn(), MofNCompleteColumn(), TimeElapsedColumn(), doing),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=sys.stdout.isatty(),
    )
    bar.add_task("", total=steps)
    return bar


class Reporter(Listener):
    """A line for each step that did something, and on a terminal a bar as well."""

    def __init__(self, steps: int) -> None:
        self.outcomes: list[Outcome] = []
        self._began = time.monotonic()
        self._lock = threading.Lock()
        self._bar = _bar(steps) if sys.stderr.isatty() else None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        if self._bar:
            self._bar.stop()

    def started(self, plant: str, step: str) -> None:
        if self._bar:
            self._bar.start()  # its thread must not run before the process has forked
            self._bar.update(self._bar.task_ids[0], description=plain(f"{step} {plant}"))

    def waiting(self, plant: str) -> None:
        warn(f"{plant}: waiting for another run to finish with this plant")

    def finished(self, outcome: Outcome) -> None:
        name = outcome.plant or outcome.step
        with self._lock:
            self.outcomes.append(outcome)
            if self._bar:
                self._bar.advance(self._bar.task_ids[0])
            if outcome.done:
                say(f"{name}: {outcome.done}")
            for message in outcome.warnings[:_WARNINGS_SHOWN]:
                warn(f"{name}: warning: {message}")
            if (more := len(outcome.warnings) - _WARNINGS_SHOWN) > 0:
                warn(f"{name}: {count(more, 'more warning')}; summary.json will list them all.")
            for message in (*outcome.failures, *(outcome.error or "").splitlines()):
                warn(f"{name}: error: {message}")

    def close(self, context: Context, plants: Sequence[str], *, published: bool) -> None:
        stopped = [outcome.plant for outcome in self.outcomes if outcome.error and outcome.plant]
        changed = {outcome.plant for outcome in self.outcomes if outcome.done} - set(stopped)
        skipped = sum(len(outcome.failures) for outcome in self.outcomes)
        unchanged = len(plants) - len(changed) - len(stopped)
        parts = {
            f"{count(len(changed), 'plant')} updated": changed,
            f"{count(unchanged, 'plant')} with nothing new": unchanged,
            f"{count(len(stopped), 'plant')} failed ({', '.join(stopped)})": stopped,
            f"{count(skipped, 'file')} unreadable": skipped,
        }
        say(
            f"\nDone in {time.monotonic() - self._began:.1f} s: {', '.join(text for text in parts if parts[text])}."
        )
        if published and len(stopped) < len(plants):
            for plant in plants if len(plants) <= _PLANTS_SHOWN else ():
                with suppress(OSError):
                    if plant not in stopped:
                        _headlines(Summary.from_json((context.reports / plant / "summary.json").read_bytes()))
            say(f"Open {context.reports / (plants[0] if len(plants) == 1 else '') / 'index.html'}")


def _heat(mwh: float) -> str:
    return f"{mwh:,.2f} MWh" if abs(mwh) >= 1 else f"{1000 * mwh:,.1f} kWh"


def _headlines(summary: Summary) -> None:
    plant, period = summary.plant, summary.period
    for key, results in summary.judged.items():
        totals = results[ArrayTotals]
        figures = ["heat not measured" if totals.heat_mwh is None else _heat(totals.heat_mwh)]
        if (estimate := results[SmallSystem].estimated_heat) and estimate.kwh is not None:
            figures.append(f"{_heat(estimate.kwh / 1000)} estimated from the nominal flow")
        short, judged = Shortfall.of(results), results.get(Judged)
        delivered = short.balance.delivered_share if short else None
        shares = {"efficiency": totals.efficiency, "of potential heat": delivered}
        figures += [f"{100 * share:.1f} % {words}" for words, share in shares.items() if share is not None]
        if (afar := satellite_of(results)) and afar.judges and afar.share_range:
            least, most = (100 * share for share in afar.share_range)
            figures.append(f"{least:.0f} to {most:.0f} % of potential heat by {afar.source}")
        label = f"{plant.id}/{key}{' (simulated data)' if plant.simulated else ''}"
        say(f"  {label}, {period.start} to {period.end}: {', '.join(figures)}")
        if short and short.balance.doubtful_mwh > NOTABLE_SHARE * abs(short.balance.potential_mwh):
            say("    Heat and efficiency include days whose readings are in doubt.")
        if (meter := meter_of(results)) and meter.notes:
            say("    " + " ".join(meter.notes))
        if judged:
            verdict = judged.verdict
            first = (
                verdict.advice[0].text.splitlines()[:1] if verdict.advice and verdict.status != "well" else []
            )
            if verdict.status == "cannot_tell" and verdict.decided_by and not verdict.withheld:
                first.insert(0, verdict.decided_by)
            say("    " + " ".join([f"{verdict.headline}.", *first]))
    if len(summary.judged) > 1 and (whole := summary.get(WholePlant)) and whole.total.heat_mwh is not None:
        say(" ".join([f"  {plant.id}, whole plant: {whole.total.heat_mwh:,.2f} MWh.", *whole.total.notes]))
    elif (whole := summary.get(WholePlant)) and whole.total.withheld:
        say(f"  {plant.id}: {whole.total.withheld}")
    for analysis in summary[Requirements].analyses:
        if analysis.name in ("heat", "irradiation") and analysis.missing:
            say(f"  {plant.id}/{analysis.array}: {analysis.name} needs {analysis.missing}")
