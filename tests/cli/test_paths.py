"""The names that one command reads and writes: clashes, suffixes, pipes and depfiles."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from smafc.cli import main
from support import build, run

TUNE = "part p { c }"
SIDE_FILES = 'xf { placement files } part p { c } lyrics p { "la" }'


def on_disk():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@pytest.fixture(autouse=True)
def songs(in_own_folder):
    for name in ("x.song", "a/x.song", "b/x.song"):
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_text(TUNE)
    Path("side.song").write_text(SIDE_FILES)
    Path("inc").write_text("tempo 90")
    Path("x.kar").write_text("time 3/4")
    Path("user.song").write_text('include "inc" include "x.kar" ' + TUNE)
    Path("values").write_text("a: 1")
    Path("one.mid").write_bytes(build(TUNE, "xf"))


@pytest.mark.parametrize(
    ("command", "complaint"),
    [
        ("build x.song -o k.mmf --depfile k.mmf", "both an output and the depfile"),
        ("build x.song --depfile a/../x.mmf", "both an output and the depfile"),
        ("build x.song -o - --depfile -", "both an output and the depfile"),
        ("build x.song -o k.mmf --depfile k.mmf/d", "both a file and the folder"),
        ("build x.song -o k.mmf -o k.mmf/k.mid", "both a file and the folder"),
        ("build x.song -o k.mmf -o ./k.mmf", "twice"),
        ("build a/x.song b/x.song -o out/", "both a/x.song and b/x.song; rename"),
        ("build x.song user.song -o k.mmf", "both x.song and user.song; for several"),
        ("build user.song --depfile inc", "is an input"),
        ("build x.song --vars values --depfile values", "is an input"),
        ("build x.song --depfile x.song", "would hold a depfile"),
        ("build side.song -o k.mid --depfile k.XKM", "would hold a depfile"),
        ("build side.song -t xf -o k.mid -o -", "side files"),
        ("build x.song -t ma3 -o x.m4a", "would hold a SMAF file"),
        ("build x.song -t xf -o x.AVI", "would hold a MIDI file"),
        ("preview x.song -o x.wav", "would hold a web page"),
        ("preview x.song -o user.song", "would hold a web page"),
        ("preview user.song -o inc", "is an input"),
        ("import one.mid -o one.mmf", "would hold song text"),
    ],
)
def test_a_clash_is_refused_and_nothing_is_written(command, complaint):
    before = on_disk()
    done = run(*command.split())
    assert done.returncode and complaint in done.stderr.replace("\\", "/")
    assert on_disk() == before


def test_one_source_s_output_never_replaces_another_s_include():
    done = run("build", "x.song", "user.song", "-t", "kar")
    assert done.returncode == 1 and done.stderr.startswith("x.kar: error: this file is an input")
    assert Path("x.kar").read_text() == "time 3/4"


def test_a_name_of_no_known_format_is_taken():
    assert main(["build", "x.song", "-t", "ma3", "-o", "x.bin", "-o", "x.spf"]) == 0
    assert Path("x.bin").read_bytes() == Path("x.spf").read_bytes() == build(TUNE)


@pytest.mark.parametrize(
    ("command", "name"), [("import one.mid", "one.song"), ("preview x.song", "x.html")]
)
def test_a_dash_is_standard_output_and_a_slash_a_folder(command, name):
    piped = run(*command.split(), "-o", "-").stdout
    assert run(*command.split(), "-o", "new/").returncode == 0
    assert piped == Path("new", name).read_text("utf-8") and not Path("-").exists()


def test_an_option_that_is_given_twice_is_reported():
    done = run("build", "x.song", "-t", "ma2", "-t", "ma5", "--transpose", "0", "--transpose", "0")
    assert done.stderr == "smafc: warning: -t is given twice, so ma2 gives way to ma5\n"


def test_names_after_two_dashes_are_files():
    Path("-t.song").write_text(TUNE)
    assert main(["build", "-t", "xf", "--", "-t.song"]) == 0 and Path("-t.mid").exists()


RECIPES = {
    "make": ("Makefile", "m.mmf: m.song\n\ttouch m.mmf\n-include m.d\n"),
    "ninja": (
        "build.ninja",
        "rule s\n command = touch m.mmf\n depfile = m.d\nbuild m.mmf: s m.song\n",
    ),
}


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such names")
@pytest.mark.parametrize("program", RECIPES)
@pytest.mark.parametrize("sign", " !#$%&'()*+,:;<=>?@[]^`{|}~é")
def test_a_depfile_works_or_else_warns(program, sign, capsys):
    if not shutil.which(program):
        pytest.skip(f"{program} is not installed")

    def rebuilds():
        done = subprocess.run([program], capture_output=True, text=True, check=True)
        return "touch" in done.stdout

    name, recipe = RECIPES[program]
    Path(name).write_text(recipe)
    include = Path(f"a{sign}b.song")
    include.write_text("tempo 100")
    Path("m.song").write_text(f'include "{include}" {TUNE}', "utf-8")
    assert main(["build", "m.song", "--depfile", "m.d"]) == 0
    is_warned = program in capsys.readouterr().err
    assert is_warned == (program == "ninja" and sign in "&'*;<>?^`|")
    if not is_warned:
        rebuilds()  # ninja runs any command that is not in its log
        Path("axb.song").touch()
        os.utime("axb.song", (4e9, 4e9))
        assert not rebuilds()
        os.utime(include, (4e9, 4e9))
        assert rebuilds()


@pytest.mark.parametrize("name", ["a=b.song", "100%.song", "[x].song"])
def test_a_name_that_make_would_misread(name, capsys):
    Path(name).write_text(TUNE)
    assert main(["build", name, "--depfile", "m.d"]) == 0
    assert "make cannot read" in capsys.readouterr().err
