"""The record of the files that a project made, by which those it no longer makes are removed."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from smafc.project.config import Project, Task
from smafc.source.diagnostics import Diagnostic
from smafc.source.files import Contents, real
from smafc.source.tuples import NamedTuple


class Made(NamedTuple):
    """Where one file came from."""

    project: str  # the way from the output folder to smafc.yaml, as projects may share a folder
    task: str  # its name
    target: str
    on_request: bool  # -t asked for the target, so smafc.yaml need not list it
    digest: str


def digest(contents: Contents) -> str:
    if isinstance(contents, bytes):
        return hashlib.sha256(contents).hexdigest()
    return _file_digest(contents.path)


def _file_digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


class Outputs:
    """Each file by its path within the output folder, so that the record holds from any folder."""

    def __init__(self, project: Project, stored: Any) -> None:
        self.project = project
        self.owner = os.path.relpath(real(project.path), real(project.output))
        self.made: dict[str, Made] = {}
        with suppress(AttributeError, TypeError):
            self.made = {name: Made(*fields) for name, fields in stored.items() if _is_inside(name)}
        self.made_before: dict[tuple[str, str], list[str]] = {}  # by task and target
        for name, made in self.made.items():
            if made.project == self.owner:
                self.made_before.setdefault((made.task, made.target), []).append(name)

    def remember(self, task: Task, digests: dict[str, dict[Path, str]]) -> list[str]:
        """Record the files that a task wrote, and return those that it has stopped writing."""
        left_over = []
        on_request = self.project.only_target is not None
        for target, written in digests.items():
            origin = (self.owner, task.name, target)
            now = {
                path.relative_to(self.project.output).as_posix(): Made(*origin, on_request, value)
                for path, value in written.items()
            }
            before = self.made_before.get((task.name, target), [])
            left_over += [name for name in before if name not in now]
            self.made |= now
        return left_over

    def abandoned(self) -> list[str]:
        """Those of a source, a variant or a target that the project no longer has."""
        targets = {task.name: task.outputs for task in self.project.tasks}
        return [
            name
            for name, made in self.made.items()
            if made.project == self.owner
            and self.project.only_target in (None, made.target)
            and not (
                made.task in targets and (made.on_request or made.target in targets[made.task])
            )
        ]

    def remove(self, names: list[str], in_use: Iterable[Path]) -> list[Diagnostic]:
        """Only a file that is still as it was made goes. Each gets a message."""
        if not names:
            return []
        # By identity, since a file system may take two spellings for one name.
        kept = set(map(_identity, in_use))
        messages = []
        for name in names:
            path, made = self.project.output / name, self.made.pop(name)
            if path.is_file() and _identity(path) not in kept:
                messages.append(_remove(path, made))
        return messages


def _is_inside(name: str) -> bool:
    return not Path(name).anchor and ".." not in Path(name).parts


def _identity(path: Path) -> tuple[int, int] | None:
    with suppress(OSError, ValueError):
        status = path.stat()
        return status.st_dev, status.st_ino
    return None


def _remove(path: Path, made: Made) -> Diagnostic:
    try:
        if _file_digest(path) == made.digest:
            path.unlink()
            return Diagnostic("note", "removed, since nothing makes it now", str(path))
        reason = "it has been changed"
    except OSError as error:
        reason = f"it cannot be removed: {error.strerror}"
    return Diagnostic("warning", f"nothing makes this file now, but {reason}", str(path))
