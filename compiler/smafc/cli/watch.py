"""Doing something again whenever a file that it read changes."""

from __future__ import annotations

import argparse
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import NoReturn

from smafc.cli.common import BuildStatus, show
from smafc.project.build import stamps
from smafc.source.diagnostics import Report

# A build knows which few files it read, so polling those is cheap, and works on any disk.
INTERVAL = 0.2


def watch(build: Callable[[], BuildStatus], options: argparse.Namespace) -> NoReturn:
    watched = [*options.vars]
    while True:
        before = stamps(watched)
        report, exit_code = Report(), 1
        with report.catching():
            exit_code, watched = build()
        show(report.diagnostics, options)
        if options.diagnostics == "text":
            verdict = "Failed" if exit_code else "Built"
            print(f"{verdict}. Watching for changes; Ctrl-C stops.", file=sys.stderr)
        seen = stamps(watched)
        # A file changed during the build starts the next at once. A build itself changes folders.
        seen |= {
            name: stamp
            for name, stamp in before.items()
            if name in seen and not Path(name).is_dir()
        }
        while stamps(watched) == seen:
            time.sleep(INTERVAL)
