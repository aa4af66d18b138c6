"""The chord chart."""

from __future__ import annotations

import re
from collections.abc import Iterator

from smafc.chord_names import read_chord
from smafc.evaluate import values
from smafc.evaluate.brackets import read_exact
from smafc.evaluate.state import Environment, Playing
from smafc.evaluate.step_limit import MAX_REPEATS
from smafc.score.marks import Chord
from smafc.score.time import Bars, Time, divide
from smafc.source.diagnostics import Fault
from smafc.source.lazy import lazy
from smafc.source.tuples import NamedTuple
from smafc.syntax import form_hints, nodes
from smafc.syntax.tree import Token

is_due = lazy("smafc.evaluate.statements.playing:is_due")
sounding_chord = lazy("smafc.evaluate.key_changes:sounding_chord")


class _Item(NamedTuple):
    """A chord, a dot or a bar line, and the round brackets that shift it."""

    word: Token
    shift: Token | None = None


def _items(block: nodes.Group, playing: Playing | None, env: Environment) -> Iterator[_Item]:
    for node in block.body:
        if isinstance(node, Token):
            yield _Item(node)
        elif isinstance(node, nodes.Placed):
            yield _bracketed(node)
        elif isinstance(node, nodes.OnPlayings):
            if is_due(node, playing, env):
                yield from _items(node, playing, env)
        else:
            assert isinstance(node, nodes.ChartRepeat)
            for _ in range(values.integer(node.count, "a repeat count", 1, MAX_REPEATS)):
                yield from _items(node, playing, env)


def _bracketed(placed: nodes.Placed) -> _Item:
    """The brackets are a shift, as in C(+10t), or else part of the name, as in C7(b9)."""
    word, brackets = placed.node, placed.exact
    if not isinstance(word, Token) or word.type == "CHECK":
        raise Fault(brackets.at, "round brackets belong after a chord")
    if re.fullmatch(r"\([-+].*(t|s|/[0-9]+)\)", brackets.text):
        return _Item(word, brackets)
    return _Item(word._replace(text=word.text + brackets.text))


def _bars(items: Iterator[_Item]) -> Iterator[list[_Item]]:
    bar: list[_Item] = []
    previous: Token | None = None
    for item in items:
        word = item.word
        if bar and word.text.startswith("/") and bar[-1].word.text.endswith(")"):  # C7(b9)/G
            chord = bar.pop().word
            bar.append(_Item(chord._replace(text=chord.text + word.text), item.shift))
        elif word.type != "CHECK":
            bar.append(item)
        elif bar or (previous and word.offset != previous.offset + 1):  # not a leading | or ||
            yield bar
            bar = []
        previous = word
    if bar:
        yield bar


def chart_end(
    chart: nodes.Chart, playing: Playing | None, start: Time, bars: Bars, env: Environment
) -> Time:
    end = start
    for _ in _bars(_items(chart, playing, env)):
        end = bars.at(end).end
    return end


def _shift(brackets: Token, resolution: int) -> values.Span | None:
    exact = read_exact(brackets, resolution)
    if exact.marks:
        hint = "put it on a note of a part: c1(fermata)"
        raise Fault(brackets.at, "a chart's chord takes no mark", hint)
    return exact.shift


def place_chart(
    chart: nodes.Chart, playing: Playing | None, start: Time, end: Time, env: Environment
) -> tuple[Time, Time]:
    """Put its chords in the score, and give the stretch that they cover."""
    score, time = env.score, start
    for items in _bars(_items(chart, playing, env)):
        bar_end = score.bars.at(time).end
        for index, (word, brackets) in enumerate(items):
            place = time + divide((bar_end - time) * index, len(items))
            if word.text == ".":
                if env.pending.key_changes and place < end:
                    _carry_into_new_key(place, env)
                continue
            with env.report.catching():
                if hint := form_hints.jump(word.text):
                    raise Fault(word.at, f'"{word.text}" is not a chord', hint)
                chord = read_chord(word.text, place, word.at)
                if brackets and (shift := _shift(brackets, score.midi.resolution)):
                    chord = chord._replace(time=max(shift.after(chord.time, score), 0))
                if env.pending.key_changes:
                    chord = sounding_chord(chord, place, env)
                if chord.time < end:
                    score.marks.append(chord)
                elif not env.report.failed:
                    env.report.warning(
                        word.at,
                        "the chords from here on come after the end of the music, and are left out",
                        "shorten the chart, or add rests to a part",
                        once=f"chart {chart.at}",
                    )
        time = bar_end
    return start, min(time, end)


def _carry_into_new_key(time: Time, env: Environment) -> None:
    """A chord that a dot continues is stated again if it is now transposed otherwise."""
    held = next((mark for mark in reversed(env.score.marks) if isinstance(mark, Chord)), None)
    if held:
        written, _ = env.pending.moved_chords.get(held, (held, 0))
        chord = sounding_chord(written._replace(time=time), time, env)
        if chord != held._replace(time=time):
            env.score.marks.append(chord)
