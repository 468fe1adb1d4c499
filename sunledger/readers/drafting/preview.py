"""A quick look at a plant's files, before anything is stored."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path

import numpy as np
import polars as pl
import xarray as xr

from sunledger.catalog.plant import Channel, Plant
from sunledger.catalog.variables.gridded import Gridded
from sunledger.readers.dated import Silence, silences, vanished
from sunledger.readers.files import FileData, read_files
from sunledger.readers.grid.align import align
from sunledger.readers.grid.range_checks import sensor_warnings
from sunledger.readers.time.dates import DAY_MS

_FILES, _FILES_FOR_CLEAR_DAYS = 6, 120
_ENOUGH_BYTES = 50_000_000


def preview(plant: Plant, files: Mapping[str, Sequence[Path]], known: Collection[str] = ()) -> list[str]:
    """Warnings from a sample of each source's files. Raises ConfigError as reading them would."""
    return sampled(plant, files, known)[1]


def sampled(
    plant: Plant,
    files: Mapping[str, Sequence[Path]],
    known: Collection[str] = (),
    choose: Callable[[Sequence[Path]], list[Path]] | None = None,
) -> tuple[xr.Dataset | None, list[str]]:
    """Up to a year of `measured` from the files that `choose` picks, or else `sample`, and the warnings."""
    warnings: list[str] = []
    rows, measured = {}, None
    for source, paths in files.items():
        ordered, tables = sorted(paths), {}
        read = partial(read_files, source_id=source, plant=plant, siblings=paths, known=known)
        for data in read((choose or sample)(paths)):
            warnings += [data.error] if data.error else data.problems
            if data.rows is not None and len(data.rows):
                tables[ordered.index(data.path)] = data.rows
        if tables and source in plant.loggers:
            rows[source] = pl.concat(tables.values()).unique("time", keep="last").sort("time")
            if choose is None:
                ended = _silences(tables, ordered, read, plant.channels(source))
                warnings += vanished(plant, ended, ordered.__getitem__)
            warnings += [
                f"{channel.key}: column {channel.sensor.column!r} has no reading in the files sampled."
                for channel in plant.channels(source)
                if rows[source][channel.key].is_null().all()
            ]
    if rows:
        # The 366 days that have most rows, so that a stray old file costs nothing.
        days = np.sort(np.concatenate([table["time"].to_numpy() // DAY_MS for table in rows.values()]))
        starts = np.unique(days)
        start = (
            int(starts[np.argmax(np.searchsorted(days, starts + 366) - np.searchsorted(days, starts))])
            * DAY_MS
        )
        if (measured := align(rows, plant, start, start + 366 * DAY_MS)) is not None:
            warnings += sensor_warnings(Gridded.of(measured), plant)
    return measured, warnings


def _silences(
    tables: dict[int, pl.DataFrame],
    paths: Sequence[Path],
    read: Callable[[Sequence[Path]], Iterable[FileData]],
    channels: Sequence[Channel],
) -> list[Silence]:
    """The sensors that end within the `tables` of some `paths`. Files in between are read to find the day."""
    tried = set(tables)
    while True:
        frames = (table.with_columns(file=place) for place, table in tables.items())
        found = list(silences(pl.concat(frames), channels))
        gaps = ((s.before, min((p for p in tried if p > s.before), default=s.before)) for s in found)
        if not (between := {(first + last) // 2 for first, last in gaps} - tried):
            return found
        tried |= between
        for data in read([paths[place] for place in between]):
            if data.rows is not None and len(data.rows):
                tables[paths.index(data.path)] = data.rows


def first_year(paths: Sequence[Path]) -> list[Path]:
    """Enough of the first files by name to hold some clear days, if each is one day."""
    return sample(sorted(paths)[:366], _FILES_FOR_CLEAR_DAYS)


def sample(paths: Sequence[Path], count: int = _FILES) -> list[Path]:
    """The last file by name and a few others, evenly spread; fewer if they are large."""
    ordered = sorted(paths)
    chosen, size = [], 0
    for index in np.unique(np.linspace(0, len(ordered) - 1, min(count, len(ordered))).round())[::-1]:
        path = ordered[int(index)]
        if size < _ENOUGH_BYTES:
            chosen.append(path)
            size += path.stat().st_size if path.exists() else 0
    return chosen[::-1]
