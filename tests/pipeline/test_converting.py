"""One format straight to another."""

from foreign_files import converted, smf
from support import (
    build,
    midi_notes,
    mobile,
    timed,
)


def test_a_program_change_just_after_a_note_does_not_reach_it():
    for data in (
        smf("00 903C40 00 C005 60 903C00"),
        smf("00 903C40 01 C005 8740 903C00", division=960),
    ):
        assert [
            ms for ms, event in mobile(converted(data, "ma3").data)[1] if event == b"\xc0\x05"
        ] > [0]


def test_conversions_say_what_they_leave_out():
    result = converted(smf("00 FF2001 00  00 990540 00 992440 60 990500 00 2400"), "ma3")
    assert [note.key for note in mobile(result.data)[0]] == [36]
    assert [
        "channel prefix" in result.diagnostics[0].message,
        "drum keys" in result.diagnostics[1].message,
    ] == [True, True]


def test_a_phone_s_banks_become_general_midi():
    song = "voice v { like flute operator { } operator { } } part a { instrument v c } part d { drums channel 3 r kick }"
    data = converted(build(song, "ma5")).data
    assert [(n.key, n.channel) for n in midi_notes(data)] == [(60, 0), (36, 9)]
    assert {bytes(m.bytes()) for _, m in timed(data) if m.type.endswith("_change")} == {
        b"\xc0\x49",
        b"\xc9\0",
    }
