"""Time zones as plant files name them, and where local days begin."""

import re
from datetime import date, datetime, time, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError, available_timezones

from sunledger.catalog.suggest import nearest

_EPOCH = date(1970, 1, 1)
_OFFSET = re.compile(r"(?:UTC|GMT)?([+-])(\d{1,2})(?::?([0-5]\d))?")


def parse_zone(name: str) -> tzinfo:
    """An IANA name such as "Europe/Vienna", or a fixed offset east of Greenwich such as "+01:00"."""
    if (match := _OFFSET.fullmatch(name)) and int(match[2]) <= 14:
        offset = timedelta(hours=int(match[2]), minutes=int(match[3] or 0))
        return timezone(offset if match[1] == "+" else -offset)
    try:
        return ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        hint = nearest(name, sorted(available_timezones()))
        hint = (
            hint if hint.startswith("Did") else 'Give a name like "Europe/Vienna" or an offset like "+01:00".'
        )
        raise ValueError(f"unknown time zone {name!r}. {hint}") from None


def day_number(day: date) -> int:
    """Days since 1970."""
    return (day - _EPOCH).days


def numbered_date(number: float) -> date:
    """The date of a `day_number`."""
    return _EPOCH + timedelta(int(number))


def local_date(epoch_seconds: float, zone: tzinfo) -> date:
    return datetime.fromtimestamp(epoch_seconds, zone).date()


def local_midnight(day: date, zone: tzinfo, days_later: int = 0) -> int:
    """The epoch second at which a local day begins."""
    return int(datetime.combine(day + timedelta(days=days_later), time(), zone).timestamp())


def day_before(day: date) -> date:
    return date.fromordinal(max(day.toordinal() - 1, 1))
