"""The power check that follows ISO 24194."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from sunledger.results.daily import Floats
from sunledger.results.readable import Readable
from sunledger.results.unavailable import Unavailable


@dataclass(frozen=True)
class Outcome:
    """The outcome of a power check.

    Attributes
    ----------
    status
        "passed", "failed" or "too_few_hours"; for a plant also "withheld".
    hours
        Number of hours used.
    measured_w_m2, estimated_w_m2
        Mean power over those hours. [W/m²]
    ratio
        Measured over estimated, before the safety factor. [-]
    safety_factor
        The share of the estimated power that is guaranteed. [-]
    passed
        None unless passed or failed.
    """

    status: Literal["passed", "failed", "too_few_hours", "withheld"]
    hours: int
    measured_w_m2: float | None
    estimated_w_m2: float | None
    ratio: float | None
    safety_factor: float
    passed: bool | None


@dataclass(frozen=True)
class UsedHours:
    end: tuple[str, ...]
    measured_w_m2: tuple[float, ...]
    estimated_w_m2: tuple[float, ...]

    @cached_property
    def columns(self) -> tuple[NDArray[np.datetime64], Floats, Floats]:
        """The three as arrays."""
        times = np.array(self.end, "S16").astype("datetime64[m]")
        return times, np.array(self.measured_w_m2, float), np.array(self.estimated_w_m2, float)


@dataclass(frozen=True)
class PowerCheck(Outcome, Readable):
    """`total_hours` = `hours` + all that are `removed`. `parameters` are per gross area.

    `reason` says why it is withheld. `uncertainty_pct` is what the sensors' errors can do to the ratio, at 95 %.
    """

    safety_factors: dict[str, float]
    parameters: dict[str, float]
    total_hours: int
    removed: dict[str, int]
    rules: dict[str, str]
    used: UsedHours
    notes: tuple[str, ...]
    reason: str | None = None
    uncertainty_pct: float | None = None
    method: str = "clock_hours"


@dataclass(frozen=True)
class Decision:
    """An array's power check in a word, from the one `formula` that decides; None if none could run."""

    verdict: Literal["passed", "failed", "too_few_hours", "withheld", "unavailable"]
    formula: int | None = None
    ratio: float | None = None
    hours: int | None = None
    reason: str | None = None
    uncertainty_pct: float | None = None


@dataclass(frozen=True)
class PowerChecks:
    power_check: dict[str, PowerCheck | Unavailable]


@dataclass(frozen=True)
class Decided:
    """On all that the results cover, and on its last 365 days."""

    power_check_decision: Decision
    recent_power_check_decision: Decision | None = None
