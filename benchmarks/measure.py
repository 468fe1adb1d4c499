"""Wall time and peak memory of a command, its child processes included."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

WORK = Path(__file__).parent / "work"
SUNLEDGER = [sys.executable, "-m", "sunledger"]


@dataclass(frozen=True)
class Cost:
    seconds: float
    peak_mib: float
    output: str

    def __str__(self) -> str:
        return f"{self.seconds:7.2f} s {self.peak_mib:6,.0f} MiB"


def measure(command: Sequence[object], env: Mapping[str, str] | None = None) -> Cost:
    """Memory is the sum of the processes' resident sizes, sampled every 20 ms. Stops on a failure.

    Python may keep its compiled modules, as an installation does. Otherwise each run would compile them again.
    """
    env = {key: value for key, value in (env or os.environ).items() if key != "PYTHONDONTWRITEBYTECODE"}
    with tempfile.TemporaryFile("w+") as log:
        began, peak, rounds = time.perf_counter(), 0, 0
        process = psutil.Popen([str(word) for word in command], stdout=log, stderr=subprocess.STDOUT, env=env)
        family = [process]
        while process.poll() is None:
            with suppress(psutil.Error):
                if rounds % 10 == 0:  # finding children reads all of /proc
                    family = [process, *process.children(recursive=True)]
            peak = max(peak, sum(map(_resident, family)))
            rounds += 1
            time.sleep(0.02)
        seconds = time.perf_counter() - began
        log.seek(0)
        output = log.read()
    if process.returncode:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{output[-3000:]}")
    return Cost(seconds, peak / 2**20, output)


def _resident(process: psutil.Process) -> int:
    with suppress(psutil.Error):
        return process.memory_info().rss
    return 0
