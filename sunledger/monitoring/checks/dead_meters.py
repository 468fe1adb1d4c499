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
from sunledger.analytics.numerics.arrays import Floats, Mask, first_known, ratio
from sunledger.analytics.numerics.grid import PER_HOUR
from sunledger.analytics.numerics.runs import count_within, cover, lasting, nearby, runs
from sunledger.analytics.sky.limits import HORIZON_ZENITH
from sunledger.catalog.plant import Channel
from sunledger.catalog.variables.derived import HEAT_SOURCES
from sunledger.monitoring.block import ArrayBlock, Block, Held
from sunledger.monitoring.checks.interpolation import period_of
from sunledger.monitoring.checks.signals import GAINING_W_M2
from sunledger.monitoring.checks.temperatures import LONGEST_PERIOD
from sunledger.monitoring.events import Mark, evidence
from sunledger.monitoring.inputs import by_heat_meter
from sunledger.monitoring.measurements.heat import FLOWS, resting_limits, running_limits
from sunledger.monitoring.measurements.intervals import leave_out
from sunledger.monitoring.measurements.pauses import CATCH_UP_KWH_M2

# In the order in which they are judged: a heat meter often dies with the flow meter that feeds it.
METERS = (*FLOWS, "power", "heat_counter")
CAUSES = ("meter", "pump", "temperatures", "sun")
# For how long a meter must show nothing. A counter may be read only once a day.
STILL_HOURS = {"power": 24, "heat_counter": 36}
WHOLE_DAY = 24 * PER_HOUR
USUAL_DAYS, DAYS_BEFORE_PROOF = 6, 2
HIGH_SUN_ZENITH = 65.0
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
            still, moving = _still(block, each, channel)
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
        data, seen = each.data, _witnesses(block, each, channel.name)
        # A counter's heat is spread between its ticks, over a true pause too, and so is a slower meter's.
        prompt = block.step_of(each.key, "power") <= block.step_of(each.key, channel.name)
        seen = replace(seen, gaining=seen.gaining & np.isfinite(data["power"]) & prompt)
        still, _ = _still(block, each, channel)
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


def _still(block: Block, each: ArrayBlock, channel: Channel) -> tuple[Mask, Mask]:
    """Where the meter shows nothing, and where it shows something."""
    data, name, area = each.data, channel.name, each.array.gross_area
    if name == "heat_counter":
        values, limit = np.where(data["heat_source"] == HEAT_SOURCES.index(name), data["heat"], np.nan), 0.0
    else:
        values, limit = data[name], resting_limits(area)[name]
    return np.abs(values) <= limit, np.abs(values) > limit


def _flow_of_others(block: Block, each: ArrayBlock) -> Mask:
    """Where its outlet's thermometer is in a pipe through which the fluid of other arrays moves."""
    flowing, outlet = np.zeros(each.data.size, bool), each.array.sensors.get("outlet_temperature")
    for other in block.arrays.values() if outlet and not each.array.members else ():
        if other is not each and other.array.sensors.get("outlet_temperature") == outlet:
            flowing |= (other.data["pump_on"] > 0) & (other.array.part_of != each.key)
    return flowing


def _witnesses(block: Block, each: ArrayBlock, name: str) -> Witnesses:
    data, zenith = each.data, block.site["solar_zenith"]
    light = first_known(data["poa_global"], data["ghi"])
    bright = np.where(np.isnan(light), zenith < HIGH_SUN_ZENITH, light >= meters.STRONG_SUN_W_M2)
    signal = np.where(np.isnan(data["pump"]), np.nan, data["pump"] > 0)
    inlet, outlet = data["inlet_temperature"], data["outlet_temperature"]
    if name in FLOWS:
        gaining = (
            by_heat_meter(data) & (data["heat"] >= GAINING_W_M2) & ~(data["heat"] > light) & ~(signal == 0)
        )
        resting = np.zeros(data.size, dtype=bool)
        if (others := _flow_of_others(block, each)).any():
            inlet, outlet = (np.where(others, np.nan, pipe) for pipe in (inlet, outlet))
    else:
        flow = np.where(np.isfinite(first_known(*(data[flow] for flow in FLOWS))), data["pump_on"], np.nan)
        signal, resting = first_known(np.ceil(flow), signal), flow == 0
        gaining = (data["flow_heat"] >= GAINING_W_M2) | ((flow >= 1) & bright & np.isnan(outlet - inlet))
    return Witnesses(
        inlet,
        outlet,
        data["ambient_temperature"],
        light,
        bright,
        signal,
        gaining & (zenith < HORIZON_ZENITH),
        resting,
    )


def _judge(block: Block, each: ArrayBlock, channel: Channel, still: Mask, moving: Mask) -> Floats:
    """For each interval in which the meter is dead, the number of the cause from 1; else 0."""
    cause, seen = np.zeros(len(still)), _witnesses(block, each, channel.name)
    inside = np.flatnonzero(block.inside)
    starts, stops = runs(~moving)
    length = count_within(still, starts, stops)
    hints = (
        seen.gaining
        | seen.may_run
        | (seen.bright & ~(seen.outlet - seen.inlet < meters.LEAST_RISE_K) & ~(seen.signal == 0))
    )
    suspect = count_within(hints & still, starts, stops) >= meters.PROOF_HOURS * PER_HOUR
    suspect &= length >= STILL_HOURS.get(channel.name, 0) * PER_HOUR
    # Within a day, only the power or the pump's signal can speak against a flow meter.
    quick = (seen.signal > 0) | (seen.gaining & np.isfinite(each.data["power"]))
    suspect &= (length >= WHOLE_DAY) | (
        count_within(quick & still, starts, stops) >= meters.PROOF_HOURS * PER_HOUR
    )
    inherited = block.inherits("dead_meter", channel.array, channel.name)
    goes_on = (starts <= inside[0]) & (stops > inside[0]) & (inherited is not None)
    for at in np.flatnonzero(suspect | goes_on):
        start, stop = int(starts[at]), int(stops[at])
        if inherited and goes_on[at]:
            last, belief = (
                int(inherited[0] or 0),
                Belief(*(np.nan if x is None else x for x in inherited[1:])),
            )
            cause[start : inside[0]], start, whole_days = last, int(inside[0]), True
        elif channel.name == "heat_counter" and _too_coarse(block, each, channel, start, stop):
            continue
        else:
            last, belief, whole_days = 0, _as_last_seen(block, each, seen, start), length[at] >= WHOLE_DAY
        undecided: list[slice] = []
        for rows in _by_day(block, start, stop):
            verdict = None
            if (shown := still[rows]).any():
                just_ran = rows.start - start < USUAL_DAYS * WHOLE_DAY
                belief, verdict = meters.next_day(belief, seen[rows][shown], bool(whole_days), just_ran)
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
