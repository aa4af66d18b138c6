"""Reads a block of a part's music, with its repeats, tuplets, voices and patterns."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import Any

from smafc.evaluate import values
from smafc.evaluate.brackets import Exact, read_exact
from smafc.evaluate.handlers import LATE
from smafc.evaluate.length_limit import Overrun
from smafc.evaluate.state import FULL, Accompaniment, Gate, PartCursor, RepeatPass
from smafc.evaluate.statements import channel, conductor, notes, practice
from smafc.evaluate.step_limit import MAX_DEPTH, MAX_REPEATS, TOO_DEEP
from smafc.evaluate.values import DYNAMICS
from smafc.evaluate.velocity_ramps import VelocityRamp
from smafc.score.record import replace
from smafc.score.time import divide
from smafc.source.diagnostics import Fault, counted
from smafc.source.lazy import lazy
from smafc.source.library import table
from smafc.syntax import nodes
from smafc.syntax.tree import Token

MAX_TUPLETS = 16
LOWEST_OCTAVE, HIGHEST_OCTAVE = -1, 9
OCTAVE_STEPS = {"up": 1, "down": -1}

_pattern_hint = lazy("smafc.source.library_names:pattern_hint")


def perform(cursor: PartCursor, body: Sequence[nodes.Node]) -> None:
    """Read a block's contents in the cursor's own scope."""
    report, limit = cursor.env.report, cursor.env.length_limit
    index = 0
    while index < len(body) and not report.full:
        node = body[index]
        if isinstance(node, Token) and node.type == "NOTE":
            index = notes.take_plain_notes(cursor, body, index)
            if index == len(body):
                break
            node = body[index]
        index += 1
        if cursor.time > limit.time:
            raise Overrun(node.at, limit)
        try:
            _perform_node(cursor, node)
        except Fault as fault:
            report.fault(fault)
            if _upsets_timing(node, fault):
                cursor.lose_track()


def _upsets_timing(node: nodes.Node, fault: Fault) -> bool:
    """After an error in a mere setting, the bar checks can still judge."""
    if isinstance(node, nodes.Placed):
        node = node.node
    if isinstance(node, Token) or type(node) in TIMED:
        return True
    # A statement without its value takes the next note for one.
    return any(word.type == "NOTE" and word.at.start == fault.at.start for word in node.operands())


def _perform_node(cursor: PartCursor, node: nodes.Node) -> None:
    if isinstance(node, nodes.Statement):
        STATEMENTS[type(node)](cursor, node)
    elif isinstance(node, nodes.Placed):
        _perform_placed(cursor, node)
    elif node.text:
        SIGNS.get(node.type, notes.sound)(cursor, node)
    else:  # what the parser leaves for an error that it has reported
        cursor.lose_track()


def _perform_placed(cursor: PartCursor, placed: nodes.Placed) -> None:
    node = placed.node
    if isinstance(node, Token) and node.type == "WORD" and node.text:
        notes.key_of(cursor, node)  # In trill(c), the word is at fault and not the brackets.
    exact = read_exact(placed.exact, cursor.resolution)
    if isinstance(node, Token) and node.type not in SIGNS:
        if node.text:
            notes.sound(cursor, node, exact)
    elif isinstance(node, nodes.Chord):
        notes.chord(cursor, node, exact)
    elif isinstance(node, nodes.Counted):
        hint = "put the round brackets before it: c8(.)*4"
        raise Fault(placed.exact.at, "a count is the last thing written on a note", hint)
    elif type(node) in SHIFTABLE and exact == Exact(shift=exact.shift):
        cursor.shift = exact.shift
        try:
            _perform_node(cursor, node)
        finally:
            cursor.shift = None
    else:
        hint = (
            "they follow a note, before any tie, or shift a setting: c8(+5t 220t)~, volume 90"
            " (+30t)"
        )
        if exact.marks:
            hint = "a mark follows a note, a chord or a drum, before any tie: c2(>)~ c8"
        raise Fault(placed.exact.at, "these round brackets cannot stand here", hint)


def play_block(cursor: PartCursor, block: nodes.Group, **changes: Any) -> None:
    """Read it in a scope of its own, with some of that scope's fields changed."""
    if cursor.block_depth >= MAX_DEPTH:
        raise Fault(block.at, TOO_DEEP)
    outer = cursor.scope
    cursor.scope = replace(outer, **changes)
    cursor.block_depth += 1
    perform(cursor, block.body)
    cursor.block_depth -= 1
    cursor.scope = outer


