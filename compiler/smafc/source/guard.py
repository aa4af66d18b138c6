"""Runs work that a source controls in a process of its own, within a time and a memory limit."""

from __future__ import annotations

import os
import pickle
import signal
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NoReturn, TypeVar

T = TypeVar("T")


class Exceeded(Exception):
    """Its text names the limit."""


def guarded(work: Callable[[], T], seconds: int, memory: int) -> T:
    """Where a process cannot safely be forked, the work runs here and must watch itself."""
    if not hasattr(os, "fork") or threading.active_count() > 1:
        return work()
    reader, writer = os.pipe()
    if not (child := os.fork()):
        _serve(work, writer, seconds, memory)
    os.close(writer)
    try:
        with os.fdopen(reader, "rb") as pipe:
            answer = pipe.read()
    finally:
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)
    try:
        result: T | Exceeded = pickle.loads(answer)
    except (EOFError, pickle.UnpicklingError):
        result = Exceeded(f"{seconds} s")
    if isinstance(result, Exceeded):
        raise result
    return result


def _serve(work: Callable[[], T], writer: int, seconds: int, memory: int) -> NoReturn:
    import resource

    try:
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.alarm(seconds)
        with suppress(OSError, ValueError):  # Only Linux tells how much is in use already.
            used = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
            resource.setrlimit(resource.RLIMIT_AS, (used + memory, used + memory))
        result: T | Exceeded
        try:
            result = work()
        except Exceeded as limit:
            result = limit
        except MemoryError:
            result = Exceeded(f"{memory // 1_000_000} MB of memory")
        with os.fdopen(writer, "wb") as pipe:
            pickle.dump(result, pipe)
    finally:
        os._exit(0)
