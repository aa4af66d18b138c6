import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from support import ROOT, mobile, run


@pytest.fixture
def project():
    shutil.copytree(
        ROOT / "examples/project",
        ".",
        dirs_exist_ok=True,
        ignore=shutil.ignore_patterns("build", "out"),
    )
    for path in Path().rglob("*"):
        os.utime(path, (1e9, 1e9))


def touch(name):
    for path in Path().glob("out/*"):
        os.utime(path, (1.1e9, 1.1e9))
    os.utime(name, (1.2e9, 1.2e9))


def test_a_project_builds_its_variants_and_then_only_what_changed(project):
    assert run("build").stdout == "6 built, 0 up to date, 0 failed\n"
    low, high = (
        mobile(Path(f"build/ma3/scale-{name}.mmf").read_bytes())[0][0].key
        for name in ("low", "high")
    )
    assert (low, high) == (69, 74) and len(list(Path().glob("build/*/*.mmf"))) == 12
    assert run("build", cwd="songs").returncode == 0
    run("build")
    assert run("build").stdout.startswith("0 built, 6 up")
    for change, count in [
        (lambda: touch("pictures/balloon.png"), 2),
        (lambda: touch("lib/band.song"), 4),
        (Path("build/ma2/party-low.mmf").unlink, 1),
        (lambda: shutil.copy("lib/band.song", "songs/band"), 4),
    ]:
        change()
        assert run("build").stdout.startswith(f"{count} built")
    assert run("build", "-D", "root=d").stdout.startswith("6 built")


def test_a_project_carries_on_past_broken_songs(project):
    for name in ("a", "z"):
        Path(f"songs/{name}.song").write_text("part p { x }")
    for _ in "12":
        done = run("build")
        assert (
            done.returncode == 1
            and "songs/a.song:1:10" in done.stderr
            and "songs/z.song:1:10" in done.stderr
        )
    assert done.stdout == "0 built, 6 up to date, 4 failed\n"


@pytest.mark.parametrize(
    ("text", "place", "message"),
    [
        ("sources: a.song\ntargts: [ma3]", "2:1", '"targets"'),
        ("sources: a.song\nvariants:\n  low:\n    transpos: 2", "4:5", '"transpose"'),
        ("sources: a.song\ntargets: [ma3, ma4]", "2:16", "unknown target"),
        ("sources: a.song\nstrict: 3", "2:1", "true or false"),
        ("sources: b*.song", "1:10", "no file matches"),
        ("sources: [a.song\nx: 1", "2:2", "not valid YAML"),
        ("sources: a.song\nsources: a.song", "2:1", "given once"),
    ],
)
def test_faults_in_the_project_file(text, place, message):
    Path("a.song").write_text("part p { c }")
    Path("smafc.yaml").write_text(text)
    done = run("build")
    assert (
        done.returncode == 1
        and f"smafc.yaml:{place}: error" in done.stderr
        and message in done.stderr
    )


def test_init_writes_a_project_that_builds_and_never_overwrites():
    assert run("init", "new").returncode == 0
    done = run("build", "--strict", cwd="new")
    assert (done.returncode, done.stderr) == (0, "") and Path("new/build/xf/karaoke.mid").exists()
    assert run("init", "new").returncode == 1


@pytest.mark.skipif(not shutil.which("make"), reason="make is not installed")
def test_make_rebuilds_exactly_what_a_change_touches(project):
    def made():
        printed = subprocess.run(
            ["make", f"SMAFC={sys.executable} -m smafc"], capture_output=True, text=True, check=True
        ).stdout
        return [name for name in ("morning", "party", "scale") if f"out/{name}.mmf" in printed]

    assert [made(), made()] == [["morning", "party", "scale"], []]
    touch("pictures/balloon.png")
    assert made() == ["party"]
    os.utime("pictures/balloon.png", (1e9, 1e9))
    touch("lib/band.song")
    assert made() == ["morning", "party"]


@pytest.mark.skipif(sys.platform == "win32", reason="it needs a pseudo-terminal")
@pytest.mark.parametrize("no_color", ["", "1"])
def test_a_terminal_gets_a_progress_bar_and_colour_unless_it_says_no(no_color):
    Path("a.song").write_text("part p { x }")
    Path("smafc.yaml").write_text("sources: a.song")
    ours, theirs = os.openpty()
    subprocess.run(
        [sys.executable, "-m", "smafc", "build"],
        stderr=theirs,
        env=os.environ | {"TERM": "xterm", "NO_COLOR": no_color},
    )
    shown = os.read(ours, 9999)
    assert b"] 1/1" in shown and (b"\x1b[1;31m" in shown) != bool(no_color)
    assert "\x1b" not in run("build").stderr
