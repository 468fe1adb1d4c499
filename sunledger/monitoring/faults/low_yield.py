"""Days far below the plant's own normal, or below the certificate less what wind and ageing explain."""

import numpy as np

from sunledger.analytics.detectors.operation import shortfall_days
from sunledger.analytics.numerics.arrays import ratio
from sunledger.analytics.numerics.grid import HOURS_PER_INTERVAL
from sunledger.analytics.numerics.regression import spread
from sunledger.monitoring.events import Event, whole_days
from sunledger.monitoring.record import ArrayRecord, Record
from sunledger.monitoring.sensor_errors import SensorErrors
from sunledger.monitoring.trends import SlowLosses
from sunledger.monitoring.trends.history import Fitted

# Tolerated shortfalls, as shares of the absorbed light.
BELOW_OWN = 0.08
ABOVE_OWN = 0.12
BELOW_CERTIFICATE = 0.15
TOLERATED_SIGMAS = 4
# A day is judged if this much heat is expected, or if it has this share of a usual day's weight in the fit.
LEAST_EXPECTED_KWH_M2 = 1.0
FIRM_WEIGHT = 0.3


def judge_yield(record: Record, each: ArrayRecord) -> list[Event]:
    """Days far above a normal that the certificate bears out are a sensor's fault.

    The lost heat stands only for an array without a certificate, which has no account.
    """
    daily, day, fitted, slow = each.daily, record.day, each.shared[Fitted], each.shared[SlowLosses]
    explained = np.nan_to_num(slow.dirt + slow.ageing)
    if slow.wind is not None:
        explained += np.nan_to_num(slow.wind - daily["loss_wind"])
    expected = daily["expected_heat_kwh_m2"]
    short = expected - explained - daily["compared_heat_kwh_m2"]
    by_certificate = np.where(
        expected >= LEAST_EXPECTED_KWH_M2, ratio(short, daily["running_absorbed"]), np.nan
    )
    own, tolerated, own_short = np.full(len(day), np.nan), BELOW_OWN, short
    if (history := fitted.history) and (normal := fitted.normal) is not None:
        index = history.index
        firm = (index.weights >= FIRM_WEIGHT) & np.isin(index.day, day)
        own[np.searchsorted(day, index.day[firm])] = (normal - index.values)[firm]
        tolerated = max(
            BELOW_OWN, TOLERATED_SIGMAS * spread(index.values - 1 - history.change(index.day, ""))
        )
        own_short = own * fitted.optical_gain(daily)
        # Dirt counts as explained, so the certificate alone cannot say that a dirty time is over.
        by_certificate[np.isnan(own) & (by_certificate < BELOW_CERTIFICATE / 2)] = np.nan
    is_own = (own / tolerated >= by_certificate / BELOW_CERTIFICATE) | np.isnan(by_certificate)
    share = np.where(is_own, own, by_certificate)
    lost = np.nan_to_num(np.where(is_own, own_short, short)) * each.area
    hours = np.fmax(daily["operating_hours"], HOURS_PER_INTERVAL)
    by_light = SensorErrors(record.plant, each.array).against_own_past(daily)
    low = shortfall_days(share / (np.where(is_own, tolerated, BELOW_CERTIFICATE) + by_light))
    high = shortfall_days(np.where(short < 0, -own, own * 0) / max(tolerated, ABOVE_OWN)) & bool(
        fitted.pyranometer
    )
    cases = (
        ("low_yield", None, "own", low & is_own, share),
        ("low_yield", None, "certificate", low & ~is_own, share),
        ("sensor_disagreement", "poa_global", "yield", high, -own),
    )
    events = []
    for kind, sensor, cause, chosen, evidence in cases:
        columns = [hours, 100 * evidence, *([lost] if kind == "low_yield" else [])]
        events += whole_days(
            kind,
            each.key,
            day[chosen],
            record.plant.zone,
            *(x[chosen] for x in columns),
            sensor=sensor,
            cause=cause,
        )
    return events
