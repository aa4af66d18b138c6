"""Marks, slurs and grace notes. At tempo 120 a quarter note is 500 ms, and a 32nd 62.5 ms."""

import subprocess
import sys
from itertools import accumulate, chain

import pytest

from recordings import tone
from smafc.source.diagnostics import Report
from smafc.source.position import Source
from smafc.syntax.formatter import format_source
from support import build, error, messages, midi_notes, texts

TICK = 1.1  # ms, at 480 ticks to a quarter note


def played(music, top=""):
    return midi_notes(build(f"{top} part p {{ {music} }}", "xf"))


def check(music, expected, top=""):
    """Each note is a start, a length and a key."""
    found = [value for note in played(music, top) for value in (note.start, note.length, note.key)]
    assert found == pytest.approx(list(chain(*expected)), abs=TICK)


def run_of(keys, lengths, start=0):
    """Notes that follow one another with no gap."""
    return list(zip(accumulate([start, *lengths[:-1]]), lengths, keys, strict=True))


# What each gate makes of a plain note of this many ms.
GATES = {
    "100": lambda ms: ms,
    "80": lambda ms: ms * 0.8,
    "30": lambda ms: ms * 0.3,
    "120": lambda ms: ms * 1.2,
    "-24t": lambda ms: ms - 25,
    "50ms": lambda ms: 50,
}
SHARES = {"staccato": 0.5, "staccatissimo": 0.25, "tenuto": 1}
SIGNS = {"staccato": ".", "staccatissimo": "!", "tenuto": "-"}


@pytest.mark.parametrize("gate", GATES)
@pytest.mark.parametrize("mark", SHARES)
def test_a_mark_of_length_replaces_the_gate(gate, mark):
    share, gated, sign = SHARES[mark], GATES[gate], SIGNS[mark]
    music = (
        f"gate {gate} c4({mark}) d({sign}) {mark} {{ e }} f"
        f" g2~ g4({sign}) a2({sign})~ a4 tuplet 3:2 {{ b4({sign}) r r }} c'4({sign} +48t)"
    )
    expected = [(0, 500 * share, 60), (500, 500 * share, 62), (1000, 500 * share, 64)]
    expected += [(1500, gated(500), 65), (2000, 1000 + 500 * share, 67), (3500, gated(1500), 69)]
    check(music, [*expected, (5000, 1000 / 3 * share, 71), (6050, 500 * share, 72)])


@pytest.mark.parametrize("gate", GATES)
def test_the_gate_acts_on_the_last_note_of_a_slur_or_an_ornament(gate):
    gated = GATES[gate]
    music = f"gate {gate} slur {{ c4 d }} e(>) f(prall) grace {{ a }} b [c e]4(arpeggio)"
    expected = [(0, 500, 60), (500, gated(500), 62), (1000, gated(500), 64)]
    expected += run_of([65, 67, 65], [62.5, 62.5, gated(375)], 1500)
    expected += run_of([69, 71], [62.5, gated(437.5)], 2000)
    delay = min(31.25, gated(500) / 2)
    check(music, [*expected, (2500, gated(500), 60), (2500 + delay, gated(500) - delay, 64)])


@pytest.mark.parametrize(
    ("music", "lengths"),
    [
        ("slur { c d | e r }", [500, 500, 250]),
        ("slur { c d~ d } e", [500, 500, 250]),
        ("c~ slur { c d }", [1000, 250]),
        ("slur { c d~ } slur { d e }", [500, 1000, 250]),
        ("slur { [c e] [d f] }", [500, 500, 250, 250]),
        ("slur { voices { { c2 } { e4 g } } }", [500, 500, 250]),
        ("slur { slur { c d } e }", [500, 500, 250]),
        ("slur { c(!) d e(-) }", [125, 500, 500]),
        ("slur { repeat 2 { c d } }", [500, 500, 500, 250]),
        ("repeat 2 { slur { c d } }", [500, 250, 500, 250]),
        ("staccatissimo { c tenuto { d } e(-) gate 90 f }", [125, 500, 500, 125]),
        ("[c(!) e g(-)]4(.)", [125, 250, 500]),
        ("c4(. 96t)", [100]),
        ("c8(-)*2", [250, 250]),
        ("swing 3:1 c8(-) d(!)", [375, 31.25]),
        ("swing 3:1 c8~ c(!)", [375 + 31.25]),
        ("c4(tremolo 8)", [125, 125]),
    ],
)
def test_lengths_at_gate_50(music, lengths):
    found = [note.length for note in played(f"gate 50 {music}", "time 2/4")]
    assert found == pytest.approx(lengths, abs=TICK)


