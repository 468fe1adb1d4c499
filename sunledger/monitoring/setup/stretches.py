"""An array that changes is held against the data of each stretch between its changes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta
from itertools import pairwise

from sunledger.catalog.plant import Array, Plant
from sunledger.catalog.zones import day_number, local_midnight
from sunledger.monitoring.events import Event
from sunledger.monitoring.record import Record
from sunledger.monitoring.setup.dispute import Dispute
from sunledger.monitoring.setup.sample import Sample, Table, joined, rows

Judge = Callable[[Plant, Sequence[Sample]], list[Dispute]]
# From a local date to before another.
Stretch = tuple[date, date]


def mistakes(record: Record, samples: Sequence[Sample], judge: Judge) -> list[Event]:
    """Each stands from the stretch that shows it until its key changes, or else to the record's end."""
    history, (first, last) = record.history, record.daily.dates[[0, -1]].tolist()
    whole = first, last + timedelta(1)
    stretches = {
        key: list(pairwise([first, *(day for day in history.steps(key) if first < day <= last), whole[1]]))
        for key in history.arrays
    }

    def judged(chosen: Mapping[str, Stretch]) -> list[Dispute]:
        plant = history.on(max((stop for _, stop in chosen.values()), default=whole[1]) - timedelta(1))
        return judge(plant, samples if history.is_constant else [_within(plant, samples, chosen)])

    found = [
        (dispute, stretch[0])
        for key, own in stretches.items()
        for stretch in own[:-1]
        for dispute in judged({key: stretch})
        if dispute.array == key and dispute.cause != "shared_meter"
    ]
    latest = {key: own[-1] for key, own in stretches.items()}
    found += [(dispute, latest.get(dispute.array or "", whole)[0]) for dispute in judged(latest)]
    events: list[Event] = []
    for dispute, since in found:
        starts = [start for start, _ in stretches.get(dispute.array or "", ()) if start > since]
        until = next(
            (d for d in starts if _stated(history, dispute, d) != _stated(history, dispute, since)), None
        )
        start, end = (local_midnight(day, history.zone) for day in (since, until or whole[1]))
        said = dispute.evidence + f" This is about the array as it is described from {since} on." * (
            since > first
        )
        if not any((e.array, e.key) == (dispute.array, dispute.key) and e.end > start for e in events):
            events.append(replace(dispute, evidence=said).event(day_number(since), start, end))
    return events


def _stated(history: Plant, dispute: Dispute, day: date) -> object:
    name = next(part for part in reversed(dispute.key.split(".")) if part in Array.model_fields)
    return getattr(history.on(day).arrays[dispute.array or ""], name)


def _within(plant: Plant, samples: Sequence[Sample], chosen: Mapping[str, Stretch]) -> Sample:
    """All blocks as one, with each array's rows of its stretch, and none for an array without one."""

    def kept(blocks: list[Table], stretch: Stretch) -> Table:
        table, (first, stop) = joined(blocks), map(day_number, stretch)
        inside = (table["day"] >= first) & (table["day"] < stop)
        return rows(table, inside)

    lit = dict.fromkeys(
        channel.source for channel in plant.channels() if channel.name in ("ghi", "poa_global")
    )
    never = date.max, date.max
    return Sample(
        {s: kept([each.noons[s] for each in samples if s in each.noons], (date.min, date.max)) for s in lit},
        {key: kept([each.days[key] for each in samples], chosen.get(key, never)) for key in plant.arrays},
        {key: kept([each.hours[key] for each in samples], chosen.get(key, never)) for key in plant.arrays},
    )
