"""The first screen: is the field well, what did it deliver, and what should be done."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta

from sunledger.catalog import wording
from sunledger.catalog.economics import Economics
from sunledger.dashboards import status
from sunledger.dashboards.render import notices
from sunledger.dashboards.render.blocks import Action, Actions, Banner, Block, Text, Tile, Tiles
from sunledger.dashboards.sections import satellite
from sunledger.dashboards.sections.findings import NONE_FOUND, anchor, when
from sunledger.dashboards.subject import Subject
from sunledger.results import caveats
from sunledger.results.ageing import Ageing
from sunledger.results.condition import Condition, Conditioned
from sunledger.results.daily import DailyTable, year_on_year
from sunledger.results.shortfall import Shortfall
from sunledger.results.totals import RECENT_DAYS
from sunledger.results.trends import Trends
from sunledger.results.verdict import Advice, Judged
from sunledger.results.worth import Worth

TITLE = ""
_MOST_ACTIONS, _TILES = 5, 4
_LATEST_DAYS = 30


def blocks(subject: Subject) -> list[Block]:
    """On the days of the verdict: the subject's period, or else the last year."""
    verdict, history = subject.results[Judged].verdict, subject.history
    first, last, reasons = verdict.start, verdict.end, list(verdict.reasons)
    daily, short, economics = history.between(first, last), _shortfall(subject), subject.view.plant.economics
    tiles = [
        _heat(daily, short, economics),
        satellite.tile(subject) or _potential(short, verdict.withheld),
        _last_year(history, first, last),
    ]
    if subject.period:
        detail, tiles = " ".join(reasons), [*tiles, _efficiency(daily)]
    else:
        remarks = [] if verdict.withheld else [*_condition(subject), *_ageing(subject)]
        detail = "\n".join([f"{wording.days(first, last)}: {reasons[0]}", *reasons[1:], *remarks])
        latest = [_latest(history, last)] if daily.dates.size > 2 * _LATEST_DAYS else []
        tiles = _those_known(tiles, daily, [tile for tile in latest if tile.value != wording.UNKNOWN])
    banner = Banner(status.TONES[verdict.status], verdict.headline, detail)
    return [banner, Tiles(tiles), *actions([action(each, economics) for each in verdict.advice], subject)]


def _those_known(tiles: Sequence[Tile], daily: DailyTable, last: Sequence[Tile]) -> list[Tile]:
    """A figure that the plant cannot give makes room for one that it can. The verdict says why it is missing."""
    sun, hours = daily.total("irradiation_kwh_m2"), daily.total("operating_hours")
    logged, _, unit = wording.coverage(daily.share(daily.main_coverage)).partition("\N{NO-BREAK SPACE}")
    others = [
        _efficiency(daily),
        Tile("Sun on the collectors", wording.number(sun), "kWh/m²", "in the time with data"),
        Tile("Pump running", wording.number(hours), "h", "in the time with data"),
        Tile("Time with data", logged, unit),
    ]
    known = [tile for tile in (*tiles, *others) if tile.value != wording.UNKNOWN][: _TILES - len(last)]
    dates = wording.days(*daily.dates[[0, -1]].tolist())
    return [replace(known[0], detail=f"{dates}\n{known[0].detail}".strip()), *known[1:], *last]


def _shortfall(subject: Subject) -> Shortfall | None:
    return Shortfall.of(subject.results, recent=subject.period is None)


def _condition(subject: Subject) -> list[str]:
    found = subject.results.get(Conditioned)
    condition = found.condition if found else None
    return [condition.message] if isinstance(condition, Condition) and condition.notable else []


def _ageing(subject: Subject) -> list[str]:
    ageing = subject.results[Trends].ageing
    told = isinstance(ageing, Ageing) and ageing.status in ("trend", "cannot_tell") and ageing.headline
    return [told] if told else []


def energy_tile(label: str, kwh: float | None, detail: str) -> Tile:
    value, _, unit = wording.energy(kwh).partition("\N{NO-BREAK SPACE}")
    return Tile(label, value, unit, detail)


def _estimated(label: str, daily: DailyTable) -> Tile:
    logged = wording.coverage(daily.share("estimated_heat_coverage"))
    detail = f"from a nominal flow, not measured; logged {logged} of the time"
    return energy_tile(label, daily.total("estimated_heat_kwh"), detail)


