"""The chord chart."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache

from smafc.evaluate import values
from smafc.evaluate.brackets import read_exact
from smafc.evaluate.state import Draft
from smafc.evaluate.step_limit import MAX_REPEATS
from smafc.score.marks import NO_CHORD, Chord, Root
from smafc.score.time import Bars, Time, divide
from smafc.source.diagnostics import Fault, listed, nearest
from smafc.source.library import table
from smafc.syntax.tree import Placed, Statement, Token

ROOT = r"([A-G])(#{1,3}|b{0,3})"
NAME = re.compile(f"{ROOT}(.*?)(?:(?:/|on){ROOT})?")
Item = tuple[Token, Token | None]  # a chord, a dot or a bar line, and its shift


@cache
def chord_types() -> dict[str, int]:
    return {name: number for number, kind in table("chords").items() for name in kind["names"]}


def read_chord(word: Token, time: Time) -> Chord:
    if word.text.upper() in ("N.C.", "N.C", "NC"):
        return Chord(time, Root("C", 0), NO_CHORD, None, word.at)
    text = word.text.replace("♯", "#").replace("♭", "b")
    if not (match := NAME.fullmatch(text)):
        hint = "a chord starts with a capital from A to G: C, F#m7, Bb/D"
        if text in ("%", "-", "/"):
            hint = 'write "." to continue the chord before'
        raise Fault(word.at, f'"{word.text}" is not a chord', hint)
    kind = re.sub(r"[(), ]", "", match[3])
    kind = re.sub("(?i)maj|min|dim|aug|sus|add", lambda m: m[0].lower(), kind)
    if kind not in chord_types():
        close = [match[1] + match[2] + name for name in nearest(kind, chord_types())]
        hint = f"the nearest are {listed(close)}" if close else "smafc list chords shows all 35"
        raise Fault(
            word.at, f'"{word.text}" is not one of the chord types that XF and SMAF can hold', hint
        )
    bass = Root(match[4], values.sharps(match[5])) if match[4] else None
    return Chord(time, Root(match[1], values.sharps(match[2])), chord_types()[kind], bass, word.at)


def _items(block: Statement) -> Iterator[Item]:
    for node in block.body:
        if isinstance(node, Statement):
            for _ in range(values.integer(node.args[0], "a repeat count", 1, MAX_REPEATS)):
                yield from _items(node)
        elif not isinstance(node, Placed):
            yield node, None
        elif not isinstance(node.node, Token) or node.node.type == "CHECK":
            raise Fault(node.exact.at, "round brackets belong after a chord")
        elif re.fullmatch(r"\([-+].*(t|s|/[0-9]+)\)", node.exact.text):
            yield node.node, node.exact
        else:
            yield node.node._replace(text=node.node.text + node.exact.text), None


def _bars(items: Iterator[Item]) -> Iterator[list[Item]]:
    bar: list[Item] = []
    previous = None
    for item in items:
        word = item[0]
        if bar and word.text.startswith("/") and bar[-1][0].text.endswith(")"):  # C7(b9)/G
            bar[-1] = bar[-1][0]._replace(text=bar[-1][0].text + word.text), item[1]
        elif word.type != "CHECK":
            bar.append(item)
        elif bar or (
            previous and word.at.offset != previous.at.offset + 1
        ):  # not a leading | or ||
            yield bar
            bar = []
        previous = word
    if bar:
        yield bar


def chart_end(block: Statement, start: Time, bars: Bars) -> Time:
    for _ in _bars(_items(block)):
        start = bars.at(start).end
    return start


def place_chart(block: Statement, start: Time, end: Time, draft: Draft) -> None:
    score, time = draft.score, start
    for items in _bars(_items(block)):
        bar_end = score.bars.at(time).end
        for i, (word, exact) in enumerate(items):
            if word.text == ".":
                continue
            with draft.report.catching():
                chord = read_chord(word, time + divide((bar_end - time) * i, len(items)))
                if exact and (shift := read_exact(exact, score.midi.resolution).shift):
                    chord = chord._replace(time=max(shift.after(chord.time, score), 0))
                if chord.time < end:
                    score.marks.append(chord)
                elif not draft.report.failed:
                    draft.report.warning(
                        word.at,
                        "the chords from here on come after the end of the music, and are left out",
                        "shorten the chart, or add rests to a part",
                        once=f"chart {block.at}",
                    )
        time = bar_end
    draft.charted.append((start, min(time, end)))
