"""From the logger's step to the steps of the analysis."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sunledger.analytics.numerics.arrays import Floats, ratio

INTERVAL_SECONDS = 600
PER_HOUR = 3600 // INTERVAL_SECONDS
HOURS_PER_INTERVAL = INTERVAL_SECONDS / 3600
FINEST_MODEL_SECONDS = 60
# A mean stands for its interval when at least this share of the samples is there.
MIN_SHARE = 0.5


@dataclass(frozen=True)
class Grid:
    """Maps samples `step` seconds apart from `first` onto [start, stop). Times are epoch seconds."""

    first: int
    step: int
    start: int
    stop: int

    @property
    def _common(self) -> int:
        return math.gcd(self.step, INTERVAL_SECONDS)

    @property
    def fine_step(self) -> int:
        """The shortest step, from a minute up, that both the samples and the intervals fit."""
        steps = range(self._common, INTERVAL_SECONDS + 1, self._common)
        return next(s for s in steps if s >= FINEST_MODEL_SECONDS and INTERVAL_SECONDS % s == 0)

    def time(self, step: int = INTERVAL_SECONDS) -> NDArray[np.datetime64]:
        return np.arange(self.start, self.stop, step).astype("datetime64[s]").astype("datetime64[ns]")

    def mean(self, values: Floats, step: int = INTERVAL_SECONDS) -> Floats:
        groups = self._groups(values, step)
        if groups.shape[1] == 1:
            return groups[:, 0]
        known = np.isfinite(groups)
        if known.all():
            return _row_sums(groups) / groups.shape[1]
        count = _row_sums(known)
        count[count < MIN_SHARE * groups.shape[1]] = 0
        return ratio(_row_sums(np.where(known, groups, 0)), count)

    def part(self, values: Floats) -> Floats:
        """What the known samples add to each interval's mean; NaN for an interval without any."""
        groups = self._groups(values, INTERVAL_SECONDS)
        return np.where(np.isfinite(groups).any(axis=1), np.nansum(groups, axis=1) / groups.shape[1], np.nan)

    def share(self, condition: NDArray[np.bool_]) -> Floats:
        """The share of each interval in which `condition` holds."""
        groups = self._groups(condition, INTERVAL_SECONDS, outside=False)
        return _row_sums(groups) / groups.shape[1]

    def any(self, condition: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """The intervals in which `condition` holds for some sample."""
        if not condition.any():
            return np.zeros((self.stop - self.start) // INTERVAL_SECONDS, bool)
        return self.share(condition) > 0

    def at_samples(self, intervals: NDArray, count: int) -> NDArray:
        """For each of `count` samples, the value of the interval in which its middle lies; or of the fine step."""
        middle = self.first + np.arange(count) * self.step + self.step // 2
        step = (self.stop - self.start) // len(intervals)
        return intervals[np.clip((middle - self.start) // step, 0, len(intervals) - 1)]

    def mean_direction(self, degrees: Floats) -> Floats:
        """The direction of the mean unit vector, so that 350° and 10° give 0°."""
        angle = np.radians(degrees)
        return np.degrees(np.arctan2(self.mean(np.sin(angle)), self.mean(np.cos(angle)))) % 360

    def _groups(self, values: NDArray, step: int, outside: float = np.nan) -> NDArray:
        common = self._common
        spread = values if self.step == common else np.repeat(values, self.step // common)
        size, shift = (self.stop - self.start) // common, (self.first - self.start) // common
        if (shift, len(spread)) == (0, size) and step > common:  # these are summed, so they need no copy
            return spread.reshape(-1, step // common)
        placed = np.full(size, outside)
        inside = spread[max(-shift, 0) : max(len(placed) - shift, 0)]
        placed[max(shift, 0) : max(shift, 0) + len(inside)] = inside
        return placed.reshape(-1, step // common)


def _row_sums(groups: NDArray) -> Floats:
    """Several times as fast as `sum` along a short axis."""
    return np.einsum("ij->i", groups.astype(float, copy=False))
