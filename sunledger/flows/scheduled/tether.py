"""Child processes that cannot outlive us.

A small go-between starts the command and waits on a pipe from its parent. When the pipe closes, be it by
a clean stop or by `kill -9`, it ends the command and all that the command has started.
"""

import os
import subprocess
import sys
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

_GRACE_SECONDS = 10


@contextmanager
def tethered(arguments: Sequence[str], env: Mapping[str, str], log: Path) -> Iterator[subprocess.Popen]:
    """Run `python <arguments>` for the length of the block, with its output in `log`."""
    with log.open("wb") as output:
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, *arguments],
            stdin=subprocess.PIPE,
            stdout=output,
            stderr=output,
            env=env,
            cwd=log.parent,
            start_new_session=True,
        )
    try:
        yield process
    finally:
        process.communicate()


def _supervise(arguments: Sequence[str]) -> int:
    child = subprocess.Popen([sys.executable, "-P", *arguments], stdin=subprocess.DEVNULL)
    released = threading.Event()

    def watch_parent() -> None:
        os.read(sys.stdin.fileno(), 1)
        released.set()

    threading.Thread(target=watch_parent, daemon=True).start()
    family: set[psutil.Process] = set()
    while True:
        ending = released.wait(1) or child.poll() is not None
        # Kept from round to round: once the child is gone, its children can no longer be found through it.
        family = {p for p in family if p.is_running()} | set(psutil.Process().children(recursive=True))
        if ending:
            break
    child.terminate()
    with suppress(subprocess.TimeoutExpired):
        child.wait(_GRACE_SECONDS)
    for process in family | set(psutil.Process().children(recursive=True)):
        with suppress(psutil.Error):
            process.kill()
    return child.wait()


if __name__ == "__main__":
    sys.exit(_supervise(sys.argv[1:]))
