"""Heat meters against the other signals."""

import numpy as np

from sunledger.analytics import models
from sunledger.analytics.detectors.night_heat import gains_by_night
from sunledger.analytics.detectors.operation import COLLECTOR_LOSS_W_M2_K
from sunledger.analytics.detectors.sensors import disagreement
from sunledger.analytics.numerics.arrays import Floats, Mask
from sunledger.analytics.numerics.days import Days
from sunledger.analytics.numerics.grid import INTERVAL_SECONDS, PER_HOUR
from sunledger.analytics.numerics.runs import nearby
from sunledger.analytics.sky.limits import HORIZON_ZENITH
from sunledger.catalog.accuracy import HEAT_METERS
from sunledger.monitoring.block import ArrayBlock, Block, Held
from sunledger.monitoring.checks.light import on_the_array
from sunledger.monitoring.checks.signals import GAINING_W_M2
from sunledger.monitoring.checks.temperatures import GOOD_SUN_W_M2
from sunledger.monitoring.events import Mark, evidence
from sunledger.monitoring.inputs import by_heat_meter, settled
from sunledger.monitoring.measurements.heat import FLOWS
from sunledger.monitoring.measurements.steps import heat_step, period_at
from sunledger.monitoring.needs import UNGLAZED_A1, certificate

METER_TOLERANCE = (0.08, 15.0)
STRONG_GAIN_W_M2 = 300.0
# So many hours from any sun, a field has given back what it stored.
DUSK_HOURS = 2
HEAT_OVER_SUN_TOLERANCE = (0.02, 30.0)
# Against the optics at normal incidence, which no day reaches.
GAIN_OVER_OPTICS_TOLERANCE = (0.25, 100.0)


def heat_meters(block: Block) -> None:
    days, daylight = block.days, block.site["solar_zenith"] < HORIZON_ZENITH
    for key, each in block.arrays.items():
        data = each.data
        if data.holds("flow_heat"):
            _against_the_flow(block, each, daylight)
        share, least = HEAT_OVER_SUN_TOLERANCE
        by_day = np.where(daylight & data.trusted, data["heat"] - _from_the_air(each), np.nan)
        sensor, light = on_the_array(block, each)
        percent = disagreement(by_day, light, days, share=share, least=least)
        too_much = days.spread(evidence(percent > 0, percent))
        block.mark(Mark("sensor_disagreement", key, too_much, sensor, "heat"))


def _against_the_flow(block: Block, each: ArrayBlock, daylight: Mask) -> None:
    data, days, key = each.data, block.days, each.key
    heat = np.where(data.trusted & (data["pump_on"] >= 1), data["heat"], np.nan)
    # Many meters count no losses, so only solid gains are compared.
    gain = np.where(daylight, np.fmax(heat, data["flow_heat"]), np.nan)
    solid, steady, steps = gain >= GAINING_W_M2, np.ones(data.size, bool), heat_step(block, each)
    weak = ~solid
    for step in np.unique(steps[days.firsts]):
        period, other = period_at(step), steps != step
        # Over a long step, mean flow times mean rise is too little unless both are steady.
        if step > INTERVAL_SECONDS:
            solid &= other | (gain >= STRONG_GAIN_W_M2) & (nearby(weak, period, period) == 0)
        # A sum over a step can be held against the readings of an instant only if those stand still.
        if step >= INTERVAL_SECONDS and block.is_sampled(key, *FLOWS):
            steady &= other | _is_steady(data["flow_heat"], period)
    # Meters with different steps agree only over whole hours.
    if (unlike := block.step_of(key, *FLOWS) != block.step_of(key, *HEAT_METERS)).any():
        # A day with too few of those proves nothing, but a low meter must not pass for a loss on it.
        doubted = np.isfinite(_apart(heat, data["flow_heat"], unlike & ~weak, days))
        block.discredit("heat_meter_mismatch", key, days.spread(doubted))
        hour = np.arange(data.size) // PER_HOUR
        solid &= ~unlike | (np.bincount(hour, solid & np.isfinite(heat)) == PER_HOUR)[hour]
    # Meters that are read at one instant lag differently, so under clouds they raise only a doubt.
    if not (steady.all() or each.array.energy_sensors):
        doubted = np.isfinite(_apart(heat, data["flow_heat"], solid, days))
        block.discredit("heat_meter_mismatch", key, days.spread(doubted))
    percent = _apart(heat, data["flow_heat"], solid & steady, days)
    block.mark(Mark("heat_meter_mismatch", key, days.spread(percent)))


def _from_the_air(each: ArrayBlock) -> Floats:
    """The most that fluid which is colder than the air, as a pool's often is, can gain from it."""
    data, p = each.data, certificate(each.array)
    colder = np.nan_to_num(data["pump_on"] * (data["ambient_temperature"] - data["mean_temperature"]))
    return max(COLLECTOR_LOSS_W_M2_K[1], p.a1 if p else 0) * colder.clip(0)


def heat_in_the_dark(block: Block) -> None:
    """Taken as it is, a meter behind a store would be a field that stands in the sun."""
    days, dusk = block.days, DUSK_HOURS * PER_HOUR
    first, last = days.index[block.inside][[0, -1]].tolist()
    for key, each in block.arrays.items():
        data, p, topic = each.data, certificate(each.array), ("heat_meter_mismatch", key, "unlit")
        if p and p.a1 < UNGLAZED_A1 and not each.array.sensors.keys().isdisjoint(HEAT_METERS):
            dark = nearby(block.site["solar_zenith"] < HORIZON_ZENITH, dusk, dusk) == 0
            gain = np.where(
                by_heat_meter(data) & data.trusted, data["heat"] - _from_the_air(each), np.nan
            ).clip(0)
            (held,) = block.inherits(*topic) or (None,)
            kwh_m2 = gains_by_night(days.energy(gain * dark), days.energy(gain), first, held or np.nan)
            if np.isfinite(kwh_m2[last]):
                block.held.append(Held(*topic, (float(kwh_m2[last]),)))
            block.mark(Mark("heat_meter_mismatch", key, days.spread(kwh_m2), cause="unlit"))


def _apart(metered: Floats, by_flow: Floats, rows: Mask, days: Days) -> Floats:
    share, least = METER_TOLERANCE
    return disagreement(np.where(rows, metered, np.nan), by_flow, days, share=share, least=least)


def _is_steady(heat: Floats, period: int) -> Mask:
    earlier, later = np.roll(heat, period), np.roll(heat, -period)
    return np.maximum(np.abs(earlier - heat), np.abs(later - heat)) <= METER_TOLERANCE[0] * heat


def beyond_the_certificate(block: Block) -> None:
    """Left in, such days would become the field's normal, and make the sound ones after them seem a fault."""
    for key, each in block.arrays.items():
        data, p = each.data, certificate(each.array)
        if p and p.a1 < UNGLAZED_A1:
            _, light = on_the_array(block, each)
            sunny = settled(data) & data.trusted & (light > GOOD_SUN_W_M2)
            gain = data["heat"] - models.curve(p, 0.0, data["mean_temperature"], data["ambient_temperature"])
            share, least = GAIN_OVER_OPTICS_TOLERANCE
            most = p.eta0_b * light
            percent = disagreement(np.where(sunny, gain, np.nan), most, block.days, share=share, least=least)
            too_much = block.days.spread(evidence(percent > 0, percent))
            block.mark(Mark("sensor_disagreement", key, too_much, None, "certificate"))