@pytest.mark.parametrize(
    ("music", "velocities"),
    [
        ("velocity 60 c(>) d(^) e(ff) f(ff ^) g(v10 >) a", [80, 90, 112, 127, 30, 60]),
        ("velocity 60 accent { c d(>) e(^) f(p) }", [80, 80, 90, 68]),
        ("velocity 60 c(>)~ c(pp) d~ d(^)", [80, 60]),
        ("[c(v10) e(f) g]4(p >)", [30, 116, 68]),
        ("velocity 40 to 80 over 1 bar c(>) d e(pp) f(mordent)", [60, 50, 32, 70, 70, 70]),
        ('drums velocity 60 accent { grid 8 { kick "xo" } } snare(^)', [80, 50, 90]),
        ("grace { d(p) } c(>)", [48, 120]),
    ],
)
def test_velocities(music, velocities):
    assert [note.velocity for note in played(music)] == velocities


@pytest.mark.parametrize(
    ("music", "expected"),
    [
        ("b8(trill)", run_of([71, 72] * 2, [62.5] * 4)),
        ("c8(mordent)", run_of([60, 59, 60], [62.5, 62.5, 125])),
        ("c16(mordent)", run_of([60, 59, 60], [125 / 3] * 3)),
        ("c16(turn)", run_of([62, 60, 59, 60], [31.25] * 4)),
        ("c32(trill)", run_of([60, 62], [31.25] * 2)),
        ("key F major a'16(trill)", run_of([81, 82], [62.5] * 2)),
        ("key G major transpose 3 { e16(trill) }", run_of([67, 69], [62.5] * 2)),
        ("key D major accidentals key c16(trill)", run_of([61, 62], [62.5] * 2)),
        ("c16(trill)~ c16", run_of([60, 62] * 2, [62.5] * 4)),
        ("c4~ c16(trill)", run_of([60, 62], [562.5, 62.5])),
        ("c8(tremolo 16)~ c8(tremolo 16)", run_of([60] * 4, [125] * 4)),
        ("c4.(tremolo 4)", run_of([60, 60], [500, 250])),
        ("[c e(trill)]16", [(0, 125, 60), (0, 62.5, 64), (62.5, 62.5, 65)]),
        ("tuplet 3:2 { c8(trill) }", run_of([60, 62], [62.5, 500 / 3 - 62.5])),
        ("swing 3:1 r8 c(trill)", run_of([60, 62], [62.5] * 2, 375)),
        ("shift +48t c16(trill)", run_of([60, 62], [62.5] * 2, 50)),
        ("drums snare8(tremolo 16)", run_of([38, 38], [125, 125])),
        ("[g c e]4(arpeggio)", [(0, 500, 60), (31.25, 468.75, 64), (62.5, 437.5, 67)]),
        ("[c e]4(arpeggio)~ [c e](.)", [(0, 750, 60), (31.25, 718.75, 64)]),
        (
            "grace { [d f] } [c e]4",
            [(0, 62.5, 62), (0, 62.5, 65), (62.5, 437.5, 60), (62.5, 437.5, 64)],
        ),
        ("grace { d16 e } c", run_of([62, 64, 60], [62.5, 62.5, 375])),
        ("grace { d } grace { e } c16", run_of([62, 64, 60], [31.25, 31.25, 62.5])),
        ("r1 grace { d } | { c8(prall) }", run_of([62, 60, 62, 60], [62.5] * 4, 2000)),
        ("swing 3:1 r8 grace { d e } c", run_of([62, 64, 60], [31.25, 31.25, 62.5], 375)),
        ("c4~ grace { d } c", [(0, 1000, 60), (500, 62.5, 62)]),
        ("drums grace { snare } snare4", run_of([38, 38], [62.5, 437.5])),
    ],
)
def test_ornaments_and_grace_notes(music, expected):
    check(music, expected)


