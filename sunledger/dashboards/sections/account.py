"""The account of lost heat: from potential to measured heat, by cause and by month."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from sunledger.catalog import wording
from sunledger.catalog.economics import Economics
from sunledger.catalog.loss_causes import CAUSES
from sunledger.dashboards.render import notices
from sunledger.dashboards.render.blocks import Block, Cell, Row, Table, Text
from sunledger.dashboards.render.cascade import Step, cascade
from sunledger.dashboards.render.charts import (
    GREEN,
    GREY,
    PURPLE,
    RED,
    SKY,
    Axis,
    Chart,
    HeatMap,
)
from sunledger.dashboards.sections.energy import MONTH, marked_bars
from sunledger.dashboards.subject import Subject
from sunledger.results.account import Account, Accounted, Balance, Loss, SetAside, SkyCell
from sunledger.results.daily import DOUBTED, DailyTable, Floats
from sunledger.results.shortfall import REMAINDER, Shortfall
from sunledger.results.totals import ArrayTotals
from sunledger.results.unavailable import Unavailable
from sunledger.results.worth import Worth

TITLE = "Lost heat"
_POTENTIAL, _MEASURED = "Potential heat", "Measured heat"
_GROUPS = {
    "On purpose": SKY,
    "Can be won back": RED,
    "Weather and age": PURPLE,
    "Not explained": GREY,
    "Gain": GREEN,
}
_MWH_FROM, _LEAST_MWH = 20.0, 0.001
_MOST_CAUSES_BY_MONTH, _MOST_SET_ASIDE_IN_PRINT = 4, 12
BASIS = (
    "Potential heat is what a sound field would deliver in this weather, with the pump run sensibly and any "
    "tracker on the sun. Each kWh is booked once, over the time that can be judged."
)


@dataclass(frozen=True)
class _Unit:
    name: str
    per_mwh: float
    digits: int

    def __call__(self, mwh: float) -> str:
        return wording.number(mwh * self.per_mwh, self.digits)

    def shows(self, mwh: float) -> bool:
        return round(mwh * self.per_mwh, self.digits) != 0


def blocks(subject: Subject) -> list[Block]:
    account, short = subject.results[Accounted].account, Shortfall.of(subject.results)
    if isinstance(account, Unavailable):
        return [notices.not_run("Account of lost heat", account)]
    assert short
    unit, period = _unit_for(account.potential_mwh), subject.summary.period
    losses = _shown(account, unit)
    starts = account.starts_per_day
    started = (
        starts and f"On a day of operation the pump started {wording.number(starts, 1)} times on average."
    )
    return [
        _lead(account, period.start, period.end, subject.results[ArrayTotals].heat_mwh),
        _chart(account, losses, unit),
        _by_cause(short, losses, unit, subject.view.plant.economics),
        *([replace(by_month([subject]), wide=True)] if len(account.months) > 1 else []),
        *_months_table(account, losses, unit),
        *_beside(account, unit, printed=subject.period is not None),
        *([_sun_path(account.sun_path)] if account.sun_path and "shade" in (x.cause for x in losses) else []),
        *notices.small_print([BASIS, started or None, *account.notes]),
    ]


def of_the_verdict(subject: Subject, short: Shortfall) -> tuple[Text, Table]:
    """The account of the last 365 days, in a sentence and by cause."""
    recent, unit = subject.results[ArrayTotals].recent, _unit_for(short.balance.potential_mwh)
    table = _by_cause(short, _shown(short.balance, unit), unit, subject.view.plant.economics)
    title = f"Lost heat, {wording.days(recent.start, recent.end)}"
    return _lead(short.balance, recent.start, recent.end, recent.heat_mwh), replace(table, title=title)


def by_month(subjects: Sequence[Subject], latest: int | None = None) -> Chart:
    """Measured and potential heat, summed over arrays that each have an account, in all or the `latest` months."""
    names = ("heat_kwh", "heat_day_coverage", DOUBTED)
    tables = [subject.daily.by_month(*names) for subject in subjects]
    dates, (heat, coverage, doubted) = (
        tables[0].dates,
        (np.array([t[name] for t in tables]) for name in names),
    )
    places = {month: at for at, month in enumerate(dates.astype("datetime64[M]").astype(str).tolist())}
    sums = np.full((2, *heat.shape), np.nan)
    for index, subject in enumerate(subjects):
        account = subject.results[Accounted].account
        assert isinstance(account, Account)
        for month in account.months:
            if month.month in places and (month.measured_mwh or month.potential_mwh):
                sums[:, index, places[month.month]] = month.measured_mwh, month.potential_mwh
    shown = slice(-latest if latest else None, None)
    unit = _unit_for(float(np.nansum(sums[1])))

    def total(mwh: Floats) -> Floats:
        return np.where(np.isfinite(mwh).any(axis=0), np.nansum(mwh, axis=0), np.nan)[shown] * unit.per_mwh

    columns = (total(heat / 1000), coverage.min(axis=0)[shown], doubted.max(axis=0)[shown])
    months = DailyTable(dates[shown], dict(zip(names, columns, strict=True)))
    axis = Axis(f"Heat ({unit.name})", digits=unit.digits)
    meaning = "The space between a bar and its mark is the heat that was lost."
    chart = marked_bars(months, "heat_kwh", total(sums[0]), total(sums[1]), "Potential", meaning, MONTH, axis)
    return replace(chart, title="Measured and potential heat by month")


def _unit_for(potential_mwh: float) -> _Unit:
    return _Unit("MWh", 1, 1) if potential_mwh >= _MWH_FROM else _Unit("kWh", 1000, 0)


def _shown(balance: Balance, unit: _Unit) -> list[Loss]:
    return [loss for loss in balance.losses if unit.shows(loss.mwh) or loss.cause == REMAINDER]


def _lead(balance: Balance, first: date, last: date, all_heat_mwh: float | None) -> Text:
    potential, measured, gaps = (
        wording.energy(1000 * mwh)
        for mwh in (balance.potential_mwh, balance.measured_mwh, balance.unmeasured_mwh)
    )
    share = "" if balance.delivered_share is None else f", or {wording.percent(balance.delivered_share)}"
    dates = wording.days(first, last)
    lead = f"{dates}: of {potential} of potential heat, {measured} were measured{share}."
    beside = f" Gaps in the data held about {gaps} more, which are in no total."
    other = (all_heat_mwh or 0) - balance.measured_mwh
    unjudged = (
        f" The heat delivered also holds {wording.energy(1000 * other)} from time that cannot be judged."
    )
    if not balance.potential_mwh and abs(other) >= _LEAST_MWH:
        lead, unjudged = f"{dates}: none of the heat fell in time that can be judged.", ""
    lead += unjudged * (abs(other) >= _LEAST_MWH) + beside * (balance.unmeasured_mwh >= _LEAST_MWH)
    return Text(lead, "lead")


def _label(loss: Loss) -> str:
    return CAUSES[loss.cause].title


def _chart(account: Account, losses: Sequence[Loss], unit: _Unit) -> Chart:
    def group(loss: Loss) -> str:
        if loss.cause == REMAINDER:
            return "Not explained" if loss.mwh >= 0 else "Gain"
        if loss.on_purpose:
            return "On purpose"
        return "Can be won back" if CAUSES[loss.cause].avoidable else "Weather and age"

    return cascade(
        "From potential to measured heat",
        "Read from the top: each bar takes its loss from what is left of the potential heat.",
        Axis(f"Heat ({unit.name})"),
        Step(_POTENTIAL, account.potential_mwh * unit.per_mwh),
        [Step(_label(loss), loss.mwh * unit.per_mwh, group(loss)) for loss in losses],
        Step(_MEASURED, account.measured_mwh * unit.per_mwh),
        _GROUPS,
    )


def _by_cause(short: Shortfall, losses: Sequence[Loss], unit: _Unit, economics: Economics) -> Table:
    balance = short.balance

    def row(label: str, mwh: float, detail: str = "") -> Row:
        share = None if balance.delivered_share is None else mwh / balance.potential_mwh
        worth = Worth.of(mwh, economics).in_words()
        valued = [Cell(worth[0], detail="".join(worth[1:]))] if worth else []
        return [Cell(label, detail=detail), unit(mwh), wording.percent(share, 1), *valued]

    margin = wording.number(short.uncertainty_pct, unit="%")
    details = {REMAINDER: f"within the sensors' ±{margin}" * short.remainder_is_uncertain}
    rows = [
        row(_POTENTIAL, balance.potential_mwh),
        *(row(f"− {_label(loss)}", loss.mwh, details.get(loss.cause, "")) for loss in losses),
        row(f"= {_MEASURED}", balance.measured_mwh),
    ]
    header = ["", unit.name, "Of potential", "Worth"][: len(rows[0])]
    return Table(header, rows, "lrrr"[: len(header)], narrow=True)


def _months_table(account: Account, losses: Sequence[Loss], unit: _Unit) -> list[Block]:
    """Heat shed on purpose and the remainder keep their columns; the lesser of many causes share one."""
    if len(months := account.months) <= 1:
        return []
    faults = sorted((x for x in losses if x.cause != REMAINDER and not x.on_purpose), key=lambda x: -x.mwh)
    own = [*(x for x in losses if x.on_purpose), *faults[:_MOST_CAUSES_BY_MONTH]]
    columns = {_label(loss): {loss.cause} for loss in own}
    if len(faults) > _MOST_CAUSES_BY_MONTH:
        columns["Other causes"] = set(CAUSES) - {REMAINDER, *(loss.cause for loss in own)}
    columns[CAUSES[REMAINDER].title] = {REMAINDER}
    column_of = {cause: at for at, causes in enumerate(columns.values()) for cause in causes}

    def by_column(month: Balance) -> list[float]:
        sums = [0.0] * len(columns)
        for loss in month.losses:
            if loss.cause in column_of:
                sums[column_of[loss.cause]] += loss.mwh
        return sums

    rows: list[Row] = [
        [
            wording.month(date.fromisoformat(f"{month.month}-01")),
            unit(month.potential_mwh),
            *map(unit, by_column(month)),
            unit(month.measured_mwh),
            wording.percent(month.delivered_share),
            unit(month.unmeasured_mwh),
        ]
        for month in months
    ]
    header = ["Month", "Potential", *columns, "Measured", "Of potential", "In gaps, estimated"]
    return [
        Table(header, rows, "l".ljust(len(header), "r"), f"The account by month, in {unit.name}", fold=13),
    ]


def why_set_aside(stretch: SetAside) -> Cell:
    text = (
        "Excluded in the logbook"
        if stretch.reason == "logbook"
        else f"In doubt: {stretch.reason.replace('_', ' ')}"
    )
    return Cell(text, detail=stretch.note)


def _beside(account: Account, unit: _Unit, *, printed: bool) -> list[Block]:
    doubtful = sorted(account.doubtful, key=lambda stretch: -stretch.potential_mwh)
    stretches = [*account.exclusions, *doubtful[: _MOST_SET_ASIDE_IN_PRINT if printed else None]]
    rows: list[Row] = [
        [
            why_set_aside(each),
            wording.days(each.start, each.end),
            unit(each.potential_mwh),
            unit(each.measured_mwh),
        ]
        for each in stretches
    ]
    header = ["Why", "When", f"Potential ({unit.name})", f"Measured ({unit.name})"]
    title = "Time left out of the account; its heat counts in the yield"
    more = len(account.exclusions) + len(doubtful) - len(rows)
    rest = notices.small_print([f"{more} smaller ones are not shown."] if more else [])
    return [Table(header, rows, "llrr", title, fold=5), *rest] if rows else []


def _sun_path(cells: Sequence[SkyCell]) -> HeatMap:
    def bins(middles: list[float]) -> tuple[np.ndarray, np.ndarray]:
        """The edges, and each cell's place among them."""
        found = np.unique(middles)
        step = np.diff(found).min() if found.size > 1 else 1.0
        places = np.rint((np.array(middles) - found[0]) / step).astype(int)
        return found[0] + step * (np.arange(places.max() + 2) - 0.5), places

    (x_edges, x), (y_edges, y) = bins([c.azimuth for c in cells]), bins([c.elevation for c in cells])
    missing = np.full((y_edges.size - 1, x_edges.size - 1), np.nan)
    missing[y, x] = [100 * min(max(cell.missing_share, 0), 1) for cell in cells]
    return HeatMap(
        "Missing heat by the sun's position",
        "On the days with a loss to shade. What casts the shade stands where the map shows most missing.",
        Axis("Azimuth of the sun (°, 180 is south)", zero=False),
        Axis("Elevation of the sun (°)"),
        Axis("Missing (%)", digits=0),
        x_edges,
        y_edges,
        missing,
    )
