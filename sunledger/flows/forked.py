"""A copy of this process that runs one task. Unlike a new process, it need not import again what this one has."""

from collections.abc import Callable
from concurrent.futures import Future, ProcessPoolExecutor
from multiprocessing import active_children, get_context
from typing import Any


class Forked:
    """It forks at once, so make it where `process.can_fork()`."""

    def __init__(self, initializer: Callable[[], None]) -> None:
        self._pool = ProcessPoolExecutor(1, get_context("fork"), initializer)
        others = set(active_children())
        self._pool.submit(int)  # the pool forks at its first task
        self._processes = set(active_children()) - others
        self.unused = True

    def submit(self, task: Callable[[], Any]) -> Future:
        """The process ends with the task, which gives its memory back."""
        self.unused = False
        future = self._pool.submit(task)
        self._pool.shutdown(wait=False)
        return future

    def kill(self) -> None:
        """A task commits nothing itself, so it can be stopped anywhere."""
        for process in self._processes:
            process.kill()
        self._pool.shutdown(wait=False)
