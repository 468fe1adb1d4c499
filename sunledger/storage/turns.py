"""Threads take turns at work that consists of thousands of short calls to the file system.

Each call frees the interpreter's lock. Threads that do such work at once hand it to and fro, which costs more than
the calls do.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

# A slow or hung drive keeps the other threads waiting no longer than this.
PATIENCE_SECONDS = 0.25
_TURN = threading.Lock()


@contextmanager
def in_turn() -> Iterator[None]:
    taken = _TURN.acquire(timeout=PATIENCE_SECONDS)
    try:
        yield
    finally:
        if taken:
            _TURN.release()
