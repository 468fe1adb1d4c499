"""The reasons for a verdict. Each has a status, and the worst decides."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from sunledger.catalog import wording
from sunledger.catalog.finding_kinds import KINDS
from sunledger.catalog.loss_causes import CAUSES
from sunledger.catalog.meter import together_in_doubt
from sunledger.monitoring.faults.shedding import is_held_back
from sunledger.monitoring.record import ArrayRecord
from sunledger.monitoring.verdict.case import TRIAL_RUN_HOURS, Case
from sunledger.monitoring.verdict.ranges import by_readings, by_satellite
from sunledger.results.account import Accounted
from sunledger.results.daily import LEAST_COVERAGE, year_on_year
from sunledger.results.meter import meter_of
from sunledger.results.power_check import Decided
from sunledger.results.shortfall import NOTABLE_SHARE, REMAINDER, Shortfall
from sunledger.results.small_system import SmallSystem
from sunledger.results.totals import RECENT_DAYS
from sunledger.results.unavailable import Unavailable
from sunledger.results.verdict import Status

# Shares of the potential heat. 0.90 is the power check's usual allowance for pipes, dirt and sensor error.
ACT_BELOW, LOOK_BELOW, SUSPECT_ABOVE = 0.80, 0.90, 1.10
AVOIDABLE_SHARE, DOUBTFUL_SHARE = 0.05, 0.10
# Against a year before: the fall that counts, over so many days with this much sun a day.
FAR_BELOW, LEAST_PAIRED_DAYS, LEAST_DAILY_SUN_KWH_M2 = -0.15, 28, 2.5
# Where losses take half of the absorbed light, heat falls twice as fast as the sun.
HEAT_PER_SUN = 2.0


@dataclass(frozen=True)
class Reason:
    status: Status
    text: str
    of_sensors: bool = False


def reasons(case: Case) -> list[Reason]:
    if case.withheld:
        remedies = dict.fromkeys(finding.remedy for finding in case.remedies)
        why = "Until that is settled, its potential heat, its losses and its power check are withheld."
        return [Reason("cannot_tell", text) for text in (*remedies, why)]
    parts = (_delivery, _ongoing, _set_aside, _trackers, _year_before, _power_check)
    return [reason for part in parts for reason in part(case)]


def _mwh(mwh: float) -> str:
    return wording.energy(1000 * mwh)


def _delivery(case: Case) -> Iterator[Reason]:
    short, limits = case.shortfall, (LOOK_BELOW, SUSPECT_ABOVE)
    if case.never_ran:
        lost = f", and lost {_mwh(short.balance.lost_mwh)}" if short else ""
        unproved = (case.each.daily.total("operating_hours") or 0) < TRIAL_RUN_HOURS
        doubt = (
            " No reading has ever shown it running: if it does run, the meter is dead or the column wrong."
        )
        yield Reason(
            "act", f"The pump never ran: the field stood idle through sunny days{lost}.{doubt * unproved}"
        )
    elif estimated := by_readings(case, *limits) or by_satellite(case, *limits):
        yield Reason(*estimated)
    elif why := _why_not(case):
        yield Reason("cannot_tell", why)
    elif short and (share := short.wanted_share) is not None:
        text = f"It delivered {wording.percent(short.balance.delivered_share)} of its potential heat"
        if short.on_purpose >= NOTABLE_SHARE * short.balance.potential_mwh:
            shed = _mwh(short.on_purpose)
            text += f", or {wording.percent(share)} leaving aside the {shed} that were shed on purpose"
        if case.in_weak_sun:
            yield Reason("cannot_tell", f"{text}, but in so little sun a small error decides that figure.")
        else:
            yield _hidden_by_means(short, share, text) or _share(case, short, share, text)
            yield from _causes(short)


def _why_not(case: Case) -> str | None:
    """What keeps the delivered share from being judged."""
    account, short = case.each.results[Accounted].account, case.shortfall
    coverage = case.days.share("coverage")
    if not case.days.has("heat_kwh"):
        if (meter := meter_of(case.each.results)) and meter.spans:
            return "The meter's readings reach beyond these days, so their heat is not known."
        needs = f" It {account.plain}." if isinstance(account, Unavailable) and account.needs else ""
        if case.each.results[SmallSystem].unlit and case.days.has("operating_hours"):
            return "No heat and no irradiance were measured, so only the way the pump runs is judged."
        return f"No heat was measured.{needs}"
    meter, heat = meter_of(case.each.results), case.days.total("heat_kwh") or 0
    if meter and abs(case.days.total("unplaced_heat_kwh") or 0) > LEAST_COVERAGE * abs(heat):
        told = meter.comparison or "There are too few sunny periods with known irradiation to compare them."
        return f"Its heat is known only from one meter reading to the next, which shows only a gross fault. {told}"
    if isinstance(account, Unavailable):
        return f"There is no potential heat to compare with. {wording.sentence(account.plain)}"
    if coverage < LEAST_COVERAGE:
        return f"There is data for only {wording.coverage(coverage)} of the time."
    if short and short.judged_share < LEAST_COVERAGE:
        part = f"Only {wording.coverage(short.judged_share)}" if short.judged_share > 0 else "None"
        return f"{part} of its potential heat fell in time that can be judged."
    if is_held_back(case.days):
        return "It was held back on purpose for nearly all of its running time, which hides what it can do."
    if not short or short.wanted_share is None:
        return "There was too little sun for any heat, or none of it was wanted."
    return None


def _hidden_by_means(short: Shortfall, share: float, text: str) -> Reason | None:
    """Where only a coarse logger's blur may stand between the field and a sound one."""
    hidden = short.hidden_by_step
    if short.remainder_is_uncertain or not round(share, 2) < LOOK_BELOW <= round(share + hidden, 2):
        return None
    return Reason(
        "cannot_tell",
        f"{text}, but its logger's long step can hide {wording.percent(hidden)}. Log every 10 minutes to tell.",
    )


