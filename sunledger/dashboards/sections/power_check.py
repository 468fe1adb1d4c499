"""The power check that follows ISO 24194: each formula's outcome, and the one that decides."""

import numpy as np

from sunledger.catalog import wording
from sunledger.dashboards import status
from sunledger.dashboards.render import notices
from sunledger.dashboards.render.blocks import Block, Cell, Row, Table, Text
from sunledger.dashboards.render.charts import BLUE, DASHES, INK, RED, Axis, Chart, Series
from sunledger.dashboards.sections.energy import DAY
from sunledger.dashboards.subject import Subject
from sunledger.results.daily import Floats
from sunledger.results.power_check import Decided, Decision, PowerCheck, PowerChecks, UsedHours
from sunledger.results.totals import RECENT_DAYS
from sunledger.results.unavailable import Unavailable

TITLE = "Power check"
_RULE = "The most detailed formula with enough hours counts, but one on measured irradiance comes first."
_MOST_DOTS = 800
_THREE_DIGITS = 0.001


def blocks(subject: Subject, *, drawn: bool = True) -> list[Block]:
    """Each formula's outcome in one table, with the hours of the one that decides."""
    checks, decision = subject.results[PowerChecks].power_check, subject.results[Decided].power_check_decision
    if not (done := formulae(subject)):
        return notices.not_run_each({wording.words(name): check for name, check in checks.items()})
    rows: list[Row] = [
        [
            wording.words(name),
            status.power_check_cell(Decision(check.status)),
            wording.number(check.hours),
            wording.number(check.measured_w_m2, 1),
            wording.number(check.estimated_w_m2, 1),
            Cell(ratio_of(check), detail=margin(check)),
            wording.number(check.safety_factor, 2),
        ]
        for name, check in done.items()
    ]
    header = ["", "Verdict", "Hours", "Measured (W/m²)", "Estimated (W/m²)", "Ratio", "Needed"]
    lead = (
        "The check follows ISO 24194. It compares measured power with the certificate's in steady, sunny, "
        "unshaded hours, and is passed when their ratio reaches the safety factor."
    )
    if decision.reason:
        lead += f" It is withheld, because {decision.reason}."
    elif decision.verdict != "too_few_hours":
        lead += f" The check has {decision.verdict}: formula {decision.formula} decides."
        lead += f" {_RULE}" * (len(done) > 1)
    name = f"formula_{decision.formula}"
    hours = [*_remarks(subject.results[Decided], done[name]), *(charts(name, done[name]) if drawn else [])]
    return [Text(lead, "lead"), Table(header, rows, "llrrrrr"), *hours, *_caveats(checks)]


def formulae(subject: Subject) -> dict[str, PowerCheck]:
    """Those that ran."""
    checks = subject.results[PowerChecks].power_check
    return {name: check for name, check in checks.items() if isinstance(check, PowerCheck)}


def _caveats(checks: dict[str, PowerCheck | Unavailable]) -> list[Block]:
    """The notes of the formulae that ran, and why the others did not."""
    numbers: dict[str, list[str]] = {}
    for name, check in checks.items():
        for note in check.notes if isinstance(check, PowerCheck) else [check.reason]:
            numbers.setdefault(note, []).append(name.removeprefix("formula_"))
    return notices.small_print(
        f"Formula {' and '.join(group)}: {wording.sentence(note)}" for note, group in numbers.items()
    )


def charts(name: str, check: PowerCheck) -> list[Block]:
    unit, times, measured, estimated = _dots(check.used)
    if not times.size:
        return []
    dot = "one valid hour" if unit == "Hour" else f"the mean of a {unit.lower()}'s valid hours"
    when = "ending {} UTC" if unit == "Hour" else "from {} UTC"
    ends, factor = np.array([estimated.min(), estimated.max()]), check.safety_factor
    limit = f"Safety factor {factor:.2f}"
    scatter = Chart(
        f"{wording.words(name)}: measured and estimated power",
        f"Each dot is {dot}; the check is passed when the mean of all hours lies above the dashed line.",
        Axis("Estimated (W/m²)", zero=False),
        Axis("Measured (W/m²)", zero=False),
        [
            Series(unit, "point", estimated, measured, BLUE, notes=[*map(when.format, times.astype(str))]),
            Series("Equal", "line", ends, ends, INK),
            Series(limit, "line", ends, factor * ends, RED, dash=DASHES[1]),
        ],
    )
    ratio = measured / np.where(estimated > 0, estimated, np.nan)
    course = Chart(
        f"{wording.words(name)}: ratio over time",
        "Dots that sink towards the dashed line show the field losing power against its certificate.",
        DAY,
        Axis("Measured / estimated", digits=3, zero=False),
        [
            Series(unit, "point", times, ratio, BLUE),
            Series(limit, "line", times[[0, -1]], [factor, factor], RED, dash=DASHES[1]),
        ],
    )
    return [scatter, course]


def ratio_of(check: PowerCheck) -> str:
    """With a further digit where three would not show on which side of the safety factor it lies."""
    close = check.ratio is not None and abs(check.ratio - check.safety_factor) < _THREE_DIGITS
    return wording.number(check.ratio, 4 if close else 3)


def margin(check: PowerCheck | Decision) -> str:
    """What the sensors' errors can do to the ratio."""
    return (
        f"±\N{NO-BREAK SPACE}{check.ratio * check.uncertainty_pct / 100:.3f}"
        if check.ratio and check.uncertainty_pct
        else ""
    )


def _remarks(decided: Decided, check: PowerCheck) -> list[Block]:
    """Good early years can carry a long record's verdict, so the last year's is given beside it."""
    texts, recent = [], decided.recent_power_check_decision
    if recent and recent != decided.power_check_decision:
        text = f"On the last {RECENT_DAYS} days alone: {wording.words(recent.verdict).lower()}"
        if recent.reason:
            text += f", because {recent.reason}"
        elif recent.ratio is not None:
            hours = wording.count(recent.hours or 0, "hour")
            text += f", with a ratio of {recent.ratio:.3f} on {hours} by formula {recent.formula}"
        texts.append(f"{text}.")
    if check.ratio and check.uncertainty_pct:
        text = "The ± is what the sensors' errors can do to the ratio, at 95 %."
        close = abs(check.ratio - check.safety_factor) < check.ratio * check.uncertainty_pct / 100
        if close and check.passed is not None:
            text += " The safety factor lies within it, so other sensors could give the other verdict."
        texts.append(text)
    if check.method == "rolling_hours":
        texts.append("Hours may begin at any ten minutes; the steadiest that do not overlap are used.")
    return [Text(text) for text in texts]


def _dots(used: UsedHours) -> tuple[str, np.ndarray, Floats, Floats]:
    """The valid hours, or for a long record their means by day or week: thousands of dots are one blot."""
    times, measured, estimated = used.columns
    if times.size <= _MOST_DOTS:
        return "Hour", times, measured, estimated
    days = (times.astype(np.int64) - 1) // 1440
    unit, firsts = ("Day", days) if np.count_nonzero(np.diff(days)) < _MOST_DOTS else ("Week", days // 7 * 7)
    starts, index, counts = np.unique(firsts, return_inverse=True, return_counts=True)
    means = (np.bincount(index, values) / counts for values in (measured, estimated))
    return unit, starts.astype("datetime64[D]"), next(means), next(means)
