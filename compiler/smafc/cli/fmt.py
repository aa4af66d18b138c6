"""Lay sources out in the one standard way."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

from smafc.cli.common import PIPE, add_message_options, show
from smafc.source import files
from smafc.source.diagnostics import Fault, Report
from smafc.source.position import Context, Position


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
    status = 0
    for given in options.sources:
        for path in sorted(given.rglob("*.[sS][oO][nN][gG]")) if given.is_dir() else [given]:
            report = Report()
            with report.catching():
                status |= _format(path, options, report)
            show(report.diagnostics, options)
            status |= report.failed
    return status


def _format(path: Path, options: argparse.Namespace, report: Report) -> int:
    from smafc.syntax.formatter import format_source
    from smafc.syntax.includes import is_template

    if is_template(path.name):
        raise Fault(
            files.whole_file(path), "a template cannot be formatted, because it is not yet a song"
        )
    data = sys.stdin.buffer.read(files.MAX_FILE) if path == PIPE else files.read_bytes(path)
    source = files.decode_source(
        data,
        "<stdin>" if path == PIPE else str(path),
        path.parent,
        Context(encoding=options.encoding or ""),
    )
    if (text := format_source(source, report)) is None:
        return 1
    # git gives Windows users CRLF, and a file should not fail the check for that.
    formatted = text.replace("\n", "\r\n" if b"\r\n" in data else "\n").encode()
    if options.check:
        if formatted != data:
            offset = next(
                (i for i, (a, b) in enumerate(zip(source.text, text, strict=False)) if a != b),
                min(len(text), len(source.text)),
            )
            report.error(
                Position(source, offset), "this file is not formatted", "run smafc fmt on it"
            )
    elif path == PIPE:
        sys.stdout.buffer.write(formatted)
    elif formatted != data:
        show(problems := files.save({path: formatted}), options)
        return int(bool(problems))
    return 0
