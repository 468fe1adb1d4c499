"""When a shortfall of heat began, and what shows that it is over.

All series are daily. A `share` is the missing heat over the light absorbed while the field worked.
"""

from dataclasses import dataclass
from itertools import takewhile

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from sunledger.analytics.numerics.arrays import Floats, Mask, first_known, known_median, ratio
from sunledger.analytics.numerics.regression import spread

# The normal is the median of so many firm days before, and a new level that of so many from then on.
NORMAL_DAYS, LEVEL_DAYS, LEAST_DAYS = 20, 7, 5
RECOVERY_DAYS = 3
# Levels further apart than this many days differ by season too.
NEAR_DAYS = 30
YEAR_DAYS = 365
# A step proves itself at this size, and at so many times the scatter of the days before it.
LEAST_STEP, STEP_SIGMAS = 0.05, 3.0
# A proven shortfall is one of this size against the normal, or else of the second against the certificate.
LEAST_SIZE, LEAST_AGAINST_CERTIFICATE = 0.02, 0.1
# A sound field's share moves by up to this much with the seasons.
SEASONAL_SWING = 0.08
# Dim days tell only a larger step: this one, or the normal again, since a loss of heat weighs more in little light.
LEAST_DIM_STEP = 2 * SEASONAL_SWING
# Recovered is what keeps less than the first part of the shortfall, or sheds the second at once.
KEPT, SHED = 1 / 3, 0.7


@dataclass(frozen=True)
class Shortfall:
    """The days from `first` up to `stop`, in which the share was `size` above `normal`.

    `recovered` is the day that shows it to be over. `reference` holds the sound days that the normal is from,
    and is empty where the certificate stands in.
    """

    first: int
    stop: int
    recovered: int | None
    normal: float
    size: float
    reference: tuple[int, ...]


def shortfalls(share: Floats, firm: Mask, proven: Mask) -> list[Shortfall]:
    """Each starts at a step up in the `firm` days or at a day that is `proven` short, and lasts until recovery."""
    at = np.flatnonzero(firm & np.isfinite(share))
    steps = _steps(at, share[at])
    found: list[Shortfall] = []
    sound = np.ones(len(share), bool)
    free = tried = 0
    for day in np.union1d(steps, np.flatnonzero(proven & np.isfinite(share))).tolist():
        if day < max(free, tried):
            continue
        coming = at[at >= day][:LEVEL_DAYS]
        sure = day
        if proven[day]:
            # Days without a figure do not interrupt a proof.
            later = at[(at > day) & ~proven[at]]
            proof = day + np.flatnonzero(
                (proven & np.isfinite(share))[day : later[0] if later.size else None]
            )
            coming, sure = (proof[firm[proof]] if firm[proof].any() else proof)[:NORMAL_DAYS], int(proof[-1])
        level = float(np.median(share[coming]))
        reference = at[sound[at] & (at < day)][-NORMAL_DAYS:]
        normal = float(np.median(share[reference])) if reference.size >= LEAST_DAYS else np.nan
        year_ago = at[sound[at] & (at >= day - YEAR_DAYS) & (at <= coming[-1] - YEAR_DAYS)]
        by_year = float(np.median(share[year_ago])) if year_ago.size >= LEAST_DAYS else np.nan
        if proven[day] and level - by_year >= LEAST_SIZE > level - normal:
            # A step in winter is proven only in spring, and the days just before then have it too.
            reference, normal, free = year_ago, by_year, day
        if not level - normal >= LEAST_SIZE:
            if not proven[day] or level < LEAST_AGAINST_CERTIFICATE:
                tried = max(day + 1, int(coming[-1]) if proven[day] else 0)
                continue
            normal, reference = 0.0, at[:0]
        first = _onset(share, at[at >= free], day, coming, normal, level - normal)
        telling = at
        if firm[coming].sum() < RECOVERY_DAYS and level - normal >= LEAST_DIM_STEP:
            # What dim days could show, they can show to be over, until the sun is back.
            bright = at[at > sure][RECOVERY_DAYS - 1 :].min(initial=len(share))
            telling = np.union1d(at, np.flatnonzero(np.isfinite(share[:bright])))
        recovered = _recovery(
            telling, share[telling], first, max(sure, int(coming[0])), normal, level - normal
        )
        stop = len(share) if recovered is None else recovered
        if recovered is not None:
            stop = max(int(telling[telling < recovered].max(initial=0)), sure) + 1
            shown = telling[telling >= recovered][:RECOVERY_DAYS]
            recovered = int(shown[-1])
        found.append(
            Shortfall(
                first, stop, recovered, normal, level - normal, tuple(reference[reference < first].tolist())
            )
        )
        sound[first:stop], free = False, stop
    return found


def _onset(share: Floats, at: np.ndarray, day: int, coming: np.ndarray, normal: float, size: float) -> int:
    """The first of the firm days `at` that lead up to `day` with half of the `size`.

    A slightly low day before a deep drop is not its beginning, and dim days can date a deep one.
    """
    deep, before = share >= normal + size / 2, at[at < day]
    first = int(coming[np.argmax(share[coming] >= normal + KEPT * size)])
    if share[day] >= normal + KEPT * size or deep[before[-1:]].any():
        first = min([day, *takewhile(deep.__getitem__, before[::-1].tolist())])
    if size < LEAST_DIM_STEP or not (at < first).any():
        return first
    dim = (k for k in range(first - 1, at[at < first][-1], -1) if np.isfinite(share[k]))
    return min([first, *takewhile(deep.__getitem__, dim)])


