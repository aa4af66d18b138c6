"""Building again when a source changes."""

import signal
import subprocess
import sys
import time
from pathlib import Path

from support import build


def test_watch():
    Path("a.song").write_text('include "b"')
    Path("b.song").write_text("part p { c }")
    with subprocess.Popen(
        [sys.executable, "-m", "smafc", "build", "a.song", "--watch"],
        stderr=subprocess.PIPE,
        text=True,
    ) as process:
        try:
            assert process.stderr.readline().startswith("Built")
            time.sleep(0.3)
            Path("c.song").write_text("part p { d e }")
            Path("c.song").replace("b.song")
            assert process.stderr.readline().startswith("Built")
            assert Path("a.mmf").read_bytes() == build("part p { d e }")
        finally:
            process.send_signal(signal.SIGINT)
        assert (process.wait(), process.stderr.read()) == (130, "")
