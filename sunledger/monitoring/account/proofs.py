"""The drops that the account does not book: which of them stay findings, without a cost."""

from collections.abc import Iterator, Sequence

import numpy as np

from sunledger.analytics.detectors.earlier_years import mostly_median, usual_values
from sunledger.analytics.detectors.shortfall import UsualDrop
from sunledger.analytics.detectors.shortfall.limits import LEAST_DAYS, LEAST_SIZE, LEVEL_DAYS, NORMAL_DAYS
from sunledger.monitoring.account.charges import days_of
from sunledger.monitoring.account.field import Field
from sunledger.monitoring.events import Event, whole_days


def _sudden(field: Field, proofs: Sequence[Event]) -> Iterator[tuple[list[Event], np.ndarray]]:
    """Each sudden loss's events, and the positions of their days."""
    for until in dict.fromkeys(e.until for e in proofs if e.cause == "sudden"):
        events = [e for e in proofs if (e.cause, e.until) == ("sudden", until)]
        yield events, field.at[days_of(field.record, events)]


def borne_out(field: Field, proofs: Sequence[Event]) -> list[Event]:
    """Without the sudden losses that weeks of the account do not show.

    Such a one would still stand in winter, and pass for the proof of what the season takes then.
    """
    firm, share, refuted = field.at[field.firm], field.share, set()
    for events, days in _sudden(field, proofs):
        before, during = firm[firm < days[0]][-NORMAL_DAYS:], firm[(firm >= days[0]) & (firm <= days[-1])]
        if len(before) >= LEAST_DAYS and len(during) >= NORMAL_DAYS:
            levels = (np.median(share[during[:count]]) for count in (LEVEL_DAYS, NORMAL_DAYS))
            if max(levels) - np.median(share[before]) < LEAST_SIZE:
                refuted.add(events[0].until)
    return [e for e in proofs if e.cause != "sudden" or e.until not in refuted]


def unbooked(field: Field, proofs: Sequence[Event], booked: Sequence[Event]) -> list[Event]:
    """The sudden losses that the account has no day to book on, unless earlier years were no better."""
    cycling = [e for e in field.record.events if (e.kind, e.array) == ("short_cycling", field.each.key)]
    told, share, kept = days_of(field.record, [*booked, *cycling]), field.first_share, []
    for events, days in _sudden(field, proofs):
        if not told[days].any():
            usual = usual_values(share, field.firm, ~told & (field.at < days[0]))
            beyond = (share - usual)[days[field.firm[days]][:NORMAL_DAYS]]
            if len(beyond) < LEAST_DAYS or not mostly_median(beyond) < LEAST_SIZE:
                kept += events
    return kept


def fallen_back(field: Field, drops: Sequence[UsualDrop]) -> list[Event]:
    """Each is a finding for as long as it takes the new level to become the normal."""
    record, hours, events, over = field.record, field.each.daily["operating_hours"], [], 0
    for drop in drops:
        firm = field.at[field.firm & (field.at >= drop.first)]
        if firm.size and drop.first >= over:
            days, over = firm[:NORMAL_DAYS], firm[NORMAL_DAYS:].min(initial=len(field.at))
            until = float(record.day[over]) if over < len(field.at) else np.inf
            columns = record.day[days], record.plant.zone, hours[days], np.full(len(days), 100 * drop.size)
            events += whole_days("low_yield", field.each.key, *columns, cause="fell_back", until=until)
    return events
