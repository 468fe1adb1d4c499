"""The example files of FHW and Condat."""

from importlib.resources import files

import numpy as np
import polars as pl
import pytest

from sunledger.catalog.plant import load_plant
from sunledger.catalog.variables.gridded import Gridded
from sunledger.catalog.variables.sensors import Quality
from sunledger.demo import example_file
from sunledger.readers.files import read_files
from sunledger.readers.grid.unit_checks import suspect_units
from tests.readers.helpers import measured

pytestmark = pytest.mark.slow


def read_example(plant_id, name):
    plant, path = load_plant(files("sunledger.demo") / "plants" / f"{plant_id}.toml"), example_file(name)
    (data,) = read_files([path], "scada", plant, [path])
    assert data.problems == ()
    return plant, data.rows


def test_fhw_with_date_and_time_apart_equals_a_plain_read():
    name = "FHW/FHW__array_ArcS__2017-05-01__2017-05-02__1m__UTC"
    plain = pl.read_csv(
        example_file(f"{name}.csv"), separator=";", try_parse_dates=True, infer_schema_length=None
    )
    _, rows = read_example("fhw", f"{name}__split_date_time_columns.csv")
    assert rows["time"].to_list() == plain["timestamps_UTC"].dt.epoch("ms").to_list()
    np.testing.assert_allclose(
        rows["arrays.south.sensors.inlet_temperature"], plain["te_in"] - 273.15, atol=1e-5
    )


def test_condats_fault_values_are_flagged():
    plant, rows = read_example("condat", "Condat/Condat__2020-01-01__2020-12-31__1m.csv")
    data = measured(plant, {"scada": rows}, 2020)
    air, inlet = data["ambient_temperature"], data["inlet_temperature"]
    air_fault, inlet_fault = (data[f"{sensor.name}_flag"] == Quality.FAULT_VALUE for sensor in (air, inlet))
    # Counted in the raw file: 76 rows of -50.00 in both, and 63 of 50.00 in the air, mostly in runs.
    assert int((air_fault & (air == -50)).sum()) == int((inlet_fault & (inlet == -50)).sum()) == 76
    assert int((air_fault & (air == 50)).sum()) >= 57
    assert not (inlet_fault & (inlet == 50)).any()
    assert suspect_units(Gridded.of(data), plant) == []
