"""Reading MIDI files."""

from pathlib import Path

import pytest

import smafc
from foreign_files import chunk, converted, imported, smf, spans
from smafc.cli import main
from support import (
    build,
)


def test_side_files_are_read():
    smafc.compile_text(
        'composer "Me" xf { placement files } part v { c } lyrics v { "la" }', "xf"
    ).write("a.mid")
    assert main(["import", "a.mid"]) == 0
    assert 'composer "Me"' in Path("a.song").read_text() and '"la"' in Path("a.song").read_text()


@pytest.mark.parametrize(
    ("data", "notes"),
    [
        (
            smf("00 903C40  00 FF0100  60 3C00"),
            [(0, 500, 60)],
        ),  # running status after a meta event, and no end
        (
            smf("00 903C40  60 FF2F00") + b"junk",
            [(0, 500, 60)],
        ),  # never released, and trailing bytes
        (smf("00 903C40 00 3C00  60 FF2F00"), [(0, 0, 60)]),
        (
            smf("00 903C40 60 3C00 00 FF2F00")[:14]
            + chunk(b"Junk", b"1")
            + smf("00 903C40 60 3C00 00 FF2F00")[14:],
            [(0, 500, 60)],
        ),
        (
            smf("00 903C40 60 3C00 00 FF2F00", "00 903E40 60 3E00 00 FF2F00", layout=2),
            [(0, 500, 60), (500, 500, 62)],
        ),
        (
            smf("0A 903C40 64 3C00 00 FF2F00", division=0xE728),
            [(10, 100, 60)],
        ),  # 25 frames of 40 ticks
        (b"RIFF\0\0\0\0RMIDdata\x21\0\0\0" + smf("00 903C40 60 3C00 00 FF2F00"), [(0, 500, 60)]),
    ],
)
def test_midi_files_as_they_really_are(data, notes):
    assert spans(converted(data).data) == spans(build(imported(data), "xf")) == notes


@pytest.mark.parametrize(("release", "count"), [("3C00", 1), ("903C00", 0)])
def test_inspect_objects_to_running_status_after_a_meta_event(release, count, capsys):
    Path("a.mid").write_bytes(smf(f"00 903C40  00 FF0100  60 {release}  00 FF2F00"))
    main(["inspect", "a.mid"])
    assert capsys.readouterr().out.count("running status after a meta") == count
