"""A meter that shows something at rest. Inputs are regular series of 10-minute means, NaN where missing."""

from dataclasses import dataclass

import numpy as np

from sunledger.analytics.detectors.operation import COLLECTOR_LOSS_W_M2_K, SIPHON_COOLING_AN_HOUR, WARM_K
from sunledger.analytics.numerics.arrays import Floats, Mask
from sunledger.analytics.numerics.days import Days
from sunledger.analytics.numerics.grid import PER_HOUR
from sunledger.analytics.numerics.regression import spread
from sunledger.analytics.numerics.runs import nearby, nearby_sum, nearby_values

# A night has a level if the meter has one sign for this share of at least so many hours.
ONE_SIGN_SHARE, LEAST_HOURS = 0.9, 2
# So many nights, from so many days before to so many after, have that level to within this share.
NIGHTS, AROUND, ALIKE_SHARE = 3, (6, 2), 0.25
# A reading is the level's up to so many times its noise, or as far as the nights may differ.
NOISE_FACTOR = 4.0
# Two thermometers are seldom further apart than this.
MOST_OFFSET_K = 6.0


@dataclass(frozen=True)
class Rest:
    """For each day, the meter's `level` at rest, and the largest reading of either sign that is that level; or NaN.

    `noise` is how far the readings of a night scatter about it.
    """

    level: Floats
    reach: Floats
    noise: Floats


def nightly_levels(values: Floats, dark: Mask, days: Days, least: float) -> Rest | None:
    """What a meter shows all night, if that is beyond `least` and alike night after night.

    The days around those take the level of the nearest, unless the meter shows 0 all night.
    """
    dark = dark & np.isfinite(values)
    count = days.count(dark)
    signed = np.maximum(days.count(dark & (values > least)), days.count(dark & (values < -least)))
    lasts = (count >= LEAST_HOURS * PER_HOUR) & (signed >= ONE_SIGN_SHARE * count)
    if lasts.sum() < NIGHTS:
        return None
    level, noise = np.full((2, len(count)), np.nan)
    for day in np.flatnonzero(lasts):
        rows = slice(days.firsts[day], days.firsts[day] + days.counts[day])
        night = values[rows][dark[rows]]
        level[day] = np.median(night)
        noise[day] = spread(night - level[day])
    around = nearby_values(level, *AROUND)
    alike = (np.abs(around / level[:, None] - 1) <= ALIKE_SHARE).sum(axis=1)
    # Against the other nights too: a pump that runs at a higher speed on some does not move the zero.
    found = (alike >= NIGHTS) & (2 * alike > np.isfinite(around).sum(axis=1))
    if not found.any():
        return None
    reach = np.abs(level) + np.maximum(ALIKE_SHARE * np.abs(level), NOISE_FACTOR * noise)
    at, every = np.flatnonzero(found), np.arange(len(found))
    nearest = at[np.abs(every[:, None] - at).argmin(axis=1)]
    zero_all_night = (count > 0) & (days.count(dark & (np.abs(values) <= least)) >= ONE_SIGN_SHARE * count)
    kept = (nearby(found, *AROUND) > 0) & ~zero_all_night
    return Rest(*(np.where(kept, values[nearest], np.nan) for values in (level, reach, noise)))


def mostly(holds: Mask, among: Mask, days: Days) -> Mask:
    """The days around which something `holds` for most of the time `among`."""
    return 2 * nearby_sum(days.count(holds & among), *AROUND) > nearby_sum(days.count(among), *AROUND)


def highest(values: Floats, days: Days) -> Floats:
    """The highest reading of the days around each."""
    return np.fmax.reduce(nearby_values(np.fmax.reduceat(values, days.firsts), *AROUND), axis=1)


def fed(upstream: Floats, air: Floats, dark: Mask, days: Days) -> Mask:
    """Where the pipe to the field is warm in the dark, on days around which it does not cool as standing fluid does."""
    fall = np.r_[np.nan, -np.diff(upstream)] * PER_HOUR
    rows = dark & np.r_[False, dark[:-1]] & (upstream - air > WARM_K) & np.isfinite(fall)
    cooled, excess = (nearby_sum(days.sum_at(rows, values), *AROUND) for values in (fall, upstream - air))
    return rows & days.spread(cooled < SIPHON_COOLING_AN_HOUR * excess)


def loses_on_the_way(upstream: Floats, downstream: Floats, air: Floats, rate: Floats) -> Mask:
    """Fluid comes back cooled as by the best of collectors, or half way to the air. `rate` is ṁ cp in W/(m² K)."""
    kept = np.exp(-COLLECTOR_LOSS_W_M2_K[0] / np.maximum(np.abs(rate), 1e-9))
    return downstream - air <= np.maximum(kept, 0.5) * (upstream - air)


def gains_in_the_dark(inlet: Floats, outlet: Floats, air: Floats) -> Mask:
    return outlet > np.maximum(inlet, air) + MOST_OFFSET_K


def belies_power(power: Floats, inlet: Floats, outlet: Floats, air: Floats) -> Mask:
    """In the dark, fluid must be well below the air to gain heat and above it to lose any, and must show that."""
    way = np.sign(power)
    return (way * (air - inlet) < WARM_K) | (way * (outlet - inlet) <= 0)
