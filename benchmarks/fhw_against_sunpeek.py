"""`sunledger run` on the FHW year, from CSV to report, beside SunPeek on the same file.

    python benchmarks/fhw_against_sunpeek.py [--repeats 3]

SunPeek is installed from PyPI into an environment of its own. The two take turns, and each has one run
that is not counted, which fills the caches of the disk, numba and matplotlib.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

from measure import SUNLEDGER, WORK, Cost, measure

from sunledger.demo import add_real_plant, make_demo

SUNPEEK = "sunpeek[demo]==0.7.31"


def sunpeek_python() -> Path:
    environment = WORK / "sunpeek"
    python = environment / ("Scripts" if os.name == "nt" else "bin") / "python"
    if not (environment / "installed").exists():
        subprocess.run([sys.executable, "-m", "venv", environment], check=True)
        subprocess.run([python, "-m", "pip", "install", "--quiet", SUNPEEK], check=True)
        (environment / "installed").touch()
    return python


def ours(workspace: Path, env: dict[str, str] | None = None) -> Cost:
    for made in ("store", "reports"):
        shutil.rmtree(workspace / made, ignore_errors=True)
    return measure([*SUNLEDGER, "run", "-w", workspace], env)


def typical(costs: list[Cost]) -> Cost:
    return Cost(median(cost.seconds for cost in costs), max(cost.peak_mib for cost in costs), "")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3)
    repeats = parser.parse_args().repeats
    job = [sunpeek_python(), Path(__file__).with_name("sunpeek_job.py")]
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        add_real_plant(scratch / "fhw", "fhw")
        turns = [(ours(scratch / "fhw"), measure([*job, scratch])) for _ in range(repeats + 1)][1:]
        we, they = (typical(list(costs)) for costs in zip(*turns, strict=True))
        empty_caches = {"NUMBA_CACHE_DIR": str(scratch / "numba"), "XDG_CACHE_HOME": str(scratch / "cache")}
        first = ours(scratch / "fhw", os.environ | empty_caches)
        print(f"SunPeek: load, power check, PDF    {they}")
        print(f"sunledger run                      {we}   {they.seconds / we.seconds:.1f} times as fast")
        print(
            f"  the first after installing       {first}   {they.seconds / first.seconds:.1f} times as fast"
        )

        make_demo(scratch / "demo")
        print(f"the demo's three plants            {ours(scratch / 'demo')}")
        print(f"  again, with nothing new          {measure([*SUNLEDGER, 'run', '-w', scratch / 'demo'])}")
        print(f"sunledger --help                   {measure([*SUNLEDGER, '--help'])}")


if __name__ == "__main__":
    main()
