"""The lines of the account that each interval decides, summed by day.

A rest is `late_start` before the day's first run, `early_stop` after its last, and else `pump_off`. `circulation`
is the measured loss with the pump running and no heat to be had. If the meter does not count backwards, it comes
from flow and temperatures, and the remainder is less by as much.
"""

import numpy as np

from sunledger.analytics.numerics.arrays import Floats, Mask, first_known, ratio
from sunledger.analytics.numerics.days import Days
from sunledger.analytics.numerics.grid import HOURS_PER_INTERVAL
from sunledger.analytics.numerics.runs import nearby
from sunledger.analytics.sky.limits import HORIZON_ZENITH
from sunledger.catalog.finding_kinds import bits
from sunledger.catalog.variables.account import BOOKED
from sunledger.monitoring.account.potential import field_temperature, in_doubt
from sunledger.monitoring.block import ArrayBlock, Block, Columns
from sunledger.monitoring.inputs import FULL, meter_misses_loss, wind_speed

# For so many intervals after a start, the field gives back what it stored at rest.
FLUSH_INTERVALS = 3
# A pump has worked, and not just been tried, in an interval in which it ran for this share of the time.
WORKING_SHARE = 0.5


def judged(data: Columns, days: Days) -> Mask:
    """The intervals that are in the account.

    A day on which the field ran mostly at an unknown temperature is not, since its rests alone would pass for a fault.
    """
    excluded, running = data["discredited"] & bits("logbook") > 0, data["pump_on"] > 0
    guessed = days.spread(2 * days.count(running & np.isnan(field_temperature(data))) > days.count(running))
    return np.isfinite(data["heat"] + data["potential_heat"]) & ~(excluded | guessed | in_doubt(data))


def book(block: Block, each: ArrayBlock) -> None:
    data, days = each.data, block.days
    potential, heat, inside = data["potential_heat"], data["heat"], judged(data, days)
    excluded = data["discredited"] & bits("logbook") > 0
    doubtful = in_doubt(data) & ~excluded
    gap = np.isnan(heat) & ~excluded & ~doubtful
    # Where the weather is unknown too, the sun's height says how much of the day is missing.
    height = np.maximum(np.cos(np.radians(data["solar_zenith"])), 0)
    sums = {
        "potential_kwh_m2": (inside, potential),
        "judged_heat_kwh_m2": (inside, heat),
        "excluded_potential_kwh_m2": (excluded, potential),
        "excluded_heat_kwh_m2": (excluded, heat),
        "doubtful_potential_kwh_m2": (doubtful, potential),
        "doubtful_heat_kwh_m2": (doubtful, heat),
        "gap_potential_kwh_m2": (gap, potential),
    }
    each.daily.update({name: _sum(days, *chosen) for name, chosen in sums.items()})
    each.daily.update({BOOKED[cause]: lost for cause, lost in _lines(data, days, inside).items()})
    each.daily["judged_sun_share"] = ratio(days.count(height * inside), days.count(height))
    each.daily["blind_sun_share"] = ratio(
        days.count(height * (gap & np.isnan(potential))), days.count(height)
    )
    each.daily["usual_temperature_c"] = days.mean(data["usual_temperature"])
    gaining, absorbed = inside & (data["potential_as_turned"] > 0), data["absorbed"] * data["pump_on"]
    working = gaining & data.unhindered
    each.daily["working_absorbed_kwh_m2"] = _sum(days, working, absorbed)
    each.daily["held_back_absorbed_kwh_m2"] = _sum(days, gaining & (data["held_back"] > 0), absorbed)
    each.daily["cycling_absorbed_kwh_m2"] = _sum(days, working & (data["cycling"] > 0), data["absorbed"])
    resting = 1 - data["pump_on"]
    exposure = wind_speed(data) * (data["usual_temperature"] - data["ambient_temperature"])
    each.daily["missed_absorbed_kwh_m2"] = _sum(days, gaining, data["absorbed"] * resting)
    each.daily["missed_wind_exposure"] = _sum(days, gaining, exposure * resting)
    turned_away = _sum(days, inside & (data["shed"] > 0), potential - data["potential_as_turned"])
    each.daily["shed_by_tracker_kwh_m2"] = np.maximum(turned_away, 0)
    each.daily.update(_times(block, data, inside, gaining))


