"""Sound and timed words on the command line and in projects."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import smafc
from support import build, run

SONG = 'part p { c4 e } lyrics p { "la lo" }'
LONG_SONG = "part p { instrument flute  repeat 600 { c1 } }"


@pytest.fixture(autouse=True)
def song(monkeypatch):
    Path("a.song").write_text(SONG)
    Path("temporary").mkdir()
    monkeypatch.setenv("TMPDIR", str(Path("temporary").absolute()))


def on_disk():
    return sorted(path.as_posix() for path in Path().rglob("*") if path.is_file())


def stop_after(progress, stop, *arguments):
    """Runs a command on a terminal, and sends the signal once that shows the progress."""
    screen, terminal = os.openpty()
    command = [sys.executable, "-m", "smafc", *arguments]
    with subprocess.Popen(
        command,
        stderr=terminal,
        env=os.environ | {"TERM": "xterm"},
        preexec_fn=lambda: signal.signal(stop, signal.SIG_DFL),
    ) as process:
        os.close(terminal)
        shown = b""
        while progress not in shown:
            shown += os.read(screen, 1000)
        process.send_signal(stop)
    os.close(screen)
    assert process.returncode == 128 + stop


def test_the_extension_chooses_and_the_target_is_what_is_played():
    done = run("build", "a.song", "-t", "ma2", "-o", "a.WAV", "-o", "a.mmf", "-o", "a.srt")
    assert (done.returncode, done.stderr) == (0, "")
    assert on_disk() == ["a.WAV", "a.mmf", "a.song", "a.srt"]
    assert Path("a.WAV").read_bytes() == smafc.compile_file("a.mmf", "wav").data


def test_a_rendered_target_names_its_file_or_goes_to_a_pipe():
    assert run("build", "a.song", "-t", "ultrastar").returncode == 0
    assert "#MP3:a.mp3" in Path("a.txt").read_text()
    assert run("build", "a.song", "-t", "lrc", "-o", "-").stdout == build(SONG, "lrc").decode()


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ("-t wav -o a.mp3", "no output is one"),
        ("-t mp3 -o a.m4a", "end it in .mp3"),
        ("-o a.txt", "cannot tell what to write"),
        ("-o a.gif --size 720p", "WIDTHxHEIGHT"),
        ("-o a.lrc -o a.wav --soundfont none.sf2", "cannot read this SoundFont"),
    ],
)
def test_a_slip_writes_nothing(arguments, complaint):
    done = run("build", "a.song", *arguments.split())
    assert done.returncode and complaint in done.stderr
    assert on_disk() == ["a.song"]


def test_an_option_that_no_output_uses_is_reported():
    assert "--soundfont is only for" in run("build", "a.song", "--soundfont", "gm.sf2").stderr


def test_check_reports_and_writes_nothing():
    assert run("check", "a.song", "-t", "mp3").returncode == 0
    assert run("check", "a.song", "-t", "mp3", "--soundfont", "a.song").returncode == 1
    assert on_disk() == ["a.song"]


def test_a_project_renders_what_is_out_of_date_and_removes_what_it_drops():
    Path("smafc.yaml").write_text("sources: a.song\ntargets: [wav, lrc]\nvia: ma2")
    assert run("build").stdout.startswith("1 built")
    assert Path("build/wav/a.wav").read_bytes() == build(SONG, "wav", via="ma2")
    assert run("build").stdout.startswith("0 built")
    Path("smafc.yaml").write_text("sources: a.song\ntargets: [lrc]")
    run("build")
    assert on_disk() == ["a.song", "build/.smafc-state.json", "build/lrc/a.lrc", "smafc.yaml"]


@pytest.mark.skipif(os.name != "posix", reason="it needs a terminal and signals")
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_render_shows_progress_and_leaves_nothing_if_it_is_stopped(stop):
    Path("a.song").write_text(LONG_SONG)
    Path("a.ogg").write_text("old")
    stop_after(b"1% a.ogg", stop, "build", "a.song", "-o", "a.ogg")
    assert on_disk() == ["a.ogg", "a.song"] and Path("a.ogg").read_text() == "old"


@pytest.mark.skipif(os.name != "posix", reason="it needs a terminal and signals")
def test_a_project_s_workers_drop_their_renders_if_it_is_stopped():
    for name in "bcd":
        Path(f"{name}.song").write_text(LONG_SONG)
    Path("smafc.yaml").write_text('sources: "*.song"\ntargets: [ogg]')
    stop_after(b"1/4", signal.SIGTERM, "build", "-j", "2")
    made = [name for name in on_disk() if name.startswith(("build/ogg", "temporary"))]
    assert made == ["build/ogg/a.ogg"]
