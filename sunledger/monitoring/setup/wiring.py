"""Columns that are named for the wrong sensor, twice, or with the wrong sign."""

import json
from collections import defaultdict
from math import isclose

import numpy as np

from sunledger.analytics.detectors.rivals import throughout
from sunledger.analytics.numerics.arrays import Floats
from sunledger.catalog.array import METERS
from sunledger.catalog.plant import Array, Plant
from sunledger.monitoring.setup.dispute import Dispute
from sunledger.monitoring.setup.sample import Table

ENDS = ("inlet", "outlet")
CLEAR_RISE_K = 0.5
# The logged angle over the ideal one, from which a tracker is following the sun.
FOLLOWING = 0.5


def shared_meters(plant: Plant) -> list[Dispute]:
    series = {(c.array, c.name): (c.source, c.sensor.column, str(c.sensor.tags)) for c in plant.channels()}
    meters = defaultdict(list)
    for key, array in plant.arrays.items():
        if not array.members and (name := next((name for name in METERS if name in array.sensors), None)):
            meters[name, series[key, name]].append(key)
    disputes = []

    def pipes(key: str) -> list[object]:
        return [series.get((key, f"{end}_temperature")) for end in ENDS]

    for (name, (_, column, _)), named in meters.items():
        # A field has the same flow as a section in series with the rest of it.
        wholes = {
            whole
            for key in named
            if name.endswith("flow") and (whole := plant.arrays[key].part_of) and pipes(key) != pipes(whole)
        }
        keys = [key for key in named if key not in wholes]
        inlets, outlets = ({series.get((key, f"{end}_temperature")) for key in keys} for end in ENDS)
        # In series, one array's outlet is the next one's inlet, and all have the whole flow.
        in_series = name.endswith("flow") and len(inlets & outlets - {None}) == len(keys) - 1
        apportioned = isclose(sum(plant.arrays[key].sensors[name].scale for key in keys), 1, abs_tol=0.02)
        if len(keys) > 1 and not in_series and not apportioned:
            evidence = f"The arrays {', '.join(keys)} take {name} from the same column, {column!r}."
            listed = ", ".join(json.dumps(key, ensure_ascii=False) for key in keys)
            evidence += (
                f" Write [meters.field] with arrays = [{listed}], and move it to [meters.field.sensors]."
            )
            disputes += [
                Dispute("shared_meter", key, f"arrays.{key}.sensors.{name}", column, "meters.field", evidence)
                for key in keys
            ]
    return disputes


def _negative_throughout(values: Floats, clear: float) -> bool:
    known = values[np.isfinite(values)]
    return throughout((known < -clear).astype(int) - (known > clear))


def swapped(key: str, array: Array, days: Table) -> list[Dispute]:
    rise = days["rise"]
    if not _negative_throughout(rise, CLEAR_RISE_K):
        return []
    inlet, outlet = (array.sensors[f"{end}_temperature"].column for end in ENDS)
    evidence = (
        f"With the pump running in good sun, the outlet was colder than the inlet on {(rise < 0).sum():,} of "
        f"{np.isfinite(rise).sum():,} days, typically by {-np.nanmedian(rise):.1f} K."
    )
    return [
        Dispute("swapped", key, f"{array.table}.{key}.sensors.inlet_temperature", inlet, outlet, evidence)
    ]


def tracker_sign(key: str, array: Array, days: Table) -> list[Dispute]:
    turn = days["turn"]
    if not _negative_throughout(turn, FOLLOWING):
        return []
    evidence = (
        f"The tracker's logged angle turned against the sun on {(turn < -FOLLOWING).sum():,} of "
        f"{np.isfinite(turn).sum():,} days. About an axis that points south, the angle must be negative in "
        "the morning."
    )
    scale, name = array.sensors["tracker_angle"].scale, f"arrays.{key}.sensors.tracker_angle.scale"
    return [Dispute("tracker_sign", key, name, scale, -float(scale), evidence)]
