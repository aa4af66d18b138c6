"""The sound of FM voices, measured against theory."""

import numpy as np
import pytest

from sound_measures import RATE, SINE, amplitudes, between, decibels, pitch, rendered

TURN = 2 * np.pi


def bessel(order, x):
    """From Bessel's integral."""
    angles = np.linspace(0, TURN, 512, endpoint=False)
    return np.cos(order * angles - x * np.sin(angles)).mean()


def gain(level):
    return 10 ** (-0.75 * level / 20)


def played(voice, music="a1"):
    return rendered(f"voice v {{ {voice} }} part p {{ instrument v {music} }}")[0]


def partials(wave, frequencies):
    """As shares of them all."""
    found = amplitudes(between(wave, 0.2, 0.7), frequencies)
    return found / np.linalg.norm(found)


def shares(values):
    return np.abs(values) / np.linalg.norm(values)


@pytest.mark.parametrize("target", ["ma2", "ma3", "ma5", "smf"])
def test_a4_is_440_hz(target):
    wave = rendered("part p { instrument flute a1 }", target)[0]
    assert pitch(between(wave, 0, 2)) == pytest.approx(440, abs=0.5)


@pytest.mark.parametrize(
    ("head", "multiple", "hz"),
    [("", 0.5, 220), ("", 11, 4400), ("", 14, 6600), ("octave -2", 1, 110)],
)
def test_multiples_and_octaves(head, multiple, hz):
    wave = played(f"{head} operator {{ attack 0 }} operator {{ multiple {multiple} }}")
    assert pitch(between(wave, 0, 1)) == hz


@pytest.mark.parametrize("level", [44, 36, 27])
def test_sidebands_follow_bessel_functions(level):
    wave = played(f"operator {{ level {level} }} operator {{ multiple 10 }}")
    orders = np.arange(-6, 7)
    index = 8 * np.pi * gain(level)
    expected = shares([bessel(order, index) for order in orders])
    assert partials(wave, 4400 + 440 * orders) == pytest.approx(expected, abs=0.003)


@pytest.mark.parametrize(
    ("algorithm", "formula"),
    [
        (0, lambda a, b: b(a())),
        (1, lambda a, b: a() + b()),
        (2, lambda a, b, c, d: a() + b() + c() + d()),
        (3, lambda a, b, c, d: d(a() + c(b()))),
        (4, lambda a, b, c, d: d(c(b(a())))),
        (5, lambda a, b, c, d: b(a()) + d(c())),
        (6, lambda a, b, c, d: a() + d(c(b()))),
        (7, lambda a, b, c, d: a() + c(b()) + d()),
    ],
)
def test_each_algorithm_joins_its_operators(algorithm, formula):
    operators = [(1, 30), (2, 33), (3, 28), (5, 31)][: 2 if algorithm < 2 else 4]
    phase = TURN * 440 * np.arange(RATE) / RATE

    def operator(multiple, level):
        return lambda given=0: gain(level) * np.sin(multiple * phase + 8 * np.pi * given)

    text = " ".join(f"operator {{ multiple {m} level {level} }}" for m, level in operators)
    harmonics = 440 * np.arange(1, 20)
    expected = partials(formula(*(operator(*each) for each in operators)), harmonics)
    wave = played(f"algorithm {algorithm} {text}")
    assert partials(wave, harmonics) == pytest.approx(expected, abs=0.003)


@pytest.mark.parametrize("feedback", [1, 2, 3])
def test_feedback_gives_the_harmonics_of_kepler_s_equation(feedback):
    wave = played(f"algorithm 1 feedback {feedback} operator {{ }} operator {{ attack 0 }}")
    orders, index = np.arange(1, 7), np.pi * 2**feedback / 32
    expected = shares([bessel(order, order * index) / order for order in orders])
    assert partials(wave, 440 * orders) == pytest.approx(expected, abs=0.01)


def test_the_strongest_feedback_is_noise():
    wave = between(played("algorithm 1 feedback 7 operator { } operator { attack 0 }"), 0.2, 0.7)
    in_harmonics = (amplitudes(wave, 440 * np.arange(1, 50)) ** 2).sum() / 2
    assert in_harmonics < 0.3 * wave.var()


@pytest.mark.parametrize(
    ("wave", "series"),
    [
        (1, [np.pi / 2, 2 / 3, 0, 2 / 15]),  # half a sine
        (2, [0, 1 / 3, 0, 1 / 15]),  # a rectified sine
        (6, [1, 0, 1 / 3, 0]),  # a square
        (16, [1, 0, 1 / 9, 0]),  # a triangle
        (24, [1, 1 / 2, 1 / 3, 1 / 4]),  # a saw
    ],
)
def test_waves_have_their_fourier_series(wave, series):
    levels = played(f"operator {{ attack 0 }} operator {{ wave {wave} }}")
    assert partials(levels, 440 * np.arange(1, 5)) == pytest.approx(shares(series), abs=0.01)
    assert abs(between(levels, 0.2, 0.7).mean()) < 0.001


def test_the_envelope_decays_holds_and_is_released():
    wave = played("operator { attack 0 } operator { decay 4 sustain_level 4 release 5 }", "a1")
    first, decayed, held, released = (
        decibels(between(wave, time - 0.025, time + 0.025).std()) for time in (0.1, 0.5, 1.5, 2.5)
    )
    rate_4 = 8 * 96 / 39.28  # dB a second
    assert first - decayed == pytest.approx(0.4 * rate_4, abs=0.1)
    assert first - held == pytest.approx(12 - 0.1 * rate_4, abs=0.1)
    assert held - released == pytest.approx(0.5 * 2 * rate_4, abs=0.1)
    assert abs(wave[-200:]).max() < 0.001  # It rang out, past the end of the song.


def test_a_release_that_never_ends_is_faded():
    wave = played("operator { attack 0 } operator { release 0 }", "a2")
    assert len(wave) == 6 * RATE and abs(wave[-5:]).max() < 0.03


def test_tremolo_and_vibrato_move_at_the_speed_of_the_lfo():
    tremolo = played("lfo 1 operator { attack 0 } operator { tremolo 4 }")
    loudness = between(tremolo, 0, 2).reshape(200, -1).std(axis=1)
    assert pitch(loudness - loudness.mean(), rate=100) == 4
    vibrato = between(played("lfo 3 operator { attack 0 } operator { vibrato 4 }"), 0, 2)
    index = 440 * (2 ** (27.2 / 1200) - 1) / 7
    expected = shares([bessel(order, index) for order in range(3)])
    assert shares(amplitudes(vibrato, [440, 447, 454])) == pytest.approx(expected, abs=0.02)


def test_a_long_note_is_one_clean_sine():
    """Its pieces and blocks leave no seams."""
    wave = between(rendered(SINE + "part p { instrument v a1~ a1 }")[0], 0.1, 3.9)
    predicted = 2 * np.cos(TURN * 440 / RATE) * wave[1:-1] - wave[:-2]
    assert abs(wave[2:] - predicted).max() < 1e-4
