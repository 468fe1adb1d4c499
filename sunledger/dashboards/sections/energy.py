"""What the field delivered: by month, by day, and against the sun it had."""

import numpy as np

from sunledger.dashboards.charts import BLUE, GREY, Axis, Chart, Series
from sunledger.dashboards.ledger import Floats, Ledger

_DAY = Axis("Day", "day")


def _days(ledger: Ledger, x: Floats, y: Floats, coverage: str) -> list[Series]:
    known, complete = np.isfinite(y), ledger.complete(coverage)
    full, part = known & complete, known & ~complete
    return [
        Series("Day", "point", x[full], y[full], BLUE, notes=ledger.dates[full]),
        Series("Incomplete day", "ring", x[part], y[part], GREY, notes=ledger.dates[part]),
    ]


def charts(ledger: Ledger) -> list[Chart]:
    heat = Axis("Heat (kWh/m²)", digits=2)
    sun = Axis("Irradiation (kWh/m²)", digits=2)
    return [
        Chart(
            "Daily heat",
            "Net heat of each day.",
            _DAY,
            heat,
            _days(ledger, ledger.dates, ledger["heat_kwh_m2"], "heat_day_coverage"),
        ),
        Chart(
            "Daily efficiency",
            "Heat over irradiation.",
            _DAY,
            Axis("Efficiency (%)"),
            _days(ledger, ledger.dates, 100 * ledger["efficiency"], "coverage"),
        ),
        Chart(
            "Input and output",
            "Days lie on a line.",
            sun,
            heat,
            _days(ledger, ledger["paired_irradiation_kwh_m2"], ledger["paired_heat_kwh_m2"], "coverage"),
        ),
        Chart(
            "Data coverage",
            "Share of each day with data.",
            _DAY,
            Axis("Coverage (%)"),
            [Series("Coverage", "bar", ledger.dates, 100 * ledger["coverage"])],
        ),
    ]
