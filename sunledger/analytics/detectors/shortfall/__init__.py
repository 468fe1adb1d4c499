"""Which drops of a field's heat are shortfalls, and against what.

All series are daily. A `share` is the missing heat over the light absorbed while the field worked.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from sunledger.analytics.detectors.earlier_years import YEAR_DAYS, mostly_median, usual_values
from sunledger.analytics.detectors.shortfall.extent import Shortfall, ended, onset
from sunledger.analytics.detectors.shortfall.limits import (
    KEPT,
    LATELY_DAYS,
    LEAST_AGAINST_CERTIFICATE,
    LEAST_DAYS,
    LEAST_DIM_STEP,
    LEAST_SIZE,
    LEAST_STEP,
    LEVEL_DAYS,
    NORMAL_DAYS,
    RECOVERY_DAYS,
    SEASONAL_SWING,
)
from sunledger.analytics.detectors.shortfall.signs import steps
from sunledger.analytics.detectors.shortfall.windows import windows
from sunledger.analytics.numerics.arrays import Floats, Mask, first_known


class Logged(NamedTuple):
    """The days on which a sensor or the array `changed`, so that the level may too, and those of `washings`.

    The `odd` days would be firm, but were measured in another way than usual.
    """

    changed: Sequence[int] = ()
    washings: Sequence[int] = ()
    odd: Sequence[int] = ()


@dataclass(frozen=True)
class UsualDrop:
    """From the day `first`, the share is `size` higher, but as on those dates of earlier years.

    It `fell_back` if the days before were the unusual ones. Else it is the season.
    """

    first: int
    size: float
    fell_back: bool


@dataclass(frozen=True)
class Drops:
    shortfalls: list[Shortfall] = field(default_factory=list)
    fallen_back: list[UsualDrop] = field(default_factory=list)


def find_drops(
    share: Floats, firm: Mask, proven: Mask, logged: Logged | None = None, doubt: Floats | float = 0.0
) -> Drops:
    """Each starts at a step up in the `firm` days or at a day that is `proven` short, and lasts until recovery.

    `doubt` is what modelled light adds to each day's error.
    """
    search, found = _Search(share, firm, logged or Logged(), doubt), Drops()
    at, proven = search.at, proven & np.isfinite(share)
    stepping, tried, outdated = steps(at, share[at]), 0, 0
    for day in np.union1d(stepping, np.flatnonzero(proven)).tolist():
        stale = day < outdated and day not in stepping
        if day < max(search.free, tried):
            continue
        coming, sure = at[at >= day][:LEVEL_DAYS], day
        if proven[day]:
            # Days without a figure do not interrupt a proof.
            later = at[(at > day) & ~proven[at]]
            proof = day + np.flatnonzero(proven[day : later[0] if later.size else None])
            coming, sure = (proof[firm[proof]] if firm[proof].any() else proof)[:NORMAL_DAYS], int(proof[-1])
        drop = search.drop(day, coming, proven=bool(proven[day]), stale=stale)
        if isinstance(drop, Shortfall):
            found.shortfalls.append(one := search.followed(drop, coming, sure))
            if one.stop <= sure:
                outdated = _end_of_proof(at, proven, day)
        elif drop:
            if drop.fell_back:
                found.fallen_back.append(drop)
                search.forget_the_better_days(drop)
            tried, outdated = int(coming[-1]) + 1, _end_of_proof(at, proven, day)
        elif proven[day]:
            tried = int(coming[-1])
    return found


def _end_of_proof(at: np.ndarray, proven: Mask, day: int) -> int:
    """The day after which `NORMAL_DAYS` of the days `at` go without a proof."""
    days = np.r_[day, day + np.flatnonzero(proven[day:])]
    pauses = np.flatnonzero(np.diff(np.searchsorted(at, days)) > NORMAL_DAYS)
    return int(days[pauses[0] if pauses.size else -1]) + 1


class _Search:
    """It goes forward in time. From the day `free` on, it has found no shortfall yet.

    The days of a shortfall are not `sound`, nor those before a logged change.
    """

    def __init__(self, share: Floats, firm: Mask, logged: Logged, doubt: Floats | float) -> None:
        self.certain = np.broadcast_to(np.equal(doubt, 0), share.shape)
        self.share, self.firm, self.logged = share, firm, logged
        self.sound, self.free = np.isfinite(share), 0
        self.at = np.flatnonzero(firm & self.sound)

    def drop(
        self, day: int, coming: np.ndarray, *, proven: bool, stale: bool
    ) -> Shortfall | UsualDrop | None:
        """What it means that the `coming` days are short. After a `stale` proof, earlier years must show a step."""
        share, soon = self.share, coming[:RECOVERY_DAYS][-1]
        since = max(k for k in (0, *self.logged.changed) if k <= soon)
        unchanged = coming[coming < min((k for k in self.logged.changed if k > soon), default=len(share))]
        least = LEAST_SIZE if proven or len(unchanged) == len(coming) else LEAST_STEP
        coming, level = unchanged, float(np.median(share[unchanged]))
        self.sound[:since] = False
        before = self.at[self.sound[self.at] & (self.at < day)]
        reference, usual = before[-NORMAL_DAYS:], self._usual(day, before)
        normal, beyond = self._level(reference), mostly_median((share - usual)[coming])
        if stale and not (beyond >= LEAST_STEP and self.firm[coming].sum() >= LEAST_DAYS):
            return None
        if proven and beyond >= LEAST_SIZE > level - normal:
            # A step in winter is proven only in spring, and the days just before then have it too.
            normal = level - beyond
            reference = before[before <= coming[-1] - YEAR_DAYS][-NORMAL_DAYS:]
        if not level - normal >= least:
            if not proven or level < LEAST_AGAINST_CERTIFICATE:
                return None
            normal, reference, usual, beyond = 0.0, before[:0], usual * np.nan, np.nan
        size, at = level - normal, self.at[self.at >= max(self.free, since)]
        if np.isnan(beyond) and self._was_too_good(before, normal, level):
            return UsualDrop(onset(share - normal, at, day, coming, size), size, fell_back=True)
        if beyond < max(LEAST_SIZE, KEPT * size):
            fell_back = mostly_median((usual - share)[reference]) >= size / 2
            if fell_back or size < (SEASONAL_SWING if self.firm[coming].any() else LEAST_DIM_STEP):
                return UsualDrop(onset(share - normal, at, day, coming, size), size, fell_back)
            usual, beyond = usual * np.nan, np.nan  # a loss that comes each year
        size = float(first_known(beyond, size))
        first = onset(share - first_known(usual, normal), at, day, coming, size)
        if first < day and np.isfinite(usual).any():
            usual = self._usual(first, before[before < first])
        return Shortfall(
            first, len(share), None, normal, size, tuple(reference[reference < first].tolist()), usual
        )

    def followed(self, one: Shortfall, coming: np.ndarray, sure: int) -> Shortfall:
        """With its end. The search goes on from there."""
        at = self.at
        if one.size >= SEASONAL_SWING and self.logged.odd:
            at = np.union1d(at, self.logged.odd)
        if self.firm[coming].sum() < RECOVERY_DAYS and one.size >= LEAST_DIM_STEP:
            # What dim days could show, they can show to be over, until the sun is back.
            bright = at[at > sure][RECOVERY_DAYS - 1 :].min(initial=len(self.share))
            at = np.union1d(at, np.flatnonzero(np.isfinite(self.share[:bright])))
        one = ended(self._across_changes(one), self.share, at, int(coming[0]), sure)
        self.sound[one.first : one.stop], self.free = False, one.stop
        return one

    def forget_the_better_days(self, drop: UsualDrop) -> None:
        """In the year before it, only the days that were as usual are known to be sound."""
        days = np.arange(len(self.share))
        usual = usual_values(self.share, self.firm, self.sound & (days < drop.first))
        self.sound &= (
            (self.share - usual > -drop.size / 2) | (days < drop.first - YEAR_DAYS) | (days >= drop.first)
        )

    def _across_changes(self, one: Shortfall) -> Shortfall:
        """What a logged change takes away on top of it is no part of it."""
        moved = np.zeros(len(self.share))
        for day in self.logged.changed:
            before, after = self.at[(self.at >= one.first) & (self.at < day)], self.at[self.at >= day]
            if before.size and after.size and one.reference:
                step = np.median(self.share[after[:LEVEL_DAYS]]) - np.median(self.share[before[-LEVEL_DAYS:]])
                moved[day:] += max(step, 0)
        return replace(one, moved=moved)

    def _was_too_good(self, before: np.ndarray, normal: float, level: float) -> bool:
        """Whether the field had risen from this `level` by more than a season can, to beyond its certificate."""
        before = before[self.certain[before]]
        if level - normal < SEASONAL_SWING or normal > -LEAST_STEP or len(before) < 2 * NORMAL_DAYS:
            return False
        return bool(
            np.median(windows(self.share[before], 0, NORMAL_DAYS), axis=1).max() >= level - LEAST_SIZE
        )

    def _level(self, days: np.ndarray) -> float:
        return float(np.median(self.share[days])) if days.size >= LEAST_DAYS else np.nan

    def _usual(self, day: int, before: np.ndarray) -> Floats:
        """By the sound days up to `day`, and moved by as much as the last of those `before` it were poorer.

        If they were better, that counts only after a washing.
        """
        usual = usual_values(self.share, self.firm, self.sound & (np.arange(len(self.share)) < day))
        washed = max((k for k in self.logged.washings if day - 2 * YEAR_DAYS < k < day), default=None)
        lately = np.nan_to_num(
            mostly_median((self.share - usual)[before[before >= (washed or 0)][-LATELY_DAYS:]])
        )
        return usual + (max(lately, 0) if washed is None else lately)
