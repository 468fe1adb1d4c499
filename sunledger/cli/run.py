"""The main job and its steps."""

import os
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from sunledger.cli.common import Plants, Scheduler, Workers, WorkspaceDir, say

Force = Annotated[bool, Parameter(help="Do all the work again, changed or not.")]
ThroughPrefect = Annotated[bool, Parameter(help="Run as a Prefect flow; implied by PREFECT_API_URL.")]


def run(
    *plants: Plants,
    workspace: WorkspaceDir = Path(),
    scheduler: Scheduler = None,
    workers: Workers = None,
    force: Force = False,
    prefect: ThroughPrefect = False,
) -> int:
    """The main job: ingest, analyse and report, only for what changed."""
    return _execute("run", plants, workspace, force, prefect, scheduler=scheduler, workers=workers)


def ingest(
    *plants: Plants,
    workspace: WorkspaceDir = Path(),
    workers: Workers = None,
    force: Force = False,
    prefect: ThroughPrefect = False,
) -> int:
    """Read new and changed logger files into the store."""
    return _execute("ingest", plants, workspace, force, prefect, workers=workers)


def analyse(
    *plants: Plants,
    workspace: WorkspaceDir = Path(),
    scheduler: Scheduler = None,
    workers: Workers = None,
    force: Force = False,
    prefect: ThroughPrefect = False,
) -> int:
    """Compute intervals, daily metrics and diagnostics from the store."""
    return _execute("analyse", plants, workspace, force, prefect, scheduler=scheduler, workers=workers)


def report(
    *plants: Plants,
    workspace: WorkspaceDir = Path(),
    period: Annotated[
        str | None, Parameter(help="Write the PDF of a period: 2017, 2017-05, 2017-W20 or 2017-05-14.")
    ] = None,
    workers: Workers = None,
    force: Force = False,
    prefect: ThroughPrefect = False,
) -> int:
    """Write the pages, daily.csv and summary.json, or the PDF of a period."""
    if period is None:
        return _execute("publish", plants, workspace, force, prefect, workers=workers)
    return _period_reports(period, plants, workspace, workers)


def demo(directory: Path = Path("demo"), /, *, workers: Workers = None) -> int:
    """Make a workspace of two real plants and a simulated one, and run it.

    Parameters
    ----------
    directory
        Where to make it.
    """
    from sunledger.demo import make_demo

    say(
        f"Making the demo workspace in {directory}. Its real data is from sunpeek-exampledata (CC BY-SA 4.0)."
    )
    return run(*make_demo(directory), workspace=directory, workers=workers)


def _execute(
    name: str,
    chosen: Sequence[str],
    workspace: Path,
    force: bool,
    prefect: bool,
    *,
    scheduler: str | None = None,
    workers: int | None = None,
) -> int:
    from sunledger.cli.progress import Reporter
    from sunledger.flows.context import Context
    from sunledger.flows.outcome import exit_status
    from sunledger.flows.steps import STEPS, run_steps

    context = Context.open(workspace, scheduler=scheduler, workers=workers)
    plants = context.plant_ids(chosen)
    steps = STEPS if name == "run" else {name: STEPS[name]}
    with Reporter(len(plants) * len(steps)) as reporter:
        if prefect or os.environ.get("PREFECT_API_URL"):
            from sunledger.flows.scheduled.server import run_through_prefect

            say("Running as a Prefect flow.")
            run_through_prefect(name, context, plants, listener=reporter, force=force)
        else:
            run_steps(context, plants, steps, listener=reporter, force=force)
    reporter.close(context, plants, published="publish" in steps)
    return exit_status(reporter.outcomes)


def _period_reports(period: str, chosen: Sequence[str], workspace: Path, workers: int | None) -> int:
    from sunledger.catalog.period import parse_period
    from sunledger.cli.progress import Reporter
    from sunledger.flows.context import Context
    from sunledger.flows.outcome import exit_status
    from sunledger.flows.publish import publish_period
    from sunledger.flows.steps import run_steps

    step = partial(publish_period, period=parse_period(period))
    context = Context.open(workspace, workers=workers)
    plants = context.plant_ids(chosen)
    with Reporter(len(plants)) as reporter:
        return exit_status(run_steps(context, plants, {"report": step}, listener=reporter))
