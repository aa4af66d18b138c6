"""What the page needs to play a score. It is all worked out in `render/sound/`, as for a file."""

from __future__ import annotations

from base64 import b64encode
from typing import Any

from smafc.render.sound.controls import Course
from smafc.render.sound.loudness import song_gain
from smafc.render.sound.patches import MODULATION_TURNS, WHEEL_HZ, Patch
from smafc.render.sound.pcm_waves import PcmWave
from smafc.render.sound.performance import Sound, Track, perform
from smafc.render.sound.samples import RECORDING_GAIN, Clip
from smafc.render.sound.steps import FADE_SECONDS, Floats
from smafc.render.sound.strikes import UNTUNED, Strike
from smafc.render.sound.waves import wave_table
from smafc.score.song import Score
from smafc.score.sounds import SAMPLE_KEYS


def _packed(levels: Floats) -> str:
    return b64encode((levels * 32767).astype("<i2").tobytes()).decode()


def _short(fields: dict[str, Any]) -> dict[str, Any]:
    """Seven digits are plenty, and keep the page small."""
    return {
        name: float(f"{value:.7g}") if isinstance(value, float) else value
        for name, value in fields.items()
    }


def _pcm_wave(wave: PcmWave) -> dict[str, Any]:
    """The page looks one sample ahead."""
    return {"levels": _packed(wave.levels[: wave.end + 1]), "loop": wave.loop, "end": wave.end}


def _sound(sound: Sound, pcm_numbers: dict[PcmWave, int]) -> dict[str, Any]:
    if isinstance(sound, Clip):
        return {"rate": sound.rate, "levels": _packed(sound.levels), "gain": RECORDING_GAIN}
    oscillators = [
        _short(each._asdict()) | {"envelope": _short(each.envelope._asdict())}
        for each in sound.oscillators
    ]
    patch = {"oscillators": oscillators, "lfoHz": sound.lfo_hz}
    return patch | {"pcm": pcm_numbers[sound.pcm]} if sound.pcm else patch


def _note(strike: Strike) -> list[object]:
    key = strike.key if strike.key < SAMPLE_KEYS else None
    stop, gain = round(strike.stop, 4), round(strike.gain, 5)
    note: list[object] = [strike.start, strike.end, strike.release, key]
    note += [stop, gain, strike.sound, strike.pan]
    if strike.tuning is not UNTUNED:
        note.append(_changes(strike.tuning))
    return note


def _changes(course: Course) -> list[tuple[float, float]]:
    pairs = zip(course.times, course.values, strict=True)
    return [(time, round(value, 6)) for time, value in pairs]


def _part(track: Track) -> dict[str, Any]:
    part, channel, strikes = track
    return {
        "name": part.name,
        "channel": part.channel + 1,
        "drums": part.drums,
        "notes": [_note(strike) for strike in strikes],
        "slurs": [written for strike in strikes for written in strike.slurs],
        "gains": _changes(channel.gain),
        "pans": _changes(channel.pan),
        "bends": _changes(channel.bend),
        "wheels": _changes(channel.wheel),
    }


def sound_data(score: Score, target: str) -> dict[str, Any]:
    performance = perform(score, target)
    patches = [sound for sound in performance.sounds if isinstance(sound, Patch)]
    waves = {each.wave for patch in patches if not patch.pcm for each in patch.oscillators}
    pcm_waves = dict.fromkeys(patch.pcm for patch in patches if patch.pcm)
    pcm_numbers = {wave: number for number, wave in enumerate(pcm_waves)}
    return {
        "start": performance.start,
        "end": performance.end,
        "parts": [_part(track) for track in performance.tracks],
        "sounds": [_sound(sound, pcm_numbers) for sound in performance.sounds],
        "pcmWaves": [_pcm_wave(wave) for wave in pcm_waves],
        "gain": song_gain(performance),
        "chip": {
            "waves": {wave: _packed(wave_table(wave)) for wave in sorted(waves)},
            "modulationTurns": MODULATION_TURNS,
            "wheelHz": WHEEL_HZ,
            "fadeSeconds": FADE_SECONDS,
        },
    }
