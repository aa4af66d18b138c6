"""Builds what is out of date, on every core."""

from __future__ import annotations

import json
import os
import signal
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from smafc.pipeline.compile import load_file
from smafc.project.config import Project, Task
from smafc.source.diagnostics import Diagnostic
from smafc.source.files import real, save, write_files

STATE_FILE = ".smafc-state.json"
WORTH_PROCESSES = 4  # tasks
Stamps = dict[str, Any]


class Outcome(NamedTuple):
    task: Task
    diagnostics: list[Diagnostic]
    ok: bool
    stamps: Stamps  # of all that it read, looked for, and wrote


def stamps(paths: Iterable[Path | str]) -> Stamps:
    found: Stamps = {}
    for path in paths:
        found[str(path)] = None
        with suppress(OSError, ValueError):
            status = Path(path).stat()
            found[str(path)] = [status.st_mtime_ns, status.st_size]
    return found


def perform(task: Task, write: bool = True) -> Outcome:
    before = stamps([task.source])  # first, so that an edit during the build is not missed
    loaded = load_file(task.source, task.settings)
    results = {path: loaded.build(target)[0] for target, path in task.outputs.items()}
    diagnostics = list(dict.fromkeys(d for result in results.values() for d in result.diagnostics))
    files = {}
    if (ok := all(result.ok for result in results.values())) and write:
        files = {
            path: data
            for output, result in results.items()
            for path, data in result.files(output).items()
        }
        diagnostics += (problems := save(files, [task.source, *loaded.context.read]))
        ok = not problems
    return Outcome(
        task,
        diagnostics,
        ok,
        stamps([*loaded.context.read, *loaded.context.missed, *files]) | before,
    )


class State:
    """What each task last read and wrote. Losing it only means building again."""

    def __init__(self, project: Project, version: str) -> None:
        self.path, self.version = project.output / STATE_FILE, version
        self.entries: dict[str, Stamps] = {}
        with suppress(OSError, ValueError, AttributeError):
            self.entries = {
                key: entry
                for key, entry in json.loads(self.path.read_bytes()).items()
                if isinstance(entry, dict)
            }
        current = set(map(self.key, project.tasks))
        self.entries = {key: entry for key, entry in self.entries.items() if key in current}

    def key(self, task: Task) -> str:
        return repr((self.version, str(real(Path())), task))

    def is_fresh(self, task: Task) -> bool:
        entry = self.entries.get(self.key(task))
        return bool(entry) and stamps(entry or ()) == entry

    def note(self, outcome: Outcome) -> None:
        self.entries[self.key(outcome.task)] = outcome.stamps if outcome.ok else {}

    def save(self) -> None:
        with suppress(OSError):
            write_files({self.path: json.dumps(self.entries).encode()})


def perform_all(tasks: list[Task], jobs: int, write: bool = True) -> Iterator[Outcome]:
    """In the order of the tasks, so that messages are the same on every run."""
    jobs = jobs or os.cpu_count() or 1
    if jobs == 1 or len(tasks) < WORTH_PROCESSES:
        yield from (perform(task, write) for task in tasks)
        return
    from concurrent.futures import ProcessPoolExecutor

    # On Ctrl-C the workers finish the files that they are writing, and the rest is dropped.
    pool = ProcessPoolExecutor(
        min(jobs, len(tasks)), initializer=signal.signal, initargs=(signal.SIGINT, signal.SIG_IGN)
    )
    try:
        yield from pool.map(perform, tasks, [write] * len(tasks))
    finally:
        pool.shutdown(cancel_futures=True)
