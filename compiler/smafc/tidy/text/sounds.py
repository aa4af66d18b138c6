"""The song's own voices and samples, without what goes without saying."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator

from smafc.decompile import heading
from smafc.decompile.pcm_voices import pcm_voice_lines
from smafc.score.parts import Note
from smafc.score.record import replace
from smafc.score.song import Score
from smafc.score.sounds import Sample, Voice
from smafc.tidy.text.short_names import short_program
from smafc.tidy.text.strikes import Strike

FIRST_FREE_BANK = 1  # where a voice is stored unless it asks for another
USUAL_ALGORITHMS = {2: 0, 4: 4}  # by the number of operators
UNHEARD_MS = 30  # A sample that is cut this close to its end might as well ring out.


def voice_lines(score: Score, store: heading.Store) -> Iterator[str]:
    for voice in (voice for voice in score.voices if not voice.pcm):
        opening, _, *operators = heading.voice_lines(voice)
        fields = "  ".join(_voice_fields(voice, score.voices))
        yield from filter(None, [opening, fields, *operators])
    yield from pcm_voice_lines(score, store, short_program)


def _voice_fields(voice: Voice, voices: list[Voice]) -> Iterator[str]:
    if voice.like is not None:
        yield f"like {short_program(voice.like)}"
    has_rival = sum((other.like or 0) == (voice.like or 0) for other in voices) > 1
    if voice.bank is not None and (voice.bank != FIRST_FREE_BANK or has_rival):
        yield f"bank {voice.bank}"
    usual = Voice("", (), algorithm=USUAL_ALGORITHMS[len(voice.operators)])
    for name in ("algorithm", "octave", "lfo", "pan"):
        if getattr(voice, name) != getattr(usual, name):
            yield f"{name} {getattr(voice, name)}"


def sample_lines(score: Score, store: heading.Store) -> Iterator[str]:
    for sample in score.samples:
        plain = replace(sample, coding="") if sample.coding == "adpcm" else sample
        yield from heading.sample_lines(plain, store)


def let_samples_ring(strikes: list[Strike], score: Score) -> None:
    """A hit needs no length if its sample plays to the end, and that runs into no other."""
    ms = score.tempo_map.ms
    starts = [ms(hit.time) for hit in score.sample_hits()]

    def may_ring(note: Note) -> bool:
        if not isinstance(note.sound, Sample):
            return False
        cut, whole = ms(note.end), ms(note.time) + note.sound.ms
        meets_another = bisect_left(starts, cut) < bisect_left(starts, whole)
        return cut >= whole - UNHEARD_MS and not meets_another

    for strike in strikes:
        if strike.exact and all(map(may_ring, strike.notes)):
            strike.exact = False
