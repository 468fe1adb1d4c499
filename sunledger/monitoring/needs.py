"""What the analyses need of a plant file, and what they assume where it is silent."""

from dataclasses import asdict, astuple, dataclass, replace

from sunledger.analytics.models import capacity
from sunledger.catalog.collector import Collector, IsoParameters
from sunledger.catalog.meter import PIPES, together_in_doubt
from sunledger.catalog.plant import Array, Plant
from sunledger.results.unavailable import Need, Needs

_FLOW_METERS = ("volume_flow", "mass_flow")
_HEAT_METERS = ("power", "heat_counter")
UNGLAZED_A1 = 8.0  # W/(m² K): a collector that loses more has no glass


def aperture_share(array: Array) -> float | None:
    """Aperture over gross area: the array's own, or else its collector's."""
    if parts := array.members.values():
        areas = [part.gross_area * (aperture_share(part) or 0) for part in parts]
        return sum(areas) / array.gross_area if all(areas) else None
    if array.aperture_area:
        return array.aperture_area / array.gross_area
    return array.collector.aperture_share if array.collector else None


def certificate(array: Array) -> IsoParameters | None:
    """The collector's parameters per gross area of the array, with an assumed a5 if it has none."""
    if array.members:
        return _mean_certificate(array)
    collector, share = array.collector, aperture_share(array)
    if collector is None or (collector.reference_area == "aperture" and share is None):
        return None
    scale = (share or 1.0) if collector.reference_area == "aperture" else 1.0
    return replace(collector.parameters("gross", share), a5=scale * capacity(collector))


def _mean_certificate(group: Array) -> IsoParameters | None:
    """By gross area, and Kd by the light that each array absorbs."""
    parts = [(part.gross_area / group.gross_area, certificate(part)) for part in group.members.values()]
    known = [(share, asdict(p) | {"kd": p.kd * p.eta0_b}) for share, p in parts if p]
    if len(known) < len(parts):
        return None
    mean = {name: sum(share * p[name] for share, p in known) for name in known[0][1]}
    return IsoParameters(**mean | {"kd": mean["kd"] / mean["eta0_b"]})


def gross_collector(array: Array) -> Collector | None:
    """Where a fit starts: the collector restated per gross area, or as it is if that cannot be done."""
    if array.collector is None or (p := certificate(array)) is None:
        return array.collector
    restated = {"form": "iso9806", "reference_area": "gross", "eta0_hem": None}
    return array.collector.model_copy(update=asdict(p) | restated)


def measures_plane(array: Array) -> bool:
    if array.members:
        return all(map(measures_plane, array.members.values()))
    return "poa_global" in array.sensors or {"poa_beam", "poa_diffuse"} <= array.sensors.keys()


def sees_the_sky(plant: Plant) -> bool:
    """Whether light is measured by a sensor that does not turn with any tracker."""
    return not plant.weather.keys().isdisjoint(("ghi", "dni"))


def _has_global(plant: Plant, array: Array) -> bool:
    has = array.sensors.keys() | plant.weather.keys()
    return measures_plane(array) or "ghi" in has or ("dni" in has and bool(has & {"dhi", "poa_diffuse"}))


def dni_alone(plant: Plant, array: Array) -> bool:
    """Whether the beam stands for all light: nothing else is measured, and the collector uses nothing else."""
    if "dni" not in plant.weather or _has_global(plant, array):
        return False
    return array.collector is not None and array.collector.beam_only


