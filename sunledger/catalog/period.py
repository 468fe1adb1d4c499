"""A span of whole local days, as the command line names it."""

import re
from calendar import monthrange
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Literal

from sunledger.errors import ConfigError


@dataclass(frozen=True)
class Period:
    """From `start` to `end`, both included. `label` is safe as a file name."""

    start: date
    end: date
    label: str
    kind: Literal["day", "week", "month", "year", "range"]

    @property
    def days(self) -> int:
        return (self.end - self.start).days + 1


def parse_period(text: str) -> Period:
    """Read 2017, 2017-05, 2017-W20, 2017-05-14, or two of these joined by `..`."""
    first, dots, last = text.strip().partition("..")
    try:
        if not dots:
            return _single(first)
        one, other = _single(first), _single(last)
        if one.start > other.end:
            raise ValueError("it ends before it starts")
        return Period(one.start, other.end, f"{one.label}_{other.label}", "range")
    except ValueError as error:
        raise ConfigError(
            f"--period {text!r}: {error}. Give a year (2017), a month (2017-05), a week (2017-W20), "
            "a day (2017-05-14) or a range (2017-04..2017-09)."
        ) from None


def last_complete(kind: Literal["week", "month"], last_day: date) -> Period:
    """The latest week or month that ends on `last_day` or before."""
    next_day = last_day + timedelta(1)
    if kind == "week":
        return _single(f"{next_day - timedelta(7):%G-W%V}")
    return _single(f"{next_day.replace(day=1) - timedelta(1):%Y-%m}")


def _single(text: str) -> Period:
    match = re.fullmatch(r"((?:19|2[01])\d\d)(?:-?[Ww](\d\d?)|-(\d\d?)(?:-(\d\d?))?)?", text)
    if not match:
        raise ValueError("not a period")
    year = int(match[1])
    if match[2]:
        monday = date.fromisocalendar(year, int(match[2]), 1)
        return Period(monday, monday + timedelta(days=6), f"{year}-W{int(match[2]):02}", "week")
    if match[4]:
        day = date(year, int(match[3]), int(match[4]))
        return Period(day, day, day.isoformat(), "day")
    if match[3]:
        first = date(year, int(match[3]), 1)
        return Period(first, first.replace(day=monthrange(year, first.month)[1]), f"{first:%Y-%m}", "month")
    return Period(date(year, 1, 1), date(year, 12, 31), str(year), "year")
