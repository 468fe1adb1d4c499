"""Where tasks run: through Dask in this process, a pool of processes or a cluster, or in a copy of this process."""

import atexit
import logging
import os
import signal
import threading
import time
from collections.abc import Sequence
from concurrent.futures import BrokenExecutor, Executor, ThreadPoolExecutor
from contextlib import suppress
from functools import cache, partial
from importlib import import_module
from itertools import takewhile
from types import ModuleType
from typing import TYPE_CHECKING, Any, Self
from uuid import uuid4

from sunledger.errors import ConfigError, PassingError, SunledgerError
from sunledger.flows import process
from sunledger.flows.keys import algorithm_version

if TYPE_CHECKING:
    from sunledger.flows.forked import Forked

# A new process spends about two seconds on imports, which fewer plants do not earn back.
PLANTS_WORTH_PROCESSES = 4
CLUSTER_PATIENCE_SECONDS = 30
_LOOK_SECONDS = 1
# What the steps after ingest import, in the order in which they need it.
_FOR_LATER = (
    "dask.base",
    "xarray",
    "sunledger.flows.analyse.summary",
    "sunledger.flows.publish.plant",
    "sunledger.dashboards.pages.plant",
    "polars",
)
_DIED = "a worker process died, perhaps for lack of memory. Try fewer --workers."
_IMPORTING = threading.Lock()
_ONE_THREAD = dict.fromkeys(
    ("POLARS_MAX_THREADS", "RAYON_NUM_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1"
)
# loky replaces a worker that has grown by 300 MB since its first task, as each does by loading the analysis.
_ROOM_TO_GROW = {"LOKY_MAX_MEMORY_LEAK_SIZE": "1e9"}


class Task:
    """A call of `sunledger.flows.<name>`. It goes by name, so that only who runs it pays for its imports."""

    def __init__(self, name: str, *arguments: object) -> None:
        self.name, self._arguments, self._version = name, arguments, algorithm_version("analyse")

    def __call__(self) -> Any:
        if algorithm_version("analyse") != self._version:
            raise SunledgerError(
                "a Dask worker has another version of sunledger. Install the same on all of them."
            )
        module, _, function = self.name.rpartition(".")
        return getattr(_load(f"sunledger.flows.{module}"), function)(*self._arguments)


@cache
def _load(module: str) -> ModuleType:
    # Threads that import packages with inner cycles at once can see them half-made.
    with _IMPORTING, process.importing():
        return import_module(module)


class Compute:
    """Shared by the threads that each see one plant through. Only the fork comes before a task needs it."""

    def __init__(
        self,
        *,
        plants: int = 1,
        workers: int | None = None,
        scheduler: str | None = None,
        analysing: bool = True,
    ) -> None:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        self.workers = workers or cores or 1
        self._in_processes = self.workers > 1 and plants >= PLANTS_WORTH_PROCESSES
        self._pool: Executor | None = None
        self._deserted_since: float | None = None
        self._client: Any = _connect(scheduler) if scheduler and analysing else None
        alone = plants == 1 and self.workers > 1 and analysing and not scheduler
        self._copy: Forked | None = None
        if alone and process.can_fork():
            from sunledger.flows import forked

            with suppress(OSError, NotImplementedError):  # no room for a process, or no semaphores
                self._copy = forked.Forked(partial(_become_worker, os.getpid()))
        self._lock = threading.Lock()
        self.closed = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    @property
    def width(self) -> int:
        """How many plants to have under way, so that no worker waits for one."""
        if self._client:
            return self.workers + max(sum(self._client.nthreads().values()), 1)
        return self.workers * 2 if self._in_processes else self.workers

    def here(self, *tasks: Task) -> Sequence[Any]:
        """Run on this machine, which has the logger files and the reports."""
        pool = self._local_pool()
        try:
            return _compute(tasks, pool)
        except BrokenExecutor:
            with self._lock:
                self._pool = None if self._pool is pool else self._pool
            raise PassingError(_DIED) from None

    def first(self, task: Task) -> Any:
        """Run ingest on this machine. A lone plant's has a process to itself, while this one imports the analysis."""
        if self.closed or not (self._copy and self._copy.unused):
            return self.here(task)[0]
        try:
            future = self._copy.submit(task)
            for module in takewhile(lambda _: not future.done(), _FOR_LATER):
                _load(module)
            return future.result()
        except BrokenExecutor:
            raise PassingError(_DIED) from None

    def anywhere(self, *tasks: Task) -> Sequence[Any]:
        """Run tasks that need only the store: on the cluster, if there is one."""
        if not self._client:
            return self.here(*tasks)
        try:
            return self._on_cluster(tasks)
        except Exception as error:
            if type(error).__module__.startswith("distributed") or self._client.status != "running":
                # A client that has closed stays closed, so retries would only hold up each plant in turn.
                kind = SunledgerError if self._client.status == "closed" else PassingError
                raise kind(f"the Dask cluster failed ({error}). Check it and run again.") from None
            raise

    def _on_cluster(self, tasks: Sequence[Task]) -> Sequence[Any]:
        """Dask itself would wait for ever for a worker to come."""
        futures = [self._client.submit(task, key=f"{task.name}-{uuid4().hex}") for task in tasks]
        for future in futures:
            while not future.done():
                with suppress(TimeoutError):
                    future.result(timeout=_LOOK_SECONDS)
                if not future.done() and self._deserted():
                    self._client.cancel(futures)
                    raise SunledgerError(
                        f"the Dask cluster has had no worker for {CLUSTER_PATIENCE_SECONDS} s. Start one with "
                        f"`dask worker {self._client.scheduler.address}` and run again."
                    )
        self._deserted_since = None
        return [future.result() for future in futures]

    def _deserted(self) -> bool:
        """The plants share one wait, so that it does not add up over a fleet."""
        now = time.monotonic()
        since = self._deserted_since = None if self._client.nthreads() else self._deserted_since or now
        return since is not None and now - since >= CLUSTER_PATIENCE_SECONDS

    def close(self) -> None:
        with self._lock:
            self.closed = True
        if self._copy:
            self._copy.kill()
        if self._pool:
            self._pool.shutdown()
        if self._client:
            self._client.close()

    def _local_pool(self) -> Executor:
        with self._lock:
            if self.closed:
                raise SunledgerError("interrupted.")
            if self._pool is None and self._in_processes:
                # Unlike the standard library's pool, loky's does not run the caller's script again in each worker.
                from loky import ProcessPoolExecutor

                self._pool = ProcessPoolExecutor(
                    self.workers,
                    initializer=_become_worker,
                    initargs=(os.getpid(),),
                    env=_ONE_THREAD | _ROOM_TO_GROW,
                )
            self._pool = self._pool or ThreadPoolExecutor(self.workers)
            return self._pool


def _compute(tasks: Sequence[Task], scheduler: object) -> Sequence[Any]:
    graph = {f"{task.name}-{index}": (task,) for index, task in enumerate(tasks)}
    return _load("dask.base").get_scheduler(scheduler=scheduler)(graph, list(graph))


def _become_worker(parent_id: int) -> None:
    """Deaf to Ctrl-C, and gone as soon as the parent is."""
    import psutil

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    process.dedicate()
    atexit.register(os._exit, 0)  # taking the libraries apart would hold up the run's end

    def follow() -> None:
        with suppress(psutil.Error):
            parent = psutil.Process(parent_id)
            while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.1)
        os._exit(1)

    threading.Thread(target=follow, daemon=True).start()


def _connect(address: str) -> Any:
    from distributed import Client

    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ConfigError(
            f"scheduler {address!r}: no Dask scheduler answers ({error}). Start one with `dask scheduler`, "
            "or leave the address out to work on this machine."
        ) from None
    try:
        client.wait_for_workers(1, timeout=CLUSTER_PATIENCE_SECONDS)
    except TimeoutError:
        client.close()
        raise ConfigError(
            f"scheduler {address!r} has no worker. Start one with `dask worker {address}`."
        ) from None
    return client
