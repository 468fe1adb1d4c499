"""The task that sums a period up for its mail."""

from math import inf

from sunledger.catalog import wording
from sunledger.catalog.loss_causes import CAUSES
from sunledger.catalog.period import Period
from sunledger.flows.alerts.matters import open_findings
from sunledger.flows.alerts.message import Part
from sunledger.flows.alerts.periods import Report
from sunledger.flows.alerts.standing import Standing
from sunledger.flows.analyse.summary import StoredAnalysis
from sunledger.flows.context import Job
from sunledger.results import caveats
from sunledger.results.account import Loss
from sunledger.results.daily import DailyTable
from sunledger.results.meter import meter_of
from sunledger.results.shortfall import NOTABLE_SHARE, REMAINDER, Shortfall
from sunledger.results.summary import Results
from sunledger.results.totals import ArrayTotals
from sunledger.storage.manifest import Manifest

_LOSSES_NAMED = 3


def sum_up(job: Job, manifest: Manifest, period: Period, pdf: str) -> Report:
    analysis = StoredAnalysis(job, manifest)
    summary = analysis.figures(period)
    standing, when = Standing.of(summary), wording.days(period.start, period.end)
    verdict = f" {standing.verdict.headline}." if standing.verdict else ""
    sentences = [
        f"{standing.label}, {when}:{verdict}",
        *(standing.verdict.chief_reasons if standing.verdict else ()),
    ]
    if standing.last_day and standing.last_day < period.end:
        sentences.append(f"The data end on {wording.day(standing.last_day)}.")
    parts, rows = [], list(job.plant.arrays)
    for array, judged in standing.verdicts.items():
        results = summary.arrays[array]
        days = DailyTable.of(analysis.daily, rows.index(array), meter_of(results))
        parts.append(_figures(standing, array, results, days.between(judged.start, judged.end)))
    left_open = tuple(
        (each.key, Part(f"At the end of that time: {each.part.text}", each.part.brief))
        for each in open_findings(standing, inf)
        if each.urgent
    )
    return Report(period.label, Part(" ".join(sentences), sentences[0]), tuple(parts), pdf, left_open)


def _figures(standing: Standing, array: str, results: Results, days: DailyTable) -> Part:
    """Each sum with its own gaps: a dead pyranometer takes nothing from the heat."""
    totals, short = results[ArrayTotals], Shortfall.of(results)
    heat = ["not measured"]
    if totals.heat_mwh is not None:
        heat = [standing.cost(1000 * totals.heat_mwh, array), *caveats.of_heat(days)]
    brief = f"Heat{standing.place(array)}: {', '.join(heat)}."
    sentences = [brief]
    if totals.irradiation_kwh_m2 is not None:
        sun = wording.number(totals.irradiation_kwh_m2, unit="kWh/m²")
        sentences.append(
            f"Sun on the collectors: {', '.join([sun, *caveats.logged(days, 'irradiance_day_coverage')])}."
        )
    if short and not standing.verdicts[array].withheld:
        named = [
            f"{CAUSES[loss.cause].title.lower()} {standing.cost(1000 * loss.mwh, array)}"
            for loss in _largest(short)
        ]
        sentences += [f"Largest losses: {'; '.join(named)}."] * bool(named)
    return Part(" ".join(sentences), brief)


def _largest(short: Shortfall) -> list[Loss]:
    """No trifle, and no remainder that may be the sensors' error alone."""
    least = max(NOTABLE_SHARE * short.balance.potential_mwh, 0)
    losses = [
        loss
        for loss in short.balance.losses
        if loss.mwh > least and not (loss.cause == REMAINDER and short.remainder_is_uncertain)
    ]
    return sorted(losses, key=lambda loss: -loss.mwh)[:_LOSSES_NAMED]
