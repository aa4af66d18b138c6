"""The order in which bars are played, against the rules of notation."""

import pytest

from smafc.score.sheet import Bar
from smafc.transcribe.form import play_through

SIGNS = {
    "[": {"repeat_start": True},
    "]": {"repeat_end": True},
    "x3": {"repeat_times": 3},
    "again": {"repeat_after_jump": True},
    "1.": {"ending_start": (1,)},
    "1,2.": {"ending_start": (1, 2)},
    "2.": {"ending_start": (2,)},
    "3.": {"ending_start": (3,)},
    "stop": {"ending_stop": True},
    "segno": {"segno": "s"},
    "coda": {"coda": "c"},
    "to": {"to_coda": "c"},
    "dc": {"da_capo": True},
    "ds": {"dal_segno": "s"},
    "fine": {"fine": True},
}


@pytest.mark.parametrize(
    ("written", "played"),
    [
        ("|]|", "ababc"),
        ("|[|] x3|", "abcbcbcd"),
        ("]|]", "aabb"),
        ("|[|", "abc"),
        ("[|1. stop ]|2. stop|", "abacd"),
        ("[|1,2. stop ]|3. stop", "ababac"),
        ("[|1. ]|2. ]|3.", "abacad"),
        ("[|1. stop|]|2.", "abcad"),
        ("[|1. stop ]|", "abac"),
        ("[|1. ]|1.", "abac"),
        ("|1. stop|2. stop", "abc"),
        ("[|1. ]|2. stop||]", "abacdede"),
        ("fine|dc", "aba"),
        ("] fine|] dc", "aabba"),
        ("] again|fine|dc", "aabcaab"),
        ("|segno|to|ds|coda ]", "abcdbcee"),
        ("to|dc|", "abac"),
        ("[|1. ]|2. fine stop|dc", "abacdac"),
        ("[|1,2. ]|3. stop fine|dc", "ababacdac"),
        ("|1. dc stop|2. stop", "abac"),
        ("[|1. ]|2. dc stop|3. stop", "abacad"),
        ("segno|to|coda", "abc"),
        ("2. stop ]", "aa"),
    ],
)
def test_the_order_of_play(written, played):
    bars = [
        Bar("1", **{name: value for sign in bar.split() for name, value in SIGNS[sign].items()})
        for bar in written.split("|")
    ]
    assert "".join("abcdefgh"[visit.bar] for visit in play_through(bars)) == played
