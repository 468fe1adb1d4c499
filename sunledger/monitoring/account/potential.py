"""Each interval's potential heat, at the measured operating temperature or else the usual one."""

from dataclasses import replace

import numpy as np

from sunledger.analytics.numerics.arrays import Floats, Mask, first_known, floats, ratio
from sunledger.analytics.numerics.days import Days
from sunledger.analytics.numerics.grid import INTERVAL_SECONDS
from sunledger.analytics.numerics.runs import nearby, nearby_sum
from sunledger.analytics.potential import potential_heat
from sunledger.analytics.sky.limits import NIGHT_ZENITH
from sunledger.catalog.collector import IsoParameters
from sunledger.catalog.finding_kinds import DISCREDITS, bits
from sunledger.catalog.plant import Array
from sunledger.monitoring import groups, separate
from sunledger.monitoring.account.tracker import on_the_sun
from sunledger.monitoring.analysis import Analysis
from sunledger.monitoring.block import ArrayBlock, Block, Columns
from sunledger.monitoring.inputs import conditions
from sunledger.monitoring.needs import UNGLAZED_A1, Lacks, certificate

# The usual temperature is that of the last days, or else of the baseline's month, if they gave this much heat.
USUAL_DAYS, USUAL_KWH_M2 = 5, 1.0
# What stands in for a field that never ran, in °C: a hot-water plant's, or with no glass a pool's.
STAND_IN, UNGLAZED_STAND_IN = 60.0, 30.0
# The fluid moves if the pump runs for this share of an interval and of the one before.
MOVING_SHARE = 0.3
ASTRAY_DEGREES = 5.0
# Water, and about a fifth more for the steel around it.
PIPE_J_PER_LITRE_K = 5000.0
DOUBTING = tuple(reason for reason in DISCREDITS if reason not in ("logbook", "tracker_off_sun"))

# By array, the usual temperature of each calendar month. An array that never ran has none.
Usual = dict[str, tuple[float, ...]]


class Potential(Analysis[Usual | None, None]):
    def fit(self, block: Block, earlier: Usual | None) -> Usual:
        months, usual = _months(block.days), {}
        for key, each in block.arrays.items():
            heat, weighted = (
                np.bincount(months, sums * (block.days.count(block.inside) > 0), 12)
                for sums in _delivered(each.data, block.days)
            )
            if (known := np.flatnonzero(heat >= USUAL_KWH_M2)).size:
                by_month = np.interp(range(12), known, weighted[known] / heat[known], period=12)
                usual[key] = tuple(by_month.round(2).tolist())
        return usual | (earlier or {})

    def intervals(self, block: Block, fit: Usual | None) -> None:
        usual = self.fit(block, None) if fit is None else fit
        for key, each in block.arrays.items():
            if (p := certificate(each.array)) and not Lacks(block.plant, each.array).expected:
                by_month = np.array(usual.get(key, (np.nan,) * 12))
                _add_potential(block, each, p, by_month[_months(block.days)])


def stand_in(p: IsoParameters) -> float:
    return UNGLAZED_STAND_IN if p.a1 > UNGLAZED_A1 else STAND_IN


def pipes(array: Array) -> dict[str, float]:
    """Their heat loss and capacity per gross area."""
    return {
        "pipe_loss": array.pipe_loss / array.gross_area,
        "pipe_capacity": array.pipe_volume * PIPE_J_PER_LITRE_K / array.gross_area,
    }


def in_doubt(data: Columns) -> Mask:
    """A finding discredits the readings. Those of a tracker that is off the sun are true."""
    return data["discredited"] & bits(*DOUBTING) > 0


def field_temperature(data: Columns) -> Floats:
    """The mean of inlet and outlet. Where one of them fails, a heat meter and the flow tell the rise."""
    half = ratio(data["heat"], 2 * data["capacity_rate"])
    return first_known(
        data["mean_temperature"], data["inlet_temperature"] + half, data["outlet_temperature"] - half
    )


def _months(days: Days) -> np.ndarray:
    return days.dates.astype("datetime64[M]").astype(int) % 12


def _delivered(data: Columns, days: Days) -> tuple[Floats, Floats]:
    """Each day's heat, and the same times the temperature at which it came."""
    temperature = field_temperature(data)
    heat = np.where(data.trusted & (data["heat"] > 0), data["heat"] + 0 * temperature, np.nan)
    return np.nan_to_num(days.energy(heat)), np.nan_to_num(days.energy(heat * temperature))


def _add_potential(block: Block, each: ArrayBlock, p: IsoParameters, seasonal: Floats) -> None:
    data, days = each.data, block.days
    heat, weighted = (nearby_sum(sums, USUAL_DAYS - 1, 0) for sums in _delivered(data, days))
    usual = days.spread(first_known(ratio(weighted, heat * (heat >= USUAL_KWH_M2)), seasonal))
    # The pipes' thermometers tell the field's temperature only while the fluid moves.
    sound = ~in_doubt(data)
    moving = nearby(data["pump_on"] >= MOVING_SHARE, 1, 0) > 1
    measured = np.where(moving & sound, field_temperature(data), np.nan)
    data["usual_temperature"] = usual
    night = np.where(data["solar_zenith"] > NIGHT_ZENITH, 0.0, np.nan)
    operating, diffuse = first_known(measured, usual, stand_in(p)), data["array_diffuse"]
    if parts := groups.members(each, block.arrays):
        diffuse = separate.diffuse_as_run(each, parts, operating)
    c = replace(
        conditions(data, np.nan_to_num(data["beam_modifier"])),
        beam=first_known(data["array_beam"], night),
        diffuse=first_known(diffuse, night),
        mean_temperature=operating,
    )
    as_turned = potential_heat(p, c, INTERVAL_SECONDS, **pipes(each.array))
    data["potential_as_turned"] = data["potential_heat"] = as_turned
    if (away := data["discredited"] & bits("tracker_off_sun") > 0).any():
        # On such a day every stray counts, also one too small or too early to be a finding.
        planes = (part.data for part in parts or [each])
        astray = np.any(
            [np.abs(x["rotation"] - x["ideal_rotation"]) > ASTRAY_DEGREES for x in planes], axis=0
        )
        away |= astray & days.spread(days.count(away) > 0) & np.isfinite(data["array_beam"])
        beam, diffuse = np.where(
            away, on_the_sun(block, each), floats(np.multiply(c.modifier, c.beam), c.diffuse)
        )
        # With its trackers away a field runs cooler than it would have.
        operating = np.where(away, first_known(usual, c.mean_temperature), c.mean_temperature)
        on_sun = replace(c, beam=beam, diffuse=diffuse, modifier=1.0, mean_temperature=operating)
        data["potential_heat"] = potential_heat(p, on_sun, INTERVAL_SECONDS, **pipes(each.array))
