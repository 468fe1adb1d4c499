"""How often each fit's 95 % intervals hold the planted parameters, on simulated data.

    python -m benchmarks.fit_coverage [SEEDS]

Run it from the checkout: the data is that of tests/analytics/fits/planted.py.
"""

import sys
from collections import defaultdict

import numpy as np

from tests.analytics.fits import planted


def main(seeds: int = 200) -> None:
    hits: dict[str, dict[str, list[bool]]] = defaultdict(lambda: defaultdict(list))
    truth = planted.PLANTED | {"eta0": 0.66, "c": 3.9}
    for seed in range(seeds):
        field = planted.field(seed)
        found = {
            "steady_state": field.fit_steady_state(),
            "quasi_dynamic_fitted": field.fit_quasi_dynamic(),
            "dynamic_fitted": field.fit_dynamic(),
            "daily_line": planted.daily_line(seed),
        }
        for name, fit in found.items():
            for parameter, hit in planted.covered(fit, truth).items():
                hits[name][parameter].append(hit)
    for name, parameters in hits.items():
        each = ", ".join(f"{parameter} {sum(x)}/{len(x)}" for parameter, x in parameters.items())
        print(f"{name}: {np.concatenate(list(parameters.values())).mean():.1%} ({each})")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:2]))
