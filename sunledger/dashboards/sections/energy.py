"""What the field delivered: by month, by day, and against the sun it had."""

from typing import Literal

import numpy as np
from numpy.typing import NDArray

from sunledger.catalog import wording
from sunledger.dashboards import status
from sunledger.dashboards.render import notices
from sunledger.dashboards.render.blocks import Block, Cell, Row, Table, Text, Tone
from sunledger.dashboards.render.charts import (
    BLUE,
    DASHES,
    GREY,
    INK,
    ORANGE,
    Axis,
    Chart,
    Mark,
    Series,
    Values,
)
from sunledger.dashboards.subject import Subject
from sunledger.results.caveats import doubtful_days
from sunledger.results.daily import COMPLETE, DOUBTED, DailyTable, Floats, energy_ratio, paired
from sunledger.results.models import Expectation
from sunledger.results.unavailable import Unavailable
from sunledger.results.verdict import Judged

TITLE = "Yield"
DAY, MONTH = Axis("Day", "day"), Axis("Month", "month")
_HEAT = Axis("Heat per gross area (kWh/m²)", digits=2)
_SUN = Axis("Irradiation in the plane (kWh/m²)", digits=2)
# Both in days.
DAILY_BARS_UP_TO = 62
_MONTHLY_ROWS_UP_TO = 731
_NARROW_UP_TO_MONTHS = 36
# The ratio of a month that expects less would squash the chart. The table has it.
_LEAST_DRAWN_KWH_M2 = 2.0
_MWH_FROM_KWH = 20_000
_LOWEST_EFFICIENCY, _HIGHEST_EFFICIENCY = -0.2, 1.0
_NO_HEAT = Unavailable(
    "it needs flow with inlet and outlet temperature, power, or a heat counter that counts"
)
_WHILE_RUNNING = (
    "It judges the collectors at work: a pump that stood or a tracker off the sun shows only under Lost heat."
)
_SUMS = (
    "heat_kwh",
    "heat_kwh_m2",
    "irradiation_kwh_m2",
    "paired_heat_kwh_m2",
    "paired_irradiation_kwh_m2",
    "unplaced_paired_heat_kwh_m2",
    "unplaced_paired_irradiation_kwh_m2",
    "compared_heat_kwh_m2",
    "expected_heat_kwh_m2",
    "operating_hours",
    "coverage",
    "heat_day_coverage",
    "irradiance_day_coverage",
    DOUBTED,
)


def blocks(subject: Subject) -> list[Block]:
    by_day = [_daily_heat(subject.daily)] if subject.daily.dates.size > DAILY_BARS_UP_TO else []
    return [
        *delivery(subject),
        *by_day,
        daily_efficiency(subject.daily),
        table(subject.daily),
        *basis(subject),
    ]


def delivery(subject: Subject, *, brief: bool = False) -> list[Block]:
    """Heat against expected heat: by day over a short period, by month over a long one."""
    daily = subject.daily
    if not daily.has("heat_kwh"):
        absent = (
            notices.not_run("Heat") if subject.history.has("heat_kwh") else notices.not_run("Heat", _NO_HEAT)
        )
        return [absent, _irradiation(daily, "irradiation_kwh_m2", "irradiance_day_coverage", _SUN)]
    doubt = status.withheld_notice(subject.results[Judged].verdict)
    if daily.dates.size <= DAILY_BARS_UP_TO:
        return [*doubt, _heat_bars(daily, DAY)]
    months = daily.by_month(*_SUMS)
    return [*doubt, _heat_bars(months, MONTH), *([] if brief else [_monthly_ratio(months)])]


def basis(subject: Subject) -> list[Block]:
    """What is meant by expected heat."""
    expected = subject.results[Expectation].expected
    if isinstance(expected, Unavailable):
        return [notices.not_run("Expected heat", expected)]
    return notices.small_print([f"Expected heat: {expected.basis}", _WHILE_RUNNING, *expected.notes])


def _daily_heat(daily: DailyTable) -> Chart:
    return Chart(
        "Daily heat",
        "Each mark is one day's net heat; an incomplete day shows only the part that was logged.",
        DAY,
        _HEAT,
        day_points(daily, daily.dates, daily["heat_kwh_m2"], "heat_day_coverage"),
    )


def implausible(efficiency: Floats) -> NDArray[np.bool_]:
    return (efficiency < _LOWEST_EFFICIENCY) | (efficiency > _HIGHEST_EFFICIENCY)