def _worked(data: Columns) -> Mask:
    running = data.known("pump_on", 1.0) >= WORKING_SHARE
    return running & (data["solar_zenith"] < HORIZON_ZENITH) & (data["potential_as_turned"] > 0)


def _times(block: Block, data: Columns, inside: Mask, gaining: Mask) -> dict[str, Floats]:
    days, pump = block.days, data["pump_on"]
    hour = (block.time.astype("datetime64[m]").astype(np.int64) / 60 + block.plant.longitude / 15) % 24
    worked = np.where(_worked(data) & (pump > 0), hour, np.nan)
    return {
        "first_run_hour": np.fmin.reduceat(worked, days.firsts),
        "last_run_hour": np.fmax.reduceat(worked, days.firsts),
        "missed_hours": days.count(gaining * np.nan_to_num(1 - pump)) * HOURS_PER_INTERVAL,
        "cooling_hours": days.count((inside & ~gaining) * np.nan_to_num(pump)) * HOURS_PER_INTERVAL,
    }


def _sum(days: Days, where: Mask, w_m2: Floats) -> Floats:
    return days.sum_at(where & np.isfinite(w_m2), w_m2) * HOURS_PER_INTERVAL / 1000


def _lines(data: Columns, days: Days, inside: Mask) -> dict[str, Floats]:
    """Trackers are charged first, then the pump. What is shed on purpose takes the place of either."""
    possible, heat, pump = data["potential_as_turned"], data["heat"], data.known("pump_on", 1.0)
    shed, cycling = inside & (data["shed"] > 0), data["cycling"] > 0
    faulty = inside & ~shed

    # The pump's loss is the potential at rest, less what the hot field gives back when the pump starts.
    at_rest = possible * (1 - pump)
    flush = inside & (pump > 0) & (possible > 0) & (nearby(pump < FULL, FLUSH_INTERVALS, 0) > 0)
    flush &= ~(data["held_back"] > 0)
    given_back = np.maximum(_sum(days, flush, heat - possible * pump), 0)
    # A pump that is seen at rest at one instant may run for most of the step, which a counter shows.
    given_back += _sum(days, inside & (pump == 0) & (possible > 0) & (heat > 0), np.minimum(heat, possible))
    kept = np.nan_to_num(1 - ratio(given_back, _sum(days, inside, at_rest))).clip(0, 1)
    worked = _worked(data)
    so_far, in_all = np.cumsum(worked), days.count(worked)
    so_far = so_far - days.spread(np.cumsum(in_all) - in_all)
    paused = ~days.spread(in_all > 0) | ((so_far > 0) & (so_far < days.spread(in_all)))
    phases = {
        "cycling": cycling,
        "pump_off": ~cycling & paused,
        "late_start": ~cycling & ~paused & (so_far == 0),
        "early_stop": ~cycling & ~paused & (so_far > 0),
    }
    lines = {cause: kept * _sum(days, faulty & phase, at_rest) for cause, phase in phases.items()}

    turned_away = data["potential_heat"] - possible
    lines["tracker"] = np.maximum(_sum(days, faulty, turned_away), 0)
    # Many meters count no losses.
    net = np.where(meter_misses_loss(data), first_known(data["flow_heat"], heat), heat)
    cooled = np.where((pump > 0) & (possible == 0), -net, 0)
    lines["circulation"] = np.maximum(_sum(days, faulty, cooled), 0)
    held_back = np.where((data["held_back"] > 0) & (possible > 0) & (pump > 0), possible * pump - heat, 0)
    lines["shed"] = kept * _sum(days, shed, at_rest) + sum(
        np.maximum(_sum(days, shed, lost), 0) for lost in (turned_away, cooled, held_back)
    )
    return lines
