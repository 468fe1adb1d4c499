"""The heat that a running field fell short by: which episodes count, and what each cost."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sunledger.analytics.detectors.operation import SHORT_DAYS
from sunledger.analytics.detectors.shortfall import find_drops
from sunledger.analytics.detectors.shortfall.costs import cost
from sunledger.analytics.detectors.shortfall.extent import Shortfall
from sunledger.analytics.detectors.shortfall.limits import LEAST_STEP, NORMAL_DAYS, SEASONAL_SWING
from sunledger.analytics.detectors.shortfall.signs import short_after_a_pause, short_when_dim
from sunledger.analytics.numerics.arrays import Floats, Mask, ratio
from sunledger.catalog.loss_causes import CAUSES
from sunledger.monitoring.account.charges import days_of
from sunledger.monitoring.account.field import Field
from sunledger.monitoring.account.naming import causes_of, from_the_logbook
from sunledger.monitoring.account.outages import AT_REST
from sunledger.monitoring.account.proofs import borne_out, fallen_back, unbooked
from sunledger.monitoring.account.shade import shades, with_low_sun
from sunledger.monitoring.events import Event

# Dirt is the cause if the trends find this part of the loss.
DIRT_SHARE = 0.5
MOST_SECTORS = 3


def book_shortfalls(field: Field, proofs: Sequence[Event]) -> list[Event]:
    """Wind and shade are taken out first, since they come and go. The trends' dirt and ageing come last."""
    proofs = borne_out(field, proofs)
    field.account.lost["wind"] += field.slow.pop("wind")
    _spare_normal(field, "cycling", "cycling_absorbed_kwh_m2")
    events: list[Event] = []
    proven = days_of(field.record, proofs)
    for sign in (short_when_dim, short_after_a_pause):
        proven |= sign(field.share, field.firm, field.light_error)
    found = find_drops(field.share, field.firm, proven, field.logged, field.light_error)
    for _ in range(MOST_SECTORS):
        if not (shaded := next(filter(None, shades(field, found.shortfalls)), None)):
            break
        events += shaded
        proven = proven & (field.account.lost["shade"] == 0)
        found = find_drops(field.share, field.firm, proven, field.logged, field.light_error)
    events += fallen_back(field, found.fallen_back)
    for one in found.shortfalls:
        alone = one.stop
        for second in _deeper(field, one):
            events += _book(field, second)
            alone = min(alone, second.first)
        events += _book(field, one, proofs, alone, proven=bool(proven[one.first : alone].any()))
    _book_slow_losses(field)
    _spare_normal_from_rests(field)
    _spare_normal(field, "shed", "held_back_absorbed_kwh_m2")
    return events + unbooked(field, proofs, events)


def _deeper(field: Field, one: Shortfall) -> list[Shortfall]:
    """The faults that came on top of it."""
    share = np.where(field.days(one), field.share, np.nan)
    return [
        replace(second, stop=min(second.stop, one.stop), recovered=second.recovered or one.recovered)
        for second in find_drops(share, field.firm, field.at < 0, field.logged).shortfalls
        if second.size >= max(one.size, SEASONAL_SWING)
    ]


def _book_slow_losses(field: Field) -> None:
    """Beside a named fault, the trends may have fitted the same loss again."""
    account, causes = field.account, ("part_out", "optics", "insulation", "shortfall", "snow", "dirt")
    named = sum(account.lost[cause] for cause in causes) > 0
    room = ratio(np.maximum(account.remainder, 0), sum(field.slow.values()) + 0 * field.absorbed)
    for cause, lost in field.slow.items():
        account.lost[cause] += lost * np.where(named, np.fmin(room, 1), 1)


def _spare_normal(field: Field, cause: str, light: str) -> None:
    """What the field always misses of its certificate, in that daily light, is not the cause's doing."""
    lost, absorbed = field.account.lost[cause], np.nan_to_num(field.each.daily[light])
    if (lost * absorbed).any():
        lost -= np.minimum(lost, field.normal * absorbed)


def _spare_normal_from_rests(field: Field) -> None:
    """What the field as it is could not have gained is not the resting pump's doing.

    Dirt, ageing and wind get their parts of it, and the rest is left in the remainder.
    """
    daily, lost, at = field.each.daily, field.account.lost, field.at[field.usable]
    if not at.size:
        return
    light, wind = (np.nan_to_num(daily[name]) for name in ("missed_absorbed_kwh_m2", "missed_wind_exposure"))

    def at_rest(running: Floats) -> Floats:
        return light * np.interp(field.at, at, running[at] / field.absorbed[at])

    lacking = {cause: at_rest(lost[cause]) for cause in ("dirt", "ageing")}
    per_exposure = np.nan_to_num(ratio(lost["wind"][at].sum(), np.nansum(daily["wind_exposure"][at])))
    lacking["wind"] = np.maximum(per_exposure * wind, 0)
    unexplained = light * field.normal + at_rest(lost["optics"] + lost["shortfall"])
    rest = np.sum([lost[cause] for cause in AT_REST], axis=0)
    lack = sum(lacking.values()) + unexplained
    spared = np.minimum(rest, lack)
    for cause in AT_REST:
        lost[cause] *= 1 - np.nan_to_num(ratio(spared, rest))
    for cause, part in lacking.items():
        lost[cause] += part * np.nan_to_num(ratio(spared, lack))


