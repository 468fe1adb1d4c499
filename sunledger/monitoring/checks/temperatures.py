"""The thermometers: copies, noise, an air sensor indoors or in the sun, and an outlet that does not fit its inlet."""

import numpy as np

from sunledger.analytics import models
from sunledger.analytics.detectors import thermometers
from sunledger.analytics.detectors.meters import WEAK_SUN_W_M2
from sunledger.analytics.detectors.operation import COLLECTOR_LOSS_W_M2_K
from sunledger.analytics.numerics.arrays import first_known, ratio
from sunledger.analytics.numerics.grid import PER_HOUR
from sunledger.analytics.numerics.runs import nearby
from sunledger.analytics.sky.limits import HORIZON_ZENITH, NIGHT_ZENITH, PYRANOMETER_ZENITH
from sunledger.catalog.finding_kinds import bits
from sunledger.catalog.plant import Plant
from sunledger.monitoring.block import Block, Held
from sunledger.monitoring.checks.interpolation import period_of
from sunledger.monitoring.checks.light import on_the_array
from sunledger.monitoring.events import Mark, evidence
from sunledger.monitoring.inputs import settled
from sunledger.monitoring.measurements.intervals import leave_out
from sunledger.monitoring.needs import UNGLAZED_A1, certificate

THERMOMETERS = ("inlet_temperature", "outlet_temperature", "ambient_temperature")
# Over longer steps a sound temperature bends as much as a faulty one.
LONGEST_PERIOD = PER_HOUR // 2
# In a calm night a field loses at least this share of what its certificate says. A clear sky takes up to so much.
LEAST_LOSS_SHARE, SKY_W_M2 = 0.8, 20.0
STEADY_K_PER_HOUR = 2.0
# An offset of this share of the day's temperature rise puts the day's heat in doubt.
DOUBTFUL_SHARE = 0.05
GOOD_SUN_W_M2 = 350.0
# The fluid's temperature where only a heat meter tells of it.
HOT_C = 80.0
# Even a dirty field in poor shape absorbs this share of the light. Snow can lie within a week of a day this cold.
LEAST_ABSORBED_SHARE, SNOW_C = 0.2, 5.0
# Shares of the field's heat loss: pipes beside an open bypass lose less than the first, and a field that gets no
# light less than the second. Without a certificate the loss is a flat plate's, in W/(m² K).
PIPES_SHARE, UNLIT_SHARE, USUAL_A1 = 0.5, 2.0, 5.0


def copies(block: Block) -> None:
    """Taken as it is, one thermometer that is logged twice would be a field that gives nothing."""
    found = []
    for channel in (c for c in block.plant.channels() if c.name == "outlet_temperature"):
        data = block.columns(channel)
        where = thermometers.copied(
            data["outlet_temperature"], data["inlet_temperature"], data["pump_on"] >= 1
        )
        block.mark(Mark("implausible_value", channel.array, evidence(where), channel.name, "copy"))
        found.append((channel, where))
    leave_out(block, found)


def false_air(block: Block) -> None:
    """Taken as it is, a plant room's air, or one in °F, would make the field seem to lose too much heat."""
    days, site = block.days, block.site
    first, last = days.index[block.inside][[0, -1]].tolist()
    for channel in (c for c in block.plant.channels() if c.name == "ambient_temperature"):
        for cause in ("too_warm", "indoors"):
            air, topic = site[channel.name], ("implausible_value", None, cause)
            known_on = None if block.inherits(*topic) is None else first
            if cause == "indoors":
                found = thermometers.indoors(air, block.plant.latitude, days, known_on)
            else:
                found = thermometers.too_warm(air, site["solar_zenith"], days, known_on)
            if found[last]:
                block.held.append(Held(*topic, ()))
            if found.any():
                where = days.spread(found) & np.isfinite(air)
                block.mark(Mark("implausible_value", None, evidence(where, air), channel.name, cause))
                leave_out(block, [(channel, where)])


def noise(block: Block) -> None:
    if (period := period_of(block)) > LONGEST_PERIOD:
        return
    for channel in block.plant.channels():
        if channel.name in THERMOMETERS:
            values = block.columns(channel)[channel.name]
            scatter = thermometers.noise(values, block.site["solar_zenith"], block.days, period)
            block.mark(Mark("noisy_sensor", channel.array, block.days.spread(scatter), channel.name))


def air_in_the_sun(block: Block) -> None:
    site = block.site
    if "ambient_temperature" in block.plant.weather and period_of(block) <= LONGEST_PERIOD:
        light = first_known(*(each.data["poa_global"] for each in block.arrays.values()), site["ghi"])
        zenith = site["solar_zenith"]
        slope = block.days.spread(thermometers.sunlit(site["ambient_temperature"], light, zenith, block.days))
        for each in block.arrays.values():  # light that reads too low makes any air seem to follow it
            slope[each.data["discredited"] & bits("sensor_disagreement") > 0] = np.nan
        block.mark(
            Mark("sunlit_air_sensor", None, evidence(zenith < HORIZON_ZENITH, slope), "ambient_temperature")
        )