def _share(case: Case, short: Shortfall, share: float, text: str) -> Reason:
    """What the sensors' errors could make up does not count against the field. Faults that are over need no action."""
    unproved = short.remainder / short.wanted if short.remainder_is_uncertain else 0.0
    proved, usual = round(share + unproved, 2), wording.percent(LOOK_BELOW)
    margin, over_mwh = wording.number(short.uncertainty_pct, unit="%"), case.over_mwh
    if proved > SUSPECT_ABOVE:
        check = together_in_doubt(case.each.array) or "Check the pyranometer, the heat meter and the area."
        return Reason("look", f"{text}, which is too good. {check}")
    if proved < ACT_BELOW <= proved + over_mwh / short.wanted:
        return Reason(
            "look",
            f"{text}; a sound field gives {usual} or more. Faults that are over cost {_mwh(over_mwh)}.",
        )
    # Sensors that cannot tell a sound field from a poor one call for no action within their error.
    doubt = short.margin / short.wanted if short.remainder > short.margin else 0.0
    if doubt > 1 - LOOK_BELOW and proved < ACT_BELOW <= proved + doubt:
        return Reason(
            "look",
            f"{text}; a sound field gives {usual} or more, but its sensors are only good to ±{margin}.",
        )
    if proved < LOOK_BELOW:
        return Reason(
            "act" if proved < ACT_BELOW else "look", f"{text}; a sound field gives {usual} or more."
        )
    if round(abs(unproved), 2) > 1 - LOOK_BELOW:
        return Reason("cannot_tell", f"{text}, but its sensors are only good to ±{margin}.")
    if unproved > 0 or share >= 1:
        return Reason("well", f"{text}.")
    return Reason(
        "well", f"{text}; up to {wording.percent(1 - LOOK_BELOW)} less is usual with pipes and dirt."
    )


def _causes(short: Shortfall) -> Iterator[Reason]:
    least = NOTABLE_SHARE * short.wanted
    if short.named >= least:
        named = (loss for loss in short.balance.losses if loss.cause != REMAINDER and not loss.on_purpose)
        chief = max(named, key=lambda loss: loss.mwh)
        yield Reason(
            "look" if short.avoidable > AVOIDABLE_SHARE * short.wanted else "well",
            f"It lost {_mwh(short.named)} to known causes, above all: {CAUSES[chief.cause].title.lower()}.",
        )
        if -short.remainder >= least:
            yield Reason(
                "well", f"Apart from those it gave {_mwh(-short.remainder)} more than its potential."
            )
    if short.remainder >= least:
        rest = f"{'Another' if short.named >= least else 'The missing'} {_mwh(short.remainder)}"
        if short.remainder_is_uncertain:
            margin = wording.number(short.uncertainty_pct, unit="%")
            yield Reason(
                "well", f"{rest} are within the sensors' uncertainty of ±{margin}, and may be no loss."
            )
        else:
            yield Reason("well", f"{rest} have no known cause.")


