"""Other people's files to text, and through the compiler again."""

import io
import json
import struct
from pathlib import Path

import mido
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

import smafc
from smafc.cli import main
from smafc.formats.smaf.container import container
from support import (
    EXAMPLES,
    build,
    chunks,
    graphics,
    handy,
    hexa,
    midi_notes,
    mobile,
    run,
    texts,
    timed,
    top,
    track,
)


def imported(data, *options, name="in.bin"):
    Path(name).write_bytes(data)
    assert main(["import", name, "-o", "out.song", "--force", *options]) == 0
    return Path("out.song").read_text("utf-8")


def converted(data, target="xf", name="in.bin"):
    Path(name).write_bytes(data)
    return smafc.compile_file(name, target)


def chunk(name, body):
    return name + len(body).to_bytes(4) + body


def smf(*tracks, layout=1, division=96):
    return chunk(b"MThd", struct.pack(">3H", layout, len(tracks), division)) + b"".join(
        chunk(b"MTrk", hexa(t)) for t in tracks
    )


def spans(data):
    return [(round(n.start), round(n.length), n.key) for n in midi_notes(data)]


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


def test_quantizing():
    played = build(
        "part p { c4(+9t 400t v97) d(-12t 470t v104) e8(+5t) f(-3t) g4(+11t 430t) }", "xf"
    )
    assert "c4 d e8 f g4 |" in imported(played, "--quantize")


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
    assert [(now, word.strip()) for now, word in texts(text, target="smf", codec="cp932")][1:3] == [
        (0, "あい"),
        (172, "la"),
    ]


def test_side_files_are_read():
    smafc.compile_text(
        'composer "Me" xf { placement files } part v { c } lyrics v { "la" }', "xf"
    ).write("a.mid")
    assert main(["import", "a.mid"]) == 0
    assert 'composer "Me"' in Path("a.song").read_text() and '"la"' in Path("a.song").read_text()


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


@pytest.mark.parametrize(
    ("data", "notes"),
    [
        (
            smf("00 903C40  00 FF0100  60 3C00"),
            [(0, 500, 60)],
        ),  # running status after a meta event, and no end
        (
            smf("00 903C40  60 FF2F00") + b"junk",
            [(0, 500, 60)],
        ),  # never released, and trailing bytes
        (smf("00 903C40 00 3C00  60 FF2F00"), [(0, 0, 60)]),
        (
            smf("00 903C40 60 3C00 00 FF2F00")[:14]
            + chunk(b"Junk", b"1")
            + smf("00 903C40 60 3C00 00 FF2F00")[14:],
            [(0, 500, 60)],
        ),
        (
            smf("00 903C40 60 3C00 00 FF2F00", "00 903E40 60 3E00 00 FF2F00", layout=2),
            [(0, 500, 60), (500, 500, 62)],
        ),
        (
            smf("0A 903C40 64 3C00 00 FF2F00", division=0xE728),
            [(10, 100, 60)],
        ),  # 25 frames of 40 ticks
        (b"RIFF\0\0\0\0RMIDdata\x21\0\0\0" + smf("00 903C40 60 3C00 00 FF2F00"), [(0, 500, 60)]),
    ],
)
def test_midi_files_as_they_really_are(data, notes):
    assert spans(converted(data).data) == spans(build(imported(data), "xf")) == notes


def test_a_program_change_just_after_a_note_does_not_reach_it():
    for data in (
        smf("00 903C40 00 C005 60 903C00"),
        smf("00 903C40 01 C005 8740 903C00", division=960),
    ):
        assert [
            ms for ms, event in mobile(converted(data, "ma3").data)[1] if event == b"\xc0\x05"
        ] > [0]


def test_conversions_say_what_they_leave_out():
    result = converted(smf("00 FF2101 00  00 990540 00 992440 60 990500 00 2400"), "ma3")
    assert [note.key for note in mobile(result.data)[0]] == [36]
    assert [
        "port" in result.diagnostics[0].message,
        "drum keys" in result.diagnostics[1].message,
    ] == [True, True]


def test_a_phone_s_banks_become_general_midi():
    song = "voice v { like flute operator { } operator { } } part a { instrument v c } part d { drums channel 3 r kick }"
    data = converted(build(song, "ma5")).data
    assert [(n.key, n.channel) for n in midi_notes(data)] == [(60, 0), (36, 9)]
    assert {bytes(m.bytes()) for _, m in timed(data) if m.type.endswith("_change")} == {
        b"\xc0\x49",
        b"\xc9\0",
    }


