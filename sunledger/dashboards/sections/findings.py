"""What is broken, or was. Findings that repeat share a row."""

import hashlib
from collections.abc import Sequence
from dataclasses import asdict

from sunledger.catalog import wording
from sunledger.catalog.finding_kinds import KINDS
from sunledger.dashboards import signals, years
from sunledger.dashboards.render import notices, vega
from sunledger.dashboards.render.blocks import Block, Cell, Episode, Fault, Faults, Table, Text
from sunledger.dashboards.subject import Subject
from sunledger.dashboards.view import PlantView
from sunledger.results.daily import DailyTable
from sunledger.results.findings import Finding, Findings

TITLE = "Findings"
NONE_FOUND = Text("No fault was found, of those that this plant's sensors can show.")
_MOST_IN_PRINT, _ARRAYS_NAMED, _CHART_PIXELS = 15, 3, 210
# A finding on a resting pump is named after one of these lines of the account, and holds the loss of all.
_AT_REST = ("pump_off", "late_start", "early_stop")
_SHARE = (
    "“Heat lost” is what these findings cost on their own dates. The total for a cause also holds losses that "
    "are too small for a finding."
)


def blocks(subject: Subject) -> list[Block]:
    found = subject.summary[Findings].of(subject.array)
    return listing(found) if subject.period else unfolding(subject.view, found, subject.array)


def when(finding: Finding) -> str:
    return (
        f"since {wording.day(finding.start)}"
        if finding.open
        else wording.days(finding.start, finding.last_day)
    )


def anchor(finding: Finding) -> str:
    """It stays the same while the finding grows."""
    what = repr((finding.kind, finding.array, finding.sensor, finding.key, finding.cause, finding.start))
    return f"finding-{hashlib.sha256(what.encode()).hexdigest()[:10]}"


def arrays_in_words(arrays: Sequence[str]) -> str:
    more = len(arrays) - _ARRAYS_NAMED
    return ", ".join(arrays[:_ARRAYS_NAMED]) + (f" and {more} more" if more > 0 else "")


def listing(findings: Sequence[Finding]) -> list[Block]:
    """For print: a row for each group, with the evidence of its chief finding."""
    if not findings:
        return [NONE_FOUND]
    groups, rows = _grouped(findings), []
    for group in groups[:_MOST_IN_PRINT]:
        chief = _chief(group)
        evidence = f"{wording.capital(when(chief))}: {chief.evidence}" if group[1:] else chief.evidence
        rows.append(
            [
                Cell(chief.name, detail=_particular(chief), tone="watch" if chief.open else None),
                Cell(_span(group), detail=f"{len(group)} times, {_time(group)}" if group[1:] else ""),
                Cell(chief.message, detail=evidence),
                Cell(wording.energy(_lost(group))),
            ]
        )
    rest = f" The first {len(rows)} rows are shown, and summary.json has all." * (len(groups) > len(rows))
    table = Table(["Finding", "When", "What to do, and the evidence", "Heat lost"], rows, "llwr")
    return [Text(_lead(findings) + rest, "lead"), table, *_note(findings)]


