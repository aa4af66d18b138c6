"""A bare `smafc build` or `smafc check`."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

import smafc
from smafc.cli.common import BuildStatus, UsageError, is_terminal, settings_of, show
from smafc.project.build import BuildCache, build_tasks
from smafc.project.config import FILE_NAME, Project, Task, read_project
from smafc.source.diagnostics import Report

BAR_WIDTH = 30
CLEAR_LINE = "\r\x1b[K"


class _ProgressBar:
    """A line on the terminal that makes way for messages. Elsewhere it shows nothing."""

    def __init__(self, total: int, options: argparse.Namespace) -> None:
        self.total = total
        self.visible = is_terminal() and options.diagnostics == "text"

    def draw(self, done: int) -> None:
        if self.visible:
            bar = "#" * (BAR_WIDTH * done // self.total)
            print(f"[{bar:<{BAR_WIDTH}}] {done}/{self.total}", end="", file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self.visible:
            print(CLEAR_LINE, end="", file=sys.stderr)


def _find_project() -> Path:
    """In this folder, or else the nearest above it."""
    folder = Path()
    for _ in Path.cwd().parts:
        if (folder / FILE_NAME).is_file():
            return folder / FILE_NAME
        folder /= ".."
    raise UsageError(
        f"name a SOURCE, or make a project with smafc init: there is no {FILE_NAME} here"
    )


def build_project(options: argparse.Namespace, write: bool = True) -> BuildStatus:
    path = _find_project()
    report, project = Report(), Project(Path(), [])
    with report.catching():
        project = read_project(path, settings_of(options), options.target, report)
    show(report.diagnostics, options)
    # A new source changes the folder that it appears in.
    watched = [path, path.parent, *options.vars, *project.folders]
    watched += [task.source for task in project.tasks]
    if report.failed:
        return BuildStatus(1, watched)
    cache = BuildCache(project, smafc.__version__)
    stale = [task for task in project.tasks if not (write and cache.is_fresh(task))]
    failures, inputs = _build_stale(stale, cache, options, write)
    verb = "built" if write else "checked"
    fresh = len(project.tasks) - len(stale)
    print(f"{len(stale) - failures} {verb}, {fresh} up to date, {failures} failed", flush=True)
    outputs = {str(output) for task in project.tasks for output in task.outputs.values()}
    inputs += [Path(name) for name in cache.file_names() if name not in outputs]
    return BuildStatus(int(failures > 0), watched + inputs)


def _build_stale(
    tasks: list[Task], cache: BuildCache, options: argparse.Namespace, write: bool
) -> tuple[int, list[Path]]:
    """How many of the tasks failed, and the files that they read or looked for."""
    progress = _ProgressBar(len(tasks), options)
    failures = 0
    inputs: list[Path] = []
    try:
        for done, outcome in enumerate(
            build_tasks(tasks, getattr(options, "jobs", None), write), 1
        ):
            progress.clear()
            show(outcome.diagnostics, options)
            cache.remember(outcome)
            if not outcome.ok:
                failures += 1
            outputs = {str(path) for path in outcome.task.outputs.values()}
            inputs += [Path(name) for name in outcome.stamps if name not in outputs]
            progress.draw(done)
    finally:
        progress.clear()
        if write and tasks:
            cache.save()
    return failures, inputs
