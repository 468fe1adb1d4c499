"""Faults that the plant's sensors cannot see, and that pass for others."""

from dataclasses import replace

import numpy as np

from sunledger.catalog.meter import together_in_doubt
from sunledger.catalog.plant import Array
from sunledger.catalog.wording import date_of
from sunledger.monitoring.findings.episodes import costs_under
from sunledger.monitoring.record import ArrayRecord, Record
from sunledger.monitoring.trends.history import Fitted
from sunledger.results.daily import LEAST_COVERAGE
from sunledger.results.findings import Finding

_TRACKERS = (
    "Trackers off the sun look the same, and their angle is not known on these days: check them first."
)
_ONE_ARRAY = (
    "One of the meter's arrays that is at fault, or rests at those hours, looks the same: check each first."
)
_WIND = "A windy spell looks the same, and the wind is not known on these days."
# A flat plate with an a3 of 0.3 J/(m³ K) loses up to this share of its heat in such a spell, which lasts no longer.
WIND_SHARE, WIND_DAYS = 0.12, 45
_LIKE_WIND = ("sudden", "fell_back", "shortfall", "optics", "insulation", "part_out", "shade")


def _may_be_wind(found: Finding, each: ArrayRecord) -> bool:
    days, history = each.daily.between(date_of(found.start), found.last_day), each.shared[Fitted].history
    if (
        found.kind != "low_yield"
        or found.cause not in _LIKE_WIND
        or days.dates.size > WIND_DAYS
        or not history
    ):
        return False
    samples = history.samples
    windless = samples.windless_delta_t[np.isin(samples.day, days.dates.astype(float))] != 0
    unknown = windless.mean() > LEAST_COVERAGE if windless.size else not samples.wind.any()
    return bool(unknown and costs_under(WIND_SHARE, found, each.daily))


def _is_too_good(found: Finding, array: Array) -> bool:
    if found.cause == "heat_factor" and isinstance(found.suggested, float):
        return all(found.suggested > part.gross_area for part in array.members.values())
    return found.kind == "impossible_ratio"


def with_rivals(found: Finding, record: Record) -> Finding:
    if found.array and _is_too_good(found, record.arrays[found.array].array):
        return replace(
            found, message=f"{together_in_doubt(record.arrays[found.array].array)} {found.message}".lstrip()
        )
    of_the_plane = found.kind in ("sensor_disagreement", "shaded_sensor") and found.sensor == "poa_global"
    of_the_heat = found.kind == "low_yield" and found.cause != "snow"
    if not (found.array and (of_the_plane or of_the_heat)):
        return found
    each = record.arrays[found.array]
    rivals = {
        _TRACKERS: each.daily.between(date_of(found.start), found.last_day).unknown_angle() > LEAST_COVERAGE,
        _ONE_ARRAY: found.line == "shade" and len(each.array.members) > 1,
        _WIND: _may_be_wind(found, each),
    }
    return replace(found, message=" ".join([found.message, *(text for text, fits in rivals.items() if fits)]))
