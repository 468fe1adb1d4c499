"""A table of readings through the real block loop, in memory."""

import tempfile
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from sunledger.catalog.logbook import Logbook
from sunledger.catalog.plant import load_plant
from sunledger.catalog.variables.sensors import Quality
from sunledger.interactive.description import with_sources
from sunledger.monitoring import memory, pipeline
from sunledger.monitoring.irradiance.choice import SkyFit
from sunledger.monitoring.models.baseline import ArrayFits
from sunledger.readers.frames import read_frame
from sunledger.readers.grid.align import align
from sunledger.results.findings import Findings
from sunledger.simulator import simulate
from sunledger.simulator.files import plant_file


@dataclass(frozen=True)
class Run:
    analysed: memory.InMemory

    @property
    def daily(self):
        return self.analysed.daily

    @cached_property
    def intervals(self):
        return xr.concat(list(self.analysed.years.values()), "time", data_vars="minimal")

    @property
    def discredited(self):
        return pd.concat(year["discredited"][0].to_series() for year in self.analysed.years.values())

    @cached_property
    def summary(self):
        """Called with a period, or without."""
        return cache(lambda period=None: self.analysed.summary(period))

    def main(self, period=None):
        """The results on the first array."""
        return next(iter(self.summary(period).arrays.values()))

    def findings(self, period=None):
        return self.summary(period)[Findings].findings


def simulated(scenario, **logbook):
    """The scenario's plant and its readings."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "plant.toml"
        path.write_text(plant_file("plant", scenario), encoding="utf-8")
        plant = load_plant(path).model_copy(update={"logbook": Logbook.model_validate(logbook)})
    table = simulate(scenario)
    return plant, pd.DataFrame({name: table[name].to_numpy() for name in table.columns}).set_index("time")


def measure(plant, table):
    step = table.index[1] - table.index[0]
    table = table.asfreq(step)
    variables = {}
    for channel in plant.channels():
        values = (table[channel.sensor.column].to_numpy() * channel.conversion.scale).astype(np.float32)
        low, high = channel.plausible
        cases = [np.isnan(values), values < low, values > high]
        flags = np.select(cases, [Quality.NO_DATA, Quality.BELOW_RANGE, Quality.ABOVE_RANGE], Quality.GOOD)
        for name, series in ((channel.name, values), (f"{channel.name}_flag", flags)):
            if channel.array:
                empty = np.zeros((len(plant.arrays), len(series)), series.dtype)
                rows = variables.setdefault(name, (("array", "time"), empty))[1]
                rows[list(plant.arrays).index(channel.array)] = series
            else:
                variables[name] = ("time", series)
    coords = {"array": list(plant.arrays), "time": table.index.to_numpy("datetime64[ns]")}
    return xr.Dataset(variables, coords, {"step_seconds": int(step.total_seconds())})


def unfitted(plant):
    """Saves the time of the fits: the usual sky models, and no fitted collector."""
    nothing = {type(analysis).__name__: None for analysis in pipeline.ANALYSES}
    return nothing | {"Irradiance": SkyFit(), "CollectorModels": dict.fromkeys(plant.arrays, ArrayFits())}


def analyse(plant, table, *, fit=False):
    return Run(memory.analyse(measure(plant, table), plant, None if fit else unfitted(plant)))


def of_instants(plant, table):
    """With fits, for rows that are readings of an instant and no means."""
    instant = [channel.key for channel in plant.channels() if not channel.is_energy]
    return Run(memory.analyse(measure(plant, table).assign_attrs(instant=instant), plant, None))


def of_rows(plant, table, stamp="start"):
    """With fits, and through the reader's grid: for rows at several steps, stamped in UTC."""
    plant = with_sources(plant, {key: {"stamp": stamp} for key in plant.sources})
    rows = {
        key: read_frame(table.tz_localize("UTC").rename_axis("time"), key, plant).rows
        for key in plant.sources
    }
    first, last = (int(at.timestamp() * 1000) for at in table.index[[0, -1]])
    return Run(memory.analyse(align(rows, plant, first, last + 1), plant, None))


def run(scenario, **logbook):
    return analyse(*simulated(scenario, **logbook))
