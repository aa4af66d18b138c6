"""A PCM voice's recording to the bytes of its wave. It needs numpy, so reach it through `lazy`."""

from __future__ import annotations

from math import ceil

import numpy as np
import soxr
from numpy.typing import NDArray

from smafc.formats.recordings import decoded
from smafc.formats.smaf.pcm_voices import SAMPLES_A_BYTE
from smafc.formats.smaf.write.pcm_rates import GUARD, SETTLING, Plan
from smafc.formats.smaf.write.wave_data import check_level, coded
from smafc.lower.build import Build
from smafc.media import adpcm, audio
from smafc.score.sounds import Pcm, Voice
from smafc.source.position import Position

Sound = NDArray[np.float64]

BLENDED_SHARE = 0.25  # of a loop
FILTER_FRAMES = 4096  # past the end, so that the resampler meets no edge there
SILENT = 0.01  # of the peak
LATE_MS = 100
QUIET = 0.1  # of the recording's level: with less left, resampling has taken the sound away
FEWEST_JUDGED = 64  # samples


def code_pcm(voice: Voice, plan: Plan, build: Build) -> tuple[Plan, bytes]:
    """The wave's bytes, and the plan with the loop's last place."""
    pcm, at = voice.pcm, voice.at or build.score.at
    assert pcm and pcm.recording
    recording = pcm.recording
    is_kept = pcm.whole and plan.rate == recording.rate
    if is_kept and (recording.kind, recording.channels) == (pcm.coding, 1):
        return plan, audio.wave_chunks(recording.data)[b"data"]
    sound = decoded(recording, at).mean(axis=1, dtype=np.float64)
    if not is_kept:
        _check_start(voice.name, sound, pcm, at, build)
        played = sound[: max(ceil(pcm.end), 1)]
        sound = _shaped(_resampled(sound, pcm, plan), pcm, plan)
        if len(sound) > FEWEST_JUDGED and sound.std() < QUIET * played.std():
            message = f'voice "{voice.name}" is too high to be heard at {plan.rate:,.0f} Hz'
            build.report.warning(at, message, "shorten its wave, and give it a higher rate")
    check_level(sound, f'voice "{voice.name}"', pcm.coding, at, build)
    data = coded(sound[:, np.newaxis], pcm.coding)
    if not pcm.blend:
        return plan, data
    shift = _best_shift(data, plan) if pcm.coding == "adpcm" else 0
    end = plan.end + shift
    plan = plan._replace(loop=plan.loop + shift, end=end, samples=end + GUARD)
    return plan, data[: ceil(plan.samples / SAMPLES_A_BYTE[pcm.coding])]


def _check_start(name: str, sound: Sound, pcm: Pcm, at: Position, build: Build) -> None:
    """Silence in front makes every note late, and takes the room of a higher rate."""
    assert pcm.recording
    swing = np.abs(sound - np.median(sound))
    onset = int(np.argmax(swing > SILENT * swing.max()))
    ms = 1000 * onset // pcm.recording.rate
    if onset >= pcm.end and ms:
        message = f'voice "{name}" is silent, because it ends before its sound starts'
        build.report.warning(at, message, f"move its loop or end later by {ms}ms")
    elif ms >= LATE_MS:
        message = f'every note of voice "{name}" is late, as it starts with {ms:,} ms of silence'
        build.report.advice(at, message, f"cut that off with from {ms}ms, or add it to its from")


def _resampled(sound: Sound, pcm: Pcm, plan: Plan) -> Sound:
    assert pcm.recording
    if abs(plan.rate - pcm.recording.rate) < 1e-6:
        return sound
    if pcm.loops and not pcm.blend:  # The resampler must hear what the chip will play next.
        loop, end = round(pcm.loop), round(pcm.end)
        sound = np.concatenate([sound[:end], np.resize(sound[loop:end], FILTER_FRAMES)])
    needed = sound[: ceil(pcm.end) + FILTER_FRAMES]
    return np.asarray(soxr.resample(needed, pcm.recording.rate, plan.rate, "VHQ"), np.float64)


def _shaped(sound: Sound, pcm: Pcm, plan: Plan) -> Sound:
    """After its end a wave has the start of its loop again, or silence."""
    sound = np.pad(sound[: plan.end], (0, max(plan.end - len(sound), 0)))
    if pcm.blend:  # The loop's end turns into what leads up to its start.
        length = min(round(BLENDED_SHARE * (plan.end - plan.loop)), plan.loop // 2)
        share = np.linspace(0, 1, length)
        tail, lead = sound[plan.end - length :], sound[plan.loop - length : plan.loop]
        sound[plan.end - length :] = tail * (1 - share) + lead * share
    return np.concatenate([sound, np.resize(sound[plan.loop :], plan.samples - plan.end)])


def _best_shift(data: bytes, plan: Plan) -> int:
    """How far on the decoder is most nearly in the same state at both ends of the loop."""
    codes = (code for byte in data for code in (byte & 15, byte >> 4))
    levels = np.fromiter(adpcm.decode(codes), np.int64)
    at_start, at_end = levels[plan.loop :][:SETTLING], levels[plan.end :][:SETTLING]
    # Two levels in a row tell the step as well as the level.
    apart = np.abs(at_end - at_start)
    return 2 + int(np.argmin(apart[:-1] + 2 * apart[1:]))
