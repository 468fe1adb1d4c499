"""A balance of the account in the few sums that the verdict, the audit and the pages all speak of."""

from dataclasses import dataclass

from sunledger.catalog.loss_causes import CAUSES
from sunledger.results.account import Account, Accounted, Balance
from sunledger.results.summary import Results
from sunledger.results.uncertainty import Uncertain

REMAINDER = "remainder"
# A loss of this share of the potential heat is worth a word.
NOTABLE_SHARE = 0.01


@dataclass(frozen=True)
class Shortfall:
    """In MWh. `uncertainty_pct` is that of measured over expected heat, and `averaging_pct` the logger's."""

    balance: Balance
    uncertainty_pct: float | None
    averaging_pct: float = 0.0

    @classmethod
    def of(cls, results: Results, *, recent: bool = False) -> "Shortfall | None":
        """Over all that the results cover, or its last 365 days. None without an account."""
        accounted, uncertain = results.get(Accounted), results.get(Uncertain)
        if not (accounted and isinstance(account := accounted.account, Account)):
            return None
        margins = uncertain and (uncertain.recent_uncertainty if recent else uncertain.uncertainty)
        balance = account.recent if recent else account
        return (
            cls(balance, margins.measured_to_expected_pct, margins.averaging_pct)
            if margins
            else cls(balance, None)
        )

    @property
    def on_purpose(self) -> float:
        return sum(loss.mwh for loss in self.balance.losses if loss.on_purpose)

    @property
    def outage(self) -> float:
        return sum(loss.mwh for loss in self.balance.losses if CAUSES[loss.cause].outage)

    @property
    def avoidable(self) -> float:
        return sum(loss.mwh for loss in self.balance.losses if CAUSES[loss.cause].avoidable)

    @property
    def remainder(self) -> float:
        return sum(loss.mwh for loss in self.balance.losses if loss.cause == REMAINDER)

    @property
    def named(self) -> float:
        """What was lost to a known cause, and not on purpose."""
        return self.balance.lost_mwh - self.on_purpose - self.remainder

    @property
    def margin(self) -> float:
        """What the sensors' errors could make up."""
        return (self.uncertainty_pct or 0) / 100 * abs(self.balance.measured_mwh)

    @property
    def remainder_is_uncertain(self) -> bool:
        """Whether the sensors' errors alone could make up the remainder."""
        return 0 < abs(self.remainder) <= self.margin

    @property
    def wanted(self) -> float:
        """The potential heat that was not shed on purpose."""
        return self.balance.potential_mwh - self.on_purpose

    @property
    def wanted_share(self) -> float | None:
        known = self.balance.delivered_share is not None and self.wanted > 0
        return self.balance.measured_mwh / self.wanted if known else None

    @property
    def hidden_by_step(self) -> float:
        """The share of the wanted heat that a logger's long step may hide in the remainder."""
        return min(self.averaging_pct / 100, self.remainder / self.wanted)

    @property
    def set_aside(self) -> float:
        """What was possible in gaps of heat or weather, in doubtful time and in the logbook's exclusions."""
        in_gaps = max(self.balance.unmeasured_mwh, self.balance.gap_potential_mwh)
        in_gaps += self.balance.without_weather_mwh
        return in_gaps + self.balance.excluded_mwh + self.balance.doubtful_mwh

    @property
    def judged_share(self) -> float:
        return 1 - self.share_of_all(self.set_aside)

    def share_of_all(self, mwh: float) -> float:
        """Of the potential heat of all time, judged or not."""
        whole = self.balance.potential_mwh + self.set_aside
        return mwh / whole if whole > 0 else 0.0
