"""Channels above 16: on further MIDI ports, or brought within a target's own."""

from pathlib import Path

import pytest

import smafc
from foreign_files import converted, imported, smf
from support import build, error, errors, hexa, midi, mobile, warning, warnings

MIDI_TARGETS = ["xf", "smf", "kar"]


def by_port(data):
    """Each channel or exclusive message as (port, message). A port holds within its track."""
    for track in midi(data).tracks:
        port = 0
        for message in track:
            if message.type == "midi_port":
                port = message.port
            elif not message.is_meta:
                yield port, message


def strikes(data):
    """The channel of each key, counted from 1 across the ports."""
    return {
        message.note: 16 * port + message.channel + 1
        for port, message in by_port(data)
        if message.type == "note_on" and message.velocity
    }


def band(channels, last="c"):
    """A part on each channel. All but the last play the same beat."""
    *others, final = channels
    parts = [f"part p{n} {{ channel {n} instrument {n} c }}" for n in others]
    return "\n".join([*parts, f"part last {{ channel {final} instrument 99 volume 9 {last} }}"])


FULL_PORT = [n for n in range(1, 17) if n != 10]


@pytest.mark.parametrize("target", MIDI_TARGETS)
@pytest.mark.parametrize("reset", ["", "reset gs", "reset xg"])
@pytest.mark.parametrize("first", ["part a { r c d }", ""])
def test_a_second_port_comes_back(target, reset, first):
    text = f"""{reset} {first}
        part b {{ channel 17 instrument flute r e f sysex "7D 01" }}
        part kit {{ drums channel 26 r kick }}
        part z {{ channel 32 r g }}"""
    assert not warnings(text, target)
    data = build(text, target)
    assert strikes(data).items() >= {64: 17, 65: 17, 36: 26, 67: 32}.items()
    ports = [port for port, message in by_port(data) if message.type == "sysex"]
    resets = {"": 0, "reset gs": 1, "reset xg": 2}[reset]
    assert (ports.count(0), ports.count(1)) == (resets if first else 0, resets + 1)
    assert build(imported(data), target) == data
    assert strikes(build(imported(data, "--tidy"), target)) == strikes(data)
    assert strikes(converted(data, "smf").data) == strikes(data)


def test_xf_messages_name_the_second_port():
    text = """part v { channel 20 fretboard bass phrase 8 in_part phrase 1 finger 2 c }
        lyrics v { "la" }"""
    data = build(text, "xf")
    assert b"$Lyrc:20:0:L1" in data
    for message in ("05 437B03 13 08", "05 437B03 13 01", "06 437B05 13 3C 02", "0A 437B10 13 01"):
        assert hexa("FF7F" + message) in data
    assert build(imported(data), "xf") == data == converted(data).data


def test_marks_of_a_channel_with_no_notes_come_back():
    data = build("part a { c } part b { channel 17 phrase 1 r }", "xf")
    assert hexa("FF7F05 437B03 10 01") in data
    assert build(imported(data), "xf") == data


def test_xf_has_no_guide_above_16():
    found = warning("part a { channel 17 guide right c }", "xf")
    assert "guide track above channel 16" in found.message


def test_marks_follow_a_part_that_xf_moves():
    text = "part a { c } part b { channel 33 finger 1 d }"
    assert "32 channels" in warning(text, "xf").message
    assert hexa("437B05 01 3E 01") in build(text, "xf")
    assert strikes(build(text, "smf")) == {60: 1, 62: 33}


def test_each_port_has_its_own_drum_channel():
    text = "part a { channel 26 c } part b { drums channel 20 kick } part k { drums snare }"
    assert strikes(build(text, "smf")) == {60: 17, 36: 26, 38: 10}


def test_a_sixteenth_instrument_goes_to_the_second_port_with_a_warning():
    text = "\n".join(f"part p{n} {{ {'c' if n < 16 else 'd'} }}" for n in range(1, 17))
    found = warning(text, "xf")
    assert found.line == 16 and "one MIDI port" in found.message
    assert strikes(build(text, "xf"))[62] == 17


