"""The pieces of one table as sorted rows in UTC and canonical units."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from sunledger.catalog.plant import Channel
from sunledger.catalog.source import Format
from sunledger.errors import DataError
from sunledger.readers.problems import Problems
from sunledger.readers.tables import on_change
from sunledger.readers.tables.marks import blank_bad_readings
from sunledger.readers.tables.piece import Piece
from sunledger.readers.tables.sentinels import logged_range, without_sentinels
from sunledger.readers.tables.series import refuse_mixed
from sunledger.readers.tables.stated_units import conversions
from sunledger.readers.time import timeline
from sunledger.readers.time.dates import DAY_MS
from sunledger.readers.time.intervals import named_period_ends
from sunledger.readers.time.stamps import Stamps, join

TableRows = tuple[np.ndarray, dict[str, np.ndarray]]
Narrow = Callable[[Stamps, list[str]], list[str]]
_SHORT_INTERVAL_MS = 900_000


class NoColumnsError(DataError):
    """A table has none of the wanted columns."""


def dtype(channel: Channel) -> type:
    return np.float64 if channel.name == "heat_counter" else np.float32


def converted(
    piece: Piece,
    channels: Iterable[Channel],
    settings: Format,
    trusts_headers: Callable[[Channel], bool],
    problems: Problems,
) -> tuple[Piece, set[str]]:
    """The piece without sentinels and in canonical units, and the keys whose unit it stated itself."""
    declared = [value for value in settings.missing if not isinstance(value, str)]
    values: dict[str, np.ndarray] = {}
    own_units: set[str] = set()
    for channel in (channel for channel in channels if channel.key in piece.values):
        logged, missing = piece.values[channel.key], (*declared, *channel.sensor.missing)
        parts, stated = conversions(piece, channel, trusts_headers, problems)
        column = values[channel.key] = np.empty(len(logged), dtype(channel))
        for rows, to in parts:
            if to is None:
                column[rows] = np.nan
                continue
            readings = without_sentinels(logged[rows], logged_range(channel.plausible, to), missing)
            with np.errstate(over="ignore"):
                readings = readings * to.scale + to.offset
                if (cut_off := channel.sensor.cut_off) is not None:
                    readings[np.abs(readings) <= abs(cut_off * to.scale + to.offset)] = 0
                column[rows] = readings
        own_units |= {channel.key} if stated else set()
    return replace(piece, values=values, units={}), own_units


@dataclass(frozen=True)
class _Clock:
    """The stamps of all pieces. `zones` gives each row's place in `zone_names`."""

    wall: np.ndarray
    offset: np.ndarray
    lines: np.ndarray
    zones: np.ndarray
    zone_names: list[str | None]

    def utc(self, rows: np.ndarray | slice, problems: Problems) -> np.ndarray:
        wall, offset, lines = self.wall[rows], self.offset[rows], self.lines[rows]
        if len(self.zone_names) == 1:
            return timeline.utc(wall, offset, lines, self.zone_names[0], problems)
        time = np.empty(len(wall))
        for place, zone in enumerate(self.zone_names):
            own = self.zones[rows] == place
            time[own] = timeline.utc(wall[own], offset[own], lines[own], zone, problems)
        return time


def _clock(pieces: list[Piece], settings: Format, narrow: Narrow, problems: Problems) -> _Clock:
    stamps, lines = (
        join([piece.stamps for piece in pieces]),
        np.concatenate([piece.lines for piece in pieces]),
    )
    if "serial" in pieces[0].layout.time and not (settings.time_format or settings.epoch):
        timeline.refuse_unlikely_epoch(stamps.wall[0], lines)
    wall = timeline.wall_clock(stamps, lines, settings, lambda orders: narrow(stamps, orders), problems)
    if np.isnan(wall).all():
        raise DataError(
            f"all its stamps are many years off, from line {lines[0]} on. Check the logger's clock."
        )
    local = np.isnan(stamps.offset).any()
    zones = [timeline.zone_of(piece.layout.zone if local else None, settings, problems) for piece in pieces]
    names = list(dict.fromkeys(zones))
    places = np.repeat(np.array([names.index(z) for z in zones], np.int16), [len(p.lines) for p in pieces])
    return _Clock(wall, stamps.offset, lines, places, names)


def table_rows(
    pieces: list[Piece], channels: Mapping[str, Channel], settings: Format, narrow: Narrow, problems: Problems
) -> TableRows:
    """The rows of converted pieces, whose values are used up. `narrow` asks other files for the day order."""
    by_clock: dict[str, list[Piece]] = {}
    for piece in pieces:
        by_clock.setdefault(piece.clock, []).append(piece)
    used = [own for own in by_clock.values() if any(piece.values for piece in own)]
    if not used:
        raise NoColumnsError("it has none of the source's columns. If it is no logger file, narrow `files`.")
    return merged([_rows(own, channels, settings, narrow, problems) for own in used])


