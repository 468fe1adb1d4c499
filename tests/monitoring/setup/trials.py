"""Mistakes planted in the real years, and real troubles that are no mistakes of the plant file.

Each takes a plant, its table and a random generator, and returns the plant and the table as changed.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cache

import numpy as np
import pandas as pd

from sunledger.analytics.sky import sun_position
from sunledger.simulator import Fault
from sunledger.simulator.fleets import fleet
from sunledger.simulator.scenario import FAULTS
from tests.monitoring.real import FIVE, HORIZONTAL, real_year, with_array
from tests.monitoring.runs import analyse

PLANTS = {
    "fhw": ("fhw", FIVE),
    "fhw, all": ("fhw", None),
    "fhw, horizontal": ("fhw", HORIZONTAL),
    "condat": ("condat", None),
}
FHW, TILTED = ("fhw", "fhw, all", "fhw, horizontal"), ("fhw", "fhw, all")
BOTH = ("fhw", "condat", "fhw, all", "condat")


@dataclass(frozen=True)
class Case:
    """`keys` are the last parts of the keys that name the mistake rightly; none for what is no mistake."""

    change: Callable
    plants: tuple[str, ...]
    keys: tuple[str, ...] = ()


def main(plant):
    return next(iter(plant.arrays.values()))


def either_way(chance, low, high):
    return float(chance.choice([-1, 1]) * chance.uniform(low, high))


def scaled(table, factor, *names):
    return table.assign(**{name: table[name] * factor for name in names if name in table})


def heat_times(table, factor):
    return scaled(table, factor, "volume_flow", "power")


def azimuth(low, high):
    return lambda p, t, chance: (with_array(p, azimuth=(180 + either_way(chance, low, high)) % 360), t)


def tilt(*choices):
    return lambda p, t, chance: (with_array(p, tilt=float(chance.uniform(*chance.choice(choices)))), t)


def axis(plant, table, chance):
    tracker = main(plant).tracker.model_copy(update={"axis_azimuth": 180 + either_way(chance, 20, 60)})
    return with_array(plant, tracker=tracker), table


def other_sign(key):
    return lambda p, t, chance: (p.model_copy(update={key: -getattr(p, key)}), t)


def longitude(plant, table, chance):
    return plant.model_copy(update={"longitude": plant.longitude + either_way(chance, 10, 60)}), table


def clock(plant, table, chance):
    return plant, table.shift(freq=pd.Timedelta(hours=int(chance.choice([-2, -1, 1, 2]))))


def horizontal(plant, table, chance):
    ghi = real_year("condat" if main(plant).tracker else "fhw")[1]["ghi"]
    return plant, heat_times(table.assign(poa_global=ghi), chance.uniform(0.88, 1))


def swapped(plant, table, chance):
    ends = {"inlet_temperature": "outlet_temperature", "outlet_temperature": "inlet_temperature"}
    return plant, table.rename(columns=ends)


def shared_meter(plant, table, chance):
    half = main(plant).model_copy(update={"gross_area": main(plant).gross_area / 2})
    return plant.model_copy(update={"arrays": {"east": half, "west": half}}), table


def area(low, high):
    return lambda p, t, chance: (with_array(p, gross_area=main(p).gross_area * chance.uniform(low, high)), t)


def pyranometer(low, high):
    return lambda p, t, chance: (p, scaled(t, chance.uniform(low, high), "poa_global"))


def later(table, chance):
    """From a day between a fifth and three fifths of the way through the record."""
    return np.arange(len(table)) > chance.uniform(0.2, 0.6) * len(table)


def row_off(when):
    return lambda p, t, chance: (p, heat_times(t, np.where(when(t, chance), chance.uniform(0.5, 0.75), 1)))


def afternoon_shade(when):
    def change(plant, table, chance):
        shaded = when(table, chance) & (table.index.hour >= chance.integers(12, 15))
        return plant, heat_times(table, np.where(shaded, chance.uniform(0.4, 0.7), 1))

    return change


def new_shade_in_low_sun(plant, table, chance):
    low = sun_position(table.index, plant.latitude, plant.longitude).zenith > chance.uniform(55, 65)
    return plant, heat_times(table, np.where(later(table, chance) & low, 0.6, 1))


def doubled_a1(plant, table, chance):
    inlet, outlet, array = table["inlet_temperature"], table["outlet_temperature"], main(plant)
    lost = array.collector.a1 * array.gross_area * ((inlet + outlet) / 2 - table["ambient_temperature"])
    heat = table["volume_flow"] * 3.9e6 * (outlet - inlet)
    kept = (1 - lost / heat.where(heat > 0)).clip(0.05, 1).fillna(1)
    return plant, heat_times(table, np.where(later(table, chance), kept, 1))


def dead_pump(plant, table, chance):
    dead = later(table, chance)
    indoors = {end: table[end].mask(dead, 22) for end in ("inlet_temperature", "outlet_temperature")}
    return plant, heat_times(table, np.where(dead, 0, 1)).assign(**indoors)


def dirt(plant, table, chance):
    days = np.arange(len(table)) / 144
    return plant, heat_times(table, 1 - chance.uniform(0.001, 0.002) * (days % chance.uniform(40, 100)))


def clock_set_wrong(plant, table, chance):
    wrong = table.shift(6 * int(chance.choice([-2, -1, 1, 2])))
    return plant, table.mask(pd.Series(later(table, chance), table.index), wrong, axis=0)


MISTAKES = {
    "Azimuth 0 typed for south": Case(azimuth(180, 180), FHW, ("azimuth",)),
    "Azimuth 20 to 30° off": Case(azimuth(20, 30), FHW, ("azimuth",)),
    "Azimuth 30 to 120° off": Case(azimuth(30, 120), FHW, ("azimuth",)),
    "Tilt 15° off": Case(tilt((15, 15), (45, 45)), FHW, ("tilt",)),
    "Tilt 20 to 45° off": Case(tilt((0, 10), (50, 75)), FHW, ("tilt",)),
    "Tracker's axis 20 to 60° off": Case(axis, ("condat",), ("axis_azimuth",)),
    "Latitude's sign": Case(other_sign("latitude"), BOTH, ("latitude",)),
    "Longitude's sign": Case(other_sign("longitude"), FHW, ("longitude",)),
    "Longitude 10 to 60° off": Case(longitude, BOTH, ("longitude", "timezone")),
    "Stamps 1 or 2 hours off": Case(clock, BOTH, ("longitude", "timezone")),
    "Tracker angle's sign": Case(
        lambda p, t, chance: (p, scaled(t, -1, "tracker_angle")), ("condat",), ("scale",)
    ),
    "Horizontal pyranometer, field 0 to 12 % down": Case(horizontal, BOTH, ("poa_global",)),
    "Inlet and outlet swapped": Case(swapped, BOTH, ("inlet_temperature",)),
    "Two arrays name one meter": Case(shared_meter, BOTH, ("volume_flow", "power")),
    "`rows` left out": Case(
        lambda p, t, chance: (with_array(p, rows=1, row_spacing=None), t), BOTH, ("rows",)
    ),
    "Area 20 to 60 % too large": Case(area(1.2, 1.6), BOTH, ("gross_area",)),
    "Area 20 to 60 % too small": Case(area(0.4, 0.8), BOTH, ("gross_area",)),
    "Pyranometer 15 to 30 % high": Case(pyranometer(1.15, 1.3), BOTH, ("poa_global",)),
    "Pyranometer 20 to 35 % low": Case(pyranometer(0.65, 0.8), BOTH, ("poa_global",)),
}
NO_MISTAKES = {
    "Untouched": Case(lambda p, t, chance: (p, t), tuple(PLANTS)),
    "Field 5 to 10 % down": Case(lambda p, t, chance: (p, heat_times(t, chance.uniform(0.9, 0.95))), BOTH),
    "Dirt of 0.1 to 0.2 % a day": Case(dirt, BOTH),
    "25 to 50 % of the field out, from some day on": Case(row_off(later), BOTH),
    "25 to 50 % of the field out, until some day": Case(row_off(lambda t, c: ~later(t, c)), BOTH),
    "Afternoon shade, all along": Case(afternoon_shade(lambda t, chance: True), tuple(PLANTS)),
    "Afternoon shade, from some day on": Case(afternoon_shade(later), tuple(PLANTS)),
    "Shade in low sun, from some day on": Case(new_shade_in_low_sun, tuple(PLANTS)),
    "a1 doubled, from some day on": Case(doubled_a1, tuple(PLANTS)),
    "Pump dead, from some day on": Case(dead_pump, BOTH),
    "Clock 1 or 2 hours off, from some day on": Case(clock_set_wrong, BOTH),
}


def trial(case, number, seed=0, days=(240, 365)):
    """The truth and the trial, each a plant and its table, for a length within `days` from a random date."""
    chance = np.random.default_rng([seed, number, *case.change.__name__.encode()])
    plant, table = real_year(*PLANTS[case.plants[number % len(case.plants)]])
    length = 144 * int(chance.integers(*days, endpoint=True))
    first = 144 * int(chance.integers(0, max(len(table) - length, 0) // 144 + 1))
    table = table.iloc[first : first + length]
    described, logged = case.change(plant, table, chance)
    truth = table.assign(
        **{name: logged[name].to_numpy() for name in ("volume_flow", "power") if name in table}
    )
    return (plant, truth if case.change is horizontal else table), (described, logged)


def sound_scenario(seed):
    """A simulated plant of 200 to 500 days: any climate, collector, step and sensors, with dirt and ageing."""
    chance = np.random.default_rng([seed, 13])
    (scenario,) = fleet(1, seed).values()
    kinds = [kind for kind in FAULTS if not kind.startswith("row_")]
    kind = kinds[seed % len(kinds)]
    start, tracked = date(2019, 1, 1) + timedelta(int(chance.integers(365))), seed % 5 == 0
    passing = kind != "tracker_off_sun" or tracked
    return replace(
        scenario,
        start=start,
        days=int(chance.integers(200, 500)),
        step_seconds=int(chance.choice([600, 600, 900, 1800, 3600])),
        tilt=chance.uniform(10, 70),
        tracked=tracked,
        soiling=chance.uniform(0, 0.08),
        condition=chance.uniform(0.9, 1.02),
        noise=chance.uniform(0.5, 3),
        sensors=("power", "wind_speed", "ghi", "dni")[: 1 + seed % 4],
        faults=(Fault(kind, start + timedelta(int(chance.integers(60, 150))), 30),) if passing else (),
    )


def setup_errors(run, period=None):
    return [finding for finding in run.findings(period) if finding.kind == "setup_error"]


@cache
def untouched(name):
    return analyse(*real_year(*PLANTS[name]))


def added_kinds(run, case, number):
    """The kinds of finding in a trial that its plant's untouched year does not have."""
    before = untouched(case.plants[number % len(case.plants)]).findings()
    return {finding.kind for finding in run.findings()} - {finding.kind for finding in before}


def passed(run, period=None):
    """Whether any formula of the power check passes for any array."""
    document = run.summary(period).document()["arrays"].values()
    formulas = (result for array in document for result in array["power_check"].values())
    return any(isinstance(result, dict) and result.get("passed") for result in formulas)
