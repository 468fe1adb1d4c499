"""Detectors of faults in how the field is run."""

import numpy as np

from sunledger.analytics.detectors.clipping import resolution
from sunledger.analytics.detectors.sensors import changes
from sunledger.analytics.numerics.arrays import Floats, Mask
from sunledger.analytics.numerics.days import Days
from sunledger.analytics.numerics.grid import PER_HOUR
from sunledger.analytics.numerics.runs import count_within, cover, lasting, nearby, nearby_sum, runs
from sunledger.analytics.sky.limits import NIGHT_ZENITH, TRACKING_ZENITH

RUNNING_SHARE = 0.5  # of an interval
NIGHT_HOURS = 1.5
NIGHT_LOSS_KWH_M2 = 0.02
WARM_K = 5.0
COLLECTOR_LOSS_W_M2_K = (0.5, 15.0)  # from evacuated tubes to unglazed absorbers
FITTING_SHARE = 0.8  # of a run's dark intervals
IDLE_SUN_W_M2 = 300.0
IDLE_HOURS = 1
OFF_SUN_DEGREES = 15.0
OFF_SUN_HOURS = 1
CYCLING_STARTS_AN_HOUR, CYCLING_STARTS_A_DAY = 3, 15
RESTED_HOURS = 4
COOLED_K = 10.0
# Warmer than a plant room, this far above the air, and losing less than this part of that in an hour.
SIPHON_LEAST_C, SIPHON_K, SIPHON_COOLING_AN_HOUR = 28.0, 15.0, 0.02
COARSEST_K = 2.0  # of a thermometer's last digit
SHORT_DAYS, WEEK_DAYS = 3, 7
RECOVERED_SEVERITY = 0.5


def night_circulation(pump_on: Floats, heat: Floats, zenith: Floats, days: Days) -> Mask:
    """The pump runs for an hour and a half in the dark, and not for a gain or a trifle where heat is known."""
    running = lasting((pump_on >= RUNNING_SHARE) & (zenith > NIGHT_ZENITH), NIGHT_HOURS)
    harmless = days.energy(np.where(running, heat, np.nan)) > -NIGHT_LOSS_KWH_M2
    return running & ~days.spread(harmless)


def really_flowing(constant: Mask, heat: Floats, delta_t: Floats, zenith: Floats) -> Mask:
    """The runs of a constant flow reading that the thermometers bear out: a pump at a fixed speed.

    All night the fluid stays warm (`delta_t` is Tm − Ta) and loses what a collector would. Behind a frozen
    meter it cools down, or its temperatures drift apart into a loss that no collector has.
    """
    starts, stops = runs(constant)
    dark = (zenith > NIGHT_ZENITH) & np.isfinite(heat + delta_t)
    low, high = COLLECTOR_LOSS_W_M2_K
    fitting = dark & (delta_t > WARM_K) & (-heat > low * delta_t) & (-heat < high * delta_t)
    nights = count_within(dark, starts, stops)
    borne_out = (nights > 0) & (count_within(fitting, starts, stops) >= FITTING_SHARE * nights)
    return cover(len(constant), starts[borne_out], stops[borne_out])


def idle_in_sun(pump_on: Floats, irradiance: Floats) -> Mask:
    """The pump rests for an hour of good sun. Whether it should have run depends on the temperatures."""
    return lasting((pump_on == 0) & (irradiance >= IDLE_SUN_W_M2), IDLE_HOURS)


def off_sun(rotation: Floats, ideal_rotation: Floats, zenith: Floats) -> Mask:
    """The tracker is more than 15° from its ideal angle for an hour, with the sun above 15°."""
    astray = np.abs(rotation - ideal_rotation) > OFF_SUN_DEGREES
    return lasting(astray & (zenith < TRACKING_ZENITH), OFF_SUN_HOURS)


def shortfall_days(severity: Floats) -> Mask:
    """The days of low yield, from each day's shortfall as a multiple of what is tolerated (NaN if unknown).

    It takes three days above 1, with none below a half between them.
    """
    at = np.flatnonzero(np.isfinite(severity))
    starts, stops = runs(severity[at] >= RECOVERED_SEVERITY)
    severe = severity[at] >= 1
    enough = count_within(severe, starts, stops) >= SHORT_DAYS
    positions = np.flatnonzero(severe)
    first = positions[np.searchsorted(positions, starts[enough])]
    last = positions[np.searchsorted(positions, stops[enough]) - 1]
    low = np.zeros(len(severity), dtype=bool)
    low[at] = cover(len(at), first, last + 1)
    return low


def pump_starts(pump_on: Floats, per_interval: int) -> Floats:
    """The starts in each interval, from the pump's state at a step of which `per_interval` make an interval."""
    started = np.r_[False, (pump_on[1:] >= RUNNING_SHARE) & (pump_on[:-1] < RUNNING_SHARE)]
    return started.reshape(-1, per_interval).sum(axis=1).astype(float)


def short_cycling(starts: Floats, days: Days) -> Mask:
    """The intervals with three starts in the hour around them, on days that have fifteen such starts."""
    half = PER_HOUR // 2
    restless = nearby_sum(starts, half, half) >= CYCLING_STARTS_AN_HOUR
    return restless & days.spread(days.count(starts * restless) >= CYCLING_STARTS_A_DAY)


def thermosiphon(pump_on: Floats, inlet: Floats, outlet: Floats, ambient: Floats, zenith: Floats) -> Mask:
    """Both pipes are warm in the dark, hours after the pump stopped, and do not cool as standing fluid does.

    Readings that have not moved since the pump stopped are a heat meter's last ones. A thermometer's last digit
    may hide that much cooling.
    """
    rested = nearby(pump_on != 0, RESTED_HOURS * PER_HOUR, 0) == 0
    colder = np.minimum(inlet, outlet)
    warm = rested & (zenith > NIGHT_ZENITH) & (colder >= SIPHON_LEAST_C) & (colder - ambient >= SIPHON_K)
    starts, stops = runs(lasting(warm, NIGHT_HOURS))
    mean = (inlet + outlet) / 2
    digit = max(resolution(pipe[warm]) for pipe in (inlet, outlet)) if len(starts) else 0.0
    cooling = (mean[starts] - mean[stops - 1] + min(digit, COARSEST_K)) * PER_HOUR / (stops - starts)
    held = cooling < SIPHON_COOLING_AN_HOUR * (mean - ambient)[starts]
    moved = changes(inlet) | changes(outlet)
    held &= count_within(moved, np.maximum(starts - RESTED_HOURS * PER_HOUR + 1, 0), stops - 1) > 0
    return cover(len(warm), starts[held], stops[held])


def cooled_nights(pump_on: Floats, inlet: Floats, outlet: Floats, zenith: Floats, days: Days) -> Mask:
    """The days on which both resting pipes were far below the running inlet, as they never are at a store."""
    resting = (pump_on == 0) & (zenith > NIGHT_ZENITH)
    fall = days.spread(days.mean(inlet, pump_on >= 1)) - np.maximum(inlet, outlet)
    return days.count(resting & (fall >= COOLED_K)) >= NIGHT_HOURS * PER_HOUR


def repeated(days: Floats) -> Mask:
    """Which of some sorted day numbers are among three different days within a week."""
    unique = np.unique(days)
    firsts = np.flatnonzero(
        unique[SHORT_DAYS - 1 :] - unique[: max(len(unique) - SHORT_DAYS + 1, 0)] < WEEK_DAYS
    )
    return np.isin(days, unique[cover(len(unique), firsts, firsts + SHORT_DAYS)])
