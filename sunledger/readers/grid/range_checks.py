"""Plausible ranges that drop much of a sensor's readings."""

import numpy as np

from sunledger.catalog.plant import Plant
from sunledger.catalog.variables.gridded import Gridded
from sunledger.catalog.variables.sensors import Quality
from sunledger.readers.grid.unit_checks import suspect_units

# A field runs for a quarter of the time, so this share of all readings can be a fifth of those that matter.
MUCH = 0.05
_LEAST_DROPPED = 6
_REMEDY = "If the readings are true, give this sensor plausible = [lowest, highest]."


def sensor_warnings(measured: Gridded, plant: Plant) -> list[str]:
    """One warning for each sensor whose unit or range is in doubt."""
    ranges, warnings = narrow_ranges(measured, plant), []
    for sentence in suspect_units(measured, plant):
        drops_much = ranges.pop(sentence.partition(".unit: ")[0], None)
        warnings.append(f"{sentence} {_REMEDY}" if drops_much else sentence)
    return warnings + list(ranges.values())


def narrow_ranges(measured: Gridded, plant: Plant) -> dict[str, str]:
    """The key of each sensor that loses much to its range -> a sentence on that."""
    sentences = {}
    for channel in plant.channels():
        if channel.name not in measured.columns:
            continue
        at = () if channel.array is None else list(plant.arrays).index(channel.array)
        flags = measured.columns[f"{channel.name}_flag"][at]
        outside = (flags == Quality.BELOW_RANGE.value) | (flags == Quality.ABOVE_RANGE.value)
        share = int(outside.sum()) / max(int(np.count_nonzero(flags)), 1)
        if share < MUCH or np.count_nonzero(outside) < _LEAST_DROPPED:
            continue
        to, dropped = channel.conversion, measured.columns[channel.name][at][outside]
        seconds = measured.attrs["step_seconds"] if to.per_interval else 1
        low, high, least, most = (
            np.array([*channel.plausible, dropped.min(), dropped.max()]) * seconds - to.offset
        ) / to.scale
        sentences[channel.key] = (
            f"{channel.key}: {share:.0%} of the readings are left out of all results, because they lie outside "
            f"{low:.4g} to {high:.4g} (from {least:.4g} to {most:.4g}). {_REMEDY}"
        )
    return sentences
