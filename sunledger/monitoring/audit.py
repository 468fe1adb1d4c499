"""The audit's entry for one array: whether it can be ranked, and with which score. It imports no physics."""

import math
from dataclasses import replace

from sunledger.analytics.audit import MIN_COVERAGE, MIN_DAYS, Standing, standing
from sunledger.catalog import wording
from sunledger.catalog.period import Period
from sunledger.results.account import Account, Accounted
from sunledger.results.ageing import Ageing
from sunledger.results.audit import AgeingInBrief, ArrayAudit, LeftOut, OpenFinding
from sunledger.results.findings import Findings, lost_together
from sunledger.results.meter import meter_of
from sunledger.results.models import Expectation, Expected
from sunledger.results.power_check import Decided
from sunledger.results.shortfall import NOTABLE_SHARE, Shortfall
from sunledger.results.summary import Provenance, Results, Summary
from sunledger.results.totals import ArrayTotals
from sunledger.results.trends import Trends
from sunledger.results.unavailable import Unavailable, in_words
from sunledger.results.verdict import Judged

NOTE_AVAILABILITY_BELOW = 0.99
NOTE_UNSEEN_TRACKING_ABOVE = 0.1


def audit_array(summary: Summary, key: str, period: Period | None) -> ArrayAudit:
    """An array's entry, not yet ranked. `summary` is that of `period`."""
    results, entry = summary.arrays[key], _described(summary, key)
    account, verdict, short = results[Accounted].account, results[Judged].verdict, Shortfall.of(results)
    if verdict.withheld:
        return replace(entry, status="withheld", reason=" ".join(verdict.reasons[:-1]) or verdict.reasons[0])
    if isinstance(account, Unavailable):
        if account.needs:
            return replace(
                entry, status="unavailable", reason=f"expected heat needs {in_words(account.needs)}"
            )
        return replace(entry, status="too_little_data", reason=_too_few_readings(entry) or account.reason)
    assert short
    entry = _with_account(entry, account, short)
    if reason := _too_few_readings(entry) or _too_little_heat(account, short, period):
        return replace(entry, status="too_little_data", reason=reason)
    return _scored(entry, account, short)


def _too_few_readings(entry: ArrayAudit) -> str | None:
    if entry.coverage >= MIN_COVERAGE:
        return None
    return f"data covers {100 * entry.coverage:.0f} % of the period; a rank needs {100 * MIN_COVERAGE:.0f} %"


def _too_little_heat(account: Account, short: Shortfall, period: Period | None) -> str | None:
    least_days = min(MIN_DAYS, math.ceil(period.days / 2)) if period else MIN_DAYS
    if short.judged_share < MIN_COVERAGE:
        return (
            f"gaps, doubts and the logbook leave {100 * short.judged_share:.0f} % of its potential heat to be "
            f"judged; a rank needs {100 * MIN_COVERAGE:.0f} %"
        )
    if account.held_back:
        return "it was held back on purpose for nearly all of its running time"
    if account.days < least_days:
        return f"it had potential heat on {wording.count(account.days, 'day')}; a rank needs {least_days}"
    return "next to no heat was possible and wanted" if short.wanted_share is None else None


def _with_account(entry: ArrayAudit, account: Account, short: Shortfall) -> ArrayAudit:
    return replace(
        entry,
        potential_mwh=account.potential_mwh,
        measured_mwh=account.measured_mwh,
        absorbed_mwh=account.absorbed_mwh,
        outage_mwh=short.outage,
        on_purpose_mwh=short.on_purpose,
        unmeasured_mwh=account.unmeasured_mwh,
        losses=account.losses,
        remainder_is_uncertain=short.remainder_is_uncertain,
        exclusions=tuple(LeftOut(**vars(each)) for each in account.exclusions),
        doubtful=tuple(LeftOut(**vars(each)) for each in account.doubtful),
    )