def cooling_in_sun(block: Block) -> None:
    """A field that runs in good sun gains heat. Under snow or turned away, it loses about what it would at night."""
    days = block.days
    first, last = days.index[block.inside][[0, -1]].tolist()
    for key, each in block.arrays.items():
        data, p = each.data, certificate(each.array)
        (_, light), mean = on_the_array(block, each), data.known("mean_temperature", HOT_C)
        lit = settled(data) & data.trusted & (light > WEAK_SUN_W_M2) & np.isfinite(data["heat"])
        known_on = None if block.inherits(*(topic := ("cooling_in_sun", key, "heat"))) is None else first
        losing = days.count(lit & (data["heat"] < -SKY_W_M2)) >= thermometers.COOLING_HOURS * PER_HOUR
        if known_on is None and not losing.any():
            continue
        air, cold = data.known("ambient_temperature", 0.0), days.mean(data["ambient_temperature"]) <= SNOW_C
        loss = np.maximum(-models.curve(p, 0.0, mean, air) if p else USUAL_A1 * (mean - air), 0)
        unlit = days.spread(nearby(cold, thermometers.DAYS_BACK, 1) > 0) | np.isnan(
            data["ambient_temperature"]
        )
        unlit |= any(part.tracker for part in each.array.members.values() or [each.array])
        most = np.where(
            unlit, UNLIT_SHARE * loss, np.maximum(PIPES_SHARE * loss, loss - LEAST_ABSORBED_SHARE * light)
        )
        sunny = lit & (light > GOOD_SUN_W_M2)
        low = sunny & (data["heat"] < -most - SKY_W_M2) | thermometers.mirrored(
            data["heat"], loss, light, lit, days
        )
        found = thermometers.cooling(data["heat"], low, lit, sunny, days, known_on)
        if found[last]:
            block.held.append(Held(*topic, ()))
        # A pump that rests all day does so whatever the thermometers say.
        heat = first_known(*(days.mean(data["heat"], rows) for rows in (low, lit, data["pump_on"] > 0)))
        block.mark(Mark("cooling_in_sun", key, days.spread(evidence(found, heat))))


def _least_share(plant: Plant, key: str) -> float:
    """Of a meter's area, or of that of an array with others inside it: its smallest part's."""
    parts = (plant.arrays[name].gross_area for name in plant.parts_of(key))
    return min([1.0, *(area / plant.arrays[key].gross_area for area in parts)])


def offsets(block: Block) -> None:
    """In the dark, fluid comes back colder by what the field loses, and never warmer than the air can make it."""
    days, zenith = block.days, block.site["solar_zenith"]
    for key, each in block.arrays.items():
        data, p = each.data, certificate(each.array)
        flowing = (data["pump_on"] >= 1) & data.trusted
        dark = nearby(flowing & (zenith > NIGHT_ZENITH), PER_HOUR, 0) > PER_HOUR
        if not dark.any():
            continue
        rise, mean = data["outlet_temperature"] - data["inlet_temperature"], data["mean_temperature"]
        air, warming = data["ambient_temperature"], mean - np.roll(mean, PER_HOUR)
        low, high = COLLECTOR_LOSS_W_M2_K
        loss = -models.curve(p, 0.0, mean, air) if p else low * (mean - air)
        stored = p.a5 * warming / 3600 if p else 0.0
        glazed = p is not None and p.a1 < UNGLAZED_A1
        # Fluid below the air gains heat, at most as an unglazed absorber does.
        least_loss = np.minimum(
            LEAST_LOSS_SHARE * loss if glazed else low * (mean - air), high * (mean - air)
        )
        most_loss = high * np.maximum(mean - air, 0) + SKY_W_M2 if glazed else np.full(data.size, np.inf)
        least, likely, most = (
            ratio(-(x + stored), data["capacity_rate"]) for x in (most_loss, loss, least_loss)
        )
        # The fluid may pass only one of its parts, which loses less.
        most = np.maximum(most, most * _least_share(block.plant, key))
        steady = dark & (np.abs(warming) < STEADY_K_PER_HOUR) & np.isfinite(rise + likely)
        kelvin = thermometers.offset(rise, least, likely, most, steady, days)
        by_day = days.mean(
            rise, flowing & (zenith < PYRANOMETER_ZENITH) & ~(on_the_array(block, each)[1] < 300)
        )
        # Pipes that are swapped show a gain at night too, and a loss by day.
        kelvin[
            nearby(by_day < -np.abs(kelvin), thermometers.DAYS_BACK, 1)
            > nearby(by_day > 0, thermometers.DAYS_BACK, 1)
        ] = np.nan
        doubtful = np.abs(kelvin) >= DOUBTFUL_SHARE * np.abs(by_day)
        for discredit in (True, False):
            found = days.spread(evidence(doubtful == discredit, kelvin))
            block.mark(Mark("thermometer_offset", key, found, "outlet_temperature"), discredit=discredit)
