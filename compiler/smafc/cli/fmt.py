"""Lay sources out in the one standard way."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

from smafc.cli.common import PIPE, add_message_options, context_of, save_files, show
from smafc.source import files
from smafc.source.diagnostics import Fault, Report
from smafc.source.lazy import lazy
from smafc.source.position import Position
from smafc.syntax.includes import is_template

_format_source = lazy("smafc.syntax.formatter:format_source")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "sources",
        nargs="+",
        type=Path,
        metavar="SOURCE",
        help="a .song file, a folder of them, or -",
    )
    parser.add_argument(
        "--check", action="store_true", help="change nothing, and fail if a file would change"
    )
    add_message_options(parser)


def run(options: argparse.Namespace) -> int:
    failed = False
    for given in options.sources:
        for path in _songs_in(given):
            report = Report()
            with report.catching():
                failed |= not _format(path, options, report)
            show(report.diagnostics, options)
            failed |= report.failed
    return int(failed)


def _songs_in(path: Path) -> list[Path]:
    if path.is_dir():
        return sorted(path.rglob("*.[sS][oO][nN][gG]"))
    return [path]


def _first_difference(one: str, other: str) -> int:
    for offset, (a, b) in enumerate(zip(one, other, strict=False)):
        if a != b:
            return offset
    return min(len(one), len(other))


def _format(path: Path, options: argparse.Namespace, report: Report) -> bool:
    """False if the source could not be parsed or written."""
    if is_template(path.name):
        raise Fault(
            files.whole_file(path), "a template cannot be formatted, because it is not yet a song"
        )
    if path == PIPE:
        name, data = "<stdin>", sys.stdin.buffer.read(files.MAX_FILE)
    else:
        name, data = str(path), files.read_bytes(path)
    source = files.decode_source(data, name, path.parent, context_of(options))
    if (text := _format_source(source, report)) is None:
        return False
    formatted = text.encode()
    if b"\r\n" in data:  # git gives Windows users CRLF, which should not fail the check.
        formatted = formatted.replace(b"\n", b"\r\n")
    if options.check:
        if formatted != data:
            at = Position(source, _first_difference(source.text, text))
            report.error(at, "this file is not formatted", "run smafc fmt on it")
    elif path == PIPE:
        sys.stdout.buffer.write(formatted)
    elif formatted != data:
        return save_files({path: formatted}, [], options)
    return True
