"""The first stage of a tidy import: puts a score on a musical grid."""

from __future__ import annotations

from smafc.score.listing import Listing
from smafc.score.marks import Key
from smafc.score.song import Score
from smafc.source.tuples import NamedTuple
from smafc.tidy.karaoke import recover_lyrics
from smafc.tidy.key_finding import find_key
from smafc.tidy.timing.barring import find_bars
from smafc.tidy.timing.lags import find_lags
from smafc.tidy.timing.round_tempos import round_tempos
from smafc.tidy.timing.snapping import snap


class Moves(NamedTuple):
    """What tidying did to the notes' starts."""

    notes: int
    moved: int
    furthest_ms: int


def settle(score: Score, listing: Listing) -> Moves:
    """Changes the score in place. The listing says what the file stated for itself."""
    recover_lyrics(score)
    find_bars(score, listing.beat_known, listing.metre_known)
    round_tempos(score)
    find_lags(score)
    distances = snap(score)
    score.smaf.phase = 0
    if not score.marks_of(Key) and (key := find_key(score)):
        score.marks.insert(0, key)
    # A ringtone's own ticks round every note, so a smaller step is no move.
    rounding = max(score.smaf.time_base, 1) / 2
    moved = [distance for distance in distances if distance > rounding]
    return Moves(len(distances), len(moved), round(max(moved, default=0)))
