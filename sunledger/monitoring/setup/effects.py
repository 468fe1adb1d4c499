"""What only follows from a mistake in the plant file, and is therefore no finding of its own."""

from collections.abc import Sequence

from sunledger.monitoring.events import Event

# Whatever compares the heat with the light, or one light with another.
_COMPARISONS = frozenset({"low_yield", "sensor_disagreement", "sensor_drift", "shaded_sensor"})
# The hours that a tracker seems to be off the sun leave too little of a day to compare the meters.
_TRACKING = _COMPARISONS | {"tracker_off_sun", "heat_meter_mismatch"}
_METERING = _COMPARISONS | {"heat_meter_mismatch", "thermometer_offset", "cooling_in_sun"}
_SUN = _TRACKING | {
    "clock_shift",
    "night_circulation",
    "thermometer_offset",
    "sunlit_air_sensor",
}
# The causes of an implausible_value that rest on the sun's position.
_BY_THE_SUN = ("sun", "junk", "closure", "indoors", "too_warm")
_STANDING_PUMP = ("pump_off", "idle")
# The cause of a setup_error -> the kinds that follow from it, where those are more than the comparisons.
_EFFECTS = {
    **dict.fromkeys(("latitude", "longitude", "clock"), _SUN),
    **dict.fromkeys(("orientation", "tracker_sign"), _TRACKING),
    **dict.fromkeys(("swapped", "shared_meter", "heat_factor"), _METERING),
}


def without_effects(events: Sequence[Event], standing: Sequence[Event]) -> list[Event]:
    mistakes = [each for each in standing if each.kind in ("setup_error", "impossible_ratio")]
    return [event for event in events if not any(_follows(event, mistake) for mistake in mistakes)]


def _follows(event: Event, mistake: Event) -> bool:
    # The horizontal pyranometer belongs to no array, but is found in shade by comparing it with one's.
    concerns = mistake.array in (None, event.array) or (event.kind, event.array) == ("shaded_sensor", None)
    if not concerns or event.end <= mistake.start or event.start >= mistake.end:
        return False
    if event.cause in _STANDING_PUMP:
        return False
    if mistake.kind == "impossible_ratio":
        return event.kind == "sensor_disagreement" and event.cause in ("yield", "certificate")
    effects = _EFFECTS.get(mistake.cause or "", _COMPARISONS)
    if event.cause == "angle":
        return "tracker_off_sun" in effects
    return event.kind in effects or (
        effects is _SUN and event.cause in _BY_THE_SUN and event.kind == "implausible_value"
    )
