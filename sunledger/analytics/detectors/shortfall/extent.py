"""A shortfall's first day, and the days that show it to be over."""

from dataclasses import dataclass, replace
from itertools import takewhile

import numpy as np

from sunledger.analytics.detectors.shortfall.limits import (
    KEPT,
    LEAST_DAYS,
    LEAST_DIM_STEP,
    LEAST_STEP,
    LEVEL_DAYS,
    NEAR_DAYS,
    NORMAL_DAYS,
    RECOVERY_DAYS,
    SEASONAL_SWING,
    SHED,
)
from sunledger.analytics.detectors.shortfall.windows import windows
from sunledger.analytics.numerics.arrays import Floats, first_known


@dataclass(frozen=True)
class Shortfall:
    """The days from `first` up to `stop`, in which the share was `size` above its `course`.

    That is each day's `usual` share where earlier years tell it, and else the `normal` of the sound days in
    `reference`. Where the certificate stands in, there are none. `recovered` is the day that shows it to be over.
    Logged changes have `moved` the course by so much.
    """

    first: int
    stop: int
    recovered: int | None
    normal: float
    size: float
    reference: tuple[int, ...]
    usual: Floats
    moved: Floats | float = 0.0

    @property
    def course(self) -> Floats:
        return first_known(self.usual, self.normal) + self.moved


def onset(excess: Floats, at: np.ndarray, day: int, coming: np.ndarray, size: float) -> int:
    """The first of the firm days `at` that lead up to `day` with an `excess` of half the `size`.

    A slightly low day before a deep drop is not its beginning, and dim days can date a deep one.
    """
    deep, before = excess >= size / 2, at[at < day]
    first = int(coming[np.argmax(excess[coming] >= KEPT * size)])
    if excess[day] >= KEPT * size or deep[before[-1:]].any():
        first = min([day, *takewhile(deep.__getitem__, before[::-1].tolist())])
    if size < LEAST_DIM_STEP or not (at < first).any():
        return first
    dim = (k for k in range(first - 1, at[at < first][-1], -1) if np.isfinite(excess[k]))
    return min([first, *takewhile(deep.__getitem__, dim)])


def ended(one: Shortfall, share: Floats, at: np.ndarray, begun: int, sure: int) -> Shortfall:
    """With its end, if three of the days `at` after `begun` are back near their course or have shed the shortfall.

    Up to the day `sure`, something else proves it. It then takes `NORMAL_DAYS` to show that proof to be out of date.
    """
    at, size = at[at >= one.first], one.size
    if len(at) < RECOVERY_DAYS:
        return one
    place, excess = np.arange(len(at)), (share - one.course)[at]
    _, level, worst = _levels(excess)
    back = (level <= KEPT * size) & (worst <= size / 2)
    # Where earlier years begin to tell, the course jumps, and the field does not.
    by_year, plain = _levels((share - one.usual)[at]), _levels(share[at])
    told = np.isfinite(by_year).all(axis=0)
    before, after, worst = np.where(told, by_year, plain)
    fell = (before - after >= SHED * size) & (before - worst >= size / 2) & (level <= SEASONAL_SWING)
    fell &= at - at[np.maximum(place - LEVEL_DAYS // 2 - 1, 0)] <= NEAR_DAYS
    stays = (np.median(windows(excess, 0, NORMAL_DAYS), axis=1) <= KEPT * size) & (
        place <= len(at) - NORMAL_DAYS
    )
    outdated = stays & (fell | (back & told & (size >= LEAST_STEP)))
    over = (((back | fell) & (at > sure)) | outdated) & (at > begun) & (place <= len(at) - RECOVERY_DAYS)
    if not over.any():
        return one
    k = int(np.argmax(over))
    last = int(at[k - 1] if at[k] <= sure else max(at[:k].max(initial=0), sure))
    return replace(one, stop=last + 1, recovered=int(at[k + RECOVERY_DAYS - 1]))


def _levels(values: Floats) -> tuple[Floats, Floats, Floats]:
    """The level before each day, that from it on, and the worst of the days that a recovery takes."""
    return (
        np.median(windows(values, LEVEL_DAYS, 0), axis=1),
        np.median(windows(values, 0, LEAST_DAYS), axis=1),
        windows(values, 0, RECOVERY_DAYS).max(axis=1),
    )
