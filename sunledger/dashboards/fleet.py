"""The fleet page."""

from collections.abc import Iterator, Mapping, Sequence
from urllib.parse import quote

from sunledger.dashboards import html, wording
from sunledger.dashboards.blocks import Cell, Report, Section, Table
from sunledger.dashboards.view import Json, Output


def fleet_files(summaries: Sequence[Json], failures: Mapping[str, str], has_audit: bool) -> Iterator[Output]:
    """Files relative to the reports folder. `failures` says why a plant's last run failed."""
    rows = [
        [
            Cell(s["plant"]["name"], link=f"{quote(s['plant']['id'])}/index.html"),
            array,
            wording.number(figures["heat_mwh"], 1),
        ]
        for s in summaries
        for array, figures in s["arrays"].items()
    ]
    table = Table(["Plant", "Array", "Heat (MWh)"], rows, "llr", sortable=True)
    yield Output("index.html", html.page(Report("Fleet", "", [Section("", [table])]), root=""))
