"""Detectors of thermometers that move but mislead. Inputs are regular series of 10-minute means."""

import numpy as np

from sunledger.analytics.detectors.lines import bend
from sunledger.analytics.detectors.meters import LEAST_SWING_K
from sunledger.analytics.detectors.sensors import CONFIRMING_DAYS, MISSED_CHANGES, changes
from sunledger.analytics.numerics.arrays import Floats, Mask, ratio
from sunledger.analytics.numerics.days import Days
from sunledger.analytics.numerics.grid import PER_HOUR
from sunledger.analytics.numerics.runs import count_within, cover, nearby, nearby_sum, runs
from sunledger.analytics.sky.limits import HORIZON_ZENITH, PYRANOMETER_ZENITH

NOISE_K = 1.0
# The median and the mean size of a bend, for white noise of standard deviation 1.
_MEDIAN_BEND, _MEAN_BEND = 0.826, 0.977
NOISE_HOURS = 3

# Air warms by 1 to 3 K for each kW/m² within half an hour; a sensor in the sun by much more.
SUNLIT_K_PER_KW_M2 = 5.0
CLOUD_W_M2, CLOUD_HOURS = 60.0, 4
# Half-hourly readings change in a third of the intervals, and hourly ones in a sixth.
CHANGING_SHARE = 0.25
SUNLIT_DAYS, SUNLIT_MAJORITY, DAYS_BACK = 3, 0.7, 6

OFFSET_K = 0.5
OFFSET_HOURS, OFFSET_MAJORITY = 1.5, 0.8
FITTED_NIGHTS, STANDARD_ERRORS = 5, 4

# This far from the equator, no fortnight of midwinter stays so warm.
WINTER_LATITUDE, WINTER_DAYS, ROOM_C = 40.0, 14, 15.0
# Midwinter's day of the year in the north, and how far it reaches to either side.
MIDWINTER, MIDWINTER_DAYS = 15, 45
# No room is so cold, or swings so much in a day.
OUTDOOR_C, OUTDOOR_SWING_K = 12.0, 8.0

# No climate has a day's mean so many K above half the noon sun's elevation in degrees.
# A lower sun counts as this high, since mild seas warm dark winters.
TOO_WARM_K, LEAST_NOON_DEGREES = 20.0, 20.0

COOLING_HOURS, PART_OF_A_DAY_HOURS = 1.5, 0.5
# Heat that falls by this share of any added light, and this closely, has the wrong sign.
MIRRORED_SLOPE, MIRRORED_CORRELATION = -0.1, -0.7


def copied(one: Floats, other: Floats, running: Mask) -> Mask:
    """Where two thermometers read exactly the same, through more changes in operation than chance allows.

    Pipes that rest in one room may be as alike, but do not swing.
    """
    same = one == other
    if same.sum() < MISSED_CHANGES:
        return np.zeros(len(same), bool)
    starts, stops = runs(same | np.isnan(one - other))
    proven = count_within(np.r_[False, changes(one)] & same & running, starts, stops) >= MISSED_CHANGES
    for at in np.flatnonzero(proven):
        rows = slice(starts[at], stops[at])
        proven[at] = np.ptp(one[rows][same[rows]]) >= LEAST_SWING_K
    return cover(len(same), starts[proven], stops[proven]) & same


def noise(values: Floats, zenith: Floats, days: Days, lag: int) -> Floats:
    """For each day, the scatter in K of a thermometer that jumps about by day and by night; else NaN.

    Clouds and a cycling pump shake a sound one, but not around the clock.
    """
    size = np.abs(bend(values, lag))
    known, large = np.isfinite(size), size > _MEDIAN_BEND * NOISE_K
    noisy = np.ones(len(days.dates), dtype=bool)
    for part in (zenith < HORIZON_ZENITH, zenith >= HORIZON_ZENITH):
        count = days.count(known & part)
        noisy &= (count >= NOISE_HOURS * PER_HOUR) & (days.count(large & part) > count / 2)
    noisy &= nearby(noisy, 2, 1) >= CONFIRMING_DAYS
    return (
        np.where(noisy, days.mean(size) / _MEAN_BEND, np.nan) if noisy.any() else np.full(len(noisy), np.nan)
    )


