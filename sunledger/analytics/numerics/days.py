"""Sums and means over local days, which can be 23 or 25 hours long."""

from datetime import UTC, datetime, tzinfo
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from sunledger.analytics.numerics.arrays import Floats, ratio
from sunledger.analytics.numerics.grid import HOURS_PER_INTERVAL

_TWO_DIGITS = np.array([f"{number:02}" for number in range(100)], "S2")


class Days:
    """The local days of a sorted UTC time axis. Every method works along the last axis.

    `dates` holds each local date, `numbers` the same counted from 1970, `index` the position in `dates` of
    each interval, `firsts` the position of each day's first interval, and `counts` the number of intervals in
    each day.

    Parameters
    ----------
    time
        The start of each interval, in UTC without a zone.
    zone
        The time zone whose midnights part the days.
    """

    def __init__(self, time: ArrayLike, zone: tzinfo | str) -> None:
        local = pd.DatetimeIndex(np.asarray(time), tz="UTC").tz_convert(zone).tz_localize(None)
        # Some zones turn their clocks back across midnight.
        dates = np.maximum.accumulate(local.to_numpy().astype("datetime64[D]"))
        is_first = np.r_[True, dates[1:] != dates[:-1]][: len(dates)]
        self.firsts = np.flatnonzero(is_first)
        self.index = np.cumsum(is_first) - 1
        self.counts = np.diff(np.r_[self.firsts, len(dates)])
        self._fit_a_byte = self.counts.max(initial=0) < 256
        self.dates = dates[self.firsts].astype("datetime64[ns]")
        self.numbers = dates[self.firsts].astype(np.int64)
        self.day_of_year = pd.DatetimeIndex(self.dates).day_of_year.to_numpy()

    def count(self, condition: ArrayLike) -> Floats:
        """The number of intervals in which `condition` holds; shares count in part."""
        values = np.asarray(condition)
        if values.dtype == bool and self._fit_a_byte:  # four times as fast
            return np.add.reduceat(values.view(np.uint8), self.firsts, -1, np.uint8).astype(float)
        return np.add.reduceat(values.astype(float, copy=False), self.firsts, axis=-1)

    def sum(self, values: ArrayLike) -> Floats:
        """The sum of the known values; NaN for a day that has none."""
        values = np.asarray(values, dtype=float)
        known = np.isfinite(values)
        if known.all():
            return self.count(values)
        any_known = np.logical_or.reduceat(known, self.firsts, axis=-1)
        return np.where(any_known, self.count(np.where(known, values, 0)), np.nan)

    def sum_at(self, rows: NDArray[np.bool_], values: Floats) -> Floats:
        """The sum over `rows`; 0 for a day that has none."""
        return self.count(np.where(rows, values, 0.0)) if rows.any() else np.zeros(len(self.dates))

    def mean(self, values: ArrayLike, weights: ArrayLike = 1.0) -> Floats:
        """The weighted mean of the known values."""
        weighted = np.asarray(values, dtype=float) * np.asarray(weights, dtype=float)
        return ratio(self.sum(weighted), self.count(np.where(np.isfinite(weighted), weights, 0)))

    def energy(self, w_m2: ArrayLike) -> Floats:
        """kWh/m² from 10-minute means in W/m²."""
        return self.sum(w_m2) * HOURS_PER_INTERVAL / 1000

    def spread(self, daily: ArrayLike) -> NDArray:
        """Each day's value at each of its intervals."""
        return np.repeat(daily, self.counts, axis=-1)


def utc_stamps(milliseconds: ArrayLike) -> list[Any]:
    """Epoch milliseconds as `datetime.isoformat` writes them in UTC; None stays None."""
    given = np.asarray(milliseconds, float)
    seconds, rest = np.divmod(np.nan_to_num(given, nan=1).astype(np.int64), 1000)
    days = seconds.astype("datetime64[s]").astype("datetime64[D]")
    months = days.astype("datetime64[M]")
    year, month = np.divmod(months.astype(np.int64) + 1970 * 12, 12)
    day, clock = (days - months).astype(np.int64), (seconds % 86400).astype(np.int32)
    # NumPy would print each stamp by itself, which takes five times as long.
    text = np.tile(np.frombuffer(b"0000-00-00T00:00:00+00:00 ", np.uint8), (len(given), 1))
    pairs = (year // 100, year % 100, month + 1, day + 1, clock // 3600, clock // 60 % 60, clock % 60)
    for place, pair in zip((0, 2, 5, 8, 11, 14, 17), pairs, strict=True):
        text[:, place : place + 2].view("S2")[:, 0] = _TWO_DIGITS[pair]
    stamps: list[Any] = text.tobytes().decode().split()
    for at in np.flatnonzero(rest):
        stamps[at] = (
            None if np.isnan(given[at]) else datetime.fromtimestamp(given[at] / 1000, UTC).isoformat()
        )
    return stamps