def short_when_dim(share: Floats, firm: Mask, doubt: Floats) -> Mask:
    """The days that prove a shortfall in a season with hardly a `firm` one.

    Of `LEVEL_DAYS` in a row that have a share, all but one lie far above the last firm days, and by their `doubt` more.
    """
    at, bright = np.flatnonzero(np.isfinite(share)), np.flatnonzero(firm & np.isfinite(share))
    proven = np.zeros(len(share), bool)
    if len(at) < LEVEL_DAYS:
        return proven
    weeks = sliding_window_view(at, LEVEL_DAYS)
    weeks = weeks[firm[weeks].sum(axis=1) < RECOVERY_DAYS]
    earlier = np.searchsorted(bright, weeks[:, 0])
    for count in np.unique(earlier[earlier >= LEAST_DAYS]).tolist():
        normal, days = max(np.median(share[bright[:count][-NORMAL_DAYS:]]), 0), weeks[earlier == count]
        short = share[days] - doubt[days] - normal >= max(LEAST_DIM_STEP, normal)
        proven[days[short & ((~short).sum(axis=1) <= 1)[:, None]]] = True
    return proven


def _windows(values: Floats, before: int, after: int) -> Floats:
    """For each value, those from `before` places back up to `after` ahead; the ends are mirrored."""
    return sliding_window_view(np.pad(values, (before, after), "symmetric"), before + after)[: len(values)]


def _steps(at: np.ndarray, share: Floats) -> np.ndarray:
    if len(at) < 2 * LEAST_DAYS:
        return at[:0]
    # Mirrored, the first days' normal would be made of the very days that it is to judge.
    earlier = sliding_window_view(np.r_[np.full(NORMAL_DAYS, np.nan), share[:-1]], NORMAL_DAYS)
    later = _windows(share, 0, LEVEL_DAYS)
    normal = known_median(earlier)
    size = known_median(later) - normal
    # All but one of the new days lie nearer the new level than the old.
    holds = np.minimum(share, np.sort(later, axis=1)[:, 1]) - normal >= size / 2
    place = np.arange(len(at))
    holds &= (size >= LEAST_STEP) & (place >= LEAST_DAYS) & (place <= len(at) - LEAST_DAYS)
    holds &= (
        at[np.minimum(place + LEAST_DAYS - 1, len(at) - 1)] - at[np.maximum(place - LEAST_DAYS, 0)]
        <= 2 * NEAR_DAYS
    )
    return at[
        [k for k in np.flatnonzero(holds) if size[k] >= STEP_SIGMAS * spread(earlier[k, -k:] - normal[k])]
    ]


def _recovery(at: np.ndarray, share: Floats, first: int, sure: int, normal: float, size: float) -> int | None:
    """The first of three firm days after `sure` that are back near the normal, or have shed the shortfall."""
    share, at = share[at >= first], at[at >= first]
    if len(at) < RECOVERY_DAYS:
        return None
    worst = _windows(share, 0, RECOVERY_DAYS).max(axis=1)
    level = np.median(_windows(share, 0, LEAST_DAYS), axis=1)
    before = np.median(_windows(share, LEVEL_DAYS, 0), axis=1)
    place = np.arange(len(at))
    back = (level <= normal + KEPT * size) & (worst <= normal + size / 2)
    fell = (before - level >= SHED * size) & (before - worst >= size / 2) & (level <= normal + SEASONAL_SWING)
    fell &= at - at[np.maximum(place - LEVEL_DAYS // 2 - 1, 0)] <= NEAR_DAYS
    days = at[(back | fell) & (at > sure) & (place <= len(at) - RECOVERY_DAYS)]
    return int(days[0]) if days.size else None


def cost(excess: Floats, pattern: Floats, absorbed: Floats, firm: Mask, usable: Mask) -> Floats:
    """Each day's part of the `excess` over the normal that belongs to a fault which follows `pattern`.

    The fault keeps the strength of its first firm days, unless the days show much less. What comes on top
    counts only beyond the seasons' swing, as it would on a sound field. In a short fault the firm days count in full,
    or without those the `usable` ones. The others count at most with their strength.
    """
    at = np.flatnonzero(firm & (pattern > 0))
    if len(at) < NORMAL_DAYS:
        telling = firm if len(at) >= RECOVERY_DAYS else usable
        most = first_known(ratio(excess[telling].sum(), pattern[telling].sum()) * pattern, excess)
        return np.maximum(np.select([telling, usable], [excess, np.minimum(excess, most)], most), 0)
    strength = excess[at] / pattern[at]
    smooth = np.median(_windows(strength, LEVEL_DAYS // 2, LEVEL_DAYS // 2 + 1), axis=1)
    onset = float(np.median(strength[:NORMAL_DAYS]))
    grown = (smooth - onset) * pattern[at] > SEASONAL_SWING * absorbed[at]
    held = np.where(grown | (smooth < SHED * onset), smooth, onset)
    return np.maximum(np.interp(np.arange(len(excess)), at, held) * pattern, 0)
