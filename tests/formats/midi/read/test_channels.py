"""Drum channels, ports, and the messages that end every note."""

from pathlib import Path

import pytest

import smafc
from foreign_files import converted, imported, smf, spans
from smafc.pipeline.compile import load_file
from smafc.render.preview.sound import sound_data
from support import build, midi_notes, mobile, timed

END = " 00 FF2F00"


def sysex(data):
    return f" 00 F0 {len(bytes.fromhex(data)) + 1:02X} {data} F7 "


def gs_part(block, mode):
    return sysex(f"41 10 42 12 40 {block:02X} 15 {mode:02X} {-(0x55 + block + mode) % 128:02X}")


def bank(channel, number):
    return f" 00 B{channel:X} 00 {number:02X}  00 C{channel:X} 00 "


def note(channel, key=36, wait=0):
    return f" {wait:02X} 9{channel:X} {key:02X} 40  60 {key:02X} 00 "


GS, XG = sysex("41 10 42 12 40 00 7F 00 41"), sysex("43 10 4C 00 00 7E 00")


def ringtone_drums(data):
    """Whether each note is a drum. Bank 7D is drums and 7C is not, from the next program on."""
    played, others, _ = mobile(data)
    found = []
    for each in sorted(played):
        asked = chosen = 0
        for ms, message in others:
            if ms <= each.start and message[:2] == bytes([0xB0 | each.channel, 0]):
                asked = message[2]
            elif ms <= each.start and message[0] == 0xC0 | each.channel:
                chosen = asked
        found.append(chosen == 0x7D or (each.channel == 9 and chosen != 0x7C))
    return found


@pytest.mark.parametrize(
    ("events", "drums"),
    [
        (GS + gs_part(0x1A, 2) + note(10), [True]),
        (GS + gs_part(0x11, 1) + note(0) + note(1), [True, False]),
        (GS + gs_part(0x10, 0) + note(9), [False]),
        (GS + bank(2, 127) + note(2), [False]),
        (GS + bank(9, 0) + note(9), [True]),
        (XG + bank(8, 127) + note(8), [True]),
        (XG + bank(8, 126) + note(8), [True]),
        (XG + bank(9, 0) + note(9), [False]),
        (XG + sysex("43 10 4C 08 03 07 02") + note(3), [True]),
        (bank(9, 0) + note(9), [True]),
        (bank(3, 120) + note(3), [True]),
        (bank(9, 121) + note(9), [False]),
        (note(3) + bank(3, 120) + note(3) + bank(3, 121) + note(3), [False, True, False]),
        (bank(3, 127) + note(3) + bank(3, 0) + note(3), [True, False]),
        (note(9) + gs_part(0x10, 0) + note(9) + gs_part(0x10, 1) + note(9), [True, False, True]),
        (gs_part(0x1A, 2) + note(10) + GS + note(10), [True, False]),
    ],
)
def test_drums_stay_drums(events, drums):
    data = smf(events + END)
    text = imported(data)
    assert ringtone_drums(converted(data, "ma3").data) == drums
    assert ringtone_drums(build(text, "ma5")) == drums
    channels = [played.channel for played in midi_notes(data)]
    for target in ("xf", "smf", "kar"):
        written = build(text, target)
        assert [played.channel for played in midi_notes(written)] == channels
        Path("again.mid").write_bytes(written)
        moved = smafc.compile_file("again.mid", "xf", transpose=2).data
        assert [key for _, _, key in spans(moved)] == [36 if drum else 38 for drum in drums]


def port(number):
    return f"00 FF2101 {number:02X} "


def sounds(data):
    """The channel, program and volume of each key, as it is struck."""
    programs, volumes, found = {}, {}, {}
    for _, message in timed(data):
        if message.type == "program_change":
            programs[message.channel] = message.program
        elif message.is_cc(7):
            volumes[message.channel] = message.value
        elif message.type == "note_on" and message.velocity:
            channel = message.channel
            found[message.note] = channel, programs[channel], volumes.get(channel, 100)
    return found


@pytest.mark.parametrize("names", [(port(0), port(1)), ("00 FF0901 41", "00 FF0901 42")])
def test_a_second_port_takes_a_free_channel(names):
    first, second = names
    data = smf(first + "00 C005" + note(0, 60) + END, second + "00 C049" + note(0, 62) + END)
    assert sounds(converted(data).data) == {60: (0, 5, 100), 62: (1, 73, 100)}
    assert not converted(data).diagnostics


def test_set_up_messages_need_name_no_port():
    data = smf(gs_part(0x11, 1) + END, port(1) + note(0) + END)
    assert ringtone_drums(converted(data, "ma3").data) == [True]


def many_ports(wait):
    """Seventeen instruments. Key n has program n and volume n, and starts after wait(n) ticks."""
    places = [(0, channel) for channel in range(16) if channel != 9] + [(1, 0), (1, 1)]
    return smf(
        *(
            port(number)
            + f"00 C{channel:X} {key:02X}  00 B{channel:X} 07 {key:02X}"
            + note(channel, key, wait(key))
            + END
            for key, (number, channel) in enumerate(places, 48)
        )
    )


def test_parts_take_turns_on_a_channel():
    data = many_ports(lambda key: 96 if key > 62 else 0)
    assert not converted(data).diagnostics
    one_port = converted(data, "kar").data
    for written in (converted(data).data, one_port, build(imported(one_port), "smf")):
        heard = sounds(written)
        assert {key: heard[key][1:] for key in heard} == {key: (key, key) for key in range(48, 65)}
        assert all(channel != 9 for channel, _, _ in heard.values())


def test_parts_that_cannot_be_kept_apart_are_named():
    result = converted(many_ports(lambda key: 0), "ma5")
    played, _, _ = mobile(result.data)
    assert [each.key for each in played] == list(range(48, 65))
    assert len({each.channel for each in played}) == 16
    (shared,) = (found.message for found in result.diagnostics if "share" in found.message)
    assert "(channel 1)" in shared and "(channel 18)" in shared


@pytest.mark.parametrize("controller", [120, 123, 124, 125, 126, 127])
def test_mode_messages_end_the_notes_of_their_channel(controller):
    data = smf(f"00 903C40 00 4040 00 913040  60 B0 {controller:02X} 00  60 903C40  60 3C00" + END)
    notes = [(0, 1500, 48), (0, 500, 60), (0, 500, 64), (1000, 500, 60)]
    assert spans(converted(data).data) == spans(build(imported(data), "xf")) == notes


def test_the_pedal_outlasts_all_notes_off():
    written = converted(smf("00 B0407F 00 903C40  60 B07B00  60 B04000" + END)).data
    assert spans(written) == [(0, 500, 60)]
    assert [(ms, m.value) for ms, m in timed(written) if m.is_cc(64)] == [(0, 127), (1000, 0)]


@pytest.mark.parametrize(("controller", "seconds"), [(123, 1.0), (120, 0.5)])
@pytest.mark.parametrize("release", ["60", "30 903C00 30"])
def test_in_the_preview_only_all_sound_off_beats_the_pedal(controller, seconds, release):
    data = smf(f"00 B0407F 00 903C40  {release} B0 {controller:02X} 00  60 B04000" + END)
    (part,) = sound_data(load_file(Path("a.mid"), {}, data).score, "smf")["parts"]
    ((_, _, released, *_),) = part["notes"]
    assert released == seconds
