"""The field's optical factor day by day, with washings and steps."""

import numpy as np

from sunledger.catalog import wording
from sunledger.catalog.zones import day_number
from sunledger.dashboards.render import notices
from sunledger.dashboards.render.blocks import Block, Row, Table, Text
from sunledger.dashboards.render.charts import BLUE, GREEN, GREY, RED, Axis, Chart, Series
from sunledger.dashboards.subject import Subject
from sunledger.results.condition import Condition, Conditioned
from sunledger.results.unavailable import Unavailable

TITLE = "Condition"
_KINDS = {"washing": "Washing", "rise": "Rise, not in the logbook", "drop": "Drop"}
_UNFITTED = Unavailable("the data is not enough to learn how this field normally performs")
# The line is broken where so many days pass without a sunny one.
_GAP = np.timedelta64(14, "D")


def blocks(subject: Subject) -> list[Block]:
    if (stored := subject.results.get(Conditioned)) is None:
        return []
    if isinstance(result := stored.condition, Unavailable):
        # Why a fit failed is for an analyst, and stands with the models.
        return [notices.not_run(TITLE, _UNFITTED if "_" in result.reason and not result.needs else result)]
    rows: list[Row] = [
        [
            wording.day(step.date) if step.kind == "washing" else wording.days(step.after, step.date),
            _KINDS[step.kind],
            wording.number(step.change_pct, 1, sign=True),
        ]
        for step in reversed(result.steps)
    ]
    notes = [
        "100 % is the field as it was in its first year of data. A dirty pyranometer raises "
        "the figure, and a flow meter that reads low lowers it.",
        f"A drop of {result.alarm_threshold_pct:.1f} % on two of three sunny days is reported as a sudden loss.",
    ]
    if isinstance(result.cleaning, Unavailable):
        notes.append(f"To say whether a cleaning would pay, the plant file {result.cleaning.reason}.")
    table = [Table(["When", "What", "Change (%)"], rows, "llr", "Washings and steps", fold=3)] if rows else []
    return [Text(result.message, "lead"), _chart(result), *table, *notices.small_print(notes)]


def _chart(result: Condition) -> Chart:
    dates = np.array(list(map(day_number, result.dates)), int).astype("datetime64[D]")
    measured, tracked = 100 * np.array(result.measured), 100 * np.array(result.tracked)
    gaps = np.flatnonzero(np.diff(dates) > _GAP) + 1
    line = (np.insert(dates, gaps, dates[gaps] - np.timedelta64(1, "D")), np.insert(tracked, gaps, np.nan))
    series = [
        Series("Sunny day", "ring", dates, measured, GREY),
        Series("Smoothed", "line", *line, BLUE),
    ]
    for name, kinds, colour in (("Washing", {"washing"}, GREEN), ("Step", {"rise", "drop"}, RED)):
        when = np.array([step.date for step in result.steps if step.kind in kinds], "datetime64[D]")
        level = measured[np.minimum(np.searchsorted(dates, when), len(dates) - 1)]
        series.append(Series(name, "point", when, level, colour))
    return Chart(
        "How well the field turns light into heat",
        "Weather and operating temperature are taken out, so a fall is dirt, a fault or a sensor, or a season "
        "that the model misses.",
        Axis("Day", "day"),
        Axis("Against the first year (%)", zero=False),
        series,
        wide=True,
    )
