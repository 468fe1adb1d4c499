"""What a block keeps for judging the plant file: a few sums for each day, and each month's clearest days.

The choice of clear days uses no position of the sun, which may be the very mistake.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from sunledger.analytics.detectors.lag import on_time
from sunledger.analytics.detectors.sensors import noon_offset
from sunledger.analytics.models.iso9806 import heat_loss
from sunledger.analytics.numerics.arrays import Floats, Mask, ratio
from sunledger.analytics.numerics.grid import INTERVAL_SECONDS, PER_HOUR
from sunledger.analytics.sky.clear import direction, roughness
from sunledger.analytics.sky.limits import TRACKING_ZENITH
from sunledger.catalog.finding_kinds import bits
from sunledger.catalog.plant import Channel, Plant
from sunledger.monitoring.block import ArrayBlock, Block, Columns
from sunledger.monitoring.inputs import meter_misses_loss, settled
from sunledger.monitoring.needs import certificate
from sunledger.monitoring.packed import Packed

# Columns of equal length, with NaN for what is not known. `day` counts from 1970.
Table = dict[str, Packed]

DAYS_A_MONTH = 4
# An hour is clear with this much light, if its intervals lie this near to a smooth curve.
LIT_W_M2, SMOOTH = 60.0, 0.02
# A day is clear if such hours hold this share of its light, and it has this peak.
CLEAR_SHARE, LEAST_PEAK_W_M2, LEAST_CLEAR_HOURS = 0.5, 350.0, 4
# No cloudless day is lit for longer, as straight lines through a gap are.
MOST_LIT_HOURS = 20
# A day's sums need so many hours of steady operation in this much light.
GOOD_SUN_W_M2, LEAST_STEADY_HOURS = 350.0, 1.0
# A tracker's angle shows its sign where the ideal one is at least this large, and so much heat shows that the field
# faces the sun. One that sheds heat really turns the other way.
CLEAR_ROTATION, FACING_W_M2 = 25.0, 200.0
# A wrong plant file makes the checks discredit sound data, which is the evidence here. So only these
# reasons keep an interval out; the size of the heat is also spoilt by any but the mistakes' own effects.
_NO_READING = ("logbook", "stuck_sensor")
_EFFECTS = ("clock_shift", "sensor_disagreement", "heat_meter_mismatch", "tracker_off_sun")


@dataclass(frozen=True)
class Sample:
    """`noons` are by source; `days` and clear `hours` by array."""

    noons: dict[str, Table]
    days: dict[str, Table]
    hours: dict[str, Table]


def sample(block: Block) -> Sample:
    noons = {}
    for channel in block.plant.channels():
        if channel.name in ("ghi", "poa_global") and channel.source not in noons:
            light = block.columns(channel)[f"{channel.name}_unchecked"]
            minutes = noon_offset(light, block.site["solar_zenith"], block.days)
            noons[channel.source] = _stored(np.isfinite(minutes), day=block.days.numbers, minutes=minutes)
    arrays = block.arrays.items()
    return Sample(noons, {k: _days(block, a) for k, a in arrays}, {k: _hours(block, a) for k, a in arrays})


def joined(blocks: Iterable[Table]) -> Table:
    """One table from the blocks', which all have the same columns."""
    tables = list(blocks)
    return {name: np.concatenate([table[name] for table in tables]) for name in tables[0]}


def rows(table: Table, chosen: Mask) -> Table:
    return {name: values[chosen] for name, values in table.items()}


def _stored(chosen: Mask, **columns: np.ndarray) -> Table:
    return {name: values[chosen].astype(float).round(3) for name, values in columns.items()}


def _usable(data: Columns) -> Mask:
    return np.asarray(data["discredited"] & bits(*_NO_READING) == 0)


def _heat_is_sound(data: Columns) -> Mask:
    sound = (data["discredited"] | bits(*_EFFECTS) == bits(*_EFFECTS)) & (
        np.isnan(data["heat_lag"]) | on_time(data["heat_lag"])
    )
    return _steady(data) & sound & ~meter_misses_loss(data) & ~(data["held_back"] > 0)


def _steady(data: Columns) -> Mask:
    return _usable(data) & settled(data) & np.roll(data["pump_on"] > 0, -1)


def light_channel(plant: Plant, key: str) -> Channel | None:
    """The pyranometer whose readings an array's sample holds: its own, or else the horizontal one."""
    channels = {(channel.array, channel.name): channel for channel in plant.channels()}
    return channels.get((key, "poa_global")) or channels.get((None, "ghi"))


