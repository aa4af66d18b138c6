"""The corners of SMAF 3.05's file, score and master tracks: each is read, or else named."""

import pytest

from foreign_files import chunk, converted, imported, spans
from smaf_bytes import (
    A4,
    HANDY_A4,
    WAVE,
    audio_track,
    handy_track,
    mobile_track,
    points,
    rebuilt,
    smaf,
    streams,
)
from support import hexa, mobile


def master(events="", header="00 00 02 00", more=b""):
    return chunk(b"MSTR", hexa(header) + chunk(b"Mssq", hexa(events) + bytes(4)) + more)


def in_handy(event):
    return smaf("0001", handy_track(1, "00" + event + HANDY_A4))


def in_mobile(event="FF00", *more, **options):
    return smaf("0032", mobile_track("00" + event + A4, **options), *more)


def beside_first_track(seek):
    second = handy_track(2, "7D FF00" + HANDY_A4, chunk(b"MspI", seek))
    return smaf("0001", handy_track(1), second)


def with_phrase(number, events):
    """The phrase is its second event."""
    return handy_track(number, events, chunk(b"MspI", points(PA=(3, 6))))


NAMED = {
    "a phrase that is listed twice": (
        in_mobile(before=chunk(b"MspI", points(PA=(0, 3)) + points(PA=(3, 8)))),
        "all but the last",
    ),
    "a phrase with other times in each track": (
        smaf("0001", with_phrase(1, HANDY_A4), with_phrase(2, "7D FF00" + HANDY_A4)),
        "the times of MTR2's phrases",
    ),
    "a reserved message": (in_handy("FF 01"), "reserves"),
    "a reserved short form": (in_handy("00 2F"), "reserves"),
    "a reserved setting": (in_handy("00 35 01"), "reserves"),
    "a reserved octave shift": (in_handy("00 32 05"), "reserves"),
    "a reserved value": (in_handy("00 37 80"), "reserves"),
    "a reserved meta event": (in_mobile("FF 01"), "reserves"),
    "a reserved status": (in_mobile("D0 10"), "aftertouch"),
    "an NRPN": (in_mobile("B0 63 01"), "NRPN"),
    "a bank of no phone": (in_mobile("B0 00 05  00 C0 01"), "banks other than"),
    "wave 63": (in_mobile(after=streams({63: hexa("20 1F40") + WAVE})), "forbids"),
    "a reserved coding": (in_mobile(after=streams({1: hexa("30 1F40") + WAVE})), "unknown type"),
    "a stranger among the waves": (in_mobile(after=chunk(b"Mtsp", chunk(b"Junk", b""))), "Junk"),
    "a chunk twice": (in_mobile(before=chunk(b"Mtsq", b"")), "share a name"),
    "an unknown phrase": (in_mobile(before=chunk(b"MspI", points(PZ=(0, 3)))), '"PZ"'),
    "an empty phrase": (in_mobile(before=chunk(b"MspI", points(Pz=(3, 3)))), '"Pz"'),
    "another start": (beside_first_track(points(st=(3,))), "start point of MTR2"),
    "another phrase": (beside_first_track(points(PA=(0, 3))), "phrases of MTR2"),
    "audio wave 0": (in_mobile("FF00", audio_track(0, "", waves={0: WAVE})), "forbids"),
    "a reserved rate": (in_mobile("FF00", audio_track(0, "", "1500")), "unknown type"),
    "a setup with no wave": (in_mobile("FF00", audio_track(0, "", setup="FFF0 02 7DF7")), "no wave"),
    "master options": (in_mobile("FF00", master(header="00 00 02 04 01020304")), "option data"),
    "master time base": (in_mobile("FF00", master(header="00 00 07 00")), "time base"),
    "master chunks": (in_mobile("FF00", master(more=chunk(b"Junk", b""))), "Junk"),
    "a chord with no type": (in_mobile("FF00", master("00 99 7F")), "unknown events"),
    "a reserved time": (in_mobile("FF00", master("00 BE 04")), "unknown events"),
}  # fmt: skip


@pytest.mark.parametrize("case", NAMED)
def test_what_is_left_out_is_named(case):
    data, words = NAMED[case]
    result = converted(data, "smf")
    assert words in " ".join(found.message for found in result.diagnostics)
    assert (0, 500, 69) in spans(result.data)


def test_master_events_may_grow():
    events = "00 B8 92 05  00 BA 83 05  00 F0 9E C2 20  00 99 80 9D 88 05  00 C3 85 05"
    text = imported(in_mobile("FF00", master(events)))
    assert "key B minor" in text and "time 3/4" in text and "C/Gm" in text


def test_a_mobile_score_under_any_number_is_read():
    for number in (0, 1, 9):
        again = rebuilt(smaf("0032", mobile_track(number=number)))
        assert [note[:3] for note in mobile(again)[0]] == [(0, 500, 69)]


def test_the_last_sub_sequence_lets_its_notes_finish():
    seek = chunk(b"MspI", points(Pa=(0, 6)) + b"SL:aa,")
    data = smaf("0001", handy_track(1, "00 29 19  19 2B 7D", seek, kind=1))
    assert spans(converted(data).data)[-1] == (200, 500, 71)


def test_a_score_is_read_although_its_contents_type_is_a_phrases():
    result = converted(smaf("00F0", mobile_track()), "ma3")
    assert [note.key for note in mobile(result.data)[0]] == [69]
