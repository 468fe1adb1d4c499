"""What each analysis lacks in a plant file."""

from sunledger.analytics.modelling.needs import lacking
from sunledger.catalog.plant import Array, Plant

_TITLES = {
    "ageing": "ageing",
    "wind": "wind loss",
    "sectors": "wind loss by direction",
    "nusselt": "wind correlations of glass and box",
    "losses": "loss account",
}


def missing(plant: Plant, array: Array) -> dict[str, str | None]:
    """Analysis -> what it lacks, or None if it can run."""
    has, others = array.sensors.keys() | plant.weather.keys(), lacking(plant, array)

    def sensors(*names: str) -> list[str]:
        return [f"the sensor {name}" for name in names if name not in has]

    def as_for(analysis: str) -> list[str]:
        return [what.removeprefix("needs ")] if (what := others[analysis]) else []

    field = as_for("daily_line")
    surfaces = field + sensors("wind_speed", "wind_direction", "absorber_temperature")
    if not has & {"glass_temperature", "box_temperature"}:
        surfaces.append("the sensor glass_temperature or box_temperature")
    if not (array.collector and array.collector.construction):
        surfaces.append("a collector with a construction table")
    if array.tracker:
        surfaces.append("a fixed array")
    lacks = {
        "ageing": field,
        "wind": field + sensors("wind_speed"),
        "sectors": field + sensors("wind_speed", "wind_direction"),
        "nusselt": surfaces,
        "losses": as_for("expected"),
    }
    return {name: "; ".join(what) or None for name, what in lacks.items()}


def requirements(plant: Plant) -> list[tuple[str | None, str, str | None]]:
    """Array, analysis, and what it lacks."""
    return [
        (key, _TITLES[name], what)
        for key, array in plant.arrays.items()
        for name, what in missing(plant, array).items()
    ]
