"""The files of one plant."""

from collections.abc import Iterator, Mapping

from sunledger.dashboards import dayview, html, wording
from sunledger.dashboards.blocks import Report, Section
from sunledger.dashboards.datafiles import daily_csv, json_file
from sunledger.dashboards.ledger import Ledger
from sunledger.dashboards.sections import energy
from sunledger.dashboards.view import Output, PlantView


def plant_files(view: PlantView, existing: Mapping[str, str]) -> Iterator[Output]:
    """Files relative to the plant's report folder. `existing` maps published paths to their keys."""
    ledgers = {array: Ledger.of(view.daily, index) for index, array in enumerate(view.plant.arrays)}
    yield Output("daily.csv", daily_csv(ledgers or {"": Ledger.of(view.daily, None)}))
    yield Output("summary.json", json_file(view.summary))
    yield from dayview.year_files(view, existing)
    sections = []
    for array, ledger in ledgers.items():
        sections.append(Section("Yield", energy.charts(ledger), array))
        if calendar := dayview.calendar(view, array, ledger):
            sections.append(Section("Calendar", [calendar], array))
    period = view.summary["period"]
    report = Report(
        view.plant.name, wording.days(period["start"], period["end"]), sections, view.plant.simulated
    )
    yield Output("index.html", html.page(report))
