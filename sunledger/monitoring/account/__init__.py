"""The account of lost heat: from potential to measured heat, day by day, with each kWh booked once.

Time that is excluded, in doubt or without weather is not judged, and stands beside the account. The lines that each
interval decides are stored by day, so months add up exactly. A period uses the trends up to its end, so between two
reports heat can move among dirt, ageing, wind, a shortfall and the remainder; their sum holds.
"""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from sunledger.analytics.detectors.patterns import Hours
from sunledger.analytics.detectors.shortfall.limits import LEAST_DAYS
from sunledger.analytics.numerics.arrays import Floats
from sunledger.analytics.numerics.runs import runs
from sunledger.catalog.plant import Array, Plant
from sunledger.catalog.wording import words
from sunledger.catalog.zones import day_number
from sunledger.monitoring.account import set_aside
from sunledger.monitoring.account.booking import book
from sunledger.monitoring.account.field import FIRM_KWH_M2, Field
from sunledger.monitoring.account.hours import Table, steady_hours, sun_path
from sunledger.monitoring.account.ledger import DailyAccount
from sunledger.monitoring.account.outages import book_operation, book_outages
from sunledger.monitoring.account.parts import left_by_parts, parts_first
from sunledger.monitoring.account.potential import stand_in
from sunledger.monitoring.account.shortfalls import book_shortfalls
from sunledger.monitoring.analysis import Analysis
from sunledger.monitoring.block import Block
from sunledger.monitoring.events import Event
from sunledger.monitoring.faults.shedding import is_held_back, knows_shedding
from sunledger.monitoring.needs import Lacks, certificate, certificate_notes, sees_the_sky
from sunledger.monitoring.record import ArrayRecord, Record
from sunledger.monitoring.trends import SlowLosses
from sunledger.results.account import Account, Accounted, MonthBalance
from sunledger.results.totals import RECENT_DAYS
from sunledger.results.unavailable import Needs, Unavailable

Tables = dict[str, Table]


class Accounting(Analysis[None, Tables]):
    def missing(self, plant: Plant, array: Array) -> Mapping[str, Needs]:
        return {"account of lost heat": Lacks(plant, array).expected}

    def reduce(self, block: Block, fit: None) -> Tables:
        tables = {}
        for key, each in block.arrays.items():
            if "potential_heat" in each.data.own:
                book(block, each)
                tables[key] = steady_hours(block, each)
        return tables

    def summarise(self, record: Record, partials: Sequence[Tables], fit: None) -> None:
        for each in parts_first(record):
            key = each.key
            proofs, withheld = record.take("low_yield", key), _withheld(record, key)
            if lacking := Unavailable.lacking(Lacks(record.plant, each.array).expected):
                # One event a day, and the one that has a cost if there is any.
                by_day = {e.day: e for e in sorted(proofs, key=lambda e: e.lost_kwh is not None)}
                kept = (e for e in by_day.values() if not withheld or e.cause == "idle")
                # With no account to part them, a sudden loss joins the other days of low yield.
                record.events.extend(replace(e, until=None) if e.cause == "sudden" else e for e in kept)
                each.results.add(Accounted(lacking))
            elif withheld:
                _keep_what_needs_no_figures(record, each)
                each.results.add(Accounted(withheld))
            else:
                # The account has no time of theirs.
                record.events.extend(e for e in proofs if str(e.cause).startswith("readings"))
                hours = Hours.joined(block[key] for block in partials if key in block)
                each.results.add(Accounted(_accounted(record, each, hours, proofs)))


def _accounted(
    record: Record, each: ArrayRecord, hours: Hours, proofs: Sequence[Event]
) -> Account | Unavailable:
    doubted = set_aside.doubted_days(record, each.key)
    account, shortfalls = _with_shortfalls(record, each, hours, proofs, doubted)
    if dazzled := set_aside.by_too_much_light(record, each.key, shortfalls):
        doubted, proofs = doubted | dazzled, [e for e in proofs if e.day not in dazzled]
        account, shortfalls = _with_shortfalls(record, each, hours, proofs, doubted)
    others = book_outages(record, each, account) + book_operation(record, each, account)
    record.events.extend(left_by_parts(record, each, account, shortfalls) + others)
    each.shared.add(account)
    return _result(record, each, account, doubted, hours)


def _with_shortfalls(
    record: Record, each: ArrayRecord, hours: Hours, proofs: Sequence[Event], doubted: dict[int, str]
) -> tuple[DailyAccount, list[Event]]:
    account = DailyAccount.of(each, np.isin(record.day, list(doubted)))
    return account, book_shortfalls(Field(record, each, account, hours, _slow_losses(each, account)), proofs)


def _keep_what_needs_no_figures(record: Record, each: ArrayRecord) -> None:
    """A pump that stands is a fault whatever the plant file says, but its cost is not known."""
    account = DailyAccount.of(each, np.zeros(len(record.day), bool))
    # When the pump should start and stop depends on the plant file.
    for cause in ("late_start", "early_stop"):
        account.lost[cause] *= 0
    events = [
        e for e in book_outages(record, each, account) if e.kind == "stagnation" or e.cause == "pump_off"
    ]
    events += record.take("night_circulation", each.key)
    record.events.extend(replace(e, lost_kwh=None) for e in events)


