"""CPU time of the transient models on one simulated plant-year at 1 minute.

python benchmarks/dynamic_model.py
"""

import time
from collections.abc import Callable

import numpy as np

from sunledger.analytics import models
from sunledger.catalog.library import find_collector

TARGET_SECONDS = 0.2


def cpu_seconds(run: Callable[[], object]) -> float:
    """The median of five runs, after one that compiles."""
    run()
    times = []
    for _ in range(5):
        start = time.process_time()
        run()
        times.append(time.process_time() - start)
    return float(np.median(times))


def main() -> int:
    minute = np.arange(365 * 1440)
    clouds = np.random.default_rng(0).uniform(0.3, 1, len(minute) // 20).repeat(20)
    sun = 1000 * np.maximum(-np.cos(2 * np.pi * minute / 1440), 0) * clouds
    ambient = 10 - 10 * np.cos(2 * np.pi * minute / len(minute))
    rate = np.where(sun > 200, 20.0, 0.0)
    conditions = models.Conditions(beam=0.8 * sun, diffuse=0.2 * sun, ambient=ambient)
    p = find_collector("arcon-htheatstore-35-10").parameters()
    build = find_collector("viessmann-vitosol-100").construction
    assert build is not None

    dynamic = cpu_seconds(lambda: models.dynamic(p, conditions, 50.0, rate, 60))
    network = cpu_seconds(
        lambda: models.network(
            build,
            absorbed=0.8 * sun,
            ambient=ambient,
            sky_temperature=ambient - 15,
            inlet_temperature=50.0,
            capacity_rate=rate,
            tilt=40,
            step=60,
        )
    )
    print(
        f"{len(minute):,} steps: dynamic {dynamic:.3f} s (target {TARGET_SECONDS} s), network {network:.3f} s"
    )
    return int(dynamic > TARGET_SECONDS)


if __name__ == "__main__":
    raise SystemExit(main())
