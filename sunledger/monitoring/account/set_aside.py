"""The time that stays out of the account: the logbook's exclusions, and readings in doubt."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from sunledger.analytics.numerics.arrays import Floats, Mask
from sunledger.analytics.numerics.runs import runs
from sunledger.catalog.finding_kinds import KINDS
from sunledger.catalog.zones import day_number, local_date
from sunledger.monitoring.account.ledger import DailyAccount
from sunledger.monitoring.account.potential import DOUBTING
from sunledger.monitoring.events import Event
from sunledger.monitoring.findings import blinded_days
from sunledger.monitoring.record import ArrayRecord, Record
from sunledger.results.account import SetAside

# A pyranometer must read a quarter high to show more light than can be, which makes this much of the heat seem lost.
TOO_MUCH_LIGHT_PCT = 20.0
# A shortfall's last day that can be judged may lie so many days before that shows.
NEAR_DAYS = 14


def doubted_days(record: Record, key: str) -> dict[int, str]:
    """The whole days that are in doubt though no block could know, each with the kind of finding."""
    events = record.concerning(key, record.events)
    days = {e.day: e.kind for e in events if (e.kind, e.cause) == ("sensor_disagreement", "yield")}
    days |= {day: e.kind for e in events for day in blinded_days(e)}
    for e in record.concerning(key, record.standing):
        if KINDS[e.kind].withholds:
            first, last = (day_number(local_date(edge, record.plant.zone)) for edge in (e.start, e.end - 1))
            days |= dict.fromkeys(range(first, last + 1), e.kind)
    return days


def by_too_much_light(record: Record, key: str, shortfalls: Sequence[Event]) -> dict[int, str]:
    """The days of the deep shortfalls that reach a time with more light than can be.

    A pyranometer that reads high shows that only in bright weeks, but makes the field look poor in all.
    """
    events = record.concerning(key, record.events)
    bright = np.array([e.day for e in events if (e.kind, e.cause) == ("sensor_disagreement", "sun")])
    days: set[int] = set()
    for episode in {(e.cause, e.until) for e in shortfalls} if bright.size else ():
        own = [e for e in shortfalls if (e.cause, e.until) == episode and e.hours]
        if own and np.median([e.value for e in own]) >= TOO_MUCH_LIGHT_PCT:
            first, last = own[0].day, own[-1].day
            if (near := bright[(bright >= first - NEAR_DAYS) & (bright <= last + NEAR_DAYS)]).size:
                days.update(range(min(first, near.min()), max(last, near.max()) + 1))
    return dict.fromkeys(days, "sensor_disagreement")


def exclusions(record: Record, each: ArrayRecord, account: DailyAccount) -> tuple[SetAside, ...]:
    """A day that two entries exclude counts under the first."""
    found, free, heat = [], record.inside.copy(), np.nan_to_num(each.daily["excluded_heat_kwh_m2"])
    for entry in record.plant.logbook.exclude:
        first, last = entry.dates(record.plant.zone)
        start, end = max(first, record.start), min(last, record.end)
        if entry.concerns(each.key) and entry.sensor is None and start <= end:
            days = free & (record.day >= day_number(start)) & (record.day <= day_number(end))
            free &= ~days
            found.append(
                SetAside(start, end, "logbook", entry.note, *_sums(account, account.excluded, heat, days))
            )
    return tuple(found)


def doubtful(
    record: Record, key: str, account: DailyAccount, whole_days: dict[int, str]
) -> tuple[SetAside, ...]:
    """Each run of days with potential or heat in doubt, under the kind of finding that most of them have."""
    kinds = {e.day: e.kind for e in record.concerning(key, record.events) if e.kind in DOUBTING} | whole_days
    marked = (account.doubtful > 0) | (account.doubtful_heat != 0) | np.isin(record.day, list(whole_days))
    found, dates = [], record.daily.dates
    for first, stop in zip(*runs(marked & record.inside), strict=True):
        named = Counter(kinds[day] for day in record.day[first:stop].astype(int).tolist() if day in kinds)
        reason = named.most_common(1)[0][0] if named else "doubtful_readings"
        sums = _sums(account, account.doubtful, account.doubtful_heat, slice(first, stop))
        found.append(SetAside(dates[first].item(), dates[stop - 1].item(), reason, "", *sums))
    return tuple(found)


def _sums(account: DailyAccount, potential: Floats, heat: Floats, days: Mask | slice) -> tuple[float, float]:
    return account.mwh(potential, days), account.mwh(heat, days)
