"""Synthesises the voices that the compiler writes for MA-2, from their bytes.

The model is Yamaha's OPL family: a level step is 0.75 dB and a sustain step 3 dB, each rate is
twice as fast as the one before, and a modulator at full level swings the phase by 8 pi.
"""

import math

import numpy as np
import pytest

from smafc.source.library import table
from support import build, track

RATE, HELD, AFTER = 24000, 1.5, 1.0
MULTIPLES = [0.5, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 10, 12, 12, 15, 15]
TIME = np.arange(int((HELD + AFTER) * RATE)) / RATE
BANK = table("voices")


def envelope(operator):
    release, decay, attack, sustain = (
        operator[1] >> 4,
        operator[1] & 15,
        operator[2] >> 4,
        operator[2] & 15,
    )
    assert operator[0] & 4 and attack and release  # It holds its sustain level, starts, and stops.
    rise = 0 if attack == 15 else 2.826 / 2 ** (attack - 1)

    def slope(rate):
        return rate and 96 * 2 ** (rate - 1) / 39.28

    held = np.minimum(
        np.clip(np.minimum(TIME, HELD) - rise, 0, None) * slope(decay),
        93 if sustain == 15 else 3 * sustain,
    )
    down = held + np.clip(TIME - HELD, 0, None) * slope(release) + 0.75 * (operator[3] >> 2)
    return 10 ** (-down / 20) * np.clip(TIME / max(rise, 1e-9), 0, 1)


def synthesise(music, key):
    body = track(build(f"part p {{ {music} }}", "ma2"))[1][b"Mtsu"][8:-1]
    feedback, algorithm, first, second = body[0] >> 3 & 7, body[0] & 7, body[2:7], body[7:]
    phase = 2 * np.pi * 440 * 2 ** ((key - 69) / 12 + 1 - body[1]) * TIME
    wave, last, before, depth = [], 0.0, 0.0, feedback and math.pi / 32 * 2**feedback
    for angle, level in zip(
        (phase * MULTIPLES[first[0] >> 4]).tolist(), envelope(first).tolist(), strict=True
    ):
        last, before = level * math.sin(angle + depth * (last + before) / 2), last
        wave.append(last)
    wave = np.array(wave)
    carrier = envelope(second) * np.sin(
        phase * MULTIPLES[second[0] >> 4] + (0 if algorithm else 8 * np.pi * wave)
    )
    return carrier + wave * algorithm


def loudness(wave, start, length=0.05):
    return 20 * np.log10(
        np.sqrt(np.mean(wave[int(start * RATE) : int((start + length) * RATE)] ** 2)) + 1e-9
    )


def spectrum(wave, seconds):
    """Power, at steps of 1 Hz."""
    piece = wave[: int(seconds * RATE)]
    return abs(np.fft.rfft(piece * np.hanning(len(piece)), RATE)) ** 2


def of_kind(*kinds):
    return [name for name, voice in BANK.items() if voice["kind"] in kinds]


def test_every_program_and_drum_has_one_voice_and_no_voice_is_the_only_one_of_two_families():
    assert sorted(n for voice in BANK.values() for n in voice.get("programs", [])) == list(
        range(1, 129)
    )
    assert sorted(n for voice in BANK.values() for n in voice.get("keys", [])) == list(
        range(27, 88)
    )
    assert {
        (voice["programs"][0] - 1) // 8 for voice in BANK.values() if "programs" in voice
    } == set(range(16))


@pytest.mark.parametrize("name", of_kind("holds", "fades"))
def test_pitch_and_envelope(name):
    wave = synthesise(f"instrument {BANK[name]['programs'][0]} a", 69)
    power = spectrum(wave, 0.5)
    harmonics = [power[hz - 12 : hz + 13].sum() / power.sum() for hz in range(440, 12000, 440)]
    assert (
        sum(harmonics) > 0.95 and sum(harmonics[::2]) > 0.1
    )  # It is A4, and not the octave above.
    assert abs(420 + np.argmax(power[420:461]) - 440) <= 1
    peak = max(loudness(wave, start / 20) for start in range(20))
    fall = peak - loudness(wave, HELD - 0.05)
    assert peak > -12 and (fall < 9 if BANK[name]["kind"] == "holds" else fall > 10)
    assert loudness(wave, HELD + AFTER - 0.05) < peak - 18


def is_noise(wave):
    power = spectrum(wave, 0.1)
    return np.sort(power)[-600:].sum() < 0.5 * power.sum()


@pytest.mark.parametrize("name", of_kind("noise"))
def test_noises(name):
    assert is_noise(synthesise(f"instrument {BANK[name]['programs'][0]} a", 69))


@pytest.mark.parametrize("name", of_kind("drum"))
def test_drums_strike_at_once_and_die_away(name):
    key = BANK[name]["keys"][0]
    wave = synthesise(f"drums {table('drums')[key][0]}", key)
    assert loudness(wave, 0, 0.02) > -25 and loudness(wave, 1) < loudness(wave, 0, 0.02) - 30
    if name != "ride":  # which is between a tone and a noise
        assert is_noise(wave) == (name in ("snare", "clap", "hihat", "open_hihat", "crash"))


def test_the_kick_is_low():
    assert np.argmax(spectrum(synthesise("drums kick", 36), 0.2)) < 100
