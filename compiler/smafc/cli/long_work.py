"""What long work needs on the command line: a progress bar, and a tidy end when it is stopped."""

from __future__ import annotations

import argparse
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from smafc.cli.common import is_terminal
from smafc.source.diagnostics import printable

BAR_WIDTH = 30
LONGEST_LABEL = 20  # characters, so that even wide ones leave the line within 80 columns
CLEAR_LINE = "\r\x1b[K"
STOP_SIGNALS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]


class ProgressBar:
    """A line on the terminal that makes way for messages. Elsewhere it shows nothing."""

    def __init__(self, options: argparse.Namespace) -> None:
        self.visible = is_terminal() and options.diagnostics == "text"
        self.line = ""

    def draw(self, share: float, label: str) -> None:
        bar = "#" * int(BAR_WIDTH * share)
        line = f"[{bar:<{BAR_WIDTH}}] {label}"
        if self.visible and line != self.line:
            self.clear()
            print(line, end="", file=sys.stderr, flush=True)
            self.line = line

    def clear(self) -> None:
        if self.line:
            print(CLEAR_LINE, end="", file=sys.stderr, flush=True)
            self.line = ""


@contextmanager
def progress_of(name: str, options: argparse.Namespace) -> Iterator[Callable[[float], None]]:
    """Gives the function that shows how much of the named file is done."""
    bar, label = ProgressBar(options), printable(name)[-LONGEST_LABEL:]
    try:
        yield lambda share: bar.draw(min(share, 1), f"{min(share, 1):4.0%} {label}")
    finally:
        bar.clear()


@contextmanager
def tidy_on_signals() -> Iterator[None]:
    """A request to stop unwinds the stack as Ctrl-C does, so temporary files are removed."""
    is_main = threading.current_thread() is threading.main_thread()
    # One that is ignored stays so, as under nohup.
    taken = [each for each in STOP_SIGNALS if is_main and signal.getsignal(each) == signal.SIG_DFL]
    for number in taken:
        signal.signal(number, _exit)
    try:
        yield
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_DFL)


def _exit(number: int, frame: object) -> None:
    sys.exit(128 + number)
