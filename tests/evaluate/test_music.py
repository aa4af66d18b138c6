"""What notes, blocks and settings mean. At tempo 120 a quarter note is 500 ms."""

import pytest

from support import build, error, messages, midi, midi_notes, notes, warning, warnings


@pytest.mark.parametrize(
    ("music", "keys"),
    [
        ("c d e f g a b", [60, 62, 64, 65, 67, 69, 71]),
        ("f# bb f## ebb bbb b♭ f♯", [66, 70, 67, 62, 69, 70, 66]),
        ("c' c c'' c, cb b#", [72, 60, 84, 48, 59, 72]),
        ("octave -1 c octave 9 g", [0, 127]),
        ("key D major f", [65]),
        ("transpose -2 { c transpose 12 { c } } c", [58, 70, 60]),
        ("{ octave 5 c } c", [72, 60]),
        ("repeat 2 { c octave 5 c }", [60, 72, 60, 72]),
        ("repeat 3 { c ending 1 2 { d } ending 3 { e } }", [60, 62, 60, 62, 60, 64]),
        ("repeat 2 { repeat 2 { ending 2 { d } } ending 1 { c } }", [62, 60, 62]),
        ("OCTAVE 5 Repeat 2 { c }", [72, 72]),
    ],
)
def test_pitches(music, keys):
    assert [key for _, _, key in notes(f"part p {{ {music} }}")] == keys


@pytest.mark.parametrize(
    ("music", "spans"),
    [
        ("c8 c c4. c2..", [(0, 250), (250, 250), (500, 750), (1250, 1750)]),
        ("c12 c c c5", [(0, 167), (167, 167), (333, 167), (500, 400)]),
        ("c2~ c8 c", [(0, 1250), (1250, 250)]),
        ("c2~c2~ | c2 ~ c4", [(0, 3500)]),
        ("{ c4~ } c", [(0, 1000)]),
        ("[c e]2~ [c e]4", [(0, 1500), (0, 1500)]),
        ("[c~ e]4 [c g]", [(0, 1000), (0, 500), (500, 500)]),
        ("r8 c", [(250, 250)]),
        (
            "tuplet 3:2 { c4 tuplet 3:2 { c8 c c } c4 } c",
            [(0, 333), (333, 111), (444, 111), (556, 111), (667, 333), (1000, 500)],
        ),
        (
            "voices { { c2 } { e4 g g } } d",
            [(0, 1000), (0, 500), (500, 500), (1000, 500), (1500, 500)],
        ),
        ("c4~ voices { { e } { c } }", [(0, 1000), (500, 500)]),
        ("gate 50 c c~ c", [(0, 250), (500, 500)]),
        ("swing 2:1 c8 c c4", [(0, 333), (333, 167), (500, 500)]),
        ("swing 75 on 16 c16 c swing off c c", [(0, 188), (188, 62), (250, 125), (375, 125)]),
        ("swing 2:1 tuplet 6:4 { r16 r r c c r }", [(250, 83), (333, 83)]),
        ("r4 c(+48t) d(-10ms 100ms) e", [(550, 500), (990, 100), (1500, 500)]),
        ("[c(240t) e]4(+1/16)", [(125, 250), (125, 500)]),
        ("c tempo 60 d(+100ms)", [(0, 500), (600, 1000)]),
    ],
)
def test_timing(music, spans):
    assert [note[:2] for note in notes(f"part p {{ {music} }}")] == spans


def test_swing_counts_a_pickup_from_its_end():
    assert notes("pickup 8 swing 2:1 part p { c8 | d e }") == [
        (83, 167, 60),
        (250, 333, 62),
        (583, 167, 64),
    ]


def test_a_pattern_is_read_where_it_is_played():
    song = "pattern x { c d8 } part p { octave 5 r2 play x e }"
    assert notes(song) == [(1000, 1000, 72), (2000, 250, 74), (2250, 1000, 76)]


def test_sections_start_from_the_declaration_and_last_as_long_as_their_longest_part():
    song = """part a { octave 5 } part b { }
        section one { a { c8 octave 3 } b { r2 } }
        section two { tempo 60  a { d } }
        arrange { one two two }"""
    assert notes(song) == [(0, 250, 72), (1000, 1000, 74), (2000, 1000, 74)]


def test_a_tie_crosses_sections():
    assert notes("part a { } section x { a { c1~ } } section y { a { c1 } }") == [(0, 4000, 60)]


def test_keywords_serve_as_names():
    song = """drum swing 38  pattern repeat { swing swing8 }
        part drums { drums } part key { } part a { }
        section ending { tempo 120  key { c } drums { play repeat } a { d } } arrange { ending }"""
    assert notes(song) == [(0, 500, 38), (0, 500, 60), (0, 500, 62), (500, 250, 38)]


def test_channels_skip_ten_and_those_that_are_asked_for():
    pitched = " ".join(f"part p{i} {{ transpose {i} {{ c }} }}" for i in range(10))
    found = midi_notes(build(f"part d {{ drums kick }} {pitched} part q {{ channel 2 c' }}", "xf"))
    assert [note.channel + 1 for note in found] == [10, 1, 3, 4, 5, 6, 7, 8, 9, 11, 12, 2]
    assert "no channel" in error(" ".join(f"part p{i} {{ c }}" for i in range(16))).message