def _tuplet(cursor: PartCursor, tuplet: nodes.Tuplet) -> None:
    word = tuplet.ratio
    match = re.fullmatch(r"([1-9][0-9]{0,2}):([1-9][0-9]{0,2})", word.text)
    if not match:
        hint = "three in the time of two is tuplet 3:2"
        raise Fault(word.at, f'"{word.text}" is not a tuplet\'s ratio', hint)
    if cursor.tuplet_depth >= MAX_TUPLETS:
        raise Fault(tuplet.at, f"tuplets nest more than {MAX_TUPLETS} deep, which is the limit")
    played, in_time_of = map(int, match.groups())
    cursor.tuplet_depth += 1
    try:
        play_block(
            cursor, tuplet, scale=divide(cursor.scope.scale * in_time_of, played), swing=None
        )
    finally:
        cursor.tuplet_depth -= 1


def _repeat(cursor: PartCursor, repeat: nodes.Repeat) -> None:
    count = values.integer(repeat.count, "a repeat count", 1, MAX_REPEATS)
    limit, outer_ending = cursor.env.length_limit, cursor.played_ending
    for number in range(1, count + 1):
        start = cursor.time
        cursor.played_ending = False
        play_block(cursor, repeat, repeat_pass=RepeatPass(number, count))
        # No pass is shorter than one without an ending, so the rest need not be read to know.
        earliest_end = cursor.time + (cursor.time - start) * (count - number)
        if not cursor.played_ending and earliest_end > limit.time:
            raise Overrun(repeat.count.at, limit)
    cursor.played_ending = outer_ending


def _counted(cursor: PartCursor, counted: nodes.Counted) -> None:
    """It is no block, so a length that is written on it stays."""
    hint = "a count is the last thing on a note, with no space before it: c8*4, [c e]4(.)*2"
    if not counted.body:
        raise Fault(counted.at, f'"{counted.head.text}" cannot stand here', hint)
    count = values.integer(counted.count, "a note's count", 1, MAX_REPEATS, hint)
    limit = cursor.env.length_limit
    for _ in range(count):
        if cursor.time > limit.time:
            raise Overrun(counted.count.at, limit)
        for node in counted.body:
            _perform_node(cursor, node)


def ending_is_due(ending: nodes.Ending, current: RepeatPass | None, example: str) -> bool:
    if not current:
        raise Fault(ending.at, "an ending belongs inside a repeat", example)
    hint = f"its repeat plays {counted(current.count, 'time')}"
    passes = values.numbers(ending.numbers, "an ending's number", current.count, hint)
    return current.number in passes


def _ending(cursor: PartCursor, ending: nodes.Ending) -> None:
    example = "repeat 2 { c d ending 1 { e } ending 2 { g } }"
    if ending_is_due(ending, cursor.scope.repeat_pass, example):
        cursor.played_ending = True
        play_block(cursor, ending)


def semitones_of(block: nodes.Transpose) -> int:
    return values.integer(block.semitones, "a transposition in semitones", -127, 127)


def _transpose(cursor: PartCursor, block: nodes.Transpose) -> None:
    play_block(cursor, block, transpose=cursor.scope.transpose + semitones_of(block))