def _scored(entry: ArrayAudit, account: Account, short: Shortfall) -> ArrayAudit:
    stood = standing(
        wanted=short.wanted, measured=account.measured_mwh, absorbed=account.absorbed_mwh, outage=short.outage
    )

    def with_effects(stretches: tuple[LeftOut, ...]) -> tuple[LeftOut, ...]:
        return tuple(
            replace(each, effect=stood.score - stood.counting(each.potential_mwh, each.measured_mwh))
            for each in stretches
        )

    excused = short.on_purpose + account.excluded_mwh
    excused_heat = sum(each.measured_mwh for each in account.exclusions)
    return replace(
        entry,
        score=stood.score,
        score_uncertainty=stood.sensitivity * (short.uncertainty_pct or 0) / 100,
        strict_score=stood.counting(excused, excused_heat),
        delivered_share=account.delivered_share,
        wanted_share=short.wanted_share,
        strict_share=(account.measured_mwh + excused_heat) / (short.wanted + excused),
        named_loss_share=short.named / short.wanted,
        availability=stood.availability,
        lost_mwh=max(account.lost_mwh, 0.0),
        exclusions=with_effects(entry.exclusions),
        doubtful=with_effects(entry.doubtful),
        notes=(
            *entry.notes,
            *_on_outages(stood, account, short),
            *_on_trackers(account),
            *_on_the_logger(short),
        ),
    )


def _on_outages(stood: Standing, account: Account, short: Shortfall) -> list[str]:
    if stood.availability >= NOTE_AVAILABILITY_BELOW or account.shedding_known:
        return []
    return [
        f"Being out of action cost {short.outage:,.1f} MWh, which counts in the score. "
        "The data cannot tell a fault from heat that was shed for lack of demand."
    ]


def _on_trackers(account: Account) -> list[str]:
    if account.unseen_tracking_share <= NOTE_UNSEEN_TRACKING_ABOVE:
        return []
    return [
        f"Its trackers' angle is unknown for {wording.percent(account.unseen_tracking_share)} of the daylight. "
        "What they lost by turning away is not in the score, which is an upper limit."
    ]


def _on_the_logger(short: Shortfall) -> list[str]:
    if (hidden := short.hidden_by_step) < NOTABLE_SHARE:
        return []
    return [
        f"Its logger's long step can hide {wording.percent(hidden)} of the potential heat, and so lower its score "
        "against arrays that are logged every 10 minutes."
    ]


def _described(summary: Summary, key: str) -> ArrayAudit:
    plant, results, findings = summary.plant, summary.arrays[key], summary[Findings].of(key)
    totals, expected = results[ArrayTotals], results[Expectation].expected
    compared_days, assumed = (expected.days, expected.notes) if isinstance(expected, Expected) else (0, ())
    meter = meter_of(results)
    return ArrayAudit(
        plant=plant.id,
        array=key,
        name=plant.name,
        simulated=plant.simulated,
        credit=plant.credit,
        start=summary.period.start,
        end=summary.period.end,
        collector=totals.collector,
        gross_area=totals.gross_area,
        heat_mwh=totals.heat_mwh,
        heat_kwh_m2=totals.heat_kwh_m2,
        irradiation_kwh_m2=totals.irradiation_kwh_m2,
        efficiency=totals.efficiency,
        coverage=totals.coverage,
        measured_to_expected=totals.measured_to_expected,
        compared_days=compared_days,
        never_ran=results[Judged].verdict.never_ran,
        power_check=results[Decided].power_check_decision,
        ageing=_in_brief(results[Trends].ageing),
        findings=len(findings),
        open_findings=tuple(
            OpenFinding(f.kind, f.start, f.end, f.message, f.name) for f in findings if f.open
        ),
        findings_lost_mwh=lost_together(findings) / 1000,
        notes=(
            *assumed,
            *(meter.notes if meter else ()),
            *_failing_lately(results),
            *summary[Provenance].warnings,
        ),
    )


def _failing_lately(results: Results) -> list[str]:
    """Good early years can carry a long period's verdict."""
    whole, recent = results[Decided].power_check_decision, results[Decided].recent_power_check_decision
    if not (whole.verdict == "passed" and recent and recent.verdict == "failed"):
        return []
    return [
        f"The power check is passed over the whole period, but its last year's ratio is {recent.ratio:.3f}."
    ]


def _in_brief(ageing: Ageing | Unavailable) -> AgeingInBrief:
    if isinstance(ageing, Unavailable):
        return AgeingInBrief(ageing.status)
    if ageing.status == "cannot_tell":
        return AgeingInBrief(ageing.status, None, ageing.ci95, ageing.message)
    note = ageing.pyranometer.message if ageing.qualified and ageing.pyranometer else None
    return AgeingInBrief(ageing.status, ageing.optical_pct_per_year, ageing.ci95, note, ageing.delivered_heat)
