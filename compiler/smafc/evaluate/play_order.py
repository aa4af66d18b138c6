"""Unfolds `arrange`, with its repeats, endings and transpositions, into a list of playings."""

from __future__ import annotations

from collections import Counter

from smafc.evaluate import values
from smafc.evaluate.state import Environment, Playing, RepeatPass
from smafc.evaluate.statements import music
from smafc.evaluate.step_limit import MAX_REPEATS, PLAYING_STEPS
from smafc.source.diagnostics import Fault
from smafc.source.tuples import NamedTuple
from smafc.syntax import form_hints, nodes
from smafc.syntax.tree import Token


class _Around(NamedTuple):
    """What the blocks around a section's name say."""

    transpose: int = 0
    repeat_pass: RepeatPass | None = None  # of the innermost repeat


def unfold(
    arrange: nodes.Arrange, sections: dict[str, nodes.Section], env: Environment
) -> list[Playing]:
    order = _Order(sections, env)
    order.add_block(arrange, _Around())
    return order.playings


class _Order:
    """Gathers the playings. A mistake is reported where it stands, and the rest is still read."""

    def __init__(self, sections: dict[str, nodes.Section], env: Environment) -> None:
        self.sections, self.env = sections, env
        self.playings: list[Playing] = []
        self.times_played: Counter[nodes.Section] = Counter()

    def add_block(self, block: nodes.Group, around: _Around) -> None:
        for node in block.body:
            if isinstance(node, Token):
                self.add_section(node, around)
            elif isinstance(node, nodes.Repeat):
                self.add_repeat(node, around)
            elif isinstance(node, nodes.Ending):
                self.add_ending(node, around)
            else:
                assert isinstance(node, nodes.Transpose)
                self.add_transposed(node, around)

    def add_section(self, word: Token, around: _Around) -> None:
        try:
            section = values.lookup(word, "section", self.sections)
        except Fault as fault:
            hint = form_hints.in_arrange(word.text, self.sections) or fault.hint
            self.env.report.error(fault.at, fault.message, hint)
            return
        self.playings.append(Playing(section, self.times_played[section], around.transpose))
        self.times_played[section] += 1

    def add_repeat(self, repeat: nodes.Repeat, around: _Around) -> None:
        count = 0
        with self.env.report.catching():
            count = values.integer(repeat.count, "a repeat count", 1, MAX_REPEATS)
        # All passes are paid for first, so that a runaway is stopped before it is unfolded.
        self.env.steps.spend(count * PLAYING_STEPS * _size(repeat), repeat.count.at)
        for number in range(1, count + 1):
            self.add_block(repeat, around._replace(repeat_pass=RepeatPass(number, count)))

    def add_ending(self, ending: nodes.Ending, around: _Around) -> None:
        example = "repeat 2 { verse ending 1 { bridge } ending 2 { outro } }"
        is_due = False
        with self.env.report.catching():
            is_due = music.ending_is_due(ending, around.repeat_pass, example)
        if is_due:
            self.add_block(ending, around)

    def add_transposed(self, block: nodes.Transpose, around: _Around) -> None:
        semitones = 0
        with self.env.report.catching():
            semitones = music.semitones_of(block)
        self.add_block(block, around._replace(transpose=around.transpose + semitones))


def _size(block: nodes.Group) -> int:
    """The block itself and all that it holds. A repeat in it pays for its own passes."""
    size = 1
    for node in block.body:
        size += _size(node) if isinstance(node, (nodes.Ending, nodes.Transpose)) else 1
    return size
