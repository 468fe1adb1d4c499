"""The power check as a PDF to attach to a guarantee claim, with its hours as CSV."""

import hashlib
import json
from collections.abc import Iterator, Mapping, Sequence

from sunledger._version import __version__
from sunledger.catalog import wording
from sunledger.catalog.period import Period, last_complete
from sunledger.catalog.variables.names import with_column
from sunledger.dashboards.pages import documents
from sunledger.dashboards.render import pdf
from sunledger.dashboards.render.blocks import Block, Section, Table, Text
from sunledger.dashboards.render.datafiles import text_cell
from sunledger.dashboards.sections import inputs, power_check
from sunledger.dashboards.sections.power_check_account import account
from sunledger.dashboards.subject import Subject, subjects
from sunledger.dashboards.view import Output, PlantView
from sunledger.results.power_check import Decided, Decision, PowerCheck
from sunledger.results.summary import Provenance, Summary
from sunledger.results.uncertainty import Uncertain


def power_check_files(
    view: PlantView, period: Period | None, summary: Summary, existing: Mapping[str, str] | None = None
) -> Iterator[Output]:
    """The PDF and then the CSV, on a period or on all stored data. Nothing if the check cannot run."""
    arrays = subjects(view, summary, period)
    checks = {subject.array: power_check.formulae(subject) for subject in arrays}
    if not any(checks.values()):
        return
    stem = f"power-check-{period.label}" if period else "power-check"
    paths, key = (f"{stem}.pdf", f"{stem}-hours.csv"), _key(arrays, checks)
    if existing and all(existing.get(path) == key for path in paths):
        yield from (Output(path, None, key) for path in paths)
        return
    files = documents.files_in(view.plant, summary, period) if period else summary[Provenance].inputs.files
    sections = [Section("Result", power_check.blocks(each, drawn=False), each.label) for each in arrays]
    for each in arrays:
        if formulae := checks[each.array]:
            sections.append(
                Section(
                    "Field and collector", [_particulars(each.view, each.array), *_accuracy(each)], each.label
                )
            )
            sections += [
                Section(wording.words(n), account(n, check), each.label) for n, check in formulae.items()
            ]
    method = (
        "Powers are means of hours, per gross area. The check follows published descriptions of "
        "ISO 24194:2022; it is not a certified implementation of the standard. Whether the safety factor "
        f"suits the sensors and pipes of this field is for the parties to agree. {stem}-hours.csv lists "
        "every valid hour."
    )
    if not period:
        method += " This file is made anew when its valid hours or a result change, and otherwise at each month's end."
    sections.append(Section("Method, inputs and version", [Text(method), *inputs.listing(summary, files)]))
    days = wording.days(summary.period.start, summary.period.end)
    report = documents.report(view, f"Power check following ISO 24194 · {days}", sections)
    yield pdf.document(paths[0], report, key)
    yield Output(paths[1], _hours_csv(checks), key)


def _key(arrays: Sequence[Subject], checks: Mapping[str, Mapping[str, PowerCheck]]) -> str:
    """A new day without a valid hour leaves the files true of the days that they name, so it changes no key."""
    summary = arrays[0].summary
    read, month = summary[Provenance].inputs, last_complete("month", summary.period.end)
    done = [check for formulae in checks.values() for check in formulae.values()]
    decided = [each.results[Decided] for each in arrays]
    basis = [
        [__version__, read.plant_file_sha256, read.algorithm_version, summary.period.start, month.label],
        [(check.status, check.reason, check.notes, power_check.margin(check)) for check in done],
        [_in_brief(each.recent_power_check_decision) for each in decided],
    ]
    digest = hashlib.sha256(json.dumps(basis, default=str).encode())
    last = str(month.end)  # a file that ends before it has stopped growing
    closed = [file.path + file.sha256 for file in read.files if file.end and file.end < last]
    digest.update("".join(closed).encode())
    for check in done:
        digest.update(b"".join(column.tobytes() for column in check.used.columns))
    return digest.hexdigest()


def _in_brief(decision: Decision | None) -> object:
    return decision and (decision.verdict, decision.reason, decision.formula, decision.hours)


def _hours_csv(checks: Mapping[str, Mapping[str, PowerCheck]]) -> bytes:
    import polars as pl

    types = {"hour_end": pl.String, "measured_w_m2": pl.Float64, "estimated_w_m2": pl.Float64}
    frames = [
        pl.DataFrame(
            [check.used.end, check.used.measured_w_m2, check.used.estimated_w_m2], types, orient="col"
        ).select(
            pl.lit(text_cell(array)).alias("array"),
            pl.lit(name).alias("formula"),
            pl.all(),
            pl.lit(check.method).alias("method"),
            pl.lit(check.status).alias("status"),
            pl.lit(check.reason and text_cell(check.reason), pl.String).alias("reason"),
        )
        for array, formulae in checks.items()
        for name, check in formulae.items()
    ]
    return pl.concat(frames).write_csv().encode()


def _accuracy(subject: Subject) -> list[Block]:
    found = subject.results.get(Uncertain)
    return [Text(f"Accuracy of the sensors: {'; '.join(found.uncertainty.basis)}.", "note")] if found else []


def _particulars(view: PlantView, array_id: str) -> Table:
    plant = view.plant
    arrays = plant.arrays[array_id].members or {array_id: plant.arrays[array_id]}
    channels = (c for c in plant.channels() if c.array in (None, array_id, *arrays))
    sensors = (with_column(c.name, c.sensor.column) for c in channels)
    rows = [
        ["Site", f"latitude {plant.latitude:.4f}°, longitude {plant.longitude:.4f}°, {plant.elevation:g} m"]
    ]
    for key, array in arrays.items():
        assert array.collector is not None  # a power check has run
        facing = (
            "single-axis tracked" if array.tracker else f"tilt {array.tilt:g}°, azimuth {array.azimuth:g}°"
        )
        certificate = [array.collector.name, array.collector.certificate, array.collector.certificate_date]
        rows += [
            ["Array", f"{key}: {array.gross_area:,g} m² gross, {facing}, {wording.count(array.rows, 'row')}"],
            ["Collector", ", ".join(str(part) for part in certificate if part)],
        ]
    rows.append(["Sensors", ", ".join(dict.fromkeys(sensors))])
    return Table(["", "As in the plant file"], rows, "lw")
