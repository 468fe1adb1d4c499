"""What a shortfall depends on: the sun's position, the temperature, the light, or nothing."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np

from sunledger.analytics.numerics.arrays import Floats, Mask

LEAST_HOURS = 12
# Lower sun tells more about the certificate's modifiers and the morning's cold pipes than about a fault.
HIGH_ELEVATION = 20.0
# A pattern fits as well as the best if it leaves less than this much more of the variance.
AS_GOOD = 1.15
# A pattern that leaves more than this part of the mean square explains nothing.
MOST_LEFT = 0.5
CELL_DEGREES, BEARING_DEGREES = 10, 20
WILD_MEDIANS = 2.0
# Shade takes this part of the beam or more, leaves less than this part of the variance that the other
# patterns leave, and holds this part of the shortfall.
LEAST_SHADE, SHADE_LEFT, SHADE_HOLDS = 0.2, 0.7, 0.6


@dataclass(frozen=True)
class Hours:
    """Hourly means of steady operation, in W/m² and degrees. `bearing` is 180 with the sun over the equator.

    `missing` is expected less measured heat, `loss` the certificate's heat loss, `storing` what went into the
    collectors' mass, and `beam` the beam's part of `absorbed`. `weight` is the part of the hour behind the means,
    and `clear` is 1 without any shade that the plant file knows of.
    """

    day: Floats
    bearing: Floats
    elevation: Floats
    weight: Floats
    clear: Floats
    absorbed: Floats
    beam: Floats
    loss: Floats
    storing: Floats
    missing: Floats

    @classmethod
    def joined(cls, tables: Iterable[Mapping[str, Floats]]) -> Self:
        filled = [table for table in tables if table]
        return cls(*(np.concatenate([(), *(table[f.name] for table in filled)]) for f in fields(cls)))

    def __getitem__(self, rows: Mask) -> Self:
        at = np.flatnonzero(rows)
        if len(at) == len(self):
            return self
        return type(self)(*(values[at] for values in vars(self).values()))

    def __len__(self) -> int:
        return len(self.day)

    def telling(self) -> Self:
        """Those in high sun and out of the rows' shade, if there are enough."""
        high = (self.clear > 0) & (self.elevation >= HIGH_ELEVATION)
        return self[high] if high.sum() >= 2 * LEAST_HOURS else self


@dataclass(frozen=True)
class Sector:
    """The part of the sky between two bearings and below an elevation, and the part of the beam lost there."""

    left: float
    right: float
    top: float
    depth: float

    def holds(self, hours: Hours, margin: float = 0.0) -> Mask:
        between = (hours.bearing >= self.left - margin) & (hours.bearing < self.right + margin)
        return between & (hours.elevation < self.top + margin / 2)


def _fit(hours: Hours, values: Floats, *terms: Floats) -> tuple[Floats, Floats]:
    """Weighted least squares: the coefficients, and what they leave."""
    design, root = np.column_stack(terms), np.sqrt(hours.weight)
    coefficients = np.linalg.lstsq(design * root[:, None], values * root, rcond=None)[0].astype(float)
    return coefficients, values - design @ coefficients


def _square(hours: Hours, values: Floats) -> float:
    return float(hours.weight @ values**2)


def _calmed(hours: Hours, values: Floats) -> Hours:
    """With Huber's weights, so that a few wild hours decide nothing."""
    rest = np.abs(_fit(hours, values, hours.absorbed, hours.loss, hours.storing)[1])
    limit = max(float(np.median(rest)) * WILD_MEDIANS, 1.0)
    return replace(hours, weight=hours.weight * limit / np.maximum(rest, limit))


