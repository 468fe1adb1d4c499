"""Flow meters and heat meters that show nothing, or the wrong sign, while the field runs.

A meter that shows nothing is dead, or the pump stands. The first is unknown heat and the second the worst of
losses, so a meter is called dead only on a witness: another meter, the pump's signal, the thermometers, or else the
sun. The witness is the finding's cause.
"""

from dataclasses import astuple, replace

import numpy as np

from sunledger.analytics.detectors import meters
from sunledger.analytics.detectors.dropouts import dropouts
from sunledger.analytics.detectors.meters import Belief, Witnesses
from sunledger.analytics.numerics.arrays import Floats, Mask, ratio
from sunledger.analytics.numerics.grid import INTERVAL_SECONDS, PER_HOUR
from sunledger.analytics.numerics.runs import count_within, cover, holding, lasting, nearby, runs
from sunledger.analytics.sky.limits import HORIZON_ZENITH
from sunledger.catalog.plant import Channel
from sunledger.monitoring.block import ArrayBlock, Block, Held
from sunledger.monitoring.checks.interpolation import period_of
from sunledger.monitoring.checks.temperatures import LONGEST_PERIOD
from sunledger.monitoring.checks.witnesses import stillness, witnesses
from sunledger.monitoring.events import Mark, evidence
from sunledger.monitoring.measurements.heat import FLOWS, running_limits
from sunledger.monitoring.measurements.intervals import leave_out
from sunledger.monitoring.measurements.pauses import CATCH_UP_KWH_M2

# In the order in which they are judged: a heat meter often dies with the flow meter that feeds it.
METERS = (*FLOWS, "power", "heat_counter")
CAUSES = ("meter", "pump", "temperatures", "sun")
# For how long a meter must show nothing. A counter may be read only once a day.
STILL_HOURS = {"power": 24, "heat_counter": 36}
WHOLE_DAY = 24 * PER_HOUR
USUAL_DAYS, DAYS_BEFORE_PROOF = 6, 2
# A stuck flow meter may turn now and then, for less than this. True flow moves the thermometers for so many
# intervals more.
BLIP_HOURS, SETTLING = 0.5, 2
MOST_HEAT_W_M2 = 1100.0
# A counter is too coarse to judge unless a poor day's heat, in kWh/m², turns its last digit.
POOR_DAY_KWH_M2 = 0.25
# A resting meter may creep backwards, and a field that drains does so for minutes. Neither reaches so many times
# the least running flow for so many hours.
BACKWARD_FLOWS, BACKWARD_HOURS = 4, 1


def backward_flow(block: Block) -> None:
    """Taken as it is, such a reading would be a pump that stands. One day of it proves the week that follows."""
    days, daylight = block.days, block.site["solar_zenith"] < HORIZON_ZENITH
    for channel in (channel for channel in block.plant.channels() if channel.name in FLOWS):
        each = block.arrays[str(channel.array)]
        flow, limit = each.data[channel.name], running_limits(each.array.gross_area)[channel.name]
        if (proof := lasting(daylight & (flow < -BACKWARD_FLOWS * limit), BACKWARD_HOURS)).any():
            backward = days.sum_at(daylight & (np.abs(flow) > limit), flow) < 0
            found = nearby(backward & (days.count(proof) > 0), USUAL_DAYS, 1) > 0
            where = days.spread(found) & (flow < -limit)
            block.mark(Mark("implausible_value", channel.array, evidence(where), channel.name, "backwards"))
            leave_out(block, [(channel, where)])


def dead_meters(block: Block) -> None:
    channels = {(channel.array, channel.name): channel for channel in block.plant.channels()}
    for key, each in block.arrays.items():
        for channel in (channels[key, name] for name in METERS if (key, name) in channels):
            still, moving = stillness(block, each, channel)
            cause = _judge(block, each, channel, still, moving)
            for code, name in enumerate(CAUSES, 1):
                block.mark(Mark("dead_meter", key, evidence(cause == code), channel.name, name))
            dead = cause > 0
            if channel.name == "heat_counter":
                dead |= _catching_up(each, dead, still, moving)
            leave_out(block, [(channel, dead)])