def test_an_ornament_follows_a_key_that_a_later_part_sets():
    song = "part a { r4 e16(trill) } part b { r4 key G major } transpose 1"
    assert [note.key for note in midi_notes(build(song, "xf"))] == [65, 67]


@pytest.mark.parametrize(
    ("music", "expected"),
    [
        ("c4(fermata) d", run_of([60, 62], [1000, 500])),
        ("r4(fermata) r(480t fermata) d", [(2000, 500, 62)]),
        ("repeat 2 { c4 d(fermata) }", run_of([60, 62] * 2, [500, 1000] * 2)),
        ("c4~ c(fermata) d", run_of([60, 62], [1500, 500])),
        ("c4(fermata .) d", [(0, 500, 60), (1000, 500, 62)]),
        ("gate 50ms c4(fermata) d", [(0, 50, 60), (1000, 50, 62)]),
        ("swing 3:1 c8 d(fermata) e", run_of([60, 62, 64], [375, 250, 375])),
        ("voices { { c2(fermata) r4 d } { r4 r2(fermata) } }", [(0, 2000, 60), (3000, 500, 62)]),
        ("voices { { c2(fermata) d4 } { r4 tempo 60 } }", run_of([60, 62], [3000, 1000])),
    ],
)
def test_fermatas(music, expected):
    check(music, expected)


def test_a_fermata_doubles_its_stretch_of_a_tempo_ramp():
    music = "tempo 120 to 60 over 1 bar c4 d{} e f"
    first, second, *rest = (note.length for note in played(music.format("")))
    found = [note.length for note in played(music.format("(fermata)"))]
    assert found == pytest.approx([first, 2 * second, *rest], abs=0.01)


def test_marks_on_an_upbeat_into_a_transposed_playing():
    song = """key G major  part p { gate 50 }  arrange { s transpose 2 { s } }
              section s { p { slur { upbeat { e8(prall fermata) } c2 } r4 } }"""
    found = [(note.start, note.length, note.key) for note in midi_notes(build(song, "xf"))]
    first = run_of([64, 66, 64, 60], [125, 125, 250, 500])
    assert found == first + [(start + 1750, length, key + 2) for start, length, key in first]


def test_fermatas_of_several_parts_halve_the_tempo_once():
    song = "part a { c4 d(fermata) e } part b { c4 [d f](fermata) e }"
    tempos = [(now, message.tempo) for now, message in messages(song, "set_tempo")]
    assert tempos == [(0, 500_000), (500, 1_000_000), (1500, 500_000)]


def test_the_master_track_gives_a_bar_with_a_fermata_its_mean_tempo():
    data = build("smaf { master_track } part p { c2 d(fermata) | e1 | }")
    master = data[data.index(b"Mssq") :]
    # 750,000 and 500,000 microseconds a quarter note, seven bits to a byte
    assert master.index(bytes.fromhex("AD E3 30")) < master.index(bytes.fromhex("9E C2 20"))


def test_a_marked_note_takes_one_syllable_on_its_beat():
    song = """part p { c4(trill) grace { d e } f slur { [c e](arpeggio) g(turn fermata) } a }
              lyrics p { "a b c d e" }"""
    sung = [(now, text.strip("<^/ ")) for now, text in texts(song)]
    assert [each for each in sung if each[1].isalpha()] == [
        *[(0, "a"), (500, "b"), (1000, "c"), (1500, "d"), (2500, "e")]
    ]


