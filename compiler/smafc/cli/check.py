"""Report what a build would, and write nothing."""

from __future__ import annotations

import argparse
from pathlib import Path

from smafc.cli.common import add_source_options, load, settings_of, show


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "sources", nargs="*", type=Path, metavar="SOURCE", help="with none, the project"
    )
    add_source_options(parser, "what to check for (default: ma3)")


def run(options: argparse.Namespace) -> int:
    if not options.sources:
        from smafc.cli.project import build_project

        return build_project(options, write=False).status
    status, settings = 0, settings_of(options)
    for source in options.sources:
        result, _ = load(source, settings).build(options.target or "ma3")
        show(result.diagnostics, options)
        status |= not result.ok
    return status
