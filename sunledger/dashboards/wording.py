"""Numbers, dates and names as a reader sees them. What is unknown is a dash."""

import math
from collections.abc import Sequence
from datetime import date

from sunledger.dashboards.blocks import Text
from sunledger.dashboards.view import Json

UNKNOWN = "–"
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def number(value: float | None, digits: int = 0, unit: str = "", *, sign: bool = False) -> str:
    if value is None or not math.isfinite(value):
        return UNKNOWN
    plus = "+" if sign and round(value, digits) else ""
    text = f"{value:{plus}z,.{digits}f}".replace("-", "−")
    return f"{text}\N{NO-BREAK SPACE}{unit}" if unit else text


def percent(fraction: float | None, digits: int = 0, *, sign: bool = False) -> str:
    return number(None if fraction is None else 100 * fraction, digits, "%", sign=sign)


def coverage(share: float | None) -> str:
    """Rounded down, so that 100 % means all of it."""
    return percent(None if share is None else math.floor(share * 100 + 1e-6) / 100)


def energy(kwh: float | None) -> str:
    if kwh is None or abs(kwh) < 1000:
        return number(kwh, 1 if kwh and abs(kwh) < 10 else 0, "kWh")
    return number(kwh / 1000, 1 if abs(kwh) < 1e6 else 0, "MWh")


def interval(ends: Sequence[float | None] | None, digits: int) -> str:
    return f"{number(ends[0], digits)} to {number(ends[1], digits)}" if ends else UNKNOWN


def count(n: int, thing: str) -> str:
    return f"{n:,} {thing}" if n == 1 else f"{n:,} {thing}s"


def day(when: date | str | None) -> str:
    """A date, or the date that an ISO stamp begins with."""
    if not when:
        return UNKNOWN
    on = date.fromisoformat(when[:10]) if isinstance(when, str) else when
    return f"{on.day} {month(on)}"


def month(when: date) -> str:
    return f"{_MONTHS[when.month - 1]} {when.year}"


def days(first: date | str | None, last: date | str | None) -> str:
    start, end = day(first), day(last)
    if start == end:
        return start
    return f"{start[:-5] if start[-4:] == end[-4:] else start} to {end}"


def words(identifier: str) -> str:
    """`night_circulation` as 'Night circulation'."""
    return capital(identifier.replace("_", " "))


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def sentence(text: str) -> str:
    return text if text.endswith((".", "?", "!")) else f"{text}."


def ran(result: Json | None) -> bool:
    return bool(result) and (result or {}).get("status") != "unavailable"


def not_run(what: str, result: Json | None) -> Text:
    """Says what would unlock an analysis."""
    reason = (result or {}).get("reason") or "there is no data for it yet"
    return Text(f"{what} is not available: {sentence(reason)}", "notice")
