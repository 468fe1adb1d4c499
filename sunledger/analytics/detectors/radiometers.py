"""Detectors of light that cannot have been. Inputs are regular series of 10-minute means, NaN where missing."""

import numpy as np

from sunledger.analytics.detectors.clipping import at_level
from sunledger.analytics.detectors.sensors import LIGHT_W_M2, changes
from sunledger.analytics.numerics.arrays import Floats, Mask, ratio
from sunledger.analytics.numerics.days import Days
from sunledger.analytics.numerics.grid import PER_HOUR
from sunledger.analytics.numerics.runs import count_within, cover, lasting, nearby, nearby_sum, runs
from sunledger.analytics.sky.limits import HORIZON_ZENITH, NIGHT_ZENITH

DAY = 24 * PER_HOUR
# No night is this bright.
NIGHT_W_M2 = 50.0
# Sensor -> a, b and c of the physically possible limit a S cos(zenith)^b + c, after Long and Shi (2008).
POSSIBLE = {"ghi": (1.5, 1.2, 100.0), "dhi": (0.95, 1.2, 50.0), "dni": (1.0, 0.0, 0.0)}
DAY_HOURS = (3, 20)
# The shares of impossible readings, within a day to either side, at which the others are junk too.
JUNK_BY_DAY, JUNK_BY_DAY_AND_NIGHT, JUNK_LIT_NIGHT = 1 / 3, 0.1, 0.5
JUNK_HOURS = 2

# A shaded pyranometer reads less than the first share of what it should, and the second just before or after.
SHADED_SHARE, FREE_SHARE = 0.6, 0.85
SHADE_EDGE, SHADE_HOURS = 3, 0.5
SHADE_DAYS, SHADE_MAJORITY, DAYS_BACK = 3, 0.6, 6

# Bright clouds and snow can add enough to pass the light above the atmosphere, but not for so long in a day.
TOO_BRIGHT_HOURS = 1.5

# A zero is off if it is so far from 0 for this share of so many hours of darkness, on so many nights a week.
OFFSET_W_M2, OFFSET_SHARE, OFFSET_HOURS, OFFSET_NIGHTS = 10.0, 0.9, 2, 3


def possible(sensor: str, zenith: Floats, dni_extra: Floats) -> Floats:
    """The most that a sensor can read, in W/m². In a plane there is a limit only at night.

    So the limits hold whichever way the plant file says that the plane faces.
    """
    limit = np.full(len(zenith), np.inf)
    if sensor in POSSIBLE:
        factor, power, offset = POSSIBLE[sensor]
        limit = factor * dni_extra * np.maximum(np.cos(np.radians(zenith)), 0) ** power + offset
    return np.where(zenith > NIGHT_ZENITH, NIGHT_W_M2, limit)


def whole_days(light: Floats) -> Mask:
    """Light that rises from darkness and sinks back into it as a day does, at whatever hour.

    If it comes at night, the clock or the plant's position is wrong, and not the sensor.
    """
    starts, stops = runs(light > LIGHT_W_M2)
    if not len(starts):
        return np.zeros(len(light), dtype=bool)
    peak = np.fmax.reduceat(light, starts)
    shaped = (stops - starts >= DAY_HOURS[0] * PER_HOUR) & (stops - starts <= DAY_HOURS[1] * PER_HOUR)
    shaped &= np.maximum(light[starts], light[stops - 1]) < peak / 2
    return cover(len(light), starts[shaped], stops[shaped])