@pytest.mark.parametrize("target", ["ma2", "ma3", "ma5", "smaf"])
def test_a_phone_reports_at_the_line_of_the_part(target):
    moved = warning(band([1, 17]), target)
    assert moved.line == 2 and "plays on channel 2" in moved.message
    refused = error(band([*FULL_PORT, 17]), target)
    assert refused.line == 16 and "16 channels" in refused.message


def test_a_part_takes_turns_if_no_channel_is_free():
    text = band([*FULL_PORT, 17], last="r d")
    assert "shares channel 1" in warning(text).message
    played, others, _ = mobile(build(text))
    assert played[-1][::2] == (500, 62, 0)
    assert {(500, hexa("C0 62")), (500, hexa("B0 07 09"))} <= set(others)


def test_the_drums_of_two_ports_may_sound_together():
    text = band(FULL_PORT) + " part a { drums channel 10 kick } part b { drums channel 26 snare }"
    assert "shares channel 10" in warning(text).message
    played, _, _ = mobile(build(text))
    assert [note.key for note in played if note.channel == 9] == [36, 38]


def test_a_file_with_32_channels_is_rendered():
    Path("a.mid").write_bytes(build(band([n for n in range(1, 33) if n % 16 != 10]), "xf"))
    assert smafc.compile_file("a.mid", "wav").data.startswith(b"RIFF")


def test_a_source_with_32_channels_is_rendered():
    result = smafc.compile_text(band([n for n in range(1, 33) if n % 16 != 10]), "wav")
    assert result.data.startswith(b"RIFF") and "smf is played" in result.diagnostics[-1].message


def test_one_score_serves_several_targets():
    Path("a.song").write_text(band([1, 17], last="d"))
    assert smafc.cli.main(["build", "a.song", "-t", "ma3", "-t", "xf"]) == 0
    assert strikes(Path("a.mid").read_bytes()) == {60: 1, 62: 17}


def test_a_converted_file_keeps_a_second_port_that_it_needs():
    data = build(band([*FULL_PORT, 17], last="d"), "smf")
    result = converted(data, "xf")
    assert strikes(result.data)[62] == 17
    assert ["one MIDI port" in found.message for found in result.diagnostics] == [True]


def test_ports_that_count_from_one_start_at_channel_one():
    tracks = (f"00 FF2101 0{n}  00 90 3{n} 40  60 3{n} 00  00 FF2F00" for n in (1, 2))
    assert strikes(converted(smf(*tracks), "smf").data) == {0x31: 1, 0x32: 17}


def test_a_track_is_on_the_first_port_until_it_names_another():
    data = smf("00 903C40 60 3C00  00 FF210101  00 903E40 60 3E00  00 FF2F00", layout=0)
    assert strikes(converted(data, "smf").data) == {60: 1, 62: 17}


def test_the_highest_channel():
    assert strikes(build("part a { channel 1024 c }", "smf")) == {60: 1024}
    assert "1024" in error("part a { channel 1025 c }").message.replace(",", "")


@pytest.mark.parametrize(
    ("target", "others", "spare"),
    [
        ("smf", [n for n in range(1, 33) if n not in (10, 26)], 33),
        ("xf", [n for n in range(17, 33) if n != 26], 1),
    ],
)
def test_an_instrument_leaves_a_full_ports_drum_channel_for_another_port(target, others, spare):
    song = band([*others, 26], last="e")
    assert warning(song, target).hint == f"it plays on channel {spare}"
    assert strikes(build(song, target))[64] == spare


@pytest.mark.parametrize(("target", "wider"), [("ma3", "target smf"), ("smaf", "format handy")])
def test_the_hint_names_what_has_more_channels(target, wider):
    assert wider in errors(band(range(1, 19)), target)[0].hint
