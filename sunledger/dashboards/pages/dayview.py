"""The 10-minute values of a year, packed for the day view and for the findings' charts."""

import base64
import json
import math
import zlib
from collections.abc import Iterator, Mapping
from datetime import UTC, datetime, timedelta, tzinfo
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from sunledger.catalog.variables.sensors import PERIOD_FLAGS, Quality
from sunledger.catalog.zones import local_midnight
from sunledger.dashboards.sections.calendar import middles_of
from sunledger.dashboards.signals import LOGGED, array_of, shown_as
from sunledger.dashboards.view import Output, PlantView
from sunledger.dashboards.years import YearFile, files_of
from sunledger.results.findings import Findings

if TYPE_CHECKING:
    import xarray as xr

_MISSING, _INTERVAL_SECONDS = -32768, 600
# By unit. Other values get the power of ten that divides their range into at most so many steps.
_STEPS, _MOST_STEPS = {"W/m²": 1.0, "°C": 0.1, "°": 0.1}, 10_000


def year_files(view: PlantView, existing: Mapping[str, str]) -> Iterator[Output]:
    """One script for each array and year, made only when what it holds has changed."""
    shown = {*view.summary.judged, *map(array_of, view.summary[Findings].findings)}
    arrays: dict[int, str | None] = {at: key for at, key in enumerate(view.plant.arrays) if key in shown}
    files = {at: files_of(view, key) for at, key in (arrays or {0: None}).items()}
    for year in sorted(view.years):
        due = {at: own[year] for at, own in files.items() if existing.get(own[year].path) != own[year].key}
        yield from (Output(own[year].path, None, own[year].key) for at, own in files.items() if at not in due)
        if due:
            yield from _made(view, year, due)


def _made(view: PlantView, year: int, files: Mapping[int, YearFile]) -> Iterator[Output]:
    """`files` are by the array's place in the plant."""
    rows, zone = sorted({row for file in files.values() for row in file.rows}), view.plant.zone
    intervals = view.intervals(year, [row for row in rows if not row.endswith(LOGGED)])
    middles = middles_of(intervals)
    values = {str(name): intervals.variables[name].values for name in intervals.data_vars}
    if (days := [day for file in files.values() for day in file.logged or ()]) and middles.size:
        edges = local_midnight(min(days), zone), local_midnight(max(days), zone, days_later=1)
        first, stop = np.searchsorted(middles, edges)
        for row in (row for row in rows if row.endswith(LOGGED) and first < stop):
            if (read := _logged(view, row.removesuffix(LOGGED), middles[first:stop])) is not None:
                values[row] = np.full((*read.shape[:-1], middles.size), np.nan, read.dtype)
                values[row][..., first:stop] = read
    calendar = _days(middles, zone)
    for at, file in files.items():
        own = {
            row: values[row][at] if values[row].ndim > 1 else values[row]
            for row in file.rows
            if row in values
        }
        yield Output(file.path, f"sunledger.year({_json(calendar, own)});\n".encode(), file.key)


def _logged(view: PlantView, sensor: str, middles: NDArray[np.int64]) -> NDArray[np.floating] | None:
    """Each interval's mean reading, or else one that was refused: that is what a finding is about."""
    start = int(middles[0]) - _INTERVAL_SECONDS // 2
    measured: xr.Dataset = view.read_measured(sensor, start, start + middles.size * _INTERVAL_SECONDS)
    if sensor not in measured.variables:
        return None
    step = measured.attrs["step_seconds"]
    common = math.gcd(step, _INTERVAL_SECONDS)

    def by_interval(name: str) -> NDArray[Any]:
        samples = measured.variables[name].values
        samples = samples if step == common else np.repeat(samples, step // common, axis=-1)
        return samples.reshape(*samples.shape[:-1], middles.size, -1)

    readings, flags = by_interval(sensor), by_interval(f"{sensor}_flag")
    known, ones = np.isfinite(readings), np.ones(readings.shape[-1], readings.dtype)
    counts = known @ ones
    with np.errstate(over="ignore"):
        means = np.where(known, readings, 0) @ ones / np.where(counts, counts, np.nan)
    bad = known & (flags > Quality.GOOD.value) & (flags < min(PERIOD_FLAGS).value)
    refused = np.unravel_index(np.flatnonzero(bad), bad.shape)
    means[refused[:-1]] = readings[refused]
    return means


def _json(calendar: dict[str, Any], values: Mapping[str, NDArray[np.floating]]) -> str:
    """All `rows` end to end as 16-bit multiples of `step` above `base`: differenced, low bytes first, deflated."""
    rows, parts = [], [np.empty(0, np.int16)]
    for name, stored in values.items():
        known = np.isfinite(stored)
        if not known.any():
            continue
        factor, unit = shown_as(name)
        base, step = (0.0, _STEPS[unit]) if unit in _STEPS else _scale(stored[known], factor, name)
        with np.errstate(over="ignore"):
            counts = np.rint((stored - base / factor) * (factor / step)).clip(_MISSING + 1, -_MISSING - 1)
        counts[~known] = _MISSING
        parts.append(counts.astype(np.int16))
        rows.append({"name": name, "step": step, "base": base})
    changes = np.diff(np.concatenate(parts), prepend=np.int16(0)).astype("<i2", copy=False)
    # Differences of measurements repeat in runs only, so the search for longer matches is spared.
    packer = zlib.compressobj(1, strategy=zlib.Z_RLE)
    packed = packer.compress(changes.view(np.uint8).reshape(-1, 2).T.tobytes()) + packer.flush()
    head = json.dumps(calendar | {"rows": rows}, separators=(",", ":"))
    return f'{head[:-1]},"values":"{base64.b64encode(packed).decode()}"}}'


def _scale(values: NDArray[np.floating], factor: float, row: str) -> tuple[float, float]:
    """The base and step. A few absurd readings must not make the sound ones coarse, so they are clipped."""
    ends = np.quantile(values, [0.01, 0.99]) if row.endswith(LOGGED) else (values.min(), values.max())
    low, high = (factor * float(end) for end in ends)
    base = float(math.floor(low)) if low > high - low else 0.0
    spread = max(abs(low - base), abs(high - base)) or factor * float(np.abs(values).max())
    return base, 10.0 ** math.ceil(math.log10(max(spread, 1e-3) / _MOST_STEPS))


def _days(middles: NDArray[np.int64], zone: tzinfo) -> dict[str, Any]:
    """Day i after `first` runs from `starts[i]` to `starts[i + 1]` within a row."""
    if not middles.size:
        return {"first": "1970-01-01", "starts": [0]}
    first, last = (datetime.fromtimestamp(int(at), UTC).astimezone(zone).date() for at in middles[[0, -1]])
    midnights = [local_midnight(first + timedelta(n), zone) for n in range((last - first).days + 2)]
    return {"first": first.isoformat(), "starts": np.searchsorted(middles, midnights).tolist()}
