"""Spells of the real years at any season, to plant a fault in. They may cross the new year."""

import pandas as pd

from tests.monitoring.real import FIVE, chain, real_year
from tests.monitoring.signal_faults import DAY


def weeks(name, start, days, *, sensors=FIVE, before=20):
    """The plant, its sound readings, and the rows of so many days from `start`."""
    plant, year = real_year(name, sensors)
    first = pd.Timestamp(f"{year.index[0].year}-{start}")
    table = chain(year, 2)[first - before * DAY : first + (days + 25) * DAY].copy()
    return plant, table, (table.index >= first) & (table.index < first + days * DAY)


def lost_kwh(run):
    return sum(f.lost_kwh or 0 for f in run.findings() if f.kind in ("low_yield", "stagnation"))
