"""Heat that is off the certificate by a constant factor, or beyond what any collector gives.

Dirt and faults only take heat away, so a low factor is dropped if any few days in a row are sound. Area, fluid,
meter and a part of the field without flow all look alike, and the suggested area also holds the field's real
shortfall. Unglazed collectors get no low factor.
"""

import numpy as np

from sunledger.analytics.detectors.rivals import LEAST_DAYS, throughout
from sunledger.analytics.numerics.arrays import Floats, Mask
from sunledger.catalog.plant import Plant
from sunledger.monitoring.sensor_errors import SensorErrors
from sunledger.monitoring.setup.dispute import Dispute
from sunledger.monitoring.setup.planes import Planes
from sunledger.monitoring.setup.sample import Table, light_channel, rows

# Measured over expected heat in steady sun. Between these, a real field is as likely as a mistake.
LOW, HIGH = 0.81, 1.15
# A hot field's heat falls fast with its optics, so a low one must also miss this share of the absorbed light.
LEAST_MISSING = 0.13
# The middle half of the days must lie within this share of a low factor.
MOST_SPREAD = 0.25
# Dirt lowers the median too, so the best quarter of the days must begin below this.
LOW_WHEN_CLEAN = 0.83
# Below this, no field that runs at all explains it.
GROSS = 0.5
# A factor on the heat scales gains and losses alike. With losses this much higher, the collectors are poor.
POOR_COLLECTORS = 1.2
# Single days are impossible above this; so many in a row, or this share of a period's, put it in doubt.
IMPOSSIBLE, LAST_DAYS, IMPOSSIBLE_SHARE = 1.2, 5, 0.1
LEAST_EXPECTED_W_M2 = 200.0


def telling(days: Table) -> Table:
    return rows(days, days["expected"] >= LEAST_EXPECTED_W_M2)


def _surplus(days: Table) -> Floats:
    """Heat beyond the expected, as a share of the absorbed light."""
    return (days["heat"] - days["expected"]) / days["absorbed"]


def factor(plant: Plant, key: str, days: Table, planes: Planes | None) -> list[Dispute]:
    array, every, days = plant.arrays[key], rows(days, days["expected"] > 0), telling(days)
    if len(days["day"]) < LEAST_DAYS or array.collector is None:
        return []
    ratios, surplus = days["heat"] / days["expected"], _surplus(days)
    ratio, optics = float(np.median(ratios)), 1 + float(np.median(surplus))
    by_light = float(np.median(SensorErrors(plant, array).in_low_sun(days["day"])))
    if ratio > HIGH:
        off = ratio > HIGH + by_light and throughout((ratios > (1 + HIGH) / 2).astype(int) - (ratios < 1))
    else:
        # Dirt and faults only take away, so a few sound days in a row show that the plant file is right.
        sound = (_surplus(every) > (optics - 1) / 2) & (every["heat"] > every["expected"] * (1 + ratio) / 2)
        was_sound = sound[:2].all() or (sound[2:] & sound[1:-1] & sound[:-2]).any()
        off = 0 < ratio < LOW and optics < 1 - LEAST_MISSING - by_light and not was_sound
        off &= array.collector.kind != "unglazed"
    low, high = np.percentile(ratios, [25, 75])
    if not off or (ratio < 1 and (high - low > MOST_SPREAD * ratio or high > LOW_WHEN_CLEAN)):
        return []
    # NaN where the clear days do not look like a sound field's, scaled.
    loss_over_gain = planes.loss_over_gain(ratio) if planes else np.nan
    slight = GROSS < ratio < 1
    if slight and np.isnan(loss_over_gain):
        return []
    evidence = (
        f"In steady sun on {len(ratios):,} days, the heat was {ratio:.2f} times what the certificate promises "
        f"(half of the days {low:.2f} to {high:.2f})."
    )
    channel, level = light_channel(plant, key), planes.light_level() if planes else 1.0
    # The pyranometer is named if the factor that mends the heat also brings it nearer to a usual sky.
    if channel and abs(np.log(level * abs(optics))) < abs(np.log(level)):
        evidence += (
            f" On clear days the pyranometer read {level:.2f} times a usual clear sky. A second pyranometer "
            "beside it for one clear day tells it from the optics."
        )
        return [Dispute("light_factor", key, channel.key, channel.sensor.column, round(optics, 2), evidence)]
    if slight and loss_over_gain >= POOR_COLLECTORS:
        return []
    # Too large an area puts no reading in doubt.
    if ratio < 1 and np.count_nonzero(days["trusted"]) < LEAST_DAYS:
        return []
    name, stated = _area(plant, key)
    area = float(f"{stated * ratio:.3g}")
    if array.members:
        evidence += f" The meter {key} cannot tell which of its arrays is off; this is as if all were alike."
    evidence += _meter_against_flow(days) + (
        " To tell the causes apart: count the collectors and take their gross area, measure the glycol, "
        "read the meter's own display, and compare the rows' outlets in sun, where one without flow stands out."
    )
    return [Dispute("heat_factor", key, name, stated, area, evidence)]


def _area(plant: Plant, key: str) -> tuple[str, float]:
    """The key and value of an array's area, or for a meter of its largest array's."""
    parts = plant.arrays[key].members or {key: plant.arrays[key]}
    largest = max(parts, key=lambda name: parts[name].gross_area)
    return f"arrays.{largest}.gross_area", parts[largest].gross_area


def _meter_against_flow(days: Table) -> str:
    both = days["flow_heat"] > 0
    if not both.any():
        return ""
    return f" The meter read {np.median(days['heat'][both] / days['flow_heat'][both]):.2f} times flow × rise."


def on_confirmed_level(plant: Plant, key: str, days: Table) -> Table:
    """Where the logbook confirms what a high factor disputes, that factor is what is expected."""
    logbook, channel = plant.logbook, light_channel(plant, key)
    confirmed = logbook.confirms(*_area(plant, key))
    confirmed |= bool(channel and logbook.confirms(channel.key, channel.sensor.column))
    if not confirmed or not len(days["day"]):
        return days
    return days | {"expected": days["expected"] * max(np.median(days["heat"] / days["expected"]), 1.0)}


def impossible_days(days: Table) -> Mask:
    """Of a period's telling days, those with more heat than can be, if they are enough to lift its results."""
    ratios = days["heat"] / days["expected"]
    impossible = ratios > IMPOSSIBLE
    if len(ratios) >= LEAST_DAYS and np.median(ratios) > HIGH:
        return np.asarray(ratios > HIGH)
    many = impossible.sum() >= max(LEAST_DAYS, IMPOSSIBLE_SHARE * len(ratios))
    return np.asarray(impossible & (many or impossible[-LAST_DAYS:].sum() == LAST_DAYS))
