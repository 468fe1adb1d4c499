"""The analyses of a run: which of them a plant's sensors allow, and what would unlock the others."""

from dataclasses import dataclass
from types import ModuleType

from sunledger.analytics import diagnosis, modelling
from sunledger.analytics.assessment import field
from sunledger.catalog.plant import Plant

# Each has `requirements` for the plant, `daily` and `digest` for a block, and `summarise` for all blocks.
ANALYSES: dict[str, ModuleType] = {"models": modelling, "diagnostics": diagnosis, "utilizability": field}


@dataclass(frozen=True)
class Requirement:
    """`missing` is None if the analysis can run. `array` is None for one of the whole plant."""

    array: str | None
    name: str
    missing: str | None


def requirements(plant: Plant) -> list[Requirement]:
    found: list[tuple[str | None, str, str | None]] = []
    for key, array in plant.arrays.items():
        sensors = array.sensors.keys()
        lacking = [name for name in ("inlet_temperature", "outlet_temperature") if name not in sensors]
        lacking += [] if sensors & {"volume_flow", "mass_flow"} else ["volume_flow (or mass_flow)"]
        heat = None
        if lacking and not sensors & {"power", "heat_counter"}:
            heat = f"{' and '.join(lacking)}, or else power or heat_counter"
        lit = "poa_global" in sensors or sensors >= {"poa_beam", "poa_diffuse"} or "ghi" in plant.weather
        sun = None if lit or plant.weather.keys() >= {"dni", "dhi"} else "poa_global or weather.ghi"
        both = "; and ".join(filter(None, [heat, sun])) or None
        found += [(key, "heat", heat), (key, "irradiation", sun), (key, "efficiency", both)]
    found += [row for analysis in ANALYSES.values() for row in analysis.requirements(plant)]
    return [Requirement(*row) for row in found]
