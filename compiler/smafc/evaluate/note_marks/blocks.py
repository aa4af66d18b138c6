"""The blocks that mark their notes: the articulations, `slur` and `grace`."""

from __future__ import annotations

from collections.abc import Sequence

from smafc.evaluate.note_marks.model import Grace, Marking, Slur, marked_in
from smafc.evaluate.note_marks.reading import read_marks
from smafc.evaluate.note_marks.striking import no_main_note
from smafc.evaluate.state import Gate, PartCursor, Scope
from smafc.evaluate.statements.music import play_block
from smafc.evaluate.statements.notes import split_length
from smafc.score.record import replace
from smafc.source.diagnostics import Fault
from smafc.syntax import nodes
from smafc.syntax.tree import Token

GRACE_HINT = "it holds notes and chords, and its main note follows it: grace { d e } c4"
NOT_IN_GRACE = (nodes.Grace, nodes.Voices, nodes.Grid, nodes.Play, nodes.Follow, nodes.Upbeat)


def articulation(cursor: PartCursor, block: nodes.Articulation) -> None:
    outer = cursor.scope.marking or Marking()
    marks = read_marks([block.head]).over(outer.marks)
    play_block(cursor, block, marking=outer._replace(marks=marks))


def slur(cursor: PartCursor, block: nodes.Slur) -> None:
    outer = cursor.scope.marking or Marking()
    if outer.slur:  # The longer slur joins all that this one would.
        play_block(cursor, block)
        return
    held = Slur()
    play_block(cursor, block, marking=outer._replace(slur=held))
    struck = {(note.time, note.key) for note in held.notes}
    for note in held.notes:
        # Going by time finds the last of a chord, of tied notes and of each voice.
        if held.last_start is not None and note.end <= held.last_start:
            marked = marked_in(cursor.env).notes[note]
            if not marked.slurred:
                marked.slurred, marked.struck_again = True, (note.end, note.key) in struck


def grace(cursor: PartCursor, block: nodes.Grace) -> None:
    """Its notes are read with no length, and get one when their main note's is known."""
    _check_grace(block.body)
    waiting = cursor.grace
    if waiting and waiting.time != cursor.time:
        cursor.env.report.fault(no_main_note(waiting))
        waiting = None
    group = waiting or Grace(block.at, cursor.time)
    outer = cursor.scope.marking or Marking()
    ties, sung = cursor.env.pending.ties, cursor.passage.sung
    # They neither take up a tie nor take a syllable.
    open_ties, sung_before = ties.pop(cursor.part.name, {}), len(sung)
    try:
        play_block(cursor, block, scale=0, marking=outer._replace(grace=group))
    finally:
        ties[cursor.part.name] = open_ties
        del sung[sung_before:]
    cursor.last_notes = []
    if group.chords:
        cursor.grace = group
    elif cursor.reliable:
        raise Fault(block.at, "this grace block has no notes", GRACE_HINT)


def _check_grace(body: Sequence[nodes.Node]) -> None:
    for item in body:
        node = item.node if isinstance(item, nodes.Placed) else item
        if isinstance(node, Token):
            if node.type == "TIE":
                raise Fault(node.at, "a grace note cannot be tied", "remove the ~")
            if split_length(node.text)[0] == "r":
                raise Fault(node.at, "a rest cannot stand in a grace block", GRACE_HINT)
        elif isinstance(node, NOT_IN_GRACE):
            raise Fault(node.at, f'"{node.keyword}" cannot stand in a grace block', GRACE_HINT)
        elif isinstance(node, nodes.Group):
            _check_grace(node.body)


def as_settings(scope: Scope) -> Scope:
    """The same articulation as a gate and a velocity, for notes that `follow` makes up."""
    assert scope.marking
    marks, gate = scope.marking.marks, scope.gate
    if marks.length is not None:
        gate = Gate(marks.length)
    elif scope.marking.slur:
        gate = Gate(100)
    stress, ramp = marks.stress or 0, scope.velocity_ramp
    velocity = min(scope.velocity + stress, 127)
    if ramp:
        ramp = replace(ramp, first=min(ramp.first + stress, 127), last=velocity)
    return replace(scope, gate=gate, velocity=velocity, velocity_ramp=ramp)
