"""What each analysis needs of a plant file, and what it assumes where the file is silent."""

from dataclasses import asdict, replace

from sunledger.analytics.models import capacity
from sunledger.analytics.power_check.hours import CONCENTRATING
from sunledger.catalog.collector import Collector, IsoParameters
from sunledger.catalog.plant import Array, Plant

FORMULAE = {"formula_1": 1, "formula_2": 2, "formula_3": 3}
_TITLES = {
    "plane": "irradiance in the plane",
    "transposition": "ranking of transposition models",
    "expected": "expected heat",
    **{name: f"power check, formula {number}" for name, number in FORMULAE.items()},
    "curve": "model curve",
    "quasi_dynamic": "model quasi_dynamic",
    "quasi_dynamic_fitted": "model quasi_dynamic_fitted",
    "dynamic": "model dynamic",
    "dynamic_fitted": "model dynamic_fitted",
    "network": "model network",
    "steady_state": "steady-state fit",
    "daily_line": "daily efficiency line",
}


def aperture_share(array: Array) -> float | None:
    """Aperture over gross area: the array's own, or else its collector's."""
    if array.aperture_area:
        return array.aperture_area / array.gross_area
    return array.collector.aperture_share if array.collector else None


def certificate(array: Array) -> IsoParameters | None:
    """The collector's parameters per gross area of the array, with an assumed a5 if it has none."""
    collector, share = array.collector, aperture_share(array)
    if collector is None or (collector.reference_area == "aperture" and share is None):
        return None
    scale = (share or 1.0) if collector.reference_area == "aperture" else 1.0
    return replace(collector.parameters("gross", share), a5=scale * capacity(collector))


def gross_collector(array: Array) -> Collector | None:
    """Where a fit starts: the collector restated per gross area, or as it is if that cannot be done."""
    if array.collector is None or (p := certificate(array)) is None:
        return array.collector
    restated = {"form": "iso9806", "reference_area": "gross", "eta0_hem": None}
    return array.collector.model_copy(update=asdict(p) | restated)


def measures_plane(array: Array) -> bool:
    return "poa_global" in array.sensors or {"poa_beam", "poa_diffuse"} <= array.sensors.keys()


def lacking(plant: Plant, array: Array) -> dict[str, str | None]:
    """For each analysis of an array, what it lacks, or None."""
    has, collector = array.sensors.keys() | plant.weather.keys(), array.collector

    def sensors(*names: str) -> list[str]:
        return [f"the sensor {name}" for name in names if name not in has]

    horizontal = "ghi" in has or {"dni", "dhi"} <= has
    lit = horizontal or measures_plane(array) or {"dni", "poa_diffuse"} <= has
    sun = [] if lit else ["the sensor poa_global or ghi"]
    meter, flowmeter = has & {"power", "heat_counter"}, has & {"volume_flow", "mass_flow"}
    flow = [] if flowmeter else ["the sensor volume_flow or mass_flow"]
    flow += ["the key fluid"] if flowmeter and not array.fluid else []
    heat = [] if meter or flowmeter else ["the sensor volume_flow, mass_flow, power or heat_counter"]
    field = sun + heat + sensors("ambient_temperature", "inlet_temperature", "outlet_temperature")
    transient = sun + flow + sensors("ambient_temperature", "inlet_temperature")
    transient += [] if meter else sensors("outlet_temperature")
    no_aperture = [] if aperture_share(array) else ["the key aperture_area"]
    rated = ["the key collector"] if collector is None else [] if certificate(array) else no_aperture
    built = no_aperture if collector and collector.construction else ["a collector with a construction table"]
    concentration = collector.concentration if collector else 1.0
    focusing = concentration >= CONCENTRATING
    flat = concentration == 1 and not (collector and collector.kind == "concentrating")
    found = {
        "plane": sun,
        "transposition": sensors("poa_global") + ([] if horizontal else sensors("ghi")),
        "expected": field + rated,
        "formula_1": field + rated if flat else ["a collector that does not concentrate"],
        "formula_2": ["a collector with a concentration below 20"] if focusing else field + rated,
        "formula_3": field + rated if focusing else ["a collector with a concentration of 20 or more"],
        "curve": field + rated,
        "quasi_dynamic": field + rated,
        "quasi_dynamic_fitted": field,
        "dynamic": transient + rated,
        "dynamic_fitted": transient,
        "network": transient + built,
        "steady_state": field + flow,
        "daily_line": field,
    }
    return {name: f"needs {'; '.join(parts)}" if parts else None for name, parts in found.items()}


def separation_lacks(plant: Plant) -> str | None:
    """What a ranking of the separation models, and a site's own correlation, lack."""
    has = plant.weather.keys() | {name for array in plant.arrays.values() for name in array.sensors}
    if "ghi" not in has:
        return "needs the sensor ghi"
    if has & {"dni", "dhi", "poa_beam"} or {"poa_global", "poa_diffuse"} <= has:
        return None
    return "needs the sensor dni, dhi or poa_beam"


def requirements(plant: Plant) -> list[tuple[str | None, str, str | None]]:
    """(array, analysis, what is missing or None). Formulae meant for another collector are left out."""
    rows: list[tuple[str | None, str, str | None]] = [
        (None, "ranking of separation models", separation_lacks(plant))
    ]
    for key, array in plant.arrays.items():
        for name, missing in lacking(plant, array).items():
            if not (name in FORMULAE and "concentrat" in (missing or "")):
                rows.append((key, _TITLES[name], missing))
    return [(key, title, missing and missing.removeprefix("needs ")) for key, title, missing in rows]


def assumptions(plant: Plant, array: Array) -> dict[str, str]:
    """By subject, a sentence on each thing that stands in for a missing key or sensor."""
    has, collector, notes = array.sensors.keys() | plant.weather.keys(), array.collector, {}
    if not measures_plane(array):
        notes["plane"] = "Irradiance in the plane is modelled from the horizontal, not measured."
    if not has & {"poa_beam", "poa_diffuse", "dni", "dhi"}:
        notes["beam"] = "The split into beam and diffuse is modelled, not measured."
    if array.rows > 1 and not array.ground_cover and "shaded" not in has:
        notes["shade"] = "Shade between rows is ignored: give row_spacing and the collector's slope_length."
    if "wind_speed" not in has:
        notes["wind"] = "Wind is not measured: 3 m/s is assumed."
    if collector is None or (p := certificate(array)) is None:
        return notes
    if collector.a5 is None:
        notes["capacity"] = f"The collector has no a5: {p.a5:,.0f} J/(m² K) is assumed."
    if collector.b0 is None and not collector.iam and not collector.biaxial:
        notes["modifier"] = "The collector has no incidence angle modifier, so the estimate is too high."
    if (p.a4 or p.a7) and "longwave" not in has:
        notes["longwave"] = "Long-wave irradiance is modelled, not measured."
    return notes
