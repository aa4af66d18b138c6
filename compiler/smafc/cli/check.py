"""Report what a build would, and write nothing."""

from __future__ import annotations

import argparse

from smafc.cli.common import add_source_options, show
from smafc.pipeline import Options, load_file


def configure(parser: argparse.ArgumentParser) -> None:
    add_source_options(parser, "what to check for (default: ma3)")


def run(options: argparse.Namespace) -> int:
    status = 0
    for source in options.sources:
        result = load_file(source).build(options.target or "ma3", Options(options.strict))
        show(result.diagnostics)
        status |= not result.ok
    return status
