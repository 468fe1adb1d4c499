"""Fills in the texts of the table of finding kinds."""

import json
from collections.abc import Sequence

from sunledger.catalog.finding_kinds import KINDS, Text
from sunledger.catalog.variables.names import with_column
from sunledger.catalog.variables.sensors import SENSORS
from sunledger.catalog.wording import capital, count, duration
from sunledger.monitoring.events import Event

# The causes whose suggestion is a text to type.
_QUOTED = ("clock", "swapped")


def describe_shared(kind: str, sensors: Sequence[tuple[str, str | None]]) -> str:
    """For sensors, each with its column, that failed together."""
    names, did = ", ".join(dict.fromkeys(with_column(*each) for each in sensors)), KINDS[kind].together
    return (
        f"Several sensors {did} at the same time: check the logger module that they share. They are: {names}."
    )


def describe(event: Event, days: int, column: str | None = None) -> Text:
    """For an event that stands for a whole episode of so many days. `column` is that of its sensor."""
    hours, value, sensor = event.hours, event.value, event.sensor
    unit = SENSORS[sensor].units if sensor and sensor in SENSORS else ""
    named = f"the {with_column(sensor, column)}" if sensor else "a sensor"
    words = {
        "sensor": named,
        "Sensor": capital(named),
        "unit": unit.replace("degC", "°C").replace(" m-2", "/m²").replace(" s-1", "/s"),
        "value": value,
        "size": abs(value),
        "days": count(days, "day"),
        "time": f"{duration(hours)} on {count(days, 'day')}" if days > 1 else duration(hours),
        "of_source": f" from source {event.source}" if event.source else "",
        "source": f" “{event.source}”" if event.source else "",
        "above": "above" if value > 0 else "below",
        "fast": "fast" if value > 0 else "slow",
        "late": "late" if value > 0 else "early",
        "note": event.note,
        "key": event.key,
        "suggested": _toml(event.suggested)
        if event.cause in _QUOTED or isinstance(event.suggested, float)
        else event.suggested,
        "stated": _toml(event.stated),
        "confirm": _confirmation(event),
    }
    text = KINDS[event.kind].texts[event.cause]
    return Text(text.message.format_map(words), text.evidence.format_map(words))


def _toml(value: float | str | None) -> str:
    return f"{value:.12g}" if isinstance(value, float) else json.dumps(value, ensure_ascii=False)


def _confirmation(event: Event) -> str:
    """The lines with which the logbook confirms what the event disputes."""
    if event.stated is None:
        return ""
    lines = ("[[logbook.confirm]]", f"key = {_toml(event.key)}", f"value = {_toml(event.stated)}")
    return "\n".join(("", "If the plant file is right, add to its end:", *lines))
