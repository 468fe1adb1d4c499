"""All that a reader needs to retrace one formula of the power check."""

import numpy as np

from sunledger.catalog import wording
from sunledger.dashboards import status
from sunledger.dashboards.render.blocks import Banner, Block, Table, Text, Tile, Tiles
from sunledger.dashboards.sections.power_check import charts, margin, ratio_of
from sunledger.results.power_check import Decision, PowerCheck

_EQUATIONS = {
    "formula_1": "q = η0,b (0.85 Kb + 0.15 Kd) G − a1 ΔT − a2 ΔT² − a5 dTm/dt",
    "formula_2": "q = η0,b (Kb Gb + Kd Gd) − a1 ΔT − a2 ΔT² − a5 dTm/dt",
    "formula_3": "q = η0,b Kb Gb − a1 ΔT − a5 dTm/dt − a8 ΔT⁴",
}
_SYMBOLS = {"eta0_b": "η0,b", "kd": "Kd"}
_MONTHLY_ROWS_UP_TO = 24


def account(name: str, check: PowerCheck) -> list[Block]:
    word = status.power_check_cell(Decision(check.status))
    ratio, factor = ratio_of(check), wording.number(check.safety_factor, 2)
    factors = " × ".join(f"{value:g} ({cause})" for cause, value in check.safety_factors.items())
    detail = f"Measured power is {ratio} of the estimate, and {factor} is needed."
    if error := margin(check):
        detail += f" The sensors leave the ratio uncertain by {error}."
    if check.reason:
        detail = wording.sentence(check.reason)
    elif check.passed is None:
        detail = f"{wording.count(check.hours, 'valid hour')} cannot carry a verdict."
    needed = check.estimated_w_m2 and check.estimated_w_m2 * check.safety_factor
    tiles = [
        Tile("Valid hours", wording.number(check.hours), detail=f"of {check.total_hours:,}"),
        Tile("Measured", wording.number(check.measured_w_m2, 1), "W/m²", "mean of the valid hours"),
        Tile("Estimated", wording.number(check.estimated_w_m2, 1), "W/m²", "from the certificate"),
        Tile("Needed", wording.number(needed, 1), "W/m²", "estimate × safety factor"),
    ]
    values = ", ".join(f"{_SYMBOLS.get(key, key)} = {value:.5g}" for key, value in check.parameters.items())
    return [
        Banner(word.tone or "unknown", word.text, detail),
        Tiles(tiles),
        Text(f"Estimate: {_EQUATIONS[name]}, with ΔT = Tm − Ta and, in SI units per gross area, {values}."),
        Text(f"Safety factor: {factors}, which rounds to {factor}."),
        *(Text(note, "notice") for note in check.notes),
        *charts(name, check),
        _removed(check),
        *_by_period(check),
    ]


def _removed(check: PowerCheck) -> Table:
    left = check.total_hours
    rows = [["All hours of the period", "", f"{left:,}"]]
    for rule, hours in check.removed.items():
        left -= hours
        rows.append([wording.capital(check.rules[rule]), f"{hours:,}", f"{left:,}"])
    return Table(["Rule, in the order applied", "Removed", "Left"], rows, "wrr", "Hours removed by each rule")


def _by_period(check: PowerCheck) -> list[Block]:
    times, measured, estimated = check.used.columns
    groups = (times - np.timedelta64(1, "m")).astype("datetime64[M]")
    monthly = np.unique(groups).size <= _MONTHLY_ROWS_UP_TO
    groups = groups if monthly else groups.astype("datetime64[Y]")
    rows = []
    for group in np.unique(groups):
        chosen = groups == group
        mean, estimate = measured[chosen].mean(), estimated[chosen].mean()
        rows.append(
            [
                wording.month(group.item()) if monthly else str(group),
                f"{chosen.sum():,}",
                wording.number(mean, 1),
                wording.number(estimate, 1),
                wording.number(mean / estimate if estimate > 0 else None, 3),
            ]
        )
    header = [
        f"{'Month' if monthly else 'Year'} (UTC)",
        "Hours",
        "Measured (W/m²)",
        "Estimated (W/m²)",
        "Ratio",
    ]
    return [Table(header, rows, "lrrrr", "The valid hours")] if rows else []
