"""MA-7 files, made by hand from what is known of their layout."""

import json
from pathlib import Path

import pytest

import smafc
from foreign_files import chunk, converted, imported
from smafc.cli import main
from smafc.formats.smaf.container import container
from support import SHARED, hexa, midi_notes, mobile, refcheck, timed

HEADER = hexa("03 00 02 02") + bytes(32)  # 4 ms a tick
END = " 7D FF 2F 00"


def ma7(events, more=b"", setup="", after=b""):
    track = HEADER + chunk(b"Mtsu", hexa(setup)) + chunk(b"Mtsq", hexa(events + END)) + more
    return container(chunk(b"CNTI", hexa("00 39 01 F8 00")) + chunk(b"MTR\7", track) + after)


def inspected(data, capsys, *options):
    Path("in.mmf").write_bytes(data)
    assert main(["inspect", "in.mmf", "--json", *options]) == 0
    return json.loads(capsys.readouterr().out)


def played(events):
    notes = midi_notes(converted(ma7(events), "smf").data)
    return [(round(n.start), round(n.length), n.key, n.velocity) for n in notes]


def controls(data):
    return [(m.control, m.value) for _, m in timed(data) if m.type == "control_change"]


def test_a_note_with_no_velocity_has_the_last_or_100():
    events = "00 00 3C 19  19 10 3E 20 19  19 00 40 19  19 30 79 00  00 00 41 19"
    assert played(events) == [(0, 100, 60, 100), (100, 100, 62, 32), (200, 100, 64, 32), (300, 100, 65, 100)]  # fmt: skip


def test_the_high_bit_chooses_the_upper_channels(capsys):
    events = "00 C0 49  00 90 3C 40 19  00 10 3E 40 19  00 19 24 40 19  00 99 30 40 19"
    events += "  00 BF 00 7D  00 CF 00  00 9F 26 40 19"
    found = inspected(ma7(events), capsys, "--events")
    assert [(p["channel"], p["drums"], p["instruments"]) for p in found["parts"]] == [
        (1, False, ["acoustic_grand_piano"]),
        (10, True, []),
        (17, False, ["flute"]),
        (26, False, ["acoustic_grand_piano"]),  # Only the first half has a drum channel.
        (32, True, []),
    ]
    assert found["format"] == "SMAF for MA-7"
    assert found["events"][0]["event"] == "ch 17 program 73"


def test_both_halves_survive_import():
    channels = [c for c in range(32) if c != 25]  # MIDI would need a 33rd for a tune on that one.
    notes = (f"00 {c // 16 << 7 | 0x10 | c % 16:02X} {40 + c:02X} 40 19" for c in channels)
    text = imported(ma7(" ".join(notes)))
    assert "which smafc does not write" in text and "channel 32" in text
    found = midi_notes(smafc.compile_text(text, "smf").data)
    assert [(note.key, note.channel) for note in found] == [(40 + c, c % 16) for c in channels]


@pytest.mark.parametrize("target", ["ma2", "ma3", "ma5", "smaf", "phrase", "xf", "kar", "wav"])
def test_32_channels_at_once_convert(target):
    events = " ".join(
        f"00 {c // 16 << 7 | 0x40 | c % 16:02X} {c:02X} 00 {c // 16 << 7 | 0x10 | c % 16:02X} {40 + c:02X} 40 19"
        for c in range(32)
    )
    assert converted(ma7(events), target).ok


def test_controller_15_is_the_bend_range_and_an_rpn_is_not():
    result = converted(ma7("00 30 0F 0C  00 30 06 03  00 30 5B 28  00 60 00 60  00 00 3C 19"), "smf")  # fmt: skip
    assert controls(result.data) == [(101, 0), (100, 0), (6, 12), (91, 40)]
    assert [m.pitch for _, m in timed(result.data) if m.type == "pitchwheel"] == [0x60 * 128 - 8192]
    assert any("RPN" in found.message for found in result.diagnostics)


@pytest.mark.parametrize(("events", "volume"), [("", 100), ("00 F0 07 43 79 08 7F 20 50 F7", 0x50)])
def test_master_volume(events, volume):
    data = converted(ma7(events + " 00 00 3C 19"), "ma5").data
    assert hexa("43 79 07 7F 00") + bytes([volume, 0xF7]) in data


def test_a_stream_starts_from_a_drum_key(capsys):
    wave = chunk(b"Mwa\2", hexa("A8 56 22") + bytes(22050))  # stereo ADPCM: one byte a frame
    found = inspected(ma7("00 19 01 40 7D", more=chunk(b"Mtsp", wave), after=chunk(b"Xtra", b"")), capsys)  # fmt: skip
    stream = {"number": 2, "track": None, "coding": "adpcm", "rate": 22050, "length_ms": 1000}
    assert found["samples"] == [stream]
    assert [part["notes"] for part in found["parts"]] == [1]
    assert [c["name"] for c in found["chunks"]][-3:] == ["Mtsp", "Mwa2", "Xtra"]


@pytest.mark.parametrize(
    ("extra", "named"),
    [
        ({"setup": "F0 08 43 79 08 7F 21 7C 00 F7"}, "own MA-7 voices"),
        ({"events": "00 F0 07 43 79 08 7F 29 00 F7"}, "effects"),
        ({"events": "00 5F 00"}, "speech"),
        ({"more": chunk(b"Mthv", b"\0")}, "speech"),
        ({"events": "00 20 01 02  00 F1 03 04"}, "kinds 2 and 7"),
    ],
)
def test_what_is_left_out_is_named_and_the_notes_stay(extra, named, capsys):
    data = ma7(**extra | {"events": extra.get("events", "") + " 19 00 3C 19"})
    found = inspected(data, capsys)
    assert [named in line for line in found["not_understood"]] == [True]
    assert not found["limits_known"]
    assert [(note.start, note.key) for note in mobile(converted(data, "ma5").data)[0]] == [
        (100, 60)
    ]


def test_a_master_track_of_meta_events_gives_tempo_and_time():
    sequence = hexa("00 FF 58 02 03 02  00 FF 51 03 09 27 C0  00 FF 2F 00")  # 600,000 us a beat
    master = chunk(b"MSTR", hexa("01 00 02 00") + chunk(b"Mssq", sequence))
    text = imported(ma7("00 00 3C 19", after=master))
    assert "tempo 100\n" in text and "time 3/4" in text


def test_a_real_file_keeps_its_notes():
    found = list(SHARED.glob("corpus/newer/thewholeenchilada*"))
    if not found:
        pytest.skip("there are no reference files")
    Path("out.mmf").write_bytes(smafc.compile_text(imported(found[0].read_bytes()), "ma5").data)
    assert refcheck("same", found[0], "out.mmf", "--ms", "0").returncode == 0
