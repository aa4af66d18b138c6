"""Fitting a value to its field."""

from fractions import Fraction

import pytest

from smafc.lower.build import Build, Field
from smafc.pipeline.targets import TARGETS
from smafc.score.song import Score
from smafc.source.diagnostics import Report
from smafc.source.position import Position, Source
from support import build, warning

STEP = Field("the step", 0, 255, 10, " ms")


@pytest.mark.parametrize(
    ("value", "field", "count", "said"),
    [
        (0, STEP, 0, []),
        (26, STEP, 3, []),
        (2554, STEP, 255, []),
        (4000, STEP, 255, ["the step is 4,000 ms, but target ma3 stores 2,550 ms"]),
        (Fraction(1, 2), STEP, 1, ["the step is 0.5 ms, but target ma3 stores 10 ms"]),
        (0, STEP._replace(lowest=1), 1, ["the step is 0 ms, but target ma3 stores 10 ms"]),
        (4, STEP._replace(slack=6), 1, []),
        (-200, Field("x", -128, 127), -128, ["x is -200, but target ma3 stores -128"]),
    ],
)
def test_a_value_is_rounded_in_silence_but_not_clamped_or_lost(value, field, count, said):
    at = Position(Source("a.song", "c"), 0)
    job = Build(Score(at), TARGETS["ma3"], Report())
    assert job.fit(value, field, at) == count
    assert [each.message for each in job.report.diagnostics] == said


def test_a_lyric_offset_of_less_than_a_tick_gets_one():
    song = 'resolution 4 xf { lyric_offset 64 } part p { c4 } lyrics p { "la" }'
    assert "is 0.25, but target xf stores 1" in warning(song, "xf").message
    assert b"$Lyrc:1:1:" in build(song, "xf")
