"""The heat that a running field fell short by: its episodes, their cause and their cost."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sunledger.analytics.detectors import patterns
from sunledger.analytics.detectors.operation import SHORT_DAYS
from sunledger.analytics.detectors.shortfall import (
    LEAST_DAYS,
    LEAST_SIZE,
    LEAST_STEP,
    LEVEL_DAYS,
    NORMAL_DAYS,
    SEASONAL_SWING,
    Shortfall,
    cost,
    short_when_dim,
    shortfalls,
)
from sunledger.analytics.numerics.arrays import Floats, ratio
from sunledger.catalog.loss_causes import CAUSES
from sunledger.monitoring.account.charges import days_of
from sunledger.monitoring.account.field import NAMING_DAYS, Field, compared
from sunledger.monitoring.account.outages import AT_REST, COLD_SHARE, snowy
from sunledger.monitoring.account.shade import shades, with_low_sun
from sunledger.monitoring.events import Event

# Snow takes this part of the light or more, and dirt is the cause if the trends find this part of the loss.
SNOW_SIZE, DIRT_SHARE = 0.25, 0.5
MOST_SECTORS = 3


def book_shortfalls(field: Field, proofs: Sequence[Event]) -> list[Event]:
    """Wind and shade are taken out first, since they come and go. The trends' dirt and ageing come last."""
    field.account.lost["wind"] += field.slow.pop("wind")
    _spare_normal_from_cycling(field)
    events: list[Event] = []
    proven = days_of(field.record, proofs) | short_when_dim(field.share, field.firm, field.light_error)
    found = shortfalls(field.share, field.firm, proven)
    for _ in range(MOST_SECTORS):
        if not (shaded := next(filter(None, shades(field, found)), None)):
            break
        events += shaded
        proven = proven & (field.account.lost["shade"] == 0)
        found = shortfalls(field.share, field.firm, proven)
    for one in found:
        within, alone = field.firm & (field.at >= one.first) & (field.at < one.stop), one.stop
        for second in shortfalls(field.share[: one.stop], within[: one.stop], (within & False)[: one.stop]):
            if second.size >= max(one.size, SEASONAL_SWING):
                events += _book(field, replace(second, recovered=second.recovered or one.recovered))
                alone = min(alone, second.first)
        events += _book(field, one, proofs, alone, proven=bool(proven[one.first : alone].any()))
    account = field.account
    named = (
        sum(
            account.lost[cause] for cause in ("part_out", "optics", "insulation", "shortfall", "snow", "dirt")
        )
        > 0
    )
    # Beside a named fault, the trends may have fitted the same loss again.
    room = ratio(np.maximum(account.remainder, 0), sum(field.slow.values()) + 0 * field.absorbed)
    for cause, lost in field.slow.items():
        account.lost[cause] += lost * np.where(named, np.fmin(room, 1), 1)
    _spare_normal_from_rests(field)
    return events


def borne_out(field: Field, proofs: Sequence[Event]) -> list[Event]:
    """Without the sudden losses that weeks of the account do not show.

    Such a one would still stand in winter, and pass for the proof of what the season takes then.
    """
    firm, share, refuted = field.at[field.firm], field.share, set()
    for until in {e.until for e in proofs if e.cause == "sudden"}:
        days = field.at[days_of(field.record, [e for e in proofs if (e.cause, e.until) == ("sudden", until)])]
        before, during = firm[firm < days[0]][-NORMAL_DAYS:], firm[(firm >= days[0]) & (firm <= days[-1])]
        if len(before) >= LEAST_DAYS and len(during) >= NORMAL_DAYS:
            levels = (np.median(share[during[:count]]) for count in (LEVEL_DAYS, NORMAL_DAYS))
            if max(levels) - np.median(share[before]) < LEAST_SIZE:
                refuted.add(until)
    return [e for e in proofs if e.cause != "sudden" or e.until not in refuted]


def unbooked(proofs: Sequence[Event], booked: Sequence[Event]) -> list[Event]:
    """A sudden loss stays a finding, without a cost, where the account has no day to book it on."""
    sudden = [e for e in proofs if e.cause == "sudden"]
    told = {e.day for e in booked if e.kind in ("low_yield", "short_cycling") and e.cause not in AT_REST}
    covered = {e.until for e in sudden if e.day in told}
    return [e for e in sudden if e.until not in covered]


