"""MIDI files whose sizes and counts are wrong."""

import pytest

from foreign_files import chunk, converted, imported, smf, spans
from support import build

TUNE = "00 903C40 60 3C00  00 3E40 60 3E00  00 FF2F00"
BASS = "00 913040 8140 3000  00 FF2F00"
WHOLE = smf(TUNE, BASS)
NOTES = [(0, 1000, 48), (0, 500, 60), (500, 500, 62)]
TUNE_SIZE, BASS_SIZE = 18, 43  # where their size fields are
COUNT = 10


def changed(data, offset, value, width=4):
    return data[:offset] + value.to_bytes(width) + data[offset + width :]


def riff(data, size):
    return b"RIFF\0\0\0\0RMIDdata" + size.to_bytes(4, "little") + data


def said(data):
    return "\n".join(found.message for found in converted(data).diagnostics)


@pytest.mark.parametrize(("offset", "name", "size"), [(TUNE_SIZE, 1, 17), (BASS_SIZE, 2, 12)])
def test_every_wrong_track_length(offset, name, size):
    for declared in {*range(60), 0xFFFFFFFF} - {size}:
        data = changed(WHOLE, offset, declared)
        assert spans(converted(data).data) == NOTES, declared
        assert said(data) == (
            f"chunk MTrk {name} declares {declared:,} bytes, but has {size}; all of them are read"
        )


@pytest.mark.parametrize(
    ("data", "warning"),
    [
        (changed(WHOLE, COUNT, 3, 2), "track count is 3, but the file has 2"),
        (changed(WHOLE, COUNT, 0, 2), "track count is 0, but the file has 2"),
        (changed(WHOLE, 4, 0), "chunk MThd declares 0 bytes"),
        (WHOLE[:-1], "chunk MTrk 2 declares 12 bytes, but has 11"),
        (WHOLE[:-3], "chunk MTrk 2 is cut short"),
        (WHOLE[:39] + b"\0\0\0" + WHOLE[39:], "stray bytes"),
        (changed(changed(WHOLE, TUNE_SIZE, 0), BASS_SIZE, 0), "chunk MTrk 1 declares 0 bytes"),
        (changed(smf(TUNE[:-10], BASS), TUNE_SIZE, 20), "declares 20 bytes, but has 13"),
        (riff(WHOLE, 0), "chunk data declares 0 bytes"),
        (riff(WHOLE, 39), "chunk data declares 39 bytes"),
        (riff(WHOLE, 0xFFFFFFFF), "chunk data declares 4,294,967,295 bytes"),
        (riff(WHOLE[:-1], len(WHOLE)), "chunk data declares 59 bytes, but 58 remain"),
    ],
)
def test_all_the_notes_play_with_a_warning(data, warning):
    assert spans(converted(data).data) == spans(build(imported(data), "xf")) == NOTES
    assert warning in said(data)


@pytest.mark.parametrize(
    "data",
    [
        smf(TUNE[:-10], BASS[:-2]),
        smf(TUNE, BASS) + bytes(40),
        riff(WHOLE, len(WHOLE)) + b"\0LIST\4\0\0\0INFO",
    ],
)
def test_harmless_flaws_need_no_warning(data):
    assert (spans(converted(data).data), said(data)) == (NOTES, "")


def test_a_chunk_s_name_may_stand_in_a_text():
    data = smf("00 FF0104" + b"MTrk".hex() + TUNE, BASS)
    assert (spans(converted(data).data), said(data)) == (NOTES, "")


def test_a_cut_track_plays_up_to_the_cut():
    data = smf(BASS, TUNE)[:-8]  # in the middle of the second note's strike
    assert spans(converted(data).data) == NOTES[:2]
    assert "what follows tick 96 of that track is lost" in said(data)


def test_damage_in_one_track_spares_the_others():
    data = smf("00 903C40 60 3C00  FFFFFFFF00 3E40", BASS)
    assert spans(converted(data).data) == NOTES[:2]
    assert "MTrk 1 has a number of more than four bytes" in said(data)


@pytest.mark.parametrize("data", [WHOLE[:14], WHOLE[:24], WHOLE[:14] + chunk(b"MTrk", b"\0\1\2")])
def test_nothing_playable_is_an_error(data):
    assert not converted(data).ok
    assert "cut short" in said(data) or "nothing to play" in said(data)


def test_a_file_without_notes_says_so():
    assert not converted(smf("00 FF2F00")).ok
    assert "nothing to play" in said(smf("00 FF2F00"))
    assert said(smf("60 FF2F00")) == "the file has no notes"