def sunlit(air: Floats, light: Floats, zenith: Floats, days: Days) -> Floats:
    """For each day, the K per kW/m² by which an air sensor follows passing clouds, if air cannot; else NaN.

    Only days with clouds can tell. The others go with the week around them. Hourly weather beside a finer logger
    cannot: its steps are the day's course, which all air follows. A day's figure counts less its standard error.
    """
    warmer, brighter = bend(air, PER_HOUR // 2), bend(light, PER_HOUR // 2)
    both = np.isfinite(warmer + brighter) & (zenith < PYRANOMETER_ZENITH)
    count, spread = days.count(both), days.sum_at(both, brighter**2)
    slope = 1000 * ratio(days.sum_at(both, warmer * brighter), spread)
    telling = (count >= CLOUD_HOURS * PER_HOUR) & (spread >= count * CLOUD_W_M2**2)
    readings = days.count(both & np.r_[False, changes(light)])
    telling &= readings > CHANGING_SHARE * count
    scatter = np.maximum(1e6 * ratio(days.sum_at(both, warmer**2), spread) - slope**2, 0)
    high = telling & (slope - np.sqrt(ratio(scatter, readings)) >= SUNLIT_K_PER_KW_M2)
    highs = nearby(high, DAYS_BACK, 1)
    found = (highs >= SUNLIT_DAYS) & (highs >= SUNLIT_MAJORITY * nearby(telling, DAYS_BACK, 1))
    sums = nearby_sum(np.where(high, slope, 0), DAYS_BACK, 1)
    return np.where(found & (high | ~telling), ratio(sums, highs.astype(float)), np.nan)


def indoors(air: Floats, latitude: float, days: Days, known_on: int | None) -> Mask:
    """The days of an air sensor that has no winter, from its last sign of the outdoors to the next.

    `known_on` is the position of a day on which it is known to hang indoors.
    """
    low, high = np.fmin.reduceat(air, days.firsts), np.fmax.reduceat(air, days.firsts)
    angle = 2 * np.pi / 365 * (days.day_of_year - MIDWINTER)
    winter = np.sign(latitude) * np.cos(angle) >= np.cos(2 * np.pi / 365 * MIDWINTER_DAYS)
    warm = winter & (low >= ROOM_C) & (high > low) & (abs(latitude) >= WINTER_LATITUDE)
    return _proven((low < OUTDOOR_C) | (high - low > OUTDOOR_SWING_K), warm, WINTER_DAYS, known_on)


def too_warm(air: Floats, zenith: Floats, days: Days, known_on: int | None) -> Mask:
    """The days of an air sensor that is warmer than any climate at that season, as one in °F is.

    That holds from the last day with an ordinary mean to the next, which may be part of it. `known_on` is the
    position of a day on which it is known.
    """
    noon = np.maximum(90 - np.minimum.reduceat(zenith, days.firsts), LEAST_NOON_DEGREES)
    above = days.mean(air) - noon / 2
    proof = (above > TOO_WARM_K) & (days.count(np.isfinite(air)) > days.counts / 2)
    return nearby(_proven(above <= 0, proof, CONFIRMING_DAYS, known_on), 1, 1) > 0


def _proven(sound: Mask, proof: Mask, least: int, known_on: int | None) -> Mask:
    """The days between two `sound` ones that hold the `least` days of `proof`, or the day `known_on`."""
    starts, stops = runs(~sound)
    found = count_within(proof, starts, stops) >= least
    if known_on is not None:
        found |= (starts <= known_on) & (known_on < stops)
    return cover(len(sound), starts[found], stops[found])


def offset(rise: Floats, least: Floats, likely: Floats, most: Floats, steady: Mask, days: Days) -> Floats:
    """For each day, the K by which outlet − inlet is above the `likely` rise in `steady` flow in the dark.

    NaN unless it is half a kelvin outside what the collectors allow, from `least` to `most`, on two nights.
    Or it is that far above the likely, and the week's nights show that it would remain with no heat loss at all.
    """
    count = days.count(steady)
    found = np.zeros(len(count), dtype=bool)
    for beyond in (rise - most, least - rise):
        off = (count >= OFFSET_HOURS * PER_HOUR) & (
            days.count(steady & (beyond > OFFSET_K)) >= OFFSET_MAJORITY * count
        )
        nights = nearby(off, DAYS_BACK, 1)
        found |= off & (
            nights >= np.maximum(CONFIRMING_DAYS, nearby(count >= OFFSET_HOURS * PER_HOUR, DAYS_BACK, 1) / 2)
        )
    nightly, promised = (
        ratio(days.sum_at(steady, x), count * (count >= OFFSET_HOURS * PER_HOUR)) for x in (rise, likely)
    )
    for day in np.flatnonzero((nightly - promised > OFFSET_K) & ~found):
        week = slice(max(day - DAYS_BACK, 0), day + 2)
        found[day] = _least_intercept(promised[week], nightly[week]) > OFFSET_K
    return np.where(found, nightly - promised, np.nan)


def mirrored(heat: Floats, loss: Floats, light: Floats, rows: Mask, days: Days) -> Mask:
    """Those `rows` in which the field seems to lose heat, on days on which it loses the more the brighter the sun.

    A covered field, which has that `loss` or a multiple, does not care for the sun. It takes two such days in a week.
    """
    rows = rows & np.isfinite(heat + loss + light)
    count = days.count(rows)
    loss = loss * days.spread(np.fmax(-ratio(days.sum_at(rows, heat), days.sum_at(rows, loss)), 1))
    x, y = (v - days.spread(ratio(days.sum_at(rows, v), count)) for v in (light, heat + loss))
    xx, xy, yy = (days.sum_at(rows, product) for product in (x * x, x * y, y * y))
    found = (xy < MIRRORED_SLOPE * xx) & (xy < MIRRORED_CORRELATION * np.sqrt(xx * yy))
    found &= (count >= COOLING_HOURS * PER_HOUR) & (days.sum_at(rows, heat) < 0)
    found &= nearby(found, DAYS_BACK, 2) >= CONFIRMING_DAYS
    return rows & (heat < 0) & days.spread(found)


def cooling(heat: Floats, low: Mask, lit: Mask, sunny: Mask, days: Days, known_on: int | None) -> Mask:
    """The days between two that gain heat while `lit`, if on one of them most `sunny` heat is too `low`.

    `known_on` is the position of a day on which that is known.
    """
    lows, gains = days.count(low), days.count(lit & (heat > 0))
    found = (lows >= COOLING_HOURS * PER_HOUR) & (lows >= days.count(sunny) / 2)
    # The days on which it begins and ends.
    found |= (nearby(found, 1, 1) > 0) & (lows >= PART_OF_A_DAY_HOURS * PER_HOUR)
    gaining = (gains >= PART_OF_A_DAY_HOURS * PER_HOUR) & (days.sum_at(lit, heat) > 0)
    return _proven(gaining & ~found, found, 1, known_on)


def _least_intercept(x: Floats, y: Floats) -> float:
    """The intercept of a straight line, less four standard errors; NaN from under five points."""
    x, y = x[np.isfinite(x)], y[np.isfinite(x)]
    if len(x) < FITTED_NIGHTS or np.ptp(x) < OFFSET_K / 5:
        return np.nan
    (_, intercept), covariance = np.polyfit(x, y, 1, cov=True)
    return intercept - STANDARD_ERRORS * np.sqrt(covariance[1, 1])
