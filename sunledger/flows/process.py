"""Savings for a process that is sunledger's alone: the command line's, or a worker. None changes a result."""

import ctypes
import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from importlib.util import find_spec, module_from_spec
from pathlib import Path
from types import SimpleNamespace

# glibc's mallopt: keep so many free bytes, take blocks up to this size from the heap, and let threads share one.
_TRIM_THRESHOLD, _MMAP_THRESHOLD, _ARENA_MAX = -1, -3, -8
_KEPT_BYTES, _HEAP_BLOCK_BYTES = 256 << 20, 32 << 20
_dedicated = False


def dedicate() -> None:
    """Collect garbage rarely, and reuse freed arrays' memory instead of asking the system for it anew."""
    global _dedicated
    _dedicated = True
    gc.set_threshold(100_000, 20, 20)
    if sys.platform == "linux":
        with suppress(OSError, AttributeError):
            mallopt = ctypes.CDLL(None).mallopt
            mallopt(_TRIM_THRESHOLD, _KEPT_BYTES)
            mallopt(_MMAP_THRESHOLD, _HEAP_BLOCK_BYTES)
            mallopt(_ARENA_MAX, 1)


def can_fork() -> bool:
    """Only with a single thread: a copy would inherit the locks that others hold, with nobody to free them."""
    with suppress(OSError):
        return _dedicated and sys.platform == "linux" and len(list(Path("/proc/self/task").iterdir())) == 1
    return False


@contextmanager
def importing() -> Iterator[None]:
    """What libraries make stays for good, so the garbage collector need not go through it, now or later."""
    if not _dedicated:
        yield
        return
    _load_pvlib_in_parts()
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()
    _spare_xarray_its_imports()


def _load_pvlib_in_parts() -> None:
    """pvlib's first import loads all its modules, with HDF5 and a web client. Here each loads when it is used."""
    if "pvlib" not in sys.modules and (spec := find_spec("pvlib")):
        package = sys.modules["pvlib"] = module_from_spec(spec)
        vars(package)["__getattr__"] = _of_pvlib


def _of_pvlib(name: str) -> object:
    if name == "__version__":
        return import_module("pvlib.version").__version__
    if find_spec(f"pvlib.{name}") is None:
        raise AttributeError(f"module 'pvlib' has no attribute {name!r}")
    return import_module(f"pvlib.{name}")


def _spare_xarray_its_imports() -> None:
    """xarray imports dask.array and pint to see whether an array is theirs, which in a task it never is.

    That is a tenth of a short run, and has no public switch. Where xarray works otherwise, nothing happens.
    """
    known = getattr(sys.modules.get("xarray.namedarray.pycompat"), "_cached_duck_array_modules", None)
    if isinstance(known, dict):
        for name in ("dask", "pint"):
            known.setdefault(name, SimpleNamespace(module=None, version=None, type=(), available=False))
