"""An array's running time, as the search for shortfalls and shade sees it."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import median_filter

from sunledger.analytics.detectors.patterns import Hours
from sunledger.analytics.detectors.shortfall import Logged
from sunledger.analytics.detectors.shortfall.extent import Shortfall
from sunledger.analytics.detectors.shortfall.limits import LEAST_DAYS
from sunledger.analytics.numerics.arrays import Floats, Mask, ratio
from sunledger.catalog.zones import day_number
from sunledger.monitoring.account.charges import days_of, episode
from sunledger.monitoring.account.ledger import DailyAccount
from sunledger.monitoring.account.outages import CIRCULATION_KWH_M2
from sunledger.monitoring.events import Event
from sunledger.monitoring.measurements.routes import routes
from sunledger.monitoring.record import ArrayRecord, Record
from sunledger.monitoring.sensor_errors import SensorErrors
from sunledger.monitoring.trends.history import known_steps
from sunledger.results.uncertainty import Uncertain

# A day has a share with the first amount of absorbed light in kWh/m², and a firm one with the second.
USABLE_KWH_M2, FIRM_KWH_M2 = 0.5, 1.5
# The cause is read from so many firm days on either side of the onset, over which the field's normal holds.
NAMING_DAYS = 45


@dataclass
class Field:
    """An array's running time, day by day in kWh/m². `slow` is what the trends found, by cause.

    `light_error` is what modelled light adds to a day's error as a share, and `by_light` that in kWh/m².
    `first_share` is the `share` before any shortfall was booked.
    """

    record: Record
    each: ArrayRecord
    account: DailyAccount
    hours: Hours
    slow: dict[str, Floats]

    def __post_init__(self) -> None:
        daily, lost = self.each.daily, self.account.lost
        self.absorbed = np.nan_to_num(daily["working_absorbed_kwh_m2"]) * (self.account.potential > 0)
        # What trackers, cycling or circulation lost is too rough an estimate to judge the rest of the day by.
        plain = (lost["tracker"] + lost["cycling"] == 0) & (lost["circulation"] < CIRCULATION_KWH_M2)
        self.usable = (self.absorbed >= USABLE_KWH_M2) & plain
        bright, odd = self.usable & (self.absorbed >= FIRM_KWH_M2), routes(daily).odd
        self.firm = bright & ~odd
        self.at = np.arange(len(self.absorbed))
        self.hours = self.hours[self.account.potential[self.position(self.hours)] > 0]
        stagnant = [e for e in self.record.events if (e.kind, e.array) == ("stagnation", self.each.key)]
        self.hot = days_of(self.record, stagnant)
        uncertain = self.each.results.get(Uncertain)
        self.uncertainty = ((uncertain and uncertain.uncertainty.measured_to_expected_pct) or 0) / 100
        self.light_error = SensorErrors(self.record.plant, self.each.array).against_own_past(daily)
        self.by_light = self.absorbed * self.light_error
        self.first_share = self.share
        washings = [c.date for c in self.record.plant.logbook.cleaning if c.concerns(self.each.key)]
        changed, washed = (
            [day_number(day) - int(self.record.day[0]) for day in dates]
            for dates in (known_steps(self.record, self.each), washings)
        )
        self.logged = Logged(changed, washed, self.at[bright & odd].tolist())

    def days(self, one: Shortfall) -> Mask:
        return (self.at >= one.first) & (self.at < one.stop)

    def position(self, hours: Hours) -> np.ndarray:
        return (hours.day - self.record.day[0]).astype(np.intp)

    def on(self, days: Mask) -> Hours:
        return self.hours[days[self.position(self.hours)]]

    @property
    def share(self) -> Floats:
        return ratio(self.account.remainder, self.absorbed * self.usable)

    @property
    def due(self) -> Floats:
        """The heat that the running field should have given."""
        account = self.account
        return np.maximum(account.measured + account.remainder + account.lost["circulation"], 0)

    @property
    def normal(self) -> Floats:
        """The share that the firm days around each day leave unexplained; 0 with no firm day."""
        at = self.at[self.firm]
        if not at.size:
            return np.zeros(len(self.at))
        return np.interp(self.at, at, median_filter(self.share[at], 3 * LEAST_DAYS)).clip(0)

    def events(self, cause: str, lost: Floats, shown: Mask, recovered: int | None, note: str) -> list[Event]:
        hours = np.nan_to_num(self.each.daily["operating_hours"]) * (shown & (lost > 0))
        value = 100 * ratio(lost, self.account.potential)
        return episode(
            self.record,
            self.each,
            "low_yield",
            lost=lost,
            hours=hours,
            value=value,
            recovered=recovered,
            cause=cause,
            note=note,
        )


def compared(field: Field, one: Shortfall) -> tuple[Mask, Hours]:
    """The shortfall's days, and the sound hours before them."""
    days = field.days(one)
    if not one.reference:
        return days, field.on(days & False)
    sound = field.at[field.firm & (field.at <= one.reference[-1]) & (field.share < one.normal + one.size / 2)]
    return days, field.on(np.isin(field.at, sound[-NAMING_DAYS:]))