class Lacks:
    """What an array lacks of the things that several analyses need. Each is empty if it lacks nothing."""

    def __init__(self, plant: Plant, array: Array) -> None:
        self.has = has = array.sensors.keys() | plant.weather.keys()
        self.horizontal = () if {"dni", "dhi"} <= has else self.sensors("ghi")
        lit = _has_global(plant, array) or dni_alone(plant, array)
        self.light = () if lit else self.one_of("poa_global", "ghi")
        if array.members:
            self.light = max((Lacks(plant, part).light for part in array.members.values()), key=len)
        self.flow = self.one_of(*_FLOW_METERS) or (() if array.fluid else (Need("key", ("fluid",)),))
        meter = self.one_of(*_FLOW_METERS, *_HEAT_METERS)
        pipes = self.sensors("inlet_temperature", "outlet_temperature")
        metered = not self.one_of(*_HEAT_METERS)
        self.heat = () if metered else meter + pipes
        # A heat meter without thermometers takes the mean of its arrays'.
        parts = array.members.values() if metered else ()
        lent = parts and all(part.sensors.keys() >= set(PIPES) for part in parts)
        self.temperatures = () if lent else pipes
        # The two sides of the collector equation, and the inputs of a transient model.
        self.equation = self.light + meter + self.sensors("ambient_temperature") + self.temperatures
        self.transient = self.light + self.flow + self.sensors("ambient_temperature", "inlet_temperature")
        self.transient += () if metered else self.sensors("outlet_temperature")
        self.aperture = () if aperture_share(array) else (Need("key", ("aperture_area",)),)
        self.certificate = () if certificate(array) else self.aperture
        if array.collector is None:
            self.certificate = (Need("key", ("collector",)),)
        self.expected = self.equation + self.certificate
        built = array.collector and array.collector.construction
        self.construction = () if built else (Need("collector", ("with a construction table",)),)
        # A glazed flat plate's certificate can stand in for its construction.
        plate = not array.collector or (
            array.collector.kind == "flat_plate" and array.collector.a1 <= UNGLAZED_A1
        )
        self.network = self.aperture if built else self.certificate if plate else self.construction

    def one_of(self, *names: str) -> Needs:
        return () if self.has & set(names) else (Need("sensor", names),)

    def sensors(self, *names: str) -> Needs:
        return tuple(need for name in names for need in self.one_of(name))


@dataclass(frozen=True)
class Assumptions:
    """A sentence on each thing that stands in for a missing key or sensor; empty where nothing does."""

    plane: str
    beam: str
    shade: str
    wind: str
    capacity: str
    modifier: str
    longwave: str
    edition: str


def assumptions(plant: Plant, array: Array) -> Assumptions:
    if array.members:
        each = (astuple(assumptions(plant, part)) for part in array.members.values())
        return Assumptions(*map(max, zip(*each, strict=True)))
    has, p = Lacks(plant, array).has, certificate(array)
    collector = array.collector if p else None
    no_modifier = collector and not collector.has_modifier

    def note(applies: object, text: str) -> str:
        return text if applies else ""

    return Assumptions(
        note(
            not measures_plane(array),
            "Irradiance is the beam on the aperture, from DNI. Diffuse light is not measured and not counted."
            if dni_alone(plant, array)
            else "Irradiance in the plane is modelled from the horizontal, not measured.",
        ),
        note(
            not has & {"poa_beam", "poa_diffuse", "dni", "dhi"},
            "The split into beam and diffuse is modelled, not measured.",
        ),
        note(
            array.rows > 1 and not array.ground_cover and "shaded" not in has,
            "Shade between rows is ignored: give row_spacing and the collector's slope_length.",
        ),
        note("wind_speed" not in has, "Wind is not measured: 3 m/s is assumed."),
        note(
            collector and collector.a5 is None,
            f"The collector has no a5: {p.a5 if p else 0:,.0f} J/(m² K) is assumed.",
        ),
        note(no_modifier, "The collector has no incidence angle modifier, so the estimate is too high."),
        note(
            p and (p.a4 or p.a7) and "longwave" not in has, "Long-wave irradiance is modelled, not measured."
        ),
        collector.edition_warning if collector else "",
    )


def certificate_notes(plant: Plant, array: Array) -> tuple[str, ...]:
    """The assumptions that matter to a model that follows the certificate."""
    assumed, p = assumptions(plant, array), certificate(array)
    if p and not (p.a3 or p.a6 or p.a7):
        assumed = replace(assumed, wind="")
    return tuple(filter(None, (*asdict(assumed).values(), together_in_doubt(array))))
