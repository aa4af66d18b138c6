"""Small scores must give the notes that Verovio plays from them."""

import base64

import pytest

from small_scores import (
    REPEAT_END,
    REPEAT_START,
    attributes,
    backup,
    compiled,
    direction,
    ending,
    note,
    notes,
    score,
    triplet,
)
from support import midi

verovio = pytest.importorskip("verovio")

C, D, E, F, G = (note(f"{letter}4", "whole") for letter in "CDEFG")
CLARINET = "<transpose><diatonic>-1</diatonic><chromatic>-2</chromatic></transpose>"
SCORES = {
    "values and rests": [[note("C4", dots=1) + note("D4", "eighth") + note("r") + notes("E4 F4 G4 A4", "16th"), C]],
    "accidentals": [[attributes(sharps=2) + notes("F#4 F4 Bb3 C#5"), notes("Cb4 B#3 E#4 F#4")]],
    "chords": [[note("C4", "half") + notes("E4 G4", "half", before="<chord/>") + note("D4", "half")]],
    "ties": [[note("C4", "half") + note("E4", "half", tie="start"), note("E4", tie="stop") + notes("E4 D4 C4")]],
    "triplets": [[triplet("C4 D4 E4", "eighth") + note("F4") + triplet("G4 A4 B4", "quarter"), C]],
    "voices": [[notes("E5 D5 C5 B4") + backup(48) + notes("C4 G3", "half", voice=2), C]],
    "two parts": [[notes("E5 D5 C5 B4"), C], [notes("C3 G3", "half"), E]],
    "pickup": [[attributes(3, 4) + note("G3"), notes("C4 D4 E4"), note("F4", "half", dots=1)]],
    "metres": [[C, attributes(6, 8) + notes("D4 E4", dots=1), attributes(2, 4) + notes("F4 G4")]],
    "transposing": [[attributes(sharps=2, more=CLARINET) + notes("D4 F#4 A4 D5")]],
    "repeat": [[C, REPEAT_START + D, E + REPEAT_END, F]],
    "endings": [[REPEAT_START + C, ending(1, D, repeats=True), ending(2, E), F]],
    "da capo": [[
        C,
        D + direction("<words>Fine</words>", '<sound fine="yes"/>'),
        E + direction("<words>D.C. al Fine</words>", '<sound dacapo="yes"/>'),
    ]],
}  # fmt: skip


def struck(data):
    """Each note's onset in 24ths of a quarter note, and its key."""
    file, found = midi(data), []
    for track in file.tracks:
        now = 0
        for message in track:
            now += message.time
            if message.type == "note_on" and message.velocity:
                found.append((round(24 * now / file.ticks_per_beat), message.note))
    return sorted(found)


def played_by_verovio(text):
    toolkit = verovio.toolkit()
    assert toolkit.loadData(text)
    return struck(base64.b64decode(toolkit.renderToMIDI()))


@pytest.mark.parametrize("name", SCORES)
def test_a_score_gives_the_notes_that_verovio_plays(name):
    text = score(*SCORES[name])
    expected = played_by_verovio(text)
    assert expected
    assert struck(compiled(text).data) == expected
