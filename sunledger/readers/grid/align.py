"""The rows of all sources on one regular grid, with a flag for each value.

Jitter is rounded to the step. Faster rows are averaged, and a slower sensor is repeated over its own step. An
instant is stored in the interval that starts at it. Rows more than an hour apart stand for one hour each, unless
they are energies.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import polars as pl

from sunledger.catalog.plant import Channel, Plant
from sunledger.catalog.variables.gridded import Gridded
from sunledger.readers.grid import quality, steps
from sunledger.readers.grid.energy import Sums, counter_cells, place_counter, with_their_days
from sunledger.readers.grid.placement import Placement, Timing, timing_of
from sunledger.readers.time.dates import DAY_MS, HOUR_MS

if TYPE_CHECKING:
    import xarray as xr

_MARGIN_MS, _ENERGY_MARGIN_MS = 2 * DAY_MS, 100 * DAY_MS


def margin_ms(plant: Plant) -> int:
    """How far beyond a year's ends rows can bear on it. One row of energy may be the sum of three months."""
    late = {key for key, source in plant.sources.items() if source.stamp == "start"}
    late |= set(plant.sources if plant.satellites else ())
    reaching = (
        c.conversion.per_interval or (c.name == "heat_counter" and c.source in late) for c in plant.channels()
    )
    return _ENERGY_MARGIN_MS if any(reaching) else _MARGIN_MS


@dataclass(frozen=True)
class _Group:
    """Channels that have values in the same `rows` of a table, and so share their timing."""

    channels: list[Channel]
    columns: Mapping[str, np.ndarray]
    rows: np.ndarray | slice
    timing: Timing

    def values(self, channel: Channel) -> np.ndarray:
        return self.columns[channel.key][self.rows]


def align(rows: Mapping[str, pl.DataFrame], plant: Plant, start_ms: int, stop_ms: int) -> "xr.Dataset | None":
    """`on_grid` as a dataset."""
    measured = on_grid(rows, plant, start_ms, stop_ms)
    return measured.dataset(list(plant.arrays)) if measured else None


