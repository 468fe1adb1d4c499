"""A scheduled run: the main job, perhaps a period's reports, the messages and the heartbeat."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from functools import partial
from pathlib import Path

from sunledger.catalog.suggest import nearest
from sunledger.catalog.zones import parse_zone
from sunledger.errors import DataError
from sunledger.flows.alerts.periods import Kind, Report, period_due
from sunledger.flows.analyse.plan import stored_calendar
from sunledger.flows.compute import Compute, Task
from sunledger.flows.context import Context, Job
from sunledger.flows.outcome import Outcome
from sunledger.flows.publish import publish_period
from sunledger.flows.scheduled.due import Due, keep_due, recall_due
from sunledger.flows.scheduled.notify import WORKSPACE, Notifier
from sunledger.flows.scheduled.watch import heartbeat, remember_recipients, watched
from sunledger.flows.steps import STEPS, Listener, Run
from sunledger.storage.plant_store import Writer


def _directly(context: Context, compute: Compute) -> Run:
    return Run(context, compute, Listener())


def scheduled_run(
    workspace: str,
    kind: Kind | None = None,
    *,
    make_run: Callable[[Context, Compute], Run] = _directly,
    now: datetime | None = None,
    **overrides: object,
) -> list[Outcome]:
    """With a `kind`, the reports of the past week or month too. `overrides` take the place of settings.

    Reports that a failure keeps from being made are left to the next run.
    """
    with watched(workspace):
        root = Path(workspace).expanduser().resolve()
        due = recall_due(root) | ({kind: Due(now or datetime.now(UTC))} if kind else {})
        keep_due(root, due)
        context = Context.open(workspace, **overrides)
        notifier = Notifier(context)
        remember_recipients(context)
        ids, steps = context.plant_ids(), dict(STEPS)
        if not context.settings.schedule.allow_empty_sources:
            steps["sources"] = _require_files
        reports: dict[str, list[Report]] = {}
        for each, own in due.items():
            steps[f"{each}ly report"] = partial(_report, context, each, own, reports)
        with context.compute(len(ids)) as compute:
            run = make_run(context, compute)
            outcomes = run.plants(ids, steps)
            if strays := unknown_plants(context):
                outcomes.append(Outcome(WORKSPACE, "settings", failures=strays))
            told = notifier.tell([WORKSPACE, *ids], outcomes, reports, now)
            keep_due(root, _left(due, ids, outcomes))
            # A failure that nobody has heard of is for the watchdog to tell.
            unheard = any(outcome.failures for outcome in told) or any(
                (outcome.error or outcome.failures) and not notifier.reaches(outcome.plant)
                for outcome in outcomes
            )
            outcomes += [run.attempt(each.plant, each.step, partial(replace, each)) for each in told]
            if (url := context.settings.notifications.heartbeat_url) and not unheard:
                outcomes.append(run.attempt(WORKSPACE, "heartbeat", partial(heartbeat, url)))
    return outcomes


def _left(due: Mapping[Kind, Due], plants: Sequence[str], outcomes: Sequence[Outcome]) -> dict[Kind, Due]:
    left = {}
    for kind, own in due.items():
        made = {*own.made, *(o.plant for o in outcomes if o.step == f"{kind}ly report" and not o.error)}
        if not made.issuperset(plants):
            left[kind] = Due(own.at, tuple(sorted(made)))
    return left


def unknown_plants(context: Context) -> tuple[str, ...]:
    """A sentence for each list of recipients that would never hear anything."""
    ids = context.plant_ids()
    return tuple(
        f"{context.root / 'sunledger.toml'}: notifications.plants.{name}: no such plant. {nearest(name, ids)}"
        for name in context.settings.notifications.plants
        if name not in ids
    )


def _require_files(job: Job, writer: Writer, compute: Compute) -> Outcome:
    """To the store, a share that is not mounted looks like files that were deleted after reading."""
    files, _ = job.listing()
    missing = [
        f"sources.{source}: no file matches {', '.join(map(repr, job.plant.sources[source].files))}. Check that "
        "its drive or share is mounted. If files are removed once read, set schedule.allow_empty_sources."
        for source in files
        if not files[source]
    ]
    if missing:
        raise DataError("\n".join(missing))
    return Outcome(job.id, "sources")


def _report(
    context: Context,
    kind: Kind,
    due: Due,
    reports: dict[str, list[Report]],
    job: Job,
    writer: Writer,
    compute: Compute,
) -> Outcome:
    """Write the period's PDF, and put its mail among the `reports`."""
    calendar, name = stored_calendar(job.plant, writer.manifest), f"{kind}ly report"
    zones = (job.plant.zone, parse_zone(context.settings.schedule.timezone))
    period = period_due(kind, due.at, zones, calendar.last)
    if period.end < calendar.first or job.id in due.made:
        return Outcome(job.id, name)
    outcome = publish_period(job, writer, compute, period=period)
    pdf = outcome.files[0].relative_to(context.reports).as_posix()
    summed = compute.here(Task("alerts.period_task.sum_up", job, writer.manifest, period, pdf))
    reports.setdefault(job.id, []).extend(summed)
    return replace(outcome, step=name)