def _light(each: ArrayBlock) -> Floats:
    if each.array.members:
        return each.data["poa_global"]
    return each.data["poa_global_unchecked" if "poa_global" in each.array.sensors else "ghi_unchecked"]


def _days(block: Block, each: ArrayBlock) -> Table:
    data, days, light = each.data, block.days, _light(each)

    def mean(values: Floats, where: Mask) -> Floats:
        known = where & np.isfinite(values)
        count = days.count(known)
        return ratio(days.sum_at(known, values), count * (count >= LEAST_STEADY_HOURS * PER_HOUR))

    sunny = light > GOOD_SUN_W_M2 if np.isfinite(light).any() else data["solar_zenith"] < TRACKING_ZENITH
    working = sunny & _steady(data)
    compared = sunny & _heat_is_sound(data) & np.isfinite(data["heat"] + data["heat_quasi_dynamic"])
    turned = _usable(data) & (np.abs(data["ideal_rotation"]) > CLEAR_ROTATION)
    turned &= data["heat"] > FACING_W_M2 if data.holds("heat") else sunny
    columns = {
        "rise": mean(data["outlet_temperature"] - data["inlet_temperature"], working),
        "heat": mean(data["heat"], compared),
        "expected": mean(data["heat_quasi_dynamic"], compared),
        "absorbed": mean(data["absorbed"], compared),
        "flow_heat": mean(data["flow_heat"], compared),
        "trusted": mean(data.trusted.astype(float), compared),
        "turn": mean(data["tracker_angle_unchecked"] / np.where(turned, data["ideal_rotation"], 1), turned),
    }
    return _stored(np.logical_or.reduce(np.isfinite([*columns.values()])), day=days.numbers, **columns)


def _hours(block: Block, each: ArrayBlock) -> Table:
    data, days, light = each.data, block.days, _light(each)
    # Whole hours of UTC, which a coarse logger's steps do not straddle.
    first = int(-block.time[0].astype("datetime64[s]").astype(np.int64) % 3600 // INTERVAL_SECONDS)
    at = np.arange(first, first + (data.size - first) // PER_HOUR * PER_HOUR).reshape(-1, PER_HOUR)
    per = max(block.step // INTERVAL_SECONDS, 1)
    rough = np.repeat(roughness(light[first::per]), per)[at - first].mean(axis=1)
    hourly, day = light[at].mean(axis=1), days.index[at[:, 0]]
    # A clear day's own curve bends more between readings that are further apart.
    smooth = (hourly > LIT_W_M2) & (rough < SMOOTH * per) & _usable(data)[at].all(axis=1)

    def summed(values: np.ndarray) -> Floats:
        return np.bincount(day, values, len(days.dates)).astype(float)

    clear_light = summed(np.where(smooth, hourly, 0))
    clear = clear_light > CLEAR_SHARE * summed(np.nan_to_num(hourly))
    clear &= (summed(smooth) >= LEAST_CLEAR_HOURS) & (summed(smooth & (hourly > LEAST_PEAK_W_M2)) > 0)
    clear &= summed(hourly > LIT_W_M2) <= MOST_LIT_HOURS
    month = days.dates.astype("datetime64[M]").astype(int)
    order = np.lexsort((-clear_light * clear, month))
    clear[order[np.arange(len(month)) - np.searchsorted(month, month) >= DAYS_A_MONTH]] = False
    at = at[smooth & clear[day]]

    def mean(values: Floats) -> Floats:
        return np.asarray(values[at].mean(axis=1))

    east, north, up = direction(data["solar_zenith"][at], data["solar_azimuth"][at]).mean(axis=2)
    losses = np.full(len(at), np.nan)
    if p := certificate(each.array):
        difference = (data["mean_temperature"] - data["ambient_temperature"])[at]
        losses = heat_loss(p, difference).mean(axis=1)
    return _stored(
        np.ones(len(at), bool),
        day=days.numbers[days.index[at[:, 0]]],
        light=mean(light),
        east=east,
        north=north,
        up=up,
        dni_extra=mean(data["dni_extra"]),
        rotation=mean(data["tracker_angle_unchecked"]),
        gain=np.where(
            _heat_is_sound(data)[at].all(axis=1),
            mean(data["heat"]) + ((p and p.a5) or 0) * mean(data["mean_temperature_slope"]),
            np.nan,
        ),
        losses=losses,
    )