def daily_efficiency(daily: DailyTable) -> Chart:
    efficiency, beyond = 100 * daily["efficiency"], implausible(daily["efficiency"])
    left_out = f"; not shown: {wording.count(int(beyond.sum()), 'day')} below −20 % or above 100 %"
    return Chart(
        "Daily efficiency",
        "Heat as a share of irradiation, which falls in winter and in hot "
        f"operation{left_out * bool(beyond.any())}.",
        DAY,
        Axis("Efficiency (%)"),
        day_points(daily, daily.dates, np.where(beyond, np.nan, efficiency), "coverage"),
    )


def input_output(daily: DailyTable) -> Chart:
    heat, sun = paired(daily)
    return Chart(
        "Input and output",
        "Days of normal operation lie along one line; a sunny day far below it lost heat.",
        _SUN,
        _HEAT,
        day_points(daily, sun, heat, "coverage"),
    )


def day_points(daily: DailyTable, x: Values, y: Floats, coverage: str) -> list[Series]:
    """Sound days as dots and the others as rings."""
    known, complete, doubtful = np.isfinite(y), daily.complete(coverage), daily.doubtful()

    def points(name: str, mark: Mark, colour: str, chosen: NDArray[np.bool_]) -> Series:
        notes = None if x is daily.dates else daily.dates[chosen].astype(str).tolist()
        return Series(name, mark, np.asarray(x)[chosen], y[chosen], colour, notes=notes)

    return [
        points("Complete day", "point", BLUE, known & complete & ~doubtful),
        points("Incomplete day", "ring", ORANGE, known & ~complete & ~doubtful),
        points("Doubtful data", "ring", INK, known & doubtful),
    ]


def weather(daily: DailyTable) -> list[Block]:
    """All that a plant without arrays can show."""
    air = Series("Daily mean", "line", daily.dates, daily["ambient_temperature_c"], BLUE)
    reading = "The line is the mean of each day, and breaks where there is no data."
    return [
        Text(
            "This plant has weather only. Add an array to its plant file for heat and efficiency.", "notice"
        ),
        _irradiation(daily, "ghi_kwh_m2", None, Axis("Global horizontal irradiation (kWh/m²)", digits=2)),
        Chart("Air temperature", reading, DAY, Axis("Temperature (°C)"), [air], wide=True),
    ]


def _irradiation(daily: DailyTable, name: str, coverage: str | None, axis: Axis) -> Chart:
    """Irradiation, for a plant or array that has no heat to show."""
    x = DAY if daily.dates.size <= DAILY_BARS_UP_TO else MONTH
    logged = {
        name: daily[name],
        "coverage": daily[coverage] if coverage else np.isfinite(daily[name]) * 1.0,
    }
    sums = DailyTable(daily.dates, logged)
    sums = sums if x is DAY else sums.by_month(*logged)
    reading = f"Each bar is the sum of one {x.kind}; a hollow bar lacks part of its data and is too low."
    series = _bar_series(sums, name, "coverage", "Irradiation", ORANGE)
    return Chart(f"Irradiation by {x.kind}", reading, x, axis, series, wide=True)


def _bar_series(sums: DailyTable, name: str, coverage: str, label: str, colour: str) -> list[Series]:
    full = sums.sound(coverage)
    shares = zip(*(np.nan_to_num(sums[key][~full]) for key in (coverage, DOUBTED)), strict=True)
    notes = [
        f"data for {wording.coverage(logged)} of the time, doubtful for {wording.percent(max(doubted, 0))}"
        for logged, doubted in shares
    ]
    return [
        Series(label, "bar", sums.dates[full], sums[name][full], colour),
        Series(
            "Incomplete or doubtful", "open_bar", sums.dates[~full], sums[name][~full], colour, notes=notes
        ),
    ]


def _heat_bars(sums: DailyTable, x: Axis) -> Chart:
    compared, expected = sums["compared_heat_kwh_m2"], sums["expected_heat_kwh_m2"]
    meaning = "A bar below its mark gave less, while the field was at work, than the certificate promises."
    return marked_bars(sums, "heat_kwh_m2", compared, expected, "Expected at work", meaning, x, _HEAT)


