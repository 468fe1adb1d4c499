"""One writer per plant. No lock outlives its process, so none is ever cleared by hand."""

import hashlib
import json
import socket
import tempfile
import threading
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from sunledger.errors import PassingError, StoreError
from sunledger.storage.folder import Folder, LocalFolder, RemoteFolder

PATIENCE_SECONDS = 900.0
LEASE_SECONDS = 120.0
_LEASE = "lease.json"


@contextmanager
def writer_lock(folder: Folder, on_wait: Callable[[], None] = lambda: None) -> Iterator[Callable[[], None]]:
    """Wait for the lock. Yields a function that raises if the lock has been lost since.

    The operating system holds the lock of a local folder. A remote folder gets that too, against runs
    on this machine, and a lease in the folder itself against other machines.
    """
    if isinstance(folder, LocalFolder):
        path = folder.root / ".lock"
    else:
        path = Path(
            tempfile.gettempdir(), f"sunledger-{hashlib.sha256(folder.url.encode()).hexdigest()[:16]}.lock"
        )
    lock = FileLock(path)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            lock.acquire(timeout=0)
        except Timeout:
            on_wait()
            lock.acquire(timeout=PATIENCE_SECONDS)
    except Timeout:
        raise _busy(folder) from None
    except OSError as error:
        raise StoreError(
            f"{path}: cannot be written ({error.strerror}). Check the space and the rights."
        ) from None
    with ExitStack() as stack:
        stack.callback(lock.release)
        if isinstance(folder, RemoteFolder):
            holder = f"{socket.gethostname()} {uuid.getnode():x} {path}"
            yield stack.enter_context(lease(folder, holder, on_wait))
        else:
            yield lambda: None


@contextmanager
def lease(folder: RemoteFolder, holder: str, on_wait: Callable[[], None]) -> Iterator[Callable[[], None]]:
    """A claim that `holder` keeps renewing. It lapses by itself, and the same holder may take it over at once."""

    def claim() -> bytes:
        return json.dumps({"holder": holder, "until": time.time() + LEASE_SECONDS}).encode()

    def current() -> dict:
        with suppress(FileNotFoundError):
            return dict(json.loads(folder.read(_LEASE)))
        return {"holder": None, "until": 0}

    def confirm() -> None:
        if current()["holder"] != holder:
            raise _busy(folder)

    def renew() -> None:
        while not done.wait(LEASE_SECONDS / 4):
            with suppress(StoreError):
                confirm()
                folder.write(_LEASE, claim())

    deadline, waited = time.monotonic() + PATIENCE_SECONDS, False
    while True:
        with suppress(FileExistsError):
            folder.create(_LEASE, claim())
            break
        found = current()
        if found["holder"] == holder or (found["holder"] and found["until"] < time.time()):
            folder.remove(_LEASE)
            continue
        if time.monotonic() > deadline:
            raise _busy(folder)
        if not waited:
            waited = True
            on_wait()
        time.sleep(1)
    done = threading.Event()
    renewer = threading.Thread(target=renew, daemon=True)
    renewer.start()
    try:
        yield confirm
    finally:
        done.set()
        renewer.join()
        with suppress(StoreError):
            confirm()
            folder.remove(_LEASE)


def _busy(folder: Folder) -> PassingError:
    return PassingError(f"{folder}: another run is writing this plant. Run again when it has finished.")
