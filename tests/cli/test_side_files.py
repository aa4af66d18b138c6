"""XF's side files win over the track, so an old one must not stay in silence."""

from pathlib import Path

import pytest

from smafc.cli import main

SONG = 'part p { c } lyrics p { "la" }'


@pytest.mark.parametrize("target", ["xf", "smf"])
def test_old_side_files_are_named_and_left(target, capsys):
    Path("old.song").write_text(SONG + " xf { placement files }")
    Path("new.song").write_text(SONG)
    for _ in range(2):
        assert main(["build", "old.song", "-o", "a.mid"]) == 0
    assert main(["build", "new.song", "-o", "a.mmf"]) == 0
    assert capsys.readouterr().err == ""
    old = Path("a.mid").read_bytes()
    assert main(["build", "new.song", "-t", target, "-o", "a.mid", "--strict"]) == 1
    assert Path("a.mid").read_bytes() == old and "a.XKM: error" in capsys.readouterr().err
    assert main(["build", "new.song", "-t", target, "-o", "a.mid"]) == 0
    said = capsys.readouterr().err
    for name in ("a.XIH", "a.XKM"):
        assert f"{name}: warning" in said and Path(name).exists()


def test_a_project_warns_of_a_side_file_that_it_did_not_make(capsys):
    Path("smafc.yaml").write_text("sources: [a.song]\ntargets: [xf]")
    Path("a.song").write_text(SONG)
    stranger = Path("build/xf/a.xkm")
    stranger.parent.mkdir(parents=True)
    stranger.write_bytes(b"XFKM")
    assert main(["build"]) == 0
    assert "a.xkm: warning" in capsys.readouterr().err and stranger.exists()
