"""Which week or month a report is about."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta, tzinfo
from typing import Literal

from sunledger.catalog.period import Period, last_complete
from sunledger.flows.alerts.message import Part

Kind = Literal["week", "month"]


@dataclass(frozen=True)
class Report:
    """A period's mail. `pdf` counts from reports/. `left_open` has what was urgent at its end, by the matter's key."""

    label: str
    lead: Part
    parts: tuple[Part, ...]
    pdf: str
    left_open: tuple[tuple[str, Part], ...] = ()


def period_due(kind: Kind, now: datetime, zones: tuple[tzinfo, ...], last: date) -> Period:
    """The latest that has ended in any of the `zones`: west of the schedule's, its last evening is still on.

    It goes out even if its last upload is late. A plant with no data in it, `last` being its last day, gets
    its last whole one.
    """
    period = last_complete(kind, max(now.astimezone(zone).date() for zone in zones) - timedelta(1))
    return period if last >= period.start else last_complete(kind, last)
