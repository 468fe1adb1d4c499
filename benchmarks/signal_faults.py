"""How often faults of the signals are named, and sound signals left alone: the tables of docs/validation/signals.md.

From the repository's root: python -m benchmarks.signal_faults [--trials 20] [--plants 100] [--first-seed 3000]
"""

import argparse
from collections import Counter

import numpy as np

from benchmarks.diagnostics_study import scenario
from sunledger.catalog.finding_kinds import KINDS
from tests.monitoring.real import FIVE, real_year
from tests.monitoring.runs import analyse, run
from tests.monitoring.signal_faults import FAULTS, HARMLESS, LOOKALIKES

OF_SIGNALS = {name for name, kind in KINDS.items() if not (kind.loses_heat or kind.withholds)} - {"data_gap"}
SIMULATED_SENSORS = ((), ("ghi",), ("wind_speed", "ghi", "power"), ("ghi", "dni", "poa_global_2"))


def planted(cases: dict, seeds: range) -> None:
    print("\n| Planted | Finding | FHW | Condat | Trials with a new loss |\n|---|---|---|---|---|")
    for title, (plant_fault, kind, plants) in cases.items():
        cells, blamed = dict.fromkeys(("fhw", "condat"), ""), 0
        for name in plants:
            named = 0
            for seed in seeds:
                trial = plant_fault(name, seed)
                found = trial.run().findings()
                named += bool(trial.named(found, kind))
                if losses := {f.kind for f in found if KINDS[f.kind].loses_heat and trial.named([f], f.kind)}:
                    blamed += bool(losses - {f.kind for f in trial.run(sound=True).findings()})
            cells[name] = f"{named} of {len(seeds)}"
        print(f"| {title} | `{kind}` | {' | '.join(cells.values())} | {blamed} |", flush=True)


def controls(seeds: range) -> None:
    def tally(findings) -> str:
        found = Counter(f"`{f.kind}` of `{f.sensor}`" for f in findings if f.kind in OF_SIGNALS)
        return "; ".join(f"{count} × {what}" for what, count in found.items()) or "none"

    print("\n| Untouched | Findings on the signals, gaps aside |\n|---|---|")
    for name in ("fhw", "condat"):
        for title, sensors, fine in (
            ("five sensors", FIVE, False),
            ("all", None, False),
            ("all, minutes", None, True),
        ):
            print(
                f"| {name}, {title} | {tally(analyse(*real_year(name, sensors, fine=fine)).findings())} |",
                flush=True,
            )
    found = []
    for seed in seeds:
        chance = np.random.default_rng([seed, 6])
        sensors, step = SIMULATED_SENSORS[chance.integers(4)], int(chance.choice([600, 900, 1800, 3600]))
        plant = scenario(seed, days=365, sensors=sensors, step_seconds=step, tracked=seed % 7 == 0)
        found += run(plant).findings()
    print(f"| {len(seeds)} simulated years | {tally(found)} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=20, help="for each fault and plant")
    parser.add_argument("--plants", type=int, default=100, help="sound simulated ones")
    parser.add_argument("--first-seed", type=int, default=3000)
    options = parser.parse_args()
    controls(range(options.first_seed, options.first_seed + options.plants))
    for cases in (FAULTS, LOOKALIKES, HARMLESS):
        planted(cases, range(options.first_seed, options.first_seed + options.trials))


if __name__ == "__main__":
    main()
