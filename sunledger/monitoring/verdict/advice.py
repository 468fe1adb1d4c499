"""What to do: one piece of advice for each line of the account, and for each other kind of finding."""

from collections.abc import Sequence
from dataclasses import replace

from sunledger.catalog.finding_kinds import KINDS
from sunledger.catalog.loss_causes import CAUSES
from sunledger.monitoring.verdict.case import Case
from sunledger.monitoring.verdict.reasons import AVOIDABLE_SHARE, DOUBTFUL_SHARE
from sunledger.results.account import Account, Accounted
from sunledger.results.findings import Finding
from sunledger.results.shortfall import NOTABLE_SHARE, REMAINDER
from sunledger.results.verdict import Advice


def advise(case: Case) -> tuple[Advice, ...]:
    """Remedies come first, then what still loses heat or may do so, then the costliest.

    Where much is in doubt, its sensors come before the costliest, and next to the remedies while they are wrong.
    """
    remedies = case.remedies
    by_line: dict[str, list[Finding]] = {}
    others: dict[tuple[str, str | None], list[Finding]] = {}
    for finding in case.findings:
        if line := finding.line:
            by_line.setdefault(line, []).append(finding)
        elif finding not in remedies:
            others.setdefault((finding.kind, finding.sensor_name), []).append(finding)
    advice = [*map(_of_findings, others.values()), *([] if case.withheld else _of_losses(case, by_line))]
    in_doubt = max(case.doubted_shares) > DOUBTFUL_SHARE

    def urgency(each: Advice) -> tuple[bool, ...]:
        if not (finding := each.finding):
            return False, False, False, False
        doubting = in_doubt and KINDS[finding.kind].doubts
        suspected = finding.open and KINDS[finding.kind].loses_heat and not finding.line
        return doubting and finding.open, finding.calls_for_action, doubting, suspected

    advice.sort(key=lambda a: (urgency(a), a.lost_kwh, bool(a.finding and a.finding.open)), reverse=True)
    return (*(_of_findings([finding]) for finding in remedies), *advice)


def _of_findings(group: Sequence[Finding]) -> Advice:
    """In the words of the episode that is still going on, or else the costliest."""
    chief = max(group, key=lambda finding: (finding.open, finding.lost_kwh or 0, finding.hours))
    return Advice(chief.title, chief.message, 0.0, chief, len(group))


def _of_losses(case: Case, findings: dict[str, list[Finding]]) -> list[Advice]:
    """A line is worth a word if it has a finding, or is large enough without one."""
    short = case.shortfall
    lost = {loss.cause: loss.mwh for loss in short.balance.losses} if short else {}
    wanted = [
        line for line, group in findings.items() if not short or line in lost or any(f.open for f in group)
    ]
    if case.never_ran and not wanted and not short:
        wanted.append("pump_off")
    if short and short.wanted_share is not None and not case.in_weak_sun:
        wanted += [c for c, mwh in lost.items() if c != REMAINDER and mwh >= NOTABLE_SHARE * short.wanted]
        if short.remainder > AVOIDABLE_SHARE * short.wanted and not short.remainder_is_uncertain:
            wanted.append(REMAINDER)
    lines = (line for line in dict.fromkeys(wanted) if not CAUSES[line].on_purpose)
    account = case.each.results[Accounted].account
    at_most = account.upper_limits if isinstance(account, Account) else ()
    return [_of_line(x, findings.get(x, []), 1000 * lost.get(x, 0), x in at_most) for x in lines]


def _of_line(line: str, findings: Sequence[Finding], lost_kwh: float, at_most: bool) -> Advice:
    cause = CAUSES[line]
    said = _of_findings(findings) if findings else Advice("", cause.advice, 0)
    text = f"{said.text} {cause.check}"
    if at_most:
        text += " The figure is an upper limit: there are no days without this fault to compare with."
    return replace(said, title=cause.title, text=text, lost_kwh=lost_kwh, cause=line)
