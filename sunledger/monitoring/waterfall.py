"""From sun to heat: the certificate's daily terms, and the lines of the account.

`optics` is (1 − η0b − 3 m/s × a6) G, since η0b holds at 3 m/s, and `incidence_angle` is η0b (G − Kb Gb − Kd Gd).
`thermal_loss` is the certificate's in calm air while the pump ran, and `wind` is all that wind adds to it.
`weak_sun` is what else lies between irradiation and potential: mostly light absorbed at rest that could not have
become heat, and pipes. `not_judged` is potential less measured heat in excluded and doubtful time.

A term can be negative: tubes gain at oblique incidence, and a field can beat its certificate. A certificate without
a3 already holds the loss at its test's wind. A fitted `wind` then counts that part again, and `unexplained` is
lower by as much.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from sunledger.analytics.losses import LABELS, daily_losses
from sunledger.catalog.plant import Array, Plant
from sunledger.catalog.variables.diagnostic import LOSS_TERMS
from sunledger.monitoring import groups, separate
from sunledger.monitoring.account.ledger import DailyAccount
from sunledger.monitoring.analysis import Analysis
from sunledger.monitoring.block import Block
from sunledger.monitoring.inputs import conditions
from sunledger.monitoring.needs import Lacks, certificate
from sunledger.monitoring.record import ArrayRecord, Record
from sunledger.monitoring.trends import SlowLosses
from sunledger.results.account import Accounted
from sunledger.results.losses import Losses, Term
from sunledger.results.trends import Trends, Waterfall
from sunledger.results.unavailable import Needs, Unavailable

# A term -> the causes in the account that it sums.
_LINES = {
    "pump_off": ("stagnation", "pump_off", "late_start", "early_stop", "cycling"),
    "circulation": ("circulation", "freeze_protection"),
    "faults": ("snow", "shade", "part_out", "insulation", "optics", "shortfall"),
    "ageing_and_soiling": ("dirt", "ageing"),
}
_LABELS = {
    **{
        name: LABELS[name]
        for name in ("optics", "incidence_angle", "shading", "thermal_loss", "wind", "warm_up")
    },
    "weak_sun": "Weak sun, loss at rest",
    "shed": "Shed on purpose",
    "pump_off": LABELS["pump_off"],
    "circulation": "Circulation without gain",
    "faults": "Faults of the field",
    "ageing_and_soiling": LABELS["ageing_and_soiling"],
    "not_judged": "Excluded or in doubt",
    "unexplained": LABELS["unexplained"],
}


class SunToHeat(Analysis[None, None]):
    def missing(self, plant: Plant, array: Array) -> Mapping[str, Needs]:
        return {"loss account": Lacks(plant, array).expected}

    def reduce(self, block: Block, fit: None) -> None:
        for each in block.arrays.values():
            data, p = each.data, certificate(each.array)
            if p and data.holds("heat", "absorbed"):
                before_shade = replace(
                    conditions(data, data["beam_modifier"]),
                    beam=data["poa_beam"],
                    diffuse=data["poa_diffuse"],
                    longwave=np.nan_to_num(data["net_longwave"]),
                )
                terms = daily_losses(
                    p,
                    before_shade,
                    block.days,
                    heat=data["heat"],
                    pump_on=data["pump_on"],
                    after_shade=data["absorbed"],
                    expected=data["expected_heat"],
                )
                if parts := groups.members(each, block.arrays):
                    spared = block.days.energy(separate.spared_loss(each, parts) + 0 * data["heat"])
                    terms["shading"] += np.nan_to_num(spared)
                    terms["thermal_loss"] -= np.nan_to_num(spared)
                each.daily.update({LOSS_TERMS.get(name, name): values for name, values in terms.items()})

    def summarise(self, record: Record, partials: Sequence[None], fit: None) -> None:
        for each in record.arrays.values():
            lacking = Unavailable.lacking(Lacks(record.plant, each.array).expected)
            each.results.add(Waterfall(lacking or _losses(record, each)))


def _losses(record: Record, each: ArrayRecord) -> Losses | Unavailable:
    """The certificate's terms lead from the sun to the potential, and the account's lines from there to the heat."""
    daily, inside, result = each.daily, record.inside, each.results[Accounted].account
    if not np.isfinite(daily["loss_optics"][inside]).any():
        return Unavailable("no interval has both heat and irradiance")
    if isinstance(result, Unavailable):
        return result
    account = each.shared[DailyAccount]
    lost, sun, heat = account.lost, daily["paired_irradiation_kwh_m2"], daily["paired_heat_kwh_m2"]
    terms = {name: np.nan_to_num(daily[variable]) for name, variable in LOSS_TERMS.items()}
    # Light that trackers turned away never reached the plane.
    turned_away = np.minimum(np.nan_to_num(daily["shed_by_tracker_kwh_m2"]), lost["shed"])
    set_aside = account.excluded + account.doubtful - account.doubtful_heat
    terms |= {name: np.sum([lost[cause] for cause in causes], axis=0) for name, causes in _LINES.items()}
    terms |= {
        "thermal_loss": terms["thermal_loss"] - terms["circulation"],
        "wind": terms["wind"] + lost["wind"],
        "shed": lost["shed"] - turned_away,
        "not_judged": set_aside - np.nan_to_num(daily["excluded_heat_kwh_m2"]),
        "unexplained": account.remainder,
    }
    terms["weak_sun"] = np.nan_to_num(sun - heat) - sum(terms.values())
    unknown = _unknown(each)
    steps = []
    for name, label in _LABELS.items():
        value = float(terms[name][inside].sum())
        if value or name in LABELS:
            kwh = 1000 * account.mwh(terms[name], inside)
            steps.append(Term(name, label, value, kwh, known=bool(value) or name not in unknown))
    notes = [
        f"{_LABELS[step.name]}: not known, since {unknown[step.name]}." for step in steps if not step.known
    ]
    notes += [
        "Wind is the loss against calm air: the certificate's, and what a fit to this plant finds beyond it.",
        "Unexplained is the remainder of the account of lost heat: pipes, sensor errors, what is not known, and "
        "what was lost before the record began.",
    ]
    if (lost["tracker"] + turned_away)[inside].any():
        notes.append(
            "The light that trackers missed never reached the plane, so only the account has that loss."
        )
    sums = (float(np.nansum(values[inside])) for values in (sun, heat))
    return Losses(next(sums), next(sums), int(np.isfinite(sun[inside]).sum()), tuple(steps), tuple(notes))


def _unknown(each: ArrayRecord) -> dict[str, str]:
    """The terms for which 0 means that the data cannot tell, and why."""
    reasons = {}
    if each.shared[SlowLosses].wind is None:
        reasons["wind"] = "neither the certificate nor the data tell the wind's effect"
    if each.results[Trends].ageing.status not in ("trend", "no_trend"):
        reasons["ageing_and_soiling"] = "the record cannot tell it yet"
    if each.array.rows > 1 and not each.array.ground_cover:
        reasons["shading"] = "the plant file lacks row_spacing or the collector's slope_length"
    return reasons
