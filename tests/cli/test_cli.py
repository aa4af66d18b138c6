import os
from pathlib import Path

import pytest
import yaml

import smafc
from support import ROOT, build, midi, run, top

TUNE = "part bell { instrument celesta  c8 e g c' }"


@pytest.fixture(autouse=True)
def tune(in_own_folder):
    Path("tune.song").write_text(TUNE)


def test_version():
    assert run("--version").stdout == f"smafc {smafc.__version__}\n"


def test_the_default_output_is_beside_the_source():
    done = run("build", "tune.song")
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")
    assert b"MTR\5" in top(Path("tune.mmf").read_bytes())


def test_each_output_gets_the_target_of_its_suffix():
    assert (
        run(
            "build", "tune.song", "-t", "ma2", "-o", "out/a.MMF", "-o", "a.mid", "-o", "a.kar"
        ).returncode
        == 0
    )
    assert b"MTR\1" in top(Path("out/a.MMF").read_bytes())
    assert [midi(Path(name).read_bytes()).type for name in ("a.mid", "a.kar")] == [0, 1]


def test_a_broken_source_leaves_its_output_alone_and_does_not_stop_the_others():
    Path("bad.song").write_text("part p { x }")
    Path("bad.mmf").write_bytes(b"old")
    done = run("build", "bad.song", "tune.song")
    assert done.returncode == 1 and done.stderr.startswith("bad.song:1:10: error:")
    assert Path("bad.mmf").read_bytes() == b"old" and Path("tune.mmf").read_bytes() == build(TUNE)


def test_outputs_are_written_together_or_not_at_all():
    done = run("build", "tune.song", "-o", "a.mmf", "-o", "tune.song/b.mid")
    assert done.returncode == 1 and "b.mid: error: cannot write" in done.stderr
    assert [path.name for path in Path().iterdir()] == ["tune.song"]


def test_check_writes_nothing_and_knows_targets():
    Path("bent.song").write_text("part p { bend 100 c }")
    assert run("check", "bent.song", "--strict").returncode == 0
    assert run("check", "bent.song", "-t", "ma2").returncode == 0
    assert run("check", "bent.song", "-t", "ma2", "--strict").returncode == 1
    assert not list(Path().glob("*.mmf"))


@pytest.mark.parametrize(
    "arguments",
    [
        "",
        "build tune.song -t ma4",
        "build tune.song -o x.txt",
        "build tune.song -t xf -o x.mmf",
        "build tune.song -t xf -o tune.song",
        "build tune.song b.song -o x.mmf",
    ],
)
def test_wrong_usage(arguments):
    done = run(*arguments.split())
    assert done.returncode == 2 and "usage:" in done.stderr
    assert Path("tune.song").read_text() == TUNE


def test_a_missing_source():
    done = run("build", "gone.song")
    assert done.returncode == 1 and done.stderr.startswith("gone.song: error: cannot read")


def test_the_bytes_depend_on_neither_hashing_nor_the_cache():
    for seed, cache in (("1", "cache"), ("2", "cache"), ("3", "tune.song")):
        env = os.environ | {"PYTHONHASHSEED": seed, "XDG_CACHE_HOME": str(Path(cache).resolve())}
        assert run("build", "tune.song", env=env).returncode == 0
        assert Path("tune.mmf").read_bytes() == build(TUNE)


def test_the_api():
    result = smafc.compile_file("tune.song", "xf")
    assert result.ok and result.diagnostics == () and result.target == "xf"
    result.write("out.mid")
    assert Path("out.mid").read_bytes() == result.data
    failed = smafc.compile_text("part p {\n x }", name="n")
    assert failed.diagnostics[0][:6] == ("error", '"x" is not a note', "n", 2, 2, " x }")
    with pytest.raises(smafc.CompileError, match="n:2:2"):
        failed.write("out.mid")
    with pytest.raises(ValueError, match="ma4"):
        smafc.compile_text(TUNE, "ma4")


def test_the_hooks_name_real_commands():
    for hook in yaml.safe_load((ROOT / ".pre-commit-hooks.yaml").read_text()):
        assert run(*hook["entry"].split()[1:], "--help").returncode == 0
