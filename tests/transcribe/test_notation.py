"""A sheet's notes and marks, written as text and compiled again."""

import random
import re
from fractions import Fraction
from itertools import accumulate
from pathlib import Path

import pytest

from smafc.pipeline.compile import _score
from smafc.score.sheet import (
    Bar,
    Dynamic,
    Hairpin,
    Head,
    KeySignature,
    Note,
    PartBar,
    Pedal,
    Pitch,
    Sheet,
    SheetPart,
    Syllable,
    TempoMark,
    Tuplet,
)
from smafc.score.time import QUARTER, divide
from smafc.source.diagnostics import Fault, Report
from smafc.source.position import Position, Source
from smafc.syntax.formatter import format_source
from smafc.transcribe.song import transcribe

GRAMMAR = Path(__file__).parents[2] / "grammar" / "song.lark"


def q(quarters):
    return divide(Fraction(quarters) * QUARTER, 1)


def head(name):
    """Such as "f#4". A ~ after it starts a tie, and one before it ends one."""
    stop, letter, signs, octave, start = re.fullmatch(r"(~?)([a-g])([#b]*)(\d+)(~?)", name).groups()
    pitch = Pitch(letter, signs.count("#") - signs.count("b"), int(octave))
    return Head(pitch, tie_start=bool(start), tie_stop=bool(stop))


def note(names, start, length, **more):
    return Note(q(start), q(length), [head(name) for name in names.split()], **more)


def tune(names, length=1):
    return [note(name, n * length, length) for n, name in enumerate(names.split())]


def bar(*voices, **more):
    return PartBar({str(number): notes for number, notes in enumerate(voices, 1)}, **more)


def sheet_of(*bars, signs=None, **part):
    """`signs` has fields of the bars, by index."""
    shared = [
        Bar(str(n + 1), length=max(v[-1].end for v in each.voices.values()))
        for n, each in enumerate(bars)
    ]
    for index, fields in (signs or {}).items():
        for name, value in fields.items():
            setattr(shared[index], name, value)
    return Sheet(shared, [SheetPart("Tune", list(bars), **part)])


class Written:
    def __init__(self, sheet):
        report, at = Report(), Position.whole(Source("score.xml", ""))
        self.text = format_source(Source("raw", transcribe(sheet, at, report).text), report)
        self.warnings = [d.message for d in report.diagnostics if d.severity == "warning"]
        self.score = compile_score(self.text)
        self.notes = [each for part in self.score.parts for each in part.notes]
        self.spans = sorted(
            (Fraction(each.time, QUARTER), Fraction(each.end, QUARTER), each.key)
            for each in self.notes
        )


def compile_score(text):
    report = Report()
    score = _score(Source("score.song", text), report)
    assert not report.failed, "\n".join([text, *map(str, report.diagnostics)])
    return score


def test_notes_keep_their_spelling_under_the_key():
    written = Written(sheet_of(bar(tune("f#4 f4 gb4 b#4"), keys=[KeySignature(0, 2)])))
    assert "f4 fn gb b# |" in written.text
    assert [key for _, _, key in written.spans] == [66, 65, 66, 72]


def test_a_clarinet_sounds_a_tone_lower_in_the_concert_key():
    written = Written(sheet_of(bar(tune("c4 f#4 eb4 g4"), keys=[KeySignature(0, 0)], transpose=-2)))
    assert "key Bb major" in written.text
    assert "b,4 en db f |" in written.text
    assert [key for _, _, key in written.spans] == [58, 64, 61, 65]


def test_a_bar_that_a_repeat_splits_keeps_the_metre():
    bars = [bar(tune("g4")), bar(tune("c4 d4 e4")), bar(tune("f4")), bar(tune("g4 g4 g4 g4"))]
    written = Written(sheet_of(*bars, signs={1: {"repeat_end": True}}))
    assert written.score.pickup == QUARTER
    assert [(meter.beats, meter.unit) for meter in written.score.meters] == [(4, 4)]
    assert len(written.spans) == 13


def test_short_and_overfull_bars_get_their_own_metre():
    full = tune("c4 c4 c4 c4")
    bars = [bar(full), bar(tune("d4 d4 d4", Fraction(1, 2))), bar(tune("e4 " * 5)), bar(full)]
    meters = Written(sheet_of(*bars)).score.meters
    assert [(meter.beats, meter.unit) for meter in meters] == [(4, 4), (3, 8), (5, 4), (4, 4)]