def beyond_normal(hours: Hours, sound: Hours) -> Floats:
    """The missing heat less what the field missed in its `sound` hours, in like light, temperature and bearing."""
    sound = sound.telling()
    if len(sound) < LEAST_HOURS:
        return hours.missing
    sound = _calmed(sound, sound.missing)
    normal, rest = _fit(sound, sound.missing, sound.absorbed, sound.loss, sound.storing)
    then, now = ((each.bearing // BEARING_DEGREES).astype(int) for each in (sound, hours))
    total, time = (np.bincount(then, sound.weight * x, 360 // BEARING_DEGREES + 1) for x in (rest, 1))
    # A bearing with few hours keeps near the general normal.
    offset = total / (time + LEAST_HOURS / 4)
    return hours.missing - np.column_stack([hours.absorbed, hours.loss, hours.storing]) @ normal - offset[now]


def fitting_causes(hours: Hours, sound: Hours) -> list[str]:
    """Those of "part_out", "optics" and "insulation" that fit the shortfall, the best first.

    A part of the field that is out takes its share of the heat, poor optics a share of the absorbed light, and
    poor insulation adds a share to the heat loss.
    """
    hours = hours.telling()
    if len(hours) < LEAST_HOURS:
        return []
    excess = beyond_normal(hours, sound)
    hours = _calmed(hours, excess)
    patterns = {"part_out": hours.absorbed - hours.loss, "optics": hours.absorbed, "insulation": hours.loss}
    left = {}
    for cause, pattern in patterns.items():
        (strength, _), rest = _fit(hours, excess, pattern, hours.storing)
        if strength > 0 and _square(hours, rest) <= MOST_LEFT * _square(hours, excess):
            left[cause] = _square(hours, rest)
    return [
        cause for cause in sorted(left, key=left.__getitem__) if left[cause] <= AS_GOOD * min(left.values())
    ]


def shaded_sector(hours: Hours, excess: Floats) -> Sector | None:
    """The sector of the sky whose beam best explains the `excess`, if no pattern without shade does as well."""
    hours, excess = hours[hours.clear > 0], excess[hours.clear > 0]
    if len(hours) < 2 * LEAST_HOURS:
        return None
    smooth = (hours.absorbed, hours.loss, hours.storing)
    design, weight = np.column_stack(smooth), hours.weight
    rest = _fit(hours, excess, *smooth)[1]
    shape = (360 // CELL_DEGREES, 90 // CELL_DEGREES)
    column, row = (
        np.clip(x / CELL_DEGREES, 0, n - 1).astype(int)
        for x, n in zip((hours.bearing, hours.elevation), shape, strict=True)
    )

    def by_sector(values: Floats) -> Floats:
        """Σ beam × values for each left edge, right edge and top."""
        cells = np.bincount(column * shape[1] + row, weight * hours.beam * values, np.prod(shape)).reshape(
            shape
        )
        total = np.pad(cells.cumsum(0).cumsum(1), ((1, 0), (0, 0)))
        return total[None] - total[:, None]

    # What a sector's beam adds to the fit, with the smooth terms projected out of it.
    overlap = np.stack([by_sector(term) for term in smooth], axis=-1)
    beam = by_sector(hours.beam)
    own = beam - ((overlap @ np.linalg.pinv(design.T * weight @ design)) * overlap).sum(-1)
    shared = by_sector(rest)
    gain = np.where((beam > 0) & (own > 1e-6 * beam) & (shared > 0), shared**2 / np.maximum(own, 1e-9), 0)
    # Of equal sectors the widest: where the sun has not been, nothing says that the shade ends.
    equal = np.argwhere(gain >= gain.max() * (1 - 1e-9))
    best = tuple(equal[np.argmax((equal[:, 1] - equal[:, 0]) * (equal[:, 2] + 1))])
    if gain[best] <= (1 - SHADE_LEFT) * _square(hours, rest):
        return None
    left, right, top = (float(edge * CELL_DEGREES) for edge in (best[0], best[1], best[2] + 1))
    sector = Sector(left, right, top, float(shared[best] / own[best]))
    inside = sector.holds(hours)
    taken = sector.depth * (weight * hours.beam)[inside].sum()
    enough = inside.sum() >= LEAST_HOURS and taken >= SHADE_HOLDS * (weight @ excess)
    return sector if enough and sector.depth >= LEAST_SHADE else None
