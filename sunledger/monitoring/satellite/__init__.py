"""Satellite or reanalysis weather: for judging months, for gaps, and as a reference for the pyranometer.

No other analysis of a block sees this weather, so no check, fit, daily alarm or power check can rest on it.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

import numpy as np

from sunledger.analytics.numerics.arrays import Floats, Mask, ratio
from sunledger.catalog.plant import Array, Plant
from sunledger.monitoring.account.charges import days_of
from sunledger.monitoring.analysis import Analysis
from sunledger.monitoring.block import ArrayBlock, Block
from sunledger.monitoring.events import Event, whole_days
from sunledger.monitoring.needs import Lacks
from sunledger.monitoring.record import DailySums, Record
from sunledger.monitoring.satellite.months import Days
from sunledger.monitoring.satellite.weather import Seasons, add_satellite, as_if_measured, seasons
from sunledger.results.readings import readings_of
from sunledger.results.satellite import BySatellite, Month, Satellite
from sunledger.results.unavailable import Needs, Unavailable, in_words

# A pyranometer is reported after so many months in a row, of those that can tell.
DISAGREEING_MONTHS = 2
# A month's shortfall is no finding of its own if this part of it fell on the days of another.
EXPLAINED_SHARE = 0.5
WHOLE_DAY = 0.9

# Array -> name -> each day's sum.
Sums = dict[str, dict[str, DailySums]]


class SatelliteWeather(Analysis[Seasons | None, Sums | None]):
    def missing(self, plant: Plant, array: Array) -> Mapping[str, Needs]:
        needs = Lacks(as_if_measured(plant), array).expected if plant.satellites else None
        return {} if needs is None else {f"months judged by {source_title(plant)}": needs}

    def fit(self, block: Block, earlier: Seasons | None) -> Seasons | None:
        return seasons(block, earlier) if block.plant.satellites else None

    def intervals(self, block: Block, fit: Seasons | None) -> None:
        if block.plant.satellites:
            add_satellite(block, fit or seasons(block, None))

    def reduce(self, block: Block, fit: Seasons | None) -> Sums | None:
        return (
            {k: _reduce(block, each) for k, each in block.arrays.items()} if block.plant.satellites else None
        )

    def summarise(self, record: Record, partials: Sequence[Sums | None], fit: Seasons | None) -> None:
        blocks = [block for block in partials if block]
        for key, each in record.arrays.items() if blocks else ():
            sums = {name: record.joined(block[key][name] for block in blocks) for name in blocks[0][key]}
            each.results.add(BySatellite(_judge(Days(record, each, sums))))


def source_title(plant: Plant) -> str:
    return " and ".join(dict.fromkeys(provider.title for provider in plant.satellites.values()))


def _pyranometer(plant: Plant, array: Array) -> str | None:
    return "poa_global" if "poa_global" in array.sensors else "ghi" if "ghi" in plant.weather else None


def _reduce(block: Block, each: ArrayBlock) -> dict[str, DailySums]:
    data, days, height = each.data, block.days, block.sun.cos_zenith
    sun, potential, heat = data["satellite_poa_global"], data["satellite_potential_heat"], data["heat"]
    paired = np.isfinite(heat + sun) & data.trusted
    judged = paired & np.isfinite(potential) & ~(data["shed"] > 0)
    own, reference = data["ghi"], data["satellite_horizontal"]
    if _pyranometer(block.plant, each.array) == "poa_global":
        own, reference = np.where(data["poa_modelled"] > 0, np.nan, data["poa_global"]), sun
    both = np.isfinite(own + reference) & data.trusted

    def energy(values: Floats, where: Mask) -> Floats:
        return days.energy(np.where(where, values, np.nan))

    def daylight(where: Mask) -> Floats:
        return ratio(days.count(height * where), days.count(height))

    seen, whole = daylight(np.isfinite(sun)) > 0, daylight(np.isfinite(potential)) > WHOLE_DAY
    each.daily.update(
        {
            "satellite_irradiation_kwh_m2": np.where(seen, days.energy(sun), np.nan),
            "satellite_potential_kwh_m2": energy(potential, judged),
            "satellite_compared_heat_kwh_m2": energy(heat, judged),
            "satellite_gap_potential_kwh_m2": np.where(
                whole, days.energy(potential * np.isnan(heat)), np.nan
            ),
        }
    )
    sums = {
        "days": daylight(judged),
        "absorbed": energy(data["satellite_absorbed"], judged & (potential > 0)),
        "noon_elevation": 90 - np.minimum.reduceat(data["solar_zenith"], days.firsts),
        "horizontal": days.energy(data["satellite_horizontal"]),
        "paired_heat": energy(heat, paired),
        "paired_sun": energy(sun, paired),
        "own": energy(own, both),
        "reference": energy(reference, both),
        "reference_days": daylight(both),
        "filled": energy(sun, np.isnan(data["poa_global"])),
    }
    return {name: DailySums.of(days, values) for name, values in sums.items()}


def _judge(days: Days) -> Satellite | Unavailable:
    record, array = days.record, days.each.array
    plant, dates = record.plant, record.daily.dates[record.inside].astype("datetime64[M]")
    if not days.sums["sun"].any():
        return Unavailable(f"there is no {source_title(plant)} for these days and this plane")
    months = [(days.month(str(month), dates == month), dates == month) for month in np.unique(dates)]
    by_readings, sensor = readings_of(days.each.results), _pyranometer(plant, array)
    judges = bool(Lacks(plant, array).expected) and not by_readings
    if judges:
        record.events.extend(_low_months(days, months))
    record.events.extend(_disagreements(days, months, sensor))
    whole, notes = days.compared(np.ones(len(dates), bool)), []
    if by_readings:
        notes.append("The array is judged from one meter reading to the next.")
    elif needs := Lacks(as_if_measured(plant), array).expected:
        notes.append(f"To judge its months, the array needs {in_words(needs)}.")
    elif "ambient_temperature" not in plant.weather:
        told = (
            "is the provider's too" if whole.days else "is unknown: add its sensor, or a source that has it"
        )
        notes.append(f"The air temperature {told}.")
    return Satellite(
        **vars(whole),
        source=source_title(plant),
        judges=judges,
        sensor=sensor,
        recent=days.compared(record.is_recent(record.day[record.inside])),
        months=tuple(month for month, _ in months),
        notes=tuple(notes),
    )


Months = Sequence[tuple[Month, Mask]]


def _spells(days: Days, states: Sequence[tuple[str, Month, Mask]]) -> Iterator[tuple[str, Months, float]]:
    """Each run of months in one state, and the day that shows it to be over: the last of the next month."""
    day = days.record.day[days.record.inside]
    runs = [(state, [one[1:] for one in run]) for state, run in groupby(states, lambda one: one[0])]
    for (state, run), after in zip(runs, [*runs[1:], None], strict=False):
        yield state, run, float(day[after[1][0][1]][-1]) if after else np.inf


def _events(days: Days, kind: str, chosen: Mask, value: float, until: float, **fields: object) -> list[Event]:
    record = days.record
    day, ones = record.day[record.inside][chosen], np.ones(chosen.sum())
    fields |= {"until": until, "note": source_title(record.plant)}
    return whole_days(kind, days.each.key, day, record.plant.zone, 24 * ones, value * ones, **fields)


def _low_months(days: Days, months: Months) -> Iterator[Event]:
    record, short = days.record, days.sums["potential"] - days.sums["heat"]
    others = [e for e in record.events if e.array == days.each.key and e.kind in ("stagnation", "low_yield")]
    explained = days_of(record, others)[record.inside]
    states = [(month.status, month, within) for month, within in months if month.judged]
    for state, run, until in _spells(days, states):
        over = days.running_again(run[-1][1]) if state == "idle" else until
        for month, within in run if state != "plausible" else ():
            chosen = within & days.idle if state == "idle" else within
            if short[chosen & explained].sum() < EXPLAINED_SHARE * short[chosen].sum():
                missing = month.idle_share if state == "idle" else 1 - (month.delivered_share or 0)
                yield from _events(days, "low_yield", chosen, 100 * missing, over, cause=f"satellite_{state}")


def _disagreements(days: Days, months: Months, sensor: str | None) -> Iterator[Event]:
    states = [(str(month.pyranometer), month, within) for month, within in months if month.pyranometer]
    for state, run, until in _spells(days, states):
        for month, within in run if state != "agrees" and len(run) >= DISAGREEING_MONTHS else ():
            error = 100 * ((month.pyranometer_ratio or 0) - 1)
            yield from _events(days, "satellite_disagreement", within, error, until, sensor=sensor)
