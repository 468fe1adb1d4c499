"""Is the field well? One rule for the plant page, the fleet page and the period reports."""

from collections.abc import Sequence

from sunledger.monitoring.analysis import Analysis
from sunledger.monitoring.record import ArrayRecord, Record
from sunledger.monitoring.verdict.advice import advise
from sunledger.monitoring.verdict.case import Case
from sunledger.monitoring.verdict.reasons import Reason, reasons
from sunledger.results.verdict import WORST_FIRST, Judged, Status, Verdict

_HEADLINES: dict[Status, str] = {
    "act": "The {} needs action",
    "look": "The {} needs a look",
    "cannot_tell": "Cannot tell whether the {} is well",
    "well": "The {} is well",
}


class Verdicts(Analysis[None, None]):
    def summarise(self, record: Record, partials: Sequence[None], fit: None) -> None:
        for each in record.arrays.values():
            each.results.add(Judged(_verdict(record, each)))


def _verdict(record: Record, each: ArrayRecord) -> Verdict:
    case = Case.of(record, each)
    found = reasons(case)
    if (meter := record.plant.meter_of(each.key)) and not each.array.has_meter:
        found = [
            Reason("cannot_tell", f"It has no meter of its own, and is judged with the others of “{meter}”.")
        ]
    worst = min(found, key=lambda reason: (WORST_FIRST.index(reason.status), reason.of_sensors))
    return Verdict(
        worst.status,
        _headline(worst.status, found).format(
            f"{'group' if each.array.members else 'array'} “{each.key}”"
            if len(record.arrays) > 1
            else "field"
        ),
        tuple(reason.text for reason in found),
        case.start,
        case.end,
        advise(case),
        case.withheld,
        case.never_ran,
        worst.text,
    )


def _headline(status: Status, found: Sequence[Reason]) -> str:
    others = {reason.status for reason in found if not reason.of_sensors}
    if status == "look" and status not in others:
        if "cannot_tell" in others:
            return "Cannot tell whether the {} is well: its sensors need a look"
        return "The {} delivers, but its sensors need a look"
    return _HEADLINES[status]
