"""The account of lost heat: from potential to measured heat, with each kWh booked once."""

from dataclasses import dataclass, field
from datetime import date

from sunledger.results.readable import Readable
from sunledger.results.unavailable import Unavailable


@dataclass(frozen=True)
class Loss:
    """`cause` is a row of the table of loss causes. Only the remainder can be negative, which is a gain."""

    cause: str
    mwh: float
    on_purpose: bool


@dataclass(frozen=True)
class Balance(Readable):
    """Potential less all `losses` is the measured heat, over the time that can be judged; `lost_mwh` is their sum.

    `delivered_share` is measured over potential heat, and None where the potential is next to nothing.
    Beside the account stand the potential of the time that cannot be judged: `unmeasured_mwh` is the heat
    estimated for gaps, `excluded_mwh` the potential in the logbook's exclusions, and `doubtful_mwh` that
    in time whose readings a finding puts in doubt. `gap_potential_mwh` is the potential of those gaps whose
    weather is known, and `without_weather_mwh` the heat that was measured while the weather, or the
    running field's temperature, was not.
    """

    potential_mwh: float
    measured_mwh: float
    lost_mwh: float
    delivered_share: float | None
    unmeasured_mwh: float
    excluded_mwh: float
    doubtful_mwh: float
    losses: tuple[Loss, ...]
    gap_potential_mwh: float = field(default=0.0, kw_only=True)
    without_weather_mwh: float = field(default=0.0, kw_only=True)


@dataclass(frozen=True)
class MonthBalance(Balance):
    """`month` is YYYY-MM."""

    month: str


@dataclass(frozen=True)
class SetAside:
    """Local dates, both included, with time that is not in the account, and the heat of that time.

    `reason` is "logbook", with the entry's `note`, or the kind of finding that puts the readings in doubt.
    """

    start: date
    end: date
    reason: str
    note: str
    potential_mwh: float
    measured_mwh: float


@dataclass(frozen=True)
class SkyCell:
    """A cell of the sun-path map, by its middle in degrees, and the share of the expected heat that was missing."""

    azimuth: float
    elevation: float
    hours: float
    missing_share: float


@dataclass(frozen=True)
class Account(Balance):
    """`recent` covers the last 365 days. `exclusions` sum to `excluded_mwh`, and `doubtful` to `doubtful_mwh`.

    `sun_path` covers the days with a loss to shade, or without any all days. `starts_per_day` is the pump's mean
    on the days on which it ran. `shedding_known` says that the plant can tell a full store from a fault.
    `absorbed_mwh` is the light absorbed while the array was at work, and `days` are those with potential heat.
    The causes in `upper_limits` also hold what the field lacks without them. `held_back` says that it was
    held back on purpose for nearly all of its running time. In the `unseen_tracking_share` of the daylight, the
    pyranometer turned with trackers of unknown angle, so what they lost is not in the account.
    """

    recent: Balance
    months: tuple[MonthBalance, ...]
    notes: tuple[str, ...]
    exclusions: tuple[SetAside, ...] = ()
    doubtful: tuple[SetAside, ...] = ()
    sun_path: tuple[SkyCell, ...] = ()
    starts_per_day: float | None = None
    shedding_known: bool = False
    absorbed_mwh: float = 0.0
    days: int = 0
    upper_limits: tuple[str, ...] = ()
    held_back: bool = False
    unseen_tracking_share: float = 0.0


@dataclass(frozen=True)
class Accounted:
    account: Account | Unavailable
