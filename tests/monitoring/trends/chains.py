"""Chains of a real year with a planted trend or step, through the real block loop."""

import numpy as np
import pandas as pd

from tests.monitoring.real import chain, real_year
from tests.monitoring.runs import analyse


def planted(name, sensors, *, seed=None, years=5, rate=0.0, step=0.0, at=0.0):
    """The heat changes by `rate` % of the first day's a year, and by the share `step` from `at` years on.

    Both are planted in the flow, and in the logged power if there is one. Returns the run and the step's date.
    """
    plant, year = real_year(name, sensors)
    table = chain(year, years, seed)
    start = table.index[0].normalize() + pd.Timedelta(days=round(at * 365.25))
    age = np.asarray((table.index - table.index[0]) / pd.Timedelta(days=365.25))
    for column in table.columns.intersection(["volume_flow", "power"]):
        table[column] *= (1 + rate / 100 * age) * (1 + step * (table.index >= start))
    return analyse(plant, table), start.date()


def windy(name, a3, years, seed):
    """A chain with twice the real wind, whose flow is cut so that the heat falls by a3 u ΔT."""
    plant, year = real_year(name)
    (array,) = plant.arrays.values()
    inlet, outlet = year["inlet_temperature"], year["outlet_temperature"]
    heat = year["volume_flow"] * 3.9e6 * (outlet - inlet) / array.gross_area
    year["wind_speed"] *= 2
    lost = a3 * year["wind_speed"] * ((inlet + outlet) / 2 - year["ambient_temperature"])
    for column in year.columns.intersection(["volume_flow", "power"]):
        year[column] *= 1 - (lost / heat.clip(100)).clip(0, 0.5).fillna(0)
    return plant, chain(year, years, seed)