def marked_bars(
    sums: DailyTable,
    name: str,
    compared: Floats,
    reference: Floats,
    label: str,
    meaning: str,
    x: Axis,
    y: Axis,
) -> Chart:
    """Bars of all measured heat, each with a mark. `reference` stands for the time that has the `compared` heat.

    The heat of other time is added to the mark as it was measured. So the space between bar and mark is always
    the shortfall that is known: a mark for a part of the month alone would flatter the bar.
    """
    heat, dates = sums[name], sums.dates
    other = np.nan_to_num(heat) - compared
    marks = reference + other
    whole = np.abs(other) <= (1 - COMPLETE) / 2 * np.maximum(np.abs(heat), np.abs(reference))
    part = np.isfinite(marks) & ~whole
    notes = [
        f"{wording.number(known, y.digits)} for the time that can be compared, and "
        f"{wording.number(rest, y.digits)} as measured in the rest"
        for known, rest in zip(reference[part].tolist(), other[part].tolist(), strict=True)
    ]
    readings = {
        meaning: np.isfinite(marks).any(),
        f"An orange mark compares only a part of the {x.kind}, and takes the rest as measured.": part.any(),
        "A bar without a mark has no time that can be compared.": np.isfinite(marks).any()
        and (np.isfinite(heat) & np.isnan(marks)).any(),
        "A hollow bar has gaps or doubtful data.": True,
    }
    return Chart(
        f"Heat by {x.kind}",
        " ".join(text for text, applies in readings.items() if applies),
        x,
        y,
        [
            *_bar_series(sums, name, "heat_day_coverage", "Measured", BLUE),
            Series(label, "tick", dates[whole], marks[whole], INK),
            Series(f"{label}, part of the {x.kind}", "tick", dates[part], marks[part], ORANGE, notes=notes),
        ],
        wide=x is DAY or dates.size > _NARROW_UP_TO_MONTHS,
    )


def _monthly_ratio(months: DailyTable) -> Chart:
    expected = months["expected_heat_kwh_m2"]
    ratio = 100 * energy_ratio(months["compared_heat_kwh_m2"], expected)
    ratio[expected < _LEAST_DRAWN_KWH_M2] = np.nan
    full = months.sound("coverage")
    level = np.full(2, 100 if np.isfinite(ratio).any() else np.nan)
    return Chart(
        "Measured of expected heat, at work",
        "Compare a month with the same month of other years: in winter, small losses weigh heavily.",
        MONTH,
        Axis("Measured of expected (%)", zero=False),
        [
            Series("Certificate", "line", months.dates[[0, -1]], level, GREY, dash=DASHES[1]),
            Series("Measured", "line", months.dates, ratio, BLUE),
            Series("Incomplete or doubtful", "ring", months.dates[~full], ratio[~full], INK),
        ],
        wide=months.dates.size > _NARROW_UP_TO_MONTHS,
    )


def table(daily: DailyTable) -> Table:
    """One row for each day, month or year, by the length of the period."""
    days = daily.dates.size
    unit: Literal["D", "M", "Y"] = (
        "D" if days <= DAILY_BARS_UP_TO else "M" if days <= _MONTHLY_ROWS_UP_TO else "Y"
    )
    sums = DailyTable(daily.dates, {name: daily[name] for name in _SUMS}, daily.spans)
    in_kwh = unit == "D" or abs(daily.total("heat_kwh") or 0) < _MWH_FROM_KWH
    scale, heat_unit = (1.0, "kWh") if in_kwh else (1e-3, "MWh")
    digits, coverage = 2 if unit == "D" else 1, daily.main_coverage
    rows: list[Row] = []
    for start in np.unique(daily.dates.astype(f"datetime64[{unit}]")):
        following = (start + np.timedelta64(1, unit)).astype("datetime64[D]")
        part = sums.between(start.astype("datetime64[D]"), following - np.timedelta64(1, "D"))
        heat, share = part.total("heat_kwh"), part.share(coverage)
        name = {"D": wording.day, "M": wording.month, "Y": lambda first: str(first.year)}[unit](start.item())
        doubts = doubtful_days(part)
        tone: Tone | None = None if share >= COMPLETE and not doubts else "watch"
        rows.append(
            [
                name,
                wording.number(None if heat is None else heat * scale, 0 if in_kwh else 1),
                wording.number(part.total("heat_kwh_m2"), digits),
                wording.number(part.total("irradiation_kwh_m2"), digits),
                wording.percent(part.efficiency()),
                wording.percent(part.measured_to_expected()),
                wording.number(part.total("operating_hours"), digits - 1),
                Cell(wording.coverage(share), tone=tone, detail=doubts),
            ]
        )
    period = {"D": "Day", "M": "Month", "Y": "Year"}[unit]
    header = [period, f"Heat ({heat_unit})", "Heat (kWh/m²)", "Irradiation (kWh/m²)", "Efficiency"]
    header += ["Of expected, at work", "Pump on (h)", "Coverage"]
    return Table(header, rows, "lrrrrrrr", f"{period} by {period.lower()}", fold=13)
