"""Sharing tasks out among processes."""

from __future__ import annotations

import multiprocessing
import signal
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, ProcessPoolExecutor
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from ctypes import c_bool

T = TypeVar("T")
R = TypeVar("R")

_stopping: c_bool | None = None  # in a worker, the flag that it shares with its parent


def parallel_map(function: Callable[[T], R], items: Iterable[T], processes: int) -> Iterator[R]:
    """On Ctrl-C the workers finish the files that they are writing, and the rest is dropped."""
    stopping = multiprocessing.RawValue("b", False)
    pool = ProcessPoolExecutor(processes, initializer=_start_worker, initargs=(stopping,))
    try:
        yield from pool.map(function, items)
    finally:
        stopping.value = True
        pool.shutdown(cancel_futures=True)


def _start_worker(stopping: c_bool) -> None:
    global _stopping
    _stopping = stopping
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def stop_if_asked(share: float) -> None:
    """Takes the progress of a worker's render, which is too long to wait for."""
    if _stopping is not None and _stopping.value:
        raise CancelledError
