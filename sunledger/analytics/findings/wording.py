"""What a finding says: one sentence to act on, and one of evidence."""

from sunledger.catalog.variables.sensors import SENSORS

_REFERENCES = {
    "poa_global_2": "the second pyranometer",
    "ghi": "what the horizontal pyranometer implies",
    "components": "the sum of poa_beam and poa_diffuse",
}

# Kind, or kind/basis -> message and evidence.
_TEXTS = {
    "data_gap": (
        "Sensor {sensor} gave no readings: check its cable and its logger channel.",
        "No readings for {time}, while the logger's other sensors had some.",
    ),
    "data_gap/source": (
        "The logger recorded nothing: look for the missing files, and check its power and connection.",
        "No readings at all{of_source} for {time}; what the field did then is unknown, not zero.",
    ),
    "stuck_sensor": (
        "Sensor {sensor} is stuck at one value: check the sensor and its wiring, and distrust what rests on it.",
        "It read {value:.4g} {unit} for {time}, after moving freely in the days before.",
    ),
    "implausible_value": (
        "Sensor {sensor} gave impossible readings, which were left out: check the sensor, its wiring and its unit.",
        "Readings out of range, or fault values, in intervals that add up to {time}.",
    ),
    "clock_shift": (
        "The logger's clock is about {size:.0f} minutes {fast}: set it, or correct the source's timezone and stamp.",
        "Daylight at sensor {sensor} was logged {size:.0f} minutes {late} on {days}, with light in the night.",
    ),
    "sensor_disagreement": (
        "Sensor {sensor} disagrees with {reference}: check both for dirt, snow, shade and alignment.",
        "It read {size:.0f} % {above} {reference} in good light on {days}.",
    ),
    "sensor_disagreement/heat": (
        "More heat was measured than sunlight fell: check the pyranometer, the flow meter and the gross area.",
        "Heat was {size:.0f} % above the irradiation on {days}.",
    ),
    "sensor_disagreement/yield": (
        "The field seems to gain more than it can: check the pyranometer for dirt or shade, and the heat measurement.",
        "It turned {size:.0f} % more of the measured light into heat than is normal for it, on {days}.",
    ),
    "stagnation": (
        "The field stood hot in the sun with no flow: check the pump, the controller and whether the store was full.",
        "No flow in good sun for {time}, at up to {value:.0f} °C.",
    ),
    "night_circulation": (
        "Fluid circulated at night and lost heat: unless that was night cooling, check controller and check valve.",
        "Flow for {time} with the sun below the horizon.",
    ),
    "low_yield/own": (
        "The field delivered less than it usually does: look for dirt, snow, air or a shut-off row.",
        "It turned {size:.0f} % less of the light into heat than is normal for it, on {days}.",
    ),
    "low_yield/certificate": (
        "The field delivered far less than its certificate: look for dirt, air, a shut-off row, or a wrong sensor.",
        "On {days}, {size:.0f} % of the light it should absorb is missing from the heat, beyond wind and ageing.",
    ),
    "low_yield/idle": (
        "The pump rested in good sun and the sensors stayed cool: look for snow, and check pump and controller.",
        "No flow for {time}, when the certificate promises {value:.0f} W/m² at the usual temperature.",
    ),
    "heat_meter_mismatch": (
        "The heat meter and flow × temperature rise disagree: check both, and the fluid that the meter is set to.",
        "The meter read {size:.0f} % {above} flow × temperature rise on {days}.",
    ),
    "tracker_off_sun": (
        "The tracker did not face the sun: unless it was turned away on purpose, check its drive and controller.",
        "It was {size:.0f}° from its ideal angle on average, for {time}.",
    ),
}

SHARED_FAULTS = {
    "data_gap": "gave no readings",
    "stuck_sensor": "froze",
    "implausible_value": "gave impossible readings",
}


def describe_shared(kind: str, sensors: list[str]) -> str:
    names = ", ".join(dict.fromkeys(sensors))
    return f"Several sensors ({names}) {SHARED_FAULTS[kind]} at the same time: check the logger module that they share."


def describe(
    kind: str, sensor: str | None, basis: str, value: float, hours: float, days: int
) -> tuple[str, str]:
    """The message and the evidence. For the gap of a whole source, `basis` is `source` or `source <id>`."""
    variant, _, source = basis.partition(" ")
    on_days = f"{days} day{'s' if days != 1 else ''}"
    duration = f"{hours * 60:.0f} minutes" if hours < 2 else f"{hours:.0f} hours"
    words = {
        "sensor": sensor,
        "unit": SENSORS[sensor].units.replace("degC", "°C").replace(" m-2", "/m²").replace(" s-1", "/s")
        if sensor in SENSORS
        else "",
        "value": value,
        "size": abs(value),
        "days": on_days,
        "time": f"{duration} on {on_days}" if days > 1 else duration,
        "reference": _REFERENCES.get(basis),
        "of_source": f" from source {source}" if source else "",
        "above": "above" if value > 0 else "below",
        "fast": "fast" if value > 0 else "slow",
        "late": "late" if value > 0 else "early",
    }
    message, evidence = _TEXTS.get(f"{kind}/{variant}") or _TEXTS[kind]
    return message.format_map(words), evidence.format_map(words)
