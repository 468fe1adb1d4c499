"""The days on which the pump should have run: their episodes, their cause, and what shows that they are over."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sunledger.analytics.detectors.operation import SHORT_DAYS, repeated
from sunledger.analytics.numerics.arrays import Mask, ratio
from sunledger.analytics.numerics.runs import nearby
from sunledger.catalog.finding_kinds import KINDS
from sunledger.monitoring.account.charges import charged, days_of, episode
from sunledger.monitoring.account.ledger import DailyAccount
from sunledger.monitoring.events import Event
from sunledger.monitoring.measurements.heat import PUMP_SENSORS
from sunledger.monitoring.record import ArrayRecord, Record
from sunledger.results.daily import LEAST_COVERAGE, STOOD_HOURS

AT_REST = ("pump_off", "late_start", "early_stop")
# A day shows an outage if it loses this much, in kWh/m² and of its potential. One that loses the last proves it.
SHOWING_KWH_M2, SHOWING_SHARE, PROVING_KWH_M2 = 0.1, 0.05, 0.6
# A day shows recovery with this much heat to be had, of which it loses less than the share above.
RECOVERY_KWH_M2, RECOVERY_DAYS = 0.7, 2
# A pump that stood runs again on a day with so many hours.
RUNNING_HOURS = 4.0
# A timer is gone once the pump has run this many hours outside its time.
BEYOND_TIMER_HOURS = 0.4
# An episode is stagnation if hot days have the first part of its loss, and snow if cold ones have the second.
HOT_SHARE, COLD_SHARE = 0.25, 0.8
# Snow lies, or has lain within so many days, when the air's daily mean is no higher.
SNOW_C, SNOW_DAYS = 1.5, 2
CIRCULATION_KWH_M2 = 0.1
BY_HEAT_ALONE = ". Only the heat meter told of the flow, so the pump may have run without handing heat over."
BY_A_FAULTY_METER = ". The flow meter was at fault on some of them, so the pump may have run."


def snowy(each: ArrayRecord) -> Mask:
    return nearby(each.daily["ambient_temperature_c"] <= SNOW_C, SNOW_DAYS, 0) > 0


def book_outages(record: Record, each: ArrayRecord, account: DailyAccount) -> list[Event]:
    """Moves stagnation and snow to their own lines, and returns the costed events of a resting pump."""
    stagnant = record.take("stagnation", each.key)
    hot, cold = days_of(record, stagnant), snowy(each)
    rest = sum(account.lost[cause] for cause in AT_REST) + np.zeros(len(hot))
    share = ratio(rest, account.potential)
    showing = ((rest >= SHOWING_KWH_M2) & (share >= SHOWING_SHARE)) | hot
    proving = (showing & (rest >= PROVING_KWH_M2)) | hot
    proving[showing] |= repeated(record.day[showing])
    events = []
    for days, phase, recovered in list(_episodes(each, account, showing, proving)):
        lost = rest * days
        if (hot & days).any() and lost[hot].sum() >= HOT_SHARE * lost.sum():
            account.move(AT_REST, "stagnation", days)
            between = episode(
                record,
                each,
                "stagnation",
                lost=lost * ~hot,
                hours=0 * lost,
                value=0 * lost,
                recovered=recovered,
            )
            until = np.inf if recovered is None else float(record.day[recovered])
            within = set(record.day[days].tolist())
            stagnant = [replace(e, until=until) if e.day in within else e for e in stagnant]
            events += between
            continue
        lost *= ~hot
        if phase == "pump_off" and lost[cold].sum() >= COLD_SHARE * lost.sum():
            account.move(AT_REST, phase := "snow", days & ~hot)
        hours = np.nan_to_num(each.daily["missed_hours"]) * (showing & days & ~hot)
        events += episode(
            record,
            each,
            "low_yield",
            lost=lost,
            hours=hours,
            value=100 * share,
            recovered=recovered,
            cause=phase,
            note="." if _flow_is_seen(record, each, days) else _doubt(each),
        )
    account.move(AT_REST, "stagnation", hot)
    return events + charged(stagnant, record, account, "stagnation")


def _doubt(each: ArrayRecord) -> str:
    return BY_HEAT_ALONE if each.array.sensors.keys() & {"power", "heat_counter"} else BY_A_FAULTY_METER


def _flow_is_seen(record: Record, each: ArrayRecord, days: Mask) -> bool:
    """Whether any flow meter or pump signal worked on those days."""
    dead = [e for e in record.events if e.kind in ("dead_meter", "data_gap") and e.array == each.key]
    return any(
        not days_of(record, [e for e in dead if e.sensor == name])[days].any()
        for name in PUMP_SENSORS
        if name in each.array.sensors
    )


def _episodes(
    each: ArrayRecord, account: DailyAccount, showing: Mask, proving: Mask
) -> Iterator[tuple[Mask, str, int | None]]:
    """The days of each, the line with most of its loss, and the day that shows it to be over.

    A pump that starts late or stops early has recovered only when it runs at the hour that it missed: the short
    days of winter hide a timer. One that stood has recovered if it runs for hours, even on days that are not judged.
    """
    at, lines = np.arange(len(showing)), {cause: account.lost[cause].copy() for cause in AT_REST}
    delivering = account.potential - account.lost["tracker"] - account.lost["shed"] >= RECOVERY_KWH_M2
    first_hour, last_hour = each.daily["first_run_hour"], each.daily["last_run_hour"]
    bridged, free, ran = KINDS["stagnation"].quiet_days, 0, each.daily["operating_hours"]
    unjudged = ~(each.daily["judged_sun_share"] >= LEAST_COVERAGE) & ~showing

    def extent(first: int, sound: Mask) -> tuple[Mask, np.ndarray]:
        shown, passed = at[showing & (at >= first)], np.cumsum(sound)
        breaks = np.flatnonzero(np.diff(passed[shown]) > bridged)
        last = shown[breaks[0] if breaks.size else -1]
        return (at >= first) & (at <= last), at[sound & (at > last)]

    for first in at[proving].tolist():
        if first < free:
            continue
        sound = delivering & ~showing
        days, later = extent(first, sound)
        phase = max(AT_REST, key=lambda cause: lines[cause][days].sum())
        timed = days & showing & (lines[phase] >= SHOWING_KWH_M2) & np.isfinite(first_hour)
        if phase != "pump_off" and timed.sum() >= SHORT_DAYS:
            edge = -first_hour if phase == "late_start" else last_hour
            days, later = extent(first, sound & (edge > np.median(edge[timed]) + BEYOND_TIMER_HOURS))
        elif np.median(ran[days & showing]) < STOOD_HOURS:
            days, later = extent(first, sound | (unjudged & (ran >= RUNNING_HOURS)))
        free = int(at[days][-1]) + 1
        recovered = int(later[RECOVERY_DAYS - 1]) if later.size >= RECOVERY_DAYS else None
        # Until the pump is seen to run, the dull days' small losses are the episode's too.
        end = later[0] if later.size else len(at)
        yield days | ((at >= free) & (at < end)), phase, recovered


def book_operation(record: Record, each: ArrayRecord, account: DailyAccount) -> list[Event]:
    """The costed events of trackers, cycling and circulation."""
    events, lost = [], account.lost
    for kind, cause in (("tracker_off_sun", "tracker"), ("short_cycling", "cycling")):
        events += charged(record.take(kind, each.key), record, account, cause)
    nights = record.take("night_circulation", each.key)
    events += charged(nights, record, account, "circulation")
    account.move(("circulation",), "freeze_protection", days_of(record, [e for e in nights if e.cause]))
    dull = (lost["circulation"] >= CIRCULATION_KWH_M2) & ~days_of(record, nights) & (lost["tracker"] == 0)
    dull[dull] = repeated(record.day[dull])
    found = episode(
        record,
        each,
        "night_circulation",
        lost=lost["circulation"] * dull,
        hours=np.nan_to_num(each.daily["cooling_hours"]) * dull,
        value=lost["circulation"],
        recovered=None,
        cause="weak_sun",
    )
    return events + [replace(e, until=None) for e in found]
