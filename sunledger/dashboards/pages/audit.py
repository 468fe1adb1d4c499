"""The fleet audit as a page, a table and JSON."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from sunledger.catalog import wording
from sunledger.catalog.loss_causes import CAUSES
from sunledger.dashboards import status
from sunledger.dashboards.pages.audit_tables import FORMULAE, notes, tables
from sunledger.dashboards.render import html, notices
from sunledger.dashboards.render.blocks import (
    Banner,
    Block,
    Cell,
    Link,
    Report,
    Row,
    Section,
    Table,
    Text,
    Tone,
)
from sunledger.dashboards.render.charts import BLUE, ORANGE, RED, Axis, Chart, Series
from sunledger.dashboards.render.datafiles import json_file
from sunledger.dashboards.sections.account import why_set_aside
from sunledger.dashboards.status import figure_cell, plant_cell
from sunledger.dashboards.view import Output
from sunledger.results.audit import ArrayAudit, Audit, CollectorType
from sunledger.results.shortfall import REMAINDER

_RANKING = (
    "Rank", "Plant", "Score", "Of potential heat", "Heat (MWh)", "Short of potential (MWh)",
    "Power check", "Heat trend (%/year)", "Coverage", "Open findings",
)  # fmt: skip
_BARS = {
    None: ("Array", BLUE),
    "low": ("Low outlier or below threshold", RED),
    "high": ("High outlier", ORANGE),
}
_CHARTED, _MOST_LEFT_OUT = 20, 300


def audit_files(audit: Audit, root: str = "../") -> Iterator[Output]:
    """Files relative to the audit's folder, the JSON first. `root` leads from there to the reports folder."""
    yield Output("audit.json", json_file(audit))
    yield from tables(audit)

    ranked, period = audit.ranked, audit.period
    sections = [
        Section("", [_verdict(audit, ranked), *_ranking(ranked, root)]),
        Section("Not ranked", _unranked(audit, root)),
        Section("Potential heat and losses", _accounts(audit.arrays, root)),
        Section("Time left out", _left_out(audit.arrays, root)),
        Section("Open findings and notes", _remarks(audit.arrays, root)),
        Section("Collector types", _collectors(audit.collectors)),
        Section("Method and inputs", _record_of(audit)),
    ]
    report = Report(
        "Fleet audit"
        if audit.plants is None
        else f"Audit of {wording.count(len(audit.plants), 'chosen plant')}",
        wording.days(period.start, period.end) if period else "All stored data of each plant",
        [section for section in sections if section.blocks],
        credits=list(dict.fromkeys(filter(None, (entry.credit for entry in audit.arrays)))),
        links=[
            Link("All plants", f"{root}index.html"),
            *(Link(name, name) for name in ("audit.csv", "left-out.csv", "audit.json")),
        ],
    )
    yield Output("index.html", html.page(report, root=root))


def _plant(entry: ArrayAudit, root: str) -> Cell:
    """With the plant's id, by which the files know it: names need not differ."""
    cell = plant_cell(entry.plant, entry.name, entry.simulated, entry.array, root)
    return replace(cell, detail=f"{entry.plant}/{cell.detail}")


def _years(entry: ArrayAudit) -> str:
    return "–".join(dict.fromkeys(str(day.year) for day in (entry.start, entry.end)))


def _percent(fraction: float | None) -> Cell:
    return Cell(wording.percent(fraction, 1), fraction)


def _verdict(audit: Audit, ranked: Sequence[ArrayAudit]) -> Block:
    threshold, below = audit.settings.fail_under, sum(entry.below_threshold for entry in audit.arrays)
    if not ranked and not below:
        return Banner("unknown", "No array can be ranked", "The reasons are listed below.")
    detail = f"{len(ranked):,} of {wording.count(len(audit.arrays), 'array')} could be ranked"
    if scores := [entry.score for entry in ranked if entry.score is not None]:
        detail += (
            f", with scores from {wording.percent(min(scores), 1)} to {wording.percent(max(scores), 1)}. Together "
            f"they fell {wording.energy(1000 * sum(entry.lost_mwh or 0 for entry in ranked))} short of potential heat"
        )
    if simulated := sum(entry.lost_mwh or 0 for entry in ranked if entry.simulated):
        detail += f", {wording.energy(1000 * simulated)} of it simulated"
    if excused := sum(entry.is_excused for entry in ranked):
        detail += f". For {excused:,}, the score leaves out a logbook's exclusions or heat shed on purpose"
    detail, least = f"{detail}.", wording.percent(threshold, 1)
    if below:
        return Banner(
            "bad", f"{wording.count(below, 'array')} delivered less than {least} of potential heat", detail
        )
    if lifted := len(audit.passed_by_excuse):
        return Banner(
            "watch", f"{wording.count(lifted, 'array')} reached {least} only by what is left out", detail
        )
    if low := sum(entry.outlier == "low" for entry in ranked):
        return Banner("watch", f"{wording.count(low, 'array')} well below the rest of the fleet", detail)
    if threshold is not None:
        return Banner("good", f"Every ranked array delivered {least} of its potential heat or more", detail)
    return Text(detail, "lead")


