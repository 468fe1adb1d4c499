"""A meter over several arrays takes the cause of a shortfall from those that have meters or pump signals of their own.

To the meter, one array's timer looks like shade, and its stagnation like a part that is out.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from sunledger.analytics.numerics.arrays import Floats, Mask
from sunledger.catalog.loss_causes import CAUSES
from sunledger.catalog.plant import Plant
from sunledger.monitoring.account.charges import days_of
from sunledger.monitoring.account.ledger import DailyAccount
from sunledger.monitoring.account.outages import AT_REST, SHOWING_SHARE
from sunledger.monitoring.events import Event
from sunledger.monitoring.record import ArrayRecord, Record
from sunledger.results.account import Account, Accounted
from sunledger.results.findings import line_of

# The parts explain a shortfall if they lost this share of its heat. Without figures, it is this share of its days.
EXPLAINED_SHARE = 0.5


def parts_first(record: Record) -> list[ArrayRecord]:
    return sorted(record.arrays.values(), key=lambda each: -_depth(record.plant, each.key))


def _depth(plant: Plant, key: str | None) -> int:
    return 1 + _depth(plant, plant.whole_of(key)) if key else 0


def left_by_parts(
    record: Record, each: ArrayRecord, account: DailyAccount, events: list[Event]
) -> list[Event]:
    """The events of the shortfalls that stay its own. The others move to the lines that its parts have for them."""
    if not (parts := [record.arrays[key] for key in record.plant.parts_of(each.key)]):
        return events
    lines, rests = _lines(record, parts), _rests(record, parts, account)
    # A loss that it has seen for itself, such as that of a pump which all share, explains no shortfall.
    for line in lines.keys() - set(map(_line, events)):
        lines[line] = np.maximum(lines[line] - account.lost[line] * each.area, 0)
    episodes: dict[object, list[Event]] = {}
    for event in events:
        episodes.setdefault((event.cause, event.until), []).append(event)
    kept = []
    for episode in episodes.values():
        if shares := _by_accounts(record, episode, lines) or _by_rests(record, episode, rests):
            _move(record, account, episode, shares)
        else:
            kept += episode
    return kept


def _line(event: Event) -> str:
    return line_of(event.kind, event.cause, costed=True) or "shortfall"


def _cost(events: Sequence[Event]) -> float:
    return sum(event.lost_kwh or 0 for event in events)


def _lines(record: Record, parts: Sequence[ArrayRecord]) -> dict[str, Floats]:
    """Each day's kWh that those with an account lost to a finding, or on purpose."""
    lines: dict[str, Floats] = {}
    for part in (part for part in parts if isinstance(part.results[Accounted].account, Account)):
        costed = [e for e in record.events if e.array == part.key and e.lost_kwh]
        for line, lost in part.shared[DailyAccount].lost.items():
            told = CAUSES[line].on_purpose | days_of(record, [e for e in costed if _line(e) == line])
            lines[line] = lines.get(line, 0) + lost * told * part.area
    return lines


def _rests(record: Record, parts: Sequence[ArrayRecord], account: DailyAccount) -> list[Event]:
    """Where the pump signal of a part without a meter shows a rest in the sun, and not one of all the pumps."""
    unmetered = {part.key for part in parts if not part.array.has_meter}
    found = [
        e for e in record.events if e.array in unmetered and (e.kind == "stagnation" or e.cause == "idle")
    ]
    resting = np.sum([account.lost[line] for line in (*AT_REST, "stagnation", "snow")], axis=0)
    common = resting > SHOWING_SHARE * account.potential
    for part in (part for part in parts if part.key in unmetered and "pump" in part.array.sensors):
        common &= days_of(record, [e for e in found if e.array == part.key])
    seen = set(record.day[common].tolist())
    return [e for e in found if e.day not in seen]


def _covers(record: Record, episode: Sequence[Event], days: Mask) -> bool:
    shown = days[days_of(record, [e for e in episode if e.hours])]
    return bool(shown.any() and shown.mean() >= EXPLAINED_SHARE)


def _by_accounts(record: Record, episode: Sequence[Event], lines: Mapping[str, Floats]) -> dict[str, float]:
    """By line, the shares of its cost. Empty if the parts do not explain it, or name the same cause."""
    days, cost = days_of(record, episode), _cost(episode)
    theirs = {line: lost for line, kwh in lines.items() if (lost := float(kwh[days].sum())) > 0}
    explained = sum(theirs.values())
    if explained <= EXPLAINED_SHARE * cost or max(theirs, key=theirs.__getitem__) == _line(episode[0]):
        return {}
    if not (cost or _covers(record, episode, np.any([lines[line] > 0 for line in theirs], axis=0))):
        return {}
    return {line: kwh / max(explained, cost) for line, kwh in theirs.items()}


def _by_rests(record: Record, episode: Sequence[Event], rests: Sequence[Event]) -> dict[str, float]:
    """The same from pump signals. Their events take over the cost, by their length."""
    days, cost = {e.day for e in episode}, _cost(episode)
    during = [e for e in rests if e.day in days]
    if not _covers(record, episode, days_of(record, during)):
        return {}
    hours, shares = sum(e.hours for e in during), dict.fromkeys(map(_line, during), 0.0)
    for event in during:
        shares[_line(event)] += event.hours / hours
    if cost:
        record.events.extend(replace(e, hours=0.0, lost_kwh=cost * e.hours / hours) for e in during)
    return shares


def _move(
    record: Record, account: DailyAccount, episode: Sequence[Event], shares: Mapping[str, float]
) -> None:
    """What the shares leave goes back to the remainder."""
    own, lost = _line(episode[0]), np.zeros(len(record.day))
    lost[np.searchsorted(record.day, [e.day for e in episode])] = [e.lost_kwh or 0 for e in episode]
    lost = np.minimum(lost / account.area, account.lost[own])
    account.lost[own] -= lost
    for line, share in shares.items():
        account.lost[line] += share * lost