def _withheld(record: Record, key: str) -> Unavailable | None:
    named = dict.fromkeys(
        words(e.kind).lower() + (f" ({e.key})" if e.key else "") for e in record.doubts(key)
    )
    return (
        Unavailable(f"withheld while a finding puts its inputs in doubt: {', '.join(named)}")
        if named
        else None
    )


def _slow_losses(each: ArrayRecord, account: DailyAccount) -> dict[str, Floats]:
    """The trends' losses are of all running time, of which the account has a part."""
    slow, daily = each.shared[SlowLosses], each.daily
    running = np.maximum(daily["running_absorbed"], 1e-9)
    share = np.minimum(daily["working_absorbed_kwh_m2"] / running, 1) * (account.potential > 0)
    wind = 0.0 if slow.wind is None else slow.wind - daily["loss_wind"]
    losses = {"dirt": slow.dirt, "ageing": slow.ageing, "wind": wind}
    return {cause: np.maximum(np.nan_to_num(lost * share), 0) for cause, lost in losses.items()}


def _result(
    record: Record, each: ArrayRecord, account: DailyAccount, doubted: dict[int, str], hours: Hours
) -> Account | Unavailable:
    inside, daily = record.inside, each.daily
    if not (np.nan_to_num(daily["judged_sun_share"]) + account.excluded + account.doubtful)[inside].any():
        return Unavailable("no daylight has both heat and weather")
    month = daily.dates.astype("datetime64[M]")
    edges = np.flatnonzero(np.r_[True, month[inside][1:] != month[inside][:-1], True]) + runs(inside)[0][0]
    balances = account.balances(itertools.starmap(slice, itertools.pairwise(edges.tolist())))
    months = (
        MonthBalance(**vars(balance), month=str(name))
        for balance, name in zip(balances, month[edges[:-1]], strict=True)
    )
    starts = daily["pump_starts"][inside & (daily["pump_starts"] > 0)]
    shaded = inside & (account.lost["shade"] > 0)
    mapped = np.isin(hours.day, record.day[shaded if shaded.any() else inside & (account.potential > 0)])
    absorbed = np.nansum([daily["working_absorbed_kwh_m2"], daily["held_back_absorbed_kwh_m2"]], axis=0)
    return Account(
        **vars(account.balance(inside)),
        recent=account.balance(inside & (record.day > day_number(record.end) - RECENT_DAYS)),
        months=tuple(months),
        notes=_notes(record, each, account),
        exclusions=set_aside.exclusions(record, each, account),
        doubtful=set_aside.doubtful(record, each.key, account, doubted),
        sun_path=sun_path(hours[mapped], record.plant.latitude),
        starts_per_day=float(starts.mean()) if starts.size else None,
        shedding_known=knows_shedding(each.array),
        absorbed_mwh=account.mwh(absorbed, inside & (account.potential > 0)),
        days=int((account.potential[inside] > 0).sum()),
        upper_limits=("cycling",) * _always_cycled(record, each, account),
        held_back=is_held_back(record.covered(daily)),
        unseen_tracking_share=record.covered(daily).unknown_angle() * each.array.has_pyranometer,
    )


def _always_cycled(record: Record, each: ArrayRecord, account: DailyAccount) -> bool:
    cycled, worked = account.lost["cycling"] > 0, each.daily["working_absorbed_kwh_m2"] >= FIRM_KWH_M2
    return bool(cycled[record.inside].any() and (worked & ~cycled).sum() < LEAST_DAYS)


def _notes(record: Record, each: ArrayRecord, account: DailyAccount) -> tuple[str, ...]:
    notes, inside, p = [], record.inside, certificate(each.array)
    if p and (np.isnan(each.daily["usual_temperature_c"]) & (account.potential > 0))[inside].any():
        notes.append(
            f"Where the field has not run enough to show its usual temperature, {stand_in(p):.0f} °C stands in."
        )
    if not knows_shedding(each.array):
        notes.append(
            "The data cannot tell a fault from a full store. Name a shedding signal, or a store_temperature "
            "with its store_limit, in the plant file, or enter the period in the logbook."
        )
    if account.lost["circulation"][inside].any() and each.array.sensors.keys() & {"power", "heat_counter"}:
        notes.append(
            "Where the heat meter does not count backwards, circulation is booked from flow and temperatures, "
            "and what is not explained is less by as much."
        )
    if account.lost["tracker"][inside].any() and not sees_the_sky(record.plant):
        notes.append(
            "A pyranometer that is turned away with the trackers does not see the sun. Their loss then takes the sky "
            "as it was in the rest of the day, which is rough for any one day. Name a ghi or dni sensor to measure it."
        )
    if _always_cycled(record, each, account):
        notes.append(
            "The pump cycled on nearly every sunny day, so the data cannot tell what the field delivers without "
            "that. The loss by cycling is an upper limit: it holds all that the field lacks of its certificate."
        )
    if not each.array.pipe_loss:
        notes.append(
            "The plant file gives no pipe_loss, so the pipes' loss is part of what is not explained."
        )
    return (*notes, *certificate_notes(record.plant, each.array))
