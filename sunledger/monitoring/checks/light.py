"""The radiometers against the sun's position, each other and the heat."""

import numpy as np
from scipy.ndimage import maximum_filter1d

from sunledger.analytics import sky
from sunledger.analytics.detectors import radiometers
from sunledger.analytics.detectors.sensors import LEAST_SHIFT_MINUTES, LIGHT_W_M2, disagreement
from sunledger.analytics.numerics.arrays import Floats, Mask, first_known, ratio
from sunledger.analytics.numerics.grid import INTERVAL_SECONDS, PER_HOUR
from sunledger.analytics.numerics.runs import lasting
from sunledger.analytics.sky.limits import GOOD_LIGHT_ZENITH
from sunledger.analytics.sky.separation import without_shadow_band
from sunledger.catalog.finding_kinds import bits
from sunledger.catalog.plant import Channel
from sunledger.monitoring import groups
from sunledger.monitoring.block import ArrayBlock, Block, Columns
from sunledger.monitoring.checks.clocks import light_is_shifted
from sunledger.monitoring.checks.signals import GLOBAL, LIGHT
from sunledger.monitoring.events import Mark, evidence
from sunledger.monitoring.measurements.intervals import good_readings, leave_out, take_off
from sunledger.monitoring.needs import dni_alone, measures_plane

# Reference -> the share and the W/m² by which a day's mean must differ.
TOLERANCES = {"poa_global_2": (0.08, 30.0), "components": (0.1, 50.0), "ghi": (0.2, 100.0)}
CLOSURE_TOLERANCE = (0.08, 40.0)
GOOD_LIGHT_W_M2 = 300.0
GOOD_LIGHT_AOI = 70.0
SUNSHINE_W_M2 = 400.0
# A field in the sun turns about this share of the light into heat, and for no hour more than all of it.
USUAL_EFFICIENCY = 0.55
# No field does better over a day's sunshine.
BEST_EFFICIENCY = 0.85
SUN_DEGREES_PER_SECOND = 360 / 86400


def zero_offsets(block: Block) -> None:
    """What a pyranometer shows in the dark it adds to every hour of the day too, so that is taken off."""
    for channel in (channel for channel in block.plant.channels() if channel.name in GLOBAL):
        signed = good_readings(block.readings, channel.array, [channel.name], signed=True)[channel.name]
        light, days = block.readings.grid.mean(signed), block.days
        if np.isfinite(daily := radiometers.zero_offset(light, block.site["solar_zenith"], days)).any():
            offset = days.spread(daily)
            block.mark(
                Mark("sensor_disagreement", channel.array, offset, channel.name, "night"), discredit=False
            )
            take_off(block, channel, np.nan_to_num(offset))


def impossible_readings(block: Block) -> None:
    """Flagged readings of any sensor, light that the sun's position rules out, and the junk between them."""
    site, found = block.site, []
    shifted = light_is_shifted(block)
    for channel in block.plant.channels():
        name, data = channel.name, block.columns(channel)
        flagged = data[f"{name}_flagged"]
        if name in (*LIGHT, "ambient_temperature"):
            values, zenith = data[name], _least_zenith(block, channel)
            most = radiometers.possible(name, zenith, site["dni_extra"]) if name in LIGHT else np.inf
            ruled_out = (values > most) & ~shifted
            if ruled_out.any():
                ruled_out &= ~radiometers.whole_days(values)
            junk = radiometers.junk(flagged & np.isnan(values), ruled_out, data[f"{name}_logged"], zenith)
            if junk.any():
                # The sensor may have broken hours before its first impossible reading.
                junk = block.days.spread(block.days.count(junk) > 0) & data[f"{name}_logged"]
            block.mark(Mark("implausible_value", channel.array, evidence(junk), name, "junk"))
            block.mark(
                Mark("implausible_value", channel.array, evidence(ruled_out & ~junk, values), name, "sun")
            )
            found.append((channel, (junk | ruled_out) & np.isfinite(values)))
            flagged = flagged & ~junk
        block.mark(Mark("implausible_value", channel.array, evidence(flagged), name))
    leave_out(block, found)


