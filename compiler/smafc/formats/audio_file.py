"""Reads an audio file as a ringtone that plays it once, at full volume."""

from __future__ import annotations

from smafc.formats.reading import ReaderState
from smafc.media import audio
from smafc.score.parts import DRUM_CHANNEL, VOLUME, Control, Note, Part
from smafc.score.sounds import SAMPLE_KEYS, Recording, Sample
from smafc.score.time import DEFAULT_TEMPO, Meter, Tempo, divide

SHORTEST_RINGTONE_MS = 40
FULL = 127


def read_recording(
    data: bytes, reading: ReaderState, cut_seconds: tuple[int, int | None] | None = None
) -> None:
    score, at = reading.score, reading.at
    first = 0
    try:
        sound = audio.readable(data, at, reading.report)
        recording = Recording(sound, *audio.probe(sound, at, reading.report))
    except audio.TooLong as fault:
        if not cut_seconds:
            fault.hint = "take a stretch of it, as in --from 1:05 --to 1:25"
            raise
        first, last = cut_seconds  # Only these are read, and they keep their place in time.
        sound = audio.stretch(data, first, last, at, reading.report)
        recording = Recording(sound, *audio.probe(sound, at, reading.report))
    sample = Sample("recording", recording, divide(1000 * recording.frames, recording.rate), at)
    score.samples = [sample]
    score.tempos = [Tempo(0, DEFAULT_TEMPO, at)]
    score.meters = [Meter(0, 4, 4, at)]
    start = score.tempo_map.time(1000 * first)
    score.length = start + score.tempo_map.time(max(sample.ms, SHORTEST_RINGTONE_MS))
    part = Part("recording", at, DRUM_CHANNEL, drums=True)
    part.notes.append(Note(start, score.length, SAMPLE_KEYS, FULL, at, sample))
    part.settings.append(Control(0, VOLUME, FULL, at))
    score.parts = [part]
    reading.listing.format = "recording"
    reading.listing.target = "ma3"
