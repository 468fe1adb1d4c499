"""The light on a meter's arrays as that on one array. All means are weighted by gross area.

The collector equation is linear in its parameters. So with the mean parameters, and with a beam modifier and
diffuse light that give the mean of what the arrays absorb, it gives the mean of their heat.

That holds while they run together. `monitoring.separate` allows for those that rest.
"""

from collections.abc import Iterable, Mapping

import numpy as np

from sunledger.analytics.numerics.arrays import Floats, ratio
from sunledger.catalog.meter import PIPES
from sunledger.monitoring.block import ArrayBlock
from sunledger.monitoring.needs import certificate

_MEANS = (
    "poa_global",
    "poa_beam",
    "poa_diffuse",
    "poa_sky_diffuse",
    "poa_ground_diffuse",
    "net_longwave",
    "shaded_fraction",
    "array_beam",
    "array_diffuse",
    "array_ground",
    "poa_from_ghi",
    "poa_global_2",
)


def members(each: ArrayBlock, arrays: Mapping[str, ArrayBlock]) -> list[ArrayBlock]:
    return [arrays[key] for key in each.array.members]


def mean(parts: list[ArrayBlock], values: Iterable[Floats]) -> Floats:
    return np.average(list(values), axis=0, weights=[part.array.gross_area for part in parts])


def _add_means(each: ArrayBlock, parts: list[ArrayBlock], names: Iterable[str]) -> None:
    for name in names:
        if all(name in part.data.own for part in parts):
            each.data[name] = mean(parts, (part.data[name] for part in parts))


def add_readings(each: ArrayBlock, parts: list[ArrayBlock]) -> None:
    """What the checks need: the pyranometers' mean, and the angle at which the beam arrives on the whole."""
    _add_means(each, parts, ["poa_global", "surface_tilt"])
    if not each.array.sensors.keys() >= set(PIPES):
        _add_means(each, parts, ["mean_temperature", "mean_temperature_slope"])
    if each.array.has_pyranometer:
        each.fine["poa_global"] = mean(parts, (part.fine["poa_global"] for part in parts))
        each.data["poa_coverage"] = np.min([part.data["poa_coverage"] for part in parts], axis=0)
    lit = np.maximum(np.cos(np.radians([part.data["aoi"] for part in parts])), 0)
    cosine = np.nan_to_num(ratio(mean(parts, lit**2), mean(parts, lit)))
    each.data["aoi"] = np.degrees(np.arccos(np.minimum(cosine, 1)))


def add_light(each: ArrayBlock, parts: list[ArrayBlock]) -> None:
    """It counts as modelled or shaded if that of any array does."""
    data, largest = each.data, max(parts, key=lambda part: part.array.gross_area).data
    _add_means(each, parts, _MEANS)
    data["poa_modelled"] = np.max([part.data["poa_modelled"] for part in parts], axis=0)
    data["unshaded"] = np.min([part.data["unshaded"] for part in parts], axis=0)
    data["sky_route"] = np.max([part.data["sky_route"] for part in parts], axis=0)
    data.update({k: largest[k] for k in ("aoi_transversal", "aoi_longitudinal") if k in largest.own})


def equivalent_light(
    each: ArrayBlock, parts: list[ArrayBlock], light: Iterable[tuple[Floats, Floats]]
) -> tuple[Floats, Floats]:
    """From each array's beam times its modifier and its diffuse light, the same for the mean collector."""
    whole, beams, diffuses = certificate(each.array), [], []
    for part, (beam, diffuse) in zip(parts, light, strict=True):
        p = certificate(part.array)
        assert p
        assert whole
        beams.append(beam * p.eta0_b / whole.eta0_b)
        diffuses.append(diffuse * (p.eta0_b * p.kd / (whole.eta0_b * whole.kd) if whole.kd else 1))
    return mean(parts, beams), mean(parts, diffuses)


def behind_rows(part: ArrayBlock) -> tuple[Floats, Floats]:
    return part.data["beam_modifier"] * part.data["array_beam"], part.data["array_diffuse"]


def add_optics(each: ArrayBlock, parts: list[ArrayBlock]) -> None:
    data = each.data
    beam, data["array_diffuse"] = equivalent_light(each, parts, map(behind_rows, parts))
    without_beam = mean(parts, (part.data["beam_modifier"] for part in parts))
    data["beam_modifier"] = np.where(data["array_beam"] > 0, ratio(beam, data["array_beam"]), without_beam)
