"""From `measured` to 10-minute intervals with sun, heat and pump state.

The sun is taken at the middle of the interval, or of the logger's step if that is longer. With `stamp = "instant"`
it is taken at the mean time of the readings, half a step earlier. Irradiance that is slightly negative counts as 0.
"""

from collections.abc import Iterable, Mapping
from functools import partial

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from sunledger.analytics.numerics.arrays import Floats, Mask
from sunledger.analytics.numerics.days import Days
from sunledger.analytics.numerics.grid import INTERVAL_SECONDS, Grid
from sunledger.analytics.pulses import stale
from sunledger.analytics.sky import Sun
from sunledger.analytics.sky.position import sun_position
from sunledger.catalog.plant import Array, Channel, Plant
from sunledger.catalog.variables import LEVELS
from sunledger.catalog.variables.derived import HEAT_SOURCES
from sunledger.catalog.variables.sensors import SENSORS, Quality
from sunledger.catalog.zones import local_date, local_midnight
from sunledger.monitoring import groups
from sunledger.monitoring.block import DISCREDITED_TYPE, INTERVALS, ArrayBlock, Block, Columns, Readings
from sunledger.monitoring.measurements.heat import array_heat
from sunledger.monitoring.measurements.plane import collector_plane
from sunledger.monitoring.measurements.steps import add_steps
from sunledger.monitoring.windows import Window

_FINE = ("poa_global", "inlet_temperature", "outlet_temperature", "capacity_rate", "heat", "pump_on")
# A counter with such a digit takes over three hours for it in weak sun.
COARSE_KWH_M2 = 0.15
Series = dict[str, NDArray]


def prepare(measured: xr.Dataset, plant: Plant, window: Window) -> Block:
    """The block of the local days that `measured` touches.

    Flagged readings are left out, and irradiance below 0 counts as 0.
    """
    grid = _grid(measured, plant)
    light = [channel.key for channel in plant.channels() if channel.name in ("poa_global", "ghi")]
    sun_time = _sun_time(grid, instants=bool(light) and set(light) <= set(measured.attrs.get("instant", ())))
    sun = sun_position(sun_time, plant.latitude, plant.longitude, plant.elevation)
    time, fine_size = grid.time(), (grid.stop - grid.start) // grid.fine_step
    days = Days(time, plant.zone)
    site, fine_site = Columns(INTERVALS, len(time)), Columns(INTERVALS, fine_size)
    daily = Columns(LEVELS["daily"], len(days.dates))

    site.update({"solar_zenith": sun.zenith, "solar_azimuth": sun.azimuth, "dni_extra": sun.dni_extra})
    readings = Readings(measured, grid)
    _add_weather(readings, plant.weather, site, fine_site)
    weather_flagged = _add_flags(measured, plant.weather, grid, site)

    arrays = {}
    for key, array in plant.arrays.items():
        data, fine = Columns(INTERVALS, len(time), site), Columns(INTERVALS, fine_size, fine_site)
        arrays[key] = ArrayBlock(key, array, data, fine, Columns(daily.table, daily.size, daily))
        _thin_counter(readings, key, array)
        _add_array(readings, sun, arrays[key], arrays)
        flagged = _add_flags(measured.sel(array=key), array.sensors, grid, data)
        _add_flags(measured.sel(array=key), array.row_sensors, grid, data)
        data["implausible"] = grid.share(flagged | weather_flagged)
        data["discredited"] = np.zeros(len(time), DISCREDITED_TYPE)
    seconds = time.astype("datetime64[s]").astype(np.int64)
    inside = (seconds >= window.start) & (seconds < window.stop)
    block = Block(plant, time, grid.step, days, inside, site, daily, arrays, readings)
    add_steps(block)
    return block


def leave_out(block: Block, found: Iterable[tuple[Channel, Mask]]) -> None:
    """Take these sensors' intervals, or fine steps, as missing, and derive anew all that rests on them."""
    readings, changed = block.readings, set()
    for channel, where in found:
        if where.any():
            key = channel.array, channel.name
            samples = readings.grid.at_samples(where, readings.measured.sizes["time"])
            readings.left_out[key] = readings.left_out.get(key, False) | samples
            changed.add(key)
    _derive_anew(block, changed)


