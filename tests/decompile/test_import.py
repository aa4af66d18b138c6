"""Other people's files to text, and through the compiler again."""

import io
import struct
from pathlib import Path

import mido
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

import smafc
from foreign_files import converted, imported, smf
from support import (
    EXAMPLES,
    build,
    chunks,
    graphics,
    handy,
    hexa,
    mobile,
    texts,
    timed,
    top,
    track,
)


@pytest.mark.parametrize(
    "music",
    [
        "c4 d8 e f#4. r8 | [g e c]2~ [g e c]8 r bb4 |",
        "tuplet 3:2 { c8 d e }  f4  tuplet 3:2 { g4 a b } | c'1~ | c'2. r4 |",
        "tuplet 5:4 { c16 d e f g }  r4 c8. d16 e4 |",
        "c4 d(+7t) e(400t) f(v50) |",
        "repeat 4 { c4 d e f | }",
        "c4  volume 80  d  sustain on  e  bend 100 (+30t)  f |",
    ],
)
def test_sequenced_music_comes_back_as_it_was_written(music):
    assert music in imported(build(f"part p {{ {music} }}", "xf"))


def test_names_settings_and_voices():
    text = imported(
        build(
            """tempo 93.5 time 3/4 pickup 4 key Eb major
        part lead { instrument flute octave 5 gate 80 velocity 70 eb4 | voices { { g2. | } { eb4 d c | } } }
        part beat { drums r4 | kick snare8 snare hihat4 | }""",
            "smf",
        )
    )
    for wanted in [
        "tempo 93.5\ntime 3/4\npickup 4\nkey Eb major",
        "part lead {",
        "octave 5  velocity 70  gate 80  instrument flute",
        "{ g2. | }",
        "{ eb4 d c | }",
        "kick4 snare8 snare hihat4 |",
    ]:
        assert wanted in text


NOTES = st.lists(
    st.tuples(
        st.integers(0, 1500),
        st.integers(1, 500),
        st.integers(58, 64),
        st.integers(1, 127),
        st.sampled_from([0, 1, 9]),
    ),
    min_size=1,
    max_size=25,
)


def performance(notes, tempos, division):
    events = [(tick, 0, mido.MetaMessage("set_tempo", tempo=tempo)) for tick, tempo in tempos]
    for start, length, key, velocity, channel in notes:
        events += [
            (start, 2, mido.Message("note_on", channel=channel, note=key, velocity=velocity)),
            (start + length, 1, mido.Message("note_off", channel=channel, note=key)),
        ]
    events.sort(key=lambda event: event[:2])
    messages = [
        m.copy(time=tick - before[0])
        for before, (tick, _, m) in zip([(0,), *events], events, strict=False)
    ]
    file = io.BytesIO()
    mido.MidiFile(type=0, ticks_per_beat=division, tracks=[mido.MidiTrack(messages)]).save(
        file=file
    )
    return file.getvalue()


def edges(data):
    found = [
        (m.channel, m.note, m.velocity * (m.type == "note_on"), now)
        for now, m in timed(data)
        if m.type.startswith("note_")
    ]
    return sorted(found)


@given(
    NOTES,
    st.lists(st.tuples(st.integers(0, 1500), st.integers(200_000, 900_000)), max_size=3),
    st.sampled_from([96, 100, 480]),
)
def test_any_performance_survives_the_text(notes, tempos, division):
    original = performance(notes, tempos, division)
    for a, b in zip(edges(original), edges(build(imported(original), "xf")), strict=True):
        assert a[:3] == b[:3] and abs(a[3] - b[3]) <= 1


@given(NOTES, st.integers(300_000, 900_000), st.sampled_from(["ma3", "ma2"]))
def test_any_ringtone_survives_the_text(notes, tempo, target):
    result = converted(performance([*notes[:15], (0, 50, 70, 9, 2)], [(0, tempo)], 96), target)
    read = mobile if target == "ma3" else handy
    again = build(imported(result.data), target)
    before, after = read(result.data), read(again)
    assert sorted(before[0]) == sorted(after[0])
    assert before[2] == after[2] or b"MspI" in track(again)[1]  # Then a stop point ends it.


@pytest.mark.parametrize("target", ["ma2", "ma3", "ma5", "xf"])
@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_examples_come_back(path, target):
    original = smafc.compile_file(path, target).data
    again = build(imported(original), target)
    if target == "xf":
        assert sorted((t, m.bytes()) for t, m in timed(again)) == sorted(
            (t, m.bytes()) for t, m in timed(original)
        )
        return
    read = handy if target == "ma2" else mobile
    assert read(again)[0] == read(original)[0] and top(again)[b"CNTI"] == top(original)[b"CNTI"]
    assert sorted(track(again)[1].get(b"Mtsu", b"")) == sorted(track(original)[1].get(b"Mtsu", b""))
    if b"GTR\0" in top(original):
        assert [(s.start, s.life, s.place, list(s.blocks)) for s in graphics(again)[2]] == [
            (s.start, s.life, s.place, list(s.blocks)) for s in graphics(original)[2]
        ]


@pytest.mark.parametrize("target", ["xf", "smf", "kar"])
def test_lyrics_come_along(target):
    song = r"""title "T" part v { sing off c4 sing on c d e f g a b c } lyrics v { "and/or 5\-0% _ (oh)" page "Hel-lo \\o/ you" }"""
    kind = "text" if target == "kar" else "lyrics"
    assert texts(imported(build(song, target)), kind, target) == texts(song, kind, target)


def test_words_with_no_notes_get_a_silent_part():
    data = smf("00 FF0506 E38182E38184  21 FF0502 6C61  00 903C40 60 3C00 00FF2F00")
    text = imported(data)
    assert "silent" in text and r'"あ\+い-la"' in text
    assert [(now, word.strip()) for now, word in texts(text, target="smf", codec="utf-8")][:2] == [
        (0, "あい"),
        (172, "la"),
    ]


def test_waves_and_pictures_go_beside_the_source_unchanged():
    Image.new("RGB", (4, 4), "red").save("p.png")
    Path("w.wav").write_bytes(
        b"RIFF\0\0\0\0WAVEfmt \x10\0\0\0"
        + struct.pack("<HHIIHH", 0x20, 1, 8000, 4000, 1, 4)
        + b"data\0\1\0\0"
        + bytes(range(256))
    )
    original = build(
        'sample w "w.wav" { number 5 } image p "p.png" { format keep } show image p part d { drums w }'
    )
    again = build(imported(original))
    assert Path("out.image1.png").read_bytes() == Path("p.png").read_bytes() and Path(
        "out.wave5.wav"
    ).read_bytes().endswith(bytes(range(256)))
    assert chunks(track(again)[1][b"Mtsp"]) == {b"Mwa\5": hexa("20 1F40") + bytes(range(256))}
