"""Findings take their cost from the account: one event for each day on which their cause has a loss."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from sunledger.analytics.numerics.arrays import Floats, Mask
from sunledger.monitoring.account.ledger import DailyAccount
from sunledger.monitoring.events import Event, whole_days
from sunledger.monitoring.record import ArrayRecord, Record


def days_of(record: Record, events: Sequence[Event]) -> Mask:
    return np.isin(record.day, [e.day for e in events])


def charged(events: Sequence[Event], record: Record, account: DailyAccount, cause: str) -> list[Event]:
    """Each day's loss is shared among its events by their length. On a day that is not judged, it is not known."""
    at = np.searchsorted(record.day, [e.day for e in events])
    hours = np.array([e.hours for e in events])
    kwh = account.lost[cause] * account.area
    kwh[(kwh == 0) & (account.potential == 0) & (account.measured == 0)] = np.nan
    lost = (kwh[at] * hours / np.bincount(at, hours)[at]).tolist() if events else ()
    return [replace(e, lost_kwh=None if math.isnan(x) else x) for e, x in zip(events, lost, strict=True)]


def episode(
    record: Record,
    each: ArrayRecord,
    kind: str,
    *,
    lost: Floats,
    hours: Floats,
    value: Floats,
    recovered: int | None,
    **fields: Any,
) -> list[Event]:
    """An event for each day with `hours` or a loss in kWh/m². `recovered` is a position among the stored days."""
    until = np.inf if recovered is None else float(record.day[recovered])
    days = (lost > 0) | (hours > 0)
    columns = (hours[days], np.nan_to_num(value[days]), (lost * each.area)[days])
    return whole_days(kind, each.key, record.day[days], record.plant.zone, *columns, until=until, **fields)
