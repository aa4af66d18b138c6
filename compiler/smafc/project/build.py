"""Builds what is out of date, on every core."""

from __future__ import annotations

import json
import os
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path

from smafc.pipeline.compile import contents_of, load_file
from smafc.pipeline.readers import old_side_files
from smafc.pipeline.renderings import Request
from smafc.pipeline.targets import ALL_TARGETS
from smafc.project.config import Project, Task
from smafc.project.outputs import Outputs, digest
from smafc.source.diagnostics import Diagnostic
from smafc.source.files import Contents, real, save, stamps, write_files
from smafc.source.lazy import lazy, resolve
from smafc.source.position import Stamps
from smafc.source.tuples import NamedTuple

STATE_FILE = ".smafc-state.json"
MIN_PARALLEL_TASKS = 4  # Fewer do not repay starting processes.

_parallel_map = lazy("smafc.project.workers:parallel_map")


class Outcome(NamedTuple):
    """What came of building one task."""

    task: Task
    diagnostics: list[Diagnostic]
    ok: bool
    inputs: Stamps  # of all that it read and looked for, as they were then
    written: Stamps
    digests: dict[str, dict[Path, str]]  # of the files that it wrote, by target


def build_task(
    task: Task, write: bool = True, progress: Callable[[float], None] | None = None
) -> Outcome:
    loaded = load_file(task.source, task.settings)
    results = {}
    for target, path in task.outputs.items():
        results[path], _ = loaded.build(target, Request(path.stem, progress, not write))
    diagnostics = list(dict.fromkeys(d for result in results.values() for d in result.diagnostics))
    ok = all(result.ok for result in results.values())
    files: dict[Path, Contents] = {}
    digests = {}
    if ok and write:
        for path, result in results.items():
            made = contents_of(result, path)
            files |= made
            digests[result.target] = {name: digest(data) for name, data in made.items()}
        problems = save(files, [task.source, *loaded.context.read])
        diagnostics += problems
        ok = not problems
    return Outcome(task, diagnostics, ok, loaded.context.stamps, stamps(files), digests)


class BuildCache:
    """What each task last read and wrote. Without it all is built again, and nothing removed."""

    def __init__(self, project: Project, version: str) -> None:
        self.path, self.version = project.output / STATE_FILE, version
        self.entries: dict[str, Stamps] = {}
        current = set(map(self.key, project.tasks))
        stored_outputs = None
        with suppress(OSError, ValueError, AttributeError, KeyError, TypeError):
            stored = json.loads(self.path.read_bytes())
            stored_outputs = stored["outputs"]
            self.entries = {
                key: entry
                for key, entry in stored["tasks"].items()
                if key in current and isinstance(entry, dict)
            }
        self.outputs = Outputs(project, stored_outputs)

    def key(self, task: Task) -> str:
        return repr((self.version, str(real(Path())), task))

    def entry(self, task: Task) -> Stamps:
        return self.entries.get(self.key(task), {})

    def is_fresh(self, task: Task) -> bool:
        entry = self.entry(task)
        return bool(entry) and stamps(entry) == entry

    def remember(self, outcome: Outcome) -> list[Diagnostic]:
        """It removes the side files that the task has stopped writing, and warns of others."""
        key = self.key(outcome.task)
        if not outcome.ok:
            self.entries[key] = {}
            return []
        self.entries[key] = outcome.inputs | outcome.written
        left_over = self.outputs.remember(outcome.task, outcome.digests)
        messages = self.outputs.remove(left_over, map(Path, self.entries[key]))
        named = {message.file for message in messages}
        for target, path in outcome.task.outputs.items():
            if ALL_TARGETS[target].format == "midi":
                old = old_side_files(path, outcome.digests.get(target, {}))
                messages += (warning for warning in old if warning.file not in named)
        return messages

    def remove_abandoned(self) -> list[Diagnostic]:
        in_use = (Path(name) for entry in self.entries.values() for name in entry)
        return self.outputs.remove(self.outputs.abandoned(), in_use)

    def save(self) -> None:
        state = {"tasks": self.entries, "outputs": self.outputs.made}
        data = json.dumps(state).encode()
        with suppress(OSError):
            if not self.path.exists() or self.path.read_bytes() != data:
                write_files({self.path: data})


def build_tasks(
    tasks: list[Task],
    jobs: int | None,
    write: bool = True,
    progress: Callable[[float], None] | None = None,
) -> Iterator[Outcome]:
    """In the order of the tasks, so that messages are the same on every run.

    `progress` is told how far each render has got, unless the tasks are shared among processes.
    """
    jobs = jobs or os.cpu_count() or 1
    build = partial(build_task, write=write)
    if jobs == 1 or len(tasks) < MIN_PARALLEL_TASKS:
        yield from (build(task, progress=progress) for task in tasks)
    else:
        build = partial(build, progress=resolve("smafc.project.workers:stop_if_asked"))
        yield from _parallel_map(build, tasks, min(jobs, len(tasks)))
