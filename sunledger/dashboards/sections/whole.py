"""The whole plant, ahead of its arrays: the total, and a row for each array and meter."""

from collections.abc import Sequence
from dataclasses import replace

from sunledger.catalog import wording
from sunledger.catalog.finding_kinds import KINDS
from sunledger.dashboards import status
from sunledger.dashboards.paths import pages_of
from sunledger.dashboards.render import notices
from sunledger.dashboards.render.blocks import Action, Banner, Block, Cell, Row, Table, Text, Tile, Tiles
from sunledger.dashboards.sections.findings import arrays_in_words
from sunledger.dashboards.sections.overview import action, actions, energy_tile
from sunledger.dashboards.subject import Subject
from sunledger.results.shortfall import Shortfall
from sunledger.results.verdict import WORST_FIRST, Advice, Judged, Status
from sunledger.results.whole import Compared, Members, Membership, Sums, WholePlant

_ROWS_SHOWN = 10
_HEADLINES = {
    "act": "{} arrays need{} action",
    "look": "{} arrays need{} a look",
    "cannot_tell": "Cannot tell for {} arrays",
    "well": "{} arrays are well",
}
_STATES = {"act": "Action needed", "look": "Needs a look", "cannot_tell": "Cannot tell", "well": "Well"}
_AGAINST = (
    "“Against the others” is heat per m² on sunny days, over the median of the other arrays with a meter: "
    "of those built alike, if there are any."
)


def first_screen(subjects: Sequence[Subject]) -> list[Block]:
    """For a plant whose arrays have pages of their own."""
    return [_banner(subjects), *blocks(subjects, linked=True), *actions(_advice(subjects), subjects[0])]


def counted(subjects: Sequence[Subject]) -> list[Subject]:
    """Those whose sum is the plant's heat, with none of it twice."""
    return [each for each in subjects if each.array in each.summary[WholePlant].total.counted]


def _banner(subjects: Sequence[Subject]) -> Banner:
    """The worst of the arrays' verdicts."""
    groups: dict[Status, list[str]] = {each: [] for each in WORST_FIRST}
    for subject in subjects:
        groups[subject.results[Judged].verdict.status].append(subject.array)
    found = {each: arrays for each, arrays in groups.items() if arrays}
    worst, arrays = next(iter(found.items()))
    some = f"{len(arrays)} of {len(subjects)}" if len(found) > 1 else "both" if len(arrays) == 2 else "all"
    headline = wording.capital(_HEADLINES[worst].format(some, "s" * (len(arrays) == 1)))
    lines = [
        f"{_STATES[each]}: {arrays_in_words(arrays)}." for each, arrays in found.items() if len(found) > 1
    ]
    return Banner(status.TONES[worst], headline, " ".join([*lines, "Choose an array for its own page."]))


def _advice(subjects: Sequence[Subject]) -> list[Action]:
    """The same advice for several arrays is given once, in the words of the costliest and with their sum."""
    groups: dict[str, list[tuple[Subject, Advice]]] = {}
    for subject in subjects:
        for advice in subject.results[Judged].verdict.advice:
            groups.setdefault(advice.title, []).append((subject, advice))
    summed, ranked = {subject.array for subject in counted(subjects)}, []

    def urgency(advice: Advice) -> tuple[bool, bool, float, bool]:
        if (f := advice.finding) is None:
            return False, False, advice.lost_kwh, False
        return KINDS[f.kind].withholds, f.calls_for_action, advice.lost_kwh, f.open

    for group in groups.values():
        group.sort(key=lambda pair: urgency(pair[1]), reverse=True)
        chief = group[0][1]
        lost = sum(advice.lost_kwh for subject, advice in group if subject.array in summed) or chief.lost_kwh
        shared = all(advice.finding and advice.finding.array is None for _, advice in group)
        where = "whole plant" if shared else arrays_in_words([*dict.fromkeys(s.array for s, _ in group)])
        advice = replace(chief, lost_kwh=lost)
        ranked.append(
            (urgency(advice), replace(action(advice, subjects[0].view.plant.economics), when=where))
        )
    return [each for _, each in sorted(ranked, key=lambda pair: pair[0], reverse=True)]


def blocks(subjects: Sequence[Subject], *, linked: bool = False) -> list[Block]:
    """On the days of the verdicts. Nothing for a plant of one array."""
    if not subjects or len(subjects[0].summary.arrays) == 1:
        return []
    first = subjects[0]
    total, verdict = first.summary[WholePlant].total, first.results[Judged].verdict
    compared = any(subject.results.get(Compared) for subject in subjects)
    header = ["Array", "Status", "Heat (MWh)", "Of potential heat", "Coverage", "Against the others"]
    columns = len(header) - (not compared)
    if linked:
        subjects = sorted(subjects, key=lambda each: WORST_FIRST.index(each.results[Judged].verdict.status))
    rows = [_row(subject, linked)[:columns] for subject in subjects]
    return [
        Text(f"Whole plant, {wording.days(verdict.start, verdict.end)}", "heading"),
        Tiles(_tiles(total if first.period else total.recent, None if total.withheld else total.gross_area)),
        Table(header[:columns], rows, "llrrrr"[:columns], sortable=linked, fold=_ROWS_SHOWN),
        *notices.small_print([*total.notes, *[_AGAINST] * compared]),
    ]


def _tiles(sums: Sums, area: float | None) -> list[Tile]:
    def share(label: str, value: float | None, detail: str, otherwise: str) -> Tile:
        if value is None:
            return Tile(label, wording.UNKNOWN, detail=otherwise)
        return Tile(label, wording.number(100 * value), "%", detail)

    kwh = None if sums.heat_mwh is None else 1000 * sums.heat_mwh
    logged = f"logged {wording.coverage(sums.coverage)} of the time"
    heat = "see the table" if kwh is None else f"{wording.number(sums.heat_kwh_m2, 1, 'kWh/m²')}, {logged}"
    potential = f"of {wording.energy(1000 * (sums.potential_mwh or 0))} in the time that can be judged"
    return [
        energy_tile("Heat of the whole plant", kwh, heat),
        share("Of potential heat", sums.delivered_share, potential, "not known for every array"),
        share("Efficiency", sums.efficiency, "where heat and light are known", "needs heat and irradiation"),
        Tile("Gross area", wording.number(area), "m²" * (area is not None)),
    ]


def _row(subject: Subject, linked: bool) -> Row:
    results, recent = subject.results, subject.period is None
    verdict = results[Judged].verdict
    totals = subject.history.between(verdict.start, verdict.end).totals()
    members, shared, compared = results.get(Members), results.get(Membership), results.get(Compared)
    detail = (
        f"one meter for {', '.join(members.arrays)}"
        if members
        else f"part of {shared.meter}"
        if shared
        else ""
    )
    troubled = linked and verdict.advice and verdict.status in ("act", "look")
    peers = compared.peers if compared else None
    relative = peers and (peers.recent_relative_yield if recent else peers.relative_yield)
    return [
        Cell(subject.array, link=pages_of(subject.array)[0] if linked else None, detail=detail),
        status.verdict_cell(verdict.status, verdict.advice[0].title.lower() if troubled else ""),
        Cell(wording.mwh(totals.heat_mwh), totals.heat_mwh),
        status.share_cell(Shortfall.of(results, recent=recent)),
        status.coverage_cell(totals.coverage, totals.irradiation_kwh_m2),
        Cell(
            wording.percent(relative - 1, sign=True),
            relative,
            detail="" if peers.alike else "built otherwise",
        )
        if peers and isinstance(relative, float)
        else wording.UNKNOWN,
    ]