def test_tempo_and_key_come_back_when_a_repeat_returns_to_them():
    bars = [bar(tune("f4", 4)), bar(tune("f#4", 4), keys=[KeySignature(0, 1)])]
    signs = {0: {"tempos": [TempoMark(0, 100)]}}
    signs[1] = {"tempos": [TempoMark(q(2), 50)], "repeat_end": True}
    written = Written(sheet_of(*bars, signs=signs))
    tempos = [(tempo.time // QUARTER, tempo.microseconds) for tempo in written.score.tempos]
    assert tempos == [(0, 600_000), (6, 1_200_000), (8, 600_000), (14, 1_200_000)]
    assert written.spans == [(0, 4, 65), (4, 8, 66), (8, 12, 65), (12, 16, 66)]


def test_a_tie_into_the_first_ending_holds_only_on_that_pass():
    bars = [bar(tune("c4~", 4)), bar(tune("~c4", 4)), bar(tune("c4", 4))]
    signs = {1: {"ending_start": (1,), "ending_stop": True, "repeat_end": True}}
    signs[2] = {"ending_start": (2,), "ending_stop": True}
    assert Written(sheet_of(*bars, signs=signs)).spans == [(0, 8, 60), (8, 12, 60), (12, 16, 60)]


@pytest.mark.parametrize(
    ("bars", "spans"),
    [
        ([bar(tune("c4~ d4~", 2))], [(0, 2, 60), (2, 4, 62)]),
        ([bar(tune("e4 ~c4", 2), tune("c4~", 2))], [(0, 2, 64), (0, 4, 60)]),
        ([bar(tune("e4", 4), tune("c4~", 4)), bar(tune("~c4", 4))], [(0, 4, 64), (0, 8, 60)]),
        ([bar([*tune("c4~ e4~"), note("~c4 ~e4", 2, 2)])], [(0, 4, 60), (1, 4, 64)]),
    ],
    ids=["to nowhere", "to a higher voice", "over a bar line", "from a broken chord"],
)
def test_ties(bars, spans):
    assert Written(sheet_of(*bars)).spans == spans


def test_grace_notes_lead_into_a_note_or_end_the_one_before():
    notes = [note("d4", 0, 0, grace=True), note("c4", 0, 4), note("e4", 4, 0, grace=True)]
    written = Written(sheet_of(bar(notes)))
    step = Fraction(1, 8)
    assert written.spans == [(0, step, 62), (step, 4 - step, 60), (4 - step, 4, 64)]


def test_marks_that_the_language_refuses_are_sorted_out():
    notes = [
        note("c4", 0, 1, marks=["staccato", "tenuto", "accent"], slur_starts=[1]),
        note("d4", 1, 1, marks=["arpeggio"], slur_stops=[1]),
        note("c4 e4", 2, 1, marks=["arpeggio"]),
        note("", 3, 1, marks=["fermata", "accent"]),
    ]
    written = Written(sheet_of(bar(notes)))
    assert "slur { c4(. >) d } [c e]4(arpeggio) r(fermata) |" in written.text
    assert written.warnings == [
        'part "Tune", bar 1: "arpeggio" cannot stand on such a note, and is left out'
    ]


def test_a_hairpin_leads_to_the_next_dynamic_in_every_voice():
    hairpins = [Hairpin(0, "crescendo"), Hairpin(q(4), "stop")]
    first = bar(
        tune("c5 c5 c5 c5"), tune("c4 c4", 2), dynamics=[Dynamic(0, "p")], hairpins=hairpins
    )
    written = Written(sheet_of(first, bar(tune("c5", 4), dynamics=[Dynamic(0, "f")])))
    loudness = sorted((each.key, each.time // QUARTER, each.velocity) for each in written.notes)
    assert [velocity for _, _, velocity in loudness] == [48, 72, 48, 60, 72, 84, 96]


def test_the_pedal_moves_under_a_held_note():
    written = Written(sheet_of(bar(tune("c4", 4), pedals=[Pedal(0, True), Pedal(q(3), False)])))
    moves = [(each.time, each.number, each.value) for each in written.score.parts[0].settings]
    assert moves == [(0, 64, 127), (q(3), 64, 0)]
    assert written.spans == [(0, 4, 60)]


def test_a_drum_without_a_name_is_declared_and_a_trill_is_a_roll():
    notes = [note("c4", 0, 1), note("c4", 1, 1, marks=["trill"])]
    notes[0].heads[0].drum, notes[1].heads[0].drum = 3, 38
    written = Written(sheet_of(bar(notes), drums=True))
    assert [key for _, _, key in written.spans] == [3, *[38] * 8]
    assert written.score.parts[0].channel == 9


def test_parts_past_the_last_channel_share_with_their_own_instrument():
    programs = [*range(1, 15), 1, 2, 74]
    parts = [SheetPart("Player", [bar(tune("c4", 4))], program=each) for each in programs]
    written = Written(Sheet([Bar("1", length=q(4))], parts))
    channels = [part.channel for part in written.score.parts]
    assert channels[14:16] == channels[:2]
    assert len(set(channels)) == 15
    assert 9 not in channels
    assert not written.warnings


def test_a_part_may_have_any_name():
    keywords = sorted(set(re.findall(r'"([a-z_]+)"i', GRAMMAR.read_text(encoding="utf-8"))))
    names = [*keywords, "1st Violin", "c", "r", "bb4", "} //", "歌", "²"]
    parts = [SheetPart(name, [bar(tune("c4", 4))]) for name in names]
    bars = [Bar("1", length=q(4), rehearsal="A")]
    assert len(Written(Sheet(bars, parts)).notes) == len(names)


def test_a_note_out_of_range_names_its_part_and_bar():
    with pytest.raises(Fault, match='part "Tune", bar 1: a note would be MIDI key 129'):
        Written(sheet_of(bar(tune("g9", 4), transpose=2)))


def random_voice(rng, length, sings):
    notes, time = [], 0
    while time < length:
        count, ratio = rng.choice([(1, None), (1, None), (3, Tuplet(3, 2)), (5, None), (7, None)])
        span = min(rng.choice([Fraction(1, 2), 1, Fraction(3, 2), Fraction(5, 2)]), length - time)
        for _ in range(count):
            names = rng.sample(["c4", "e4", "f#4", "bb4"], rng.choice([0, 1, 1, 1, 2]))
            tied = [rng.choice(["", "~"]) + name + rng.choice(["", "", "~"]) for name in names]
            each = note(" ".join(tied), time, Fraction(span) / count, tuplet=ratio)
            each.marks = rng.sample(["accent", "marcato", "tenuto", "fermata"], rng.randrange(3))
            each.slur_starts, each.slur_stops = rng.choice([[], [], [1]]), rng.choice([[], [1]])
            if sings and names and rng.random() < 0.5:
                each.syllables = [Syllable("1", "la")]
            notes.append(each)
            time += Fraction(span) / count
    return notes


def random_sheet(rng):
    bars = []
    for _ in range(6):
        length = rng.choice([4, 4, 4, 3, 1, Fraction(9, 2)])
        voices = [random_voice(rng, length, rng.random() < 0.6) for _ in range(rng.randint(1, 3))]
        somewhere = [q(Fraction(rng.randrange(int(12 * length)), 12)) for _ in range(4)]
        bars.append(
            bar(
                *voices,
                keys=[KeySignature(somewhere[0], rng.randint(-7, 7))],
                dynamics=[Dynamic(somewhere[1], rng.choice(["p", "f"]))],
                hairpins=[Hairpin(somewhere[2], rng.choice(["crescendo", "diminuendo", "stop"]))],
                pedals=[Pedal(somewhere[3], rng.random() < 0.5)],
            )
        )
    signs = {1: {"repeat_start": True}}
    signs[3] = {"ending_start": (1,), "ending_stop": True, "repeat_end": True}
    signs[4] = {"ending_start": (2,), "ending_stop": True}
    return sheet_of(*bars, signs=signs)


@pytest.mark.parametrize("seed", range(12))
def test_any_tangle_of_voices_and_ties_strikes_the_written_notes(seed):
    sheet = random_sheet(random.Random(seed))
    order = [0, 1, 2, 3, 1, 2, 4, 5]
    starts = [0, *accumulate(sheet.bars[index].length for index in order)]
    heads = [
        (start + each.time, start + each.end, tone)
        for index, start in zip(order, starts, strict=False)
        for voice in sheet.parts[0].bars[index].voices.values()
        for each in voice
        for tone in each.heads
    ]
    tie_ends = {(end, tone.pitch.key) for _, end, tone in heads if tone.tie_start}
    written = {(start, tone.pitch.key) for start, _, tone in heads}
    untied = {(start, tone.pitch.key) for start, _, tone in heads if not tone.tie_stop} - tie_ends
    notes = Written(sheet).notes
    assert untied <= {(each.time, each.key) for each in notes} <= written
    for start, key in written:
        assert any(each.key == key and each.time <= start < each.end for each in notes)
