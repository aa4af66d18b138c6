"""Files as people save them, limits, and failures of the machine."""

import os
import subprocess
import sys
import unicodedata
from pathlib import Path

import pytest
import soundfile
from PIL import Image

import smafc
from smafc.formats.smaf.container import container
from support import build, error, hexa, run

SONG = 'include "band"\ntitle "Café"\nkey F# minor\nsection s {\n  lead { f#4 bb(+2ms) } // é\n}\n'
BAND = "part lead {\n  instrument flute\n}\n"
PROJECT = 'sources: ["a.song"]\nvariants:\n  x:\n    transpose: 1\n'


def outcome(change):
    for name, text in (("a.song", SONG), ("band.song", BAND), ("smafc.yaml", PROJECT)):
        Path(name).write_bytes(change(text))
    done = run("build")
    assert done.returncode == 0, done.stderr
    return Path("build/ma3/a-x.mmf").read_bytes()


def swapped(*pairs):
    def change(text):
        for old, new in zip(pairs[::2], pairs[1::2], strict=True):
            text = text.replace(old, new)
        return text.encode()

    return change


@pytest.mark.parametrize(
    "change",
    [
        *(
            lambda text, codec=codec: text.encode(codec)
            for codec in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
        ),
        swapped("\n", "\r\n"),
        swapped("\n", "\r"),
        swapped("  ", "\t"),
        swapped(" ", "\u00a0"),
        swapped(" ", "\u3000"),
        lambda text: unicodedata.normalize("NFD", text).encode(),
        swapped("#", "♯", "bb", "b♭"),
        swapped('"Café"', "“Café”", '"a.song"', "“a.song”", '"band"', "„band“"),
        swapped(
            "title",
            "Title",
            "lead {\n",
            "LEAD {\n",
            "flute",
            "Flute",
            "minor",
            "MINOR",
            "2ms",
            "2MS",
            "sources",
            "Sources",
        ),
    ],
)
def test_the_way_a_file_is_saved_changes_nothing(change):
    assert outcome(change) == build(BAND + SONG.split("\n", 1)[1], transpose=1)


@pytest.mark.parametrize(
    ("title", "codec", "name"),
    [("さくら", "cp932", "Shift-JIS"), ("Café – à", "cp1252", "Windows-1252")],
)
def test_legacy_encodings_are_named_and_read_when_asked(title, codec, name):
    song = f'title "{title}" part p {{ c }}'
    Path("a.song").write_bytes(song.encode(codec))
    done = run("build", "a.song")
    assert done.returncode == 1 and name in done.stderr and f"--encoding {codec}" in done.stderr
    assert run("build", "a.song", "--encoding", codec).returncode == 0 and Path(
        "a.mmf"
    ).read_bytes() == build(song)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("part p { c\u200b d }", "ZERO WIDTH SPACE"),
        ("part p { ｃ }", "FULLWIDTH"),
        ("part p { c’ }", "U+2019"),
        ("part p ｛ c }", "FULLWIDTH LEFT CURLY"),
        ("part p { octave ５ c }", "FULLWIDTH DIGIT"),
        ("part p { transpose −2 { c } }", "MINUS SIGN"),
    ],
)
def test_a_look_alike_character_is_named(text, name):
    assert name in str(smafc.compile_text(text).diagnostics)


