"""Finds the key of a score that states none."""

from __future__ import annotations

from smafc.score.marks import Key
from smafc.score.song import Score
from smafc.score.time import QUARTER

# How much each semitone above the tonic speaks for a key: the tonic chord, the rest of the scale,
# and in minor the raised leading note.
MAJOR = (5, 0, 3, 0, 4, 3, 0, 4.5, 0, 3, 0.5, 3)
MINOR = (5, 0, 3, 4, 0, 3, 0, 4.5, 2.7, 0.6, 2, 1.7)
ENDING_SHARE = 0.08  # of all the evidence goes to the last bass note, and half that to the first


def find_key(score: Score) -> Key | None:
    """None if only drums play."""
    notes = [note for part in score.parts if not part.drums for note in part.notes]
    if not notes:
        return None
    weights = [0.0] * 12
    for note in notes:
        weights[note.key % 12] += 0.5 + min(float(note.end - note.time) / QUARTER, 2)
    total = sum(weights)
    opening = min(notes, key=lambda note: (note.time, note.key))
    last_start = max(note.time for note in notes)
    closing = min((note for note in notes if note.end >= last_start), key=lambda note: note.key)

    def merit(key: tuple[int, bool]) -> float:
        tonic, minor = key
        profile = MINOR if minor else MAJOR
        fit = sum(weights[(tonic + step) % 12] * profile[step] for step in range(12)) / total
        fit += 2 * ENDING_SHARE * (closing.key % 12 == tonic)
        return fit + ENDING_SHARE * (opening.key % 12 == tonic)

    tonic, minor = max(
        ((tonic, minor) for minor in (False, True) for tonic in range(12)), key=merit
    )
    major_tonic = tonic + 3 if minor else tonic
    sharps = (major_tonic * 7 + 5) % 12 - 5  # from five flats to six sharps
    return Key(0, sharps, minor, score.at)
