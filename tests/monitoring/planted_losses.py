"""Losses planted in a real year's readings. None uses the product's models.

Each takes the table, the rows in which the fault holds, and a size, and changes the table in place.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pvlib

from sunledger.results.account import Accounted

RUNNING_M3_S_M2 = 2e-7


def running(plant, table):
    return table["volume_flow"] > RUNNING_M3_S_M2 * array_of(plant).gross_area


def array_of(plant):
    return next(iter(plant.arrays.values()))


def _rate(plant, table):
    """W/(m² K)."""
    array, inlet = array_of(plant), table["inlet_temperature"].to_numpy()
    capacity = array.fluid.density_at(inlet) * array.fluid.heat_capacity_at(inlet)
    return table["volume_flow"] * capacity / array.gross_area


def _heat(plant, table):
    return _rate(plant, table) * (table["outlet_temperature"] - table["inlet_temperature"])


def _take(plant, table, rows, w_m2):
    """Heat that the running field loses. Its controller holds the outlet temperature, so the flow falls.

    With `table.attrs["fixed_flow"]` the outlet cools instead, which wins back some of the collector's loss.
    """
    rows = rows & running(plant, table) & np.isfinite(w_m2)
    heat, rate = _heat(plant, table), _rate(plant, table)
    part = (w_m2 / heat).where(heat > 0, 0).clip(0, 1)
    if table.attrs.get("fixed_flow"):
        part /= 1 + array_of(plant).collector.a1 / (2 * rate)
        table.loc[rows, "outlet_temperature"] -= (part * heat / rate)[rows]
    else:
        table.loc[rows, "volume_flow"] *= 1 - part[rows]
    if "power" in table:
        table.loc[rows, "power"] *= 1 - part[rows]


def _scale(table, rows, factor):
    table.loc[rows, table.columns.intersection(["volume_flow", "power"])] *= factor


def _stop(table, rows, temperature):
    _scale(table, rows, 0)
    for name in ("inlet_temperature", "outlet_temperature"):
        table.loc[rows, name] = temperature[rows].where(table.loc[rows, name].notna())


def _indoors(table):
    return 18 + 0.2 * table["ambient_temperature"].interpolate()


def _hour(table):
    return table.index.hour + table.index.minute / 60


def pump_off(plant, table, rows, size):
    _stop(table, rows, _indoors(table))


def stagnation(plant, table, rows, size):
    _stop(table, rows, table["ambient_temperature"] + 0.16 * table["poa_global"].clip(lower=0))


def late_start(plant, table, rows, size):
    """No start before the hour `size`, UTC."""
    _stop(table, rows & (_hour(table) < size), _indoors(table))


def early_stop(plant, table, rows, size):
    _stop(table, rows & (_hour(table) >= size), _indoors(table))


def snow(plant, table, rows, size):
    """Only on days of frost and the day after, which FHW had in January."""
    frost = table["ambient_temperature"].resample("D").mean().rolling(2, min_periods=1).min() < 0
    _stop(table, rows & frost.reindex(table.index, method="ffill"), table["ambient_temperature"] + 2)


def circulation(plant, table, rows, size):
    """The pump never stops, and feeds the field at `size` °C."""
    rows = rows & ~running(plant, table) & table["volume_flow"].notna()
    array, wobble = array_of(plant), np.random.default_rng(0).normal(1, 0.01, (2, rows.sum()))
    table.loc[rows, "volume_flow"] = table["volume_flow"][running(plant, table)].median() * wobble[0]
    table.loc[rows, "inlet_temperature"] = size * wobble[1]
    loss = 1.2 * array.collector.a1 * (size - table["ambient_temperature"])
    heat = np.minimum(0.6 * table["poa_global"].clip(lower=0) - loss, 0)
    table.loc[rows, "outlet_temperature"] = (table["inlet_temperature"] + heat / _rate(plant, table))[rows]
    if "power" in table:
        table.loc[rows, "power"] = heat[rows] * array.gross_area


def cycling(plant, table, rows, size):
    """Off for three minutes in six, which loses the part `size` of the heat. Needs the minutes."""
    rows, off = rows & running(plant, table), table.index.minute % 6 < 3
    _scale(table, rows & off, 0)
    _scale(table, rows & ~off, 2 * (1 - size))


def part_out(plant, table, rows, size):
    _scale(table, rows, 1 - size)


def optics(plant, table, rows, size):
    _take(plant, table, rows, size * 0.72 * table["poa_global"])


def insulation(plant, table, rows, size):
    """a1 grows by the part `size`."""
    rise = (table["inlet_temperature"] + table["outlet_temperature"]) / 2 - table["ambient_temperature"]
    _take(plant, table, rows, size * array_of(plant).collector.a1 * rise)


def shade(plant, table, rows, size):
    """Three fifths of the heat go with the sun west of the azimuth `size`, or east of it if that is below 180."""
    azimuth = pvlib.solarposition.ephemeris(table.index, plant.latitude, plant.longitude)[
        "azimuth"
    ].to_numpy()
    _take(
        plant, table, rows & ((azimuth > size) if size > 180 else (azimuth < size)), 0.6 * _heat(plant, table)
    )


def horizon(plant, table, left, right, top):
    """Three fifths of the heat go with the sun between two azimuths and below an elevation, all along."""
    sun = pvlib.solarposition.ephemeris(table.index, plant.latitude, plant.longitude)
    _take(
        plant,
        table,
        sun["azimuth"].between(left, right) & (sun["elevation"] < top),
        0.6 * _heat(plant, table),
    )


def tracker(plant, table, rows, size):
    """The trackers lie flat, so the plane gets the horizontal irradiance; but not on days of a real stow."""
    angle = table["tracker_angle"].between_time("09:00", "15:00").resample("D")
    followed = (angle.first() < -25) & (angle.last() > 25) & (angle.mean().abs() < 10)
    rows = rows & followed.reindex(table.index, method="ffill")
    rows = rows & table["ghi"].notna() & (table["ghi"].diff() != 0)
    missed = 0.75 * (table["poa_global"] - table["ghi"])
    _take(plant, table, rows, missed)
    table.loc[rows, "tracker_angle"] = 0.0
    table.loc[rows, "poa_global"] = table.loc[rows, "ghi"]


def thermosiphon(plant, table, rows, size):
    rows = rows & ~running(plant, table) & (table["poa_global"] < 5)
    table.loc[rows, "outlet_temperature"] = size + 0.1 * table["ambient_temperature"]
    table.loc[rows, "inlet_temperature"] = size - 8 + 0.2 * table["ambient_temperature"]


@dataclass(frozen=True)
class Case:
    """A fault from the UTC date `start` ("MM-DD"), for so many days or to the end."""

    fault: object
    start: str
    days: int | None = None
    size: float = 0.0
    fixed_flow: bool = False

    @property
    def cause(self):
        return self.fault.__name__

    def planted(self, plant, table):
        first = pd.Timestamp(f"{table.index[0].year}-{self.start}")
        rows = (table.index >= first) & (table.index < first + pd.Timedelta(days=self.days or 9999))
        table = table.copy()
        table.attrs["fixed_flow"] = self.fixed_flow
        self.fault(plant, table, pd.Series(rows, table.index), self.size)
        return table


KIND_CAUSES = {
    "stagnation": "stagnation",
    "night_circulation": "circulation",
    "short_cycling": "cycling",
    "tracker_off_sun": "tracker",
}


def cause_of(finding):
    return finding.cause if finding.kind == "low_yield" else KIND_CAUSES.get(finding.kind)


def account(run, period=None):
    return run.main(period)[Accounted].account


def added_costs(run, twin):
    """MWh by cause that the findings cost beyond the twin's."""
    costs = {}
    for sign, findings in ((1, run.findings()), (-1, twin.findings())):
        for finding in filter(cause_of, findings):
            costs[cause_of(finding)] = costs.get(cause_of(finding), 0) + sign * (finding.lost_kwh or 0) / 1000
    return costs


def true_loss(run, twin):
    """MWh."""
    return float(twin.daily["heat_kwh"].sum() - run.daily["heat_kwh"].sum()) / 1000