def test_any_path_in_any_locale():
    Path("着 メロ").mkdir()
    Path("着 メロ/é.SONG").write_text("part p { c さ }", "utf-8")
    env = os.environ | {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONIOENCODING": "ascii"}
    assert '"さ" is not a note' in run("build", "着 メロ/é.SONG", env=env).stderr
    Path("着 メロ/é.SONG").write_text("part p { c }")
    assert (
        run("build", "着 メロ/é.SONG", "-o", "着 メロ/é.MID", env=env).returncode == 0
        and Path("着 メロ/é.MID").exists()
    )


LAUGHS = "a: &a [1, 1, 1, 1, 1, 1, 1, 1, 1, 1]\n" + "".join(
    f"{new}: &{new} [{f'*{old}, ' * 10}]\n" for old, new in zip("abcdefgh", "bcdefghi", strict=True)
)
HUFFMAN = container(
    hexa(
        "434E5449 00000005 003201F800 4D545205 00000022 01000202"
        + "00" * 16
        + "4D747371 00000006 7FFFFFFF 0000"
    )
)


@pytest.mark.parametrize(
    ("name", "contents"),
    {
        "size": ("a.song", " " * 5_000_001),
        "words": ("a.song", "part p { " + "~" * 1_500_000 + "}"),
        "statements": ("a.song", "part p { c " + "pan 1 " * 200_000 + "}"),
        "ring tone": ("a.rtttl", "a:d=32:" + "c," * 1_000_001),
        "nesting": ("a.song", "part p " + "{" * 65 + "}" * 65),
        "patterns": (
            "a.song",
            "".join(f"pattern p{i} {{ play p{i + 1} }}" for i in range(999))
            + "pattern p999 { c } part p { play p0 }",
        ),
        "events": ("a.song", "part p { repeat 2000 { repeat 2000 { c } } }"),
        "empty repeats": ("a.song", "part p { c repeat 999999 { repeat 999999 { } } }"),
        "doubling": (
            "a.song",
            "".join(f"pattern p{i} {{ play p{i + 1} play p{i + 1} }}" for i in range(50))
            + "pattern p50 { } part p { play p0 }",
        ),
        "chart": ("a.song", "part p { c } chords { repeat 999999 { repeat 999999 { } } }"),
        "ramps": ("a.song", "part p { bend 0 to 1 over 9000 bars repeat 9000 { r1 } }"),
        "hours": ("a.song", "tempo 4 part p { repeat 1500 { r1 } }"),
        "bars": ("a.song", "time 1/128 part p { repeat 1000 { r1 } }"),
        "tuplets": (
            "a.song",
            "part p { "
            + "".join(f"tuplet {n}:{n - 1} {{ " for n in range(999, 970, -1))
            + "c"
            + " }" * 30,
        ),
        "errors": ("a.song", "part p { " + "x " * 5000 + "}"),
        "output": ("a.song.j2", "{% for i in range(99999) %}{{ 'c ' * 999 }}{% endfor %}"),
        "time": (
            "a.song.j2",
            "{% for i in range(99999) %}{% for j in range(99999) %}{% endfor %}{% endfor %}",
        ),
        "memory": ("a.song.j2", "{{ 'c' | center(9999999999) }}"),
        "recursion": ("a.song.j2", "{% macro m() %}{{ m() }}{% endmacro %}{{ m() }}"),
        "aliases": ("smafc.yaml", LAUGHS),
        "declared": ("a.mmf", HUFFMAN),
    }.values(),
    ids=lambda value: value[:24] if isinstance(value, str) else "binary",
)
def test_past_a_limit(name, contents):
    Path(name).write_bytes(contents if isinstance(contents, bytes) else contents.encode())
    done = run("check", *[name] * (name != "smafc.yaml"), timeout=60)
    assert done.returncode == 1 and "limit" in done.stderr and "Traceback" not in done.stderr


@pytest.mark.parametrize(
    ("opening", "fits", "limit"),
    [
        ("", 43_200, "24 hours"),  # A whole note lasts 2 s.
        ("tempo 240", 86_400, "24 hours"),
        ("tempo 480", 100_000, "100,000 bars"),
        ("tempo 480 pickup 1", 100_001, "100,000 bars"),
    ],
)
def test_a_song_that_is_too_long_is_stopped_at_the_note_that_passes_the_limit(opening, fits, limit):
    text = f"{opening} part p {{ repeat {fits} {{ r1 }} r1\n  c4 }}"
    found = error(text)
    assert limit in found.message and (found.line, found.column) == (2, 3)


@pytest.mark.parametrize(
    "turn",
    [
        "c1",
        "gate 80 [c e g]1",
        "tuplet 3:2 { c2 d e }",
        "repeat 2 { c4 ending 1 { d2 } }",
        "c1 ending 1 { d }",
    ],
)
def test_a_repeat_that_must_pass_the_limit_is_stopped_at_its_count(turn):
    found = error(f"part p {{ repeat\n  43201 {{ {turn} }} }}")  # of 2 s each
    assert "24 hours" in found.message and (found.line, found.column) == (2, 3)


@pytest.mark.parametrize(
    "text",
    [
        "part p { repeat 43199 { r1 } c1 }",
        "part p { repeat 9 { c ending 1 { repeat 40000 { r1 } } repeat 2 { d } } }",
        "part p { repeat 9 { c play long } } pattern long { ending 2 { repeat 40000 { r1 } } }",
        "tempo 480 part p { repeat 99999 { r1 } c1 }",
        "tempo 480 pickup 1 part p { repeat 100000 { r1 } c1 }",
        "part p { repeat 50000 { r1 } c } part q { tempo 240 }",
        "part p { repeat 50000 { r1 } c } part q { play fast } pattern fast { tempo 240 (+1t) }",
        "part p { tempo 120 to 480 over 1 bar repeat 90000 { r1 } c }",
        "tempo 960 part p { repeat 150000 { r1 } c } part q { time 8/4 }",
    ],
)
def test_a_long_song_within_the_limit_builds_wherever_its_tempo_and_metre_stand(text):
    assert smafc.compile_text(text, "smf").ok


def test_keywords_and_numbers_count_four_words_each():
    assert "1,500,000 words" in error("part p { " + "pan 1 c " * 166_667 + "}").message


def test_limits_on_numbers_includes_pictures_and_recordings():
    assert "limit" in error("tempo " + "9" * 5000 + " part p { c }").hint
    for i in range(40):
        Path(f"{i}.song").write_text(f'include "{i + 1}"')
    assert "limit" in error('include "0"').message
    Image.new("1", (8000, 7000)).save("a.png")
    assert "limit" in error('image a "a.png" part p { c }').message
    soundfile.write("a.wav", [0.0] * 2100, 1)
    assert "limit" in error('sample s "a.wav" part p { c }').message


@pytest.mark.parametrize(
    "text",
    [
        'include "../secret.song"',
        'include "link.song"',
        'sample s "../secret.song"',
        'image i "../gone.png"',
        '{% include "../secret.song" %}',
    ],
)
def test_a_build_can_be_confined(text):
    Path("secret.song").write_text("hush")
    Path("in").mkdir()
    Path("in/link.song").symlink_to("../secret.song")
    result = smafc.compile_text(
        text + ' include "std/grooves" part p { c }', name="a.song.j2", folder="in", root="in"
    )
    assert ["confined" in found.message for found in result.diagnostics] == [
        True
    ] and "hush" not in str(result.diagnostics)


def test_an_input_is_never_overwritten():
    Image.new("1", (1, 1)).save("a.mmf", "PNG")
    Path("a.song").write_text('image i "a.mmf" show image i part p { c }')
    assert run("build", "a.song").returncode == 1 and Path("a.mmf").read_bytes().startswith(
        b"\x89PNG"
    )
    Path("b.mmf").write_bytes(build("part p { c }"))
    assert run("build", "b.mmf").returncode == 2


@pytest.mark.skipif(sys.platform != "linux", reason="it needs Linux's limit on the size of a file")
def test_a_full_disk_leaves_the_old_file_and_nothing_else():
    import resource

    Path("a.song").write_text("part p { c }")
    Path("a.mmf").write_text("old")
    done = run(
        "build",
        "a.song",
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (40, 40)),
        env=os.environ | {"PYTHONDONTWRITEBYTECODE": "1"},
    )
    assert done.returncode == 1 and done.stderr.startswith("a.mmf: error: cannot write")
    assert Path("a.mmf").read_text() == "old" and len(list(Path().iterdir())) == 2


def test_a_closed_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run(
        [sys.executable, "-m", "smafc", "list", "voices"], stdout=writer, stderr=subprocess.PIPE
    )
    assert (done.returncode, done.stderr) == (1, b"")


def test_yaml_that_mixes_tabs_and_spaces_is_told_so():
    Path("smafc.yaml").write_text("values:\n\ta: 1\n  b: 2\n")
    assert "has tabs" in run("build").stderr
