"""Logger files to rows in canonical names and units."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
import polars as pl

from sunledger.catalog.plant import Channel, Plant
from sunledger.catalog.suggest import nearest
from sunledger.errors import ConfigError, DataError
from sunledger.readers import on_change, timeline
from sunledger.readers.dates import HOUR_MS
from sunledger.readers.evidence import Evidence
from sunledger.readers.header_units import contradiction
from sunledger.readers.problems import Problems, UnsettledError
from sunledger.readers.sentinels import logged_range, without_sentinels
from sunledger.readers.stamps import join
from sunledger.readers.table import Piece, TableReader
from sunledger.readers.unpack import members

Rows = tuple[np.ndarray, dict[str, np.ndarray]]


@dataclass(frozen=True)
class FileData:
    """What one file holds, or the `error` that makes it unusable. `problems` name file and line.

    `rows` has "time" (UTC milliseconds of the stamp as logged; sorted, unique) and a column for each
    `Channel.key` of the source, in canonical units. An energy per interval is in J or J/m² until `align`.
    """

    path: Path
    rows: pl.DataFrame | None
    error: str | None = None
    problems: tuple[str, ...] = ()


def read_files(
    paths: Sequence[Path], source_id: str, plant: Plant, siblings: Sequence[Path]
) -> Iterator[FileData]:
    """Read `paths` one by one. `siblings` are all files of the source, and settle what one leaves open.

    Raises ConfigError when the plant file must change.
    """
    reader = _SourceReader(source_id, plant, siblings or paths)
    for path in paths:
        try:
            yield reader.read(path)
        except UnsettledError as error:
            raise ConfigError(
                f"sources.{source_id}.{error.setting}: {path}: {error.why}. "
                f"Under [sources.{source_id}], set {error.setting} = {error.choices}."
            ) from None
        except DataError as error:
            yield FileData(path, None, f"{path}: not read: {error}")


class _SourceReader:
    def __init__(self, source_id: str, plant: Plant, siblings: Sequence[Path]) -> None:
        self.settings = plant.sources[source_id]
        self.channels = {channel.key: channel for channel in plant.channels(source_id)}
        wanted = {channel.sensor.column: channel.sensor.unit for channel in self.channels.values()}
        self.tables = TableReader(self.settings, wanted)
        self.evidence = Evidence(siblings, self.settings)
        self.unseen = set(wanted)

    def read(self, path: Path) -> FileData:
        try:
            return self._read(path, None)
        except UnsettledError as error:
            if error.setting != "decimal" or not (mark := self.evidence.decimal_mark(path)):
                raise
            return self._read(path, mark)

    def _read(self, path: Path, mark: str | None) -> FileData:
        tables, failures, sentences = [], [], []
        for member in members(path, self.settings):
            problems = Problems(f"{path} ({member.name})" if member.name else str(path))
            try:
                pieces = [
                    self._converted(p, problems) for p in self.tables.pieces(member.blocks, problems, mark)
                ]
                tables.append(self._table(path, pieces, problems))
                sentences += problems.sentences()
            except DataError as error:
                failures.append((member.name, error))
        self._require_columns()
        if not tables:
            raise failures[0][1] if failures else DataError("the archive is empty.")
        problems = Problems(str(path))
        sentences += [f"{path} ({name}): left out: {error}" for name, error in failures]
        time, columns = _merged(tables)
        if len(time) > 2 and np.diff(time).min() > 1.5 * HOUR_MS:
            problems.note("its rows are more than an hour apart; each stands for one hour only")
        series = [
            pl.Series(
                key,
                columns[key] if key in columns else np.full(len(time), np.nan, _dtype(c)),
                nan_to_null=True,
            )
            for key, c in self.channels.items()
        ]
        return FileData(
            path, pl.DataFrame([pl.Series("time", time), *series]), None, (*sentences, *problems.sentences())
        )

    def _require_columns(self) -> None:
        if not self.unseen:
            return
        absent, self.unseen = self.evidence.absent(sorted(self.unseen)), set()
        if absent and self.evidence.names:
            raise ConfigError(
                "\n".join(
                    f"{key}.column: no file of sources.{channel.source} has a column {channel.sensor.column!r}. "
                    + nearest(channel.sensor.column, self.evidence.names)
                    for key, channel in self.channels.items()
                    if channel.sensor.column in absent
                )
            )

    def _converted(self, piece: Piece, problems: Problems) -> Piece:
        """The piece with values in canonical units, under the channels' keys."""
        self.unseen -= piece.values.keys()
        declared = [value for value in self.settings.missing if not isinstance(value, str)]
        values, series = {}, {}
        for key, channel in self.channels.items():
            if (name := channel.sensor.column) in piece.values:
                logged = without_sentinels(
                    piece.values[name], logged_range(channel), (*declared, *channel.sensor.missing)
                )
                values[key] = (logged * channel.conversion.scale + channel.conversion.offset).astype(
                    _dtype(channel)
                )
                if piece.series:
                    series[key] = piece.series[name]
                elif doubt := contradiction(piece.header, name, channel.sensor.unit, channel.name):
                    problems.note(f"{key}.unit is {channel.sensor.unit!r}, but the header says {doubt!r}")
        return replace(piece, values=values, series=series)

    def _table(self, path: Path, pieces: list[Piece], problems: Problems) -> Rows:
        if not pieces:
            if (said := problems.sentences()) and "no rows yet" not in said[-1]:
                raise DataError(
                    f"none of its lines could be read: {said[0].removeprefix(problems.name + ': ')}"
                )
            return np.zeros(0, np.int64), {}
        keys = [key for key in self.channels if any(key in piece.values for piece in pieces)]
        if self.channels and not keys:
            raise DataError("it has none of the source's columns. If it is no logger file, narrow `files`.")
        stamps, lines = join([piece.stamps for piece in pieces]), np.concatenate([p.lines for p in pieces])
        wall = timeline.wall_clock(
            stamps, lines, self.settings, partial(self.evidence.day_orders, path, stamps), problems
        )
        if np.isnan(wall).all():
            raise DataError(
                f"all its stamps are many years off, from line {lines[0]} on. Check the logger's clock."
            )
        stated = [piece.layout.zone for piece in pieces]
        zones = {
            zone: timeline.zone_of(zone if np.isnan(stamps.offset).any() else None, self.settings, problems)
            for zone in set(stated)
        }

        def utc(rows: np.ndarray, problems: Problems) -> np.ndarray:
            time = np.full(len(lines), np.nan)
            for stated_zone, zone in zones.items():
                own = rows & np.repeat([z == stated_zone for z in stated], [len(p.lines) for p in pieces])
                time[own] = timeline.utc(wall[own], stamps.offset[own], lines[own], zone, problems)
            return time[rows]

        everything = np.ones(len(lines), bool)
        if not any(piece.series for piece in pieces):
            columns = {key: _column(pieces, key, _dtype(self.channels[key])) for key in keys}
            time, columns = timeline.in_order(utc(everything, problems), lines, columns, problems)
            if not self.settings.on_change:
                return time, columns
            series = {k: (time[~np.isnan(v)], v[~np.isnan(v)]) for k, v in columns.items()}
            heard = time
        else:
            series = {}
            for key in keys:
                own = np.concatenate([p.series.get(key, np.zeros(len(p.lines), bool)) for p in pieces])
                values = np.concatenate([p.values[key] for p in pieces if key in p.series])
                time, columns = timeline.in_order(utc(own, problems), lines[own], {key: values}, problems)
                series[key] = time, columns[key]
            # Any series shows that the logger was alive.
            others = utc(everything, Problems("")) if np.isfinite(stamps.offset).all() else np.zeros(0)
            heard = np.unique(
                np.concatenate(
                    [others[np.isfinite(others)].astype(np.int64), *(t for t, _ in series.values())]
                )
            )
        series = {key: pair for key, pair in series.items() if len(pair[0])}
        if series and self._on_change(pieces[0], series):
            time, columns = on_change.held(series, heard, self.channels, self.settings, problems)
            return time, {key: column.astype(_dtype(self.channels[key])) for key, column in columns.items()}
        return _merged([(time, {key: values}) for key, (time, values) in series.items()])

    def _on_change(self, piece: Piece, series: dict[str, on_change.Series]) -> bool:
        if self.settings.on_change is not None:
            return self.settings.on_change
        return bool(piece.layout.header.matches("last_changed")) or on_change.looks_on_change(series)


def _dtype(channel: Channel) -> type:
    return np.float64 if channel.name == "heat_counter" else np.float32


def _column(pieces: list[Piece], key: str, dtype: type) -> np.ndarray:
    """Join a column's pieces, and free them."""
    return np.concatenate(
        [p.values.pop(key) if key in p.values else np.full(len(p.lines), np.nan, dtype) for p in pieces]
    )


def _merged(tables: list[Rows]) -> Rows:
    """Several tables as one. Where they overlap, the last that has a value wins."""
    if len(tables) == 1:
        return tables[0]
    time = np.unique(np.concatenate([np.zeros(0, np.int64), *(own for own, _ in tables)]))
    merged: dict[str, np.ndarray] = {}
    for own, columns in tables:
        at = np.searchsorted(time, own)
        for key, values in columns.items():
            if key not in merged:
                merged[key] = np.full(len(time), np.nan, values.dtype)
            merged[key][at[~np.isnan(values)]] = values[~np.isnan(values)]
    return time, merged