def on_grid(rows: Mapping[str, pl.DataFrame], plant: Plant, start_ms: int, stop_ms: int) -> Gridded | None:
    """The level `measured` from the first to the last row in [start_ms, stop_ms), or None without rows.

    `rows` holds each source's merged rows, reaching up to `margin_ms` further. The grid has the finest step
    in use. A slower sensor is repeated over its own step, which attrs["logger_step_seconds"] gives.
    attrs["instant"] lists the sensors whose values hold at the start of each interval, not over it.
    """
    tables = {source: table for source, table in rows.items() if len(table) and source in plant.loggers}
    timings = {
        source: timing_of(table["time"].to_numpy(), plant.sources[source].stamp)
        for source, table in tables.items()
    }
    groups = [
        g for source, table in tables.items() for g in _groups(table, timings[source], plant.channels(source))
    ]
    grid = _grid([group.timing for group in groups] or list(timings.values()), start_ms, stop_ms)
    if grid is None:
        return None
    extents = [
        timing.cells(grid)
        for source, timing in timings.items()
        if not any(g.timing is timing for g in groups)
        and not all(c.is_energy for c in plant.channels(source))
    ]
    # By source too, since a sensor may move to another.
    cells: dict[tuple[str, str], tuple[np.ndarray, np.ndarray]] = {}
    sums: dict[tuple[str, str], Sums] = {}
    for group in groups:
        usual = group.timing.cells(grid)
        for channel in group.channels:
            own_key = channel.source, channel.key
            cells[own_key] = usual
            if channel.name == "heat_counter":
                ends = counter_cells(group.timing, timings[channel.source], grid, plant.zone)
                cells[own_key] = ends, ends + 1
                apart = np.diff(ends, prepend=ends[0], append=ends[-1]) * grid > HOUR_MS
                lone = ends[apart[:-1] | apart[1:] | (len(ends) == 1)]
                extents.append(with_their_days(lone, lone + 1, grid))
                # The satellite's weather is laid on the grid, and must reach from one reading to the next.
                extents += [(ends[:-1], ends[1:])] * bool(plant.satellites and len(ends) > 1)
            elif channel.conversion.per_interval:
                own = Sums.of(group.values(channel), group.timing, grid, plant.zone, channel.plausible[1])
                sums[own_key], cells[own_key] = own, (own.first, own.stop)
                long = own.seconds * 1000 > HOUR_MS
                extents.append(with_their_days(own.first[long], own.stop[long], grid))
    extents += {id(extent): extent for extent in cells.values()}.values()
    span = _span(extents, start_ms // grid, stop_ms // grid)
    if span is None:
        return None

    variables = _empty(plant, len(span))
    slower = {}
    for group in groups:
        layout = None
        own_step = int(np.median(group.timing.step[:: max(1, len(group.timing.time) // 1000)]))
        for channel in group.channels:
            own_key = channel.source, channel.key
            values = sums[own_key].rates if own_key in sums else group.values(channel)
            flags = quality.flags(values, channel, own_step)
            at = () if channel.array is None else list(plant.arrays).index(channel.array)
            targets = variables[channel.name][at], variables[f"{channel.name}_flag"][at]
            if channel.name == "heat_counter":
                place_counter(values, flags, group.timing, cells[own_key][0] - span.start, *targets)
            elif own_key in sums:
                sums[own_key].place(flags, grid, span, *targets)
            else:
                layout = layout or Placement(*cells[own_key], span)
                layout.place(values, flags, *targets, angles=channel.name == "wind_direction")
            if own_step > grid:
                slower[channel.key] = min(own_step, HOUR_MS) // 1000
    instant = [
        c.key for g in groups for c in g.channels if g.timing.stamp == "instant" and c.name != "heat_counter"
    ]
    time = (np.arange(span.start, span.stop) * (grid * 1_000_000)).view("datetime64[ns]")
    attrs = {"step_seconds": grid // 1000, "logger_step_seconds": slower, "instant": instant}
    return Gridded(variables, time, attrs)


def _groups(table: pl.DataFrame, whole: Timing, channels: list[Channel]) -> Iterator[_Group]:
    columns = {channel.key: table[channel.key].to_numpy() for channel in channels}
    alike: dict[tuple[bytes, str], tuple[np.ndarray, list[Channel]]] = {}
    for channel in channels:
        known = ~np.isnan(columns[channel.key])
        # An energy has been summed by the time it is stamped.
        stamp = "end" if channel.conversion.per_interval and whole.stamp == "instant" else whole.stamp
        if known.any():
            alike.setdefault((np.packbits(known).tobytes(), stamp), (known, []))[1].append(channel)
    for (_, stamp), (known, members) in alike.items():
        if known.all() and stamp == whole.stamp:
            yield _Group(members, columns, slice(None), whole)
            continue
        # Steady blanks are a slower sensor. Scattered ones, in steady rows, are gaps.
        own = timing_of(whole.time[known], stamp)
        if not steps.is_steady(own.time, own.step) and steps.is_steady(whole.time, whole.step):
            own = Timing(own.time, whole.step[known], stamp)
        yield _Group(members, columns, known, own)


def _grid(timings: list[Timing], start_ms: int, stop_ms: int) -> int | None:
    found: list[int] = []
    edges: list[int] = []
    phases, rows = [], 0
    for timing in timings:
        inside = slice(*np.searchsorted(timing.time, [start_ms - HOUR_MS, stop_ms + HOUR_MS]))
        if len(time := timing.time[inside]):
            own = steps.notable(timing.step[inside])
            found += own
            phases.append(steps.phase(time, min(own)))
            rows, edges = max(rows, len(time)), [*edges, time[0], time[-1]]
    if not found and any(
        timing.step.max() > HOUR_MS for timing in timings
    ):  # a sum may reach in from outside
        return HOUR_MS
    return steps.grid_step(found, phases, max(edges) - min(edges), rows) if found else None


def _span(extents: list[tuple[np.ndarray, np.ndarray]], low: int, high: int) -> range | None:
    edges = []
    for first, stop in extents:
        if (inside := (stop > low) & (first < high)).any():
            edges += [first[inside].min(), stop[inside].max()]
    return range(max(min(edges), low), min(max(edges), high)) if edges else None


def _empty(plant: Plant, length: int) -> dict[str, np.ndarray]:
    variables = {}
    for name, of_array in dict.fromkeys((c.name, c.array is not None) for c in plant.channels()):
        shape = (len(plant.arrays), length) if of_array else (length,)
        variables[name] = np.full(shape, np.nan, np.float64 if name == "heat_counter" else np.float32)
        variables[f"{name}_flag"] = np.zeros(shape, np.uint8)
    return variables
