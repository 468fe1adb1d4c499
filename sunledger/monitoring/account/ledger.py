"""The account day by day, and its sums."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

import numpy as np

from sunledger.analytics.numerics.arrays import Floats, Mask, first_known, floats, ratio
from sunledger.catalog.loss_causes import CAUSES
from sunledger.catalog.variables.account import BOOKED
from sunledger.monitoring.account.satellite_gaps import with_satellite
from sunledger.monitoring.record import ArrayRecord
from sunledger.results.account import Balance, Loss
from sunledger.results.daily import LEAST_DIVISOR_KWH_M2

# A gap is estimated from so many days on either side, if their judged time makes up so many days, and has this
# share of the potential heat that their gaps have.
NEIGHBOUR_DAYS, LEAST_NEIGHBOURS, LEAST_SHARE = 15, 3, 0.05


@dataclass(frozen=True)
class DailyAccount:
    """Each stored day's kWh/m². `lost` is by cause, and the remainder is what it leaves.

    `doubtful` and `doubtful_heat` are the potential and the heat of the time in doubt.
    """

    area: Floats
    potential: Floats
    measured: Floats
    lost: dict[str, Floats]
    unmeasured: Floats
    excluded: Floats
    doubtful: Floats
    doubtful_heat: Floats
    gap_potential: Floats
    without_weather: Floats

    @classmethod
    def of(cls, each: ArrayRecord, doubted: Mask) -> Self:
        """As the blocks booked it. The `doubted` days are those that only the whole record puts in doubt."""

        def column(name: str) -> Floats:
            return np.nan_to_num(each.daily[name])

        potential, measured = column("potential_kwh_m2"), column("judged_heat_kwh_m2")
        set_aside = column("doubtful_heat_kwh_m2") + column("excluded_heat_kwh_m2")
        lost = {cause: np.zeros(len(potential)) for cause in CAUSES if cause != "remainder"}
        return cls(
            each.area,
            potential * ~doubted,
            measured * ~doubted,
            lost | {cause: column(name) * ~doubted for cause, name in BOOKED.items()},
            with_satellite(
                each.daily,
                _unmeasured(
                    each, potential * ~doubted, measured * ~doubted, column("judged_sun_share") * ~doubted
                ),
            ),
            column("excluded_potential_kwh_m2"),
            column("doubtful_potential_kwh_m2") + potential * doubted,
            column("doubtful_heat_kwh_m2") + measured * doubted,
            column("gap_potential_kwh_m2") * ~each.daily.bridged(),
            np.maximum(column("heat_kwh_m2") - measured - set_aside, 0),
        )

    @property
    def remainder(self) -> Floats:
        return self.potential - self.measured - sum(self.lost.values())

    def move(self, sources: tuple[str, ...], cause: str, days: Mask) -> None:
        """Book under `cause` what these days have under `sources`."""
        for source in sources:
            moved = self.lost[source] * days
            self.lost[source] -= moved
            self.lost[cause] += moved

    def mwh(self, kwh_m2: Floats, days: Mask | slice) -> float:
        return float(kwh_m2[days] @ self.area[days]) / 1000

    def balance(self, days: Mask | slice) -> Balance:
        return self.balances([days])[0]

    def balances(self, periods: Iterable[Mask | slice]) -> list[Balance]:
        totals = (self.potential, self.measured, self.unmeasured, self.excluded, self.doubtful)
        table, found = np.array([*totals, self.gap_potential, self.without_weather, *self.lost.values()]), []
        for days in periods:
            sums = (table[:, days] @ self.area[days] / 1000).tolist()
            potential, measured, unmeasured, excluded, doubtful, in_gaps, blind, *lost = sums
            lines = {cause: mwh for cause, mwh in zip(self.lost, lost, strict=True) if mwh > 0}
            lines["remainder"] = potential - measured - sum(lines.values())
            share = measured / potential if self.potential[days].sum() >= LEAST_DIVISOR_KWH_M2 else None
            losses = tuple(Loss(cause, mwh, CAUSES[cause].on_purpose) for cause, mwh in lines.items())
            judged = potential, measured, potential - measured, share
            beside = {"gap_potential_mwh": in_gaps, "without_weather_mwh": blind}
            found.append(Balance(*judged, unmeasured, excluded, doubtful, losses, **beside))
        return found


def _unmeasured(each: ArrayRecord, potential: Floats, measured: Floats, judged_share: Floats) -> Floats:
    """A gap with weather gets its potential times the share delivered around it, and one without the heat around it.

    Deep in a long gap the same season of other years stands in, and else the nearest days on either side.
    A gap whose heat a meter has kept needs no estimate. Days whose heat is known only while the pump rests
    say nothing of the share.
    """
    missed = np.nan_to_num(each.daily["gap_potential_kwh_m2"])
    fair = (each.daily["working_absorbed_kwh_m2"] > 0) | (missed <= potential)
    at, season = np.arange(len(potential)), (each.daily.dates.astype(int) % 365.25).astype(int)

    def around(values: Floats) -> Floats:
        total = np.r_[0, np.cumsum(values)]
        return total[np.minimum(at + NEIGHBOUR_DAYS + 1, len(at))] - total[np.maximum(at - NEIGHBOUR_DAYS, 0)]

    enough = around(judged_share * fair) >= LEAST_NEIGHBOURS
    enough &= around(potential * fair) >= LEAST_SHARE * around(missed)
    heat = around(measured * fair) * enough

    def heat_per(basis: Floats) -> Floats:
        base = around(basis * fair) * enough
        in_season = ratio(*floats(np.bincount(season, heat), np.bincount(season, base)))
        rate = first_known(ratio(heat, base), in_season[season])
        known = np.isfinite(rate)
        return np.maximum(np.interp(at, at[known], rate[known]), 0) if known.any() else np.zeros(len(at))

    blind = first_known(each.daily["blind_sun_share"], np.isnan(each.daily["potential_kwh_m2"]))
    # The hours before the record's first reading and after its last are no gap.
    blind[[0, -1]] = 0
    return np.where(each.daily.bridged(), 0, missed * heat_per(potential) + blind * heat_per(judged_share))
