"""A source of satellite or reanalysis weather: its files as 10-minute rows, and those beside the loggers' data.

The weather is laid beside the loggers' data from their first to their last row of each UTC year. So it never
lengthens the record, and does not reach into a gap across New Year.
"""

import csv
import math
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np
import polars as pl
from numpy.typing import NDArray
from pvlib import solarposition

from sunledger.catalog.plant import Plant
from sunledger.catalog.providers import PROVIDERS, lies_in
from sunledger.catalog.variables.gridded import Gridded
from sunledger.catalog.variables.satellite import MEASURED
from sunledger.errors import DataError
from sunledger.readers import limits
from sunledger.readers.containers.unpack import members
from sunledger.readers.weather.series import Series, recognise

CELL_SECONDS, PART_SECONDS = 600, 300
MAX_TEXT_BYTES = 256 * limits.MIB
# A reanalysis' grid point can be 20 km away.
FARTHEST_KM, KM_PER_DEGREE = 30.0, 111.2
_LIGHT = ("ghi", "dhi", "tilted")
_TWILIGHT = 1e-4


def read_rows(path: Path, source: str, plant: Plant) -> tuple[pl.DataFrame, tuple[str, ...]]:
    """The rows of one file, stamped at the start of each 10 minutes, and its problems. Raises DataError."""
    tables, problems = [], []
    for member in members(path, plant.sources[source], json_as_text=True):
        raw = bytearray()
        for block in member.blocks:
            raw += block
            limits.require(len(raw), MAX_TEXT_BYTES, "bytes of text", "Download fewer years to a file.")
        series = parse(raw.decode())
        _require_fitting(series, source, plant)
        table, implausible = _cells(series)
        tables.append(table)
        problems += [f"{path}: {implausible:,} implausible values were left out."] * bool(implausible)
    if not tables:
        raise DataError("the archive is empty.")
    return pl.concat(tables).unique("time", keep="last").sort("time"), tuple(problems)


def parse(text: str) -> Series:
    """Raises DataError."""
    if not (read := recognise(text)):
        raise DataError("not a time series of CAMS, PVGIS, NSRDB or Open-Meteo. Use it as it was downloaded.")
    try:
        series = read(text)
    except (LookupError, TypeError, AttributeError, OverflowError, RecursionError, csv.Error) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else "it is damaged"
        raise DataError(f"{cause}. Use it as it was downloaded.") from None
    except ValueError as error:
        raise DataError(f"{str(error).splitlines()[0][:200].rstrip('. ')}.") from None
    if not 0 < series.step <= 3600:
        raise DataError("its rows are not an hour or less apart. Download hourly or finer values.")
    if any(len(values) != len(series.start) for values in series.values.values()):
        raise DataError("its columns differ in length. Download it again.")
    if not any(np.isfinite(series.values[name]).any() for name in _LIGHT if name in series.values):
        raise DataError("it holds no irradiance. The provider may not cover this place or these days.")
    return series


def _require_fitting(series: Series, source: str, plant: Plant) -> None:
    stated = PROVIDERS[plant.sources[source].weather or ""]
    fitting = [
        key
        for key, one in PROVIDERS.items()
        if one.layout == series.layout and series.reanalysis in (None, one.kind == "reanalysis")
    ]
    if plant.sources[source].weather not in fitting:
        raise DataError(
            f'it is not {stated.title}. Set sources.{source}.weather = "{fitting[0]}", or give it its own source.'
        )
    east = ((series.longitude - plant.longitude + 180) % 360 - 180) * math.cos(math.radians(plant.latitude))
    if not (distance := KM_PER_DEGREE * math.hypot(series.latitude - plant.latitude, east)) <= FARTHEST_KM:
        raise DataError(
            f"it is for latitude {series.latitude:g} and longitude {series.longitude:g}, {distance:,.0f} km "
            "from the plant. Download it for the plant's position, or correct the plant file's."
        )
    if series.plane and not any(lies_in(a.tilt, a.azimuth, *series.plane) for a in plant.arrays.values()):
        raise DataError(
            f"it is for a plane with tilt {series.plane[0]:g}° and azimuth {series.plane[1]:g}° from north, "
            "which no array has. Download it with a slope of 0."
        )


def _cells(series: Series) -> tuple[pl.DataFrame, int]:
    """Within a row, irradiance follows the sun's height and keeps its mean: none falls before sunrise."""
    parts = max(series.step // PART_SECONDS, 1)
    middle = series.start[:, None] + (np.arange(parts) + 0.5) * series.step / parts
    height = np.maximum(_sun_height(middle, series.latitude, series.longitude), _TWILIGHT)
    shape = height / height.mean(axis=1, keepdims=True)
    cells, at = np.unique(middle.ravel() // CELL_SECONDS, return_inverse=True)
    columns, implausible = {name: np.full(len(cells), np.nan) for name in MEASURED}, 0
    for name, values in series.values.items():
        low, high = MEASURED[f"satellite_{name}"].plausible or (0, 0)
        wrong = (values < low) | (values > high)
        implausible += int(wrong.sum())
        spread = np.where(wrong, np.nan, values)[:, None] * (shape if name in _LIGHT else np.ones(parts))
        columns[f"satellite_{name}"] = np.bincount(at, spread.ravel()) / np.bincount(at)
    for name, angle in zip(("satellite_tilt", "satellite_azimuth"), series.plane or (), strict=False):
        columns[name][:] = angle
    table = {f"weather.{name}": values.astype(np.float32) for name, values in columns.items()}
    lit = np.isfinite(np.fmax(columns["satellite_ghi"], columns["satellite_tilted"]))
    time = cells.astype(np.int64) * CELL_SECONDS * 1000
    return pl.DataFrame({"time": time} | table, nan_to_null=True).filter(lit), implausible


def _sun_height(seconds: NDArray, latitude: float, longitude: float) -> NDArray:
    """Its sine, to about half a degree."""
    day = seconds / 86400 % 365.2425 + 1
    minutes = seconds % 86400 / 60 + 4 * longitude + solarposition.equation_of_time_spencer71(day)
    angles = np.radians(latitude), np.radians(minutes / 4 - 180), solarposition.declination_spencer71(day)
    return np.cos(solarposition.solar_zenith_analytical(*angles))


def beside(measured: Gridded, rows: Mapping[str, pl.DataFrame], plant: Plant) -> Gridded:
    """`measured` with the weather of its own time. Of several sources, the first that has a value gives it."""
    step = int(measured.attrs["step_seconds"])
    parts = math.ceil(step / PART_SECONDS)
    start = measured.time.astype("datetime64[s]").astype(np.int64)
    wanted = (start[:, None] + (np.arange(parts) + 0.5) * step / parts) // CELL_SECONDS
    found: dict[str, NDArray] = {}
    for table in (rows[key] for key in plant.satellites if key in rows and len(rows[key])):
        cells = table["time"].to_numpy() // (1000 * CELL_SECONDS)
        at = np.minimum(np.searchsorted(cells, wanted), len(cells) - 1)
        for name in MEASURED:
            if not (column := table[f"weather.{name}"]).is_null().all():
                values = np.where(cells[at] == wanted, column.to_numpy()[at], np.nan).mean(axis=1)
                earlier = found.get(name, values)
                found[name] = np.where(np.isnan(earlier), values, earlier)
    weather = {name: values.astype(np.float32) for name, values in found.items()}
    return replace(measured, columns=measured.columns | weather)
