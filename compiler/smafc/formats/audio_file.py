"""Reads an audio file as a ringtone that plays it once, at full volume."""

from __future__ import annotations

from smafc.formats.reading import ReaderState
from smafc.media import audio
from smafc.score.parts import DRUM_CHANNEL, VOLUME, Control, Note, Part
from smafc.score.sounds import SAMPLE_KEYS, Recording, Sample
from smafc.score.time import DEFAULT_TEMPO, Meter, Tempo, divide

SHORTEST_RINGTONE_MS = 40
FULL = 127


def read_recording(data: bytes, reading: ReaderState) -> None:
    score, at = reading.score, reading.at
    data = audio.readable(data, at, reading.report)
    recording = Recording(data, *audio.probe(data, at, reading.report))
    sample = Sample("recording", recording, divide(1000 * recording.frames, recording.rate), at)
    score.samples = [sample]
    score.tempos = [Tempo(0, DEFAULT_TEMPO, at)]
    score.meters = [Meter(0, 4, 4, at)]
    score.length = score.tempo_map.time(max(sample.ms, SHORTEST_RINGTONE_MS))
    part = Part("recording", at, DRUM_CHANNEL, drums=True)
    part.notes.append(Note(0, score.length, SAMPLE_KEYS, FULL, at, sample))
    part.settings.append(Control(0, VOLUME, FULL, at))
    score.parts = [part]
    reading.listing.format = "recording"
    reading.listing.target = "ma3"
