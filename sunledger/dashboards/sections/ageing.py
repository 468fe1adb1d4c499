"""How the field's performance changes over the years."""

import numpy as np

from sunledger.catalog import wording
from sunledger.dashboards.render import notices
from sunledger.dashboards.render.blocks import Block, Table, Text
from sunledger.dashboards.render.charts import BLUE, GREY, INK, Axis, Chart, Series
from sunledger.dashboards.sections.energy import MONTH
from sunledger.dashboards.subject import Subject
from sunledger.results.ageing import Ageing
from sunledger.results.trends import Trends
from sunledger.results.unavailable import Unavailable

TITLE = "Ageing"
VALIDATION = (
    "The method is validated on simulated plants and on copies of two real years, not on a real record of "
    "several years."
)
_CAUSES = {
    "sensor_swap": "Another sensor, logger step or array",
    "pyranometer": "The pyranometer jumped",
    "anemometer": "The anemometer jumped",
    "unknown": "Unknown",
}


def blocks(subject: Subject) -> list[Block]:
    result, check = subject.results[Trends].ageing, subject.results[Trends].pyranometer
    sensor = [check.message] if check else []
    if isinstance(result, Unavailable):
        return [notices.not_run(TITLE, result), *(Text(message) for message in sensor)]
    return [
        Text(result.message, "lead"),
        *(Text(message, "notice") for message in sensor if result.qualified),
        _chart(result),
        *([] if result.status == "cannot_tell" else _rates(result)),
        *_steps(result),
        *([Text(result.since_certificate.message)] if result.since_certificate else []),
        *notices.small_print([*(message for message in sensor if message not in result.message), VALIDATION]),
    ]


def _chart(result: Ageing) -> Chart:
    rows = result.series
    months = np.array([row.date[:7] for row in rows], "datetime64[M]")
    if result.status == "too_short":
        ratio = np.array([row.measured_to_expected for row in rows], float)
        return Chart(
            "The record so far",
            "In under two years, a slide may be season or dirt as well as ageing, so no trend is drawn.",
            MONTH,
            Axis("Measured of expected (%)", zero=False),
            [Series("Month", "line", months, 100 * ratio, BLUE)],
            wide=True,
        )
    low, high = [row.low_pct for row in rows], [row.high_pct for row in rows]
    band = Series("95 % interval", "band", months, low, INK, end=high)
    line = Series("Trend", "line", months, [row.trend_pct for row in rows], INK)
    points = [
        Series("Month, as measured", "ring", months, [row.optical_pct for row in rows], GREY),
        Series("Month, without dirt and steps", "point", months, [row.clean_pct for row in rows], BLUE),
    ]
    told = result.status != "cannot_tell"
    lead = "The line is the ageing and the band its 95 % interval" if told else "No trend is drawn"
    return Chart(
        "Optical efficiency over the years",
        f"{lead}; rings that sag below the dots are season, dirt or a fault.",
        MONTH,
        Axis("Of the start of the record (%)", zero=False),
        [band, *points, line] if told else points,
        wide=True,
    )


def _rates(result: Ageing) -> list[Block]:
    delivered = "Delivered heat"
    if typical := result.typical:
        delivered += (
            f" at {wording.number(typical.irradiance_w_m2, unit='W/m²')} and "
            f"{wording.number(typical.temperature_difference_k, unit='K')} above the air"
        )
    heat, loss = result.delivered_heat, result.heat_loss
    rates = [
        *([(delivered, heat.pct_per_year, heat.ci95)] if heat else []),
        ("Optical efficiency", result.optical_pct_per_year, result.ci95),
        *([("Heat loss coefficient", loss.pct_per_year, loss.ci95)] if loss else []),
    ]
    rows = [
        [name, wording.number(rate, 2, sign=True), wording.interval(ends, 2)]
        for name, rate, ends in rates
        if rate is not None
    ]
    return [Table(["Change of", "% a year", "95 % interval"], rows, "lrr")] if rows else []


def _steps(result: Ageing) -> list[Block]:
    rows = [
        [
            wording.days(step.earliest, step.date) if step.earliest else wording.day(step.date),
            wording.number(step.heat_pct, 1, sign=True),
            wording.number(step.change_pct, 1, sign=True),
            _CAUSES[step.cause],
        ]
        for step in result.steps
    ]
    return (
        [Table(["Step, not counted as ageing", "Heat (%)", "Optics (%)", "Cause"], rows, "lrrl")]
        if rows
        else []
    )