def take_off(block: Block, channel: Channel, offset: Floats, zero: Mask | None = None) -> None:
    """Lower a sensor's readings by each interval's offset, or to `zero`, and derive anew all that rests on them."""
    readings, key = block.readings, (channel.array, channel.name)
    at_samples = partial(readings.grid.at_samples, count=readings.measured.sizes["time"])
    offset = at_samples(offset)
    if zero is not None:
        offset = np.where(
            at_samples(zero), good_readings(readings, channel.array, [channel.name])[channel.name], offset
        )
    readings.offsets[key] = offset
    _derive_anew(block, {key})


def _derive_anew(block: Block, changed: set[tuple[str | None, str]]) -> None:
    readings = block.readings
    fine_site = next((each.fine.site for each in block.arrays.values()), None)
    _add_weather(readings, [name for array, name in changed if array is None], block.site, fine_site)
    for each in block.arrays.values():
        if any(array in (each.key, *each.array.members) for array, _ in changed):
            _add_array(readings, block.sun, each, block.arrays)


def _thin_counter(readings: Readings, key: str, array: Array) -> None:
    """Taken as they are, its repeated readings would be a pump that stands, and its rises the heat of a moment."""
    if "heat_counter" in array.sensors:
        counter, grid = good_readings(readings, key, ["heat_counter"])["heat_counter"], readings.grid
        coarse, start = COARSE_KWH_M2 * array.gross_area, grid.first + grid.step - grid.start
        if (found := stale(counter, grid.step, coarse, start)) is not None:
            readings.stale[key] = found


def _add_weather(readings: Readings, names: Iterable[str], site: Columns, fine: Columns | None) -> None:
    grid = readings.grid
    for name, values in good_readings(readings, None, names).items():
        site[name] = (grid.mean_direction if name == "wind_direction" else grid.mean)(values)
        if fine and name == "ambient_temperature":
            fine[name] = grid.mean(values, grid.fine_step)


def _add_array(readings: Readings, sun: Sun, each: ArrayBlock, arrays: Mapping[str, ArrayBlock]) -> None:
    grid, sensors = readings.grid, good_readings(readings, each.key, each.array.sensors)
    uncounted = readings.left_out.get((each.key, "heat_counter"))
    columns, samples = _array_intervals(sensors, grid, sun, each.array, uncounted)
    rows = good_readings(readings, each.key, each.array.row_sensors)
    each.data.update(columns | {name: grid.mean(values) for name, values in rows.items()})
    for name in (name for name in _FINE if name in samples):
        is_coarse = grid.fine_step == INTERVAL_SECONDS
        each.fine[name] = columns[name] if is_coarse else grid.mean(samples[name], grid.fine_step)
    if parts := groups.members(each, arrays):
        groups.add_readings(each, parts)


def _add_flags(measured: xr.Dataset, names: Iterable[str], grid: Grid, data: Columns) -> Mask:
    """Add in which intervals each sensor was logged, and flagged. Returns the samples at which any was flagged."""
    flagged = np.zeros(measured.sizes["time"], dtype=bool)
    for name in names:
        flag = measured[f"{name}_flag"].to_numpy()
        data[f"{name}_logged"] = grid.any(flag != Quality.NO_DATA.value)
        bad = (flag > Quality.GOOD.value) & (flag < Quality.PERIOD_START.value)
        data[f"{name}_flagged"] = grid.any(bad)
        flagged |= bad
    return flagged


def _grid(measured: xr.Dataset, plant: Plant) -> Grid:
    first, last = measured["time"].to_numpy()[[0, -1]].astype("datetime64[s]").astype(int).tolist()
    step = int(measured.attrs["step_seconds"])
    start = local_midnight(local_date(first, plant.zone), plant.zone)
    stop = local_midnight(local_date(last + step - 1, plant.zone), plant.zone, days_later=1)
    start, stop = (edge + -edge % INTERVAL_SECONDS for edge in (start, stop))
    return Grid(first, step, start, stop)


