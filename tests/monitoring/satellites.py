"""FHW's real year under a simulated satellite, made from its own horizontal pyranometer."""

from functools import cache

import numpy as np

from sunledger.catalog.source import Source
from sunledger.catalog.variables.gridded import Gridded
from sunledger.monitoring import memory
from sunledger.readers.weather import satellite
from sunledger.simulator.satellite import estimate, reply
from tests.monitoring import real, runs

UNLIT = ("volume_flow", "inlet_temperature", "outlet_temperature", "ambient_temperature")


@cache
def _hourly_ghi():
    return real.real_year("fhw")[1]["ghi"].clip(lower=0).resample("h").mean()


def satellite_reply(plant, bias, scatter, seed):
    ghi = _hourly_ghi()
    seen = estimate(ghi.to_numpy(), bias, scatter, seed)
    return reply(int(ghi.index[0].timestamp()), seen, plant.latitude, plant.longitude)


def under_satellite(plant, table, folder, bias=0.0, scatter=0.32, seed=0):
    source = Source(files=("reply.json",), weather="open-meteo")
    plant = plant.model_copy(update={"sources": plant.sources | {"sky": source}})
    (folder / "reply.json").write_text(satellite_reply(plant, bias, scatter, seed))
    rows, _ = satellite.read_rows(folder / "reply.json", "sky", plant)
    laid = satellite.beside(Gridded.of(runs.measure(plant, table)), {"sky": rows}, plant)
    measured = laid.dataset(list(plant.arrays))
    return runs.Run(memory.analyse(measured, plant, runs.unfitted(plant)))


def stop_pump(table, first, last):
    """No flow, and pipes that cool to the air."""
    days = table.loc[first:last].index
    table.loc[days, "volume_flow"] = np.where(table.loc[days, "volume_flow"].isna(), np.nan, 0.0)
    for name, above in (("inlet_temperature", 3), ("outlet_temperature", 4)):
        table.loc[days, name] = table.loc[days, "ambient_temperature"] + above
    return table
