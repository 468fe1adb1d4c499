"""How complete the data is, and what the figures were made from."""

import numpy as np

from sunledger.dashboards import wording
from sunledger.dashboards.blocks import Block, Cell, Row, Table, Text
from sunledger.dashboards.charts import BLUE, DASHES, INK, ORANGE, Axis, Chart, Series
from sunledger.dashboards.ledger import COMPLETE
from sunledger.dashboards.sections.energy import DAY, doubtful_days
from sunledger.dashboards.subject import Subject
from sunledger.dashboards.view import Json

_LISTED = 40


def coverage(subject: Subject) -> list[Block]:
    ledger = subject.ledger
    if not ledger.dates.size:
        return []
    main = ledger.main_coverage
    share = np.nan_to_num(ledger[main])
    complete, empty = int(ledger.complete(main).sum()), int((share == 0).sum())
    counts = {
        f"complete (data for at least {wording.percent(COMPLETE)} of the day)": complete,
        "incomplete": share.size - complete - empty,
        "without data": empty,
    }
    kinds = ", ".join(f"{n:,} {kind}" for kind, n in counts.items() if n)
    lead = (
        f"{wording.count(share.size, 'day')}: {kinds}. "
        "Sums cover logged time only: a gap is neither filled in nor counted as zero."
    )
    if doubts := doubtful_days(ledger):
        lead += f" They include {doubts}, whose data a finding or the logbook keeps out of comparisons."
    lines = [
        ("heat_day_coverage", "Heat", BLUE, DASHES[0]),
        ("irradiance_day_coverage", "Irradiance", ORANGE, DASHES[1]),
        ("trusted_coverage", "Both, and fit to compare", INK, DASHES[2]),
    ]
    series = []
    for variable, name, colour, dash in lines:
        if ledger.has(variable):
            values = 100 * np.nan_to_num(ledger[variable])
            # A day between two equal ones adds nothing to a line.
            turns = (np.diff(values, prepend=-1) != 0) | (np.diff(values, append=-1) != 0)
            series.append(Series(name, "line", ledger.dates[turns], values[turns], colour, dash=dash))
    reading = "Each dip is a day on which readings were missing, implausible or discredited by a finding."
    axis = Axis("Share of the day (%)", digits=0, limits=(-2, 102))
    return [Text(lead, "lead"), Chart("Data coverage", reading, DAY, axis, series, wide=True)]


def problems(summary: Json, files: list[Json]) -> list[Block]:
    found = [
        *summary.get("warnings", ()),
        *(problem for file in files for problem in file.get("problems", ())),
    ]
    if not found:
        return []
    blocks: list[Block] = [
        Table(["Problem"], [[text] for text in found[:_LISTED]], "w", "While reading", fold=5)
    ]
    if len(found) > _LISTED:
        blocks.append(Text(f"summary.json lists {len(found) - _LISTED:,} more.", "note"))
    return blocks


def inputs(summary: Json, files: list[Json]) -> list[Block]:
    """The version and the files behind the figures."""
    plant = summary["plant"]
    text = (
        f"Computed by sunledger {summary['version']} from the plant file and "
        f"{wording.count(len(files), 'data file')}. Days begin at midnight, {plant['timezone']}. Figures "
        "per m² are per gross area."
    )
    plant_file = Cell(f"plants/{plant['id']}.toml", detail=summary["inputs"]["plant_file_sha256"], code=True)
    rows: list[Row] = [[plant_file, "", ""]]
    rows += [
        [
            Cell(file["path"], detail=file["sha256"], code=True),
            wording.days(file.get("start"), file.get("end")),
            wording.number(file.get("rows")),
        ]
        for file in files[-_LISTED:]
    ]
    table = Table(["File and its SHA-256", "Covers (UTC)", "Rows"], rows, "wrr", fold=5)
    blocks: list[Block] = [Text(text), table]
    if len(files) > _LISTED:
        blocks.append(Text(f"These are the last {_LISTED} files; summary.json lists all.", "note"))
    return blocks
