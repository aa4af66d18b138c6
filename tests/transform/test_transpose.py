"""Transposing a whole song."""

from support import messages, notes


def test_transposing_the_song_moves_its_notes_key_and_chords():
    song = "transpose -2 key C major part p { c1 } part d { drums kick } chords { F/A }"
    assert [key for _, _, key in notes(song)] == [36, 58]
    assert [m.key for _, m in messages(song, "key_signature")] == ["Bb"]
    assert messages(song, "sequencer_specific")[1][1].data[3:6] == (0x23, 0, 0x35)  # Eb/G
