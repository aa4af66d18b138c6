"""Runs a task that a source controls in a process of its own, within a time and a memory limit."""

from __future__ import annotations

import os
import pickle
import signal
import threading
from collections.abc import Callable
from typing import NoReturn, TypeVar

from smafc.source.lazy import lazy

T = TypeVar("T")

_limit_memory = lazy("smafc.source.memory_limit:limit_memory")  # Windows cannot import it.


class Exceeded(Exception):
    """A task passed a limit, which the text names."""


def guarded(task: Callable[[], T], seconds: int, memory: int) -> T:
    """Where a process cannot safely be forked, the task runs here and must watch itself."""
    if not hasattr(os, "fork") or threading.active_count() > 1:
        return task()
    reader, writer = os.pipe()
    if not (child := os.fork()):
        _run_in_child(task, writer, seconds, memory)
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


def _run_in_child(task: Callable[[], T], writer: int, seconds: int, memory: int) -> NoReturn:
    try:
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.alarm(seconds)
        _limit_memory(memory)
        result: T | Exceeded
        try:
            result = task()
        except Exceeded as limit:
            result = limit
        except MemoryError:
            result = Exceeded(f"{memory // 1_000_000} MB of memory")
        with os.fdopen(writer, "wb") as pipe:
            pickle.dump(result, pipe)
    finally:
        os._exit(0)
