"""The hours of steady operation that a block keeps, and their sun-path map."""

import numpy as np

from sunledger.analytics.detectors.patterns import CELL_DEGREES, Hours
from sunledger.analytics.models.iso9806 import terms
from sunledger.analytics.numerics.grid import PER_HOUR
from sunledger.monitoring.account.booking import judged
from sunledger.monitoring.account.potential import pipes
from sunledger.monitoring.block import ArrayBlock, Block
from sunledger.monitoring.inputs import conditions, meter_misses_loss
from sunledger.monitoring.needs import certificate
from sunledger.monitoring.packed import Packed
from sunledger.results.account import SkyCell

Table = dict[str, Packed]
# A cell of the map needs so many hours, and this much expected heat in W/m².
CELL_HOURS, CELL_W_M2 = 2.0, 50.0


def turned(azimuth: np.ndarray | float, latitude: float) -> np.ndarray:
    """From azimuth to bearing and back: south of the equator, the sun's path must not cross 0."""
    return np.add(azimuth, 180 * (latitude < 0)) % 360


def steady_hours(block: Block, each: ArrayBlock) -> Table:
    data, p, pipe = each.data, certificate(each.array), pipes(each.array)
    assert p
    parts = terms(p, conditions(data, data["beam_modifier"]))
    loss = pipe["pipe_loss"] * (data["mean_temperature"] - data["ambient_temperature"])
    loss -= parts.thermal + parts.wind + np.nan_to_num(parts.longwave)
    storing = pipe["pipe_capacity"] * data["mean_temperature_slope"] - parts.capacity
    columns = {
        "bearing": turned(data["solar_azimuth"], block.plant.latitude),
        "elevation": 90 - data["solar_zenith"],
        "absorbed": data["absorbed"],
        "beam": p.eta0_b * data["beam_modifier"] * data["array_beam"],
        "loss": loss,
        "storing": storing,
        "missing": data["absorbed"] - loss - storing - data["heat"],
    }
    steady = judged(data, block.days) & data.unhindered & (data["settled"] > 0) & (data["potential_heat"] > 0)
    steady &= np.isfinite(sum(columns.values())) & ~meter_misses_loss(data) & ~(data["cycling"] > 0)
    day = block.days.spread(block.days.numbers)[steady]
    hour = block.time[steady].astype("datetime64[h]").astype(np.int64)
    _, firsts, index, counts = np.unique(2 * hour + day % 2, True, True, True)
    table = {name: (np.bincount(index, x[steady]) / counts).round() for name, x in columns.items()}
    table |= {
        "day": day[firsts],
        "weight": (counts / PER_HOUR).round(2),
        "clear": np.bincount(index, data["unshaded"][steady] == 0) == 0,
    }
    return {name: x.astype(float) for name, x in table.items()} if steady.any() else {}


def sun_path(hours: Hours, latitude: float) -> tuple[SkyCell, ...]:
    azimuth = turned(hours.bearing, latitude)
    column, row = ((angle / CELL_DEGREES).astype(int) for angle in (azimuth, hours.elevation.clip(0)))
    index = 100 * column + row
    cells = np.arange(index.max(initial=-1) + 1)
    time, missing, expected = (
        np.bincount(index, hours.weight * x) for x in (1, hours.missing, hours.absorbed - hours.loss)
    )
    middles = (np.array(np.divmod(cells, 100)) + 0.5) * CELL_DEGREES
    shown = (time >= CELL_HOURS) & (expected >= CELL_W_M2 * time)
    rows = zip(*middles[:, shown], time[shown], missing[shown] / expected[shown], strict=True)
    return tuple(SkyCell(*(round(float(x), 3) for x in row)) for row in rows)
