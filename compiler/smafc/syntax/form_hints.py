"""Hints about song form: its blocks in the wrong place, and the jumps of printed music."""

from __future__ import annotations

import re
from collections.abc import Container

DA_CAPO = "for D.C. al Fine, end a section there and replay it: arrange { opening middle opening }"
DAL_SEGNO = (
    "for D.S., start a section at the sign and play it again: arrange { intro verse chorus verse }"
)
CODA = (
    "make the coda a section, and jump to it with an ending:"
    " arrange { repeat 2 { verse ending 1 { chorus } ending 2 { coda } } }"
)
JUMPS = {
    **dict.fromkeys(["fine", "al", "dc", "dacapo", "dcalfine"], DA_CAPO),
    **dict.fromkeys(["ds", "segno", "dalsegno", "dsalfine"], DAL_SEGNO),
    **dict.fromkeys(["coda", "tocoda", "dcalcoda", "dsalcoda"], CODA),
}
UPBEAT = "an upbeat is first in a part's block in a section: melody { upbeat { g8 a } c'1 | }"
PLAYING = "it stands among a section's notes or chords: melody { playing 2 { c4 d } }"
# Where each block stands, by its keyword.
BLOCKS = {
    "upbeat": UPBEAT,
    "playing": PLAYING,
    "pickup": f"move it to the top level, outside all braces; {UPBEAT}",
    "repeat": "put it in a part, or around sections: arrange { repeat 2 { verse chorus } }",
    "ending": (
        "put it in a repeat, in a part or around sections:"
        " arrange { repeat 2 { verse ending 2 { outro } } }"
    ),
    "transpose": "put it in a part, or around sections: arrange { transpose 2 { chorus } }",
}
# For a block that is tried inside a statement that does not take it.
INSIDE = {
    ("lyrics", "playing"): "write a lyrics block for each playing: the second takes the second",
    ("lyrics", "upbeat"): "an upbeat takes the first syllables, so write its words with the rest",
    ("chords", "ending"): "for other chords on a later playing of the section: playing 2 { G | }",
    ("chords", "upbeat"): "an upbeat's chord goes at the end of the chart before",
    ("arrange", "playing"): "for one pass of a repeat: repeat 2 { verse ending 2 { outro } }",
}


def jump(text: str) -> str:
    """For `fine`, `D.C.` and the like, and otherwise empty."""
    return JUMPS.get(re.sub(r"[._\\!-]", "", text.lower()), "")


def block(text: str, inside: str = "") -> str:
    """For a block's keyword that stands in the wrong statement, and otherwise empty."""
    keyword = text.lower()
    return INSIDE.get((inside.lower(), keyword)) or BLOCKS.get(keyword, "")


def in_arrange(text: str, sections: Container[str]) -> str:
    """For a word that names no section."""
    if match := re.fullmatch(r"(.*?)[*x×]([0-9]+)", text):
        name, count = match.groups()
        return f"write repeat {count} {{ {name if name in sections else 'verse'} }}"
    if text.lower() in ("repeat", "transpose"):
        return f"it takes a number and a block: {text.lower()} 2 {{ chorus }}"
    return jump(text)
