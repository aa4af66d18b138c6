"""Keeping what plays between a ringtone's start and stop points."""

from foreign_files import converted, spans
from support import build


def test_a_note_on_the_start_point_is_kept_and_one_on_the_stop_point_is_not():
    ringtone = build("part p { c start d stop e }")
    assert spans(converted(ringtone).data) == [(0, 500, 62)]
