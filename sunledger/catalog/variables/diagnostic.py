"""What the diagnostics store."""

from sunledger.catalog.variables.variable import Variable as V

DISCREDITS = (
    "logbook",
    "stuck_sensor",
    "clock_shift",
    "sensor_disagreement",
    "heat_meter_mismatch",
    "tracker_off_sun",
)

INTERVALS = {"discredited": V("1", "why the interval is kept out of fits and trends", masks=DISCREDITS)}
DAILY: dict[str, V] = {}
