"""Files as people save them."""

import os
import unicodedata
from pathlib import Path

import pytest

import smafc
from support import build, run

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
    [
        ("さくら", "cp932", "Shift-JIS"),
        ("Café – à", "cp1252", "Windows-1252"),
        ("Тихий ветер", "cp1251", "Windows-1251"),
        ("Тихий ветер", "koi8-r", "KOI8-R"),
        ("작은 새", "cp949", "EUC-KR"),
        ("Żółta łąka", "cp1250", "Windows-1250"),
    ],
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


def test_yaml_that_mixes_tabs_and_spaces_is_told_so():
    Path("smafc.yaml").write_text("values:\n\ta: 1\n  b: 2\n")
    assert "has tabs" in run("build").stderr
