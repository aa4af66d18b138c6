"""Report what a build would, and write nothing."""

from __future__ import annotations

import argparse
from pathlib import Path

from smafc.cli.common import add_source_options, load, settings_of, show
from smafc.pipeline.targets import DEFAULT_TARGET
from smafc.source.lazy import lazy

_build_project = lazy("smafc.cli.project:build_project")
_check_projects_of = lazy("smafc.cli.project:check_projects_of")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "sources", nargs="*", type=Path, metavar="SOURCE", help="with none, the project"
    )
    parser.add_argument(
        "--projects", action="store_true", help="check the whole projects that hold these files"
    )
    add_source_options(parser, "what to check for (default: ma3)")


def run(options: argparse.Namespace) -> int:
    if not options.sources:
        return int(_build_project(options, write=False).exit_code)
    if options.projects:
        return int(_check_projects_of(options.sources, options))
    settings = settings_of(options)
    failed = False
    for source in options.sources:
        result, _ = load(source, settings).build(options.target or DEFAULT_TARGET)
        show(result.diagnostics, options)
        failed |= not result.ok
    return int(failed)
