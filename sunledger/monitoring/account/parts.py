"""A meter over several arrays takes the cause of a shortfall from those that have meters of their own.

To the meter, one array's timer looks like shade, and its stagnation like a part that is out.
"""

from collections.abc import Sequence

import numpy as np

from sunledger.analytics.numerics.arrays import Floats
from sunledger.catalog.loss_causes import CAUSES
from sunledger.monitoring.account.charges import days_of
from sunledger.monitoring.account.ledger import DailyAccount
from sunledger.monitoring.events import Event
from sunledger.monitoring.record import ArrayRecord, Record
from sunledger.results.account import Account, Accounted
from sunledger.results.findings import line_of

# The parts explain a shortfall if they lost this share of its heat, on this share of its days.
EXPLAINED_SHARE = 0.5


def parts_first(record: Record) -> list[ArrayRecord]:
    def depth(key: str | None) -> int:
        return 1 + depth(record.plant.whole_of(key)) if key else 0

    return sorted(record.arrays.values(), key=lambda each: -depth(each.key))


def left_by_parts(
    record: Record, each: ArrayRecord, account: DailyAccount, events: list[Event]
) -> list[Event]:
    """The events of the shortfalls that stay its own. The others move to the lines that its parts have for them."""
    if not (parts := _lines_of_parts(record, each.key)):
        return events
    episodes: dict[object, list[Event]] = {}
    for event in events:
        episodes.setdefault((event.cause, event.until), []).append(event)
    # A loss that it has seen for itself, such as that of a pump which all share, explains no shortfall.
    shortfalls = {_line(event) for event in events}
    for line in parts.keys() - shortfalls:
        parts[line] = np.maximum(parts[line] - account.lost[line] * each.area, 0)
    return [
        e for episode in episodes.values() if not _moved(record, account, episode, parts) for e in episode
    ]


def _line(event: Event) -> str:
    return line_of(event.kind, event.cause) or "shortfall"


def _lines_of_parts(record: Record, key: str) -> dict[str, Floats]:
    """Each day's kWh that they lost to a finding, or on purpose."""
    lines: dict[str, Floats] = {}
    for part in record.arrays.values():
        if record.plant.whole_of(part.key) == key and isinstance(part.results[Accounted].account, Account):
            costed = [e for e in record.events if e.array == part.key and e.lost_kwh]
            for line, lost in part.shared[DailyAccount].lost.items():
                told = CAUSES[line].on_purpose | days_of(record, [e for e in costed if _line(e) == line])
                lines[line] = lines.get(line, 0) + lost * told * part.area
    return lines


def _moved(record: Record, account: DailyAccount, episode: Sequence[Event], parts: dict[str, Floats]) -> bool:
    """What the parts do not explain of it goes back to the remainder."""
    days, own = days_of(record, episode), _line(episode[0])
    theirs = {line: float(kwh[days].sum()) for line, kwh in parts.items()}
    explained, cost = sum(theirs.values()), sum(e.lost_kwh or 0 for e in episode)
    shown = np.any([kwh > 0 for kwh in parts.values()], axis=0)[
        days_of(record, [e for e in episode if e.hours])
    ]
    if max(theirs, key=theirs.__getitem__) == own or explained <= EXPLAINED_SHARE * cost:
        return False
    if shown.sum() < EXPLAINED_SHARE * shown.size:
        return False
    lost = np.zeros(len(days))
    lost[np.searchsorted(record.day, [e.day for e in episode])] = [e.lost_kwh or 0 for e in episode]
    lost = np.minimum(lost / account.area, account.lost[own])
    account.lost[own] -= lost
    for line, kwh in theirs.items():
        account.lost[line] += lost * kwh / max(explained, cost)
    return True
