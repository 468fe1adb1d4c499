"""A plant's heat as a share of what was utilizable, and its efficiency over irradiance and air temperature."""

from dataclasses import fields
from datetime import timedelta

import numpy as np

from sunledger.analytics.numerics.arrays import Floats
from sunledger.analytics.numerics.grid import HOURS_PER_INTERVAL
from sunledger.monitoring.record import Record
from sunledger.monitoring.utilizability.sums import (
    AMBIENT_BIN,
    IDLE_TEMPERATURES,
    IRRADIANCE_BIN,
    ArraySums,
    Cells,
)
from sunledger.results.daily import LEAST_DIVISOR_KWH_M2, DailyTable
from sunledger.results.unavailable import Unavailable
from sunledger.results.utilizability import EfficiencyMap, Share, Utilizability

LEAST_CELL_HOURS = 1.0


def shares(
    record: Record, days: DailyTable, years: list[ArraySums], eta0: float
) -> Utilizability | Unavailable:
    dates = days.dates
    sun, heat = days["assessed_irradiation_kwh_m2"], days["assessed_heat_kwh_m2"]
    working = np.isfinite(days["delivery_temperature_c"])
    chosen = np.isfinite(sun) & record.inside
    if not chosen.any():
        return Unavailable("no daylight has sound data for heat, irradiance and air temperature")
    if not working.any():
        return Unavailable("the array has not delivered heat yet, so its working temperature is not known")
    above = np.where(working, days["utilizable_irradiation_kwh_m2"], _idle(days, dates, years))
    table = np.array([np.ones(len(dates)), sun, above, heat])[:, chosen]
    months, starts = np.unique(dates[chosen].astype("datetime64[M]"), return_index=True)
    sums = np.add.reduceat(table, starts, axis=1).T
    whole = _share(None, table.sum(axis=1), eta0)
    if whole.share is None or whole.utilizability is None:
        message = "The sun hardly rose above the level at which this collector gains heat."
    else:
        message = (
            f"At the array's working temperatures {100 * whole.utilizability:.0f} % of the irradiation was "
            f"utilizable, and it delivered {100 * whole.share:.0f} % of the heat that the certificate's "
            "curve makes of that. Slanting light, shade, warming up and a resting pump all lower this share."
        )
    by_month = tuple(_share(str(month), row, eta0) for month, row in zip(months, sums, strict=True))
    return Utilizability(
        **vars(whole), idle_days=int(np.sum(chosen & ~working)), message=message, months=by_month
    )


def _idle(days: DailyTable, dates: np.ndarray, years: list[ArraySums]) -> Floats:
    """Utilizable irradiation of the idle days, at a temperature between those of the working days around."""
    number, own = dates.astype(int), days["delivery_temperature_c"]
    temperature = np.interp(number, number[np.isfinite(own)], own[np.isfinite(own)])
    tables = {day: table for year in years for day, table in year.idle.items()}
    above = np.zeros(len(dates))
    if (idle := np.flatnonzero(np.isin(number, list(tables)))).size:
        table, rows = np.array([tables[day] for day in number[idle].tolist()]), np.arange(idle.size)
        place = np.interp(temperature[idle], IDLE_TEMPERATURES, np.arange(len(IDLE_TEMPERATURES)))
        low, high = (table[rows, edge(place).astype(int)] for edge in (np.floor, np.ceil))
        above[idle] = low + (high - low) * (place % 1)
    return above


def _share(month: str | None, sums: Floats, eta0: float) -> Share:
    days, sun, above, heat = sums.tolist()
    share = heat / (eta0 * above) if eta0 * above >= LEAST_DIVISOR_KWH_M2 else None
    return Share(month, int(days), sun, above, above / sun if sun > 0 else None, eta0 * above, heat, share)


def efficiency_map(record: Record, years: list[Cells]) -> EfficiencyMap | Unavailable:
    table = np.hstack([np.array([getattr(cells, field.name) for field in fields(Cells)]) for cells in years])
    if (period := record.period) and (period.start.day != 1 or (period.end + timedelta(1)).day != 1):
        return Unavailable("the map is made for whole months only")
    if period:
        table = table[:, record.within(table[0].astype("datetime64[M]").astype("datetime64[D]").astype(int))]
    too_little = Unavailable("the pump has hardly run in unshaded sunshine")
    if not table.size:
        return too_little
    column, row = table[1:3].astype(int)
    rows, columns = (np.arange(bins.min(), bins.max() + 2) for bins in (row, column))
    count, heat, sun = (np.histogram2d(row, column, (rows, columns), weights=sums)[0] for sums in table[3:])
    hours = (count * HOURS_PER_INTERVAL).round(2)
    if hours.max() < LEAST_CELL_HOURS:
        return too_little
    efficiency = (heat / np.maximum(sun, 1)).round(4).astype(object)
    efficiency[hours < LEAST_CELL_HOURS] = None
    return EfficiencyMap(
        tuple((columns * IRRADIANCE_BIN).tolist()),
        tuple((rows * AMBIENT_BIN).tolist()),
        tuple(map(tuple, efficiency.tolist())),
        tuple(map(tuple, hours.tolist())),
    )
