"""Input that is too large is refused, whichever stage meets it."""

from pathlib import Path

import pytest
import soundfile
from PIL import Image

from smafc.formats.smaf.container import container
from support import error, hexa, run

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
