"""Transposing a whole song."""

import pytest

from support import error, messages, notes


def test_transposing_the_song_moves_its_notes_key_and_chords():
    song = "transpose -2 key C major part p { c1 } part d { drums kick } chords { F/A }"
    assert [key for _, _, key in notes(song)] == [36, 58]
    assert [m.key for _, m in messages(song, "key_signature")] == ["Bb"]
    assert messages(song, "sequencer_specific")[1][1].data[3:6] == (0x23, 0, 0x35)  # Eb/G


@pytest.mark.parametrize(("semitones", "key"), [(1, "Db"), (6, "F#"), (11, "B")])
def test_the_new_key_has_from_five_flats_to_six_sharps(semitones, key):
    song = f"transpose {semitones} key C major part p {{ c }}"
    assert [m.key for _, m in messages(song, "key_signature")] == [key]


@pytest.mark.parametrize(
    ("note", "semitones", "last", "beyond"),
    [("octave 9 f#", 1, 127, 128), ("octave -1 c#", -1, 0, -1)],
)
def test_a_note_cannot_leave_the_range_of_keys(note, semitones, last, beyond):
    assert notes(f"transpose {semitones} part p {{ {note} }}") == [(0, 500, last)]
    assert f"key {beyond}" in error(f"transpose {2 * semitones} part p {{ {note} }}", "xf").message


def test_a_fingering_follows_its_note():
    _, fingering = messages("transpose 2 part p { finger 3 c }", "sequencer_specific")[-1]
    assert fingering.data[2:] == (5, 0, 62, 3)
