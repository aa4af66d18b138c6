"""Samples that a cut joins in mid-play, or that a fade passes over."""

from __future__ import annotations

from collections import Counter
from itertools import count

import numpy as np

from smafc.media import levels
from smafc.score.record import replace
from smafc.score.song import Score
from smafc.score.sounds import Sample, SampleEdit
from smafc.score.time import Time
from smafc.transform.excerpt.fades import Fades, softer
from smafc.transform.excerpt.request import Stretch
from smafc.transform.samples import edited

STROKE_MS = 500  # A sample this short is a drum, and a copy for each stroke would fill the file.


def cut_samples(score: Score, stretch: Stretch, fades: Fades) -> None:
    """Each hit that must sound otherwise gets a sample of its own."""
    ms = score.tempo_map.ms
    start, end = ms(stretch.start), ms(stretch.end)
    hits = [(n, n.sound) for part in score.parts for n in part.notes if isinstance(n.sound, Sample)]
    plays = Counter(sample for _, sample in hits)
    copies = []
    for note, sample in hits:
        struck = ms(note.time)
        first, last = max(struck, start), min(ms(note.end), end, struck + sample.ms)
        is_faded = fades.touch(first - start, last - start)
        if is_faded and plays[sample] > 1 and last - first <= STROKE_MS:
            note.velocity = softer(note.velocity, fades.level(first - start))
            is_faded = False
        loses_end = plays[sample] == 1 and last == end < struck + sample.ms
        if is_faded or struck < start or (loses_end and sample.recording.kind != "twinvq"):
            copy = edited(sample, SampleEdit(first - struck, last - struck))
            note.sound = _faded(copy, first - start, fades) if is_faded else copy
            copies.append(note.sound)
    _tell_apart(copies, [sample for note, sample in hits if note.sound is sample])


def _faded(sample: Sample, start: Time, fades: Fades) -> Sample:
    """`start` is when it is struck, in the cut's milliseconds."""
    recording = sample.recording
    sound = levels.decode(recording.data, recording.kind, recording.channels, sample.at)
    ms = float(start) + np.arange(len(sound)) * 1000 / recording.rate
    gains = np.ones(len(sound))
    if fades.fade_in:
        gains *= np.clip(ms / float(fades.fade_in), 0, 1)
    if fades.fade_out:
        gains *= np.clip((float(fades.end) - ms) / float(fades.fade_out), 0, 1)
    data = levels.float_wave_file(sound * gains[:, np.newaxis], recording.rate)
    return replace(sample, recording=recording._replace(data=data))


def _tell_apart(copies: list[Sample], originals: list[Sample]) -> None:
    """A copy keeps its sample's name and number unless they are still in use."""
    names = {sample.name for sample in originals}
    numbers = {sample.number for sample in originals}
    reserved = {sample.number for sample in copies}
    for copy in copies:
        if copy.name in names:
            stem = copy.name.rstrip("_")
            copy.name = next(name for n in count(2) if (name := f"{stem}_{n}_") not in names)
        if copy.number and copy.number in numbers:
            copy.number = next(n for n in count(1) if n not in numbers | reserved)
        names.add(copy.name)
        numbers.add(copy.number)