def _spare_normal_from_cycling(field: Field) -> None:
    """What the field always misses of its certificate is not the cycling's doing."""
    cycling = field.account.lost["cycling"]
    if cycling.any():
        absorbed = np.nan_to_num(field.each.daily["cycling_absorbed_kwh_m2"])
        cycling -= np.minimum(cycling, field.normal * absorbed)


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
    """A proven change counts however small, since the sensors' constant errors cancel in it.

    If it fits no pattern, it keeps the words of its proof. One that is not `proven` must outdo a low sun. It is judged
    and named by the days up to `alone`, on which no deeper one has come on top.
    """
    account, absorbed = field.account, field.absorbed
    days, sound = compared(field, one)
    own = days & (field.at < (alone or one.stop))
    short, judged = account.remainder, own & field.usable
    normal = one.normal * absorbed if one.reference else sum(field.slow.values())
    excess = short - normal
    heat = np.maximum(account.measured + short + account.lost["circulation"], 0)
    span = field.record.day[own][[0, -1]]
    change = next(
        (e for e in proofs if e.cause not in ("own", "certificate") and span[0] <= e.day <= span[1]), None
    )
    missing = max(short[judged].sum(), excess[judged].sum()) - field.by_light[judged].sum()
    slight = judged.sum() < SHORT_DAYS or missing <= field.uncertainty * heat[judged].sum()
    if slight and not change:
        return []
    beyond_light = (excess - field.by_light >= min(one.size, LEAST_STEP) / 2 * absorbed) & own & field.firm
    if beyond_light.sum() < SHORT_DAYS and not proven:
        return []
    firm = field.at[days & field.firm]
    early = own & (field.at <= firm[:NAMING_DAYS][-1]) if firm.size and one.reference else own
    causes = patterns.fitting_causes(field.on(early), sound) or ["shortfall"]
    if one.size < LEAST_STEP and (days & ~own).any():
        causes = ["shortfall"]  # under the deeper one's name, it would lend that its date
    if (
        one.size >= SNOW_SIZE
        and excess[judged & snowy(field.each)].sum() >= COLD_SHARE * excess[judged].sum()
    ):
        causes = ["snow", *(cause for cause in causes[:1] if cause != "shortfall")]
    daily = field.each.daily
    thermal = np.nan_to_num(daily["loss_thermal"] * np.fmin(ratio(absorbed, daily["running_absorbed"]), 1))
    pattern = {"part_out": heat, "insulation": np.maximum(thermal, 0)}.get(causes[0], absorbed)
    lost = np.zeros(len(days))
    lost[days] = cost(excess[days], pattern[days], absorbed[days], field.firm[days], field.usable[days]) * (
        absorbed[days] > 0
    )
    if "optics" in causes and field.slow["dirt"][days].sum() >= DIRT_SHARE * lost.sum():
        causes, lost = ["dirt"], np.maximum(lost, field.slow["dirt"] * days)
        field.slow["dirt"] = field.slow["dirt"] * ~days
    if causes[0] in ("optics", "insulation") and firm.size:
        # On a day whose potential the fault would mostly have taken, the pump rests because of it.
        weak = days & (account.potential <= 2 * np.median(lost[firm])) & ~field.hot
        lost += sum(account.lost[cause] for cause in AT_REST) * weak
        for cause in AT_REST:
            account.lost[cause] *= ~weak
    if causes[0] not in ("snow", "dirt") and one.size >= LEAST_STEP:
        causes = with_low_sun(field, one, days, causes)
    account.lost[causes[0]] += lost
    shown = days & field.usable
    if change and causes[0] == "shortfall":
        events = field.events("shortfall", lost, shown, one.recovered, change.note)
        return [replace(e, cause=change.cause, value=change.value) for e in events]
    notes = [f" “{CAUSES[cause].title}” fits as well. {CAUSES[cause].check}" for cause in causes[1:]]
    basis = "the field's own normal" if one.reference else "its certificate"
    return field.events(causes[0], lost, shown, one.recovered, f", against {basis}." + "".join(notes))
