"""What the commands share."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path

from smafc.source.diagnostics import Diagnostic, printable
from smafc.source.files import write_files
from smafc.targets import TARGETS


class UsageError(Exception):
    def __str__(self) -> str:
        return printable(super().__str__())


def add_source_options(parser: argparse.ArgumentParser, target_help: str) -> None:
    parser.add_argument("sources", nargs="+", type=Path, metavar="SOURCE", help="a .song file")
    parser.add_argument("-t", "--target", type=str.lower, choices=TARGETS, help=target_help)
    parser.add_argument("--strict", action="store_true", help="treat warnings as errors")


def show(diagnostics: Iterable[Diagnostic]) -> None:
    for diagnostic in dict.fromkeys(diagnostics):
        print(diagnostic, file=sys.stderr)


def save(files: Mapping[Path, bytes]) -> bool:
    try:
        write_files(files)
    except BrokenPipeError:
        raise
    except OSError as error:
        name = error.filename2 or error.filename or next(iter(files))
        show([Diagnostic("error", f"cannot write this file: {error.strerror}", str(name))])
        return False
    return True
