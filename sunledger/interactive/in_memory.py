"""A plant's whole analysis on data in memory, without a workspace."""

import warnings
from collections.abc import Mapping
from dataclasses import replace
from typing import Literal, TypeAlias

import numpy as np
import pandas as pd
import xarray as xr

from sunledger.analytics.numerics.grid import INTERVAL_SECONDS
from sunledger.catalog.plant import Plant
from sunledger.catalog.variables import LEVELS, satellite
from sunledger.catalog.variables.gridded import Gridded
from sunledger.catalog.wording import count
from sunledger.errors import ConfigError, DataError
from sunledger.interactive.description import Description, described, with_sources
from sunledger.interactive.measured import is_from_store, regular
from sunledger.interactive.results import PlantResults
from sunledger.monitoring import memory, pipeline
from sunledger.readers.frames import read_frame
from sunledger.readers.grid.align import align, margin_ms
from sunledger.readers.grid.range_checks import sensor_warnings
from sunledger.storage.lazy import coordinates
from sunledger.storage.staging import plant_attrs, stored_type

Table: TypeAlias = pd.DataFrame | xr.Dataset


def analyse(
    data: Table | Mapping[str, Table],
    plant: Description,
    *,
    timezone: str | None = None,
    stamp: Literal["start", "end", "instant"] | None = None,
) -> PlantResults:
    """Analyse a table of readings as a run would, without a workspace.

    The readings go through the same units, counters, plausibility checks and grid as a logger's files.
    Rows may come in any order. Of two with the same stamp, the later wins. Nothing is stored.

    Parameters
    ----------
    data
        A DataFrame with its times in the index or in a column, or a Dataset along a time coordinate, with
        the columns and units that `plant` names. Or a dict with one of these for each source. Or a workspace's
        `measured` dataset, whose names and units are canonical already.
    plant
        The path of a plant file, or a dict of its keys. It needs no `name`, `sources` or `files`.
    timezone
        The zone of stamps that carry none, such as "UTC" or "+01:00". By default the source's.
    stamp
        Whether a stamp marks the "start" or the "end" of its interval, or an "instant". By default the
        source's, and else "instant".

    Returns
    -------
    PlantResults
        With its datasets in memory. If it has `warnings`, a UserWarning gives the first.

    Raises
    ------
    SunledgerError
        If the description or the data cannot be used. The message gives the remedy.
    """
    plant = described(plant, timezone=timezone, stamp=stamp)
    if isinstance(data, xr.Dataset) and is_from_store(data, plant):
        measured, notes = regular(data, plant), list[str]()
    else:
        plant, measured, notes = _read(data, plant)
    flags = np.vstack([each.to_numpy() for name, each in measured.items() if str(name).endswith("_flag")])
    logged = measured["time"].to_numpy()[flags.any(axis=0)]
    if not len(logged):
        raise DataError(
            "\n".join([*notes, "the data holds no reading. Check its columns, and how it was selected."])
        )
    notes += sensor_warnings(Gridded.of(measured), plant)
    if plant.satellites and not satellite.MEASURED.keys() & measured.keys():
        notes += [
            f"sources.{key}: satellite weather is read only in a workspace, and was left out."
            for key in plant.satellites
        ]
        plant = plant.model_copy(update={"sources": {key: plant.sources[key] for key in plant.loggers}})
    last_data = int(logged[-1].astype("datetime64[s]").astype(np.int64)) + measured.attrs["step_seconds"]
    analysed = replace(memory.analyse(measured, plant), last_data=last_data)
    intervals = pipeline.joined_days(list(analysed.years.values()))
    levels = {
        "measured": measured.drop_attrs().assign_attrs(step_seconds=measured.attrs["step_seconds"]),
        "intervals": intervals.assign_attrs(step_seconds=INTERVAL_SECONDS),
        "daily": analysed.daily,
    }
    if notes:
        more = f" See `warnings` for {count(len(notes) - 1, 'other')}." if len(notes) > 1 else ""
        warnings.warn(notes[0] + more, stacklevel=2)
    labelled = {level: _labelled(each, level, plant) for level, each in levels.items()}
    return PlantResults(analysed.summary(), labelled.__getitem__, notes)


def _read(data: Table | Mapping[str, Table], plant: Plant) -> tuple[Plant, xr.Dataset, list[str]]:
    """The plant with the zone that each source's stamps were in, `measured`, and what the user should hear."""
    sources = [source for source in plant.loggers if plant.channels(source)]
    tables = dict.fromkeys(sources, data) if isinstance(data, pd.DataFrame | xr.Dataset) else data
    if not isinstance(tables, Mapping) or not all(
        isinstance(tables.get(source), pd.DataFrame | xr.Dataset) for source in sources
    ):
        raise ConfigError(
            f"data is a {type(data).__name__}. Give a pandas DataFrame or an xarray Dataset, or a dict with one "
            f"for each source: {', '.join(sources)}."
        )
    if tables is not data and len({plant.sources[source].timezone for source in sources}) > 1:
        index = getattr(data, "index", None)
        if getattr(index, "tz", None) is None:
            raise ConfigError(
                "the sources have different time zones, and one table has one clock. Pass timezone=, "
                "or a dict with a table for each source."
            )
    read = {source: read_frame(tables[source], source, plant) for source in sources}
    plant = with_sources(plant, {source: {"timezone": each.timezone} for source, each in read.items()})
    notes = [problem for each in read.values() for problem in each.problems]
    times = np.concatenate([each.rows["time"].to_numpy() for each in read.values()])
    margin, rows = margin_ms(plant), {source: each.rows for source, each in read.items()}
    measured = (
        align(rows, plant, int(times.min()) - margin, int(times.max()) + margin) if len(times) else None
    )
    if measured is None:
        raise DataError("\n".join([*notes, "the data holds no usable row. Check its stamps."]))
    return plant, measured, notes


def _labelled(data: xr.Dataset, level: str, plant: Plant) -> xr.Dataset:
    """With the types and attributes that the level has in a workspace."""
    variables = {
        name: (
            ("array", "time")[-values.ndim :],
            stored_type(level, name, values),
            LEVELS[level][name].attrs(),
        )
        for name, values in Gridded.of(data).columns.items()
    }
    coords = coordinates(level, list(plant.arrays), data["time"].to_numpy())
    return xr.Dataset(variables, coords, data.attrs | plant_attrs(plant))
