"""Making other people's files by hand, and importing or converting them."""

import struct
from pathlib import Path

import smafc
from smafc.cli import main
from support import (
    hexa,
    midi_notes,
)


def imported(data, *options, name="in.bin"):
    Path(name).write_bytes(data)
    assert main(["import", name, "-o", "out.song", "--force", *options]) == 0
    return Path("out.song").read_text("utf-8")


def converted(data, target="xf", name="in.bin"):
    Path(name).write_bytes(data)
    return smafc.compile_file(name, target)


def chunk(name, body):
    return name + len(body).to_bytes(4) + body


def smf(*tracks, layout=1, division=96):
    return chunk(b"MThd", struct.pack(">3H", layout, len(tracks), division)) + b"".join(
        chunk(b"MTrk", hexa(t)) for t in tracks
    )


def spans(data):
    return [(round(n.start), round(n.length), n.key) for n in midi_notes(data)]
