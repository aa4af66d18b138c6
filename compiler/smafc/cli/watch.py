"""Doing something again whenever a file that it read changes."""

from __future__ import annotations

import argparse
import sys
import time
from collections.abc import Callable
from typing import NoReturn

from smafc.cli.common import BuildStatus, show
from smafc.source.diagnostics import Report
from smafc.source.files import stamps
from smafc.source.position import Stamps

# A build knows which few files it read, so polling those is cheap, and works on any disk.
INTERVAL = 0.2


def watch(build: Callable[[], BuildStatus], options: argparse.Namespace) -> NoReturn:
    while True:
        # Only a file of values can stop a build before it knows what else to watch.
        report, status = Report(), BuildStatus(1, [stamps(options.vars)])
        with report.catching():
            status = build()
        show(report.diagnostics, options)
        if options.diagnostics == "text":
            verdict = "Failed" if status.exit_code else "Built"
            print(f"{verdict}. Watching for changes; Ctrl-C stops.", file=sys.stderr)
        while not has_changed(status.watched):
            time.sleep(INTERVAL)


def has_changed(watched: list[Stamps]) -> bool:
    now = stamps({name for seen in watched for name in seen})
    return any(now[name] != stamp for seen in watched for name, stamp in seen.items())
