"""Ready scenarios: the demo plant, and varied fleets."""

from datetime import date, timedelta

from sunledger.simulator.chance import stream
from sunledger.simulator.scenario import CLIMATES, PANELS, Fault, Scenario

DEMO = Scenario(
    name="Simulated rooftop field",
    seed=2011,
    start=date(2018, 1, 1),
    days=2191,
    climate=CLIMATES["mediterranean"],
    panel=PANELS["rodriguez_hidalgo"],
    gross_area=54.4,
    tilt=40,
    ageing=0.8,
    a3=0.2,
    a3_by_direction=0.3,
    soiling=0.04,
    sensors=(
        "wind_speed",
        "wind_direction",
        "relative_humidity",
        "ghi",
        "absorber_temperature",
        "glass_temperature",
        "box_temperature",
    ),
    faults=(
        Fault("data_gap", date(2019, 3, 4), 9),
        Fault("stagnation", date(2020, 7, 13), 6),
        Fault("stuck_sensor", date(2021, 5, 10), 5),
        Fault("low_yield", date(2022, 6, 1), 24),
        Fault("night_circulation", date(2023, 12, 11)),
    ),
)

_PASSING_FAULTS = ("data_gap", "stagnation", "stuck_sensor", "night_circulation")


def fleet(
    count: int, seed: int = 0, years: float = 10, start: date = date(2014, 1, 1)
) -> dict[str, Scenario]:
    """Plant id -> scenario, over all climates, three collector types and inlets from 30 to 70 °C.

    Every tenth plant, from the third on, is bad: its `condition` is 0.70 to 0.80 where the others have 0.98
    to 1. Every third has one passing fault. A larger fleet begins with the plants of a smaller one.
    """
    days = round(years * 365.25)
    return {f"sim-{number:03}": _member(number, seed, start, days) for number in range(1, count + 1)}


def _member(number: int, seed: int, start: date, days: int) -> Scenario:
    chance = stream(abs(seed), f"plant {number}")

    def between(low: float, high: float) -> float:
        return round(float(chance.uniform(low, high)), 3)

    climate_name = list(CLIMATES)[chance.integers(len(CLIMATES))]
    climate = CLIMATES[climate_name]
    panel = ("flat_plate", "large_flat_plate", "evacuated_tube")[chance.integers(3)]
    fault_kind = _PASSING_FAULTS[chance.integers(len(_PASSING_FAULTS))]
    fault = Fault(fault_kind, start + timedelta(days=int(chance.integers(100, 250))), 5)
    return Scenario(
        name=f"Simulated plant {number} ({climate_name})",
        seed=int(chance.integers(2**32)),
        start=start,
        days=days,
        climate=climate,
        panel=PANELS[panel],
        gross_area=round(10 ** between(2, 4)),
        tilt=round(abs(climate.latitude) * 0.75),
        inlet_temperature=between(30, 70),
        inlet_drift=between(-0.5, 0.5),
        ageing=between(0, 0.6),
        a3=between(0, 0.02 if panel == "evacuated_tube" else 0.08),
        soiling=between(0, 0.02),
        condition=between(0.7, 0.8) if number % 10 == 3 else between(0.98, 1),
        faults=(fault,) if number % 3 == 0 else (),
    )
