"""What a new user's first weeks and months are told: parts of the untouched real years, and losses under `ghi` alone.

    python -m benchmarks.short_records [--first-day 11]

The rules were set on records that begin on other days. Data: sunpeek-exampledata (CC BY-SA 4.0).
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from itertools import product

from tests.monitoring.losses import alarms, with_loss
from tests.monitoring.real import FIVE, HORIZONTAL, YEARS, real_year, record_of
from tests.monitoring.runs import analyse
from tests.monitoring.setup.trials import setup_errors

LIGHTS = {"in the plane": FIVE, "`ghi` alone": HORIZONTAL}
LENGTHS, EVERY = (7, 14, 30, 60, 120, 240), 14
LOSSES, ONSETS = (0.08, 0.15, 0.3), ("03-20", "05-20", "06-20", "07-20", "08-20")


def untouched(record: tuple) -> tuple[bool, bool]:
    """Whether the plant file is disputed, and whether a loss in operation is found."""
    run = analyse(*record_of(*record), fit=True)
    return bool(setup_errors(run)), bool(alarms(run))


def found(trial: tuple) -> bool:
    name, sensors, loss, onset = trial
    plant, table = real_year(name, sensors)
    spoilt = with_loss(table, f"{YEARS[name]}-{onset}", loss).loc[: f"{YEARS[name]}-09-30"]
    return any(alarm.open for alarm in alarms(analyse(plant, spoilt, fit=True)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first-day", type=int, default=11)
    starts = range(parser.parse_args().first_day, 365, EVERY)
    losses = " | ".join(f"Found at {loss:.0%}" for loss in LOSSES)
    print(f"| Light | Records | Disputed | With a loss | {losses} |\n{'|---' * (4 + len(LOSSES))}|")
    with ProcessPoolExecutor() as pool:
        for light, sensors in LIGHTS.items():
            sound = list(pool.map(untouched, product(YEARS, [sensors], starts, LENGTHS)))
            planted = (list(pool.map(found, product(YEARS, [sensors], [loss], ONSETS))) for loss in LOSSES)
            cells = (
                len(sound),
                *map(sum, zip(*sound, strict=True)),
                *(f"{sum(x)} of {len(x)}" for x in planted),
            )
            print(f"| {light} | {' | '.join(map(str, cells))} |", flush=True)


if __name__ == "__main__":
    main()
