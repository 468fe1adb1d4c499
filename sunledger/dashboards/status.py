"""The judgements in the results, as table cells and tones."""

from urllib.parse import quote

from sunledger.catalog import wording
from sunledger.dashboards.render.blocks import Block, Cell, Text, Tone
from sunledger.results.ageing import Ageing
from sunledger.results.audit import AgeingInBrief
from sunledger.results.power_check import Decision
from sunledger.results.shortfall import Shortfall
from sunledger.results.unavailable import Unavailable
from sunledger.results.verdict import WORST_FIRST, Status, Verdict

TONES: dict[Status, Tone] = {"act": "bad", "look": "watch", "cannot_tell": "unknown", "well": "good"}
_CHECK_TONES: dict[str, Tone] = {"passed": "good", "failed": "bad"}


def plant_cell(plant: str, name: str, simulated: bool, array: str | None, root: str = "") -> Cell:
    """A link to the plant's page that opens on that array."""
    query = "" if array is None else f"?array={quote(array, safe='')}"
    detail = " · ".join(filter(None, [array, "simulated" * simulated]))
    return Cell(name, link=f"{root}{quote(plant, safe='')}/index.html{query}", detail=detail)


def figure_cell(value: float | None, digits: int) -> Cell:
    return Cell(wording.number(value, digits), value)


def coverage_cell(coverage: float, irradiation: float | None) -> Cell:
    """Unknown where only the sun was logged: none of the time has heat, but "0 %" would say that it has no data."""
    return (
        Cell(wording.UNKNOWN) if irradiation and not coverage else Cell(wording.coverage(coverage), coverage)
    )


def verdict_cell(status: Status, detail: str = "") -> Cell:
    """Sorts worst first."""
    return Cell(wording.words(status), WORST_FIRST.index(status), tone=TONES[status], detail=detail)


def withheld_notice(verdict: Verdict) -> list[Block]:
    """For a section whose figures rest on inputs that are in doubt."""
    text = (
        "A finding puts the plant file or the sensors in doubt. These figures rest on them, and may be wrong."
    )
    return [Text(text, "notice")] if verdict.withheld else []


def share_cell(short: Shortfall | None) -> Cell:
    """Measured over potential heat. It sorts with the heat shed on purpose left aside."""
    if short is None:
        return Cell(wording.UNKNOWN)
    shed = f"{wording.energy(1000 * short.on_purpose)} shed on purpose" if short.on_purpose else ""
    return Cell(wording.percent(short.balance.delivered_share), short.wanted_share, detail=shed)


def trend_cell(ageing: Ageing | AgeingInBrief | Unavailable) -> Cell:
    """Sorts by the trend of delivered heat."""
    if ageing.status == "unavailable":
        return Cell(wording.UNKNOWN)
    if ageing.status == "cannot_tell":
        return Cell("Cannot tell")
    if (heat := ageing.delivered_heat) is None:
        return Cell("Too short")
    rate = heat.pct_per_year
    text = f"{'↘' if rate < 0 else '↗'} {wording.number(rate, 2, sign=True)}"
    if not heat.significant:
        text = "Optics only" if ageing.status == "trend" else "No trend"
    return Cell(text, rate, detail=wording.interval(heat.ci95, 2))


def power_check_cell(decision: Decision) -> Cell:
    """Sorts by the ratio, where that carries a verdict."""
    tone = _CHECK_TONES.get(decision.verdict)
    text = wording.UNKNOWN if decision.verdict == "unavailable" else wording.words(decision.verdict)
    return Cell(text, decision.ratio if tone else None, tone=tone)
