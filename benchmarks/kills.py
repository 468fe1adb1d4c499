"""Kill runs at random moments, and show that nothing is lost.

    python benchmarks/kills.py [--kills 50] [--seed 0]

Each round starts from a store with a simulated plant's first 400 days, adds 40 days and corrects a file,
kills the run with SIGKILL, checks the store and the reports, runs again and compares daily.csv.
Every fifth round starts from no store at all.
"""

import argparse
import csv
import json
import random
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import xarray as xr

from sunledger import open_workspace
from sunledger.simulator import Scenario, write_plant

LEVELS = ("measured", "intervals", "daily")


def start_run(workspace: Path) -> subprocess.Popen:
    command = [sys.executable, "-m", "sunledger", "run", "-w", workspace]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)


def run(workspace: Path) -> float:
    began, process = time.perf_counter(), start_run(workspace)
    output, _ = process.communicate()
    assert process.returncode == 0, output
    return time.perf_counter() - began


def levels(workspace: Path) -> dict[str, xr.Dataset]:
    return {level: open_workspace(workspace).open("plant", level).load() for level in LEVELS}


def check_reports(workspace: Path) -> None:
    for path in (workspace / "reports").rglob("*.*"):
        if path.suffix == ".json":
            json.loads(path.read_bytes())
        elif path.suffix == ".csv":
            assert path.read_bytes().endswith(b"\n"), path
            assert len({len(row) for row in csv.reader(path.read_text().splitlines())}) == 1, path
        elif path.suffix in (".html", ".pdf"):
            assert path.read_bytes().rstrip().endswith((b"</html>", b"%%EOF")), path


def kill_rounds(scratch: Path, kills: int, seed: int, run_again: Callable[[Path], object] = run) -> Counter:
    """Raises AssertionError at the first loss. Returns how often a kill left which levels updated."""
    base, done, trial = (scratch / name for name in ("base", "done", "trial"))
    scenario = Scenario(seed=1, days=400)
    write_plant(base, "plant", scenario)
    run_again(base)
    before = levels(base)
    write_plant(base, "plant", replace(scenario, days=440, condition=0.95))
    shutil.copytree(base, done)
    seconds, after = run(done), levels(done)
    wanted = (done / "reports" / "plant" / "daily.csv").read_bytes()

    chance, states = random.Random(seed), Counter()
    while states.total() < kills:
        from_nothing = states.total() % 5 == 4
        shutil.rmtree(trial, ignore_errors=True)
        shutil.copytree(
            base, trial, ignore=shutil.ignore_patterns("store", "reports") if from_nothing else None
        )
        process = start_run(trial)
        time.sleep(chance.uniform(0.1, 1) * seconds)
        process.kill()
        process.communicate()
        if process.returncode == 0:  # too late to count
            seconds *= 0.9
            continue
        for group in (trial / "store").rglob("*.zarr"):
            xr.open_zarr(group).load()
        check_reports(trial)
        state = "first run"
        if not from_nothing:
            now = levels(trial)
            updated = [level for level in LEVELS if not now[level].equals(before[level])]
            assert all(now[level].equals(after[level]) for level in updated), "a level is neither old nor new"
            state = " + ".join(updated) or "nothing"
        run_again(trial)
        assert (trial / "reports" / "plant" / "daily.csv").read_bytes() == wanted
        states[state] += 1
    return states


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=50)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        states = kill_rounds(Path(scratch), options.kills, options.seed)
    print(f"{states.total()} kills, no loss. Committed at the kill: {dict(states)}")


if __name__ == "__main__":
    main()
