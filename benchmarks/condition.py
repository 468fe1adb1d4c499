"""Sudden losses planted in the real FHW and Condat years, and false alarms in the untouched ones.

    python -m benchmarks.condition [TRIALS] [SEED]

Each trial is run as an operator would have seen it: the record ends on the third sunny day of the loss, and the
models are fitted to that record, loss included. Data: sunpeek-exampledata (CC BY-SA 4.0).
"""

import sys

import numpy as np

from sunledger.results.condition import Conditioned
from sunledger.results.models import Models
from sunledger.results.unavailable import Unavailable
from tests.monitoring.losses import alarms, sunny_days, with_loss
from tests.monitoring.real import FIVE, real_year
from tests.monitoring.runs import analyse

LOSS, WITHIN, KNOWN_DAYS, LASTING_EVERY = 0.06, 3, 10, 4
EVERY_DAYS, FIRST_DAY = 3, 31


def study(name, sensors, trials, rng):
    plant, table = real_year(name, sensors)
    untouched = analyse(plant, table, fit=True)
    tracked = untouched.main()[Models].models["dynamic_tracked"]
    print(f"{name}, {'five' if sensors else 'all'} sensors: {said(untouched)}")
    print(f"  tracked: {tracked.rmse_w_m2:.1f} W/m², ± {tracked.daily_spread_pct:.1f} %")
    print(f"  false alarms: {[(f.start[:10], f.end[:10]) for f in alarms(untouched)]}")
    sunny, missed, early, lasting = sunny_days(untouched), {}, 0, {}
    # The method was worked out on losses that begin on the other days.
    possible = [at for at in range(KNOWN_DAYS, len(sunny) - WITHIN) if sunny[at].astype(int) % 2]
    for count, at in enumerate(np.sort(rng.choice(possible, trials, replace=False))):
        start, stop = str(sunny[at]), str(sunny[at + WITHIN - 1] + 1)
        faulty = with_loss(table, start, LOSS)
        seen = analyse(plant, faulty[faulty.index < stop], fit=True)
        # An alarm that began well before the loss is a false one, and does not count for it.
        timely = [f for f in alarms(seen) if f.start[:10] >= str(sunny[at - WITHIN])]
        early += len(timely) < len(alarms(seen))
        if not any(f.end[:10] > start for f in timely):
            missed[start] = said(seen)
        if count % LASTING_EVERY == 0:
            lasting[start] = any(f.open for f in alarms(analyse(plant, faulty, fit=True)))
    print(f"  flagged within {WITHIN} sunny days: {trials - len(missed)} of {trials}")
    for start, message in missed.items():
        print(f"    missed {start}: {message}")
    print(f"  records with an earlier, false alarm: {early}")
    forgotten = [start for start, still in lasting.items() if not still]
    print(
        f"  open at the year's end: {len(lasting) - len(forgotten)} of {len(lasting)}; not {forgotten}",
        flush=True,
    )


def replay(name, sensors):
    """The untouched minutes, cut off on every third day from February on: what daily runs would have shown."""
    plant, table = real_year(name, sensors, fine=True)
    ends = np.unique(table.index.date)[FIRST_DAY::EVERY_DAYS]
    runs = ((str(end), analyse(plant, table.loc[: str(end)], fit=True)) for end in ends)
    found = {end: [f.start[:10] for f in alarms(run) if f.open] for end, run in runs}
    shown = {end: since for end, since in found.items() if since}
    print(f"  untouched records with an open alarm: {len(shown)} of {len(found)}; {shown}", flush=True)


def said(run):
    condition = run.main()[Conditioned].condition
    return condition.reason if isinstance(condition, Unavailable) else condition.message


def main(trials=40, seed=2):
    rng = np.random.default_rng(seed)
    for name in ("fhw", "condat"):
        for sensors in (None, FIVE):
            study(name, sensors, trials, rng)
            replay(name, sensors)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
