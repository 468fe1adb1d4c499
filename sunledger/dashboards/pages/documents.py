"""The report on a period, as PDF, and what all reports on a plant share."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime, timedelta

import numpy as np

from sunledger._version import __version__
from sunledger.catalog import wording
from sunledger.catalog.period import Period, last_complete
from sunledger.catalog.plant import Plant
from sunledger.catalog.zones import local_midnight
from sunledger.dashboards.pages.print_edits import condensed, with_notices_gathered
from sunledger.dashboards.render import pdf
from sunledger.dashboards.render.blocks import Block, Link, Report, Section, Text
from sunledger.dashboards.render.charts import Chart
from sunledger.dashboards.sections import (
    account,
    ageing,
    calendar,
    collector,
    energy,
    findings,
    inputs,
    losses,
    meter,
    operation,
    overview,
    power_check,
    quality,
    rows,
    satellite,
    whole,
    wind,
)
from sunledger.dashboards.subject import Subject, subjects
from sunledger.dashboards.view import Output, PlantView
from sunledger.results.account import Account, Accounted
from sunledger.results.daily import DailyTable
from sunledger.results.findings import Findings
from sunledger.results.summary import InputFile, Provenance, Results, Summary
from sunledger.results.totals import ArrayTotals
from sunledger.results.whole import Members, WholePlant

_COURSE_UP_TO_DAYS = 7
_TRENDS_FROM_DAYS = 180
# A period books these by the trends up to its own end.
_BY_OWN_TRENDS = ("dirt", "ageing", "wind", "remainder")


def report(view: PlantView, subtitle: str, sections: Sequence[Section], links: Sequence[Link] = ()) -> Report:
    """Every report on a plant carries its credit, and says so if it is simulated."""
    credits = [view.plant.credit] if view.plant.credit else []
    credits += dict.fromkeys(
        f"{wording.capital(one.kind)} weather, not measured at the plant: "
        f"{'simulated' if view.plant.simulated else one.credit}."
        for one in view.plant.satellites.values()
    )
    filled = [section for section in sections if section.blocks]
    return Report(view.plant.name, subtitle, filled, view.plant.simulated, credits, links)


def field(summary: Summary) -> list[str]:
    """The size and make of the field, in a few words."""
    arrays = [results[ArrayTotals] for results in summary.arrays.values() if not results.get(Members)]
    area = wording.number(summary[WholePlant].total.gross_area, unit="m²")
    if len(arrays) > 1:
        return [f"{area} in " * (not summary[WholePlant].total.withheld) + f"{len(arrays)} arrays"]
    return [" of ".join(filter(None, [area, array.collector])) for array in arrays]


def period_pdf(view: PlantView, period: Period, summary: Summary, key: str = "") -> Output:
    """The report on a day, week, month, year or range, relative to the plant's report folder."""
    arrays = subjects(view, summary, period)
    sections = [
        Section("", whole.blocks(arrays)),
        *(Section("", overview.blocks(each)) for each in arrays),
    ]
    for subject in arrays:
        sections += [
            Section(title, blocks, subject.label) for title, blocks in _parts(subject, period).items()
        ]
    if not arrays:
        weather = DailyTable.of(view.daily, None).between(period.start, period.end)
        sections.append(Section("Weather", energy.weather(weather)))
        sections.append(Section(findings.TITLE, findings.listing(summary[Findings].findings)))
    files = files_in(view.plant, summary, period)
    others = Text(
        "Fits, trends and last year's figures also rest on any other files in summary.json.", "note"
    )
    sections = with_notices_gathered(sections)
    sections.append(Section("Inputs and version", [*inputs.listing(summary, files), others]))
    subtitle = " · ".join([f"Report for {_name(period)}", *field(summary)])
    return pdf.document(_path(period), report(view, subtitle, sections), key)


