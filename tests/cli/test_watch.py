"""Building again when a source changes."""

import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from support import build


def allow_interrupts():
    """A job that a shell starts in the background inherits an ignored SIGINT."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a signal")
@pytest.mark.timeout(60)
def test_watch():
    Path("a.song").write_text('include "b"')
    Path("b.song").write_text("part p { c }")
    with subprocess.Popen(
        [sys.executable, "-m", "smafc", "build", "a.song", "--watch"],
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=allow_interrupts,
    ) as process:
        try:
            assert process.stderr.readline().startswith("Built")
            time.sleep(0.3)
            Path("c.song").write_text("part p { d e }")
            Path("c.song").replace("b.song")
            assert process.stderr.readline().startswith("Built")
            assert Path("a.mmf").read_bytes() == build("part p { d e }")
            process.send_signal(signal.SIGINT)
            assert (process.wait(), process.stderr.read()) == (130, "")
        finally:
            process.kill()  # Leaving the block waits for it.
