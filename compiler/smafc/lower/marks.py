"""Takes out, and reports, the marks that a target has no place for."""

from __future__ import annotations

from smafc.lower.build import Build
from smafc.score.marks import PRACTICE_NAMES, Chord, Label
from smafc.score.record import replace

ONLY_XF = "target xf can"
# What to call each kind, and what to advise.
LOSSES: dict[type, tuple[str, str]] = {
    Chord: ("chord names", ONLY_XF),
    Label: ("markers, cues and remarks", ""),
    **{kind: (name, ONLY_XF) for kind, name in PRACTICE_NAMES.items()},
}


def without_lost_marks(build: Build) -> Build:
    """A new kind of mark is lost, and said to be, until a target lists it."""
    carried = []
    for mark in build.score.marks:
        kind = type(mark)
        if kind in build.target.marks:
            carried.append(mark)
        else:
            what, hint = LOSSES.get(kind, (f"{kind.__name__.lower()} marks", ""))
            build.lost(mark.at, what, hint)
    return build._replace(score=replace(build.score, marks=carried))