def _rows(
    pieces: list[Piece], channels: Mapping[str, Channel], settings: Format, narrow: Narrow, problems: Problems
) -> TableRows:
    keys = [key for key in channels if any(key in piece.values for piece in pieces)]
    clock = _clock(pieces, settings, narrow, problems)
    summed = any(channels[key].conversion.per_interval for key in keys)
    if (
        summed
        and pieces[0].layout.dated
        and settings.stamp == "instant"
        and not (clock.wall % DAY_MS > 0).any()
    ):
        clock = replace(clock, wall=named_period_ends(clock.wall))
    means = pieces[0].layout.clocks.until is not None and pieces[0].clock != "end" and len(clock.wall) > 1
    if means and settings.stamp == "instant" and np.abs(clock.wall[1] - clock.wall[0]) > _SHORT_INTERVAL_MS:
        problems.note('its rows are intervals. Set stamp = "start", so that the sun is taken in their middle')
    blank_bad_readings(pieces, settings, problems)
    if not settings.one_series:
        time = clock.wall - np.where(np.isfinite(clock.offset), clock.offset, 0)
        refuse_mixed(pieces, time, {key: channels[key].sensor.column for key in keys})
        del time
    for key in keys:
        if all(key in piece.series for piece in pieces) and not any(
            len(piece.values[key]) for piece in pieces
        ):
            tags = settings.tags | channels[key].sensor.tags
            problems.note(
                f"no row of {channels[key].sensor.column!r} has the tags {tags}. Check their spelling"
            )
    if any(piece.series for piece in pieces):
        series = {key: _series(pieces, key, clock, problems) for key in keys}
        # Any series shows that the logger was alive, wanted or not.
        others = clock.wall - clock.offset
        times = [others[np.isfinite(others)].astype(np.int64), *(time for time, _ in series.values())]
        heard = np.unique(np.concatenate(times))
    else:
        columns = {key: _column(pieces, key, dtype(channels[key])) for key in keys}
        heard, columns = timeline.in_order(clock.utc(slice(None), problems), clock.lines, columns, problems)
        # A counter alone in a table shows by its stamps that it is logged on change.
        alone = settings.on_change is None and settings.stamp == "instant" and pieces[0].clock != "end"
        if not (settings.on_change or (alone and all(channels[key].name == "heat_counter" for key in keys))):
            return heard, columns
        series = {
            key: (heard[~np.isnan(values)], values[~np.isnan(values)]) for key, values in columns.items()
        }
    series = {key: pair for key, pair in series.items() if len(pair[0])}
    hold = settings.on_change
    if series and hold is None:
        hold = bool(pieces[0].layout.header.matches("last_changed")) or on_change.looks_on_change(series)
    # An energy per interval belongs to its own interval, however the rest is logged.
    states = {key: pair for key, pair in series.items() if hold and not channels[key].conversion.per_interval}
    for key in [key for key in states if channels[key].name == "heat_counter"]:
        if on_change.is_read_rarely(states[key][0]):
            del states[key]
    tables = [(time, {key: values}) for key, (time, values) in series.items() if key not in states]
    if states:
        time, columns = on_change.held(states, heard, channels, settings, problems)
        tables.append((time, {key: values.astype(dtype(channels[key])) for key, values in columns.items()}))
    return merged(tables)


def _column(pieces: list[Piece], key: str, kind: type) -> np.ndarray:
    return np.concatenate(
        [
            piece.values.pop(key) if key in piece.values else np.full(len(piece.lines), np.nan, kind)
            for piece in pieces
        ]
    )


def _series(pieces: list[Piece], key: str, clock: _Clock, problems: Problems) -> on_change.Readings:
    own = np.concatenate([piece.rows_of(key) for piece in pieces])
    values = np.concatenate([piece.values[key] for piece in pieces if key in piece.values])
    time, columns = timeline.in_order(clock.utc(own, problems), clock.lines[own], {key: values}, problems)
    return time, columns[key]


def merged(tables: list[TableRows]) -> TableRows:
    """Several tables as one. Where they overlap, the last that has a value wins."""
    if len(tables) == 1:
        return tables[0]
    time = np.unique(np.concatenate([np.zeros(0, np.int64), *(own for own, _ in tables)]))
    columns: dict[str, np.ndarray] = {}
    for own, own_columns in tables:
        at = np.searchsorted(time, own)
        for key, values in own_columns.items():
            if key not in columns:
                columns[key] = np.full(len(time), np.nan, values.dtype)
            known = ~np.isnan(values)
            columns[key][at[known]] = values[known]
    return time, columns


def disagreements(tables: list[TableRows], whole: TableRows) -> list[int]:
    """For each table, how many of its rows were overruled in `whole` by a later table."""
    counts = []
    for time, columns in tables:
        at = np.searchsorted(whole[0], time)
        differs = [~np.isnan(values) & (values != whole[1][key][at]) for key, values in columns.items()]
        counts.append(int(np.any(differs, axis=0).sum()))
    return counts