def _voices(cursor: PartCursor, voices: nodes.Voices) -> None:
    start = furthest = (cursor.time, cursor.last_bar_check)
    for index, voice in enumerate(voices.body):
        cursor.time, cursor.last_bar_check = start
        cursor.last_notes = []
        play_block(cursor, voice, first_voice=cursor.scope.first_voice and index == 0)
        furthest = max(furthest, (cursor.time, cursor.last_bar_check))
    cursor.time, cursor.last_bar_check = furthest


def _play(cursor: PartCursor, play: nodes.Play) -> None:
    patterns = cursor.env.symbols.patterns
    try:
        pattern = values.lookup(play.pattern, "pattern", patterns)
    except Fault as fault:
        fault.hint = _pattern_hint(play.pattern.text, patterns)
        raise
    inside = cursor.open_patterns
    if pattern in inside:
        loop = " > ".join(each.name.text for each in [*inside[inside.index(pattern) :], pattern])
        message = f'pattern "{pattern.name.text}" plays itself, and would never end'
        raise Fault(play.at, message, f"the loop is {loop}")
    inside.append(pattern)
    try:
        play_block(cursor, pattern)
    finally:
        inside.pop()


def _follow(cursor: PartCursor, follow: nodes.Follow) -> None:
    if cursor.part.drums:
        what, styles = "style for drums", table("drumming")
    else:
        what, styles = "accompaniment style", table("accompaniment")
    style = values.lookup(follow.style, what, styles | {"off": None})
    # In a transposed playing it moves with the chords, and must not move twice.
    scope = replace(cursor.scope, transpose=cursor.scope.transpose - cursor.passage.transpose)
    if scope.marking:
        scope = LATE["marks_as_settings"](scope)
    accompaniment = Accompaniment(cursor.time, style, scope, follow.at)
    cursor.passage.accompaniments.append(accompaniment)


def _octave(cursor: PartCursor, octave: nodes.Octave) -> None:
    word, scope = octave.number, cursor.scope
    if step := OCTAVE_STEPS.get(word.text.lower()):
        if not LOWEST_OCTAVE <= scope.octave + step <= HIGHEST_OCTAVE:
            message = f"there is no octave {scope.octave + step}"
            raise Fault(word.at, message, f"they run from {LOWEST_OCTAVE} to {HIGHEST_OCTAVE}")
        scope.octave += step
        return
    hint = "middle C is in octave 4; octave up and octave down move by one"
    number = values.integer(word, "an octave", LOWEST_OCTAVE, HIGHEST_OCTAVE, hint)
    fix = "to go up by one, write octave up"
    if number > 1:
        fix += ", once for each octave"
    values.warn_of_plus("octave", word, fix, cursor.env.report)
    scope.octave = number


def _velocity(cursor: PartCursor, velocity: nodes.Velocity) -> None:
    level, ramp = _level(cursor, velocity.level), None
    if velocity.ramp:
        first, level = level, _level(cursor, velocity.ramp.target)
        span = values.span(velocity.ramp.over, cursor.resolution)
        end = cursor.env.ramp_ends.after(cursor.time, span, cursor.env.score)
        ramp = VelocityRamp(cursor.time, end, first, level)
    cursor.scope.velocity, cursor.scope.velocity_ramp = level, ramp


def _level(cursor: PartCursor, word: Token) -> int:
    if word.text.lower() in DYNAMICS:
        return DYNAMICS[word.text.lower()]
    level = values.integer(word, "velocity", 1, 127, "or a dynamic: pp, p, mp, mf, f, ff")
    louder = min(cursor.scope.velocity + level, 127)
    fix = f"to play louder, write the new value itself: velocity {louder}"
    values.warn_of_plus("velocity", word, fix, cursor.env.report)
    return level


