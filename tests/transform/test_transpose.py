"""Transposing a whole song."""

import pytest

from support import error, messages, notes, warning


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


def capo_and_frets(song):
    """The frets are from the lowest string, and 127 is a silent one."""
    board, voicing = (m.data for _, m in messages(song, "sequencer_specific")[1:])
    return board[5], list(voicing[4::2])[::-1]


@pytest.mark.parametrize(
    ("semitones", "capo", "shape", "moved"),
    [
        (2, 0, "x32010", (2, [127, 3, 2, 0, 1, 0])),
        (-2, 3, "x32010", (1, [127, 3, 2, 0, 1, 0])),
        (-12, 0, "x32010", (0, [127, 3, 2, 0, 1, 0])),
        (-2, 0, "x35553", (0, [127, 1, 3, 3, 3, 1])),
        (-2, 0, "x32010", (0, [127, 13, 12, 10, 11, 10])),
    ],
)
def test_the_capo_moves_or_else_the_frets_do(semitones, capo, shape, moved):
    song = f'transpose {semitones} part g {{ fretboard guitar capo {capo} voicing "{shape}" c }}'
    assert capo_and_frets(song) == moved


def test_a_voicing_in_a_transposed_block_moves_along_the_neck():
    song = 'part g { fretboard guitar transpose 2 { voicing "x32010" c } }'
    assert capo_and_frets(song) == (0, [127, 5, 4, 2, 3, 2])


def test_a_voicing_that_cannot_move_is_reported():
    song = 'transpose -1 part g { fretboard bass voicing "0 x x 24" c }'
    assert "not transposed" in warning(song, "xf").message


def test_a_drum_s_fingering_stays_with_its_note():
    song = "transpose 2 part p { drums finger 3 kick }"
    assert messages(song, "sequencer_specific")[-1][1].data[2:] == (5, 9, 36, 3)