def unfolding(view: PlantView, findings: Sequence[Finding], array: str | None) -> list[Block]:
    """For a page. A finding on the weather or the logger is drawn with the signals of `array`."""
    if not findings:
        return [NONE_FOUND]
    stored, several = view.summary.period, len(view.plant.arrays) > 1
    kinds: dict[tuple[str | None, str, object], int] = {}
    arrays: dict[str | None, int] = {}
    charts: list[dict[str, object]] = []
    unseen = [f for f in findings if f.open and _lost_from_sight(view, f, array)]

    def episode(finding: Finding, chief: Finding) -> Episode:
        shown = signals.array_of(finding) or array
        # The message names the sensors' columns, which change with the date.
        if (
            like := (shown, finding.kind, (finding.sensors, finding.sensors and finding.message))
        ) not in kinds:
            kinds[like] = len(charts)
            charts.append(
                {
                    "panels": [asdict(panel) for panel in signals.panels(view.plant, shown, finding)],
                    "files": arrays.setdefault(shown, len(arrays)),
                    "byTheHour": KINDS[finding.kind].by_the_hour,
                }
            )
        days = (day.isoformat() for day in signals.window(finding, stored))
        return Episode(
            anchor(finding),
            wording.capital(when(finding)) + (f" · {finding.array}" if several and finding.array else ""),
            _time([finding]),
            _cost([finding]),
            finding.evidence,
            "" if finding.message == chief.message else finding.message,
            " ".join([str(kinds[like]), finding.start[:16], finding.end[:16], *days]),
        )

    def fault(group: Sequence[Finding]) -> Fault:
        chief, named = _chief(group), list(dict.fromkeys(f.array for f in group if f.array and several))
        return Fault(
            chief.name,
            " · ".join(filter(None, [_particular(chief), arrays_in_words(named)])),
            "Not seen to end" if chief in unseen else "Still going on" * chief.open,
            wording.capital(_span(group)),
            _time(group),
            "summed over arrays" * (len(named) > 1),
            _cost(group),
            _cost_basis(group),
            chief.message,
            [episode(finding, chief) for finding in sorted(group, key=lambda f: f.start, reverse=True)],
        )

    faults = [fault(group) for group in _grouped(findings)]
    files = [years.addresses(view, key) for key in arrays]
    data = {"charts": charts, "files": files, "frame": vega.frame(_CHART_PIXELS)}
    told = _lead(findings, len(unseen))
    lead = f"{wording.days(stored.start, stored.end)}: {told} Open a row to see its evidence."
    return [Text(lead, "lead"), Faults(faults, data), *_note(findings)]


def _lost_from_sight(view: PlantView, finding: Finding, array: str | None) -> bool:
    if (key := finding.array or array) is None:
        return False
    days = DailyTable.of(view.daily, list(view.plant.arrays).index(key))
    return days.lost_sight(finding, view.summary.period.end)


def _grouped(findings: Sequence[Finding]) -> list[list[Finding]]:
    """As the advice groups them. Those still going on come first, then the costliest, then the longest."""
    groups: dict[object, list[Finding]] = {}
    for f in findings:
        # The loss of an array that shares a meter is in the meter's too, so the two are never summed.
        groups.setdefault((f.kind, f.line, f.sensor_name, f.key, f.meter and f.array), []).append(f)
    return sorted(
        groups.values(),
        key=lambda group: (any(f.open for f in group), _lost(group) or 0, sum(f.hours for f in group)),
        reverse=True,
    )


def _chief(group: Sequence[Finding]) -> Finding:
    return max(group, key=lambda finding: (finding.open, finding.lost_kwh or 0, finding.hours))


def _particular(finding: Finding) -> str:
    return finding.sensor_name or finding.key or ""


def _span(group: Sequence[Finding]) -> str:
    if len(group) == 1:
        return when(group[0])
    return wording.days(min(f.start for f in group), max(f.last_day for f in group))


def _time(group: Sequence[Finding]) -> str:
    return wording.duration(sum(finding.hours for finding in group))


def _lost(group: Sequence[Finding]) -> float | None:
    known = [finding.lost_kwh for finding in group if finding.lost_kwh is not None]
    return sum(known) if known else None


def _cost(group: Sequence[Finding]) -> str:
    if (kwh := _lost(group)) is not None:
        return wording.energy(kwh)
    return "not known" if KINDS[group[0].kind].loses_heat else ""


def _cost_basis(group: Sequence[Finding]) -> str:
    return "by all pump stops of these days" if group[0].line in _AT_REST and _lost(group) else ""


def _lead(findings: Sequence[Finding], unseen: int = 0) -> str:
    ongoing = sum(finding.open for finding in findings) - unseen
    text = f"{wording.count(len(findings), 'finding')}. Still going on at the end: {ongoing or 'none'}."
    return text + f" Not seen to end, for want of data: {unseen}." * bool(unseen)


def _note(findings: Sequence[Finding]) -> list[Block]:
    return notices.small_print([_SHARE] if any(finding.lost_kwh for finding in findings) else [])
