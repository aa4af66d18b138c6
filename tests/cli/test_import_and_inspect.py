"""The commands that read compiled files."""

import json
from pathlib import Path

import pytest

from foreign_files import chunk, smf
from smafc.cli import main
from smafc.formats.smaf.container import container
from support import (
    build,
    hexa,
    run,
)

CNTI = chunk(b"CNTI", hexa("00 39 01 F8 00"))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (container(CNTI + chunk(b"MTR\7", b"\4")), "chunk MTR7 has a format type"),
        (container(CNTI + chunk(b"MMMG", b"")), "chunk MMMG is cut short"),
        (build("part p { c }")[:60], "chunk MTR5 is cut short: at offset 29"),
        (smf("00 903C40 60 3C00")[:-2], "chunk MTrk 1 is cut short: at offset 22"),
        (smf("00 903C"), "chunk MTrk 1 is cut short, at offset 25"),
        (b"hello", "not a SMAF, MIDI"),
    ],
)
@pytest.mark.parametrize("command", ["inspect", "import"])
def test_refusals(data, message, command, capsys):
    Path("in.bin").write_bytes(data)
    assert main([command, "in.bin"]) == 1 and message in capsys.readouterr().err
    assert not Path("in.song").exists()


def test_import_overwrites_nothing_unless_told_to():
    Path("a.mmf").write_bytes(build("part p { c }"))
    Path("a.song").write_text("mine")
    assert main(["import", "a.mmf"]) == 1 and Path("a.song").read_text() == "mine"


def test_inspect():
    data = build('title "Bell\\u{1B}[2J" part p { instrument celesta a1 }', optimize=False)
    Path("a.mmf").write_bytes(data)
    Path("tmp123").write_bytes(data)
    found = json.loads(run("inspect", "a.mmf", "--json").stdout)
    assert (found["target"], found["length_ms"], found["metadata"], found["objections"]) == (
        "ma3",
        2000,
        {"title": "Bell\x1b[2J"},
        [],
    )
    assert (
        found["parts"][0]["instruments"] == ["celesta"]
        and {"name": "CNTI", "depth": 0, "bytes": 5} in found["chunks"]
    )
    listing = run("inspect", "--events", "a.mmf").stdout
    assert "note 69 velocity 100 for 2000 ms" in listing and "\x1b" not in listing
    assert run("inspect", "--events", "tmp123").stdout == listing
