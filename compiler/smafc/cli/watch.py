"""Doing something again whenever a file that it read changes."""

from __future__ import annotations

import argparse
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from smafc.cli.common import show
from smafc.source.diagnostics import Report

# A build knows which few files it read, so polling those is cheap, and works on any disk.
INTERVAL = 0.2


class Round(NamedTuple):
    status: int
    watched: list[Path]


def watch(work: Callable[[], Round], options: argparse.Namespace) -> int:
    if not options.watch:
        return work().status
    from smafc.project.build import stamps

    watched = [*options.vars]
    while True:
        before, report, status = stamps(watched), Report(), 1
        with report.catching():
            status, watched = work()
        show(report.diagnostics, options)
        if options.diagnostics == "text":
            print(
                f"{'Failed' if status else 'Built'}. Watching for changes; Ctrl-C stops.",
                file=sys.stderr,
            )
        seen = stamps(watched)
        # A file changed during the build starts the next at once. A build itself changes folders.
        seen |= {
            name: stamp
            for name, stamp in before.items()
            if name in seen and not Path(name).is_dir()
        }
        while stamps(watched) == seen:
            time.sleep(INTERVAL)