def junk(out_of_range: Mask, ruled_out: Mask, logged: Mask, zenith: Floats) -> Mask:
    """The readings between impossible ones, where those are so many that the sensor must be broken.

    A sensor that is out of range only at night has an offset or a way to say darkness, and is sound by day.
    """
    impossible = out_of_range | ruled_out
    if impossible.sum() < JUNK_HOURS * PER_HOUR:
        return np.zeros(len(logged), dtype=bool)

    def share(bad: Mask, among: Mask) -> Floats:
        count = nearby(bad & among, DAY, DAY).astype(float)
        return ratio(count * (count >= JUNK_HOURS * PER_HOUR), nearby(logged & among, DAY, DAY).astype(float))

    day, night = zenith < HORIZON_ZENITH, zenith > NIGHT_ZENITH
    by_day = share(impossible, day)
    broken = (by_day >= JUNK_BY_DAY) | (np.minimum(by_day, share(impossible, night)) >= JUNK_BY_DAY_AND_NIGHT)
    broken |= share(ruled_out, night) >= JUNK_LIT_NIGHT
    # It begins and ends with an impossible reading, and takes up to two days of readings between two.
    proven = impossible & (nearby(broken, DAY // 2, DAY // 2) > 0)
    starts, stops = runs(~proven)
    between = (starts > 0) & (stops < len(proven)) & (count_within(logged, starts, stops) < 2 * DAY)
    return logged & (proven | cover(len(proven), starts[between], stops[between]))


def too_bright(light: Floats, outside: Floats, days: Days) -> Floats:
    """For each day, the mean of the readings above the light `outside` the atmosphere, if they last; else NaN.

    A dull day cannot tell, and goes with the week around it.
    """
    above = light > outside
    count, total = days.count(above), days.sum_at(above, light)
    found = count >= TOO_BRIGHT_HOURS * PER_HOUR
    return ratio(nearby_sum(total * found, DAYS_BACK, 1), nearby_sum(count * found, DAYS_BACK, 1))


def zero_offset(light: Floats, zenith: Floats, days: Days) -> Floats:
    """For each day, what a pyranometer shows all night, if it does so night after night; else NaN.

    A logger that keeps the evening's last reading has one value for each night, and another for the next.
    """
    night = (zenith > NIGHT_ZENITH) & np.isfinite(light)
    count, lit = days.count(night), night & (np.abs(light) >= OFFSET_W_M2) & (light < NIGHT_W_M2)
    one_sign = np.maximum(days.count(lit & (light > 0)), days.count(lit & (light < 0)))
    found = (count >= OFFSET_HOURS * PER_HOUR) & (one_sign >= OFFSET_SHARE * count)
    if not found.any():
        return np.full(len(found), np.nan)
    dark = np.where(night, light, np.nan)
    alike = at_level(np.fmin.reduceat(dark, days.firsts), np.fmax.reduceat(dark, days.firsts))
    found &= alike | (days.count(np.r_[False, changes(dark)]) > 1)
    found &= nearby(found, DAYS_BACK, 2) >= OFFSET_NIGHTS
    return np.where(found, days.mean(light, lit), np.nan)


def shaded(share: Floats) -> Mask:
    """Where a reading's `share` of its reference, known in sunshine, drops sharply at the same hour on most days.

    A sensor that faces the wrong way loses its light gradually, and a cloud keeps no hours.
    """
    starts, stops = runs(lasting(share < SHADED_SHARE, SHADE_HOURS))
    free = share > FREE_SHARE
    sharp = (
        count_within(free, np.maximum(starts - SHADE_EDGE, 0), np.minimum(stops + SHADE_EDGE, len(share))) > 0
    )
    if sharp.sum() < SHADE_DAYS:
        return np.zeros(len(share), dtype=bool)
    low = share < SHADED_SHARE
    usual = _at_this_hour(cover(len(share), starts[sharp], stops[sharp])) >= SHADE_DAYS
    usual &= _at_this_hour(low) >= SHADE_MAJORITY * _at_this_hour(np.isfinite(share))
    starts, stops = runs(share < FREE_SHARE)
    kept = count_within(usual & low, starts, stops) > 0
    return cover(len(share), starts[kept], stops[kept])


def _at_this_hour(mask: Mask) -> Floats:
    """On how many days, from six before to the next, it holds at this time of day."""
    padded = np.r_[np.zeros(DAYS_BACK * DAY), mask, np.zeros(DAY)]
    return np.sum([padded[day * DAY :][: len(mask)] for day in range(DAYS_BACK + 2)], axis=0)
