"""Trims, fades and normalizes a sample. It needs numpy, so reach it through `lazy`."""

from __future__ import annotations

import numpy as np

from smafc.media import levels
from smafc.media.levels import Levels
from smafc.score.record import replace
from smafc.score.sounds import READY_CODED, Recording, Sample, SampleEdit
from smafc.score.time import Time, divide
from smafc.source.diagnostics import Fault

NORMAL_PEAK = 10 ** (-1 / 20)  # 1 dB below full scale, because resampling overshoots


def edited(sample: Sample, edit: SampleEdit) -> Sample:
    """A new sample that holds the edited sound. One that was to be copied as MP3 becomes ADPCM."""
    if edit == SampleEdit():
        return sample
    recording = sample.recording
    if recording.kind == "twinvq":
        message = f'sample "{sample.name}" is TwinVQ, which smafc cannot cut or fade'
        raise Fault(sample.at, message)
    rate = recording.rate
    sound = levels.decode(recording.data, recording.kind, recording.channels, sample.at)
    sound = _trimmed(sound, rate, edit)
    if edit.normalize:
        sound = _normalized(sound, sample.stereo)
    sound = sound * _fades(len(sound), rate, edit)[:, np.newaxis]
    data = levels.float_wave_file(sound, rate)
    return replace(
        sample,
        recording=Recording(data, "pcm", rate, recording.channels, len(sound)),
        ms=divide(1000 * len(sound), rate),
        coding="adpcm" if sample.coding in READY_CODED else sample.coding,
    )


def _frames(ms: Time, rate: int) -> int:
    return round(divide(ms * rate, 1000))


def _trimmed(sound: Levels, rate: int, edit: SampleEdit) -> Levels:
    """At least one frame, because no reader takes a recording with none."""
    first = min(_frames(edit.from_ms, rate), len(sound) - 1)
    if edit.to_ms is None:
        return sound[first:]
    return sound[first : max(_frames(edit.to_ms, rate), first + 1)]


def _normalized(sound: Levels, stereo: bool) -> Levels:
    """The peak is that of what will play, which is the mix unless the channels stay apart."""
    played = sound if stereo else sound.mean(axis=1, dtype=np.float64)
    peak = float(np.abs(played).max())
    if peak == 0:
        return sound
    return sound.astype(np.float64) * (NORMAL_PEAK / peak)


def _fades(count: int, rate: int, edit: SampleEdit) -> Levels:
    """The gain of each frame. A fade is a straight line from or to silence."""
    gains = np.ones(count)
    if rising := _frames(edit.fade_in_ms, rate):
        gains *= np.minimum(np.arange(count) / rising, 1)
    if falling := _frames(edit.fade_out_ms, rate):
        gains *= np.minimum(np.arange(count)[::-1] / falling, 1)
    return gains
