"""Room for fretboards: XF gives each string a channel, from that of the part up."""

from __future__ import annotations

from smafc.formats.midi.xf import CHANNELS
from smafc.lower.build import Build
from smafc.score.marks import Fretboard
from smafc.score.parts import DRUM_CHANNEL, Exclusive, Part, Program
from smafc.score.record import replace

PITCHED = [channel for channel in range(16) if channel != DRUM_CHANNEL]
FRETTED_PROGRAMS = range(24, 40)  # General MIDI's guitars and basses


def _span(first: int, board: Fretboard | None) -> set[int]:
    """The channels that a part takes if it plays on `first`."""
    strings = len(board.tuning) if board else 1
    later = [channel for channel in range(first + 1, CHANNELS) if channel != DRUM_CHANNEL]
    return {first, *later[: strings - 1]}


def keep_strings_clear(parts: list[Part], build: Build) -> list[Part]:
    """Parts that named no channel make way. `parts` are the score's own, as they are routed."""
    by_channel = {board.channel: board for board in build.score.marks_of(Fretboard)}
    boards = {part.name: by_channel.get(part.channel) for part in build.score.parts}
    # An exclusive message may name a channel, and could not follow it.
    if not any(isinstance(setting, Exclusive) for part in parts for setting in part.settings):
        parts = _make_way(parts, boards)
    for part in parts:
        if board := boards[part.name]:
            _warn_of_intruders(part, board, parts, boards, build)
            if len(_span(part.channel, board)) < len(board.tuning):
                hint = "each string takes a channel; give the part a lower one"
                build.lost(board.at, f"a fretboard's strings above channel {CHANNELS}", hint)
    return parts


def _make_way(parts: list[Part], boards: dict[str, Fretboard | None]) -> list[Part]:
    channels = {part.name: part.channel for part in parts}
    movable = [part for part in parts if part.any_channel and part.channel in PITCHED]
    fretted = [part for part in movable if boards[part.name]]
    others = [part for part in movable if not boards[part.name]]
    taken: set[int] = set()
    for name in channels.keys() - {part.name for part in movable}:
        taken |= _span(channels[name], boards[name])
    for group in (fretted, others):
        displaced = []
        for part in group:
            span = _span(part.channel, boards[part.name])
            if span & taken:
                displaced.append(part)
            else:
                taken |= span
        for part in displaced:
            spans = (_span(first, boards[part.name]) for first in PITCHED)
            room = next((span for span in spans if max(span) < 16 and not span & taken), None)
            if room is None:
                return parts
            channels[part.name] = min(room)
            taken |= room
    return [replace(part, channel=channels[part.name]) for part in parts]


def _programs(part: Part) -> set[int]:
    return {setting.number for setting in part.settings if isinstance(setting, Program)}


def _warn_of_intruders(
    owner: Part,
    board: Fretboard,
    parts: list[Part],
    boards: dict[str, Fretboard | None],
    build: Build,
) -> None:
    strings = _span(owner.channel, board) - {owner.channel}
    for part in parts:
        shares_instrument = _programs(part) & _programs(owner) & set(FRETTED_PROGRAMS)
        plays_a_string = shares_instrument and not boards[part.name]
        if part.notes and part.channel in strings and not plays_a_string:
            message = (
                f"XF takes channels {owner.channel + 1} to {max(strings) + 1} for the strings of"
                f' this fretboard, but part "{part.name}" plays on channel {part.channel + 1}'
            )
            hint = "keep other parts off them; a guitar usually has channel 11"
            build.report.warning(board.at, message, hint)
            return