def _parts(subject: Subject, period: Period) -> dict[str, list[Block]]:
    def by_day(blocks: list[Block]) -> list[Block]:
        """A chart of one day's single mark says nothing, and neither does its small print."""
        kept = [block for block in blocks if period.days > 1 or not isinstance(block, Chart)]
        return kept if any(not isinstance(block, Text) or block.style != "note" for block in kept) else []

    delivery = energy.delivery(subject) if period.days > 1 else []
    if period.days <= _COURSE_UP_TO_DAYS:
        delivery += calendar.course(subject.view, subject.array, period)
    elif period.days <= energy.DAILY_BARS_UP_TO:
        delivery += [energy.daily_efficiency(subject.daily), energy.input_output(subject.daily)]
    long = period.days >= _TRENDS_FROM_DAYS
    return {
        energy.TITLE: delivery + energy.basis(subject),
        meter.TITLE: meter.blocks(subject),
        operation.TITLE: by_day(operation.blocks(subject)),
        satellite.TITLE: satellite.blocks(subject),
        account.TITLE: account.blocks(subject),
        losses.TITLE: losses.blocks(subject),
        findings.TITLE: findings.blocks(subject),
        rows.TITLE: by_day(rows.blocks(subject)),
        collector.TITLE: [energy.input_output(subject.daily), *collector.curves(subject)[:1]] if long else [],
        power_check.TITLE: power_check.blocks(subject, drawn=long),
        ageing.TITLE: ageing.blocks(subject) if long else [],
        wind.TITLE: wind.blocks(subject) if long else [],
        "Figures and data quality": [
            *quality.blocks(subject)[: 2 if long else 1],
            condensed(energy.table(subject.daily)),
        ],
    }


def _name(period: Period) -> str:
    if period.kind in ("month", "year"):
        return wording.month(period.start) if period.kind == "month" else period.label
    days = wording.days(period.start, period.end)
    return f"week {period.start.isocalendar().week}, {days}" if period.kind == "week" else days


def _path(period: Period) -> str:
    return f"report-{period.label}.pdf"


def files_in(plant: Plant, summary: Summary, period: Period) -> list[InputFile]:
    """The data files with a stamp in the period. One at its closing midnight counts unless stamps are starts."""
    starts = all(source.stamp == "start" for source in plant.sources.values())
    edges = local_midnight(period.start, plant.zone), local_midnight(period.end, plant.zone, 1) - starts
    first, last = (datetime.fromtimestamp(edge, UTC).isoformat() for edge in edges)
    files = summary[Provenance].inputs.files
    return [f for f in files if f.start and f.end and f.start <= last and f.end >= first]


def latest_month(view: PlantView) -> Period | None:
    """The last calendar month that the data reaches the end of, give or take an hourly logger's step."""
    stored = view.summary.period
    latest = datetime.fromisoformat(stored.last_data).astimezone(view.plant.zone)
    month = last_complete("month", (latest + timedelta(hours=1)).date() - timedelta(1))
    return month if month.end >= stored.start else None


def month_pdf(view: PlantView, month: Period, existing: Mapping[str, str]) -> Output:
    """Made anew when its own days, earlier ones or the fits change, or what later days tell of it."""
    summary, end = view.summary, str(month.end + timedelta(1))
    found = [
        (f.kind, f.cause, f.array, f.sensor, f.start, min(f.end, end))
        for f in summary[Findings].findings
        if f.start < end and f.end >= str(month.start)
    ]
    # Not the files' hashes: a file that grows beyond the month leaves the month's report true as it stands.
    files = [(file.path, file.problems) for file in files_in(view.plant, summary, month)]
    read = summary[Provenance].inputs
    booked = [_in_hindsight(results, month) for results in summary.judged.values()]
    basis = [__version__, read.plant_file_sha256, read.algorithm_version, files, found, booked]
    digest = hashlib.sha256(json.dumps(basis).encode())
    so_far = slice(view.daily.variables["time"].values.searchsorted(np.datetime64(end)))
    # In single precision, since the last digits of a running filter move when the month joins its year's block.
    for name in sorted(map(str, view.daily.data_vars)):
        digest.update(view.daily.variables[name].values[..., so_far].astype(np.float32).tobytes())
    path, key = _path(month), digest.hexdigest()
    if existing.get(path) == key:
        return Output(path, None, key)
    return period_pdf(view, month, view.summary_of(month), key)


def _in_hindsight(results: Results, month: Period) -> dict[str, int]:
    """The month in the whole record's account, in whole per cent, since each new day moves the last digits.

    The days after it revise what its gaps held, and what the field can be expected to deliver.
    """
    found = results.get(Accounted)
    months = found.account.months if found and isinstance(found.account, Account) else ()
    own = next((each for each in months if each.month == month.label), None)
    if own is None or not (whole := own.potential_mwh + own.unmeasured_mwh):
        return {}
    lines = {loss.cause: loss.mwh for loss in own.losses if loss.cause not in _BY_OWN_TRENDS}
    lines |= {"gaps": own.unmeasured_mwh, "in doubt": own.doubtful_mwh}
    return {name: pct for name, mwh in lines.items() if (pct := round(100 * mwh / whole))}
