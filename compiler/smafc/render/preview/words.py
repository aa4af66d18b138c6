"""What the page needs to show a MIDI file's words. Times are in seconds."""

from __future__ import annotations

from typing import Any

from smafc.score.lyrics import UNSUNG, Syllable
from smafc.score.song import Score
from smafc.score.time import Time
from smafc.screen.karaoke_bands import duet_voices, lines_to_show, voice_of
from smafc.screen.karaoke_cells import whole_ms
from smafc.screen.karaoke_count_in import counted_beats, entry_times

MOST_BANDS = 4


def _seconds(ms: Time) -> float:
    return round(float(ms) / 1000, 4)


def _syllable(syllable: Syllable, score: Score) -> dict[str, Any]:
    after = syllable.after
    if syllable.space:
        after += " "
    return {
        "start": _seconds(score.tempo_map.ms(syllable.time)),
        "end": _seconds(score.tempo_map.ms(syllable.end)),
        "text": syllable.before + syllable.text,
        "ruby": syllable.ruby,
        "after": after,
    }


def words_data(score: Score) -> dict[str, Any]:
    """The lines, in a band for each singer, with their count-ins."""
    lines = lines_to_show(score)
    voices = duet_voices(lines, MOST_BANDS)
    entries = entry_times(lines, score.tempo_map)
    bands: list[list[dict[str, Any]]] = [[] for _ in range(len(voices) or 1)]
    busy_until: list[Time] = [0] * len(bands)
    for line in lines:
        if voice_of(line) in voices:
            band = voices.index(voice_of(line))
        else:  # It borrows the band that has been idle the longest.
            band = busy_until.index(min(busy_until))
        busy_until[band] = max(busy_until[band], line.end)
        start = whole_ms(score.tempo_map, line.time)
        is_entry = start in entries and line.singer != "message"
        beats = counted_beats(score, start) if is_entry else []
        bands[band].append(
            {
                "singer": line.singer,
                "sung": line.singer not in UNSUNG,
                "countIn": [_seconds(beat) for beat in beats],
                "syllables": [_syllable(syllable, score) for syllable in line.syllables],
            }
        )
    return {"bands": bands if lines else []}
