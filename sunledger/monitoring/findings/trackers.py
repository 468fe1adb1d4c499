"""Without their angle, trackers that are off the sun pass for other faults."""

from dataclasses import replace

from sunledger.catalog.wording import date_of
from sunledger.monitoring.record import Record
from sunledger.results.daily import LEAST_COVERAGE
from sunledger.results.findings import Finding

_RIVAL = "Trackers off the sun look the same, and their angle is not known on these days: check them first."


def with_trackers_as_rival(found: Finding, record: Record) -> Finding:
    of_the_plane = found.kind in ("sensor_disagreement", "shaded_sensor") and found.sensor == "poa_global"
    of_the_heat = found.kind == "low_yield" and found.cause != "snow"
    if found.array and (of_the_plane or of_the_heat):
        days = record.arrays[found.array].daily.between(date_of(found.start), found.last_day)
        if days.unknown_angle() > LEAST_COVERAGE:
            return replace(found, message=f"{found.message} {_RIVAL}")
    return found