def _heat(daily: DailyTable, short: Shortfall | None, economics: Economics) -> Tile:
    kwh = daily.total("heat_kwh")
    if kwh is None and daily.has("estimated_heat_kwh"):
        return _estimated("Heat, estimated", daily)
    parts = [wording.number(daily.total("heat_kwh_m2"), 1, "kWh/m²")] if daily.has("heat_kwh_m2") else []
    parts += [] if kwh is None else Worth.of(kwh / 1000, economics).in_words()
    parts += caveats.of_heat(daily)
    if (
        short
        and short.share_of_all(unmeasured := short.balance.unmeasured_mwh) > 1 - caveats.NO_GAP_TO_SPEAK_OF
    ):
        parts.append(f"about {wording.energy(1000 * unmeasured)} more in gaps")
    return energy_tile("Heat delivered", kwh, ", ".join(parts))


def _potential(short: Shortfall | None, withheld: bool) -> Tile:
    label = "Of potential heat"
    if short is None or (share := short.balance.delivered_share) is None:
        return Tile(label, wording.UNKNOWN, detail="withheld" if withheld else "nothing to compare with")
    measured, potential = short.balance.measured_mwh, short.balance.potential_mwh
    detail = f"{wording.energy(1000 * measured)} of {wording.energy(1000 * potential)} in the time that can be judged"
    if short.on_purpose:
        detail += f"; {wording.energy(1000 * short.on_purpose)} shed on purpose"
    return Tile(label, wording.number(100 * share), "%", detail)


def _last_year(history: DailyTable, first: date, last: date) -> Tile:
    label = "Against a year before"
    if (last - first).days > RECENT_DAYS:
        return Tile(label, wording.UNKNOWN, detail="the period is longer than a year")
    change = year_on_year(history, first, last)
    if change.heat is None:
        detail = f"only {wording.count(change.days, 'day')} with data in both years, or no heat then"
        return Tile(label, wording.UNKNOWN, detail=detail if change.days else "no data from a year before")
    sun = "" if change.irradiation is None else f"sun {wording.percent(change.irradiation, sign=True)}, "
    detail = f"{sun}on {wording.count(change.days, 'day')} with good data in both years"
    return Tile(label, wording.number(100 * change.heat, sign=True), "%", detail)


def _latest(history: DailyTable, last: date) -> Tile:
    first = last - timedelta(_LATEST_DAYS - 1)
    daily, change = history.between(first, last), year_on_year(history, first, last).heat
    if not daily.has("heat_kwh") and daily.has("estimated_heat_kwh"):
        return _estimated(f"Last {_LATEST_DAYS} days, estimated", daily)
    parts = [] if change is None else [f"{wording.percent(change, sign=True)} on a year before"]
    return energy_tile(
        f"Last {_LATEST_DAYS} days", daily.total("heat_kwh"), ", ".join(parts + caveats.of_heat(daily))
    )


def _efficiency(daily: DailyTable) -> Tile:
    efficiency, sun = daily.efficiency(), daily.paired_totals()[1]
    if efficiency is None:
        return Tile("Efficiency", wording.UNKNOWN, detail="needs heat and irradiation")
    detail = f"of {wording.number(sun, 1, 'kWh/m²')} of sun in the time with both readings"
    if doubts := caveats.doubtful_days(daily):
        detail += f", includes {doubts}"
    return Tile("Efficiency", wording.number(100 * efficiency), "%", detail)


def actions(ranked: Sequence[Action], subject: Subject) -> list[Block]:
    """Counts and costs are those of the verdict's days, and the heading says so if the data begins earlier."""
    partial = subject.results[Judged].verdict.start > subject.summary.period.start and not subject.period
    heading = Text("What to do" + f", from the last {RECENT_DAYS} days" * partial, "heading")
    if not ranked:
        return [heading, NONE_FOUND]
    more = len(ranked) - _MOST_ACTIONS
    rest = notices.small_print([f"{more} more: see the lost heat and the findings."] if more > 0 else [])
    return [heading, Actions(ranked[:_MOST_ACTIONS]), *rest]


def action(advice: Advice, economics: Economics) -> Action:
    finding = advice.finding
    dates = when(finding) if finding else ""
    if finding and advice.episodes > 1:
        dates = f"{advice.episodes} times, {'now' if finding.open else 'worst'} {dates}"
    cost = wording.energy(advice.lost_kwh) if advice.lost_kwh else ""
    worth = ", ".join(Worth.of(advice.lost_kwh / 1000, economics).in_words()) if cost else ""
    return Action(advice.title, advice.text, dates, cost, worth, f"#{anchor(finding)}" if finding else "")
