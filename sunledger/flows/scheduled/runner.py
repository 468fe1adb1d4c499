"""The deployments of a workspace, and the process that runs them when they are due."""

from sunledger.flows.scheduled import quiet  # noqa: F401  # isort: skip

import re
import sys
from datetime import timedelta

from prefect import serve
from prefect.deployments.runner import RunnerDeployment
from prefect.schedules import Cron, Interval, Schedule
from prefect.types.entrypoint import EntrypointType

from sunledger.errors import ConfigError
from sunledger.flows.context import Context
from sunledger.flows.keys import key_of
from sunledger.flows.prefect_flows import report_flow, update_flow


def deployments(context: Context) -> list[RunnerDeployment]:
    """One for each entry of `[schedule]`. One that is switched off can still be started from Prefect's UI."""
    settings = context.settings
    common = {"workspace": str(context.root), "scheduler": settings.scheduler, "workers": settings.workers}
    # Two workspaces of one name may share a server.
    suffix = re.sub(r"[^\w-]", "-", context.root.name) + "-" + key_of(context.root)[:6]
    return [
        RunnerDeployment.from_flow(
            flow,
            name=f"{name}-{suffix}",
            schedules=_schedules(context, name),
            parameters=common | extra,
            tags=["sunledger"],
            entrypoint_type=EntrypointType.MODULE_PATH,
        )
        for name, flow, extra in (
            ("update", update_flow, {}),
            ("weekly", report_flow, {"kind": "week"}),
            ("monthly", report_flow, {"kind": "month"}),
        )
    ]


def _schedules(context: Context, name: str) -> list[Schedule]:
    when, zone = getattr(context.settings.schedule, name), context.settings.schedule.timezone
    if when is False:
        return []
    try:
        return [Cron(when, timezone=zone) if isinstance(when, str) else Interval(timedelta(seconds=when))]
    except ValueError:
        raise ConfigError(
            f"{context.root / 'sunledger.toml'}: schedule.{name}: {when!r} is not a cron expression. "
            'Give minute, hour, day, month and weekday, as in "0 3 * * *".'
        ) from None


if __name__ == "__main__":
    _root, _scheduler, _workers = sys.argv[1:]
    _context = Context.open(_root, scheduler=_scheduler or None, workers=int(_workers) if _workers else None)
    serve(*deployments(_context), limit=1, query_seconds=5)
