"""Is the field well, and what should be done?"""

from dataclasses import dataclass
from datetime import date
from typing import Literal

from sunledger.results.findings import Finding
from sunledger.results.readable import Readable

Status = Literal["act", "look", "cannot_tell", "well"]
WORST_FIRST: tuple[Status, ...] = ("act", "look", "cannot_tell", "well")


@dataclass(frozen=True)
class Advice:
    """`finding` is the one that speaks for all `episodes`; None for a loss that has none.

    `lost_kwh` is the account's line for the `cause`. Advice on sensors or the plant file has neither.
    """

    title: str
    text: str
    lost_kwh: float
    finding: Finding | None = None
    episodes: int = 0
    cause: str | None = None


@dataclass(frozen=True)
class Verdict(Readable):
    """On the days from `start` to `end`: the last 365 of all stored data, or a whole period.

    `advice` has the most urgent first. While a finding puts the inputs in doubt the verdict is `withheld`, and its
    first reasons are the remedies. `never_ran` says that the pump stood through all of those days. Of the `reasons`,
    `decided_by` is the one that sets the `status`.
    """

    status: Status
    headline: str
    reasons: tuple[str, ...]
    start: date
    end: date
    advice: tuple[Advice, ...]
    withheld: bool = False
    never_ran: bool = False
    decided_by: str | None = None

    @property
    def chief_reasons(self) -> tuple[str, ...]:
        """What the field delivered, and the reason for the status where that is another."""
        return tuple(dict.fromkeys(filter(None, [*self.reasons[:1], self.decided_by])))


@dataclass(frozen=True)
class Judged:
    verdict: Verdict
