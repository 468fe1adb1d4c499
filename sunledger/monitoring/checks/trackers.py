"""Trackers that are off the sun, and angles that only say so."""

import numpy as np

from sunledger.analytics import models
from sunledger.analytics.detectors.operation import off_sun
from sunledger.analytics.detectors.sensors import CONFIRMING_DAYS
from sunledger.analytics.detectors.thermometers import DAYS_BACK
from sunledger.analytics.numerics.arrays import Floats, Mask
from sunledger.analytics.numerics.grid import PER_HOUR
from sunledger.analytics.numerics.runs import nearby
from sunledger.analytics.sky.clear import ClearSky, direction
from sunledger.monitoring.block import ArrayBlock, Block
from sunledger.monitoring.events import Mark, evidence
from sunledger.monitoring.inputs import settled
from sunledger.monitoring.measurements.intervals import leave_out
from sunledger.monitoring.needs import certificate

# The optical depth of a very clear sky, and the share of the light above the atmosphere that bright clouds send down.
CLEAREST_DEPTH, BRIGHTEST_CLOUDS = 0.25, 0.35
# What a field without a certificate may absorb. Any field may exceed its most by so many W/m².
BEST_OPTICS, MARGIN_W_M2 = 0.85, 50.0
PROOF_HOURS = 1.5


def false_angles(block: Block) -> None:
    """Taken as it is, such an angle would be a loss, and a large one, since the light is turned from it to the sun.

    A dull day cannot tell, and goes with the week around it.
    """
    days, found = block.days, []
    for channel in (c for c in block.plant.channels() if c.name == "tracker_angle"):
        each = block.arrays[str(channel.array)]
        each.data["tracker_angle_unchecked"] = each.data["tracker_angle"]
        away = _away(block, each)
        if (rows := away & settled(each.data)).any():
            rows[rows] = _gain_beyond_the_angle(block, each, rows) > MARGIN_W_M2
            proofs = nearby(days.count(rows) >= PROOF_HOURS * PER_HOUR, DAYS_BACK, 1)
            where = days.spread((proofs >= CONFIRMING_DAYS) & (days.count(away) > 0))
            where &= np.isfinite(each.data["tracker_angle"])
            block.mark(Mark("implausible_value", each.key, evidence(where), channel.name, "angle"))
            found.append((channel, where))
    leave_out(block, found)


def _gain_beyond_the_angle(block: Block, each: ArrayBlock, rows: Mask) -> Floats:
    """Heat and heat loss, less the most that any sky gives the plane as it is logged, in W/m²."""
    data, sun, p, collector = each.data, block.sun[rows], certificate(each.array), each.array.collector
    sky = ClearSky.of(direction(sun.zenith, sun.azimuth), sun.dni_extra, CLEAREST_DEPTH)
    beam, *scattered = sky.parts(direction(data["surface_tilt"][rows], data["surface_azimuth"][rows]))
    clouds, heat = BRIGHTEST_CLOUDS * sun.dni_extra * sun.cos_zenith, data["heat"][rows]
    if not (p and collector):
        return heat - BEST_OPTICS * np.maximum(beam + sum(scattered), clouds)
    loss = -models.curve(p, 0.0, data["mean_temperature"][rows], data["ambient_temperature"][rows])
    light = np.maximum(beam * (not collector.beam_only) + p.kd * sum(scattered), p.kd * clouds)
    return heat + np.nan_to_num(loss) * (heat > 0) - p.eta0_b * light


def off_the_sun(block: Block) -> None:
    for key, each in block.arrays.items():
        if "tracker_angle" in each.array.sensors:
            astray = np.abs(each.data["tracker_angle"] - each.data["ideal_rotation"])
            block.mark(Mark("tracker_off_sun", key, evidence(_away(block, each), astray)))


def _away(block: Block, each: ArrayBlock) -> Mask:
    data = each.data
    return off_sun(data["tracker_angle"], data["ideal_rotation"], block.site["solar_zenith"]) & data.trusted