def _ranking(ranked: Sequence[ArrayAudit], root: str) -> list[Block]:
    if not ranked:
        return []
    rows: list[Row] = []
    for entry in ranked:
        check = status.power_check_cell(entry.power_check)
        rows.append(
            [
                Cell(entry.ranks, entry.rank),
                _plant(entry, root),
                _score(entry),
                _delivered(entry),
                Cell(
                    wording.mwh(entry.heat_mwh),
                    entry.heat_mwh,
                    detail=wording.number(entry.heat_kwh_m2, unit="kWh/m²"),
                ),
                figure_cell(entry.lost_mwh, 1),
                replace(check, detail=wording.number(entry.power_check.ratio, 3) if check.order else ""),
                status.trend_cell(entry.ageing),
                Cell(wording.coverage(entry.coverage), entry.coverage, detail=_years(entry)),
                figure_cell(len(entry.open_findings), 0),
            ]
        )
    note = "A rank such as 1–3 means that the sensors' uncertainty leaves the place open."
    return [
        _chart(ranked[-_CHARTED:], len(ranked)),
        Table(_RANKING, rows, "rlrrrrlrrr", "Ranking, best first", sortable=True),
        *notices.small_print([note] if any(entry.rank != entry.rank_worst for entry in ranked) else []),
    ]


def _score(entry: ArrayAudit) -> Cell:
    details = [f"± {wording.number(100 * entry.score_uncertainty, 1)}"] if entry.score_uncertainty else []
    details += [f"{entry.outlier} outlier"] * bool(entry.outlier)
    details += [f"{wording.percent(entry.strict_score, 1)} with nothing excused"] * entry.is_excused
    tone: Tone | None = "watch" if entry.outlier or entry.is_excused else None
    return replace(_percent(entry.score), tone=tone, detail=", ".join(details))


def _delivered(entry: ArrayAudit) -> Cell:
    details = [f"{wording.percent(entry.wanted_share, 1)} of what was wanted"] if entry.on_purpose_mwh else []
    details += ["below threshold"] * entry.below_threshold
    tone: Tone | None = "bad" if entry.below_threshold else None
    return replace(_percent(entry.delivered_share), tone=tone, detail=", ".join(details))


def _accounts(entries: Sequence[ArrayAudit], root: str) -> list[Block]:
    def losses(entry: ArrayAudit) -> str:
        return "; ".join(
            f"{CAUSES[loss.cause].title} {wording.number(loss.mwh, 1)}"
            + " (within the sensors' uncertainty)"
            * (loss.cause == REMAINDER and entry.remainder_is_uncertain)
            for loss in sorted(entry.losses, key=lambda loss: -loss.mwh)
            if round(loss.mwh, 1)
        )

    rows: list[Row] = [
        [
            _plant(entry, root),
            Cell(wording.days(entry.start, entry.end)),
            figure_cell(entry.potential_mwh, 1),
            losses(entry),
            figure_cell(entry.measured_mwh, 1),
            figure_cell(entry.outage_mwh, 1),
            figure_cell(entry.absorbed_mwh, 1),
            figure_cell(entry.unmeasured_mwh, 1),
        ]
        for entry in reversed(entries)
        if entry.potential_mwh is not None
    ]
    header = ["Plant", "Days", "Potential", "Losses", "Measured", "Lost out of action", "Absorbed light"]
    header.append("In gaps, estimated")
    return (
        [Table(header, rows, "llrwrrrr", "In MWh, over the time that can be judged", fold=10)] if rows else []
    )


def _left_out(entries: Sequence[ArrayAudit], root: str) -> list[Block]:
    """The logbook's entries first, and then by their effect."""
    stretches = [(entry, each) for entry in entries for each in (*entry.exclusions, *entry.doubtful)]
    stretches.sort(key=lambda pair: (pair[1].reason != "logbook", -abs(pair[1].effect or 0)))
    rows: list[Row] = [
        [
            _plant(entry, root),
            wording.days(each.start, each.end),
            why_set_aside(each),
            figure_cell(each.potential_mwh, 1),
            figure_cell(each.measured_mwh, 1),
            wording.number(None if each.effect is None else 100 * each.effect, 1, sign=True),
        ]
        for entry, each in stretches[:_MOST_LEFT_OUT]
    ]
    header = ["Plant", "When", "Why", "Potential (MWh)", "Measured (MWh)", "Effect on the score (points)"]
    note = (
        "The effect is how much higher the score is than with that time counted as it was logged; heat that was "
        "not logged then counts as none. left-out.csv lists them all."
    )
    return [Table(header, rows, "llwrrr", fold=10), Text(note, "note")] if rows else []


