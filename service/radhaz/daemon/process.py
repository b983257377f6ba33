"""Settings of the process itself, which keep the daemon small and quick to start.

Nothing heavy is imported here, since most must be made before the library that they concern is loaded.
"""

import ctypes
import gc
import importlib
import os
import platform
import sys
from collections.abc import Iterator
from contextlib import contextmanager

_ENVIRONMENT = {
    # The matrices are 3 by 3, or little more. A thread for each core would only spin beside the alarm's.
    "OPENBLAS_NUM_THREADS": "1",
    # Or pydantic searches every installed package for one.
    "PYDANTIC_DISABLE_PLUGINS": "__all__",
}

# From glibc's <malloc.h>; see mallopt(3).
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8
_MALLOC_OPTIONS = {
    # Threads take turns at the interpreter anyway, and what is free in one arena is of no use to another.
    _M_ARENA_MAX: 1,
    # Left alone, these two rise with the largest array ever freed, and memory is no longer given back.
    _M_MMAP_THRESHOLD: 1 << 20,
    _M_TRIM_THRESHOLD: 2 << 20,
}

_GLIBC = ctypes.CDLL(None) if platform.libc_ver()[0] == "glibc" else None


def prepare() -> None:
    """Before the rest of the daemon is imported. The garbage collector rests from here until `settle`."""
    gc.disable()
    for name, value in _ENVIRONMENT.items():
        os.environ.setdefault(name, value)
    if _GLIBC is not None:
        for option, setting in _MALLOC_OPTIONS.items():
            _GLIBC.mallopt(option, setting)
    # aiohttp reads every root certificate twice as it is imported. A client of ours brings its own.
    # It would also load zstd, which is installed for logs and which no server or browser insists on.
    with _variable("SSL_CERT_FILE", os.devnull), _hidden("backports.zstd"):
        importlib.import_module("aiohttp")


def settle() -> None:
    """What is loaded by now stays, and a collection that looked through it would stall an alarm."""
    gc.collect()
    gc.freeze()
    gc.enable()
    give_back_memory()


def give_back_memory() -> None:
    """Free pages in the middle of the heap stay resident until glibc is asked for them."""
    if _GLIBC is not None:
        _GLIBC.malloc_trim(0)


@contextmanager
def _hidden(module: str) -> Iterator[None]:
    """A module that is not loaded yet cannot be imported meanwhile."""
    is_hidden = sys.modules.setdefault(module, None) is None  # type: ignore[arg-type]
    try:
        yield
    finally:
        if is_hidden:
            del sys.modules[module]


@contextmanager
def _variable(name: str, value: str) -> Iterator[None]:
    before = os.environ.get(name)
    os.environ[name] = value
    try:
        yield
    finally:
        if before is None:
            del os.environ[name]
        else:
            os.environ[name] = before
