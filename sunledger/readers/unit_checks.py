"""Likely wrong units."""

import xarray as xr

from sunledger.catalog.plant import Plant


def suspect_units(measured: xr.Dataset, plant: Plant) -> list[str]:
    found = []
    for c in plant.channels():
        flag = measured[f"{c.name}_flag"]
        flags = (flag.sel(array=c.array) if c.array else flag).values
        if (flags > 1).sum() > (flags == 1).sum():
            found.append(f"{c.key}: most values are implausible. Check its unit.")
    return found
