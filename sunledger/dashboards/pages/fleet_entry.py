"""A plant's entry on the fleet page, drawn from its summary when its own pages are written."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from sunledger.catalog import wording
from sunledger.catalog.economics import Economics
from sunledger.catalog.loss_causes import CAUSES
from sunledger.dashboards import status
from sunledger.dashboards.pages.fleet import ENTRY, Entry, Row
from sunledger.dashboards.render.blocks import Cell
from sunledger.dashboards.view import Output, PlantView
from sunledger.results.account import Accounted, Balance
from sunledger.results.daily import COMPLETE
from sunledger.results.power_check import Decided
from sunledger.results.shortfall import Shortfall
from sunledger.results.small_system import SmallSystem
from sunledger.results.summary import Results, Summary, adapter
from sunledger.results.totals import ArrayTotals
from sunledger.results.trends import Trends
from sunledger.results.unavailable import Unavailable
from sunledger.results.verdict import Judged, Status, Verdict
from sunledger.results.whole import Members, Membership, Total, WholePlant
from sunledger.results.worth import Worth

_OUTDATED = "results of an earlier version: run the plant again"


def entry_file(view: PlantView) -> Output:
    """Relative to the plant's report folder."""
    return Output(ENTRY, adapter(Entry).dump_json(entry_of(view.summary, view.plant.economics)))


def entry_of(summary: Summary, economics: Economics | None = None) -> Entry:
    """A summary from an earlier version has no verdict, and may lack other results."""
    plant, whole = summary.plant, summary.get(WholePlant)
    recent = [results[ArrayTotals].recent for results in summary.arrays.values()]
    start, end = (recent[0].start, recent[0].end) if recent else (summary.period.start, summary.period.end)
    sums, left_out = _sums(summary, whole.total) if whole else ({}, [f"All of it: {_OUTDATED}."])
    if economics:
        sums |= _worth(sums, economics)
    if plant.simulated:
        sums |= {f"simulated {key}": sums[key] for key in ("heat", "lost") if key in sums}
    named = status.plant_cell(plant.id, plant.name, plant.simulated, None)
    return Entry(
        plant=plant.id,
        credit=plant.credit,
        arrays=sum(results.get(Members) is None for results in summary.arrays.values()),
        start=start,
        end=end,
        name=vars(named),
        rows=list(_rows(summary)),
        figures=[vars(cell) for cell in _figures(sums)],
        sums=sums,
        left_out=" ".join(left_out),
    )


def _sums(summary: Summary, total: Total) -> tuple[dict[str, float], list[str]]:
    """What the plant adds to the fleet's sums, and a sentence for whatever it cannot add."""
    counted, heat = {key: summary.arrays[key] for key in total.counted}, total.recent.heat_mwh
    if heat is None:
        estimates = [_estimate(results) for results in summary.arrays.values()]
        kwh = sum(filter(None, estimates))
        estimated = f" About {wording.energy(kwh)} are estimated, and in no sum." if kwh else ""
        return {}, [total.withheld or f"No heat was measured in its last 365 days.{estimated}"]
    if any((judged := results.get(Judged)) and judged.verdict.withheld for results in counted.values()):
        doubt = "a finding puts the plant file or the sensors in doubt"
        return {}, [f"Its heat of {wording.energy(1000 * heat)}, and its losses: {doubt}."]
    sums, notes = {"with heat": 1.0, "heat": heat}, list(total.notes)
    if total.recent.coverage < COMPLETE:
        notes.append(f"Its heat was logged only {wording.coverage(total.recent.coverage)} of the time.")
    balances = [short.balance for each in counted.values() if (short := Shortfall.of(each, recent=True))]
    potential = total.recent.potential_mwh
    # The plant's total knows on which days each meter counts. Without its word, a loss might be added twice.
    if potential is not None and math.isclose(potential, sum(each.potential_mwh for each in balances)):
        return sums | _account(balances), notes
    accounts = (accounted.account for each in counted.values() if (accounted := each.get(Accounted)))
    reasons = dict.fromkeys(each.reason for each in accounts if isinstance(each, Unavailable))
    why = "; ".join(reasons) or "which meter counts has changed within these days"
    return sums, [wording.sentence(f"Its losses cannot be told: {why}"), *notes]


