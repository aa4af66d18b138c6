"""The fast path for runs of notes gives what the general path gives."""

from pathlib import Path
from unittest import mock

from hypothesis import given, settings
from hypothesis import strategies as st

from smafc.evaluate.song import evaluate
from smafc.evaluate.statements import notes
from smafc.source import files
from smafc.source.diagnostics import Report
from smafc.source.position import Context, Position
from smafc.syntax.includes import parse_all

PITCHES = st.sampled_from(["c", "c", "d", "f", "fn", "f#", "bb,", "g'", "r"])
LENGTHS = st.sampled_from(["", "", "1", "2", "4", "8", "4.", "12"])
NOTES = st.builds(str.__add__, PITCHES, LENGTHS)
# A tie and a fingering turn the fast path off, and each setting changes what it must do.
OTHERS = st.sampled_from(
    [
        "|",
        "c~ c",
        "[c e]8",
        "d(+5t v20)",
        "finger 1 e",
        "octave 5",
        "c'''''''16 d",  # too high
        "velocity 40",
        "velocity p to f over 1 bar",
        "accidentals key",
        "accidentals key key D major",
        "key Ab major",
        "gate 50",
        "gate 100",
        "swing 2:1",
        "swing off",
        "shift +10t",
        "sing off",
        "sing on",
    ]
)
BLOCKS = [
    "{ %s }",
    "repeat 2 { %s }",
    "transpose 3 { %s }",
    "tuplet 3:2 { %s }",
    "voices { { c } { %s } }",
]
MUSIC = st.recursive(
    st.lists(NOTES | NOTES | OTHERS, min_size=1, max_size=8).map(" ".join),
    lambda inner: (
        st.builds(str.__mod__, st.sampled_from(BLOCKS), inner)
        | st.builds("{} {}".format, inner, inner)
    ),
    max_leaves=4,
)


def evaluated(text):
    """The notes with their places in the source, the song's length, and the messages."""
    report = Report()
    source = files.make_source(text, "test.song", Path(), Context([], None, None, ""))
    score = evaluate(parse_all(source, report), Position(source, 0), report)
    (part,) = score.parts
    played = [(n.time, n.end, n.key, n.velocity, n.at.offset, n.at.length) for n in part.notes]
    return played, score.length, report.diagnostics


@settings(derandomize=True, max_examples=150, deadline=None)
@given(MUSIC, st.sampled_from(["", "~ c", "~ d"]))
def test_the_fast_path_equals_the_general_one(music, last_tie):
    # The message about these lyrics counts the notes that are sung.
    text = f'part p {{ c {music} {last_tie} }} lyrics p {{ "la" }}'
    with mock.patch.object(notes, "take_plain_notes") as switched_off:
        switched_off.side_effect = lambda cursor, body, start: start
        general = evaluated(text)
    assert switched_off.called
    assert evaluated(text) == general
