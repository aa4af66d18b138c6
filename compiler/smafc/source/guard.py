"""Runs a task that a source controls in a process of its own, within a time and a memory limit."""

from __future__ import annotations

import os
import pickle
import selectors
import signal
import warnings
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NoReturn, TypeVar

from smafc.source.lazy import resolve

T = TypeVar("T")

GRACE_SECONDS = 1  # The child stops itself on time. After this much more, it is stopped.

# Python warns that a child may wait on a lock of another thread's. Ours is stopped if it does.
warnings.filterwarnings("ignore", ".*use of fork", DeprecationWarning, module=__name__)


class Exceeded(Exception):
    """A task passed a limit, which the text names."""


def guarded(task: Callable[[], T], seconds: int, memory: int) -> T:
    """Where a process cannot be forked, the task runs here and must watch itself."""
    if not hasattr(os, "fork"):
        return task()
    # Imported before the fork: the child would wait for ever on another thread's import of it.
    limit_memory = resolve("smafc.source.memory_limit:limit_memory")  # Windows cannot import it.
    reader, writer = os.pipe()
    if not (child := os.fork()):
        _run_in_child(task, writer, seconds, memory, limit_memory)
    os.close(writer)
    try:
        result: T | Exceeded = _answer(reader, seconds)
    finally:
        _end(child)
    if isinstance(result, Exceeded):
        raise result
    return result


def _answer(reader: int, seconds: int) -> Any:
    """It never waits for the pipe to close, as a child of another thread may hold it open."""
    with os.fdopen(reader, "rb") as pipe, selectors.DefaultSelector() as selector:
        selector.register(pipe, selectors.EVENT_READ)
        if selector.select(seconds + GRACE_SECONDS):
            with suppress(EOFError, pickle.UnpicklingError):
                return pickle.load(pipe)
    return Exceeded(f"{seconds} s")


def _end(child: int) -> None:
    """In a program that ignores or handles SIGCHLD, the child may be gone already."""
    with suppress(ChildProcessError, ProcessLookupError):
        ended, _ = os.waitpid(child, os.WNOHANG)
        if not ended:
            os.kill(child, signal.SIGKILL)
            os.waitpid(child, 0)


def _run_in_child(
    task: Callable[[], T],
    writer: int,
    seconds: int,
    memory: int,
    limit_memory: Callable[[int], None],
) -> NoReturn:
    try:
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.alarm(seconds)
        limit_memory(memory)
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