def _gate(cursor: PartCursor, gate: nodes.Gate) -> None:
    word = gate.amount._replace(text=gate.amount.text.removesuffix("%"))
    span = values.measure(word, cursor.resolution)
    if span and span.amount:
        # With a sign it is added to the written length. Without, it is the whole length.
        percent = 100 if word.text.startswith(("+", "-")) else 0
        cursor.scope.gate = Gate(percent, span)
    else:
        hint = "it is the percentage of its length that a note sounds; or gate -10t, or gate 50ms"
        share = divide(values.decimal(word, "gate", 1, 200, hint), 1)
        cursor.scope.gate = FULL if share == 100 else Gate(share)


def _shift(cursor: PartCursor, shift: nodes.Shift) -> None:
    word = shift.amount
    cursor.scope.shift = values.measure(word, cursor.resolution)
    if not cursor.scope.shift and word.text != "0":
        hint = "write shift +10t, shift -8ms or shift 0"
        raise Fault(word.at, f'"{word.text}" is not a shift', hint)


def _sing(cursor: PartCursor, sing: nodes.Sing) -> None:
    cursor.scope.sings = values.switch(sing.switch, "sing")


def _hand(cursor: PartCursor, hand: nodes.Hand) -> None:
    cursor.scope.left_hand = practice.is_left(hand.side)


def _misplaced_option(cursor: PartCursor, option: nodes.PartOption) -> None:
    written = " ".join(word.text for word in [option.head, *option.operands()])
    message = f'"{option.keyword}" belongs directly in the part\'s declaration'
    raise Fault(option.at, message, f"write part {cursor.part.name} {{ {written} }}")


Handlers = dict[type, Callable[[PartCursor, Any], None]]

SIGNS: dict[str, Callable[[PartCursor, Token], None]] = {"TIE": notes.tie, "CHECK": notes.bar_check}
# Statements that take time.
TIMED: Handlers = {
    nodes.Chord: notes.chord,
    nodes.Grid: lazy("smafc.evaluate.statements.grid:grid"),
    nodes.Block: play_block,
    nodes.Tuplet: _tuplet,
    nodes.Repeat: _repeat,
    nodes.Counted: _counted,
    nodes.Ending: _ending,
    nodes.Transpose: _transpose,
    nodes.Upbeat: lazy("smafc.evaluate.statements.upbeat:play"),
    nodes.OnPlayings: lazy("smafc.evaluate.statements.playing:play"),
    nodes.Voices: _voices,
    nodes.Play: _play,
    nodes.Articulation: lazy("smafc.evaluate.note_marks.blocks:articulation"),
    nodes.Slur: lazy("smafc.evaluate.note_marks.blocks:slur"),
    nodes.Grace: lazy("smafc.evaluate.note_marks.blocks:grace"),
}
# Statements that make an event where they stand.
EVENTS: Handlers = {
    nodes.Instrument: channel.instrument,
    nodes.Bank: channel.bank,
    nodes.Controller: channel.controller,
    nodes.Control: channel.control,
    nodes.Sustain: channel.sustain,
    nodes.BendRange: channel.bend_range,
    nodes.Parameter: channel.parameter,
    nodes.KeyPressure: channel.key_pressure,
    nodes.Sysex: channel.sysex,
    nodes.Voicing: practice.voicing,
}
# Statements about the notes that follow.
SETTINGS: Handlers = {
    nodes.Octave: _octave,
    nodes.Velocity: _velocity,
    nodes.Gate: _gate,
    nodes.Hand: _hand,
    nodes.Sing: _sing,
    nodes.Follow: _follow,
    nodes.Shift: _shift,
    nodes.Finger: practice.finger,
    nodes.Sweep: lazy("smafc.evaluate.statements.sweep:sweep"),
}
STATEMENTS: Handlers = {
    **conductor.STATEMENTS,
    **TIMED,
    **EVENTS,
    **SETTINGS,
    nodes.PartOption: _misplaced_option,
}
# Those that round brackets can move.
SHIFTABLE = {*EVENTS, *conductor.STATEMENTS} - {nodes.Swing, nodes.Accidentals, nodes.Fretboard}
