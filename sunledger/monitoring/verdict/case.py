"""What a verdict rests on: one array's results over the days that it is about."""

from dataclasses import dataclass
from datetime import date
from typing import Self

from sunledger.catalog.finding_kinds import KINDS
from sunledger.monitoring.needs import sees_the_sky
from sunledger.monitoring.record import ArrayRecord, Record
from sunledger.results.daily import DOUBTED, DailyTable
from sunledger.results.findings import Finding, Findings
from sunledger.results.shortfall import Shortfall
from sunledger.results.totals import ArrayTotals

# Potential heat a day below which a season or less is not judged: about a sixth of a clear summer day's.
WEAK_SUN_KWH_M2, SEASON_DAYS = 0.5, 92
# A pump that ran for less than this, through so many days with this much sun, never ran.
TRIAL_RUN_HOURS, LEAST_SUNNY_DAYS, SUNNY_KWH_M2 = 1.0, 3, 4.0


@dataclass(frozen=True)
class Case:
    """`days` and `findings` are those from `start` to `end`. `shortfall` is None without an account."""

    each: ArrayRecord
    start: date
    end: date
    of_period: bool
    days: DailyTable
    findings: list[Finding]
    shortfall: Shortfall | None
    withheld: bool
    sees_the_sky: bool

    @classmethod
    def of(cls, record: Record, each: ArrayRecord) -> Self:
        start = record.start if record.period else each.results[ArrayTotals].recent.start
        return cls(
            each,
            start,
            record.end,
            record.period is not None,
            each.daily.between(start, record.end),
            record.results[Findings].of(each.key, start),
            Shortfall.of(each.results, recent=not record.period),
            bool(record.doubts(each.key)),
            sees_the_sky(record.plant),
        )

    @property
    def remedies(self) -> list[Finding]:
        """The findings that withhold the verdict, those with a key of the plant file first."""
        found = [f for f in self.findings if KINDS[f.kind].withholds] if self.withheld else []
        return sorted([f for f in found if f.open] or found, key=lambda finding: finding.key is None)

    @property
    def over_mwh(self) -> float:
        """What was lost to faults that have all ended."""
        lines = {f.line for f in self.findings} - {f.line for f in self.findings if f.open}
        losses = self.shortfall.balance.losses if self.shortfall else ()
        return sum(loss.mwh for loss in losses if loss.cause in lines)

    @property
    def doubted_shares(self) -> tuple[float, float]:
        """How much of the time, and of the potential heat, has readings that are in doubt."""
        short = self.shortfall
        return self.days.share(DOUBTED), short.share_of_all(short.balance.doubtful_mwh) if short else 0

    @property
    def never_ran(self) -> bool:
        """It needs no certificate: sun, and no flow that anybody wanted to stop."""
        hours, sunny = self.days.total("operating_hours"), self.days["irradiation_kwh_m2"] >= SUNNY_KWH_M2
        seen = sunny & self.days.sound("coverage") & (self.days["trusted_coverage"] > 0)
        unwanted = self.shortfall and self.shortfall.on_purpose > self.shortfall.wanted
        idle = hours is not None and hours < TRIAL_RUN_HOURS
        return bool(idle and seen.sum() >= LEAST_SUNNY_DAYS and not unwanted and not self.withheld)

    @property
    def in_weak_sun(self) -> bool:
        """Whether these are winter weeks, in which a share of the potential heat is no fair test."""
        potential, covered_days = (self.days.total(name) or 0 for name in ("potential_kwh_m2", "coverage"))
        return self.days.dates.size <= SEASON_DAYS and potential < WEAK_SUN_KWH_M2 * covered_days
