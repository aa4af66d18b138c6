"""The first stage of a tidy import, on songs whose rhythm and words are known."""

import random
from fractions import Fraction
from pathlib import Path

import mido
import pytest

import smafc
from smafc.pipeline import readers
from smafc.pipeline.importing import import_file
from smafc.score.marks import Key
from smafc.score.time import QUARTER
from smafc.source.diagnostics import Report
from smafc.tidy.settle import settle

EXAMPLES = Path(__file__).parents[2] / "examples"
WALTZ = """tempo 138  time 3/4  pickup 4
part tune { b,4 | repeat 3 { e2 f#8 g# | a4 g# f# | d#2 f#4 | e2 b,4 | } e2. | }
part bass { octave 2  r4 | repeat 3 { e4 [g# b] [g# b] | a, [a c#'] [a c#'] | b, [f# b] [f# b] |
  e [g# b] [g# b] | } e2. | }"""
JIG = """tempo 150  time 6/8
part tune { repeat 4 { d8 f# a d'4 a8 | b8 a g f#4 d8 | e8 f# g a4 c#8 | d4. d4 r8 | } }
part bass { octave 2  repeat 4 { d2. | g4. d | a2. | d2. | } }"""
MARCH = """tempo 104
part tune { repeat 4 { c4 eb8 f g4. ab8 | g4 f8 eb d4 b, | c8 d eb f g4 g, | c2. r4 | } }
part bass { octave 2  repeat 4 { c2 g | c g | c g | c1 | } }"""


def settled(data, name):
    reading = readers.read(Path(name), data, Report())
    return reading.score, settle(reading.score, reading.listing)


def as_ringtone(text):
    return settled(smafc.compile_text(text, "ma3").data, "song.mmf")[0]


def played(tmp_path, notes):
    """A MIDI file at the default tempo, of starts and lengths in milliseconds, and keys."""
    events = [(round(ms), 80, key) for ms, _, key in notes]
    events += [(round(ms + length), 0, key) for ms, length, key in notes]
    track, now = mido.MidiTrack(), 0
    for ms, velocity, key in sorted(events):
        track.append(mido.Message("note_on", note=key, velocity=velocity, time=ms - now))
        now = ms
    mido.MidiFile(ticks_per_beat=500, tracks=[track]).save(tmp_path / "played.mid")
    return tmp_path / "played.mid"


def starts(score):
    return sorted(Fraction(note.time, QUARTER) for part in score.parts for note in part.notes)


def furthest_from(score, notes):
    new = sorted((n.key, score.tempo_map.ms(n.time)) for part in score.parts for n in part.notes)
    old = sorted((key, ms) for ms, _, key in notes)
    return max(abs(a - b) for (_, a), (_, b) in zip(old, new, strict=True))


