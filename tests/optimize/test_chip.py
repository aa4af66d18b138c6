"""-O2: smaller, and the same to the MA-3."""

import random
from math import log10
from pathlib import Path

import numpy as np
import pytest
import soundfile

import smafc
from smafc.optimize.cheap_bytes import cheapest_bytes
from smafc.optimize.passes import FOR_CHIP
from support import EXAMPLES, SHARED, build, mobile, needs_shared, refcheck, run, track

VOICE = "voice %s { like flute  operator { level 20 } operator { } }\n"
FADE = "part p { volume 90 expression 127 to 20 over 4 bars repeat 16 { c8(v120) d8(v121) } }"
AFTER_RESET = {"bend": 64, 1: 0, 11: 127, 64: 0}
START = {**AFTER_RESET, 7: 100, 10: 64, 6: 2, "program": 0}


def controls(song):
    """Without the master volume."""
    return [(ms, event.hex()) for ms, event in mobile(build(song, optimize=2))[1][1:]]


def numbers(song):
    return [(ms, int(event[2:4], 16)) for ms, event in controls(song) if event[0] == "b"]


def half_decibels(velocity):
    return {1: 192, 3: 64, 4: 59}.get(velocity, round(-40 * log10(velocity / 127)))


def in_chip(state):
    total = sum(round(-80 * log10(state[n] / 127)) if state[n] else 192 for n in (7, 11))
    level = round(127 * 10 ** (-total / 80)) & 0x7C
    depth = (state[1] + 32) // 32 if state[1] else 0
    return (
        level,
        state[10] >> 2,
        depth,
        state["bend"],
        state[64] >= 64,
        state[6],
        state["program"],
    )


def play(data, stretches):
    """What the chip has at each note and each 20 ms under it, as a player jumps from one stretch to the next."""
    notes, others, length = mobile(data)
    states, heard = [dict(START) for _ in range(16)], []
    for ms, event in others:  # A player that starts late has to look up the instruments.
        if ms < stretches[0][0] and event[0] >> 4 == 0xC:
            states[event[0] & 15]["program"] = event[1]
    for start, end in stretches:
        end = end or length + 1
        own = [note for note in notes if start <= note.start < end]
        moments = [(ms, 0, i, event) for i, (ms, event) in enumerate(others) if start <= ms < end]
        for i, note in enumerate(own):
            times = range(note.start, min(note.start + note.length, end), 20)
            moments += [(ms, 1, i, note) for ms in times]
        for ms, is_note, _, event in sorted(moments):
            if is_note:
                strike = event._replace(velocity=half_decibels(event.velocity))
                heard.append((ms, strike, in_chip(states[event.channel])))
                continue
            kind, state = event[0] >> 4, states[event[0] & 15]
            if kind == 0xE:
                state["bend"] = event[2]
            elif kind == 0xC:
                state["program"] = event[1]
            elif kind == 0xB:
                state |= AFTER_RESET if event[1] == 121 else {event[1]: event[2]}
    return heard


def random_song(seed):
    """Three sections of 1 s, with controllers that often say the same, on channels that may be shared."""
    chance = random.Random(seed)

    def value():
        return chance.choice([0, 1, 40, 63, 64, 65, 98, 100, 101, 125, 127, chance.randrange(128)])

    settings = [
        *(lambda n=n: f"control {n} {value()}" for n in (1, 7, 7, 10, 11, 11, 64)),
        lambda: f"bend {chance.choice([0, 5, 130, 140, -1, -4000])}",
        lambda: f"bend_range {chance.choice([2, 2, 12])}",
        lambda: f"instrument {chance.choice(['flute', 'oboe', 'one', 'two'])}",
        lambda: "control 121 0",
    ]
    usual = chance.sample(settings, chance.randint(2, len(settings)))

    def beat(octave):
        said = [chance.choice(usual)() for _ in range(chance.choice([0, 0, 1, 2, 4]))]
        keys = chance.sample("cdefgab", chance.choice([0, 0, 1, 1, 2, 3]))
        chord = " ".join(f"{key}{octave}(v{max(value(), 1)})" for key in keys)
        return " ".join([*said, f"[{chord}]8" if keys else "r8"])

    song = VOICE % "one" + VOICE % "two" + "smaf { time_base 10ms }\n"
    song += f"part p {{ channel 1 }} part q {{ channel {chance.choice([1, 2])} }}\n"
    marks = chance.choice(
        [["", "", ""], ["", "start stop", ""], ["mark intro", "mark A", "mark B"]]
    )
    for name, mark in zip("xyz", marks, strict=True):
        p, q = (" ".join(beat(octave) for _ in range(4)) for octave in ("", "'"))
        song += f"section {name} {{ {mark} p {{ {p} {chance.choice(['', usual[0]()])} }} q {{ {q} }} }}\n"
    x, y, z, whole = (0, 1000), (1000, 2000), (2000, None), (0, None)
    plays = {
        "": [[whole, whole]],
        "start stop": [[x, y, y], [y, y], [x, y, x, y]],
        "mark A": [[whole, whole], [x, x], [y, y], [z, z], [x, y, z, y, x, z]],
    }
    return song + "arrange { x y z }", plays[marks[1]]


