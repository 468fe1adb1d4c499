import subprocess
import sys

import pytest

from tests.plants import SUNLEDGER, add_file, add_plant, readings


@pytest.mark.slow
def test_a_run_imports_no_library_that_it_does_not_use(tmp_path):
    add_plant(tmp_path)
    add_file(tmp_path, "june.csv", readings())
    arguments = [sys.executable, "-X", "importtime", "-m", "sunledger", "run", "-w", tmp_path]
    lines = subprocess.run(arguments, capture_output=True, text=True, check=True).stderr.splitlines()
    imported = {line.rpartition("|")[2].strip() for line in lines}
    assert "xarray.core.dataset" in imported
    unused = {"dask.array.core", "distributed", "flox", "pint.registry", "prefect", "scipy.stats", "zarr"}
    assert not imported & (unused | {"h5py", "pvlib.iotools", "requests", "rich.progress"})


@pytest.mark.slow
def test_a_fleets_workers_end_without_a_word(tmp_path):
    for plant in "abcd":
        add_plant(tmp_path, plant)
        add_file(tmp_path, "june.csv", readings(), plant)
    done = subprocess.run(
        [*SUNLEDGER, "run", "-w", tmp_path, "--workers", "2"], capture_output=True, text=True
    )
    assert (done.returncode, done.stderr) == (0, "")
