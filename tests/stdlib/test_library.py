"""The patterns and themes that come with the compiler."""

import re

import pytest

import smafc
from support import ROOT, build


@pytest.mark.parametrize(("library", "kind"), [("grooves", "drums"), ("alerts", "octave 6")])
def test_every_pattern_of_the_library_fills_its_bars(library, kind):
    for name in re.findall(r"pattern (\w+)", (ROOT / f"stdlib/{library}.song").read_text()):
        time = "3/4" if "waltz" in name or name == "six_eight" else "4/4"
        assert not smafc.compile_text(
            f'include "std/{library}" time {time} part p {{ {kind} play {name} | }}', "ma2"
        ).diagnostics


@pytest.mark.parametrize("theme", ["night", "paper", "neon", "sunset"])
def test_a_theme_can_be_changed_by_the_song(theme):
    song = 'part v { c } lyrics v { "la" }'
    themed = f'karaoke {{ wipe_color #00ff00 }} include "std/themes/{theme}" {song}'
    assert b"\x11\x1c" in build(themed) and build(themed) != build(
        "karaoke { wipe_color #00ff00 }" + song
    )