@pytest.mark.parametrize("seed", range(60))
def test_the_chip_hears_the_same_through_loops_and_jumps(seed):
    song, plays = random_song(seed)
    exact, small = build(song), build(song, optimize=2)
    assert len(small) <= len(exact)
    for stretches in plays:
        assert play(small, stretches) == play(exact, stretches), song


@needs_shared
def test_an_independent_reader_finds_no_difference():
    corpus = sorted((SHARED / "corpus/ma3").glob("*.mmf"))[::10]
    Path("random.song").write_text(random_song(1)[0])
    for path in [*corpus, EXAMPLES[0], "random.song"]:
        smafc.compile_file(path).write("a.mmf")
        smafc.compile_file(path, optimize=2).write("b.mmf")
        assert refcheck("same", "a.mmf", "b.mmf", "--chip", "--ms", 0).returncode == 0, path


def test_values_that_reach_the_chip_as_one_are_sent_once():
    song = "part p { control 10 8 control 1 1 bend 130 c control 10 11 control 1 31 bend 255 d control 10 12 e }"
    assert [(ms, event[:2]) for ms, event in controls(song)] == [
        (0, "b0"),
        (0, "b0"),
        (0, "e0"),
        (1000, "b0"),
    ]


def test_volume_alone_gives_every_level():
    steps = " ".join(f"expression {value} c32" for value in range(127, -1, -1))
    song = f"part p {{ volume 127 {steps} }}"
    assert [number for _, number in numbers(song)] == [7] * 32
    assert play(build(song, optimize=2), [(0, None)]) == play(build(song), [(0, None)])


def test_an_expression_that_a_loop_carries_back_stays_an_expression():
    song = "part p { volume 80 c expression 60 d expression 61 e }"
    assert numbers(song) == [(0, 7), (500, 11)]


def test_a_setup_that_changes_nothing_goes():
    song = (
        "part p { control 121 0 bend_range 2 control 10 65 c } part q { instrument oboe volume 3 }"
    )
    assert controls(song) == []


def test_a_reset_goes_if_its_tick_sets_all_that_it_would_alter():
    assert numbers("part p { control 121 0 modulation 40 bend_range 12 c }") == [
        (0, number) for number in (1, 101, 100, 6)
    ]
    assert (0, 121) in numbers("part p { control 121 0 c modulation 40 d }")


def test_the_controllers_that_go_do_not_count_as_dense():
    flutter = "part p { repeat 480 { control 10 8 c192 control 10 9 r192 } }"
    assert "event bytes" in smafc.compile_text(flutter).diagnostics[0].message
    assert smafc.compile_text(flutter, optimize=2).diagnostics == ()
    # 96 notes a second, of 6 bytes each.
    (found,) = smafc.compile_text("part p { repeat 960 { c192 } }", optimize=2).diagnostics
    assert "576 event bytes" in found.message


def test_a_new_pedal_stays():
    song = "part p { control 64 70 c control 64 90 d control 64 3 control 64 127 e }"
    assert numbers(song) == [(0, 64), (1000, 64), (1000, 64)]


def test_controllers_stay_after_a_reset_of_the_whole_chip():
    song = 'part p { volume 80 c sysex "43 79 06 7F 7F" volume 81 d }'
    assert numbers(song) == [(0, 7), (500, 7)]