def _sun_time(grid: Grid, *, instants: bool) -> NDArray[np.datetime64]:
    """The middle of each interval, or of the logger's where that is longer.

    Readings of an instant hold at the start of the logger's step, so their middle comes half a step earlier.
    """
    halves = np.arange(grid.start, grid.stop, INTERVAL_SECONDS // 2)
    step = max(grid.step, INTERVAL_SECONDS)
    middle = (halves // step * step + step // 2).reshape(-1, 2).sum(axis=1) // 2
    middle -= grid.step // 2 if instants else 0
    return middle.astype("datetime64[s]").astype("datetime64[ns]")


def good_readings(
    readings: Readings, array: str | None, names: Iterable[str], *, signed: bool = False
) -> dict[str, Floats]:
    """Each sensor with NaN for what is flagged or left out. A counter's rises are left out later.

    Irradiance below 0 counts as 0, unless it is to be `signed`.
    """
    measured, good = readings.measured if array is None else readings.measured.sel(array=array), {}
    for name in names:
        usable = measured[f"{name}_flag"].to_numpy() == Quality.GOOD.value
        missing = (
            readings.stale.get(array) if name == "heat_counter" else readings.left_out.get((array, name))
        )
        if missing is not None:
            usable &= ~missing
        values = good[name] = measured[name].to_numpy().astype(float)
        values[~usable] = np.nan
        if (offset := readings.offsets.get((array, name))) is not None:
            values -= offset
        if SENSORS[name].units == "W m-2" and not signed:
            np.maximum(values, 0, out=values)
    return good


def _array_intervals(
    sensors: Mapping[str, Floats], grid: Grid, sun: Sun, array: Array, uncounted: Mask | None
) -> tuple[Series, Series]:
    """One array's variables per interval, and those it averaged per sample."""
    heat = array_heat(sensors, grid.step, array, uncounted)
    derived = {name: getattr(heat, name) for name in ("heat", "flow_heat", "capacity_rate", "pump_on")}
    samples = {
        **sensors,
        **heat.meters,
        **{name: values for name, values in derived.items() if values is not None},
    }
    samples.pop("heat_counter", None)
    if "inlet_temperature" in sensors and "outlet_temperature" in sensors:
        mean = samples["mean_temperature"] = (
            sensors["inlet_temperature"] + sensors["outlet_temperature"]
        ) / 2
        # Central differences add up to the change between the interval's two edges.
        samples["mean_temperature_slope"] = np.r_[np.nan, mean[2:] - mean[:-2], np.nan][: len(mean)] / (
            2 * grid.step
        )

    columns: Series = {name: grid.mean(values) for name, values in samples.items()}
    if heat.heat is not None and heat.source is not None:
        columns["heat_coverage"] = grid.share(np.isfinite(heat.heat))
        if array.energy_sensors:
            columns["summed_heat"] = grid.part(heat.heat)
        shares = [grid.share(heat.source == code) for code in range(1, len(HEAT_SOURCES))]
        main_source = np.where(np.isfinite(columns["heat"]), np.argmax(shares, axis=0) + 1, 0)
        columns["heat_source"] = main_source.astype(np.uint8)
        if heat.coarse_flow:
            columns["coarse_heat"] = (main_source == HEAT_SOURCES.index("flow")) * 1.0
    if "poa_global" in sensors:
        columns["poa_coverage"] = grid.share(np.isfinite(sensors["poa_global"]))
    plane = collector_plane(sun, array, columns.get("tracker_angle"))
    columns |= {"surface_tilt": plane.tilt, "surface_azimuth": plane.azimuth, "aoi": plane.aoi}
    if plane.rotation is not None and plane.ideal_rotation is not None:
        columns |= {"rotation": plane.rotation, "ideal_rotation": plane.ideal_rotation}
    return columns, samples