def _ongoing(case: Case) -> Iterator[Reason]:
    unseen = [f for f in case.findings if f.open and case.days.lost_sight(f, case.end)]
    for finding in unseen:
        yield Reason(
            "look",
            f"{finding.name} last showed on {wording.day(finding.last_day)}. There is too little "
            "data since to tell whether it is over.",
            of_sensors=not KINDS[finding.kind].loses_heat,
        )
    if ongoing := [finding for finding in case.findings if finding.open and finding not in unseen]:
        names = sorted({f.name.lower() for f in ongoing})
        yield Reason(
            "act" if any(finding.calls_for_action for finding in ongoing) else "look",
            f"Still going on at the end: {'; '.join(names)}.",
            of_sensors=not any(KINDS[finding.kind].loses_heat for finding in ongoing),
        )


def _set_aside(case: Case) -> Iterator[Reason]:
    short = case.shortfall
    of_time, of_heat = case.doubted_shares
    if max(of_time, of_heat) > DOUBTFUL_SHARE:
        extent = (
            f"{wording.percent(of_time)} of the time"
            if of_time >= of_heat
            else f"time with {wording.percent(of_heat)} of its potential heat"
        )
        if max(of_time, of_heat) > LEAST_COVERAGE:
            yield Reason(
                "cannot_tell", f"Its readings are in doubt for {extent}, and so is the heat delivered."
            )
        else:
            yield Reason("look", f"Its readings are in doubt for {extent}.", of_sensors=True)
    if short and short.share_of_all(excluded := short.balance.excluded_mwh) >= NOTABLE_SHARE:
        yield Reason("well", f"Excluded time with {_mwh(excluded)} of potential heat is no part of this.")


def _trackers(case: Case) -> Iterator[Reason]:
    """A pyranometer that turns away with the trackers lowers the potential heat as much as they lower the heat."""
    if not case.shortfall or (share := case.days.unknown_angle()) <= DOUBTFUL_SHARE:
        return
    text = f"Its trackers' angle is unknown for {wording.percent(share)} of the daylight"
    if not case.each.array.has_pyranometer:
        yield Reason("well", f"{text}, so what they lost by turning away is booked under other causes.")
    elif case.sees_the_sky:
        suspect = max(case.doubted_shares) > DOUBTFUL_SHARE
        yield Reason("look" if suspect else "well", f"{text}. If they turned away, that time is in doubt.")
    else:
        yield Reason(
            "cannot_tell" if share > LEAST_COVERAGE else "well",
            f"{text}, and its pyranometer turns with them, so what they lost by turning away does not show. "
            "Log tracker_angle or ghi.",
        )


def _year_before(case: Case) -> Iterator[Reason]:
    """It needs no certificate, and sees a loss in time that the account has to leave aside."""
    history = case.each.daily
    start = max(case.start, history.dates[0].item() + timedelta(RECENT_DAYS))
    if not LEAST_PAIRED_DAYS <= (case.end - start).days + 1 <= RECENT_DAYS + 1:
        return
    change, days = year_on_year(history, start, case.end), history.between(start, case.end)
    sun = days.total("irradiation_kwh_m2") or 0
    if change.heat is None or change.irradiation is None or sun < LEAST_DAILY_SUN_KWH_M2 * change.days:
        return
    by_sun = min(change.irradiation, HEAT_PER_SUN * change.irradiation)
    heat, shed = (days.total(name) or 0 for name in ("heat_kwh_m2", "lost_shed_kwh_m2"))
    grown = _grown(case.each, start, case.end)
    per_area = (1 + change.heat) / grown
    kept = per_area * (1 + shed / heat if heat > 0 else 1)
    if kept < (1 + by_sun) * (1 + FAR_BELOW) and not (heat <= 0 < shed):
        since = f"Since {wording.day(start)} its" if start > case.start else "Its"
        what = "heat" if grown == 1 else "heat per m²"
        yield Reason(
            "look",
            f"{since} {what} is {wording.percent(1 - per_area)} below that of a year before, with sun at "
            f"{wording.percent(change.irradiation, sign=True)}.",
        )


def _power_check(case: Case) -> Iterator[Reason]:
    decided = case.each.results[Decided]
    decision = decided.power_check_decision if case.of_period else decided.recent_power_check_decision
    if decision and decision.verdict == "failed":
        yield Reason("look", "The power check is not passed.")


def _grown(each: ArrayRecord, first: date, last: date) -> float:
    """The area on these days over that of a year before, weighted by their sun."""
    dates = each.daily.dates
    at = np.flatnonzero((dates >= np.datetime64(first)) & (dates <= np.datetime64(last)))
    sun = np.nan_to_num(each.daily["irradiation_kwh_m2"][at])
    now, then = (sun @ each.area[days] for days in (at, np.maximum(at - RECENT_DAYS, 0)))
    return round(float(now / then), 4) if then > 0 else 1.0