def test_marks_shorten_and_restrike_a_sample(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    tone("ding.wav", seconds=0.4, rate=8000)
    song = 'sample ding "ding.wav" part p {{ drums {} r1 }}'
    for marked, plain in [
        ("ding4(.)", "ding4(1/8)"),
        ("ding8(>)", "ding8(v120)"),
        ("ding2(tremolo 4)", "ding4 ding"),
    ]:
        assert build(song.format(marked)) == build(song.format(plain))


def test_a_part_that_follows_the_chords_takes_the_block_around_it():
    found = played("accent { staccato { follow pulse } }", "chords { C | }")
    assert {(note.length, note.velocity) for note in found} == {(250, 120)}


@pytest.mark.parametrize("word", ["slur", "grace", "staccato", "accent", "tenuto", "trill"])
def test_the_words_are_still_names(word):
    song = """drum @ 40  pattern @ { @8 }  part @ { drums }
              section @ { @ { @ { @ } play @ [@ kick]4 } }  arrange { @ }"""
    assert build(song.replace("@", word)) == build(song.replace("@", "zap"))


# The fault is where the ‸ stands.
@pytest.mark.parametrize(
    ("music", "hint"),
    [
        ("c(‸stacato)", "c4(staccato)"),
        ("c(‸tr)", "c4(trill)"),
        ("c(‸.>)", "c4(. >)"),
        ("c(‸grace)", "grace { d } c4"),
        ("c(‸cresc)", "velocity p to f"),
        ("c(‸tremolo)", "tremolo 16"),
        ("c(tremolo ‸0)", "a quarter"),
        ("c(. ‸-)", 'keep "." or "-"'),
        ("c(trill ‸turn)", 'keep "trill" or "turn"'),
        ("c(v90 ‸p)", 'keep "p"'),
        ("c(‸arpeggio)", "[c e g]2(arpeggio)"),
        ("‸r(.)", "r4(fermata)"),
        ("c~‸(.) c", "before any tie"),
        ("slur { c d }‸(.)", "follows a note"),
        ("drums snare(‸trill)", "tremolo 32"),
        ("octave 9 g(‸trill)", "0 to 127"),
        ("tempo 5 c(‸fermata)", "faster"),
        ("c ‸staccato d", "c4(staccato)"),
        ("c ‸staccato", "c4(staccato)"),
        ("‸stacato { c d }", "staccato { c8 d e }"),
        ("‸legato { c d }", "slur {"),
        ("‸trill c", "c4(trill)"),
        ("‸trill { c }", "c4(trill)"),
        ("‸trill(c)", "c4(trill)"),
        ("‸c4>", "c4(>)"),
        ("‸(c d e)", "slur { c d e }"),
        ("c(‸pedal)", "sustain on"),
        ("c } drum slur 40 part q { ‸slur { c }", "rename the drum"),
        ("c ‸fermata", "c2(fermata)"),
        ("‸c4\\fermata", "c2(fermata)"),
        ("‸c4-.", "c4(.)"),
        ("c ‸tremolo 16", "c2(tremolo 16)"),
        ("‸grace d c", "grace { d } c4"),
        ("c ‸grace { d }", "grace { d } c4"),
        ("‸grace { d } r c", "grace { d } c4"),
        ("‸grace { } c", "grace { d e } c4"),
        ("grace { ‸r } c", "grace { d e } c4"),
        ("grace { ‸grace { d } e } c", "grace { d e } c4"),
        ("grace { c‸~ } c", "remove the ~"),
        ("grace { d(‸trill) } c", "main note"),
        ("c } ‸slur { c", "in a part"),
        ("} section s { ‸staccato { c }", "inside a part's block"),
    ],
)
def test_a_slip_gets_one_error_at_its_place(music, hint):
    song = f"part p {{ {music} }}"
    found = error(song.replace("‸", ""))
    assert found.column == song.index("‸") + 1
    assert hint in found.hint


def test_a_runaway_tremolo_is_stopped():
    assert "steps" in error("tempo 900 part p { c1(tremolo 192 99999/1) }").message


def test_the_formatter_spaces_these_blocks_like_notes():
    text = "part p {gate 80 g4 (. >)   SLUR{a8 b}a4 grace{a}  b2(trill)|}"
    expected = "part p { gate 80  g4(. >) slur { a8 b } a4 grace { a } b2(trill) | }\n"
    assert format_source(Source("a.song", text), Report()) == expected


def test_a_song_without_marks_loads_none_of_their_code():
    code = (
        "import smafc, sys; smafc.compile_text('part p { c(+5t v9)~ c r(5t) }', 'ma3').data;"
        "print([name for name in sys.modules if 'note_marks' in name])"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "[]\n"
