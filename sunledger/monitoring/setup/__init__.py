"""The plant file against the data: mistakes that hold from the record's first day to its last.

What begins or ends within the record is a fault, and no set-up error. A mistake is judged on the whole record, so
it stands in the report of any single month too. Heat totals stay as measured.
"""

from collections.abc import Iterator, Sequence

from sunledger.catalog.plant import Plant
from sunledger.catalog.zones import local_midnight, numbered_date
from sunledger.monitoring.analysis import Analysis
from sunledger.monitoring.block import Block
from sunledger.monitoring.events import Event
from sunledger.monitoring.record import Record
from sunledger.monitoring.setup import factor, position, stretches, wiring
from sunledger.monitoring.setup.dispute import Dispute, unconfirmed
from sunledger.monitoring.setup.planes import Planes, clear_hours
from sunledger.monitoring.setup.sample import Sample, Table, joined, light_channel, rows, sample


class Setup(Analysis[None, Sample]):
    def reduce(self, block: Block, fit: None) -> Sample:
        return sample(block)

    def summarise(self, record: Record, partials: Sequence[Sample], fit: None) -> None:
        """The whole record is the evidence, whatever period the results are for."""
        record.standing.extend(record.once(Setup, lambda: stretches.mistakes(record, partials, disputes)))
        for key in record.arrays:
            if not record.doubts(key):
                record.standing.extend(_impossible(record, key, joined(each.days[key] for each in partials)))


def _to_the_end(record: Record, first_day: float) -> tuple[int, int, int]:
    """The day, and the epoch seconds of its start and of the record's end."""
    edges = (int(first_day), int(record.day[-1]) + 1)
    start, end = (local_midnight(numbered_date(day), record.plant.zone) for day in edges)
    return int(first_day), start, end


def _impossible(record: Record, key: str, days: Table) -> list[Event]:
    """Only days that no check has discredited can lift a result."""
    days = factor.on_confirmed_level(record.plant, key, factor.telling(days))
    days = rows(days, record.within(days["day"]) & (days["trusted"] > 0))
    found = rows(days, factor.impossible_days(days))
    if not len(found["day"]):
        return []
    first, last = found["day"][[0, -1]].astype(int).astype("datetime64[D]")
    note = (
        f"In steady sun on {len(found['day']):,} of {len(days['day']):,} days, from {first} to {last}, the heat "
        f"was {found['heat'].sum() / found['expected'].sum():.2f} times the expected."
    )
    day, start, end = _to_the_end(record, found["day"][0])
    return [Event("impossible_ratio", key, day, start, end, (end - start) / 3600, 0.0, note=note)]


def disputes(plant: Plant, samples: Sequence[Sample]) -> list[Dispute]:
    """What the samples of all blocks contradict, and the logbook does not confirm."""
    noons = {source: joined(each.noons[source] for each in samples) for source in samples[0].noons}
    planes = {key: planes_of(plant, key, samples) for key in plant.arrays}
    site = position.noon(plant, noons)
    for each in filter(None, planes.values()):
        site = site or unconfirmed(plant, each.latitude())
    found = unconfirmed(plant, wiring.shared_meters(plant))
    for key, array in plant.arrays.items():
        days = joined(each.days[key] for each in samples)
        found += unconfirmed(plant, wiring.swapped(key, array, days))
        if not site:
            heat_is_sound = all(dispute.array not in (key, *array.members) for dispute in found)
            steps = _in_order(plant, key, days, planes[key], heat_is_sound=heat_is_sound)
            found += next(filter(None, (unconfirmed(plant, step) for step in steps)), [])
    return site + found


def unchecked(plant: Plant, evidence: Sample) -> list[str]:
    """The arrays that have a pyranometer, but too few clear days."""
    return [
        key
        for key in plant.arrays
        if key not in plant.meters and light_channel(plant, key) and not planes_of(plant, key, [evidence])
    ]


def planes_of(plant: Plant, key: str, samples: Sequence[Sample]) -> Planes | None:
    """None with too few clear days."""
    table = joined(each.hours[key] for each in samples)
    if plant.arrays[key].members or (channel := light_channel(plant, key)) is None:
        return None
    noons = joined(each.noons[channel.source] for each in samples)
    table = rows(table, position.on_time(noons, table["day"]))
    hours = clear_hours(table, plant.latitude, position.hour_angle_late(noons))
    return Planes(plant, key, *hours) if hours else None


def _in_order(
    plant: Plant, key: str, days: Table, planes: Planes | None, *, heat_is_sound: bool
) -> Iterator[list[Dispute]]:
    """Each step rests on those before it, so only the first that finds a mistake counts."""
    yield wiring.tracker_sign(key, plant.arrays[key], days)
    if planes:
        yield planes.pyranometer()
    if planes and heat_is_sound:
        yield planes.collectors()
    if heat_is_sound:
        yield factor.factor(plant, key, days, planes)
