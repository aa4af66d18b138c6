"""Writing outputs, and failures of the machine."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from PIL import Image

from support import build, run


def test_an_input_is_never_overwritten():
    Image.new("1", (1, 1)).save("a.mmf", "PNG")
    Path("a.song").write_text('image i "a.mmf" show image i part p { c }')
    assert run("build", "a.song").returncode == 1 and Path("a.mmf").read_bytes().startswith(
        b"\x89PNG"
    )
    Path("b.mmf").write_bytes(build("part p { c }"))
    assert run("build", "b.mmf").returncode == 2


@pytest.mark.skipif(sys.platform != "linux", reason="it needs Linux's limit on the size of a file")
def test_a_full_disk_leaves_the_old_file_and_nothing_else():
    import resource

    Path("a.song").write_text("part p { c }")
    Path("a.mmf").write_text("old")
    done = run(
        "build",
        "a.song",
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (40, 40)),
        env=os.environ | {"PYTHONDONTWRITEBYTECODE": "1"},
    )
    assert done.returncode == 1 and done.stderr.startswith("a.mmf: error: cannot write")
    assert Path("a.mmf").read_text() == "old" and len(list(Path().iterdir())) == 2


def test_a_closed_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run(
        [sys.executable, "-m", "smafc", "list", "voices"], stdout=writer, stderr=subprocess.PIPE
    )
    assert (done.returncode, done.stderr) == (1, b"")


def test_a_depfile_escapes_names():
    Path("a b#$.song").write_text("part p { c }")
    Path("t.song").write_text('include "a b#$"')
    run("build", "t.song", "--depfile", "t.d")
    assert Path("t.d").read_text() == "t.mmf: t.song a\\ b\\#$$.song\na\\ b\\#$$.song:\n"


def test_pipes_and_json():
    command = [sys.executable, "-m", "smafc", "build", "-", "-t", "xf"]
    assert subprocess.run(command, input=b"part p { c }", capture_output=True).stdout == build(
        "part p { c }", "xf"
    )
    found = json.loads(run("check", "-", "--diagnostics", "json", input="part p { x }").stderr)
    assert [found[key] for key in ("severity", "file", "line", "column")] == [
        "error",
        "<stdin>",
        1,
        10,
    ]