def _least_zenith(block: Block, channel: Channel) -> Floats:
    """The highest that the sun stands during a reading, which may be repeated over several samples."""
    own = np.maximum(block.step_of(channel.array, channel.name), INTERVAL_SECONDS)
    seconds = own - max(block.step, INTERVAL_SECONDS) / 2
    return np.maximum(block.site["solar_zenith"] - seconds * SUN_DEGREES_PER_SECOND, 0)


def closure(block: Block) -> None:
    """Global against beam plus diffuse on the horizontal. Without diffuse, it cannot be less than the beam."""
    site, plant = block.site, block.plant
    if not {"ghi", "dni"} <= plant.weather.keys():
        return
    sun, ghi, dhi = block.sun, site["ghi"], site["dhi"]
    if plant.sky.shadow_band:
        dhi = without_shadow_band(dhi, sun, plant.sky.shadow_band, plant.latitude)
    beam = site["dni"] * sun.cos_zenith
    total = first_known(beam + dhi, np.maximum(beam, ghi))
    compared = (sun.zenith < GOOD_LIGHT_ZENITH) & (np.maximum(ghi, total) > GOOD_LIGHT_W_M2)
    for each in block.arrays.values():
        compared &= each.data["discredited"] & bits("clock_shift") == 0
    share, least = CLOSURE_TOLERANCE
    percent = disagreement(np.where(compared, ghi, np.nan), total, block.days, share=share, least=least)
    block.mark(Mark("sensor_disagreement", None, block.days.spread(percent), "ghi", "closure"))


def transposed(block: Block) -> None:
    """What the horizontal pyranometer implies for each plane, where that is well lit."""
    for each in block.arrays.values() if "ghi" in block.plant.weather else ():
        data, implied = each.data, np.full(each.data.size, np.nan)
        if parts := groups.members(each, block.arrays):
            implied = groups.mean(parts, (part.data["poa_from_ghi"] for part in parts))
        elif (rows := _well_lit(data) & np.isfinite(data["ghi"])).any():
            plane = (data["surface_tilt"][rows], data["surface_azimuth"][rows])
            light = sky.in_plane(block.sun[rows], *plane, ghi=data["ghi"][rows], separation="erbs")
            implied[rows] = light.total
        data["poa_from_ghi"] = implied


def on_the_array(block: Block, each: ArrayBlock) -> tuple[str, Floats]:
    """The sensor that an array's light rests on, and that light, before a sky model is chosen."""
    data = each.data
    if each.array.has_pyranometer:
        return "poa_global", data["poa_global"]
    if data.holds("poa_beam", "poa_diffuse"):
        return "poa_beam", data["poa_beam"] + data["poa_diffuse"]
    if "ghi" in block.plant.weather or "dni" not in block.plant.weather:
        return "ghi", data["poa_from_ghi"]
    # The sky's light on the horizontal stands for that in the plane, since these checks are coarse.
    sky_light = 0.0 if dni_alone(block.plant, each.array) else first_known(data["poa_diffuse"], data["dhi"])
    return "dni", np.where(_well_lit(data), data["dni"] * np.cos(np.radians(data["aoi"])) + sky_light, np.nan)


