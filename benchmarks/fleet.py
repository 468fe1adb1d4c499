"""`sunledger run` on a simulated fleet, beside release 4536b5d: the full run, and one new day on several dates.

    python benchmarks/fleet.py [--plants 100] [--years 10] [--workers 2]

The release is taken from the git history. It runs first, midway and last, since a machine's speed can drift.
The full size needs about 25 GB of disk under benchmarks/work/.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tarfile
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from datetime import date, timedelta
from io import BytesIO
from itertools import repeat
from pathlib import Path
from statistics import median

import polars as pl
from measure import SUNLEDGER, WORK, Cost, measure

from sunledger.simulator import Scenario, fleet, write_plant

RELEASE = "4536b5d"
YARDSTICK = f"release {RELEASE}, yearly files"
YEARLY, DAILY, LATER = (WORK / "fleet" / name for name in ("yearly", "daily", "later"))
# After the last whole year: years on, month and day. The first days of a block also change the block before it.
NEW_DAYS = ((0, 12, 31), (1, 1, 1), (1, 1, 2), (1, 1, 31), (1, 6, 30), (1, 7, 1), (1, 7, 10), (1, 12, 30))


def release() -> dict[str, str]:
    """The environment in which the release runs, with today's libraries."""
    folder, checkout = WORK / f"release-{RELEASE}", Path(__file__).parents[1]
    if not folder.exists():
        archive = subprocess.check_output(["git", "archive", RELEASE, "sunledger"], cwd=checkout)
        with tarfile.open(fileobj=BytesIO(archive)) as tar:
            tar.extractall(folder, filter="data")
    # With a safe path, Python does not look in the current folder, which has today's code.
    return os.environ | {"PYTHONPATH": str(folder), "PYTHONSAFEPATH": "1"}


def write(plant: str, scenario: Scenario, last: date) -> None:
    """The plant up to `last` in yearly files and in daily ones, and a further year of daily files set aside."""
    longer = replace(scenario, days=(date(last.year + 1, 12, 31) - scenario.start).days + 1)
    plant_file = write_plant(YEARLY, plant, longer)
    for workspace in (DAILY, LATER):
        (workspace / "data" / plant).mkdir(parents=True)
    shutil.copy(plant_file, DAILY / "plants")
    for path in sorted((YEARLY / "data" / plant).iterdir()):
        header, *lines = path.read_text().splitlines(keepends=True)
        stamps = pl.Series(lines).str.slice(0, 20).str.to_datetime(time_zone="UTC")
        days = stamps.dt.convert_time_zone(scenario.climate.timezone).dt.date()
        first = 0
        for count, day in days.rle().struct.unnest().rows():
            folder = (DAILY if day <= last else LATER) / "data" / plant
            (folder / f"simulated-{day}.csv").write_text("".join([header, *lines[first : first + count]]))
            first += count
        if days[0] > last:
            path.unlink()
        elif days[-1] > last:
            path.write_text("".join([header, *lines[: (days <= last).sum()]]))


def deliver(until: date) -> None:
    for path in list(LATER.glob("data/*/*.csv")):
        if path.stem <= f"simulated-{until}":
            path.rename(DAILY / path.relative_to(LATER))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plants", type=int, default=100)
    parser.add_argument("--years", type=int, default=10)
    parser.add_argument("--workers", type=int, default=2)
    options = parser.parse_args()
    scenarios, released = fleet(options.plants, seed=0, years=options.years), release()
    first_plant, year = next(iter(scenarios)), next(iter(scenarios.values())).start.year + options.years - 1
    last = date(year, 12, 30)
    shutil.rmtree(WORK / "fleet", ignore_errors=True)
    (DAILY / "plants").mkdir(parents=True)
    with ProcessPoolExecutor() as pool:
        list(pool.map(write, scenarios, scenarios.values(), repeat(last)))

    def run(workspace: Path, *words: str, env: dict[str, str] | None = None) -> Cost:
        return measure([*SUNLEDGER, *(words or ["run"]), "-w", workspace, "--workers", options.workers], env)

    def from_scratch(workspace: Path, env: dict[str, str] | None = None) -> Cost:
        """After one plant has filled the caches."""
        for words in (["run", first_plant], ["run"]):
            for made in ("store", "reports"):
                shutil.rmtree(workspace / made, ignore_errors=True)
            cost = run(workspace, *words, env=env)
        return cost

    costs: list[tuple[str, Cost]] = []

    def note(label: str, cost: Cost) -> None:
        costs.append((label, cost))
        print(f"{label:36}{cost}", file=sys.stderr, flush=True)

    note(YARDSTICK, from_scratch(YEARLY, released))
    note("full run, yearly files", from_scratch(YEARLY))
    note("full run, daily files", from_scratch(DAILY))
    note(YARDSTICK, from_scratch(YEARLY, released))
    for day in (date(year + later, month, day) for later, month, day in NEW_DAYS):
        if last < day - timedelta(1):
            deliver(day - timedelta(1))
            run(DAILY)
        deliver(last := day)
        note(f"a new day, {day.day} {day:%B}", run(DAILY))
    note("nothing new", run(DAILY))
    note("audit", run(DAILY, "audit"))
    note(YARDSTICK, from_scratch(YEARLY, released))
    yardstick = median(cost.seconds for label, cost in costs if label == YARDSTICK)
    for label, cost in costs:
        print(f"{label:36}{cost}   {cost.seconds / yardstick:.3f} of the release's median")

    audit = json.loads((DAILY / "reports" / "audit" / "audit.json").read_text())
    order = [entry["plant"] for entry in audit["arrays"] if entry["rank"]]
    planted = {plant for plant, scenario in scenarios.items() if scenario.condition < 0.9}
    worst = set(order[len(order) - len(planted) :])
    print(f"ranked {len(order)}; of {len(planted)} planted bad plants, {len(planted & worst)} come last")


if __name__ == "__main__":
    main()
