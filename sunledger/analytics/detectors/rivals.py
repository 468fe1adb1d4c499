"""Rival descriptions of a plant, each fitted to the same clear hours, and the rule that decides between them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sunledger.analytics.numerics.arrays import Floats
from sunledger.analytics.numerics.regression import gauss_newton

# Haze and dirt move a whole day, so its level counts for this share of what its shape does.
LEVEL_WEIGHT = 0.4
# Residuals beyond this share of the mean count by their size and not by their square.
OUTLIER = 0.03
# No description is expected to fit better than this share of the mean.
LEAST_MISFIT = 0.006
# One description beats another if the other's misfit is this many times its own.
CLEARLY_BETTER = 1.3
# Two descriptions differ for a day if they lie this share apart.
LEAST_DIFFERENCE = 0.015
# Frost, snow and haze upset single days, so one speaks against a description only at this factor.
CLEARLY_WORSE = 2.5
LEAST_DAYS = 3
LEAST_SHARE_FOR, MOST_SHARE_AGAINST = 0.25, 0.15
_STEPS, _TOLERANCE, _NUDGE = 12, 2e-3, 1e-3


@dataclass(frozen=True)
class Free:
    """A parameter that starts from its `usual` value, and is drawn to it like one more hour that is off by 3 %."""

    usual: float
    spread: float


@dataclass(frozen=True)
class Rival:
    """The fitted `values`, and each hour's `residual` as a share of the mean reading. `day` counts from 0."""

    values: tuple[float, ...]
    residual: Floats
    day: NDArray[np.intp]

    @property
    def days(self) -> int:
        return int(self.day[-1]) + 1

    @property
    def misfit(self) -> float:
        return _misfit(self._daily(self.residual))

    def _daily(self, residual: Floats) -> Floats:
        return np.bincount(self.day, np.abs(residual)) / np.bincount(self.day)

    def beats(self, other: "Rival") -> bool:
        """On the days for which the two differ, it fits clearly better, from the first to the last."""
        differ = self._daily(self.residual - other.residual) > LEAST_DIFFERENCE
        own, others = (self._daily(rival.residual)[differ] for rival in (self, other))
        lead = np.abs(own - others) > LEAST_DIFFERENCE / 2
        votes = lead * ((others > CLEARLY_BETTER * own).astype(int) - (own > CLEARLY_WORSE * others))
        return throughout(votes) and _misfit(others) > CLEARLY_BETTER * _misfit(own)


def _misfit(daily: Floats) -> float:
    return float(np.hypot(daily.mean(), LEAST_MISFIT))


def throughout(votes: NDArray[np.integer]) -> bool:
    """Whether days that vote 1, −1 or abstain with 0, in time order, bear a claim out from beginning to end."""
    cast = votes[votes != 0]
    enough = (cast > 0).sum() >= max(LEAST_DAYS, LEAST_SHARE_FOR * len(votes))
    at_both_ends = cast[:LEAST_DAYS].sum() > 0 and cast[-LEAST_DAYS:].sum() > 0
    return bool(enough and at_both_ends and (cast < 0).mean() <= MOST_SHARE_AGAINST)


def fit(readings: Floats, day: Floats, model: Callable[..., Floats], free: Sequence[Free]) -> Rival:
    """Fit `model`, which takes one argument for each of `free`, to hourly readings on numbered days."""
    index = np.unique(day, return_inverse=True)[1]
    mean = np.abs(readings).mean() or 1.0
    squares = np.maximum(np.bincount(index, readings * readings), 1e-12)
    usual, spread = np.array([(each.usual, each.spread) for each in free]).T

    def off(x: Floats) -> Floats:
        modelled = model(*(usual + spread * x))
        share = (readings - modelled) / mean
        level = np.bincount(index, share * readings) / squares
        return np.asarray(share - (1 - LEVEL_WEIGHT) * level[index] * readings)

    def residual(x: Floats) -> Floats:
        scaled = off(x) / OUTLIER
        return np.concatenate([scaled * np.sqrt(2 / (1 + np.sqrt(1 + scaled * scaled))), x])

    def propose(x: Floats, now: Floats) -> tuple[Floats, float]:
        slopes = np.array([residual(x + _NUDGE * unit) - now for unit in np.eye(len(x))]) / _NUDGE
        return np.linalg.solve(slopes @ slopes.T, -slopes @ now).astype(float), _TOLERANCE * float(now @ now)

    best = gauss_newton(residual, propose, np.zeros(len(free)), _STEPS)
    return Rival(tuple((usual + spread * best).tolist()), off(best), index)