def test_tempo_and_metre_come_from_the_master_track_or_else_from_the_notes():
    tune = "part p { repeat 6 { c4 d8 e f16 g a8 | } }"
    assert "tempo 77\ntime 3/4" in imported(
        build("tempo 77 time 3/4 smaf { master_track on }" + tune)
    )
    assert "tempo 133\n" in imported(build("tempo 133 time 3/4 " + tune))


def test_an_absurd_tempo_in_the_master_track_makes_no_bars():
    data = build("tempo 300000 smaf { master_track on } part p { c1(2s) }")
    assert "a tempo above 1,000" in converted(data).diagnostics[0].message
    assert "tempo 120\n" in imported(data)


def test_sub_sequences_start_points_and_no_crc():
    song = "smaf { subsequences on } part p { } section a { p { c } } section b { start p { d } } arrange { a b a }"
    assert spans(converted(build(song, "smaf")).data) == [(0, 500, 62), (500, 500, 60)]
    bare = build("part p { c }")
    bare = chunk(b"MMMD", bare[8:-2])
    assert spans(converted(bare).data) == [(0, 500, 60)]
    assert "CRC" in run("inspect", "in.bin").stdout


@pytest.mark.parametrize(
    ("text", "notes"),
    [
        (
            "Tune:d=4,o=5,b=120:a4,8c#.,c6.,2.p,h",
            [(0, 500, 69), (500, 375, 73), (875, 750, 84), (3125, 500, 83)],
        ),
        (" : B = 60 , O=4 :\n A , 16E.5", [(0, 1000, 69), (1000, 375, 76)]),
        ("::c", [(0, 952, 84)]),
        ("d=8,b=60:c", [(0, 500, 84)]),
    ],
)
def test_rtttl(text, notes):
    assert (
        spans(converted(text.encode(), name="a.rtttl").data)
        == spans(build(imported(text.encode(), name="a.rtttl"), "xf"))
        == notes
    )


def test_a_bad_rtttl_note_has_a_position():
    assert converted(b"x:d=4:c,x9,d", name="a.rtttl").diagnostics[0][3:5] == (1, 9)


CNTI = chunk(b"CNTI", hexa("00 39 01 F8 00"))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (container(CNTI + chunk(b"MTR\7", b"")), "MA-7"),
        (container(CNTI + chunk(b"MMMG", b"")), "SMAF/Phrase"),
        (build("part p { c }")[:60], "chunk MTR5 is cut short: at offset 29"),
        (smf("00 903C40 60 3C00")[:-2], "chunk MTrk 1 is cut short: at offset 22"),
        (smf("00 903C"), "chunk MTrk 1 is cut short, at offset 25"),
        (b"hello", "not a SMAF, MIDI"),
    ],
)
@pytest.mark.parametrize("command", ["inspect", "import"])
def test_refusals(data, message, command, capsys):
    Path("in.bin").write_bytes(data)
    assert main([command, "in.bin"]) == 1 and message in capsys.readouterr().err
    assert not Path("in.song").exists()


def test_import_overwrites_nothing_unless_told_to():
    Path("a.mmf").write_bytes(build("part p { c }"))
    Path("a.song").write_text("mine")
    assert main(["import", "a.mmf"]) == 1 and Path("a.song").read_text() == "mine"


def test_inspect():
    data = build('title "Bell\\u{1B}[2J" part p { instrument celesta a1 }', optimize=False)
    Path("a.mmf").write_bytes(data)
    Path("tmp123").write_bytes(data)
    found = json.loads(run("inspect", "a.mmf", "--json").stdout)
    assert (found["target"], found["length_ms"], found["metadata"], found["objections"]) == (
        "ma3",
        2000,
        {"title": "Bell\x1b[2J"},
        [],
    )
    assert (
        found["parts"][0]["instruments"] == ["celesta"]
        and {"name": "CNTI", "depth": 0, "bytes": 5} in found["chunks"]
    )
    listing = run("inspect", "--events", "a.mmf").stdout
    assert "note 69 velocity 100 for 2000 ms" in listing and "\x1b" not in listing
    assert run("inspect", "--events", "tmp123").stdout == listing