def test_equal_velocities_become_one_but_not_a_stream_waves():
    soundfile.write("a.wav", np.sin(np.arange(800) / 9) / 2, 8000)
    song = 'sample s "a.wav" part d { drums repeat 9 { kick8(v120) kick(v121) s(v120) s(v121) } }'
    notes = mobile(build(song, optimize=2))[0]
    assert [note.velocity for note in notes if note.key == 0] == [120, 121] * 9
    (kick,) = {note.velocity for note in notes if note.key != 0}
    assert half_decibels(kick) == half_decibels(120)


def test_a_free_byte_joins_the_commonest():
    assert cheapest_bytes({5: 9, 6: 1}, {(4, 5, 6): 3, (6, 7): 1}) == {(4, 5, 6): 5, (6, 7): 6}
    assert cheapest_bytes({}, {(1, 2): 4, (2, 3): 4}) == {(1, 2): 2, (2, 3): 2}


@pytest.mark.parametrize(("other", "bank"), [("oboe", 0), ("flute", 1)])
def test_a_voice_moves_to_bank_0_unless_its_program_is_played_too(other, bank):
    song = VOICE % "v" + f"part p {{ instrument v c }} part q {{ instrument {other} e }}"
    setup = track(build(song, optimize=2))[1][b"Mtsu"]
    assert bytes([0x7F, 0x01, 0x7C, bank, 73]) in setup
    assert ((0, 32) in numbers(song)) == (bank == 1)


def test_a_pcm_voice_stays_in_its_bank():
    song = "voice v { rom tom  like flute } part p { instrument v  volume 80 c volume 81 d }"
    assert track(build(song, optimize=2))[1][b"Mtsu"] == track(build(song))[1][b"Mtsu"]
    assert numbers(song) == [(0, 0), (0, 32), (0, 7)]


@pytest.mark.parametrize("target", ["ma2", "ma5", "smaf", "xf"])
def test_other_targets_get_the_default(target):
    assert build(FADE, target, optimize=2) == build(FADE, target)


def test_the_levels_of_the_api():
    none, exact, small = (build(FADE, optimize=level) for level in (0, 1, 2))
    assert (none, exact) == (build(FADE, optimize=False), build(FADE, optimize=True))
    assert len(none) > len(exact) > len(small)


@pytest.mark.parametrize("value", [3, -1, "2", "yes", [2]])
def test_any_other_true_value_is_the_default_and_says_so(value):
    result = smafc.compile_text(FADE, optimize=value, strict=True)
    assert result.data == build(FADE)
    assert [d.severity for d in result.diagnostics if "0, 1 and 2" in d.message] == ["note"]


@pytest.mark.parametrize("value", [None, "", []])
def test_any_false_value_turns_the_optimiser_off(value):
    assert build(FADE, optimize=value) == build(FADE, optimize=0)


def test_max_bytes_tries_it_first_and_says_so():
    small = build(FADE, optimize=2)
    result = smafc.compile_text(FADE, max_bytes=len(small))
    assert result.data == small
    (note,) = result.diagnostics
    assert note.message.endswith("bytes, values are rounded as the MA-3 itself rounds them (-O2)")
    assert smafc.compile_text(FADE, optimize=2, max_bytes=len(small)).diagnostics == ()


def test_the_command_line_reports_each_pass_and_an_option_in_vain():
    Path("a.song").write_text(VOICE % "v" + FADE + " part q { instrument v c }")
    done = run("build", "a.song", "-O2", "--report", "-o", "a.mmf", "-o", "a.mid")
    assert "-O2" not in done.stderr and set(done.stdout.split()) >= FOR_CHIP
    assert "only files of target ma3" in run("build", "a.song", "-O2", "-t", "ma5").stderr


def test_a_project_builds_again_when_its_level_changes():
    Path("a.song").write_text(FADE)
    for text, level in [("true", 1), ("2", 2), ("off", 0)]:
        Path("smafc.yaml").write_text(f"sources: a.song\noptimize: {text}")
        run("build")
        assert Path("build/ma3/a.mmf").read_bytes() == build(FADE, optimize=level)
    Path("smafc.yaml").write_text("sources: a.song\noptimize: 3")
    assert '"optimize" must be true or false, or a level: 0, 1 or 2' in run("build").stderr
