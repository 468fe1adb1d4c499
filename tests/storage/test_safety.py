"""Kills, full disks, concurrent runs and foreign stores."""

import itertools
import json
import shutil
import subprocess
from pathlib import Path

import psutil
import pytest
import xarray as xr

from benchmarks.kills import check_reports, kill_rounds
from sunledger import SunledgerError, open_workspace
from sunledger.flows.context import Context
from tests.mishaps import killed_at
from tests.plants import (
    SUNLEDGER,
    add_file,
    add_plant,
    command,
    daily,
    daily_bytes,
    edit,
    readings,
    run,
    snapshot,
)


@pytest.mark.slow
def test_kills_at_random_moments(tmp_path):
    assert kill_rounds(tmp_path, kills=5, seed=0, run_again=run).total() == 5


@pytest.fixture
def pending(roof, tmp_path_factory):
    """A stored plant with a third day waiting, and the daily.csv that it must end with."""
    run(roof)
    add_file(roof, "next.csv", readings("2021-06-03", days=1))
    finished = shutil.copytree(roof, tmp_path_factory.mktemp("finished") / "w")
    run(finished)
    return roof, daily_bytes(finished)


def assert_whole(workspace):
    data = open_workspace(workspace)
    assert data.open("roof", "daily").heat_kwh.values[0, :2] == pytest.approx([24, 24])
    for level in ("measured", "intervals"):
        assert data.open("roof", level).poa_global.sel(time=slice(None, "2021-06-02")).sum() == 72 * 800
    for group in (workspace / "store").rglob("*.zarr"):
        xr.open_zarr(group, chunks=None)
    check_reports(workspace)


@pytest.mark.slow
def test_a_stop_before_any_one_change_of_the_disk_loses_nothing(pending, tmp_path_factory):
    """A kill at every point that matters: from the n-th change on, nothing reaches the disk."""
    base, wanted = pending
    for stop_at in itertools.count():
        workspace = shutil.copytree(base, tmp_path_factory.mktemp("trial") / "w")
        with killed_at(stop_at):
            status = command("run", workspace)
        if status == 0:
            break
        assert_whole(workspace)
        run(workspace)
        assert daily_bytes(workspace) == wanted
        assert not (workspace / "store/roof/staging").exists()
    assert stop_at > 20


@pytest.mark.parametrize("limit", [0, 9_000, 16_000])
def test_writes_that_the_system_cuts_short(pending, limit):
    resource = pytest.importorskip("resource")
    workspace, wanted = pending
    result = subprocess.run(
        [*SUNLEDGER, "run", "-w", workspace],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)),
        capture_output=True,
        text=True,
    )
    assert result.returncode == 1
    assert "disk is full" in result.stderr
    assert "Traceback" not in result.stderr
    assert_whole(workspace)
    run(workspace)
    assert daily_bytes(workspace) == wanted


def test_no_worker_outlives_a_killed_run(roof):
    for plant in "abc":
        add_plant(roof, plant)
        add_file(roof, "june.csv", readings(), plant=plant)
    process = psutil.Popen([*SUNLEDGER, "run", "-w", roof, "--workers", "2"], stdout=subprocess.PIPE)
    assert b"read 1 file" in process.stdout.readline()
    family = process.children(recursive=True)
    process.kill()
    process.communicate(timeout=60)  # the pipe closes only when the last of them has gone
    assert len(family) >= 2
    run(roof, "--workers", 1)
    assert daily(roof, "heat_kwh", "c") == [24, 24]


def test_two_runs_at_once_take_turns(pending):
    workspace, wanted = pending
    with Context.open(workspace).store("roof").writing():
        runs = [
            subprocess.Popen([*SUNLEDGER, "run", "-w", workspace], stderr=subprocess.PIPE) for _ in range(2)
        ]
        for process in runs:
            assert b"waiting for another run" in process.stderr.readline()
    for process in runs:
        process.communicate()
        assert process.returncode == 0
    assert daily_bytes(workspace) == wanted


def test_a_newer_format_is_refused_and_left_alone(pending, capsys):
    workspace, _ = pending
    manifest = workspace / "store/roof/manifest.json"
    manifest.write_text(json.dumps(json.loads(manifest.read_text()) | {"format": 99}))
    before = snapshot(workspace / "store")
    assert command("run", workspace) == 1
    assert "format 99 by a newer sunledger" in capsys.readouterr().err
    assert snapshot(workspace / "store") == before
    with pytest.raises(SunledgerError, match="Upgrade"):
        open_workspace(workspace).open("roof")


def test_a_lost_manifest_does_not_cost_the_rows(roof, capsys):
    run(roof)
    (roof / "store/roof/manifest.json").unlink()
    before = snapshot(roof / "store")
    assert command("run", roof) == 1
    assert "backup" in capsys.readouterr().err
    assert snapshot(roof / "store") == before


@pytest.mark.parametrize("damage", [Path.unlink, lambda chunk: chunk.write_bytes(chunk.read_bytes()[:20])])
def test_a_damaged_chunk_is_an_error_and_force_mends_it_without_the_files(roof, damage):
    run(roof)
    damage(roof / "store/roof/measured/2021.zarr/poa_global/c.0.0")
    shutil.rmtree(roof / "data")
    with pytest.raises(SunledgerError, match=r"verify --mend|run --force"):
        open_workspace(roof).open("roof", "measured").load()
    run(roof, "--force")
    assert_whole(roof)
    assert daily(roof, "heat_kwh") == [24, 24]


def test_a_changed_digit_in_a_stored_result_is_an_error_and_no_figure(roof):
    run(roof)
    name = Context.open(roof).store("roof").manifest().results["summary"].object
    edit(roof / "store/roof/objects" / name, "0.048", "0.948")
    with pytest.raises(SunledgerError, match=f"{name}: damaged"):
        open_workspace(roof).summary("roof")
