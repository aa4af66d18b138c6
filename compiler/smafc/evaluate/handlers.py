"""The handlers that are imported only for a song that has their statements.

That halves the time of a small build. The others are in the tables of `statements/music.py` and
`statements/conductor.py`.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from smafc.source.lazy import lazy
from smafc.syntax import nodes

# Each is given the environment and the top level, in this order, before any music is read.
DECLARERS: dict[tuple[type[nodes.Statement], ...], Callable[..., None]] = {
    (
        nodes.Resolution,
        nodes.Credit,
        nodes.Language,
        nodes.Charset,
        nodes.Reset,
        nodes.Pickup,
    ): lazy("smafc.evaluate.statements.header:declare"),
    (nodes.Xf,): lazy("smafc.evaluate.statements.xf_options:declare"),
    (nodes.Smaf,): lazy("smafc.evaluate.statements.smaf_options:declare"),
    (nodes.Voice, nodes.Drum, nodes.Sample): lazy("smafc.evaluate.statements.sounds:declare"),
    (nodes.Screen, nodes.Karaoke, nodes.Glyph, nodes.Style, nodes.Picture): lazy(
        "smafc.evaluate.statements.screen:declare"
    ),
}

# These are called while the music is read, or once its bars and tempos are known.
LATE: dict[str, Callable[..., Any]] = {
    "unfold_arrange": lazy("smafc.evaluate.play_order:unfold"),
    "measure_upbeat": lazy("smafc.evaluate.statements.upbeat:length_in"),
    "open_on_upbeat": lazy("smafc.evaluate.statements.upbeat:open_song"),
    "settle_opening": lazy("smafc.evaluate.statements.upbeat:settle_opening"),
    "make_way_for_upbeat": lazy("smafc.evaluate.statements.upbeat:make_way"),
    "warn_of_unplayed": lazy("smafc.evaluate.statements.playing:warn_of_unplayed"),
    "move_keys": lazy("smafc.evaluate.key_changes:move_keys"),
    "read_marks": lazy("smafc.evaluate.note_marks.reading:read_marks"),
    "mark_notes": lazy("smafc.evaluate.note_marks.striking:mark_notes"),
    "mark_rest": lazy("smafc.evaluate.note_marks.striking:mark_rest"),
    "no_main_note": lazy("smafc.evaluate.note_marks.striking:no_main_note"),
    "marks_as_settings": lazy("smafc.evaluate.note_marks.blocks:as_settings"),
    "hold_fermatas": lazy("smafc.evaluate.note_marks.fermatas:slow_down"),
    "give_sweeps_to_notes": lazy("smafc.evaluate.statements.sweep:give_to_notes"),
    "play_marks": lazy("smafc.evaluate.note_marks.playing:play_marks"),
    "measure_chart": lazy("smafc.evaluate.statements.chart:chart_end"),
    "place_chart": lazy("smafc.evaluate.statements.chart:place_chart"),
    "accompany": lazy("smafc.evaluate.accompany:accompany"),
    "place_cues": lazy("smafc.evaluate.statements.show:place_cues"),
    "align_lyrics": lazy("smafc.evaluate.statements.lyrics:align"),
    "transpose": lazy("smafc.transform.transpose:transpose"),
    "suggest_key_accidentals": lazy("smafc.evaluate.missed_accidentals:suggest"),
    "blamed_word": lazy("smafc.evaluate.note_hints:blamed_word"),
    "unknown_word_hint": lazy("smafc.evaluate.note_hints:hint"),
}
