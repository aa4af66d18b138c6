"""A bare `smafc build` or `smafc check`."""

from __future__ import annotations

import argparse
from pathlib import Path

import smafc
from smafc.cli.common import BuildStatus, UsageError, settings_of, show
from smafc.cli.long_work import ProgressBar, tidy_on_signals
from smafc.pipeline.compile import Settings
from smafc.project.build import BuildCache, Outcome, build_tasks
from smafc.project.config import FILE_NAME, Project, Task, read_project
from smafc.source.diagnostics import Diagnostic, Report
from smafc.source.files import real, stamps
from smafc.source.position import Stamps


def _find_project(start: Path) -> Path | None:
    """In this folder, or else the nearest above it."""
    folder = start
    for _ in real(start).parts:
        if (folder / FILE_NAME).is_file():
            return folder / FILE_NAME
        folder /= ".."
    return None


def build_project(options: argparse.Namespace, write: bool = True) -> BuildStatus:
    path = _find_project(Path())
    if path is None:
        raise UsageError(
            f"name a SOURCE, or make a project with smafc init: there is no {FILE_NAME} here"
        )
    return _build(path, options, write)


def check_projects_of(files: list[Path], options: argparse.Namespace) -> int:
    """Check each project that holds one of the files, once."""
    projects: dict[Path, Path] = {}
    for file in files:
        found = _projects_holding(file)
        if not found:
            message = f"it is not checked, since there is no {FILE_NAME} in a folder above it"
            show([Diagnostic("note", message, str(file))], options)
        projects |= {real(path): path for path in found}
    codes = [_build(path, options, write=False).exit_code for path in projects.values()]
    return max(codes, default=0)


def _projects_holding(file: Path) -> list[Path]:
    """All those on its path, as an outer project may take its sources from an inner one."""
    on_path = [folder / FILE_NAME for folder in file.parents if (folder / FILE_NAME).is_file()]
    nearest = _find_project(file.parent)
    return on_path or ([nearest] if nearest else [])


def _build(path: Path, options: argparse.Namespace, write: bool) -> BuildStatus:
    watched = [stamps([path, *options.vars])]
    report, project, settings = Report(), Project(path, Path(), []), Settings()
    with report.catching():
        settings = settings_of(options)
        project = read_project(path, settings, options.target, report)
    show(report.diagnostics, options)
    failed = report.failed
    if not failed:
        failures, inputs = _build_tasks(project, options, write)
        failed = failures > 0
        watched += inputs
    if getattr(options, "watch", False):
        watched.append(_folder_stamps(project, settings))
    return BuildStatus(int(failed), watched)


def _folder_stamps(project: Project, settings: Settings) -> Stamps:
    """A new source changes its folder. So does a build, so folders are stamped after it."""
    found = stamps([project.path.parent, *project.folders])
    with Report().catching():
        now = read_project(project.path, settings, project.only_target, Report())
        if project.tasks:
            # A source that came during the build is given the stamp of a file that is not there.
            known = {task.source for task in project.tasks}
            found |= {str(task.source): None for task in now.tasks if task.source not in known}
    return found


def _build_tasks(
    project: Project, options: argparse.Namespace, write: bool
) -> tuple[int, list[Stamps]]:
    """How many of the tasks failed, and the files that they all read or looked for."""
    cache = BuildCache(project, smafc.__version__)
    stale, inputs = [], []
    for task in project.tasks:
        if write and cache.is_fresh(task):
            inputs.append(cache.entry(task))
        else:
            stale.append(task)
    try:
        with tidy_on_signals():
            outcomes = _build_stale(stale, cache, options, write)
        failures = sum(not outcome.ok for outcome in outcomes)
        if write and not failures:
            show(cache.remove_abandoned(), options)
    finally:
        if write:
            cache.save()
    verb = "built" if write else "checked"
    fresh = len(project.tasks) - len(stale)
    print(f"{len(stale) - failures} {verb}, {fresh} up to date, {failures} failed", flush=True)
    inputs += [outcome.inputs for outcome in outcomes]
    outputs = {str(output) for task in project.tasks for output in task.outputs.values()}
    return failures, [
        {name: stamp for name, stamp in seen.items() if name not in outputs} for seen in inputs
    ]


def _build_stale(
    tasks: list[Task], cache: BuildCache, options: argparse.Namespace, write: bool
) -> list[Outcome]:
    progress = ProgressBar(options)
    outcomes: list[Outcome] = []

    def draw(share_of_next: float = 0) -> None:
        progress.draw((len(outcomes) + share_of_next) / len(tasks), f"{len(outcomes)}/{len(tasks)}")

    try:
        for outcome in build_tasks(tasks, getattr(options, "jobs", None), write, draw):
            progress.clear()
            removals = cache.remember(outcome)
            # The build warned of an old side file before it was dealt with.
            settled = {message.file for message in removals}
            show([d for d in outcome.diagnostics if d.file not in settled] + removals, options)
            outcomes.append(outcome)
            draw()
    finally:
        progress.clear()
    return outcomes