@pytest.mark.parametrize(
    ("text", "tempo", "metre", "pickup", "key"),
    [
        (WALTZ, 138, (3, 4), QUARTER, (4, False)),
        (JIG, 150, (6, 8), 0, (2, False)),
        (MARCH, 104, (4, 4), 0, (-3, True)),
    ],
    ids=["waltz", "jig", "march"],
)
def test_a_ringtone_gets_its_tempo_metre_pickup_and_key(text, tempo, metre, pickup, key):
    score = as_ringtone(text)
    assert [one.microseconds for one in score.tempos] == [60_000_000 // tempo]
    assert [(meter.beats, meter.unit) for meter in score.meters] == [metre]
    assert score.pickup == pickup
    assert [(mark.sharps, mark.minor) for mark in score.marks_of(Key)] == [key]


def test_runs_and_triplets_keep_their_own_grids():
    text = "tempo 150  part p { c32 d e f g a b c' tuplet 3:2 { c8 d e } c64 d e f g8. c4 | }"
    score, moves = settled(smafc.compile_text(text, "smf").data, "song.mid")
    expected = [Fraction(n, 8) for n in range(8)] + [1 + Fraction(n, 3) for n in range(3)]
    expected += [2 + Fraction(n, 16) for n in range(5)] + [3]
    assert starts(score) == expected
    assert moves.moved == 0


def test_a_note_that_fits_no_grid_stays(tmp_path):
    text = "tempo 20  time 4/4  part p { repeat 4 { c4 d e f | } c4 d(+15t) e f | }"
    score, moves = settled(smafc.compile_text(text, "smf").data, "song.mid")
    assert starts(score)[17] == 17 + Fraction(15, 480)
    assert moves.moved == 0


def test_loose_swing_is_evened_out(tmp_path):
    chance = random.Random(1)
    notes = [(500 * beat, 200, 60) for beat in range(32)]
    notes += [(500 * beat + chance.uniform(295, 350), 100, 64) for beat in range(32)]
    score, _ = settled(played(tmp_path, notes).read_bytes(), "song.mid")
    assert {start % 1 for start in starts(score)} == {0, Fraction(2, 3)}


@pytest.mark.parametrize("slowing", [0, 2.5], ids=["steady", "slowing down"])
def test_a_performance_gets_the_rhythm_that_was_played(tmp_path, slowing):
    chance = random.Random(2)
    written = [4 * bar + Fraction(half, 2) for bar in range(16) for half in (0, 2, 3, 4, 6)]
    notes = []
    for index, beat in enumerate(written):
        ms = 730 + 560 * beat + slowing * beat**2 / 2 + chance.uniform(-14, 14)
        notes.append((ms, 900, 43) if beat % 4 == 0 else (ms, 240, 60 + index % 5))
    score, _ = settled(played(tmp_path, notes).read_bytes(), "song.mid")
    first = starts(score)[0]
    assert [start - first for start in starts(score)] == written
    assert score.bars.is_line(first * QUARTER)
    assert furthest_from(score, notes) <= 46
    assert len(score.tempos) <= (12 if slowing else 2)


def test_notes_at_random_stay_near_and_apart(tmp_path):
    chance, ms, notes = random.Random(3), 0, []
    for index in range(200):
        ms += chance.randint(35, 400)
        notes.append((ms, 30, 50 + index % 30))
    score, _ = settled(played(tmp_path, notes).read_bytes(), "song.mid")
    assert furthest_from(score, notes) <= 46
    assert len(set(starts(score))) == len(notes)


def test_a_change_of_instrument_stays_before_its_note():
    text = "part p { repeat 2 { c4 d e f | } c4 instrument oboe d(+20t) e f | }"
    [part] = settled(smafc.compile_text(text, "smf").data, "song.mid")[0].parts
    assert part.notes[8].time < part.settings[-1].time <= part.notes[9].time == 9 * QUARTER


@pytest.mark.parametrize("target", ["xf", "ma3"])
@pytest.mark.parametrize(
    ("name", "tempo", "beats", "pickup"),
    [
        ("amazing_grace", 88, 3, 0),
        ("birthday_card", 112, 3, QUARTER),
        ("doorbell", 96, 4, 0),
        ("minuet", 120, 3, 0),
        ("mountain_king", 152, 4, 0),
        ("sakura", 76, 4, 0),
    ],
)
def test_examples_come_back_with_their_bars(name, tempo, beats, pickup, target):
    data = smafc.compile_file(EXAMPLES / f"{name}.song", target).data
    score, _ = settled(data, "song.mid" if target == "xf" else "song.mmf")
    assert score.tempos[0].microseconds == 60_000_000 // tempo
    assert (score.meters[0].beats, score.meters[0].unit, score.pickup) == (beats, 4, pickup)


def test_a_karaoke_screen_becomes_lyrics_on_the_tune():
    score = as_ringtone(
        """title "Lanterns"
        part bass { octave 2  repeat 5 { c2 g | } }
        part tune { r1 | c4 d e f | g2 e8 f g4 | a4 g f e | d2 c | }
        lyrics tune { "Lan-terns on the qui-et _ bay," female "Guide the ti-ny boats home." }"""
    )
    assert [[syllable.shown for syllable in line.syllables] for line in score.lines] == [
        ["Lan", "terns", "on", "the", "qui", "et", "bay,"],
        ["Guide", "the", "ti", "ny", "boats", "home."],
    ]
    assert [line.singer for line in score.lines] == ["", "female"]
    [tune] = [part for part in score.parts if part.name == score.lines[0].part]
    assert tune.notes[0].time == score.lines[0].time
    assert not score.shows_something


def test_a_duet_comes_back_on_two_parts_and_without_its_count_in():
    score = as_ringtone(
        """screen 240x320
        part he { r1 r | c4 d e f | g1 | r | }
        part she { r1 r | r2 r8 e'8 f' g' | a'1 | r | }
        lyrics he { male "Walk with me to town" }
        lyrics she { female "Yes I will come" }"""
    )
    assert [(line.singer, line.shown) for line in score.lines] == [
        ("male", "Walk with me to town"),
        ("female", "Yes I will come"),
    ]
    assert len({line.part for line in score.lines}) == 2 and not score.shows_something


def test_a_song_s_own_squares_are_no_count_in():
    score = as_ringtone(
        """part p { r1 r | c4 d e f | } lyrics p { "one two three four" }
        show rectangle 6x6 at 0, 0 for 1s { plane 2 }  show rectangle 6x6 at 9, 0 for 2s { plane 2 }"""
    )
    assert [item.life for item in score.screen.items] == [1000, 2000]


def test_ruby_comes_back_over_its_text():
    score = as_ringtone('part p { r1 | c4 d e f | g1 | } lyrics p { "青[あ-お]い海[う-み]" }')
    found = [(syllable.text, syllable.ruby) for syllable in score.lines[0].syllables]
    assert found == [("青", "あ"), ("", "お"), ("い", ""), ("海", "う"), ("", "み")]


def test_the_import_says_what_moved(tmp_path):
    notes = [(500 * beat + {5: 30, 9: -12}.get(beat, 0), 400, 60) for beat in range(16)]
    report = Report()
    import_file(played(tmp_path, notes), tmp_path / "out.song", 0, report, tidy=True)
    assert report.diagnostics[-1].message == "tidied: 2 of 16 notes moved, the furthest by 30 ms"


def test_a_tempo_that_fits_only_in_32nds_is_replaced(tmp_path):
    notes = [(625 * beat, 500, 60 + beat % 4) for beat in range(16)]
    notes += [(625 * beat + 312.5, 200, 72) for beat in range(1, 16, 2)]
    score, _ = settled(played(tmp_path, notes).read_bytes(), "song.mid")
    assert [tempo.microseconds for tempo in score.tempos] == [625_000]
