"""The light that a tracker would have caught at its ideal angle."""

import numpy as np

from sunledger.analytics import sky
from sunledger.analytics.numerics.arrays import Floats, first_known, ratio
from sunledger.analytics.sky.clear import ClearSky, direction
from sunledger.analytics.sky.limits import PYRANOMETER_ZENITH
from sunledger.monitoring import groups
from sunledger.monitoring.block import ArrayBlock, Block
from sunledger.monitoring.irradiance.light import row_shade
from sunledger.monitoring.measurements.plane import collector_plane

# At a more grazing incidence, the beam in the plane does not tell the normal beam.
LEAST_COSINE = 0.3
LEAST_SUN_HEIGHT = 0.1


def on_the_sun(block: Block, each: ArrayBlock) -> tuple[Floats, Floats]:
    """The beam times its modifier, and the diffuse light, behind the rows and in W/m².

    The plane's own light is turned to the ideal angle, with the bright sky around the sun as in Hay and Davies' model.
    """
    data, array, sun = each.data, each.array, block.sun
    if parts := groups.members(each, block.arrays):
        light = (
            on_the_sun(block, part) if part.array.tracker else groups.behind_rows(part) for part in parts
        )
        return groups.equivalent_light(each, parts, light)
    assert array.collector
    ideal = collector_plane(sun, array)
    cosine, ideal_cosine = np.maximum(np.cos(np.radians([data["aoi"], ideal.aoi])), 0)
    normal = np.where(cosine > LEAST_COSINE, ratio(data["poa_beam"], cosine), data["dni"])
    if (unknown := np.isnan(normal) & np.isfinite(data["ghi"])).any():
        normal[unknown] = sky.separate(data["ghi"][unknown], sun[unknown], "erbs")
    if (unknown := np.isnan(normal) & np.isfinite(data["array_diffuse"])).any():
        normal[unknown] = _as_the_rest_of_the_day(block, normal)[unknown]
    near_sun = np.clip(np.nan_to_num(normal) / sun.dni_extra, 0, 1)

    def sky_seen(cos_aoi: Floats, tilt: Floats) -> Floats:
        around = near_sun * cos_aoi / np.maximum(sun.cos_zenith, LEAST_SUN_HEIGHT)
        return around + (1 - near_sun) * (1 + np.cos(np.radians(tilt))) / 2

    diffuse = data["array_diffuse"] * ratio(
        sky_seen(ideal_cosine, ideal.tilt), sky_seen(cosine, data["surface_tilt"])
    )
    # A biaxial collector's modifier depends on more than the angle; at the ideal angle it is taken as 1.
    beam = (
        normal * ideal_cosine * (1.0 if array.collector.biaxial else array.collector.beam_modifier(ideal.aoi))
    )
    if array.ground_cover and array.rows > 1 and ideal.rotation is not None:
        lit = beam > 0
        beam[lit] *= 1 - np.nan_to_num(row_shade(sun[lit], ideal.rotation[lit], array, array.ground_cover))
    return first_known(beam, data["array_beam"] * data["beam_modifier"]), diffuse


def _as_the_rest_of_the_day(block: Block, normal: Floats) -> Floats:
    """A pyranometer that is turned away sees no beam. That is taken as the share of a clear sky's that the day had."""
    sun, days = block.sun, block.days
    clear = ClearSky.of(direction(sun.zenith, sun.azimuth), sun.dni_extra).dni
    seen = np.isfinite(normal) & (sun.zenith < PYRANOMETER_ZENITH)
    return clear * days.spread(ratio(days.sum_at(seen, normal), days.sum_at(seen, clear)))
