"""The rules that tell make and ninja what an output was made from."""

from __future__ import annotations

import glob
import re
from collections.abc import Iterator
from pathlib import Path

from smafc.source.diagnostics import Diagnostic

# As GNU Make reads them. It takes the backslashes off a semicolon twice.
ESCAPES = {"$": "$$", ";": r"\\\;"} | {sign: "\\" + sign for sign in " \t#:|*?"}
NINJA_CANNOT_READ = r"""[\x00-\x1f\x7f"&'*;<>?^`|]|\\[ #$:]|[\\:]$"""
MAKE_CANNOT_READ = r"[\x00-\x1f]|\\[ #:;|*?]|\\$|^~|\(.*\)$"  # The last is an archive's member.
MAKE_CANNOT_BUILD = r"[%=|]"  # in the name of an output


def _escaped(path: Path) -> str:
    name = path.as_posix()
    drive = name[: len(path.drive)]  # Both programs know the colon of C:/.
    return drive + name[len(drive) :].translate(str.maketrans(ESCAPES))


def rules(outputs: list[Path], inputs: list[Path]) -> str:
    """An empty rule for each input lets make carry on when that file is no longer needed."""
    names = [_escaped(path) for path in inputs]
    rule = f"{' '.join(map(_escaped, outputs))}: {' '.join(names)}\n"
    return rule + "".join(f"{name}:\n" for name in names[1:])


def misread_names(outputs: list[Path], inputs: list[Path]) -> Iterator[Diagnostic]:
    """A warning for each name that no escape gets across."""
    for path in (*outputs, *inputs):
        name, programs = path.as_posix(), []
        if (
            re.search(MAKE_CANNOT_READ, name)
            or (path in outputs and re.search(MAKE_CANNOT_BUILD, name))
            or (path in inputs[:1] and "=" in name)  # It would set a variable.
            or _matches_others(name)
        ):
            programs.append("make")
        if re.search(NINJA_CANNOT_READ, name):
            programs.append("ninja")
        if programs:
            message = f"{' and '.join(programs)} cannot read this name in a depfile"
            yield Diagnostic("warning", message, name, hint="rename the file")


def _matches_others(name: str) -> bool:
    """To make, a[1] is a wildcard if there is an a1. With an escape, ninja would lose the name."""
    pattern = re.sub(r"[*?]", r"[\g<0>]", name)
    matches = glob.glob(pattern)  # noqa: PTH207 - It may be absolute.
    return any(Path(match) != Path(name) for match in matches)