def meter_dropouts(block: Block) -> None:
    """Taken as they are, they would be a pump that rests in the sun.

    Power is judged only without a flow meter. Beside one, its zeros may be heat that is not handed over.
    """
    if period_of(block) > LONGEST_PERIOD:
        return
    for channel in (channel for channel in block.plant.channels() if channel.name in (*FLOWS, "power")):
        each, of_flow = block.arrays[str(channel.array)], channel.name in FLOWS
        if not (of_flow or each.array.sensors.keys().isdisjoint(FLOWS)):
            continue
        data, seen = each.data, witnesses(block, each, channel.name)
        # A counter's heat is spread between its ticks, over a true pause too, and so is a slower meter's.
        prompt = block.step_of(each.key, "power") <= block.step_of(each.key, channel.name)
        seen = replace(seen, gaining=seen.gaining & np.isfinite(data["power"]) & prompt)
        still, _ = stillness(block, each, channel)
        rate = data["capacity_rate"] if of_flow else ratio(data["heat"], seen.outlet - seen.inlet)
        where = dropouts(data["pump_on"] * ~still, still, rate, seen, block.days)
        cause = "dropouts_beside_power" if of_flow and "power" in each.array.sensors else "dropouts"
        block.mark(Mark("dead_meter", each.key, evidence(where), channel.name, cause))
        leave_out(block, [(channel, where)])


def _catching_up(each: ArrayBlock, dead: Mask, still: Mask, moving: Mask) -> Mask:
    """A counter that comes back with all it missed did not gain it in that interval.

    If it gains more at once than a hot field can have stored, it did not rest before either, proven dead or not.
    """
    starts, stops = runs(moving & (each.data["heat"] > MOST_HEAT_W_M2))
    after = count_within(dead, np.maximum(starts - WHOLE_DAY, 0), starts) > 0
    kwh_m2 = np.r_[0, np.cumsum(np.where(moving, each.data["heat"], 0))] / PER_HOUR / 1000
    stood = count_within(still, np.maximum(starts - WHOLE_DAY, 0), starts) == WHOLE_DAY
    stood &= kwh_m2[stops] - kwh_m2[starts] > CATCH_UP_KWH_M2
    moved = np.r_[0, np.maximum.accumulate(np.where(still, 0, np.arange(len(still)) + 1))]
    return cover(len(dead), np.where(stood, moved[starts], starts)[after | stood], stops[after | stood])


def _in_spells(moving: Mask, where: Mask, hours: float) -> Mask:
    """The spells without movement that have so many hours of `where`."""
    return holding(~moving, where, hours * PER_HOUR)


def _suspect(
    block: Block, each: ArrayBlock, name: str, seen: Witnesses, still: Mask, moving: Mask
) -> tuple[Mask, Mask]:
    """The spells in which a meter shows nothing but blips, and those of them that are worth judging day by day."""
    # Within a day, only the power, the pump's signal or a flush can speak against a flow meter.
    quick = still & ((seen.signal > 0) | (seen.gaining & np.isfinite(each.data["power"])))
    long = _in_spells(moving, still, STILL_HOURS.get(name, 24))
    if name in FLOWS:
        long |= _in_spells(moving, quick, meters.PROOF_HOURS)
        prompt = block.step_of(each.key, name) <= INTERVAL_SECONDS
        moving = moving & (lasting(~still, BLIP_HOURS) | ~prompt)
        leaps = prompt & seen.calm & (np.abs(np.diff(seen.inlet, prepend=np.nan)) >= meters.FLUSH_K)
        long |= leaps & _in_spells(moving, seen.warms, meters.FRESH_INTERVALS / PER_HOUR)
    warmer = seen.bright & ~(seen.outlet - seen.inlet < meters.LEAST_RISE_K) & ~(seen.signal == 0)
    hinted = _in_spells(moving, still & (seen.gaining | seen.may_run | warmer), meters.PROOF_HOURS)
    return ~moving, long & hinted


