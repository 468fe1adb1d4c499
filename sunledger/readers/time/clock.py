"""Wall-clock stamps to UTC, through the skipped and the repeated hour.

The repeated hour is told apart by the order of the rows. If rows run on through the skipped hour, the clock ignores
summer time, and needs a steady offset as its zone.
"""

import time
from datetime import UTC, datetime, tzinfo
from functools import lru_cache

import numpy as np

from sunledger.readers.problems import Problems, UnsettledError
from sunledger.readers.time.dates import DAY_MS, HOUR_MS

_YEAR_MS = 365.25 * DAY_MS
# Clocks without a battery restart in 1970, 1980 or 2000.
_EARLIEST_MS = 11 * _YEAR_MS
_RESTART_MS = 946_684_800_000
_APART_MS = 8 * _YEAR_MS
_FUTURE_APART_MS = 7 * DAY_MS


def stamp_text(milliseconds: float) -> str:
    return str(np.datetime64(int(milliseconds), "ms").astype("datetime64[m]")).replace("T", " ")


def believable(wall: np.ndarray) -> np.ndarray:
    """False for stamps before 1981, over ten years ahead, or over eight years from the rest of the file.

    The same holds for stamps over a week ahead, if the file leaps to them: a simulated one may run on into the future.
    """
    now = time.time() * 1000
    good = (wall > _EARLIEST_MS) & (wall < now + 10 * _YEAR_MS)
    soon = wall < now + _FUTURE_APART_MS
    if (good & ~soon).any() and (good & soon).any():
        leap = wall[good & ~soon].min() - wall[good & soon].max()
        usual = np.median(np.diff(np.unique(wall[good])))
        good &= soon | (leap < max(_FUTURE_APART_MS, 2 * usual))
    if not good.any() or np.ptp(wall[good]) < _APART_MS:
        return good
    ordered = np.sort(wall[good])
    groups = np.split(ordered, np.flatnonzero(np.diff(ordered) > _APART_MS) + 1)
    main = max(groups, key=lambda group: (abs(group[0] - _RESTART_MS) > 2 * DAY_MS, len(group)))
    return (wall >= main[0]) & (wall <= main[-1])


def offset_at(zone: tzinfo, utc: float) -> float:
    offset = datetime.fromtimestamp(utc / 1000, UTC).astimezone(zone).utcoffset()
    return offset.total_seconds() * 1000 if offset else 0.0


@lru_cache(maxsize=4096)
def _changes(zone: tzinfo, year: int) -> list[tuple[float, float, float]]:
    """(UTC moment, offset before, offset after) of each change of the clocks in the `year`th 364 days."""
    found = []
    for week in range(52 * year, 52 * year + 52):
        low, high = week * 7 * DAY_MS, (week + 1) * 7 * DAY_MS
        before, after = offset_at(zone, low), offset_at(zone, high)
        if before != after:
            while high - low > 1000:
                middle = (low + high) // 2000 * 1000
                low, high = (middle, high) if offset_at(zone, middle) == before else (low, middle)
            found.append((float(high), before, after))
    return found


def to_utc(wall: np.ndarray, lines: np.ndarray, zone: tzinfo, problems: Problems) -> np.ndarray:
    """`wall` is in the order of logging. A stamp in the skipped hour becomes NaN.

    Raises UnsettledError if the clock ran on through the skipped hour, as it then ignores summer time.
    """
    first, last = wall.min() - DAY_MS, wall.max() + DAY_MS
    years = range(int(first // (364 * DAY_MS)), int(last // (364 * DAY_MS)) + 1)
    utc = wall - offset_at(zone, first)
    for moment, before, after in (change for year in years for change in _changes(zone, year)):
        if not first < moment < last:
            continue
        low, high = moment + min(before, after), moment + max(before, after)
        later = wall >= high
        inside = np.flatnonzero((wall >= low) & (wall <= high))
        if after > before:
            skipped = inside[(wall[inside] > low) & (wall[inside] < high)]
            _refuse_steady_clock(wall, inside, low, high, zone, before)
            problems.at(lines[skipped], f"this time does not exist in {zone}; left out")
            utc[skipped] = np.nan
        elif len(inside):
            second = _second_pass(wall[inside])
            if second.any():
                later[inside] = second
            elif wall[inside].min() < high and wall.min() < low and wall.max() > high:
                problems.at(
                    lines[inside[:1]],
                    f"the hour that comes twice in {zone} is logged once, and was taken for the first. If the "
                    f'clock ignores summer time, set timezone = "{_offset_text(after)}"',
                )
        utc[later] = wall[later] - after
    return utc


def _second_pass(wall: np.ndarray) -> np.ndarray:
    """Which stamps of the repeated hour came after the clock was put back."""
    back = np.diff(wall, prepend=wall[0])
    if back.min() < 0:
        return np.arange(len(wall)) >= np.argmin(back)
    # Hourly rows, or rows sorted by their stamps: each comes twice in a row.
    again = np.r_[False, back[1:] == 0]
    return again | (again.any() & (wall >= wall[0] + HOUR_MS))


def _refuse_steady_clock(
    wall: np.ndarray, inside: np.ndarray, low: float, high: float, zone: tzinfo, standard: float
) -> None:
    stamps = np.unique(wall[inside])
    near = np.unique(wall[np.abs(wall - low) < 6 * HOUR_MS])
    # An hourly clock that does change may write either 02:00 or 03:00, but not both.
    if len(stamps) > 1 and len(stamps) - 1 > 0.5 * (high - low) / np.median(np.diff(near)):
        raise UnsettledError(
            "timezone",
            f"its rows run on through {stamp_text(low)}, when clocks in {zone} skip an hour, "
            "so the logger ignores summer time",
            f'"{_offset_text(standard)}", or whichever offset the logger keeps',
        )


def _offset_text(offset: float) -> str:
    hours, minutes = divmod(round(abs(offset) / 60_000), 60)
    return f"{'-' if offset < 0 else '+'}{hours:02d}:{minutes:02d}"