def _book(
    field: Field,
    one: Shortfall,
    proofs: Sequence[Event] = (),
    alone: int | None = None,
    *,
    proven: bool = False,
) -> list[Event]:
    """It is judged and named by the days up to `alone`, on which no deeper one has come on top.

    A proven change that fits no pattern keeps the words of its proof.
    """
    days = field.days(one)
    own = days & (field.at < (alone or one.stop))
    excess = field.account.remainder - (
        one.course * field.absorbed if one.reference else sum(field.slow.values())
    )
    span = field.record.day[own][[0, -1]]
    change = next(
        (e for e in proofs if e.cause not in ("own", "certificate") and span[0] <= e.day <= span[1]), None
    )
    # The sensors' constant errors cancel in a proven change, so that counts however small.
    if not (change or _exceeds_the_sensors(field, one, own, excess)):
        return []
    if not (proven or _exceeds_a_low_sun(field, one, own, excess)):
        return []
    causes = causes_of(field, one, own, excess)
    lost = _cost(field, one, excess, causes[0])
    if "optics" in causes and field.slow["dirt"][days].sum() >= DIRT_SHARE * lost.sum():
        causes, lost = ["dirt"], np.maximum(lost, field.slow["dirt"] * days)
        field.slow["dirt"] = field.slow["dirt"] * ~days
    if causes[0] in ("optics", "insulation"):
        lost += _take_rests(field, days, lost)
    if causes[0] not in ("snow", "dirt") and one.size >= LEAST_STEP:
        causes = with_low_sun(field, one, days, causes)
    field.account.lost[causes[0]] += lost
    shown = days & field.usable
    if change and causes[0] == "shortfall":
        events = field.events("shortfall", lost, shown, one.recovered, change.note)
        return [replace(e, cause=change.cause, value=change.value) for e in events]
    notes = [f" “{CAUSES[cause].title}” fits as well. {CAUSES[cause].check}" for cause in causes[1:]]
    notes += from_the_logbook(field, one)
    basis = "the field's own normal" if one.reference else "its certificate"
    return field.events(causes[0], lost, shown, one.recovered, f", against {basis}." + "".join(notes))


def _exceeds_the_sensors(field: Field, one: Shortfall, days: Mask, excess: Floats) -> bool:
    """What the field lacked before counts too, unless the step is one that a dim season can make."""
    judged = days & field.usable
    early = field.firm[judged][:NORMAL_DAYS]
    seasonal = one.reference and one.size < SEASONAL_SWING and 2 * early.sum() < early.size
    missing = max(excess[judged].sum(), 0 if seasonal else field.account.remainder[judged].sum())
    missing -= field.by_light[judged].sum()
    return bool(judged.sum() >= SHORT_DAYS and missing > field.uncertainty * field.due[judged].sum())


def _exceeds_a_low_sun(field: Field, one: Shortfall, days: Mask, excess: Floats) -> bool:
    beyond = excess - field.by_light >= min(one.size, LEAST_STEP) / 2 * field.absorbed
    return bool((beyond & days & field.firm).sum() >= SHORT_DAYS)


def _cost(field: Field, one: Shortfall, excess: Floats, cause: str) -> Floats:
    daily, absorbed, days = field.each.daily, field.absorbed, field.days(one)
    thermal = np.nan_to_num(daily["loss_thermal"] * np.fmin(ratio(absorbed, daily["running_absorbed"]), 1))
    pattern = {"part_out": field.due, "insulation": np.maximum(thermal, 0)}.get(cause, absorbed)
    lost, told = np.zeros(len(days)), np.isfinite(one.usual) & bool(one.reference)
    lost[days] = cost(
        excess[days], pattern[days], absorbed[days], field.firm[days], field.usable[days], told[days]
    )
    return lost * (absorbed > 0)


def _take_rests(field: Field, days: Mask, lost: Floats) -> Floats:
    """On a day whose potential the fault would mostly have taken, the pump rests because of it."""
    account, firm = field.account, days & field.firm
    if not firm.any():
        return 0 * lost
    weak = days & (account.potential <= 2 * np.median(lost[firm])) & ~field.hot
    taken = np.sum([account.lost[cause] for cause in AT_REST], axis=0) * weak
    for cause in AT_REST:
        account.lost[cause] *= ~weak
    return taken
