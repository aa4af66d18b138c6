"""Reading SMAF files."""

from foreign_files import chunk, converted, imported, spans
from support import (
    build,
    run,
)


def test_an_absurd_tempo_in_the_master_track_makes_no_bars():
    data = build("tempo 300000 smaf { master_track on } part p { c1(2s) }")
    assert "a tempo above 1,000" in converted(data).diagnostics[0].message
    assert "tempo 120\n" in imported(data)


def test_sub_sequences_start_points_and_no_crc():
    song = "smaf { subsequences on } part p { } section a { p { c } } section b { start p { d } } arrange { a b a }"
    assert spans(converted(build(song, "smaf")).data) == [(0, 500, 62), (500, 500, 60)]
    bare = build("part p { c }")
    bare = chunk(b"MMMD", bare[8:-2])
    assert spans(converted(bare).data) == [(0, 500, 60)]
    assert "CRC" in run("inspect", "in.bin").stdout
