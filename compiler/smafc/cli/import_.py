"""Turn a MusicXML, MIDI, SMAF or RTTTL file into .song text."""

from __future__ import annotations

import argparse
from pathlib import Path

from smafc.cli.common import (
    PIPE,
    UsageError,
    add_accompany_option,
    add_cut_options,
    add_encoding_option,
    add_tune_option,
    check_suffix,
    context_of,
    output_path,
    save_files,
    show,
)
from smafc.pipeline.compile import asks_for_cut, cut_of
from smafc.source.diagnostics import Diagnostic, Report
from smafc.source.files import real
from smafc.source.lazy import lazy

_import_file = lazy("smafc.pipeline.importing:import_file")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument(
        "-o",
        "--output",
        metavar="OUT.song",
        help="a file, a folder/, or - (default: beside the file)",
    )
    manner = parser.add_mutually_exclusive_group()
    manner.add_argument(
        "--tidy", action="store_true", help="write the song as a musician would, for editing"
    )
    manner.add_argument(
        "--quantize", action="store_true", help="move notes to the grid, for cleaner text"
    )
    parser.add_argument(
        "--grid",
        type=int,
        choices=[4, 8, 16, 32],
        default=16,
        help="the shortest note when quantizing (default: 16)",
    )
    parser.add_argument(
        "-f", "--force", action="store_true", help="overwrite files that are in the way"
    )
    add_accompany_option(parser)
    add_encoding_option(parser)
    add_tune_option(parser)
    add_cut_options(parser)


def run(options: argparse.Namespace) -> int:
    output = output_path(options.output or f"{options.file.parent}/", f"{options.file.stem}.song")
    if real(output) == real(options.file):
        raise UsageError("the output would overwrite the file itself")
    check_suffix(output, "song")
    context = context_of(options)
    grid = options.grid if options.quantize else 0
    cut = cut_of(vars(options)) if asks_for_cut(vars(options)) else None
    report, files = Report(), {}
    with report.catching():
        files = _import_file(
            options.file, output, grid, report, context, tidy=options.tidy, cut=cut
        )
    show(report.diagnostics, options)
    if report.failed:
        return 1
    if output == PIPE and len(files) > 1:
        raise UsageError("this song has files beside it, so it cannot go to standard output")
    in_the_way = [
        path
        for path, data in files.items()
        if path != PIPE and path.is_file() and path.read_bytes() != data and not options.force
    ]
    problems = [
        Diagnostic("error", "this file exists", str(path), hint="overwrite it with --force")
        for path in in_the_way
    ]
    show(problems, options)
    if problems or not save_files(files, [options.file, *context.read], options):
        return 1
    return 0