def _judge(block: Block, each: ArrayBlock, channel: Channel, still: Mask, moving: Mask) -> Floats:
    """For each interval in which the meter is dead, the number of the cause from 1; else 0."""
    cause, seen = np.zeros(len(still)), witnesses(block, each, channel.name)
    inside, at_rest = np.flatnonzero(block.inside), replace(seen, calm=nearby(~still, SETTLING, 0) == 0)
    spells, worth = _suspect(block, each, channel.name, at_rest, still, moving)
    (starts, stops), for_a_day = runs(spells), _in_spells(moving, still, 24)
    suspect = count_within(worth, starts, stops) > 0
    inherited = block.inherits("dead_meter", channel.array, channel.name)
    goes_on = (starts <= inside[0]) & (stops > inside[0]) & (inherited is not None)
    for at in np.flatnonzero(suspect | goes_on):
        start, stop = int(starts[at]), int(stops[at])
        if inherited and goes_on[at]:
            last, belief = (
                int(inherited[0] or 0),
                Belief(*(np.nan if x is None else x for x in inherited[1:])),
            )
            cause[start : inside[0]], start = last, int(inside[0])
        elif channel.name == "heat_counter" and _too_coarse(block, each, channel, start, stop):
            continue
        else:
            last, belief = 0, _as_last_seen(block, each, seen, start)
        undecided: list[slice] = []
        for rows in _by_day(block, start, stop):
            verdict = None
            if (shown := still[rows]).any():
                just_ran = rows.start - start < USUAL_DAYS * WHOLE_DAY
                whole_days = belief.dead or bool(for_a_day[rows].all())
                belief, verdict = meters.next_day(belief, at_rest[rows][shown], whole_days, just_ran)
            if verdict == "standing":
                last, undecided = 0, []
            elif verdict:
                last = CAUSES.index(verdict) + 1
                for earlier in undecided[-DAYS_BEFORE_PROOF:]:
                    cause[earlier] = last
                undecided = []
            elif not last:
                undecided.append(rows)
            cause[rows] = last
            if last and rows.stop == inside[-1] + 1:
                figures = (last, *(None if np.isnan(x) else x for x in astuple(belief)))
                block.held.append(Held("dead_meter", channel.array, channel.name, figures))
    return cause * still


def _by_day(block: Block, start: int, stop: int) -> list[slice]:
    edges = [start, *(start + 1 + np.flatnonzero(np.diff(block.days.index[start:stop]))).tolist(), stop]
    return list(map(slice, edges, edges[1:]))


def _as_last_seen(block: Block, each: ArrayBlock, seen: Witnesses, stop: int) -> Belief:
    """How the field ran in the days before that interval."""
    before = slice(max(stop - USUAL_DAYS * WHOLE_DAY, 0), stop)
    ran = (each.data["pump_on"] >= 1) & each.data.trusted
    days = [
        rows
        for rows in _by_day(block, before.start, stop)
        if ran[rows].sum() >= meters.PROOF_HOURS * PER_HOUR
    ]
    leapt = sum(meters.leaps_by_itself(seen[rows]) for rows in days)
    return Belief(leaping=leapt / max(len(days), 1)).having_seen(seen[before][ran[before]])


def _too_coarse(block: Block, each: ArrayBlock, channel: Channel, start: int, stop: int) -> bool:
    """Its last digit is taken from the reading at which it stands, and is at most one of the logger's unit."""
    readings = block.readings
    counter = readings.measured["heat_counter"].sel(array=each.key).to_numpy()
    during = np.zeros(len(block.time), dtype=bool)
    during[start:stop] = True
    known = counter[readings.grid.at_samples(during, len(counter)) & np.isfinite(counter)]
    unit = channel.conversion.scale
    reading = float(np.median(known)) / unit if len(known) else 0.0
    digit = next((d for d in (1, 0.1, 0.01) if abs(reading / d - round(reading / d)) < 1e-4), 0.001)
    return digit * unit > POOR_DAY_KWH_M2 * each.array.gross_area