def _chart(entries: Sequence[ArrayAudit], total: int) -> Chart:
    def label(entry: ArrayAudit) -> str:
        return f"{'(simulated) ' * entry.simulated}{entry.plant}, {entry.array}"

    def kind(entry: ArrayAudit) -> str | None:
        return "low" if entry.below_threshold else entry.outlier

    series = []
    for marked, (name, colour) in _BARS.items():
        group = [entry for entry in entries if kind(entry) == marked]
        scores = [100 * (entry.score or 0) for entry in group]
        series.append(Series(name, "span", [0] * len(group), [*map(label, group)], colour, end=scores))
    return Chart(
        "Scores" if len(entries) == total else f"The {len(entries)} lowest scores",
        "100 % is an array that works as certified, whatever its weather and its temperatures.",
        Axis("Score (%)"),
        Axis("Array", "category"),
        series,
        wide=True,
        categories=[label(e) for e in entries],
    )


def _unranked(audit: Audit, root: str) -> list[Block]:
    rows: list[Row] = [
        [
            _plant(entry, root),
            Cell("Never ran", tone="bad") if entry.never_ran else wording.words(entry.status),
            wording.sentence(entry.reason or ""),
            wording.mwh(entry.heat_mwh),
            status.coverage_cell(entry.coverage, entry.irradiation_kwh_m2),
        ]
        for entry in audit.unranked
    ]
    rows += [[plant, "Failed", cause, "", ""] for plant, cause in audit.failures.items()]
    return [Table(["Plant", "Status", "Reason", "Heat (MWh)", "Coverage"], rows, "llwrr")] if rows else []


def _remarks(entries: Sequence[ArrayAudit], root: str) -> list[Block]:
    """The findings, and then each note once for its plant: those from reading its files stand with every array."""
    rows: list[Row] = []
    noted: dict[tuple[str, str], list[ArrayAudit]] = {}
    for entry in reversed(entries):
        for finding in entry.open_findings:
            rows.append(
                [
                    _plant(entry, root),
                    Cell(finding.name, detail=f"since {wording.day(finding.start)}"),
                    finding.message,
                ]
            )
        for note in notes(entry):
            noted.setdefault((entry.plant, note), []).append(entry)
    for (_, note), (first, *others) in noted.items():
        whole = plant_cell(first.plant, first.name, first.simulated, None, root)
        rows.append([whole if others else _plant(first, root), "Note", note])
    return [Table(["Plant", "Finding", "Detail"], rows, "llw", fold=10)] if rows else []


def _collectors(types: Sequence[CollectorType]) -> list[Block]:
    rows = [
        [
            Cell(kind.collector or "not named"),
            figure_cell(kind.arrays, 0),
            *map(_percent, (kind.median_score, kind.lowest_score, kind.highest_score)),
            figure_cell(kind.median_heat_pct_per_year, 2),
        ]
        for kind in types
    ]
    header = ["Collector", "Arrays", "Median score", "Lowest", "Highest", "Median heat trend (%/year)"]
    note = "Each type is scored against its own certificate. With few arrays, the site may matter more."
    return [Table(header, rows, "lrrrrr", sortable=True), Text(note, "note")] if rows else []


def _record_of(audit: Audit) -> list[Block]:
    method = (
        "Potential heat is what a sound field would deliver in an array's own weather and at its own temperatures. "
        "Less what was shed on purpose it is the wanted heat, to which a threshold applies. Less what was lost out "
        "of action that is the working heat. What the working heat lacks is set against the absorbed "
        "light, so that the same dirt scores the same in a hot or a dull plant. Poor insulation "
        "and circulation at night do cost a hot plant more, and score so. Each score follows from the columns of "
        "audit.csv, which have six digits, by these lines."
    )
    settings = ", ".join(
        f"{key} = {'not set' if value is None else value}" for key, value in vars(audit.settings).items()
    )
    rows: list[Row] = [
        [
            plant,
            Cell(inputs.plant_file_sha256, code=True),
            Cell(inputs.algorithm_version, code=True),
            wording.number(len(inputs.files)),
        ]
        for plant, inputs in audit.inputs.items()
    ]
    return [
        Text(method),
        Table(
            ["Term", "From audit.csv"],
            [[term, Cell(sum_, code=True)] for term, sum_ in FORMULAE.items()],
            "lw",
        ),
        Text(f"Computed by sunledger {audit.version} with {settings}."),
        Table(
            ["Plant", "SHA-256 of the plant file", "Algorithm version", "Data files"], rows, "lwwr", fold=10
        ),
        Text("audit.json has the SHA-256 of every data file.", "note"),
    ]