def _account(balances: list[Balance]) -> dict[str, float]:
    sums: dict[str, float] = defaultdict(float, {"with account": 1.0})
    for balance in balances:
        sums["potential"] += balance.potential_mwh
        sums["measured"] += balance.measured_mwh
        sums["lost"] += balance.lost_mwh
        if balance.unmeasured_mwh:
            sums["in gaps"] += balance.unmeasured_mwh
        if aside := balance.excluded_mwh + balance.doubtful_mwh:
            sums["set aside"] += aside
        for loss in filter(lambda loss: loss.mwh, balance.losses):
            sums[f"cause {loss.cause}"] += loss.mwh
            if loss.on_purpose:
                sums["on purpose"] += loss.mwh
    return dict(sums)


def _worth(sums: dict[str, float], economics: Economics) -> dict[str, float]:
    """Each currency has keys of its own, so that two are never added."""
    found: dict[str, float] = {}
    for key in sums.keys() & {"heat", "lost"}:
        worth = Worth.of(sums[key], economics)
        if worth.money is not None:
            found |= {
                f"{key} in {worth.currency}": worth.money,
                f"plants with {key} in {worth.currency}": 1.0,
            }
        if worth.co2_t is not None:
            found |= {f"CO₂ of {key}": worth.co2_t, f"plants with CO₂ of {key}": 1.0}
    return dict(sorted(found.items()))


def _figures(sums: dict[str, float]) -> list[Cell]:
    """Its heat, its lost heat and the largest cause."""
    heat, lost = sums.get("heat"), sums.get("lost")
    largest = max(CAUSES, key=lambda cause: sums.get(f"cause {cause}", 0))
    told = lost is not None and lost > 0 and sums.get(f"cause {largest}", 0) > 0
    return [Cell(wording.mwh(heat), heat), Cell(wording.mwh(lost), lost), Cell(CAUSES[largest].title * told)]


def _rows(summary: Summary) -> Iterator[Row]:
    plant, unknown = summary.plant, Cell(wording.UNKNOWN)
    named = partial(status.plant_cell, plant.id, plant.name, plant.simulated)
    until = Cell(wording.day(summary.period.end), summary.period.end.toordinal())
    if not summary.arrays:
        yield Row("cannot_tell", ["weather only"], [*map(vars, (named(None), *[unknown] * 6, until))])
    for array, results in summary.judged.items():
        judged, trends, decided = results.get(Judged), results.get(Trends), results.get(Decided)
        verdict: Status = judged.verdict.status if judged else "cannot_tell"
        check, shared = decided and decided.recent_power_check_decision, results.get(Membership)
        recent, heat = results[ArrayTotals].recent, _heat_cell(results)
        cells = [
            named(array),
            status.share_cell(Shortfall.of(results, recent=True)),
            replace(heat, detail=f"part of {shared.meter}") if shared else heat,
            status.figure_cell(recent.heat_kwh_m2, 0),
            status.trend_cell(trends.ageing) if trends else unknown,
            status.power_check_cell(check) if check else unknown,
            status.coverage_cell(recent.coverage, recent.irradiation_kwh_m2),
            until,
        ]
        yield Row(verdict, _troubles(judged.verdict) if judged else [_OUTDATED], [*map(vars, cells)])


def _estimate(results: Results) -> float | None:
    estimated = results[SmallSystem].estimated_heat
    return estimated.recent_kwh if estimated else None


def _heat_cell(results: Results) -> Cell:
    mwh = results[ArrayTotals].recent.heat_mwh
    if mwh is None and (kwh := _estimate(results)) is not None:
        return Cell(wording.mwh(kwh / 1000), kwh / 1000, detail="estimated")
    return Cell(wording.mwh(mwh), mwh)


def _troubles(verdict: Verdict) -> list[str]:
    """What is still going on, and of a field that is not well also the first thing to do."""
    first = verdict.advice[:1] if verdict.status != "well" else ()
    ongoing = (advice for advice in verdict.advice if advice.finding and advice.finding.open)
    return list(dict.fromkeys(advice.title.lower() for advice in (*first, *ongoing)))
