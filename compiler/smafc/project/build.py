"""Builds what is out of date, on every core."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path

from smafc.pipeline.compile import load_file
from smafc.project.config import Project, Task
from smafc.source.diagnostics import Diagnostic
from smafc.source.files import real, save, write_files
from smafc.source.lazy import lazy
from smafc.source.tuples import NamedTuple

STATE_FILE = ".smafc-state.json"
MIN_PARALLEL_TASKS = 4  # Fewer do not repay starting processes.
# Each file's time of change and size, as JSON keeps them; None if there is no such file.
Stamps = dict[str, list[int] | None]

_parallel_map = lazy("smafc.project.workers:parallel_map")


class Outcome(NamedTuple):
    """What came of building one task."""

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


def build_task(task: Task, write: bool = True) -> Outcome:
    before = stamps([task.source])  # first, so that an edit during the build is not missed
    loaded = load_file(task.source, task.settings)
    results = {}
    for target, path in task.outputs.items():
        results[path], _ = loaded.build(target)
    diagnostics = list(dict.fromkeys(d for result in results.values() for d in result.diagnostics))
    ok = all(result.ok for result in results.values())
    files: dict[Path, bytes] = {}
    if ok and write:
        for path, result in results.items():
            files |= result.files(path)
        problems = save(files, [task.source, *loaded.context.read])
        diagnostics += problems
        ok = not problems
    after = stamps([*loaded.context.read, *loaded.context.missed, *files])
    return Outcome(task, diagnostics, ok, after | before)


class BuildCache:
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
        if not entry:
            return False
        return stamps(entry) == entry

    def remember(self, outcome: Outcome) -> None:
        self.entries[self.key(outcome.task)] = outcome.stamps if outcome.ok else {}

    def file_names(self) -> list[str]:
        return [name for entry in self.entries.values() for name in entry]

    def save(self) -> None:
        with suppress(OSError):
            write_files({self.path: json.dumps(self.entries).encode()})


def build_tasks(tasks: list[Task], jobs: int | None, write: bool = True) -> Iterator[Outcome]:
    """In the order of the tasks, so that messages are the same on every run."""
    jobs = jobs or os.cpu_count() or 1
    build = partial(build_task, write=write)
    if jobs == 1 or len(tasks) < MIN_PARALLEL_TASKS:
        yield from map(build, tasks)
    else:
        yield from _parallel_map(build, tasks, min(jobs, len(tasks)))
