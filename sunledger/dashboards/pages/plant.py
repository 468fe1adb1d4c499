"""The files of one plant, and its pages."""

from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import Protocol
from urllib.parse import quote

from sunledger.catalog import wording
from sunledger.dashboards.pages import dayview, documents, guarantee, old_links
from sunledger.dashboards.paths import DETAILS, FIRST, INDEX, pages_of
from sunledger.dashboards.render import html
from sunledger.dashboards.render.blocks import Block, Link, Place, Section
from sunledger.dashboards.render.datafiles import daily_csv
from sunledger.dashboards.sections import (
    account,
    ageing,
    calendar,
    collector,
    condition,
    delivered,
    energy,
    findings,
    inputs,
    losses,
    meter,
    models,
    operation,
    overview,
    power_check,
    quality,
    rows,
    satellite,
    sky,
    utilizability,
    whole,
    wind,
)
from sunledger.dashboards.subject import Subject, subjects
from sunledger.dashboards.view import Output, PlantView
from sunledger.results.daily import DailyTable
from sunledger.results.findings import Findings
from sunledger.results.sky import PlantSky
from sunledger.results.summary import Provenance
from sunledger.results.totals import ArrayTotals


class ArraySection(Protocol):
    """A module in `sections`. One that gives no blocks is left out."""

    TITLE: str

    def blocks(self, subject: Subject) -> list[Block]: ...


# What an operator needs.
FIRST_PAGE: tuple[ArraySection, ...] = (
    overview,
    delivered,
    meter,
    operation,
    satellite,
    condition,
    calendar,
    findings,
)
# The page of details behind it.
SECTIONS: tuple[ArraySection, ...] = (
    energy,
    account,
    losses,
    rows,
    collector,
    utilizability,
    power_check,
    ageing,
    wind,
    models,
    sky,
    quality,
)


def plant_files(view: PlantView, existing: Mapping[str, str]) -> Iterator[Output]:
    """Files relative to the plant's report folder. `existing` maps published paths to their keys.

    index.html comes last, so that it never links to a file that is not there yet.
    """
    arrays = subjects(view, view.summary)
    tables = {key: DailyTable.of(view.daily, at) for at, key in enumerate(view.plant.arrays)}
    yield Output("daily.csv", daily_csv(tables or {"": DailyTable.of(view.daily, None)}))
    yield Output("summary.json", view.summary.to_json())
    month = documents.latest_month(view)
    with ThreadPoolExecutor(1) as beside:  # Typst works without the interpreter's lock
        monthly = beside.submit(documents.month_pdf, view, month, existing) if month else None
        yield from dayview.year_files(arrays[0].view if arrays else view, existing)
        checked = list(guarantee.power_check_files(view, None, view.summary, existing))

    links = [Link("All plants", "../index.html")]
    if month and monthly:
        output = monthly.result()
        links.append(Link(f"Report for {wording.month(month.start)} (PDF)", quote(output.path)))
        yield output
    if checked:
        links.append(Link("Power check (PDF)", checked[0].path))
        yield from checked
    links += [Link(name, name) for name in ("daily.csv", "summary.json")]
    yield from _pages(view, arrays, links)


def _pages(view: PlantView, arrays: Sequence[Subject], links: Sequence[Link]) -> Iterator[Output]:
    """Two for the plant or, where several arrays are judged, two for each behind one for the whole plant."""
    summary, read, apart = view.summary, view.summary[Provenance], len(arrays) > 1
    about = f"data from {wording.days(summary.period.start, summary.period.end)}"
    sources = Section("Inputs", inputs.problems(read) + inputs.listing(summary, read.inputs.files))
    reminder = Section("", inputs.reminder(read))
    names = {each.array: pages_of(each.array if apart else None) for each in arrays}
    forwards = old_links.forwards(view.plant, names)

    def page(sections: Sequence[Section], array: str | None, which: int) -> Output:
        own = pages_of(array)
        tabs = [Link("Overview", own[FIRST]), Link("Details", own[DETAILS])] if array or not apart else []
        others = [Link("Whole plant", INDEX), *(Link(key, both[which]) for key, both in names.items())]
        place = Place(own[which], tabs, others if apart else (), forwards if own[which] == INDEX else None)
        field = _size(summary.arrays[array][ArrayTotals]) if array else documents.field(summary)
        report = documents.report(view, wording.capital(" · ".join([*field, about])), sections, links)
        titled = replace(report, title=f"{report.title} · {array}") if array else report
        return Output(place.here, html.page(titled, place=place))

    for subject in arrays:
        array = subject.array if apart else None
        yield page([*(Section(s.TITLE, s.blocks(subject)) for s in SECTIONS), sources], array, DETAILS)
        first = [Section(s.TITLE, s.blocks(subject)) for s in FIRST_PAGE]
        yield page([Section("", [] if apart else whole.blocks(arrays)), *first, reminder], array, FIRST)
    if not arrays:
        yield page([Section(sky.TITLE, [sky.separation(summary[PlantSky].sky)]), sources], None, DETAILS)
        weather = Section("Weather", energy.weather(DailyTable.of(view.daily, None)))
        yield page([reminder, weather, _all(view, None)], None, FIRST)
    elif apart:
        heat = Section(delivered.TITLE, delivered.of_all(whole.counted(arrays)))
        found = _all(arrays[0].view, arrays[0].array)
        yield page([Section("", whole.first_screen(arrays)), heat, found], None, FIRST)


def _all(view: PlantView, array: str | None) -> Section:
    return Section(findings.TITLE, findings.unfolding(view, view.summary[Findings].findings, array))


def _size(array: ArrayTotals) -> list[str]:
    return [" of ".join(filter(None, [wording.number(array.gross_area, unit="m²"), array.collector]))]
