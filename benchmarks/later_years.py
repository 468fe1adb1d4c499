"""False alarms and planted losses in records of more than a year, as an operator would see them on their last day.

    python -m benchmarks.later_years [--chains 40] [--first-seed 100]

Each record repeats a real year with 1 % of noise from month to month, begins on a random date and lasts 500 to 1,400
days. So all its years have the same weather, which favours a comparison with earlier ones. Its meter reads up to 8 %
low all along. Data: sunpeek-exampledata (CC BY-SA 4.0).
"""

import argparse
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
import pandas as pd

from benchmarks.kept import add_cache_option, kept
from tests.monitoring.losses import alarms, with_loss
from tests.monitoring.planted_losses import true_loss
from tests.monitoring.real import FIVE, YEARS, chain, real_year, with_logbook
from tests.monitoring.runs import analyse

COST_WITHIN, END_WITHIN_DAYS = 0.25, 14


def record(name, seed):
    rng = np.random.default_rng(seed)
    plant, year = real_year(name, FIVE)
    first = year.index[0] + pd.Timedelta(days=rng.integers(365))
    table = chain(year, 5, seed).loc[first : first + pd.Timedelta(days=rng.integers(500, 1400))]
    return plant, with_loss(table, "2000", rng.uniform(0, 0.08))


def span(table, rng, shortest, longest):
    """It begins after the first 120 days, and ends 30 days or more before the last."""
    days, length = (table.index[-1] - table.index[0]).days, rng.integers(shortest, longest)
    first = table.index[0] + pd.Timedelta(days=rng.integers(120, days - length - 30))
    return first, first + pd.Timedelta(days=length)


def gaps(plant, table, rng):
    for _ in range(rng.integers(3)):
        table.loc[slice(*span(table, rng, 10, 200))] = np.nan
    return plant, table, None


def better_time(plant, table, rng):
    """A meter reads high for a while, or the pyranometer gets dirty and is wiped."""
    (first, stop), size = span(table, rng, 60, 300), rng.uniform(0.06, 0.12)
    if rng.integers(2):
        return plant, with_loss(table, first, -size, stop), None
    table.loc[first:stop, "poa_global"] *= np.linspace(1, 1 - size, len(table.loc[first:stop]))
    return plant, table, None


def logged_swap(plant, table, rng):
    """The old meter read up to 8 % more."""
    day, _ = span(table, rng, 30, 31)
    plant = with_logbook(plant, sensor_swap=[{"date": day.date(), "sensor": "volume_flow"}])
    return plant, with_loss(table, "2000", -rng.uniform(0, 0.08), day), None


def lasting_loss(plant, table, rng):
    first, _ = span(table, rng, 200, 201)
    return plant, with_loss(table, first, rng.uniform(0.1, 0.25)), (first, None)


def repaired_loss(plant, table, rng):
    first, stop = span(table, rng, 100, 300)
    return plant, with_loss(table, first, rng.uniform(0.1, 0.25), stop), (first, stop)


CASES = (gaps, better_time, logged_swap, lasting_loss, repaired_loss)


def without_a_loss(found):
    return {
        "any alarm": bool(found),
        "only fell back": bool(found) and all(f.cause == "fell_back" for f in found),
        "with a cost": any(f.lost_kwh for f in found),
        "calls for action": any(f.calls_for_action for f in found),
    }


def with_a_loss(found, truth, first, stop):
    hit = [f for f in found if f.last_day >= first.date() and (not stop or f.start[:10] < str(stop.date()))]
    cost, is_open = sum(f.lost_kwh or 0 for f in found) / 1000, any(f.open for f in found)
    ended = stop and hit and abs((hit[-1].last_day - stop.date()).days) <= END_WITHIN_DAYS
    return {
        "found": bool(hit),
        "cost right": abs(cost / truth - 1) <= COST_WITHIN,
        "end right": bool(ended and not is_open) if stop else is_open,
    }


def trial(cache, name, seed):
    twin = kept(cache, f"{name}-{seed}", lambda: analyse(*record(name, seed), fit=True))
    scores = []
    for at, case in enumerate(CASES):
        plant, table, loss = case(*record(name, seed), np.random.default_rng([seed, at]))
        run = kept(cache, f"{name}-{seed}-{case.__name__}", partial(analyse, plant, table, fit=True))
        found = alarms(run)
        scores.append(with_a_loss(found, true_loss(run, twin), *loss) if loss else without_a_loss(found))
    return scores


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--chains", type=int, default=40, help="of each plant")
    parser.add_argument("--first-seed", type=int, default=100, help="the rules were chosen on 0 to 39")
    add_cache_option(parser)
    args = parser.parse_args()
    records = [(name, args.first_seed + k) for name in YEARS for k in range(args.chains)]
    with ProcessPoolExecutor() as pool:
        trials = list(pool.map(partial(trial, args.cache), *zip(*records, strict=True)))
    for case, scores in zip(CASES, zip(*trials, strict=True), strict=True):
        counts = Counter()
        for score in scores:
            counts.update({key: int(hit) for key, hit in score.items()})
        print(f"{case.__name__}, of {len(scores)}: {dict(counts)}")


if __name__ == "__main__":
    main()
