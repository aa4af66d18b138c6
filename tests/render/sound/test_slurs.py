"""A phrase's slurs and sweeps, measured in the mix."""

import numpy as np
import pytest

from sound_measures import RATE, between, decibels, pitch, rendered

FADING = """voice v { operator { level 63 attack 0 } operator { sustain_rate 3 release 4 } }"""


def phrase(music):
    return rendered(f"{FADING} part p {{ instrument v {music} }}", "phrase")[0]


def pitches(wave, *times):
    return [pitch(between(wave, time - 0.04, time + 0.04)) for time in times]


def levels(wave, *times):
    """In dB, against the start."""
    found = np.array([between(wave, time, time + 0.1).std() for time in (0.05, *times)])
    return decibels(found[1:] / found[0])


def test_a_slur_changes_the_pitch_and_the_envelope_goes_on():
    wave = phrase("slur { a4 e' a' } a4")
    assert pitches(wave, 0.45, 0.55, 1.05, 1.55) == pytest.approx([440, 659.3, 880, 440], abs=1)
    fall = 4 * 96 / 39.28  # dB a second, at rate 3
    assert levels(wave, 0.55, 1.05, 1.55) == pytest.approx([-fall / 2, -fall, 0], abs=0.2)


def test_a_slur_does_not_click():
    wave = between(phrase("slur { a4 b }"), 0.48, 0.52)
    assert abs(np.diff(wave)).max() < 1.05 * abs(wave).max() * 2 * np.pi * 494 / RATE


def test_a_note_cuts_off_the_release_of_the_one_before():
    spectrum = abs(np.fft.rfft(between(phrase("a4 a'4"), 0.55, 0.95), RATE))
    assert spectrum[440] < spectrum[880] / 100


def test_a_sweep_holds_each_pitch_through_the_note_and_its_release():
    sweep = "sweep { for 200ms  1000Hz for 100ms  300Hz  release  for 200ms  2000Hz }"
    wave = phrase(f"{sweep} a4 r2 a4")
    expected = [440, 1000, 300, 300, 2000, 440]
    assert pitches(wave, 0.1, 0.25, 0.4, 0.6, 0.8, 1.6) == pytest.approx(expected, abs=2)


def test_a_glide_is_even_in_semitones():
    wave = phrase("sweep { 400Hz to 1600Hz over 2s } a1")
    assert pitches(wave, 0.51, 1.01, 1.51) == pytest.approx([566, 800, 1131], rel=0.015)


def test_a_slur_ends_a_sweep_and_bend_acts_on_both():
    wave = phrase("bend_range 12 bend -12st slur { sweep { 1000Hz } a4 a' }")
    assert pitches(wave, 0.25, 0.75) == pytest.approx([500, 440], abs=1)


def test_a_raw_pitch_of_0_stands_still():
    wave = phrase("sweep { 440Hz for 200ms 0:0 } a2")
    assert between(wave, 0.4, 0.9).std() < 0.01
