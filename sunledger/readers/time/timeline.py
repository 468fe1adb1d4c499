"""The rows of a table in UTC, sorted, with each stamp once.

An offset in the stamp comes first, then the source's `timezone`, then the header. Epoch stamps are UTC. Stamps that
count from an `epoch` are on the source's clock, unless it has an offset of its own.
"""

from collections.abc import Callable
from datetime import datetime
from time import time as now

import numpy as np

from sunledger.catalog.source import Format
from sunledger.catalog.zones import parse_zone
from sunledger.errors import DataError
from sunledger.readers.problems import LISTED, Problems, UnsettledError
from sunledger.readers.time.clock import believable, stamp_text, to_utc
from sunledger.readers.time.dates import DAY_MS, ORDERS
from sunledger.readers.time.stamps import Stamps, possible_orders

_YEAR_MS = 366 * DAY_MS
_YEAR_2000_MS = 946_684_800_000
# A clock without a battery restarts in 1970, which is reported as such.
_RESTARTED_MS = 2 * _YEAR_MS


def wall_clock(
    stamps: Stamps,
    lines: np.ndarray,
    settings: Format,
    narrow: Callable[[list[str]], list[str]],
    problems: Problems,
) -> np.ndarray:
    """Stamps in their day order; NaN where they are reported. `narrow` asks the other files."""
    wall = stamps.wall[0]
    if len(stamps.wall) > 1:
        orders = [settings.date_order] if settings.date_order else possible_orders(stamps)
        if any(
            not np.array_equal(_in(stamps, orders[0]), _in(stamps, o), equal_nan=True) for o in orders[1:]
        ):
            orders = narrow(list(orders))
            if len(orders) > 1:
                row = int(np.argmax(_in(stamps, orders[0]) != _in(stamps, orders[1])))
                either = " or ".join(stamp_text(_in(stamps, order)[row])[:10] for order in orders[:2])
                why = f"day and month cannot be told apart: the date on line {lines[row]} may be {either}"
                raise UnsettledError("date_order", why, " or ".join(f'"{order}"' for order in orders))
        wall = _in(stamps, orders[0])
        invalid = lines[np.isnan(wall)]
        if len(invalid) > 0.05 * len(wall):
            raise DataError(f"the date on line {invalid[0]} is not {orders[0]}. Check date_order.")
        problems.at(invalid, f"no valid {orders[0]} date; left out")
    off = ~believable(wall) & np.isfinite(wall)
    if off.any():
        example = stamp_text(np.clip(wall[off][0], -6e13, 2e14))
        problems.at(
            lines[off],
            "the stamp is many years off, or in the future; left out. Check the logger's clock",
            example,
        )
        wall = np.where(off, np.nan, wall)
    return wall


def refuse_unlikely_epoch(wall: np.ndarray, lines: np.ndarray) -> None:
    """For stamps that are plain numbers, whose origin was only assumed. Raises UnsettledError."""
    if (
        not ((wall >= _YEAR_2000_MS) & (wall < now() * 1000 + _YEAR_MS)).any()
        and np.nanmax(wall) > _RESTARTED_MS
    ):
        raise UnsettledError(
            "epoch",
            f"its stamps are numbers, and that on line {lines[0]} would be "
            f"{stamp_text(np.clip(wall[0], -6e13, 2e14))}, which is unlikely",
            "the date that they count from, such as 2009-01-01 for Loxone. If the date is right, or the digits "
            'spell one, set time_format ("epoch", "excel" or a pattern)',
        )


def _in(stamps: Stamps, order: str) -> np.ndarray:
    return stamps.wall[ORDERS.index(order)]


def zone_of(stated: str | None, settings: Format, problems: Problems) -> str | None:
    """The setting, or else the zone in the header."""
    if stated and settings.timezone:
        seasons = [datetime(2020, month, 1) for month in (1, 7)]
        ours, theirs = (
            [parse_zone(z).utcoffset(day) for day in seasons] for z in (settings.timezone, stated)
        )
        if ours != theirs:
            problems.note(
                f"its header gives the zone {stated}, but timezone = {settings.timezone!r} was used"
            )
    return settings.timezone or stated


def utc(
    wall: np.ndarray, offset: np.ndarray, lines: np.ndarray, zone: str | None, problems: Problems
) -> np.ndarray:
    """UTC milliseconds of one series in the order of its lines; NaN for rows that are left out."""
    if (unexplained := np.isinf(offset)).any():
        raise UnsettledError(
            "timezone",
            f"the stamp on line {lines[unexplained][0]} ends in a zone's abbreviation that has several meanings"
            + (f", and is none of {zone}'s" if zone else ""),
            'the logger\'s zone, such as "America/Chicago" for CST or "Asia/Kolkata" for IST',
        )
    time = wall - offset
    local = np.flatnonzero(np.isnan(offset) & np.isfinite(wall))
    if zone is None and len(local) > 0.05 * len(wall):
        raise UnsettledError(
            "timezone",
            "its stamps do not say which time zone they are in",
            '"UTC", a zone with summer time such as "Europe/Vienna", or a steady offset such as "+01:00"',
        )
    if zone is None:
        problems.at(lines[local], "the stamp lacks the offset that the others have; left out")
    elif len(local):
        steps = np.diff(wall[local])
        if np.count_nonzero(steps < 0) > np.count_nonzero(steps > 0):
            local = local[::-1]
        time[local] = to_utc(wall[local], lines[local], parse_zone(zone), problems)
    return time


def in_order(
    time: np.ndarray, lines: np.ndarray, columns: dict[str, np.ndarray], problems: Problems
) -> tuple[np.ndarray, dict[str, np.ndarray]]:
    """Sort, and merge rows that share a stamp: in each column the last line that has a value wins."""
    if np.isfinite(time).all() and (np.diff(time) > 0).all():
        return time.astype(np.int64), columns
    order = np.argsort(time, kind="stable")[: np.count_nonzero(np.isfinite(time))]
    time, lines = time[order].astype(np.int64), lines[order]
    first = np.diff(time, prepend=time[:1] - 1) > 0
    group = np.cumsum(first) - 1
    merged, overruled = {}, np.zeros(len(time), np.int64)
    for key, column in columns.items():
        values = column[order]
        known = np.flatnonzero(~np.isnan(values))
        winner = known[np.diff(group[known], append=len(time)) > 0]
        merged[key] = np.full(np.count_nonzero(first), np.nan, values.dtype)
        merged[key][group[winner]] = values[winner]
        lost = known[values[known] != merged[key][group[known]]]
        overruled[lost] = lines[winner[np.searchsorted(group[winner], group[lost])]]
    conflicts = np.flatnonzero(overruled)
    for row in conflicts[:LISTED]:
        problems.note(
            f"line {lines[row]} and line {overruled[row]} conflict: they have the same stamp "
            f"({stamp_text(time[row])} UTC) and different values; the later line was kept"
        )
    if len(conflicts) > LISTED:
        problems.note(
            f"{len(conflicts) - LISTED:,} more lines conflict with a later one. Check the source's timezone"
        )
    return time[first], merged
