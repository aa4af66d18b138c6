"""No output is left stale: saves during a build, and outputs that nothing makes now."""

import json
import shutil
from pathlib import Path

import pytest
import yaml

from smafc.cli import main, watch
from smafc.pipeline import compile as compiling
from support import ROOT, build, run

TUNE = "part p { c }"


def write(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)


def outputs():
    return sorted(path.relative_to("build").as_posix() for path in Path().glob("build/*/*"))


def save_during_the_first_build(monkeypatch, files):
    """After every source has been read, and before anything is written."""
    real_write = compiling.targets.write

    def saving_write(song):
        write(files)
        files.clear()
        return real_write(song)

    monkeypatch.setattr(compiling.targets, "write", saving_write)


@pytest.mark.parametrize(
    ("source", "text", "saved"),
    [
        ("a.song", 'include "inc"', "lib/inc.song"),
        ("a.song", 'include "inc"', "inc.song"),  # It comes to hide the one in lib.
        ("a.song", TUNE, "a.song"),
        ("a.song.j2", '{% include "inc.song" %}', "lib/inc.song"),
    ],
)
def test_a_save_during_a_build_is_built_next_time(monkeypatch, source, text, saved):
    write({source: text, "lib/inc.song": TUNE, "smafc.yaml": f"sources: {source}\ninclude: lib"})
    save_during_the_first_build(monkeypatch, {saved: "part p { d e }"})
    assert main(["build"]) == 0 and Path("build/ma3/a.mmf").read_bytes() == build(TUNE)
    assert main(["build"]) == 0
    assert Path("build/ma3/a.mmf").read_bytes() == build("part p { d e }")


@pytest.mark.timeout(30)
@pytest.mark.parametrize(
    ("command", "saved", "output"),
    [
        ("build a.song", {"a.song": "part p { d e }"}, "a.mmf"),
        ("build a.song", {"inc": "part p { d e }"}, "a.mmf"),
        ("build", {"inc": "part p { d e }"}, "build/ma3/a.mmf"),
        ("build", {"b.song": "part p { d e }"}, "build/ma3/b.mmf"),
        ("build", {"smafc.yaml": "sources: c.x", "c.x": "part p { d e }"}, "build/ma3/c.mmf"),
    ],
)
def test_watching_sees_a_save_during_its_first_build(monkeypatch, command, saved, output):
    def stop_when_idle(seconds):
        raise KeyboardInterrupt

    write({"a.song": 'include "inc"', "inc": TUNE, "smafc.yaml": "sources: '*.song'"})
    save_during_the_first_build(monkeypatch, saved)
    monkeypatch.setattr(watch.time, "sleep", stop_when_idle)
    with pytest.raises(KeyboardInterrupt):
        main([*command.split(), "--watch"])
    assert Path(output).read_bytes() == build("part p { d e }")


@pytest.fixture
def built():
    write({"old.song": TUNE, "smafc.yaml": "sources: '*.song'\ntargets: [ma3, xf]"})
    assert main(["build"]) == 0


def test_a_renamed_source_s_outputs_are_removed_and_named(built, capsys):
    write({"build/ma3/mine.mmf": "mine", "build/xf/old.mid": "edited"})
    Path("old.song").rename("new.song")
    assert main(["check"]) == 0 and "ma3/old.mmf" in outputs()
    assert main(["build"]) == 0
    assert outputs() == ["ma3/mine.mmf", "ma3/new.mmf", "xf/new.mid", "xf/old.mid"]
    told = capsys.readouterr().err
    assert "old.mmf: note: removed" in told and "old.mid: warning" in told


def test_a_target_goes_when_the_project_drops_it_and_not_for_a_flag(built):
    assert main(["build", "-t", "ma2"]) == 0 and main(["build"]) == 0
    assert outputs() == ["ma2/old.mmf", "ma3/old.mmf", "xf/old.mid"]
    write({"smafc.yaml": "sources: '*.song'"})
    assert run("build", cwd="build").returncode == 0
    assert outputs() == ["ma2/old.mmf", "ma3/old.mmf"]


def test_a_failed_build_removes_nothing(built):
    Path("old.song").unlink()
    write({"new.song": "part p { x }"})
    assert main(["build"]) == 1 and outputs() == ["ma3/old.mmf", "xf/old.mid"]


def test_side_files_that_are_no_longer_written_are_removed(built, capsys):
    write({"old.song": 'xf { placement files } part p { c } lyrics p { "la" }'})
    assert main(["build", "-t", "xf"]) == 0 and "xf/old.XKM" in outputs()
    write({"old.song": TUNE})
    capsys.readouterr()
    assert main(["build", "--strict"]) == 0 and outputs() == ["ma3/old.mmf", "xf/old.mid"]
    assert "warning" not in capsys.readouterr().err


def test_projects_that_share_a_folder_keep_each_other_s_outputs(built):
    write({"other/b.song": TUNE, "other/smafc.yaml": "sources: b.song\noutput: ../build"})
    assert run("build", cwd="other").returncode == 0 and main(["build"]) == 0
    assert outputs() == ["ma3/b.mmf", "ma3/old.mmf", "xf/old.mid"]


def test_nothing_outside_the_output_folder_is_removed(built):
    shutil.copy("build/ma3/old.mmf", "kept.mmf")
    path = Path("build/.smafc-state.json")
    state = json.loads(path.read_text())
    state["outputs"]["../kept.mmf"] = state["outputs"]["ma3/old.mmf"]
    path.write_text(json.dumps(state))
    Path("old.song").rename("new.song")
    assert main(["build"]) == 0 and Path("kept.mmf").exists()


def test_the_hook_checks_the_projects_of_the_changed_files():
    hooks = yaml.safe_load((ROOT / ".pre-commit-hooks.yaml").read_text())
    (hook,) = (each for each in hooks if each["id"] == "smafc-check")
    assert hook.get("pass_filenames", True)
    _, *command = hook["entry"].split()
    for folder, text in (("good", TUNE), ("bad", "part p { x }")):
        write({f"{folder}/smafc.yaml": "sources: a.song", f"{folder}/a.song": 'include "lib/b"'})
        write({f"{folder}/lib/b.song": text, "loose.song": TUNE})
    done = run(*command, "good/lib/b.song", "good/smafc.yaml", "loose.song")
    assert (done.returncode, done.stdout) == (0, "1 checked, 0 up to date, 0 failed\n")
    assert "loose.song: note: it is not checked" in done.stderr
    assert run(*command, "bad/a.song", "good/a.song").returncode == 1
