import subprocess
import sys

import pytest

from tests.plants import add_file, add_plant, readings


@pytest.mark.slow
def test_a_run_imports_no_library_that_it_does_not_use(tmp_path):
    add_plant(tmp_path)
    add_file(tmp_path, "june.csv", readings())
    arguments = [sys.executable, "-X", "importtime", "-m", "sunledger", "run", "-w", tmp_path]
    lines = subprocess.run(arguments, capture_output=True, text=True, check=True).stderr.splitlines()
    imported = {line.rpartition("|")[2].strip() for line in lines}
    assert "xarray" in imported
    unused = {"dask.array.core", "distributed", "flox", "pint.registry", "prefect", "scipy.stats", "zarr"}
    assert not imported & (unused | {"h5py", "pvlib.iotools", "requests", "rich.progress"})