def shade(block: Block) -> None:
    """Each pyranometer in a plane against the others, or else against the heat; and the horizontal one too."""
    found: list[tuple[Channel, Mask]] = []
    channels = {(channel.array, channel.name): channel for channel in block.plant.channels()}

    def judge(array: str | None, name: str, share: Floats, where: Mask) -> None:
        if (array, name) in channels and where.any():
            block.mark(Mark("shaded_sensor", array, evidence(where, 100 * (1 - share)), name))
            found.append((channels[array, name], where))

    for key, each in block.arrays.items():
        if "poa_global" not in each.array.sensors:
            continue
        data, usable = each.data, _well_lit(each.data) & each.data.trusted
        light, implied = data["poa_global"], data["poa_from_ghi"]
        usable &= light > LIGHT_W_M2  # shade leaves the sky's light
        heat = np.where(data["pump_on"] >= 1, data["heat"], np.nan)
        by_others = first_known(data["poa_global_2"], implied)
        reference = first_known(by_others, heat / USUAL_EFFICIENCY)
        share = np.where(usable & (reference > SUNSHINE_W_M2), ratio(light, reference), np.nan)
        where = radiometers.shaded(share)
        if where.any():
            # If the heat falls with the reading, the field is in that shade too and the reading is true.
            where &= np.where(
                np.isnan(by_others),
                lasting(heat > light, 1) & _heat_fits_sunshine(block, heat, light, usable),
                ~(data["heat"] < USUAL_EFFICIENCY * light),
            )
        judge(key, "poa_global", share, where)
        for array, name, other in ((key, "poa_global_2", data["poa_global_2"]), (None, "ghi", implied)):
            share = np.where(usable & (light > SUNSHINE_W_M2), ratio(other, light), np.nan)
            if not any(channel.name == name and channel.array == array and at.any() for channel, at in found):
                judge(array, name, share, where := radiometers.shaded(share))
                other[where] = np.nan
    leave_out(block, found)


def _heat_fits_sunshine(block: Block, heat: Floats, light: Floats, usable: Mask) -> Mask:
    """A meter that reads too high makes the light look dim too, but in the day's sunshine as well."""
    sunny = usable & (light > SUNSHINE_W_M2) & np.isfinite(heat)
    return ~(block.days.spread(block.days.mean(heat - BEST_EFFICIENCY * light, sunny)) > 0)


def pyranometers(block: Block) -> None:
    for key, each in block.arrays.items():
        if "poa_global" not in each.array.sensors:
            continue
        data = each.data
        references = {
            "poa_global_2": data["poa_global_2"],
            "components": data["poa_beam"] + data["poa_diffuse"],
            "ghi": data["poa_from_ghi"],
        }
        for cause, reference in references.items():
            compared = (
                _well_lit(data) & (np.maximum(data["poa_global"], reference) > GOOD_LIGHT_W_M2) & data.trusted
            )
            if compared.any():
                share, least = TOLERANCES[cause]
                reading = np.where(compared, data["poa_global"], np.nan)
                percent = disagreement(reading, reference, block.days, share=share, least=least)
                block.mark(Mark("sensor_disagreement", key, block.days.spread(percent), "poa_global", cause))
        reading = np.where(_well_lit(data) & _undoubted(data), data["poa_global"], np.nan)
        bright = block.days.spread(radiometers.too_bright(reading, block.site["dni_extra"], block.days))
        block.mark(Mark("sensor_disagreement", key, evidence(_undoubted(data), bright), "poa_global", "sun"))


def horizontal_too_bright(block: Block) -> None:
    """For the arrays whose light rests on it. The sun counts as high as a clock's unseen error could put it."""
    resting = [each for each in block.arrays.values() if not measures_plane(each.array)]
    if not (resting and "ghi" in block.plant.weather):
        return
    site, reach = block.site, round(LEAST_SHIFT_MINUTES / 60 * PER_HOUR)
    most = site["dni_extra"] * maximum_filter1d(block.sun.cos_zenith, 2 * reach + 1)
    trusted = np.any([_undoubted(each.data) for each in resting], axis=0)
    reading = np.where((site["solar_zenith"] < GOOD_LIGHT_ZENITH) & trusted, site["ghi"], np.nan)
    bright = evidence(trusted, block.days.spread(radiometers.too_bright(reading, most, block.days)))
    block.mark(Mark("sensor_disagreement", None, bright, "ghi", "sun"), discredit=False)
    for each in resting:
        block.discredit("sensor_disagreement", each.key, np.isfinite(bright))


def _undoubted(data: Columns) -> Mask:
    """Trusted, or with the tracker off the sun, whose loss rests on the light too."""
    return (data["discredited"] | bits("tracker_off_sun")) == bits("tracker_off_sun")


def _well_lit(data: Columns) -> Mask:
    return (data["solar_zenith"] < GOOD_LIGHT_ZENITH) & (data["aoi"] < GOOD_LIGHT_AOI)
