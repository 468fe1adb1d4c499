"""What the figures were made from, and what was amiss in it."""

from collections.abc import Sequence

from sunledger.catalog import wording
from sunledger.dashboards.render.blocks import Block, Cell, Row, Table, Text
from sunledger.results.summary import Heading, InputFile, Provenance, Summary

_LISTED = 40
# Of more files than that, only so many are named.
_LAST = 5


def _amiss(read: Provenance) -> list[str]:
    return [*read.warnings, *(problem for file in read.inputs.files for problem in file.problems)]


def reminder(read: Provenance) -> list[Block]:
    """For a first page, whose reader may never open the details."""
    found = len(_amiss(read))
    text = f"Reading the data files gave {wording.count(found, 'warning')}: see Details, under Inputs."
    return [Text(text, "notice")] if found else []


def problems(read: Provenance) -> list[Block]:
    if not (found := _amiss(read)):
        return []
    blocks: list[Block] = [
        Table(["Problem"], [[text] for text in found[:_LISTED]], "w", "While reading", fold=5)
    ]
    if len(found) > _LISTED:
        blocks.append(Text(f"summary.json lists {len(found) - _LISTED:,} more.", "note"))
    return blocks


def listing(summary: Summary, files: Sequence[InputFile]) -> list[Block]:
    """The version and the files behind the figures."""
    plant, inputs = summary.plant, summary[Provenance].inputs
    version = f"{summary[Heading].version} (algorithm {inputs.algorithm_version})"
    text = (
        f"Computed by sunledger {version} from the plant file and "
        f"{wording.count(len(files), 'data file')}. Days begin at midnight, {plant.timezone}. Figures "
        "per m² are per gross area."
    )
    plant_file = Cell(f"plants/{plant.id}.toml", detail=inputs.plant_file_sha256, code=True)
    rows: list[Row] = [[plant_file, "", ""]]
    for file in files if len(files) <= _LISTED else files[-_LAST:]:
        name = Cell(file.path, detail=file.sha256, code=True)
        rows.append([name, wording.days(file.start, file.end), wording.number(file.rows)])
    table = Table(["File and its SHA-256", "Covers (UTC)", "Rows"], rows, "wrr", fold=_LAST + 1)
    blocks: list[Block] = [Text(text), table]
    if len(files) > _LISTED:
        blocks.append(Text(f"These are the last {_LAST} files; summary.json lists all.", "note"))
    return blocks
