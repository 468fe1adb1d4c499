"""Sudden losses, steps and slides in the optical factors of a field's sunny days. Positions count those days."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from sunledger.analytics.numerics.arrays import Floats, known_median, ratio
from sunledger.monitoring.condition.season import possible_fall, seasonal_fall

# The level is the median of so many sunny days: just now, as usual, and for telling the day-ahead error.
RECENT, USUAL, NOISE_DAYS = 3, 10, 30
LEAST_DAYS = 6
# The normal is the lower of the weighted means of `RECENT` and of so many sunny days.
WEEK = 7
# A sudden loss takes this share of the heat, this much of the factor, and so many of its day's own errors.
LEAST_HEAT_LOSS, LEAST_DROP, LOSS_SIGMAS = 0.035, 0.025, 2.0
# It is repaired by a rise of this share of its size, and has faded once only that share of the threshold is left.
REPAIRED, FADED = 0.7, 0.35
# A season can hide a fault, so the normal of a loss that only faded is kept for so many days.
HELD_DAYS = 365
ONSET_SHARE = 0.3
LEAST_STEP, STEP_SIGMAS = 0.02, 2.5
SLIDE_DAYS = 15
_SIGMA_PER_MEDIAN_ERROR = 1.4826


@dataclass(frozen=True)
class Loss:
    """From `first` to before `stop`, at first by `size` below the `normal` factor. It was known on the day `flagged`.

    It shows on a day that is more than `margin` below the normal, less that day's fall by the `season`.
    One that `faded` ended with no step back.
    """

    first: int
    flagged: int
    stop: int
    normal: float
    size: float
    margin: float
    faded: bool
    season: Floats


@dataclass(frozen=True)
class SunnyDays:
    """`day` counts from 1970. `heat_share` is a day's modelled heat over the part that scales with the optics.

    `error` is the standard error of each factor. That of a broken sky is several times a clear day's. `blur` is
    by how much more a day may be off because of the logger's step, or of light that is modelled.
    """

    day: Floats
    factor: Floats
    error: Floats
    heat_share: Floats
    blur: Floats

    def __len__(self) -> int:
        return len(self.day)

    def __getitem__(self, rows: slice) -> "SunnyDays":
        return SunnyDays(
            self.day[rows], self.factor[rows], self.error[rows], self.heat_share[rows], self.blur[rows]
        )

    @cached_property
    def before(self) -> Floats:
        """The level of the last days before each."""
        return earlier_median(self.factor, RECENT)

    @cached_property
    def after(self) -> Floats:
        """The level of each day and the next ones."""
        return earlier_median(self.factor[::-1], RECENT, own=True)[::-1]

    @cached_property
    def around(self) -> Floats:
        """The level of each day and its two neighbours."""
        return np.r_[earlier_median(self.factor, RECENT, own=True)[1:], self.factor[-1:]]

    @cached_property
    def noise(self) -> Floats:
        """The standard day-ahead error, from earlier days."""
        errors = np.abs(self.factor - self.before)
        return _SIGMA_PER_MEDIAN_ERROR * np.nan_to_num(earlier_median(errors, NOISE_DAYS))

    @cached_property
    def least_drop(self) -> Floats:
        """The least drop of the factor that is a sudden loss, however exact the day."""
        return np.maximum(LEAST_HEAT_LOSS * earlier_median(self.heat_share, RECENT, own=True), LEAST_DROP)

    @cached_property
    def doubt(self) -> Floats:
        """How far each day may be off by chance: its error, scaled by how far earlier days really were."""
        in_errors = np.abs(self.factor - self.before) / self.error
        scale = _SIGMA_PER_MEDIAN_ERROR * np.nan_to_num(earlier_median(in_errors, NOISE_DAYS))
        return LOSS_SIGMAS * scale * self.error

    @cached_property
    def threshold(self) -> Floats:
        return np.maximum(self.least_drop + self.blur, self.doubt)

    @cached_property
    def normal(self) -> Floats:
        return _normal(self.factor, self.error)


def _normal(factor: Floats, error: Floats) -> Floats:
    """Before each day. The lower of two levels, so that neither a slow slide nor a few good days make a loss."""

    def level(count: int) -> Floats:
        values, weights = (
            sliding_window_view(np.r_[np.zeros(count), x], count)[: len(x)] for x in (factor, error**-2)
        )
        # One wild day must not move the level far.
        middle = earlier_median(factor, count)[:, None]
        values = np.clip(values, middle - LEAST_DROP, middle + LEAST_DROP)
        return ratio((weights * values).sum(axis=1), weights.sum(axis=1))

    return np.minimum(level(RECENT), level(WEEK))


def earlier_median(values: Floats, count: int, *, own: bool = False) -> Floats:
    """The median of up to `count` known values before each, or with `own` up to and with it."""
    padded = np.r_[np.full(count, np.nan), values]
    return known_median(sliding_window_view(padded, count)[int(own) :][: len(values)])


def sudden_losses(days: SunnyDays) -> list[Loss]:
    """A day below the normal by its threshold, and one of the next two as well.

    For as long as the loss lasts, the normal stays as it was, or moves as it did on those dates of other years.
    Without such years, a drop across a pause must exceed what a season can do in that time.
    """
    factor, threshold, normal = days.factor, days.threshold, days.normal.copy()
    losses: list[Loss] = []
    outside = np.ones(len(days), bool)
    for first in range(LEAST_DAYS, len(days)):
        if factor[first] >= normal[first] - threshold[first] or (losses and first < losses[-1].stop):
            continue
        coming, level, least = (
            slice(first, first + RECENT),
            float(normal[first]),
            float(days.least_drop[first]),
        )
        if np.count_nonzero(level - factor[coming] > least) <= 1:
            continue
        season, told = seasonal_fall(days.day, days.around, outside, slice(first - RECENT, first))
        pause = days.day[coming] - np.median(days.day[first - RECENT : first])
        fall = np.where(told[coming], np.maximum(season[coming], 0), possible_fall(pause))
        short = level - fall - factor[coming]
        # The days of the loss must not raise the doubt with which they are judged.
        doubt = days.doubt[first] * days.error[coming] / days.error[first]
        low = np.flatnonzero(short > np.maximum(least + days.blur[coming], doubt))
        # A slightly low day before a deep drop is not its beginning.
        if len(low) > 1 and low[0] == 0 and short[0] >= ONSET_SHARE * short[low[1]]:
            flagged = first + int(low[1])
            stop, faded = _end(days, flagged, level, least, season)
            size = float(np.median(short[low]))
            losses.append(Loss(first, flagged, stop, level, size, FADED * least, faded, season))
            outside[first:stop] = False
            # The days of a loss are no part of a later normal.
            sound = np.r_[max(first - WEEK, 0) : first, stop : min(stop + WEEK, len(days))]
            as_now = factor[sound] - season[min(stop, len(days) - 1)] * (sound < first)
            normal[stop : stop + WEEK] = _normal(as_now, days.error[sound])[min(first, WEEK) :]
            if faded:
                held = slice(stop, int(np.searchsorted(days.day, days.day[stop] + HELD_DAYS)))
                normal[held] = np.maximum(normal[held], level - season[held])
    return losses


def _end(days: SunnyDays, flagged: int, normal: float, least: float, season: Floats) -> tuple[int, bool]:
    """The first day of a repair, or of `USUAL` days near the normal, and whether it is the latter."""
    factor = days.factor + season
    factor, before = factor[flagged:], earlier_median(factor, RECENT)[flagged:]
    confirmed = np.minimum(factor, np.r_[factor[1:], np.nan])
    rise = np.maximum(REPAIRED * np.maximum(normal - before, least), days.doubt[flagged:])
    repaired = (normal - confirmed < least) & (confirmed - before >= rise)
    ahead = np.r_[earlier_median(factor, USUAL, own=True)[USUAL - 1 :], np.full(USUAL, np.nan)][: len(factor)]
    faded = normal - np.minimum(ahead, confirmed) < FADED * least
    over = np.flatnonzero(repaired | faded)
    if not over.size:
        return len(days), False
    return flagged + int(over[0]), not repaired[over[0] : over[0] + RECENT].any()


def steps(days: SunnyDays) -> dict[int, float]:
    """The relative change at each day from which both the recent and the usual level differ from before."""
    at = np.arange(len(days))
    later = earlier_median(days.factor[::-1], USUAL, own=True)[::-1]
    near, far = days.after - days.before, later - earlier_median(days.factor, USUAL)
    least = np.maximum(LEAST_STEP, STEP_SIGMAS * days.noise)
    clear = (np.abs(near) >= least) & (far * np.sign(near) >= least)
    clear &= (at >= LEAST_DAYS) & (at <= len(days) - RECENT)
    jump = np.diff(days.factor, prepend=np.nan) * np.sign(near)
    found: dict[int, float] = {}
    for each in sorted(np.flatnonzero(clear).tolist(), key=lambda each: -jump[each]):
        if all(abs(each - other) >= RECENT for other in found):
            found[each] = float(near[each] / days.before[each])
    return dict(sorted(found.items()))


def slide(days: SunnyDays) -> tuple[int, int, float] | None:
    """The middles of the best and of the last `SLIDE_DAYS`, and the relative change between them."""
    if len(days) < 2 * SLIDE_DAYS:
        return None
    levels = earlier_median(days.factor, SLIDE_DAYS, own=True)[SLIDE_DAYS - 1 :]
    best, half = int(np.argmax(levels)), SLIDE_DAYS // 2
    return best + half, len(levels) - 1 + half, float(levels[-1] / levels[best] - 1)
