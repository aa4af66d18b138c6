"""Puts a band behind a song. It is always the same lines of text, whether built or imported."""

from __future__ import annotations

from collections.abc import Sequence

from smafc.decompile.band import band_text
from smafc.evaluate.song import evaluate, play_along
from smafc.score.marks import NO_CHORD, Chord
from smafc.score.song import Score
from smafc.score.time import QUARTER, Time
from smafc.source.diagnostics import Fault, Report
from smafc.source.position import Position, Source
from smafc.syntax.includes import parse_all
from smafc.syntax.tree import Node, Statement
from smafc.transform.beat import find_beat_again

NO_CHORDS_HINT = "a band follows a chart, which a source has in this form: chords { C | F G7 | }"


def evaluate_with_band(tree: Sequence[Node], at: Position, report: Report) -> Score:
    """As if the band's lines stood at the end of the source."""
    style = at.source.context.band
    band = _parsed(band_for_source(tree, at, style, report), style, report)
    return evaluate([*tree, *band], at, report)


def band_for_source(tree: Sequence[Node], at: Position, style: str, report: Report) -> str:
    """Empty for a source with errors, which are left for its build to report."""
    trial = Report()
    score = evaluate([*tree, *_parsed(_follower(tree), style, trial)], at, trial)
    if trial.failed:
        return ""
    _check_chords(score)
    return band_text(style, score, _part_names(tree), report)


def _follower(tree: Sequence[Node]) -> str:
    """A silent part that follows makes the song as long as its charts, as the band will."""
    name = "_".join(["follower", max(_part_names(tree), key=len, default="part")])
    return f"part {name} {{ silent  follow root_bass }}"


def _part_names(tree: Sequence[Node]) -> list[str]:
    """The score does not have the silent ones."""
    statements = (node for node in tree if isinstance(node, Statement))
    return [statement.args[0].text for statement in statements if statement.kind == "part"]


def add_band(score: Score, style: str, report: Report) -> None:
    """To the score of a file that is converted. The band keeps to the beat that import finds."""
    if not score.smaf.time_base:
        find_beat_again(score)
    band = _parsed(band_for_file(score, style, report), style, report)
    play_along(band, score, band_end(score), report)


def band_for_file(score: Score, style: str, report: Report) -> str:
    _check_chords(score)
    return band_text(style, score, [part.name for part in score.parts], report)


def band_end(score: Score) -> Time:
    """A file does not say how long its last chord lasts: to the end of the last bar with music.

    A note that only rings over a bar line starts no new bar.
    """
    notes = [note for part in score.parts for note in part.notes]
    times = [max(note.time, note.end - QUARTER) for note in notes]
    times += (chord.time for chord in score.marks_of(Chord) if chord.time < score.length)
    return score.bars.at(max(times, default=0)).end


def _check_chords(score: Score) -> None:
    if all(chord.type == NO_CHORD for chord in score.marks_of(Chord)):
        whole_file = Position.whole(score.at.source)
        raise Fault(whole_file, "there are no chords for a band to follow", NO_CHORDS_HINT)


def _parsed(text: str, style: str, report: Report) -> list[Node]:
    return parse_all(Source(f"<accompany {style}>", text), report) or []
