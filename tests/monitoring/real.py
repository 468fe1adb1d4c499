"""The real years as 10-minute means, to plant faults in. Data: sunpeek-exampledata (CC BY-SA 4.0)."""

from functools import cache
from importlib.resources import files

import numpy as np
import pandas as pd

from sunledger.catalog.logbook import Logbook
from sunledger.catalog.plant import Sensor, load_plant
from sunledger.catalog.variables.sensors import ROW_OUTLET, SENSORS, Quality
from sunledger.demo import REAL_FILES, example_file
from sunledger.readers.files import read_files
from sunledger.readers.grid.align import align

FIVE = ("volume_flow", "inlet_temperature", "outlet_temperature", "poa_global", "ambient_temperature")
HORIZONTAL = (*(name for name in FIVE if name != "poa_global"), "ghi")
YEARS = {"fhw": 2017, "condat": 2020}


@cache
def minutes(name):
    """The plant as the demo has it, and its good readings by sensor, in canonical units and UTC."""
    plant, paths = (
        load_plant(files("sunledger.demo") / "plants" / f"{name}.toml"),
        [example_file(REAL_FILES[name])],
    )
    (source,) = plant.sources
    rows = next(read_files(paths, source, plant, paths)).rows
    measured = align({source: rows}, plant, rows["time"][0], rows["time"][-1] + 1).isel(array=0)
    good = {
        c.name: measured[c.name].where(measured[f"{c.name}_flag"] == Quality.GOOD) for c in plant.channels()
    }
    return plant, pd.DataFrame(
        {key: x.to_numpy().astype(float) for key, x in good.items()}, measured.indexes["time"]
    )


@cache
def _means(name):
    groups = minutes(name)[1].resample("10min")
    return groups.mean().where(groups.count() >= 5)


def real_year(name="fhw", sensors=None, *, fine=False):
    """A plant and a table of its own for `runs.analyse`, with all sensors or the given ones and a tracker's angle.

    The table holds 10-minute means, or with `fine` the minutes. Rows' outlets come only if they are named.
    """
    plant, table = minutes(name)[0], minutes(name)[1] if fine else _means(name)
    usual = [key for key in table if not key.startswith(ROW_OUTLET)]
    kept = [key for key in table if key in (*(usual if sensors is None else sensors), "tracker_angle")]

    def named(group):
        return {key: Sensor(column=key, unit=SENSORS[key].units) for key in group if key in kept}

    def rows(array):
        return {key.removeprefix(ROW_OUTLET): sensor for key, sensor in named(array.row_sensors).items()}

    arrays = {
        key: array.model_copy(update={"sensors": named(array.sensors), "row_outlets": rows(array)})
        for key, array in plant.arrays.items()
    }
    year = table.loc[table.index.year == YEARS[name], kept].copy()
    return plant.model_copy(update={"weather": named(plant.weather), "arrays": arrays}), year


def record_of(name, sensors, first_day, days):
    """So many days from a day of the year on. After the year's end, it begins again."""
    plant, table = real_year(name, sensors)
    start = table.index[0] + pd.Timedelta(days=first_day)
    return plant, chain(table, 2).loc[start : start + pd.Timedelta(days=days)]


def with_array(plant, **keys):
    """The plant with these keys of its arrays changed."""
    return plant.model_copy(
        update={"arrays": {k: a.model_copy(update=keys) for k, a in plant.arrays.items()}}
    )


def with_logbook(plant, **entries):
    return plant.model_copy(update={"logbook": Logbook.model_validate(entries)})


def chain(table, years=5, seed=None):
    """The year repeated on the same dates.

    With a seed, each month's flow and power are scaled by N(1, 0.01) and its irradiance by N(1, 0.005).
    """
    year = table[~((table.index.month == 2) & (table.index.day == 29))]
    chained = pd.concat([year.set_axis(year.index + pd.DateOffset(years=later)) for later in range(years)])
    if seed is not None:
        month = (chained.index.year - chained.index.year[0]) * 12 + chained.index.month - 1
        heat, light = np.random.default_rng(seed).normal(1, [[0.01], [0.005]], (2, 12 * years))[:, month]
        for name in chained:
            chained[name] *= (
                heat if name in ("volume_flow", "power") else light if SENSORS[name].units == "W m-2" else 1
            )
    return chained
