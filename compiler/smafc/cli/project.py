"""A bare `smafc build` or `smafc check`."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

import smafc
from smafc.cli.common import UsageError, is_terminal, settings_of, show
from smafc.cli.watch import Round
from smafc.project.build import State, perform_all
from smafc.project.config import FILE_NAME, Project, read_project
from smafc.source.diagnostics import Report

BAR_WIDTH = 30
CLEAR_LINE = "\r\x1b[K"


def _find() -> Path:
    """In this folder, or else the nearest above it."""
    for up in range(len(Path.cwd().parents) + 1):
        if (path := Path(*[".."] * up, FILE_NAME)).is_file():
            return path
    raise UsageError(
        f"name a SOURCE, or make a project with smafc init: there is no {FILE_NAME} here"
    )


def build_project(options: argparse.Namespace, write: bool = True) -> Round:
    path, report, project = _find(), Report(), Project(Path(), [])
    with report.catching():
        project = read_project(
            path, settings_of(options), [options.target] * bool(options.target), report
        )
    show(report.diagnostics, options)
    # A new source changes the folder that it appears in.
    watched = [
        path,
        path.parent,
        *options.vars,
        *project.folders,
        *(task.source for task in project.tasks),
    ]
    if report.failed:
        return Round(1, watched)
    state = State(project, smafc.__version__)
    stale = [task for task in project.tasks if not (write and state.is_fresh(task))]
    progress, failed = is_terminal() and options.diagnostics == "text", 0
    try:
        for done, outcome in enumerate(
            perform_all(stale, getattr(options, "jobs", 0) or 0, write), 1
        ):
            print(CLEAR_LINE * progress, end="", file=sys.stderr)
            show(outcome.diagnostics, options)
            state.note(outcome)
            failed += not outcome.ok
            watched += map(
                Path, outcome.stamps.keys() - set(map(str, outcome.task.outputs.values()))
            )
            if progress:
                print(
                    f"[{'#' * (BAR_WIDTH * done // len(stale)):<{BAR_WIDTH}}] {done}/{len(stale)}",
                    end="",
                    file=sys.stderr,
                    flush=True,
                )
    finally:
        print(CLEAR_LINE * progress, end="", file=sys.stderr)
        if write and stale:
            state.save()
    fresh = len(project.tasks) - len(stale)
    print(
        f"{len(stale) - failed} {'built' if write else 'checked'}, {fresh} up to date, {failed}"
        " failed",
        flush=True,
    )
    outputs = {str(output) for task in project.tasks for output in task.outputs.values()}
    return Round(
        int(failed > 0),
        watched
        + [Path(name) for entry in state.entries.values() for name in entry if name not in outputs],
    )