def test_velocity():
    found = midi_notes(build("part p { c velocity pp c velocity f c velocity 7 c c(v99) }", "xf"))
    assert [note.velocity for note in found] == [100, 32, 96, 7, 99]


@pytest.mark.parametrize(
    ("name", "number"),
    [
        ("piano", 0),
        ("guitar", 24),
        ("Flute", 73),
        ("128", 127),
        ("electric_piano_2", 5),
        ("gunshot", 127),
        ("acoustic_bass", 32),
    ],
)
def test_instruments(name, number):
    assert [
        m.program for _, m in messages(f"part p {{ instrument {name} c }}", "program_change")
    ] == [number]


def test_a_grid_plays_its_rows_together():
    found = midi_notes(build('part d { drums grid 8 { kick "x..X" hihat ".o -x" } snare }', "xf"))
    assert [(n.start, n.key, n.velocity) for n in found] == [
        (0, 36, 100),
        (250, 42, 50),
        (750, 36, 127),
        (750, 42, 100),
        (1000, 38, 100),
    ]


def test_controllers():
    song = "part p { volume 90 expression 80 pan left modulation 3 sustain on control 91 40 rpn 0 1 65 2 nrpn 1 8 70 bank 0 3 c }"
    assert [(m.control, m.value) for _, m in messages(song, "control_change")] == [
        (7, 90),
        (11, 80),
        (10, 0),
        (1, 3),
        (64, 127),
        (91, 40),
        (101, 0),
        (100, 1),
        (6, 65),
        (38, 2),
        (99, 1),
        (98, 8),
        (6, 70),
        (0, 0),
        (32, 3),
    ]


def test_a_bank_is_followed_by_its_program_in_either_order():
    for order in ("bank 0 3 instrument 5", "instrument 5 bank 0 3"):
        sent = [
            m
            for m in midi(build(f"part p {{ {order} c }}", "xf"))
            if m.type in ("control_change", "program_change")
        ]
        assert (sent[-2].control, sent[-1].program) == (32, 4)


def test_bend_aftertouch_and_exclusive():
    song = 'part p { bend -8192 c bend +1st c bend_range 12 bend 3st (+240t) aftertouch 9 key_pressure d 8 sysex "F0 43 10 F7" c }'
    assert [(now, m.pitch) for now, m in messages(song, "pitchwheel")] == [
        (0, -8192),
        (500, 4096),
        (1250, 2048),
    ]
    assert [m.value for _, m in messages(song, "aftertouch")] == [9]
    assert [(m.note, m.value) for _, m in messages(song, "polytouch")] == [(62, 8)]
    assert [m.data for _, m in messages(song, "sysex")] == [(0x43, 0x10)]


@pytest.mark.parametrize("span", ["1", "1 bar", "4 beats", "2s", "1920t"])
def test_a_ramp_is_a_straight_line(span):
    steps = [
        (now, m.value)
        for now, m in messages(
            f"part p {{ expression 0 to 64 over {span} c1 c }}", "control_change"
        )
    ]
    assert steps == [(round(2000 * i / 64), i) for i in range(65)]


def test_a_ramp_gives_way_to_the_next_setting():
    steps = messages("part p { volume 0 to 64 over 1 c2 volume 99 c2 c }", "control_change")
    assert [m.value for _, m in steps] == [*range(32), 99]


def test_a_tempo_ramp():
    tempos = [m.tempo for _, m in messages("part p { tempo 120 to 60 over 4 c2 }", "set_tempo")]
    assert tempos == [60_000_000 * 8 // (960 - 60 * i) for i in range(9)]


def test_a_tempo_rounds_down():
    assert [m.tempo for _, m in messages("tempo 70.5 part p { c }", "set_tempo")] == [851_063]


def test_a_change_of_time_moves_every_part_s_bar_lines():
    assert len(notes("part a { c1 | c2. | c2. | } part b { r1 time 3/4 }")) == 3


def test_pan_by_name():
    song = "part p { pan left c pan center c pan right c }"
    assert [m.value for _, m in messages(song, "control_change")] == [0, 64, 127]


def test_a_bend_of_the_whole_range_stops_at_14_bits():
    song = "part p { bend +2st c bend -2st c }"
    assert [m.pitch for _, m in messages(song, "pitchwheel")] == [8191, -8192]


@pytest.mark.parametrize(("parameter", "semitones"), [("0 0", 8), ("0 1", 2)])
def test_rpn_0_alone_sets_the_bend_range(parameter, semitones):
    song = f"part p {{ rpn {parameter} 8 bend 1st c }}"
    assert [m.pitch for _, m in messages(song, "pitchwheel")] == [8192 // semitones]


def test_a_tempo_above_1000_is_questioned():
    assert not warnings("tempo 1000 part p { c }", "xf")
    assert "very fast" in warning("tempo 1001 part p { c }", "xf").message


def test_a_grid_s_velocities_stay_from_1_to_127():
    song = 'part d { drums velocity 1 grid 8 { kick "o" } velocity 127 grid 8 { kick "X" } }'
    assert [note.velocity for note in midi_notes(build(song, "xf"))] == [1, 127]
